/* Sizes, lifetimes and updates. Counts of random events are held to four standard deviations. */
#include "tests/cache/world.h"

#define FOUR_SCOPES "data.scopes=grid data.grid_side=1000 "

enum {
    ITEMS = 3,
    SCOPES = 4,
};

typedef struct Heard {
    unsigned counts[ITEMS][SCOPES + 1]; /* the last for SCOPE_ALL */
} Heard;

static void note_update(void *context, ItemId item, ScopeId scope)
{
    Heard *heard = context;
    assert_in_loop(item < ITEMS && (scope < SCOPES || scope == SCOPE_ALL));
    heard->counts[item][MIN(scope, SCOPES)]++;
}

static Heard *listen_to(World *world)
{
    Heard *heard = NEW(test_memory(), Heard);
    catalogue_listen(world->caching->catalogue, (UpdateListener){heard, note_update});
    return heard;
}

static void assert_poisson(double count, double mean)
{
    ck_assert_double_eq_tol(count, mean, 4 * sqrt(mean));
}

TEST(sizes_are_uniform_with_both_ends)
{
    Catalogue *catalogue = world_create("0 0", "data.items=8000 data.size_min=10 data.size_max=13")
                               ->caching->catalogue;
    unsigned counts[4] = {0};
    uint64_t total = 0;
    for (ItemId item = 0; item < 8000; item++) {
        const uint32_t size = catalogue_value(catalogue, item, SCOPE_ALL).size;
        assert_in_loop(size >= 10 && size <= 13);
        counts[size - 10]++;
        total += size;
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        assert_poisson(counts[i], 2000);
    }
    ck_assert_uint_eq(catalogue->total_bytes, total);
    ck_assert(catalogue->smallest_size == 10 && catalogue->largest_size == 13);
}

TEST(a_version_ends_at_the_expiry_that_it_carries_and_nobody_is_told)
{
    World *world = world_create("0 0", FOUR_SCOPES "data.items=3 data.ttl=100");
    const Heard *heard = listen_to(world);
    Catalogue *catalogue = world->caching->catalogue;
    const Value first = catalogue_value(catalogue, 1, 2);
    test_run_until(world->sim, first.expiry - 1);
    ck_assert_uint_eq(catalogue_version(catalogue, 1, 2), first.version);
    test_run_until(world->sim, first.expiry);
    const Value second = catalogue_value(catalogue, 1, 3);
    ck_assert_uint_eq(second.version, first.version + 1);
    ck_assert_int_eq(second.updated, first.expiry);
    ck_assert_int_gt(second.expiry, first.expiry);
    ck_assert_uint_eq(heard->counts[1][SCOPES], 0);
}

TEST(lifetimes_are_exponential_whoever_looks)
{
    World *watched = world_create("0 0", "data.items=2000 data.ttl=100");
    World *ignored = world_create("0 0", "data.items=2000 data.ttl=100");
    world_run(watched, 100 * SECOND);
    unsigned survivors = 0;
    for (ItemId item = 0; item < 2000; item++) {
        survivors += catalogue_version(watched->caching->catalogue, item, 0) == 0;
    }
    assert_poisson(survivors, 2000 / M_E);

    world_run(watched, 900 * SECOND);
    world_run(ignored, 1000 * SECOND);
    unsigned expiries = 0;
    for (ItemId item = 0; item < 2000; item++) {
        const Value value = catalogue_value(watched->caching->catalogue, item, 0);
        assert_in_loop(value.expiry ==
                       catalogue_value(ignored->caching->catalogue, item, 0).expiry);
        expiries += value.version;
    }
    assert_poisson(expiries, 2000 * 10);
}

TEST(an_update_changes_one_value_or_all_of_an_items)
{
    World *world = world_create("0 0", FOUR_SCOPES "data.items=3");
    Catalogue *catalogue = world->caching->catalogue;
    world_run(world, SECOND);
    catalogue_update(catalogue, 1, SCOPE_ALL);
    world_run(world, SECOND);
    catalogue_update(catalogue, 1, 2);
    ck_assert_uint_eq(catalogue_version(catalogue, 1, 2), 2);
    ck_assert_uint_eq(catalogue_version(catalogue, 1, 3), 1);
    ck_assert_uint_eq(catalogue_version(catalogue, 0, 2), 0);
    ck_assert_int_eq(catalogue_value(catalogue, 1, 2).updated, 2 * SECOND);
    ck_assert_int_eq(catalogue_value(catalogue, 1, 3).updated, SECOND);
}

TEST_ROUNDS(updates_come_at_the_rate_that_values_announce, 2)
{
    const bool is_per_scope = round == 1;
    World *world = world_create(
        "0 0", memory_format(test_memory(),
                             FOUR_SCOPES "data.items=3 data.update_interval=2 data.update_zipf=1 "
                                         "run.warmup=11000 data.update_reach=%s",
                             is_per_scope ? "scope" : "item"));
    const Heard *heard = listen_to(world);
    world_run(world, 22000 * SECOND);
    Catalogue *catalogue = world->caching->catalogue;
    const double in_11ths[ITEMS] = {6, 3, 2};
    for (ItemId item = 0; item < ITEMS; item++) {
        const double rate = in_11ths[item] / 11 / 2;
        for (ScopeId scope = 0; scope < SCOPES; scope++) {
            const Value value = catalogue_value(catalogue, item, scope);
            ck_assert_double_eq_tol(value.update_rate, rate, 1e-6);
            assert_poisson(value.version, 22000 * rate);
            ck_assert_uint_eq(heard->counts[item][is_per_scope ? scope : SCOPES], value.version);
        }
    }
    assert_poisson((double)catalogue->updates, 5500 * (is_per_scope ? SCOPES : 1));
}

TEST(impossible_sizes_and_rates_are_refused)
{
    assert_contains(world_refusal("0 0", "data.size_min=2KB data.size_max=1KB"), "data.size_max");
    assert_contains(
        world_refusal("0 0", FOUR_SCOPES "data.update_reach=scope data.update_interval=20us"),
        "200000 updates a second");
}
