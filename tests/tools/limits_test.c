#include "tests/support/program.h"

/* AddressSanitizer reserves terabytes of addresses, so it cannot run under a cap on them. */
#ifdef __SANITIZE_ADDRESS__
#define CAPPED "ulimit -t 60; "
#else
#define CAPPED "ulimit -t 10; ulimit -v 500000; "
#endif

static const char *const past_a_limit[][2] = {
    {"run zc nodes.count=1000001", "1 to 1000000"},
    {"run zc data.items=1e8", "1 to 10000000"},
    {"run zc data.size_max=1GB", "1B to 64MB"},
    {"run zc run.duration=1e9", "1ms to 100000000s"},
    {"run zc run.duration=1e999", "not a finite number"},
    {"run zc run.warmup=20000", "run.warmup"},
    {"run zc data.size_min=11KB", "data.size_max"},
    {"run zc queries.interval=0", "10us to"},
    {"run flows traffic.rate=1e5 run.duration=1e8", "packets"},
    {"run common data.update_reach=scope data.update_interval=10us", "the limit is 100000"},
    {"run zc mobility.file=/dev/zero", "not a text file"},
    {"run /dev/zero", "not a text file"},
    {"compare zc cache.size=1..1e9:1", "values"},
    {"compare zc cache.scheme=none,zc --seeds 1e9", "--seeds"},
};

TEST_ROUNDS(what_is_past_a_limit_is_refused_within_a_cap_on_time_and_memory, COUNT_OF(past_a_limit))
{
    const Outcome run = test_shell(CAPPED "hopcache %s", past_a_limit[round][0]);
    ck_assert_msg(run.status == 2, "status %d: %s", run.status, run.err);
    assert_contains(run.err, past_a_limit[round][1]);
}

#ifndef __SANITIZE_ADDRESS__
TEST(a_run_that_outgrows_memory_says_so_and_leaves_nothing)
{
    const Outcome run =
        test_shell(CAPPED "hopcache run zc nodes.count=1e6 data.items=1e7 --out out");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "out of memory");
    ck_assert_str_eq(test_shell_ok("find . -name 'out' -type d"), "");
}
#endif
