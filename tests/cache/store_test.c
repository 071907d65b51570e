/* The store, with LRU and LUV. */
#include "tests/cache/world.h"

static const Descriptor no_descriptor = {0};

static Store *store_under(World **world, const char *settings)
{
    *world = world_create("100 100", settings);
    return caching_store((*world)->caching, 0);
}

static Copy *admit(Store *store, ItemId item, uint32_t size, uint32_t hops, TimeNs expiry)
{
    const Value value = {.item = item,
                         .scope = SCOPE_ALL,
                         .size = size,
                         .expiry = expiry,
                         .descriptor = &no_descriptor};
    return store_admit(store, &value, hops);
}

/* Utility over size is rate x hops x time to live / size^2, as of the last access:
 *
 *   item  size  hops  accessed  rate   to live  cost
 *    1    1000   4    100, 110  2/10     890    7.1e-4   the least recently used
 *    2    2000   2    120, 130  2/10     870    8.7e-5   the least useful
 *    3    1000   2    140       1/140   9860    1.4e-4
 *
 * Dividing by the size only once would choose item 3. */
TEST_ROUNDS(luv_and_lru_evict_different_victims, 2)
{
    World *world = NULL;
    Store *store = store_under(&world, round == 0 ? "cache.size=4000 cache.policy=luv"
                                                  : "cache.size=4000 cache.policy=lru");
    world_run(world, 90 * SECOND);
    static const struct {
        uint32_t size, hops, expiry_s;
        double cost;
    } items[] = {{1000, 4, 1000, 7.12e-4}, {2000, 2, 1000, 8.7e-5}, {1000, 2, 10000, 1.4085714e-4}};
    for (ItemId item = 1; item <= 3; item++) {
        world_run(world, 10 * SECOND);
        Copy *copy = admit(store, item, items[item - 1].size, items[item - 1].hops,
                           items[item - 1].expiry_s * SECOND);
        world_run(world, 10 * SECOND);
        if (item < 3) {
            store_use(store, copy);
        }
        ck_assert(round == 1 || fabs(copy->rank.cost - items[item - 1].cost) < 1e-11);
    }
    admit(store, 4, 1000, 1, TIME_NEVER);
    for (ItemId item = 1; item <= 4; item++) {
        ck_assert_int_eq(world_holds(world, 0, item), item != (round == 0 ? 2 : 1));
    }
}

TEST(an_expired_copy_goes_first_however_recently_it_was_used)
{
    World *world = NULL;
    Store *store = store_under(&world, "cache.size=2000 cache.policy=lru");
    admit(store, 1, 1000, 1, TIME_NEVER);
    admit(store, 2, 1000, 1, SECOND);
    world_run(world, SECOND);
    admit(store, 3, 1000, 1, TIME_NEVER);
    ck_assert(world_holds(world, 0, 1) && !world_holds(world, 0, 2));
}

TEST(an_item_larger_than_the_cache_evicts_nothing)
{
    World *world = NULL;
    Store *store = store_under(&world, "cache.size=2000");
    admit(store, 1, 1000, 1, TIME_NEVER);
    ck_assert_ptr_null(admit(store, 2, 2001, 1, TIME_NEVER));
    ck_assert(world_holds(world, 0, 1));
}

TEST(the_check_notices_a_cache_over_its_capacity)
{
    World *world = NULL;
    Store *store = store_under(&world, "cache.size=2000");
    admit(store, 1, 1000, 1, TIME_NEVER)->value.size = 1500;
    admit(store, 2, 1000, 1, TIME_NEVER);
    assert_contains(world->sim->failure.message, "holds 2500 bytes");
}

enum {
    ITEMS = 60,
    CAPACITY = 10000,
};

static uint32_t size_of(ItemId item)
{
    return 100 + item * 37 % 900;
}

/* `used` is 0 for an item that is not held. */
static void use_by_scanning(int *used, ItemId item, int now)
{
    used[item] = now;
    for (;;) {
        uint32_t bytes = 0;
        ItemId oldest = item;
        for (ItemId i = 0; i < ITEMS; i++) {
            bytes += used[i] > 0 ? size_of(i) : 0;
            oldest = used[i] > 0 && used[i] < used[oldest] ? i : oldest;
        }
        if (bytes <= CAPACITY) {
            return;
        }
        used[oldest] = 0;
    }
}

TEST_ROUNDS(the_heap_evicts_what_a_scan_would, 3)
{
    World *world = NULL;
    Store *store = store_under(&world, "cache.size=10000 cache.policy=lru");
    Random random = random_stream(round, 0, "test");
    int used[ITEMS] = {0};
    for (int step = 1; step < 5000; step++) {
        const ItemId item = random_below(&random, ITEMS);
        Copy *copy = store_copies_of(store, item);
        assert_in_loop((copy != NULL) == (used[item] > 0));
        if (copy != NULL && step % 5 == 0) {
            store_remove(store, copy);
            used[item] = 0;
            continue;
        }
        if (copy != NULL) {
            store_use(store, copy);
        } else {
            admit(store, item, size_of(item), 1, (1 + random_below(&random, 100)) * SECOND);
        }
        use_by_scanning(used, item, step);
    }
    ck_assert(!world->sim->events.halted);
}
