#include "cache/data/zipf.h"
#include "tests/support/test.h"

TEST(probabilities_are_the_harmonic_shares)
{
    const Zipf zipf = zipf_make(test_memory(), 4, 1);
    const double in_25ths[] = {12, 6, 4, 3};
    for (uint32_t rank = 0; rank < 4; rank++) {
        ck_assert_double_eq_tol(zipf_probability(&zipf, rank), in_25ths[rank] / 25, 1e-12);
    }
}

static const struct {
    uint32_t count;
    double skew;
} cases[] = {{1, 0.8}, {2, 0}, {7, 0}, {16, 0.5}, {33, 0.8}, {10, 2}};

TEST_ROUNDS(draws_follow_the_power_law, COUNT_OF(cases))
{
    enum {
        DRAWS = 100 * 1000
    };
    const uint32_t count = cases[round].count;
    const Zipf zipf = zipf_make(test_memory(), count, cases[round].skew);
    Random random = random_stream(1, (uint32_t)round, "test");
    uint32_t *drawn = NEW_ARRAY(test_memory(), uint32_t, count);
    for (int i = 0; i < DRAWS; i++) {
        const uint32_t rank = zipf_draw(&zipf, &random);
        assert_in_loop(rank < count);
        drawn[rank]++;
    }
    double sum = 0;
    for (uint32_t i = 1; i <= count; i++) {
        sum += pow(i, -cases[round].skew);
    }
    for (uint32_t i = 1; i <= count; i++) {
        const double p = pow(i, -cases[round].skew) / sum;
        ck_assert_double_le(fabs(drawn[i - 1] - DRAWS * p), 4 * sqrt(DRAWS * p * (1 - p)));
    }
}
