#include "tests/support/test.h"

enum {
    DRAWS = 200000
};

/* Philox 4x32-10's published answer for a counter and a key of zeros. */
TEST(the_generator_is_philox)
{
    static const uint32_t words[] = {0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8};
    Random random = {0};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        ck_assert_uint_eq(random_word(&random), words[i]);
    }
}

TEST(seed_owner_and_purpose_each_give_another_stream)
{
    Random streams[] = {random_stream(1, 1, "a"), random_stream(2, 1, "a"),
                        random_stream(1, 2, "a"), random_stream(1, 1, "b")};
    double firsts[COUNT_OF(streams)];
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        firsts[i] = random_unit(&streams[i]);
        for (size_t j = 0; j < i; j++) {
            ck_assert_double_ne(firsts[i], firsts[j]);
        }
    }
    Random again = random_stream(1, 1, "a");
    ck_assert_double_eq(random_unit(&again), firsts[0]);
}

static double draw(Random *random, int distribution)
{
    if (distribution == 0) {
        return random_between(random, 2, 8);
    }
    return distribution == 1 ? random_exponential(random, 3) : random_normal(random);
}

TEST_ROUNDS(each_distribution_has_its_mean_and_variance, 3)
{
    static const double means[] = {5, 3, 0};
    static const double variances[] = {3, 9, 1};
    Random random = random_stream(1, 0, "test");
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < DRAWS; i++) {
        const double deviation = draw(&random, round) - means[round];
        sum += deviation;
        squares += deviation * deviation;
    }
    /* Four standard errors; the exponential's fourth moment, 9 variances squared, is the worst. */
    ck_assert_double_eq_tol(sum / DRAWS, 0, 4 * sqrt(variances[round] / DRAWS));
    ck_assert_double_eq_tol(squares / DRAWS / variances[round], 1, 4 * sqrt(8.0 / DRAWS));
}

/* A plain modulo would put half of the draws in the first third, and a plain multiplication half
 * of them on multiples of 3. */
TEST(a_large_bound_has_no_bias)
{
    Random random = random_stream(1, 0, "test");
    double low = 0;
    double multiples = 0;
    for (int i = 0; i < DRAWS; i++) {
        const uint32_t number = random_below(&random, 3U << 30);
        low += number < 1U << 30;
        multiples += number % 3 == 0;
    }
    ck_assert_double_eq_tol(low / DRAWS, 1.0 / 3, 0.005);
    ck_assert_double_eq_tol(multiples / DRAWS, 1.0 / 3, 0.005);
}
