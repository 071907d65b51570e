#include "tests/support/program.h"

#define NETWORK                                                                                    \
    "zc nodes.count=4 mobility.model=static area.width=100 area.height=100 mac.model=ideal "       \
    "routing.protocol=oracle run.duration=100 run.warmup=0 cache.scheme=local data.ttl=never"

#define SIZES "item,size\n\"b, c\",2KB\na,700\n"

/* Node, item, time, source, bytes and name of each query. */
static const char *rows_of(const char *arguments)
{
    return test_shell_ok("hopcache run " NETWORK " %s --out out >/dev/null && "
                         "tail -n +2 out/queries.csv | cut -d, -f2,3,5,10,14,17-",
                         arguments);
}

static const char *const spellings[] = {
    "time,node,item\n1.5,0,a\n2.25,1,\"b, c\"\n3,0,a\n",
    "3 0 a\n1.5 0 a  # unsorted\n2.25 1 \"b, c\"",
    "\xef\xbb\xbfLog of 2 days;;\r\n;;\r\nTime (s);Node ID;Item\r\n1,5;0;a\r\n2,250;1;b, "
    "c\r\n3;0;a\r\n",
    "item_count\titem\tnote\ttime_ms\tnode\n9\ta\t\t1500\t0\n9\tb, c\tx "
    "y\t2250\t1\n9\ta\t\t3s\t0\n",
    "Run 2 queries\ntime,node,item,note\n1.5,0,a,\n\n2.25, 1, \"b, c\",\"say \"\"#1\"\"\"\n"
    "node,item,time\n0,a,3\n",
};

TEST_ROUNDS(listed_queries_are_asked_however_the_table_is_saved, COUNT_OF(spellings))
{
    test_file("q.csv", spellings[round]);
    test_file("s.csv", SIZES);
    ck_assert_str_eq(rows_of("queries.file=q.csv data.sizes=s.csv"),
                     "0,1,1.500000000,server,700,a\n"
                     "1,0,2.250000000,server,2048,\"b, c\"\n"
                     "0,1,3.000000000,local,700,a\n");
}

TEST(numbers_within_the_database_are_kept_and_other_names_are_numbered)
{
    test_file("kept.csv", "1,0,999\n2,0,7\n");
    test_file("renamed.csv", "1,0,1000\n2,0,7\n");
    ck_assert_str_eq(rows_of("queries.file=kept.csv data.size_min=9 data.size_max=9"),
                     "0,999,1.000000000,server,9,\n0,7,2.000000000,server,9,\n");
    ck_assert_str_eq(rows_of("queries.file=renamed.csv data.size_min=9 data.size_max=9 --force"),
                     "0,0,1.000000000,server,9,1000\n0,1,2.000000000,server,9,7\n");
}

TEST(drawn_queries_take_the_listed_sizes_in_order_of_popularity)
{
    test_file("s.csv", SIZES);
    const char *rows = rows_of("data.sizes=s.csv queries.zipf=10 queries.shift_grid=off");
    size_t first = 0;
    for (const char *c = rows; (c = strstr(c, ",2048,\"b, c\"\n")) != NULL; c++) {
        first++;
    }
    /* At this skew the second item has one chance in 1025. */
    ck_assert_uint_gt(test_count_lines(rows), 40);
    ck_assert_uint_ge(first + 1, test_count_lines(rows));
}

TEST(rows_that_are_not_asked_and_idle_keys_are_reported)
{
    test_file("q.csv", "0,2,a\n1,0,a\n15,0,a\n100,1,a\n200,1,a\n");
    test_file("off.txt", "0 10 20\n");
    json_t *summary = test_hopcache_json(
        "run zc nodes.count=4 run.duration=100 run.warmup=1 queries.file=q.csv queries.zipf=1 "
        "faults.schedule=off.txt");
    ck_assert_double_eq(test_json_number(summary, "queries.issued"), 1);
    char warnings[2000] = "";
    json_dumpb(json_object_get(summary, "warnings"), warnings, sizeof warnings - 1, 0);
    assert_contains(warnings, "2 of the 5 queries in queries.file come after the run's end");
    assert_contains(warnings, "1 of the 5 queries in queries.file were not asked");
    assert_contains(warnings, "1 of the 5 queries in queries.file fall in the warm-up");
    assert_contains(warnings, "queries.zipf has no effect beside queries.file");
}

static const struct {
    const char *queries, *sizes, *message;
} mistakes[] = {
    {"1,0,a\n2,9,a\n", SIZES, "q.csv:2: there is no node '9'"},
    {"1,server,a\n", SIZES, "q.csv:1: 'server' is a server"},
    {"1,0,z\n", SIZES, "q.csv:1: the item 'z' is not in data.sizes"},
    {"time,node,item\n1,,a\n", SIZES, "q.csv:2: node is empty"},
    {"time,node,item\n1,5,0,a\n", SIZES, "q.csv:2: 4 fields where 3 are needed"},
    {"1,0,a\ntime,node,item\n2,0,a\n", SIZES, "q.csv:1: this looks like a row"},
    {"time_ticks,node,item\n1,0,a\n", SIZES, "'ticks' is not a unit"},
    {"nan,0,a\n", SIZES, "q.csv:1: time_s = nan: it is not a finite number"},
    {"1,000;0;a\n", SIZES, "q.csv:1: in a number here, the mark may part"},
    {"0,5;0;a\n1.200;0;a\n", SIZES, "q.csv:2: in a number here, the mark may part"},
    {"1.200,5;0;a\n", SIZES, "q.csv:1: time_s = 1.200,5: remove the marks"},
    {"1,0,a\n#N/A,0,a\n", SIZES, "q.csv:2: time_s = #N/A"},
    {"1,0,a\n", "a;48.000\n", "s.csv:1: size_bytes = 48.000: the mark may part"},
    {"1700000000,0,a\n", SIZES, "its first query, at 1700000000 s, comes after the run has ended"},
    {"time,node,item\n", SIZES, "has no rows"},
    {"1,0,a\n", "a,1\nb,2\na,3\n", "s.csv:3: the item 'a' is listed twice"},
    {"1,0,a\n", "a,2.5\n", "s.csv:1: size_bytes = 2.5 is not a whole number"},
    {"1,0,a\n", "a,0\n", "s.csv:1: size_bytes = 0: it is out of range"},
};

TEST_ROUNDS(a_mistake_is_refused_with_its_line, COUNT_OF(mistakes))
{
    test_file("q.csv", mistakes[round].queries);
    test_file("s.csv", mistakes[round].sizes);
    const Outcome run = test_shell("hopcache run " NETWORK " queries.file=q.csv data.sizes=s.csv");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, mistakes[round].message);
}
