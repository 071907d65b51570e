#include "tests/support/test.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

/* Only a guard against hangs: no test asserts a speed. */
enum {
    TIMEOUT_S = 300
};

static Suite *suite;
static Memory *memory;
static const char *folder;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void set_up(void)
{
    memory = memory_create();
    folder = NULL;
}

static void tear_down(void)
{
    if (folder != NULL) {
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
    memory_destroy(memory);
}

void test_register(const TTest *test, int rounds)
{
    if (suite == NULL) {
        suite = suite_create(test->file);
    }
    TCase *test_case = tcase_create(test->name);
    tcase_set_timeout(test_case, TIMEOUT_S);
    tcase_add_checked_fixture(test_case, set_up, tear_down);
    tcase_add_loop_test(test_case, test, 0, rounds);
    suite_add_tcase(suite, test_case);
}

Memory *test_memory(void)
{
    return memory;
}

const char *test_path(const char *name)
{
    if (folder == NULL) {
        const char *parent = getenv("TMPDIR");
        folder = mkdtemp(
            memory_format(memory, "%s/hopcache-test-XXXXXX", parent != NULL ? parent : "/tmp"));
        ck_assert_ptr_nonnull(folder);
    }
    return memory_format(memory, "%s/%s", folder, name);
}

const char *test_binary_file(const char *name, const void *bytes, size_t length)
{
    const char *path = test_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, length, file), length);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

const char *test_file(const char *name, const char *text)
{
    return test_binary_file(name, text, strlen(text));
}

Settings *test_settings(void)
{
    Settings *settings = settings_create(memory);
    settings_declare(settings, sim_keys);
    return settings;
}

void test_set(Settings *settings, const char *assignments)
{
    char *name = memory_format(memory, "%s", assignments + strspn(assignments, " "));
    while (name != NULL && *name != '\0') {
        char *value = strchr(name, '=');
        ck_assert_msg(value != NULL, "no '=' in '%s'", name);
        *value++ = '\0';
        /* The value ends at the last space before the next '='. */
        char *next = strchr(value, '=');
        char *end = next != NULL ? next : value + strlen(value);
        while (next != NULL && next > value && next[-1] != ' ') {
            end = --next;
        }
        while (end > value && end[-1] == ' ') {
            *--end = '\0';
        }
        Error error;
        const bool is_set = settings_set(settings, name, value, (Origin){"test", 0}, &error);
        ck_assert_msg(is_set, "%s", error.message);
        name = next;
    }
}

Sim *test_sim(const Settings *settings)
{
    Error error;
    Sim *sim = sim_create(memory, settings, &error);
    ck_assert_msg(sim != NULL, "%s", error.message);
    return sim;
}

void test_run_until(Sim *sim, TimeNs until)
{
    if (!events_run(&sim->events, until, UINT64_MAX)) {
        ck_abort_msg("%s", sim->failure.message);
    }
}

int main(void)
{
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
