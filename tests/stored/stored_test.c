/* What a release has stored opens in every later one. The files of format-1/ are never written
 * again; a new format gets a folder beside them. */
#include "tests/support/program.h"

static void copy_stored_files(void)
{
    test_shell_ok("cp -r \"$ROOT\"/tests/stored/format-1/* .");
}

TEST(a_resolved_scenario_still_runs_with_all_its_values)
{
    copy_stored_files();
    json_t *now = json_object_get(test_hopcache_json("run run/scenario.ini"), "settings");
    json_t *stored = json_load_file(test_path("run/summary.json"), 0, NULL);
    size_t count = 0;
    const char *section = NULL;
    json_t *keys = NULL;
    json_object_foreach(json_object_get(stored, "settings"), section, keys)
    {
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach(keys, name, value)
        {
            ck_assert_msg(json_equal(value, json_object_get(json_object_get(now, section), name)),
                          "%s.%s", section, name);
            count++;
        }
    }
    ck_assert_uint_gt(count, 150);
    json_decref(stored);
}

TEST(result_folders_still_give_reports)
{
    copy_stored_files();
    test_shell_ok("hopcache report run && hopcache report study");
    assert_contains(test_read_file("run/report.html"), "<svg");
    assert_contains(test_read_file("study/report.html"), "cache.scheme");
}

TEST(a_capture_is_still_decoded)
{
    copy_stored_files();
    test_assert_capture_is_sound("run.pcap", 287);
    assert_contains(test_shell_ok("hopcache inspect run.pcap"), "28 proven delivered");
}
