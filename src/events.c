#include "src/events.h"

#include <assert.h>

/* Four children halve the depth of a binary heap, and sit side by side in memory. */
enum {
    CHILDREN = 4
};

/* Deeper in a heap than this, a sinking hole asks for the next level before it chooses its way. */
enum {
    EVENTS_THAT_FIT_THE_CACHE = 340
};

#define IMMINENT_WITHIN (25 * MILLISECOND)
#define HANDLE_OF_LISTED UINT32_MAX

/* Without a branch, which could not be predicted. No time is near enough to overflow. */
static inline bool is_earlier(const Event *a, const Event *b)
{
    return a->time < b->time + (a->order < b->order);
}

static inline void put(uint32_t *places, Event *heap, size_t index, Event event)
{
    heap[index] = event;
    places[event.handle] = (uint32_t)index;
}

/* Puts `event` in the hole at `index`, or above it. */
static inline void rise(uint32_t *places, Event *heap, size_t index, Event event)
{
    while (index > 0 && is_earlier(&event, &heap[(index - 1) / CHILDREN])) {
        put(places, heap, index, heap[(index - 1) / CHILDREN]);
        index = (index - 1) / CHILDREN;
    }
    put(places, heap, index, event);
}

/* A tournament, in which the last child stands in for any that are missing. */
static inline size_t earliest_child(const Event *heap, size_t first, size_t last)
{
    const size_t second = MIN(first + 1, last);
    const size_t third = MIN(first + 2, last);
    const size_t fourth = MIN(first + 3, last);
    const size_t left = first + is_earlier(&heap[second], &heap[first]);
    const size_t right = third + is_earlier(&heap[fourth], &heap[third]);
    return left + (right - left) * is_earlier(&heap[right], &heap[left]);
}

/* The hole sinks to a leaf, where the heap's last event fills it and seldom has to rise. */
static inline void take_out(Events *events, EventHeap *heap, size_t hole)
{
    Event *at = heap->at;
    uint32_t *places = events->places.at;
    at[hole].timer->handle = 0;
    places[at[hole].handle] = events->spare_handle;
    events->spare_handle = at[hole].handle;
    const size_t count = --heap->count;
    if (hole == count) {
        return;
    }
    for (size_t first; (first = hole * CHILDREN + 1) < count;) {
        const size_t grandchild = first * CHILDREN + 1;
        if (grandchild > EVENTS_THAT_FIT_THE_CACHE && grandchild < count) {
            memory_prefetch(&at[grandchild], sizeof *at * CHILDREN * CHILDREN);
        }
        const size_t child = earliest_child(at, first, count - 1);
        put(places, at, hole, at[child]);
        hole = child;
    }
    rise(places, at, hole, at[count]);
}

static EventHeap *heap_of(Events *events, const Timer *timer)
{
    return timer->is_distant ? &events->distant : &events->imminent;
}

/* It is the latest started, so it goes after all others of its time. */
static inline void add_to_list(Events *events, Timer *timer)
{
    Event *place = &events->listed[events->listed_count++];
    for (; place > events->listed && place[-1].time <= timer->deadline; place--) {
        place[0] = place[-1];
    }
    timer->handle = HANDLE_OF_LISTED;
    *place = (Event){timer->deadline, events->started++, timer, HANDLE_OF_LISTED};
}

static void take_from_list(Events *events, Timer *timer)
{
    Event *place = &events->listed[--events->listed_count];
    for (Event moved = *place; moved.timer != timer;) {
        const Event next = *--place;
        *place = moved;
        moved = next;
    }
    timer->handle = 0;
}

void timer_stop(Events *events, Timer *timer)
{
    if (timer->handle == HANDLE_OF_LISTED) {
        take_from_list(events, timer);
    } else if (timer_is_running(timer)) {
        take_out(events, heap_of(events, timer), events->places.at[timer->handle]);
    }
}

static uint32_t take_handle(Events *events)
{
    while (events->spare_handle == 0) { /* twice at first, as 0 is no handle */
        events->spare_handle = (uint32_t)events->places.count;
        ARRAY_PUSH(events->memory, &events->places, 0);
    }
    const uint32_t handle = events->spare_handle;
    events->spare_handle = events->places.at[handle];
    return handle;
}

__attribute__((noinline)) static void add_to_heap(Events *events, Timer *timer)
{
    EventHeap *heap = heap_of(events, timer);
    timer->handle = take_handle(events);
    const Event event = {timer->deadline, events->started++, timer, timer->handle};
    ARRAY_PUSH(events->memory, heap, event);
    rise(events->places.at, heap->at, heap->count - 1, event);
}

void timer_start_at(Events *events, Timer *timer, TimeNs deadline)
{
    assert(deadline >= events->now);
    if (timer_is_running(timer)) {
        timer_stop(events, timer);
    }
    timer->deadline = deadline;
    timer->is_distant = deadline - events->now > IMMINENT_WITHIN;
    if (!timer->is_distant && events->listed_count < EVENTS_SHORT_LIST &&
        events->imminent.count < EVENTS_SHORT_LIST) {
        add_to_list(events, timer);
    } else {
        add_to_heap(events, timer);
    }
}

static inline const Event *earlier_of(const Event *event, const EventHeap *heap)
{
    return heap->count > 0 && is_earlier(heap->at, event) ? heap->at : event;
}

static inline const Event *next_event(const Events *events)
{
    static const Event none = {.time = TIME_NEVER, .order = UINT64_MAX};
    const Event *listed =
        events->listed_count > 0 ? &events->listed[events->listed_count - 1] : &none;
    return earlier_of(earlier_of(listed, &events->imminent), &events->distant);
}

TimeNs events_next_time(const Events *events)
{
    return next_event(events)->time;
}

void events_prepare_with(Events *events, Preparation preparation)
{
    ARRAY_PUSH(events->memory, &events->preparations, preparation);
}

/* The timer after the next is fetched now, so that it is at hand when it is prepared for. */
static void look_ahead(const Events *events, const EventHeap *heap)
{
    if (heap->count < EVENTS_SHORT_LIST) {
        return;
    }
    memory_prefetch(heap->at[earliest_child(heap->at, 1, CHILDREN)].timer, PREPARED_BYTES);
    const Timer *next = heap->at[0].timer;
    if (heap == &events->distant) {
        PREFETCH(next);
        return;
    }
    for (size_t i = 0; i < events->preparations.count; i++) {
        if (events->preparations.at[i].fire == next->fire) {
            events->preparations.at[i].prepare(next->context);
        }
    }
}

bool events_run(Events *events, TimeNs until, uint64_t limit)
{
    while (!events->halted) {
        const Event *next = next_event(events);
        Timer *timer = next->timer;
        if (timer == NULL || next->time >= until) {
            events->now = MAX(events->now, until);
            return true;
        }
        if (limit-- == 0) {
            break;
        }
        events->now = next->time;
        events->fired++;
        if (next->handle == HANDLE_OF_LISTED) {
            events->listed_count--;
            timer->handle = 0;
        } else {
            EventHeap *heap = next == events->distant.at ? &events->distant : &events->imminent;
            take_out(events, heap, 0);
            look_ahead(events, heap);
        }
        timer->fire(timer->context);
    }
    return false;
}
