/* The lists and audiences against a check of every node. The test moves the nodes itself, more
 * wildly than any mobility model does. */
#include "mac/audience.h"
#include "tests/support/test.h"

enum {
    STEPS = 4000
};

static const struct Scene {
    uint32_t nodes;
    Area area;
    double reach_m, speed_mps;
    double dart_chance, jump_chance, absent_chance; /* for each leg */
} scenes[] = {
    {80, {{0, 0}, 1500, 1500, false}, 250, 0, 0, 0, 0},
    {80, {{0, 0}, 1500, 1500, false}, 250, 20, 0, 0, 0},
    {80, {{0, 0}, 1500, 300, false}, 550, 300, 0, 0, 0},
    {80, {{0, 0}, 1500, 1500, false}, 250, 2, 0.01, 0, 0},
    {80, {{0, 0}, 1500, 1500, false}, 250, 0, 0, 0.5, 0},
    {80, {{0, 0}, 2500, 2500, false}, 250, 10, 0, 0.05, 0},
    {80, {{0, 0}, 1500, 1500, false}, 250, 5, 0, 0, 0.4},
    {80, {{-900, -700}, 1500, 1500, false}, 250, 20, 0.002, 0.1, 0.1},
    {80, {{-3e12, 7e11}, 1500, 1500, false}, 250, 20, 0.002, 0.1, 0.1},
    {80, {{-1e9, -1e9}, 2e9, 2e9, false}, 3e8, 1e7, 0, 0.1, 0.1},
    {80, {{0, 0}, 3, 3, false}, 0.5, 0.0004, 0, 0.01, 0},
    {80, {{0, 0}, 1600, 1300, true}, 250, 20, 0.002, 0.1, 0.1},
    {40, {{-50, 20}, 700, 200, true}, 250, 20, 0, 0.1, 0.1},
    {600, {{0, 0}, 300, 300, false}, 250, 0.5, 0, 0, 0},
};

typedef struct World {
    const struct Scene *scene;
    Random random;
    Sim *sim;
    Mobility mobility;
    Neighbours *neighbours;
} World;

static Point random_place(World *world)
{
    const Area *area = &world->scene->area;
    const double x = random_between(&world->random, 0, area->width_m);
    const double y = random_between(&world->random, 0, area->height_m);
    return point_add(area->origin, (Point){x, y});
}

static Leg random_leg(World *world, Point from)
{
    const struct Scene *scene = world->scene;
    Leg leg = {.from = from, .start = sim_now(world->sim), .end = TIME_NEVER};
    leg.jumped = random_unit(&world->random) < scene->jump_chance;
    if (leg.jumped) {
        leg.from = random_place(world);
    }
    leg.absent = random_unit(&world->random) < scene->absent_chance;
    double speed = random_between(&world->random, 0.5, 1) * scene->speed_mps;
    if (random_unit(&world->random) < scene->dart_chance) {
        speed = 5000;
    }
    const Point way = point_subtract(random_place(world), leg.from);
    leg.velocity = point_scale(way, speed / point_length(way));
    return leg;
}

static double true_distance(const World *world, NodeId a, NodeId b)
{
    const TimeNs now = sim_now(world->sim);
    return point_length(area_offset(&world->scene->area,
                                    mobility_position(&world->mobility, a, now),
                                    mobility_position(&world->mobility, b, now)));
}

/* Returns how many are within reach. */
static size_t compare_with_every_node(World *world, NodeId node, NodeList *within)
{
    bool is_listed[600] = {false};
    neighbours_within_reach(world->neighbours, node, within);
    for (size_t i = 0; i < within->count; i++) {
        assert_in_loop(!is_listed[within->at[i]]);
        is_listed[within->at[i]] = true;
    }
    for (NodeId other = 0; other < world->scene->nodes; other++) {
        const bool is_within = other != node && !world->mobility.legs[other].absent &&
                               true_distance(world, node, other) <= world->scene->reach_m;
        assert_in_loop(is_listed[other] == is_within);
    }
    const NeighbourList list = neighbours_of(world->neighbours, node);
    for (const Neighbour *next = list.nearest; next < list.nearest + list.count; next++) {
        assert_in_loop(next[0].distance_m <= next[1].distance_m);
        assert_in_loop(fabs(true_distance(world, node, next->node) - next->distance_m) <
                       list.doubt_m);
    }
    return within->count;
}

static World *world_of(int round)
{
    const struct Scene *scene = &scenes[round / 2];
    World *world = NEW(test_memory(), World);
    *world = (World){scene, random_stream((uint64_t)round, 0, "test"), test_sim(test_settings()),
                     .mobility = {scene->area, scene->nodes, scene->nodes}};
    Leg *legs = world->mobility.legs = NEW_ARRAY(test_memory(), Leg, scene->nodes);
    for (NodeId node = 0; node < scene->nodes; node++) {
        legs[node] = random_leg(world, random_place(world));
    }
    world->neighbours =
        neighbours_create(world->sim, &world->mobility, scene->area, scene->reach_m);
    return world;
}

