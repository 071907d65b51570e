#include "tests/support/test.h"

static const Key keys[] = {
    {"t.time", KEY_TIME, "1s", .min = 1e-6, .max = 1e4, .takes_share = true, .words = "auto",
     .help = ""},
    {"t.size", KEY_BYTES, "1KB", .min = 0, .max = 1e9, .help = ""},
    {"t.rate", KEY_BITRATE, "1Mbps", .min = 1, .max = 1e9, .help = ""},
    {"t.speed", KEY_SPEED, "1", .min = 0, .max = 100, .help = ""},
    {"t.count", KEY_COUNT, "1", .min = 1, .max = 1e6, .help = ""},
    {"t.switch", KEY_SWITCH, "off", .help = ""},
    {"t.word", KEY_WORD, "ideal", .words = "dcf ideal", .help = ""},
    {"t.file", KEY_PATH, "", .help = ""},
    {0},
};

static Settings *declared(void)
{
    Settings *settings = settings_create(test_memory());
    settings_declare(settings, keys);
    return settings;
}

static const Origin origin = {"study/a.ini", 7};

TEST(values_are_read_in_base_units_and_written_in_one_form)
{
    static const struct {
        const char *key, *text, *canonical;
        double number;
    } rows[] = {
        {"t.time", "30 ms", "30ms", 0.03},      {"t.time", "2h", "7200s", 7200},
        {"t.time", "1.5e-3", "1.5ms", 0.0015},  {"t.time", "20 %", "20%", 0.2},
        {"T.Time", "AUTO", "auto", 0},          {"t.size", "819200", "800KB", 819200},
        {"t.size", "1.5MB", "1536KB", 1572864}, {"t.rate", "5.5Mbit/s", "5.5Mbps", 5.5e6},
        {"t.speed", "36km/h", "10m/s", 10},     {"t.count", "1e3", "1000", 1000},
        {"t.switch", "True", "on", 1},          {"t.file", "m.tcl", "study/m.tcl", 0},
        {"t.file", "/m.tcl", "/m.tcl", 0},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Settings *settings = declared();
        Error error;
        ck_assert_msg(settings_set(settings, rows[i].key, rows[i].text, origin, &error), "%s",
                      error.message);
        const KeyValue *value = &settings_find(settings, rows[i].key)->value;
        ck_assert_str_eq(value->text, rows[i].canonical);
        ck_assert_double_eq_tol(value->number, rows[i].number, 1e-12);
    }
}

TEST(a_bad_value_is_refused_with_place_and_cause_and_changes_nothing)
{
    static const char *const rows[][3] = {
        {"t.tiem", "1", "did you mean 't.time'"},
        {"t.word", "idael", "did you mean 'ideal'"},
        {"t.time", "nan", "finite"},
        {"t.time", "1e999", "finite"},
        {"t.time", "0x10", "finite"},
        {"t.time", "", "missing"},
        {"t.time", "-1", "out of range"},
        {"t.time", "120%", "out of range"},
        {"t.time", "3 m", "not a unit"},
        {"t.time", "1,5", "comma"},
        {"t.size", "8Mb", "bits or bytes"},
        {"t.rate", "1MBps", "bits or bytes"},
        {"t.size", "10%", "not a share"},
        {"t.count", "2.5", "whole number"},
        {"t.count", "18446744073709551617", "out of range"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        Settings *settings = declared();
        Error error;
        ck_assert(!settings_set(settings, rows[i][0], rows[i][1], origin, &error));
        ck_assert_int_eq(error.kind, ERROR_INPUT);
        assert_contains(error.message, "study/a.ini:7: ");
        assert_contains(error.message, rows[i][2]);
        ck_assert(i == 0 || !settings_is_given(settings, rows[i][0]));
    }
}

/* Otherwise a resolved scenario would not repeat its run. */
TEST(the_written_form_reads_back_as_the_same_number)
{
    Random random = random_stream(1, 0, "test");
    for (int i = 0; i < 2000; i++) {
        const double seconds = pow(10, random_between(&random, -6, 4));
        KeyValue first;
        KeyValue second;
        Error error;
        assert_in_loop(key_parse(keys, memory_format(test_memory(), "%.17g", seconds),
                                 test_memory(), &first, &error));
        assert_in_loop(key_parse(keys, first.text, test_memory(), &second, &error));
        assert_in_loop(first.number == second.number && fabs(first.number / seconds - 1) < 1e-11);
    }
}
