/* Each model against statistics that are known in closed form. Tolerances are about four standard
 * errors. */
#include "tests/src/mobility/moving.h"

enum {
    NODES = 10000
};

/* Between two uniform points of the unit square. */
#define MEAN_TRIP 0.5214054

typedef struct Census {
    double paused_share, mean_speed;
    Point mean, variance; /* of positions, as shares of the area's sides */
} Census;

static Moving start(const char *assignments)
{
    return moving_start(memory_format(test_memory(), "nodes.count=%d %s", NODES, assignments));
}

static Census census_at(const Moving *moving, double seconds)
{
    const Area *area = &moving->mobility->area;
    Census census = {0};
    for (NodeId node = 0; node < NODES; node++) {
        const double speed = point_length(moving_leg(moving, node, seconds).velocity);
        const Point at = moving_position(moving, node, seconds);
        const Point off = {at.x / area->width_m - 0.5, at.y / area->height_m - 0.5};
        census.paused_share += (speed == 0) / (double)NODES;
        census.mean_speed += speed / NODES;
        census.mean = point_add(census.mean, point_scale(off, 1.0 / NODES));
        census.variance =
            point_add(census.variance, (Point){off.x * off.x / NODES, off.y * off.y / NODES});
    }
    return census;
}

static void assert_spread(Census census, double variance)
{
    ck_assert_double_eq_tol(census.mean.x, 0, 0.012);
    ck_assert_double_eq_tol(census.mean.y, 0, 0.012);
    ck_assert_double_eq_tol(census.variance.x, variance, 0.003);
    ck_assert_double_eq_tol(census.variance.y, variance, 0.003);
}

TEST(static_nodes_are_uniform_and_cost_no_events)
{
    const Moving moving = start("mobility.model=static area.height=300");
    assert_spread(census_at(&moving, 100), 1.0 / 12);
    ck_assert_uint_eq(moving.sim->events.started, 0);
}

TEST_ROUNDS(waypoint_keeps_its_steady_speed_and_share_of_pauses, 3)
{
    static const char *const pauses[] = {"0", "100", "200 mobility.pause_distribution=uniform"};
    static const double times[] = {0, 30, 60, 100, 150, 400};
    const int seeds = 4;
    Census pooled[COUNT_OF(times)] = {0};
    for (int seed = 1; seed <= seeds; seed++) {
        const Moving moving = start(
            memory_format(test_memory(), "run.seed=%d mobility.pause=%s", seed, pauses[round]));
        for (size_t i = 0; i < COUNT_OF(times); i++) {
            const Census census = census_at(&moving, times[i]);
            pooled[i].paused_share += census.paused_share / seeds;
            pooled[i].mean_speed += census.mean_speed / seeds;
        }
        ck_assert_str_eq(moving_warnings(&moving), "");
    }
    const double harmonic_speed = (10 - 1) / log(10.0 / 1);
    const double mean_pause_s = round == 0 ? 0 : 100;
    const double paused = mean_pause_s / (mean_pause_s + 1000 * MEAN_TRIP / harmonic_speed);
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        ck_assert_double_eq_tol(pooled[i].paused_share, paused, 0.01);
        ck_assert_double_eq_tol(pooled[i].mean_speed, (1 - paused) * harmonic_speed, 0.055);
    }
}

/* On a line the density is 6x(1 - x), whose variance is 1/20, and the mean trip is a third. */
TEST(waypoint_starts_crowded_towards_the_middle)
{
    const Moving moving = start("area.height=1");
    ck_assert_double_eq_tol(census_at(&moving, 0).variance.x, 0.05, 0.0022);
    ck_assert_double_eq_tol(census_at(&moving, 300).variance.x, 0.05, 0.0022);
    const Moving pausing =
        start("area.width=3e6 area.height=1 mobility.speed_min=10 mobility.pause=1e5");
    ck_assert_double_eq_tol(census_at(&pausing, 0).paused_share, 0.5, 0.02);
}

