/* Table II is the paper's; the adoption values were computed independently of this project. */
#include "cache/models/model.h"
#include "tests/support/test.h"

extern const Model model_spatial;

static double output(const char *assignments, const char *path)
{
    Settings *settings = settings_create(test_memory());
    settings_declare(settings, model_spatial.keys);
    test_set(settings, assignments);
    Results *results = results_create(test_memory());
    Error error;
    ck_assert(model_spatial.evaluate(settings, results, &error));
    return results_number(results, path);
}

TEST(equation_2_gives_all_of_table_2)
{
    static const struct {
        const char *bandwidth;
        double pages[4];
    } rows[] = {{"384kbps", {1562, 781, 390, 195}},
                {"1Mbps", {4069, 2034, 1017, 508}},
                {"11Mbps", {44759, 22379, 11189, 5594}},
                {"53Mbps", {215657, 107828, 53914, 26957}}};
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        for (int column = 0; column < 4; column++) {
            const char *given = memory_format(test_memory(), "n=30 mu=0.001 B=%s S=%d",
                                              rows[row].bandwidth, 1024 << column);
            ck_assert_double_eq(output(given, "c_max"), rows[row].pages[column]);
        }
    }
}

TEST(equation_5_gives_the_reference_values)
{
    static const double rows[][2] = {{2, 0.92718}, {5, 0.68369}, {10, 0.46694}, {30, 0.20466}};
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        const char *given = memory_format(test_memory(), "n=%g", rows[row][0]);
        ck_assert_double_eq_tol(output(given, "adoption_probability"), rows[row][1], 5e-6);
        ck_assert_double_ge(output(given, "survival_probability"), 0.99);
    }
    /* Given as 1.000: the rounded constants leave it just short of 1. */
    ck_assert_double_eq_tol(output("n=1", "adoption_probability"), 1, 5e-4);
}
