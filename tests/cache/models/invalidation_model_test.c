/* The figures were computed independently of this project. */
#include "cache/models/model.h"
#include "tests/support/test.h"

extern const Model model_invalidation;

static double output(const char *assignments, const char *path)
{
    Settings *settings = settings_create(test_memory());
    settings_declare(settings, model_invalidation.keys);
    test_set(settings, assignments);
    Results *results = results_create(test_memory());
    Error error;
    return model_invalidation.evaluate(settings, results, &error) ? results_number(results, path)
                                                                  : NAN;
}

TEST_ROUNDS(costs_match_the_reference_table, 3)
{
    static const char *const schemes[] = {"opt", "nsi", "bvc", "gbvc", "isi"};
    static const struct {
        int k;
        double hit_ratio, bits[5];
    } rows[] = {{0, 0.82668, {724.64, 724.64, 2457.81, 849.60, 730.31}},
                {5, 0.96766, {138.17, 724.64, 461.54, 161.48, 139.73}},
                {15, 0.98023, {85.90, 724.64, 283.65, 100.16, 86.74}}};
    const char *radius = memory_format(test_memory(), "k=%d", rows[round].k);
    ck_assert_double_eq_tol(output(radius, "hit_ratio"), rows[round].hit_ratio, 5e-6);
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        const char *given = memory_format(test_memory(), "%s scheme=%s", radius, schemes[i]);
        ck_assert_double_eq_tol(output(given, "query_cost_bits"), rows[round].bits[i], 5e-3);
    }
}

TEST(the_best_group_grows_as_updates_get_rarer)
{
    ck_assert_double_eq(output("mu=0.002", "best_group_radius"), 13);
    ck_assert_double_eq(output("mu=0.001", "best_group_radius"), 16);
    ck_assert_double_eq(output("mu=0.0005", "best_group_radius"), 19);
    ck_assert_double_eq(output("scheme=gbvc g=best", "query_cost_bits"),
                        output("scheme=gbvc g=16", "query_cost_bits"));
}

/* With a query in every interval, and n moves in each, a first query hits with pv(n, k). */
TEST_ROUNDS(the_chance_of_staying_in_a_cluster_matches_the_reference, 3)
{
    static const struct {
        int n, k;
        double pv;
    } rows[] = {{1, 1, 0.657143}, {2, 1, 0.451429}, {10, 4, 0.459607}};
    const char *given = memory_format(test_memory(), "lambda=1 mu=0 s=0 I=100 L=%d k=%d",
                                      100 * rows[round].n, rows[round].k);
    const double miss = (1 - output(given, "hit_ratio")) * 100 * rows[round].n;
    ck_assert_double_eq_tol(1 - miss, rows[round].pv, 5e-7);
}

/* Where equation 8 as printed is 0.04 out. The reference is a chain over the length of the
 * present streak of sleep. */
TEST(a_streak_of_sleep_is_counted_exactly)
{
    const double s = 0.6;
    const double no_query = exp(-0.01 * 6);
    double streaks[3] = {1, 0, 0};
    double sum = 0;
    for (int i = 0; i < 5000; i++) {
        const double quiet = streaks[0] + streaks[1] + streaks[2];
        sum += quiet * (1 - s) * (1 - no_query);
        streaks[2] = s * streaks[1];
        streaks[1] = s * streaks[0];
        streaks[0] = quiet * (1 - s) * no_query;
    }
    const double ro = (1 - no_query) / (0.01 * 6);
    ck_assert_double_eq_tol(output("s=0.6 w=3 lambda=0.01 mu=0 k=infinite", "hit_ratio"),
                            1 - ro + ro * sum, 1e-9);
}

TEST(an_endless_sum_is_refused)
{
    ck_assert(isnan(output("lambda=1e-9 mu=0", "hit_ratio")));
    ck_assert(isnan(output("lambda=1e-4 mu=0 I=0.01", "hit_ratio")));
}
