#include "src/mobility/ns2_export.h"
#include "tests/src/mobility/moving.h"

#include <stdlib.h>

static const char *exported(const Moving *moving)
{
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    ns2_export_start(moving->sim, moving->mobility, out);
    test_run_until(moving->sim, moving->sim->end);
    ck_assert_int_eq(fclose(out), 0);
    const char *copy = memory_format(test_memory(), "%s", text);
    free(text);
    return copy;
}

static const char *const models[] = {
    "static",
    "waypoint mobility.pause=5",
    "walk",
    "walk area.wrap=on",
    "manhattan",
    "rpgm mobility.group_radius=10",
    "gauss-markov area.wrap=on",
};

TEST_ROUNDS(an_exported_run_repeats, COUNT_OF(models))
{
    const char *scenario = memory_format(
        test_memory(),
        "nodes.count=12 area.width=200 area.height=100 run.duration=200 mobility.model=%s",
        models[round]);
    const Moving source = moving_start(scenario);
    const Moving copy = moving_start_trace(exported(&source), "nodes.count=12");
    const Moving original = moving_start(scenario);
    for (int step = 0; step * 0.37 < 200; step++) {
        for (NodeId node = 0; node < 12; node++) {
            assert_in_loop(point_distance(moving_position(&original, node, step * 0.37),
                                          moving_position(&copy, node, step * 0.37)) < 1e-4);
            assert_in_loop(point_length(copy.mobility->legs[node].velocity) < 21);
        }
    }
}

/* ns-2 stops at a destination that is not strictly inside its topography. */
TEST(destinations_keep_off_the_edges)
{
    const Moving moving =
        moving_start("mobility.model=manhattan area.width=100 area.height=100 nodes.count=2");
    const char *text = exported(&moving);
    int count = 0;
    for (const char *at = text; (at = strstr(at, "setdest ")) != NULL; count++) {
        char *rest = NULL;
        const double x = strtod(at + strlen("setdest "), &rest);
        const double y = strtod(rest, &rest);
        assert_in_loop(x > 0 && x < 100 && y > 0 && y < 100);
        at = rest;
    }
    ck_assert_int_gt(count, 200);
}

TEST(what_the_form_cannot_say_is_told)
{
    const Moving moving = moving_start_trace(
        "<fcd-export><timestep time='0'/>"
        "<timestep time='1'><vehicle id='a{\\' x='-20' y='5'/></timestep>"
        "<timestep time='3'><vehicle id='a{\\' x='20' y='5'/></timestep></fcd-export>",
        "");
    mobility_add_fixed(moving.mobility, (Point){0, 5}, "server");
    const char *text = exported(&moving);
    assert_contains(text, "# node 0 is a??\n");
    assert_contains(text, "# $node_(1) set X_ 20.0");
    assert_contains(moving_warnings(&moving), "shifted by (20, 0) m");
    assert_contains(moving_warnings(&moving), "absent");
    assert_contains(moving_warnings(&moving), "servers as comments");

    const Moving copy = moving_start_trace(text, "nodes.count=1");
    assert_at(&copy, 0, 2, 20, 5);
}
