/* Timelines that runs seldom produce. Node 0 issues its query at time 0, and cache.timeout and
 * cache.retries are 1 s and 2, so it fails after 1 + 2 + 4 s of silence. */
#include "tests/support/test.h"
#include "tools/inspect/verdict.h"

enum {
    SCOPE = 3,
    MOST_STEPS = 8,
    FRAME_MS = 2,
};

/* clang-format off */
#define FRAME(ms, kind, number, what) .start = (ms) * MILLISECOND, .type = (kind), .item = (what), \
    .airtime = FRAME_MS * MILLISECOND, .attempt = (number), .hops = 1
#define ZONE(ms, attempt) {FRAME(ms, MESSAGE_REQUEST, attempt, 0), .to = NODE_BROADCAST}
#define ASK(ms, attempt) {FRAME(ms, MESSAGE_REQUEST, attempt, 0), .to = 1, .ack_frame = 1}
#define ANSWER(ms, attempt, item) \
    FRAME(ms, MESSAGE_REPLY, attempt, item), .from = 1, .length = 9, .total = 9, .expiry = TIME_NEVER
#define REPLY(ms, attempt, item) {ANSWER(ms, attempt, item), .ack_frame = 1, .scope = SCOPE}
#define LIST(ms, kind, attempt, count) \
    {FRAME(ms, kind, attempt, 0), .items = items, .item_count = (count), .scope = SCOPE}
/* clang-format on */

static const ItemId items[] = {0, 1};

static const struct {
    const char *what;
    Doubt doubt;
    int latency_ms;
    Step steps[MOST_STEPS];
} timelines[] = {
    {"no ACK, no proof", DOUBT_NO_ANSWER, 0, {ASK(0, 1), {ANSWER(10, 1, 0)}}},
    {"the first copy counts, even if its sender misses the ACK",
     DOUBT_NONE,
     12,
     {ASK(0, 1), REPLY(10, 1, 0), REPLY(20, 1, 0)}},
    {"just in time", DOUBT_NONE, 6992, {ASK(0, 1), ASK(1000, 2), ASK(3000, 3), REPLY(6990, 1, 0)}},
    {"just too late", DOUBT_LATE, 0, {ASK(0, 1), ASK(1000, 2), ASK(3000, 3), REPLY(6999, 1, 0)}},
    {"a retry that never left may have found no route",
     DOUBT_LATE,
     0,
     {ASK(0, 1), REPLY(1500, 1, 0)}},
    {"one that left later was only waiting",
     DOUBT_NONE,
     1502,
     {ASK(0, 1), {ANSWER(1500, 1, 0), .ack_frame = 1, .scope = SCOPE_ALL}, ASK(1600, 2)}},
    {"a zone search shows no route", DOUBT_LATE, 0, {ASK(0, 1), ZONE(1000, 2), REPLY(1500, 1, 0)}},
    {"a request may wait for its route through several timeouts",
     DOUBT_NONE,
     3502,
     {ASK(3400, 1), REPLY(3500, 1, 0)}},
    {"a prompt new attempt is a refusal",
     DOUBT_NONE,
     32,
     {ASK(0, 1), REPLY(10, 1, 0), ASK(13, 2), REPLY(30, 2, 0)}},
    {"of two attempts after a refusal, the first may be void",
     DOUBT_ASKED_AGAIN,
     0,
     {ASK(0, 1), REPLY(10, 1, 0), ASK(13, 2), ASK(20, 3), REPLY(30, 2, 0)}},
    {"a list is answered by its last item",
     DOUBT_NONE,
     42,
     {LIST(0, MESSAGE_SEARCH, 1, 2), REPLY(30, 1, 1), REPLY(40, 1, 0)}},
    {"and not by some", DOUBT_INCOMPLETE, 0, {LIST(0, MESSAGE_SEARCH, 1, 2), REPLY(30, 1, 1)}},
    {"an item that the next round leaves out was found at home",
     DOUBT_NONE,
     1042,
     {LIST(0, MESSAGE_SEARCH, 1, 2), LIST(1000, MESSAGE_SEARCH, 2, 1), REPLY(1040, 2, 0)}},
    {"a silent round may have found all of them there",
     DOUBT_LATE,
     0,
     {LIST(0, MESSAGE_SEARCH, 1, 1), REPLY(1500, 1, 0)}},
};

TEST_ROUNDS(a_timeline_is_judged, COUNT_OF(timelines))
{
    Trail trail = {.id = query_id_make(0, 1)};
    for (const Step *step = timelines[round].steps; step->type != 0; step++) {
        trail_add(&trail, step, test_memory());
    }
    const Bounds bounds = {.last = 100 * SECOND, .timeout = SECOND, .patience = 7 * SECOND};
    const Verdict verdict = verdict_make(&trail, &bounds, test_memory());
    ck_assert_msg(verdict.doubt == timelines[round].doubt, "%s: doubt %d", timelines[round].what,
                  verdict.doubt);
    if (verdict.doubt == DOUBT_NONE) {
        ck_assert_int_eq(verdict.latency, timelines[round].latency_ms * MILLISECOND);
    }
}

TEST_ROUNDS(an_item_counts_under_its_most_remote_segment, 2)
{
    Step steps[] = {ASK(0, 1), REPLY(10, 1, 0), REPLY(20, 1, 0)};
    if (round == 1) {
        steps[0] = (Step)LIST(0, MESSAGE_SEARCH, 1, 1);
    }
    steps[1].hops = 3;
    steps[1].flags = FLAG_FROM_SERVER;
    steps[1].total = steps[2].total = 18;
    steps[2].offset = 9;
    const Trail trail = {.id = query_id_make(0, 1),
                         .steps = {.at = steps, .count = COUNT_OF(steps)}};
    const Bounds bounds = {.last = 100 * SECOND, .timeout = SECOND, .patience = SECOND};
    const Verdict verdict = verdict_make(&trail, &bounds, test_memory());
    ck_assert_int_eq(verdict.doubt, DOUBT_NONE);
    ck_assert_uint_eq(verdict.hops, 3);
    ck_assert_int_eq(verdict.served_by, SERVED_BY_SERVER);
}