/* Returns who asks next. A few nodes ask often, so that their lists grow old in use. */
static NodeId move_on(World *world, uint32_t step, TimeNs longest_wait)
{
    const uint32_t nodes = world->scene->nodes;
    Leg *legs = world->mobility.legs;
    world->sim->events.now += random_time(&world->random, longest_wait);
    const NodeId mover = random_below(&world->random, nodes);
    const Leg previous = legs[mover];
    legs[mover] = random_leg(world, leg_position(&previous, sim_now(world->sim)));
    neighbours_leg_started(world->neighbours, mover, &previous);
    return random_below(&world->random, step % 4 == 0 ? nodes : 5);
}

TEST_ROUNDS(lists_give_exactly_the_nodes_that_checking_every_node_gives, 2 * COUNT_OF(scenes))
{
    World *world = world_of(round);
    NodeList within = {0};
    size_t found = 0;
    for (uint32_t step = 0; step < STEPS * 80 / world->scene->nodes; step++) {
        const NodeId asker = move_on(world, step, (round % 2 ? 10 : 100) * MILLISECOND);
        found += compare_with_every_node(world, asker, &within);
    }
    ck_assert_uint_gt(found, STEPS / 4);
}

/* Each node of the span is at a distance above `from_m` and up to `to_m`, and the fresh span has
 * the same nodes in the same order. Returns how many they are. */
static size_t check_span(const World *world, NodeId node, NodeSpan kept, NodeSpan fresh,
                         double from_m, double to_m)
{
    assert_in_loop(kept.end - kept.at == fresh.end - fresh.at);
    for (const NodeId *next = kept.at; next < kept.end; next++) {
        const double distance_m = true_distance(world, node, *next);
        assert_in_loop(*next == fresh.at[next - kept.at] && distance_m > from_m &&
                       distance_m <= to_m);
    }
    return (size_t)(kept.end - kept.at);
}

TEST_ROUNDS(an_audience_that_is_kept_is_what_a_fresh_look_would_find, 2 * COUNT_OF(scenes))
{
    World *world = world_of(round);
    const double reach_m = world->scene->reach_m;
    const double range_m = round % 2 ? reach_m : 0.4 * reach_m; /* the first is the ideal link's */
    const double sense_m = round % 2 ? reach_m : 0.9 * reach_m;
    const Radio radio = {.space = world->scene->area,
                         .range_m = range_m,
                         .sense_range_m = sense_m,
                         .interference_range_m = reach_m,
                         .reach_m = reach_m};
    const Audiences audiences = audiences_make(world->sim, &world->mobility, &radio);
    Audience fresh = {0};
    NodeList within = {0};
    size_t reused = 0;
    for (uint32_t step = 0; step < STEPS * 80 / world->scene->nodes; step++) {
        const NodeId node = move_on(world, step, (step % 8 ? 1 : 100) * MILLISECOND);
        const NeighbourList list = neighbours_of(world->neighbours, node);
        const Audience before = audiences.kept[node % KEPT_AUDIENCES];
        const Audience *kept = audience_of(&audiences, node, &list);
        reused +=
            kept->list_number == before.list_number && kept->until_doubt_m == before.until_doubt_m;
        audience_find(&audiences, node, &list, &fresh);
        const size_t count =
            check_span(world, node, kept->known_to_decode, fresh.known_to_decode, -1, range_m) +
            check_span(world, node, kept->found_to_decode, fresh.found_to_decode, -1, range_m) +
            check_span(world, node, kept->known_to_sense, fresh.known_to_sense, range_m, sense_m) +
            check_span(world, node, kept->found_to_sense, fresh.found_to_sense, range_m, sense_m) +
            check_span(world, node, kept->disturbed, fresh.disturbed, sense_m, reach_m);
        assert_in_loop(count == compare_with_every_node(world, node, &within));
    }
    ck_assert_uint_gt(reused, 0);
}

TEST(a_search_among_many_nodes_looks_at_few)
{
    enum {
        SIDE = 200
    };
    Mobility mobility = {.node_count = SIDE * SIDE};
    mobility.legs = NEW_ARRAY(test_memory(), Leg, mobility.node_count);
    for (NodeId node = 0; node < mobility.node_count; node++) {
        const NodeId row = node / SIDE;
        mobility.legs[node] = (Leg){{100.0 * (node % SIDE), -100.0 * row}, .end = TIME_NEVER};
    }
    mobility.legs[0].from = (Point){-1e15, 1e15};
    Grid *grid = grid_create(test_sim(test_settings()), &mobility, mobility.area, 300);
    ck_assert_uint_eq(grid_near(grid, (Point){10050, -10050}, 300)->count, 81);
    ck_assert_uint_eq(grid_near(grid, (Point){-1e15, 1e15}, 300)->count, 1);
}
