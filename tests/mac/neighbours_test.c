/* The lists against a check of every node. The test moves the nodes itself, more wildly than any
 * mobility model does. */
#include "mac/neighbours.h"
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

TEST_ROUNDS(lists_give_exactly_the_nodes_that_checking_every_node_gives, 2 * COUNT_OF(scenes))
{
    const struct Scene *scene = &scenes[round / 2];
    World world = {scene, random_stream((uint64_t)round, 0, "test"), test_sim(test_settings()),
                   .mobility = {scene->area, scene->nodes, scene->nodes}};
    Leg *legs = world.mobility.legs = NEW_ARRAY(test_memory(), Leg, scene->nodes);
    for (NodeId node = 0; node < scene->nodes; node++) {
        legs[node] = random_leg(&world, random_place(&world));
    }
    world.neighbours = neighbours_create(world.sim, &world.mobility, scene->area, scene->reach_m);

    NodeList within = {0};
    size_t found = 0;
    for (uint32_t step = 0; step < STEPS * 80 / scene->nodes; step++) {
        world.sim->events.now += random_time(&world.random, (round % 2 ? 10 : 100) * MILLISECOND);
        const NodeId mover = random_below(&world.random, scene->nodes);
        const Leg previous = legs[mover];
        legs[mover] = random_leg(&world, leg_position(&previous, sim_now(world.sim)));
        neighbours_leg_started(world.neighbours, mover, &previous);
        /* A few nodes ask often, so that their lists grow old in use. */
        const NodeId asker = random_below(&world.random, step % 4 == 0 ? scene->nodes : 5);
        found += compare_with_every_node(&world, asker, &within);
    }
    ck_assert_uint_gt(found, STEPS / 4);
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
