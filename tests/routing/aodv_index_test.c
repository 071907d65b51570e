/* The route index against a Map, whose order of slots the RERRs of released runs have. */
#include "routing/aodv/index.h"
#include "tests/support/test.h"

enum {
    NODES = 3
};

static void compare_slots(const RouteIndex *index, const RouteStore *store, const Map *map)
{
    assert_in_loop(index->count == map->count && index->capacity == map->capacity);
    for (uint32_t i = 0; i < map->capacity; i++) {
        assert_in_loop(index_route_at(index, store, i) == map->slots[i].value);
    }
}

/* In the odd rounds all destinations have the same tag. */
TEST_ROUNDS(an_index_finds_and_orders_routes_as_a_map_does, 6)
{
    Random random = random_stream((uint64_t)round, 0, "test");
    RouteStore store = {.memory = test_memory()};
    RouteIndex indexes[NODES] = {0};
    Map maps[NODES] = {0};
    for (int step = 0; step < 6000; step++) {
        const uint32_t node = random_below(&random, NODES);
        RouteIndex *index = &indexes[node];
        Map *map = &maps[node];
        const NodeId destination = random_below(&random, 8U << round) << round % 2 * INDEX_TAG_BITS;
        const Route *route = index_find(index, &store, destination);
        assert_in_loop(route == map_get(map, destination));
        assert_in_loop(route == NULL || route->destination == destination);
        if (step % 1000 == 500) {
            index_clear(index, &store);
            map_clear(map, test_memory());
        } else if (route == NULL) {
            map_put(map, test_memory(), destination, index_add(index, &store, destination));
        } else {
            uint32_t slot = 0;
            while (index_route_at(index, &store, slot) != route) {
                slot++;
            }
            index_remove_at(index, &store, slot);
            map_remove(map, destination);
        }
        compare_slots(index, &store, map);
    }
    ck_assert_uint_eq(store.in_use, maps[0].count + maps[1].count + maps[2].count);
    ck_assert_uint_le(store.last_number, NODES * (8UL << round)); /* numbers are used again */
}
