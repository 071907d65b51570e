/* Queries for values with scopes, from end to end. The scopes are squares of 200 m. */
#include "tests/cache/world.h"

#define SQUARES "cache.scheme=local data.scopes=grid data.grid_side=200 server.position=200 100 "
/* It leaves the first square for the second after a millisecond. */
#define CROSSING                                                                                   \
    "$node_(0) set X_ 199.99\n$node_(0) set Y_ 150\n"                                              \
    "$ns_ at 0 \"$node_(0) setdest 300 150 10\"\n"

enum {
    ITEM = 7,
    SQUARE_BYTES = 3 + 4 * 8,
    CIRCLE_BYTES = 13,
};

TEST(a_client_that_leaves_its_scope_in_flight_asks_again_on_the_same_clock)
{
    World *world = world_create(CROSSING, SQUARES);
    const QueryRecord record = world_ask(world, 0, ITEM);
    ck_assert_str_eq(world_story(world), "request 0>S, reply S>0, request 0>S, reply S>0");
    ck_assert_uint_eq(world->sent.at[1].message.segment.value.scope, 0);
    ck_assert_uint_eq(world->sent.at[3].message.segment.value.scope, 1);
    ck_assert(record.outcome == QUERY_ANSWERED && !record.is_out_of_scope);
    ck_assert_int_eq(record.issued, 0);
    ck_assert_int_eq(record.ended, world->sent.at[3].end);
    ck_assert_ptr_nonnull(store_find(caching_store(world->caching, 0), ITEM, 1));
    ck_assert_double_eq(results_number(world_finish(world), "queries.asked_again"), 1);
}

TEST(a_client_keeps_a_value_for_each_scope)
{
    World *world = world_create(CROSSING, SQUARES);
    world_give(world, 0, ITEM);
    ck_assert_int_eq(world_ask(world, 0, ITEM).served_by, SERVED_BY_LOCAL);
    world_run(world, SECOND);
    ck_assert_int_eq(world_ask(world, 0, ITEM).served_by, SERVED_BY_SERVER);
    ck_assert_uint_eq(store_count(caching_store(world->caching, 0)), 2);
}

TEST(a_neighbour_answers_for_the_requesters_scope_and_not_its_own)
{
    World *world = world_create("190 150; 210 150; 150 150", SQUARES "cache.scheme=zc");
    world_give(world, 0, ITEM);
    ck_assert_int_eq(world_ask(world, 1, ITEM).served_by, SERVED_BY_SERVER);
    ck_assert_int_eq(world_ask(world, 2, ITEM).served_by, SERVED_BY_ZONE);
}

TEST(the_scope_travels_in_the_reply_and_takes_cache_space)
{
    World *bare = world_create("100 100", SQUARES "data.scopes=none");
    World *scoped = world_create("100 100", SQUARES);
    world_ask(bare, 0, ITEM);
    world_ask(scoped, 0, ITEM);
    ck_assert_uint_eq(scoped->sent.at[1].packet_bytes,
                      bare->sent.at[1].packet_bytes + SQUARE_BYTES);
    ck_assert_uint_eq(caching_store(bare->caching, 0)->used_bytes, 1000);
    ck_assert_uint_eq(caching_store(scoped->caching, 0)->used_bytes, 1000 + SQUARE_BYTES);
}

TEST_ROUNDS(a_circle_saves_space_and_misses_in_the_corners, 2)
{
    const bool is_in_corner = round == 1;
    World *world =
        world_create(is_in_corner ? "175 175" : "165 165", SQUARES "cache.scope_shape=circle");
    ck_assert_int_eq(world_ask(world, 0, ITEM).outcome, QUERY_ANSWERED);
    ck_assert_str_eq(world_story(world), "request 0>S, reply S>0");
    ck_assert_uint_eq(world->sent.at[1].message.segment.descriptor_length, SQUARE_BYTES);
    ck_assert_int_eq(world_ask(world, 0, ITEM).served_by,
                     is_in_corner ? SERVED_BY_SERVER : SERVED_BY_LOCAL);
    ck_assert_uint_eq(caching_store(world->caching, 0)->used_bytes, 1000 + CIRCLE_BYTES);
}

TEST(an_update_in_the_clients_scope_alone_makes_its_answer_stale)
{
    World *world = world_create("100 100", SQUARES);
    world_ask(world, 0, ITEM);
    catalogue_update(world->caching->catalogue, ITEM, 1);
    ck_assert(!world_ask(world, 0, ITEM).is_stale);
    catalogue_update(world->caching->catalogue, ITEM, 0);
    ck_assert(world_ask(world, 0, ITEM).is_stale);
}
