#include "tests/tools/study/studies.h"

#define HEAD "[study]\nscenario = tiny.ini\n"

static const char layered[] = "[study]\ntitle = Sizes\nscenario = ../tiny.ini\nseeds = 3\n"
                              "cache.size = 1KB..3KB:1KB  ; a range\n"
                              "[setting near]\nradio.range = 100m\n"
                              "[setting far]\nradio.range = 400m\n"
                              "[quick]\nseeds = 2\ncache.size = 1KB, 3KB\n"
                              "[quick far]\nrun.duration = 20s\n";

static const struct {
    const char *flags, *arguments;
} choices[] = {
    {"", "cache.size=1KB,2KB,3KB radio.range=100 --seeds 3"},
    {"--quick", "cache.size=1KB,3KB radio.range=100 --seeds 2"},
    {"--setting far --quick", "cache.size=1KB,3KB radio.range=400 run.duration=20 --seeds 2"},
    {"cache.size=4KB,5KB --seeds 1", "cache.size=4KB,5KB radio.range=100 --seeds 1"},
};

TEST_ROUNDS(a_file_and_its_layers_equal_the_command_line, COUNT_OF(choices))
{
    studies_write_scenario();
    test_shell_ok("mkdir plans");
    test_file("plans/sizes.ini", layered);
    assert_contains(
        test_shell_ok("hopcache compare plans/sizes.ini %s --out a", choices[round].flags),
        "Sizes (");
    test_shell_ok("hopcache compare plans/../tiny.ini %s --out b && cmp a/runs.csv b/runs.csv",
                  choices[round].arguments);
}

TEST(a_case_sets_several_keys_or_none)
{
    studies_write_scenario();
    test_file("s.ini",
              "\xef\xbb\xbf[Study]\r\nscenario = tiny.ini\r\nseeds = 1\r\nnodes.count = 4\r\n"
              "baseline = plain\r\n[case design = big zc]\r\ncache.scheme = zc\r\n"
              "nodes.count = 7\r\n[case design=plain]\r\n");
    assert_contains(test_shell_ok("hopcache compare s.ini --out r"), "from design=plain");
    assert_contains(test_read_file("r/runs.csv"), "tiny.ini,\"big zc\",1,finished,7,");
    assert_contains(test_read_file("r/runs.csv"), "design=plain,tiny.ini,plain,1,finished,4,");
}

static const struct {
    const char *text, *arguments, *message;
} mistakes[] = {
    {HEAD "seed = 3\n", "", "s.ini:3: unknown name 'seed'; did you mean 'seeds'"},
    {HEAD "cache.size = 1KB, 2XB\n", "", "s.ini:3: cache.size"},
    {HEAD "seeds = 2\nseeds = 3\n", "", "s.ini:4: seeds is already set on line 3"},
    {HEAD "[cache]\nsize = 1KB\n", "", "s.ini:3: [cache] is no heading"},
    {HEAD "[case zc]\n", "", "s.ini:3: [case zc] is no heading"},
    {HEAD "[case a=b]\n[case a = b]\n", "", "s.ini:4: [case a = b] is already on line 3"},
    {HEAD "[case seed=b]\n", "", "s.ini:3: the results have a column 'seed'"},
    {HEAD "[case a=b]\nrun.seed = 2\n", "", "s.ini:4: all cases run on the same seeds"},
    {HEAD "[case a=b]\nnodes.count = 2\n[case a=c]\n", "nodes.count=3",
     "s.ini:4: nodes.count is also"},
    {HEAD "nodes.count = 2, 3\n[case a=b]\nnodes.count = 2\n[case a=c]\n", "",
     "nodes.count is also"},
    {HEAD "[quick far]\n", "", "s.ini:3: there is no [setting far]"},
    {HEAD "[setting far]\n", "--setting fra", "did you mean 'far'"},
    {HEAD "format = 2\n[new]\n", "", "s.ini:3: the file has study format '2'"},
    {HEAD, "zc", "give it alone"},
    {"seeds = 2\n" HEAD, "", "s.ini:1: this line is under no heading"},
    {"[study]\nseeds = 2\n", "", "names no scenario"},
    {"[study]\nscenario = zd\n", "", "s.ini:2: there is no scenario or file 'zd'"},
};

TEST(a_misspelt_name_leads_to_the_nearest_study_or_scenario)
{
    studies_assert_refused("hopcache compare zc-cache-sze", "the study 'zc-cache-size'");
    studies_assert_refused("hopcache compare ldcc-mante", "did you mean 'ldcc-manet'");
    studies_assert_refused("hopcache compare nothing", "`hopcache list scenarios`");
}

TEST_ROUNDS(a_mistake_is_refused_with_its_line, COUNT_OF(mistakes))
{
    studies_write_scenario();
    test_file("s.ini", mistakes[round].text);
    studies_assert_refused(
        memory_format(test_memory(), "hopcache compare s.ini %s", mistakes[round].arguments),
        mistakes[round].message);
}
