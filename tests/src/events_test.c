#include "tests/support/test.h"

enum {
    TIMERS = 200
};

typedef struct Probe {
    Timer timer;
    Events *events;
    TimeNs fired_at;
    uint64_t rank; /* among the timers fired */
    uint64_t order;
    bool is_expected;
} Probe;

static void note_firing(void *context)
{
    Probe *probe = context;
    probe->fired_at = probe->events->now;
    probe->rank = probe->events->fired;
}

TEST_ROUNDS(timers_fire_by_deadline_then_by_start_however_they_were_moved, 10)
{
    Events events = {.memory = test_memory()};
    Random random = random_stream((uint64_t)round, 0, "test");
    Probe probes[TIMERS];
    for (size_t i = 0; i < TIMERS; i++) {
        probes[i] = (Probe){.timer = timer_make(note_firing, &probes[i]), .events = &events};
    }
    for (uint64_t step = 0; step < 2000; step++) {
        Probe *probe = &probes[random_below(&random, TIMERS)];
        probe->is_expected = random_below(&random, 4) != 0;
        probe->order = step;
        if (probe->is_expected) {
            timer_start_at(&events, &probe->timer, random_below(&random, 30));
        } else {
            timer_stop(&events, &probe->timer);
        }
    }
    ck_assert(events_run(&events, 30, UINT64_MAX));

    for (const Probe *a = probes; a < probes + TIMERS; a++) {
        assert_in_loop(a->is_expected == (a->rank > 0));
        assert_in_loop(!a->is_expected || a->fired_at == a->timer.deadline);
        for (const Probe *b = probes; a->is_expected && b < probes + TIMERS; b++) {
            const bool is_first =
                a->fired_at < b->fired_at || (a->fired_at == b->fired_at && a->order < b->order);
            assert_in_loop(!b->is_expected || is_first == (a->rank < b->rank));
        }
    }
}

/* Delays from nothing to a minute, on a grid so coarse that a timer set long ago often ties with
 * one set just now. */
TEST_ROUNDS(near_and_far_timers_fire_as_a_search_of_all_says, 10)
{
    Events events = {.memory = test_memory()};
    Random random = random_stream((uint64_t)round, 0, "test");
    Probe probes[TIMERS];
    for (size_t i = 0; i < TIMERS; i++) {
        probes[i] = (Probe){.timer = timer_make(note_firing, &probes[i]), .events = &events};
    }
    for (uint64_t step = 0; step < 2000; step++) {
        Probe *probe = &probes[random_below(&random, TIMERS)];
        const uint32_t span = 1U << random_below(&random, 13);
        timer_start_in(&events, &probe->timer, random_below(&random, span) * (10 * MILLISECOND));
        probe->is_expected = true;
        probe->order = step;
        if (random_below(&random, 2) == 0) {
            continue;
        }
        Probe *first = probe;
        for (Probe *other = probes; other < probes + TIMERS; other++) {
            const TimeNs lead = first->timer.deadline - other->timer.deadline;
            if (other->is_expected && (lead > 0 || (lead == 0 && other->order < first->order))) {
                first = other;
            }
        }
        assert_in_loop(events_next_time(&events) == first->timer.deadline);
        events_run(&events, TIME_NEVER, 1);
        assert_in_loop(first->rank == events.fired && first->fired_at == first->timer.deadline);
        first->is_expected = false;
        if (events.now == TIME_NEVER) {
            events.now = first->fired_at; /* it was the only one */
        }
    }
}

TEST(a_run_stops_short_of_its_end_and_at_its_limit)
{
    Events events = {.memory = test_memory()};
    Probe probes[3];
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        probes[i] = (Probe){.timer = timer_make(note_firing, &probes[i]), .events = &events};
        timer_start_in(&events, &probes[i].timer, (TimeNs)(i + 1) * SECOND);
    }
    ck_assert(!events_run(&events, 3 * SECOND, 1));
    ck_assert_int_eq(events.now, SECOND);
    ck_assert(events_run(&events, 3 * SECOND, 1));
    ck_assert_int_eq(events.now, 3 * SECOND);
    ck_assert(timer_is_running(&probes[2].timer));
}
