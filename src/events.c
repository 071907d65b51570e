#include "src/events.h"

#include <assert.h>

/* Four children halve the depth of a binary heap, and sit side by side in memory. */
enum {
    CHILDREN = 4
};

static bool is_earlier(const Event *a, const Event *b)
{
    return a->time < b->time || (a->time == b->time && a->order < b->order);
}

static void put(Event *heap, size_t index, Event event)
{
    heap[index] = event;
    event.timer->slot = (uint32_t)index + 1;
}

/* Puts `event` where it belongs, given a hole at `index`. */
static void settle(Events *events, size_t index, Event event)
{
    Event *heap = events->heap.at;
    while (index > 0 && is_earlier(&event, &heap[(index - 1) / CHILDREN])) {
        put(heap, index, heap[(index - 1) / CHILDREN]);
        index = (index - 1) / CHILDREN;
    }
    for (size_t first; (first = index * CHILDREN + 1) < events->heap.count;) {
        size_t earliest = first;
        for (size_t child = first + 1; child < MIN(first + CHILDREN, events->heap.count); child++) {
            earliest = is_earlier(&heap[child], &heap[earliest]) ? child : earliest;
        }
        if (!is_earlier(&heap[earliest], &event)) {
            break;
        }
        put(heap, index, heap[earliest]);
        index = earliest;
    }
    put(heap, index, event);
}

void timer_start_at(Events *events, Timer *timer, TimeNs deadline)
{
    assert(deadline >= events->now);
    const Event event = {deadline, events->started++, timer};
    timer->deadline = deadline;
    if (timer_is_running(timer)) {
        settle(events, timer->slot - 1, event);
    } else {
        ARRAY_PUSH(events->memory, &events->heap, event);
        settle(events, events->heap.count - 1, event);
    }
}

void timer_stop(Events *events, Timer *timer)
{
    if (!timer_is_running(timer)) {
        return;
    }
    const size_t hole = timer->slot - 1;
    timer->slot = 0;
    if (hole < --events->heap.count) {
        settle(events, hole, events->heap.at[events->heap.count]);
    }
}

bool events_run(Events *events, TimeNs until, uint64_t limit)
{
    while (!events->halted) {
        if (events->heap.count == 0 || events->heap.at[0].time >= until) {
            events->now = MAX(events->now, until);
            return true;
        }
        if (limit-- == 0) {
            break;
        }
        Timer *timer = events->heap.at[0].timer;
        events->now = events->heap.at[0].time;
        events->fired++;
        timer_stop(events, timer);
        timer->fire(timer->context);
    }
    return false;
}
