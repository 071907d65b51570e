#include "tests/src/mobility/moving.h"

Settings *moving_settings(const char *assignments)
{
    Settings *settings = test_settings();
    mobility_declare_keys(settings);
    test_set(settings, assignments);
    return settings;
}

Moving moving_try(Settings *settings)
{
    Moving moving = {.settings = settings, .sim = test_sim(settings)};
    moving.mobility = mobility_create(moving.sim, settings, &moving.error);
    return moving;
}

Moving moving_start(const char *assignments)
{
    const Moving moving = moving_try(moving_settings(assignments));
    ck_assert_msg(moving.mobility != NULL, "%s", moving.error.message);
    return moving;
}

const char *moving_with_file(const char *text, const char *assignments)
{
    return memory_format(test_memory(), "%s mobility.file=%s", assignments,
                         test_file("trace", text));
}

Moving moving_start_trace(const char *text, const char *assignments)
{
    return moving_start(moving_with_file(text, assignments));
}

Leg moving_leg(const Moving *moving, NodeId node, double seconds)
{
    const TimeNs until = time_from_seconds(seconds) + 1;
    assert_in_loop(until >= sim_now(moving->sim));
    if (until > sim_now(moving->sim)) {
        test_run_until(moving->sim, until);
    }
    return moving->mobility->legs[node];
}

Point moving_position(const Moving *moving, NodeId node, double seconds)
{
    const Leg leg = moving_leg(moving, node, seconds);
    return leg_position(&leg, time_from_seconds(seconds));
}

const char *moving_warnings(const Moving *moving)
{
    const char *all = "";
    for (size_t i = 0; i < moving->sim->warnings.count; i++) {
        all = memory_format(test_memory(), "%s%s\n", all, moving->sim->warnings.at[i]);
    }
    return all;
}