TEST(the_classic_start_is_uniform_and_slows_down)
{
    const Moving moving = start("mobility.steady_state=off mobility.pause=1");
    const Census first = census_at(&moving, 0.9);
    assert_spread(first, 1.0 / 12);
    ck_assert_double_eq_tol(first.paused_share, 1, 1e-9);
    ck_assert_double_eq_tol(census_at(&moving, 1).mean_speed, 5.5, 0.11);
    ck_assert_double_lt(census_at(&moving, 1000).mean_speed, 4);
}

TEST(a_minimum_speed_of_zero_is_warned_of)
{
    const Moving moving = start("mobility.speed_min=0");
    assert_contains(moving_warnings(&moving), "no steady state");
    ck_assert_double_eq_tol(census_at(&moving, 0).mean_speed, 5, 0.12);
}

TEST_ROUNDS(walk_and_gauss_markov_stay_uniform, 4)
{
    const Moving moving = start(memory_format(
        test_memory(), "mobility.model=%s area.wrap=%d area.width=300 area.height=200",
        round < 2 ? "walk" : "gauss-markov", round % 2));
    const Census census = census_at(&moving, 105);
    assert_spread(census, 1.0 / 12);
    ck_assert_double_eq_tol(census.mean_speed, 5.5, 0.11);
}

/* After n epochs of length T the mean squared displacement is n T^2 E[v^2]. */
TEST(a_walk_diffuses)
{
    const Moving moving =
        start("mobility.model=walk mobility.speed_min=0 mobility.epoch=2 area.wrap=on");
    Point *starts = NEW_ARRAY(test_memory(), Point, NODES);
    for (NodeId node = 0; node < NODES; node++) {
        starts[node] = moving_position(&moving, node, 0);
    }
    double squared = 0;
    for (NodeId node = 0; node < NODES; node++) {
        const Point step =
            area_offset(&moving.mobility->area, starts[node], moving_position(&moving, node, 20));
        squared += point_dot(step, step) / NODES;
    }
    ck_assert_double_eq_tol(squared / (10 * 2 * 2 * 100 / 3.0), 1, 0.04);
}

static double folded(double x, double side, bool wraps)
{
    return wraps ? x - side * floor(x / side) : fabs(remainder(x, 2 * side));
}

/* With alpha 1 Gauss-Markov never turns either. */
TEST_ROUNDS(edges_fold_a_straight_line, 4)
{
    const Moving moving = moving_start(memory_format(
        test_memory(), "area.width=50 area.height=30 area.wrap=%d mobility.model=%s", round % 2,
        round < 2 ? "walk mobility.epoch=1000" : "gauss-markov mobility.alpha=1"));
    Leg first[50];
    memcpy(first, moving.mobility->legs, sizeof first);
    for (NodeId node = 0; node < COUNT_OF(first); node++) {
        const Point straight = leg_position(&first[node], 99 * SECOND);
        ck_assert_double_eq_tol(moving_position(&moving, node, 99).x,
                                folded(straight.x, 50, round % 2), 1e-6);
        ck_assert_double_eq_tol(moving_position(&moving, node, 99).y,
                                folded(straight.y, 30, round % 2), 1e-6);
    }
}

/* Two directions an epoch apart differ by N(0, 2 sigma^2 (1 - alpha)), whose mean cosine is
 * exp(-sigma^2 (1 - alpha)). */
