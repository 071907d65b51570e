/* Check, with tests that register themselves. Each *_test.c is a program of its own, run from the
 * project's root; CK_RUN_CASE=name runs one test, and CK_FORK=no suits a debugger. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "src/sim.h"

#include <check.h>
#include <string.h>

void test_register(const TTest *test, int rounds);

/* Runs the body `rounds` times, with `round` counting from 0: a table's row or a seed. */
#define TEST_ROUNDS(name, rounds)                                                                  \
    static void name(int);                                                                         \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static const TTest test = {#name, name, __FILE__, __LINE__};                               \
        test_register(&test, (int)(rounds));                                                       \
    }                                                                                              \
    static void name(int round __attribute__((unused)))

#define TEST(name) TEST_ROUNDS(name, 1)

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part) != NULL, "'%.1500s' lacks '%s'", text, part)

/* As ck_assert, but free when it holds: Check writes to a file for each assertion that passes. */
#define assert_in_loop(condition)                                                                  \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg("'%s' failed", #condition);                                               \
        }                                                                                          \
    } while (false)

/* Memory and a folder that last until the test ends. */
Memory *test_memory(void);
const char *test_path(const char *name);
/* Writes a file in that folder and returns its path. */
const char *test_file(const char *name, const char *text);
const char *test_binary_file(const char *name, const void *bytes, size_t length);

/* Settings with the run.* keys declared. */
Settings *test_settings(void);
/* Applies "key=value key=value", and fails the test on an error. A value may hold spaces. */
void test_set(Settings *settings, const char *assignments);
Sim *test_sim(const Settings *settings);
/* Fires what is due before `until`, and fails the test if the run halts. */
void test_run_until(Sim *sim, TimeNs until);

#endif
