#include "tests/support/scenario.h"

static void close_scenario(void *scenario)
{
    scenario_close(scenario);
}

static void destroy_simulation(void *simulation)
{
    simulation_destroy(simulation);
}

Scenario *test_scenario(const char *name_or_path, const char *assignments)
{
    Error error;
    Scenario *scenario = scenario_open(name_or_path, &error);
    ck_assert_msg(scenario != NULL, "%s", error.message);
    memory_defer(test_memory(), close_scenario, scenario);
    test_set((Settings *)scenario_settings(scenario), assignments);
    return scenario;
}

Simulation *test_simulation(const Scenario *scenario)
{
    Error error;
    Simulation *simulation =
        simulation_create(scenario, (SimulationOptions){.is_checked = true}, &error);
    ck_assert_msg(simulation != NULL, "%s", error.message);
    memory_defer(test_memory(), destroy_simulation, simulation);
    return simulation;
}

Results *test_finish(Simulation *simulation)
{
    Error error;
    Results *results = simulation_finish(simulation, &error);
    ck_assert_msg(results != NULL, "%s", error.message);
    return results;
}

void test_advance(Simulation *simulation, TimeNs until)
{
    while (simulation_now(simulation) < MIN(until, simulation_end(simulation))) {
        Error error;
        if (!simulation_advance(simulation, until, &error)) {
            ck_abort_msg("%s", error.message);
        }
    }
}

const char *test_refusal(const Scenario *scenario)
{
    Error error;
    ck_assert_ptr_null(simulation_create(scenario, (SimulationOptions){0}, &error));
    ck_assert_int_eq(error.kind, ERROR_INPUT);
    return memory_format(test_memory(), "%s", error.message);
}

const char *test_warnings(const Results *results)
{
    const json_t *warnings = results_find(results->root, "warnings");
    const char *text = "";
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        text = memory_format(test_memory(), "%s%s\n", text,
                             json_string_value(json_array_get(warnings, i)));
    }
    return text;
}

const char *test_chain(unsigned count, double spacing_m)
{
    const char *text = "";
    for (unsigned node = 0; node < count; node++) {
        text = memory_format(test_memory(), "%s$node_(%u) set X_ %g\n$node_(%u) set Y_ 0\n", text,
                             node, node * spacing_m, node);
    }
    return memory_format(test_memory(), "nodes.count=%u mobility.model=trace mobility.file=%s",
                         count, test_file("chain.mov", text));
}