TEST(gauss_markov_remembers_by_alpha)
{
    const Moving moving = start("mobility.model=gauss-markov mobility.alpha=0.6 area.wrap=on");
    Point *before = NEW_ARRAY(test_memory(), Point, NODES);
    for (NodeId node = 0; node < NODES; node++) {
        before[node] = moving_leg(&moving, node, 35).velocity;
    }
    double variance = 0;
    double covariance = 0;
    double cosine = 0;
    for (NodeId node = 0; node < NODES; node++) {
        const Point after = moving_leg(&moving, node, 45).velocity;
        const double a = point_length(before[node]);
        const double b = point_length(after);
        variance += (a - 5.5) * (a - 5.5) / NODES;
        covariance += (a - 5.5) * (b - 5.5) / NODES;
        cosine += point_dot(before[node], after) / (a * b) / NODES;
    }
    ck_assert_double_eq_tol(sqrt(variance), (10 - 1) / 6.0, 0.045);
    ck_assert_double_eq_tol(covariance / variance, 0.6, 0.032);
    ck_assert_double_eq_tol(cosine, exp(-M_PI_4 * M_PI_4 * 0.4), 0.011);
}

typedef struct Turns {
    const Mobility *mobility;
    double left, right, straight;
} Turns;

static void count_turn(void *context, NodeId node, const Leg *previous)
{
    Turns *turns = context;
    const Leg *leg = &turns->mobility->legs[node];
    const bool is_on_avenue = fabs(remainder(leg->from.x, 100)) < 1e-6;
    const bool is_on_street = fabs(remainder(leg->from.y, 100)) < 1e-6;
    assert_in_loop(is_on_avenue || is_on_street);
    assert_in_loop(point_dot(previous->velocity, leg->velocity) >= 0);
    if (is_on_avenue && is_on_street && fabs(leg->from.x - 200) < 150 &&
        fabs(leg->from.y - 200) < 150) {
        const double cross =
            previous->velocity.x * leg->velocity.y - previous->velocity.y * leg->velocity.x;
        turns->left += cross > 0;
        turns->right += cross < 0;
        turns->straight += cross == 0;
    }
}

/* Half of the nodes are uniform along an axis (variance 1/12), and half are on the five streets
 * that cross it (1/8). */
TEST(manhattan_turns_by_its_chance_and_fills_the_streets_evenly)
{
    const Moving moving =
        start("mobility.model=manhattan mobility.turn_chance=30% area.width=400 area.height=400");
    Turns turns = {.mobility = moving.mobility};
    mobility_listen(moving.mobility, (MobilityListener){&turns, count_turn});
    for (int seconds = 0; seconds <= 150; seconds += 75) {
        const Census census = census_at(&moving, seconds);
        ck_assert_double_eq_tol(census.variance.x, (1.0 / 12 + 1.0 / 8) / 2, 0.004);
        ck_assert_double_eq_tol(census.variance.y, (1.0 / 12 + 1.0 / 8) / 2, 0.004);
        ck_assert_double_eq_tol(census.mean_speed, 5.5, 0.11);
    }
    const double all = turns.left + turns.right + turns.straight;
    ck_assert_double_eq_tol(turns.left / all, 0.15, 0.008);
    ck_assert_double_eq_tol(turns.right / all, 0.15, 0.008);
}

/* Two uniform points of a disc of radius r are 128 r / (45 pi) apart on average. Members are so
 * placed whenever their group pauses. */
TEST(rpgm_groups_keep_together)
{
    const Moving moving = start("mobility.model=rpgm mobility.group_size=2 mobility.pause=100 "
                                "area.width=1100 area.height=1100");
    double apart_m = 0;
    double paused = 0;
    for (NodeId node = 0; node < NODES; node += 2) {
        const double distance_m = point_distance(moving_position(&moving, node, 800),
                                                 moving_position(&moving, node + 1, 800));
        assert_in_loop(distance_m <= 2 * 50);
        if (point_length(moving.mobility->legs[node].velocity) == 0) {
            apart_m += distance_m;
            paused++;
        }
    }
    ck_assert_double_eq_tol(apart_m / paused, 128 * 50 / (45 * M_PI), 1.9);
    ck_assert_double_eq_tol(paused / (NODES / 2.0), 100 / (100 + 1000 * MEAN_TRIP * log(10) / 9),
                            0.028);
}
