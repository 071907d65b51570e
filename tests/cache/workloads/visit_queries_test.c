/* Beta(2, 8) has mean 0.2 and variance 16/1100, and 0.56379 of it lies below 0.2. */
#include "tests/cache/world.h"

#define VISITS "queries.model=visits cache.scheme=none data.size_min=1 data.size_max=1 "
#define REPEATED VISITS "queries.interval=1 queries.outstanding=unlimited "

TEST(a_node_asks_once_each_time_it_enters_the_region_in_focus)
{
    World *world = world_create("$node_(0) set X_ 100\n$node_(0) set Y_ 100\n"
                                "$ns_ at 0 \"$node_(0) setdest 700 100 10\"\n"
                                "$ns_ at 100 \"$node_(0) setdest 100 100 10\"\n",
                                VISITS "data.scopes=grid data.grid_side=300 regions.focus=0100 "
                                       "server.position=450 100 queries.size=3");
    world_run(world, 200 * SECOND);
    ck_assert_uint_eq(world->records.count, 2);
    ck_assert_double_eq_tol(time_to_seconds(world->records.at[0].issued), 20, 1e-3);
    ck_assert_double_eq_tol(time_to_seconds(world->records.at[1].issued), 110, 1e-3);
    ck_assert_uint_eq(world->records.at[0].item_count, 3);
}

TEST(the_size_of_a_query_follows_the_distribution)
{
    World *world = world_create("1000 1000", REPEATED "data.items=100");
    world_run(world, 1500 * SECOND);
    const double count = (double)world->records.count;
    double sum = 0;
    double squares = 0;
    for (size_t i = 0; i < world->records.count; i++) {
        const double share = world->records.at[i].item_count / 100.0;
        sum += share;
        squares += (share - 0.2) * (share - 0.2);
    }
    ck_assert_double_eq_tol(sum / count, 0.2, 4 * sqrt(16 / 1100.0 / count));
    ck_assert_double_eq_tol(squares / count, 16 / 1100.0, 0.002);
}

TEST(so_do_its_items)
{
    World *world = world_create("1000 1000", REPEATED "data.items=1000 queries.size=1");
    world_run(world, 10000 * SECOND);
    double below = 0;
    for (size_t i = 0; i < world->records.count; i++) {
        below += world->records.at[i].item < 200;
    }
    ck_assert_double_eq_tol(below / (double)world->records.count, 0.56379, 0.02);
}

TEST(a_query_for_everything_names_each_item_once)
{
    World *world =
        world_create("1000 1000", VISITS "cache.scheme=local data.items=500 queries.size=500");
    world_run(world, 10 * SECOND);
    ck_assert_uint_eq(store_count(caching_store(world->caching, 0)), 500);
    assert_contains(world_refusal("0 0", VISITS "data.items=5 queries.size=6"), "data.items is 5");
}

TEST(the_order_of_a_query_says_nothing_of_popularity)
{
    World *world = world_create("1000 1000", REPEATED "data.items=10 queries.size=10");
    world_run(world, 2000 * SECOND);
    const double count = (double)world->records.count;
    double times_first[10] = {0};
    for (size_t i = 0; i < world->records.count; i++) {
        times_first[world->records.at[i].item]++;
    }
    for (ItemId item = 0; item < 10; item++) {
        ck_assert_double_eq_tol(times_first[item] / count, 0.1, 4 * sqrt(0.1 * 0.9 / count));
    }
}
