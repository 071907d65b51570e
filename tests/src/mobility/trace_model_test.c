/* How a trace and the scenario around it settle the model, the nodes, the area and the clock. */
#include "tests/src/mobility/moving.h"

#define TWO_NODES "0 100 50 1000 300 150\n0 200 100\n"

static void set_in_scenario(Settings *settings, const char *name, const char *text)
{
    Error error;
    ck_assert(settings_set(settings, name, text, (Origin){"scenario.ini", 1}, &error));
}

static Moving laid_on_scenario(const char *text, const char *overrides)
{
    Settings *settings = moving_settings("");
    set_in_scenario(settings, "mobility.model", "waypoint");
    set_in_scenario(settings, "nodes.count", "70");
    set_in_scenario(settings, "area.width", "1500");
    set_in_scenario(settings, "area.height", "1500");
    test_set(settings, moving_with_file(text, overrides));
    return moving_try(settings);
}

static void assert_area(const Moving *moving, double x, double y, double width_m, double height_m)
{
    ck_assert_msg(moving->mobility != NULL, "%s", moving->error.message);
    const Area *area = &moving->mobility->area;
    ck_assert_double_eq(area->origin.x, x);
    ck_assert_double_eq(area->origin.y, y);
    ck_assert_double_eq(area->width_m, width_m);
    ck_assert_double_eq(area->height_m, height_m);
}

TEST_ROUNDS(a_file_replaces_the_scenarios_model_nodes_and_area, 2)
{
    const Moving moving =
        laid_on_scenario(TWO_NODES, round ? "mobility.model=trace nodes.count=2" : "");
    assert_area(&moving, 100, 50, 200, 100);
    ck_assert_uint_eq(moving.mobility->node_count, 2);
    ck_assert_str_eq(settings_text(moving.settings, "mobility.model"), "trace");
    ck_assert_str_eq(settings_find(moving.settings, "nodes.count")->derived, "2");
    assert_contains(moving_warnings(&moving), "200 x 100 m centred on (200, 100), not 1500 x 1500");

    const Moving again = moving_try(moving.settings);
    assert_area(&again, 100, 50, 200, 100);
}

TEST(an_area_given_with_the_file_stays_if_it_can)
{
    const Moving kept = laid_on_scenario(TWO_NODES, "area.width=500 area.height=400");
    assert_area(&kept, 0, 0, 500, 400);
    ck_assert_str_eq(moving_warnings(&kept), "");
    const Moving grown = laid_on_scenario(TWO_NODES, "area.width=50 area.height=400");
    assert_area(&grown, 100, 0, 200, 400);
    const Moving moved = laid_on_scenario("0 -30 5 1000 10 5\n", "area.width=100 area.height=100");
    assert_area(&moved, -60, 0, 100, 100);
    assert_contains(moving_warnings(&moved), "moved to cover");
    const Moving line = laid_on_scenario("0 -30 5 1000 10 5\n", "");
    assert_area(&line, -30, 4.5, 40, 1);
}

TEST(what_contradicts_the_file_is_refused)
{
    const Moving counted = laid_on_scenario(TWO_NODES, "nodes.count=3");
    ck_assert_ptr_null(counted.mobility);
    assert_contains(counted.error.message, "holds 2 nodes");
    const Moving walking = laid_on_scenario(TWO_NODES, "mobility.model=walk");
    ck_assert_ptr_null(walking.mobility);
    assert_contains(walking.error.message, "would ignore mobility.file");
    const Moving late = laid_on_scenario(TWO_NODES, "mobility.file_start=1001");
    ck_assert_ptr_null(late.mobility);
    assert_contains(late.error.message, "ends at 1000 s");
    const Moving fileless = moving_try(moving_settings("mobility.model=trace"));
    ck_assert_ptr_null(fileless.mobility);
    assert_contains(fileless.error.message, "name one with mobility.file");
}

TEST(a_scenarios_file_is_not_dropped_by_another_model)
{
    Settings *settings = moving_settings("mobility.model=static");
    set_in_scenario(settings, "mobility.file", test_file("trace", TWO_NODES));
    ck_assert_ptr_null(moving_try(settings).mobility);
    test_set(settings, "mobility.file=");
    ck_assert_ptr_nonnull(moving_try(settings).mobility);
}

TEST_ROUNDS(a_late_clock_starts_the_run, 2)
{
    static const char *const texts[] = {
        "25200 0 0 25300 100 0\n",
        "<fcd-export><timestep time='25200'><vehicle id='a' x='0' y='0'/></timestep>"
        "<timestep time='25300'><vehicle id='a' x='100' y='0'/></timestep></fcd-export>",
    };
    const Moving moving = moving_start_trace(texts[round], "");
    assert_contains(moving_warnings(&moving), "clock starts at 25200 s");
    ck_assert(!moving_leg(&moving, 0, 0).absent);
    assert_at(&moving, 0, 10, 10, 0);

    const Moving later =
        moving_start_trace(texts[round], "mobility.file_start=25250 run.duration=50");
    ck_assert_str_eq(moving_warnings(&later), "");
    assert_at(&later, 0, 10, 60, 0);
    ck_assert(!moving_leg(&later, 0, 50).jumped);
}
