/* The event queue. Events are timers that live inside their owners, so scheduling allocates
 * nothing. Timers with the same deadline fire in the order in which they were started. */
#ifndef SRC_EVENTS_H
#define SRC_EVENTS_H

#include "src/memory.h"

typedef struct Timer {
    void (*fire)(void *context);
    void *context;
    TimeNs deadline; /* the latest one set, also after firing or stopping */
    uint32_t handle; /* into Events.places, unless it is listed; 0 when not running */
    bool is_distant; /* which heap it is in */
} Timer;

typedef struct Event {
    TimeNs time;
    uint64_t order;
    Timer *timer;
    uint32_t handle;
} Event;

typedef ARRAY(Event) EventHeap;

enum {
    EVENTS_SHORT_LIST = 16,
    PREPARED_BYTES = 2 * CACHE_LINE_BYTES,
};

typedef struct Preparation {
    void (*fire)(void *context);
    void (*prepare)(const void *context);
} Preparation;

/* Most timers are the link's, and due within milliseconds. They have a small heap to themselves, so
 * that they never climb past the many that wait for seconds. In a small network they are so
 * few that a sorted list is quicker still, and that heap takes only what the list has no room for.
 */
typedef struct Events {
    TimeNs now;
    uint64_t started, fired;
    bool halted;
    EventHeap imminent, distant;
    size_t listed_count;
    Event listed[EVENTS_SHORT_LIST]; /* the earliest last */
    /* Where each handle's event is in its heap, or else the next spare handle. The timers lie all
     * over memory, so telling each of its moves would be slow. */
    ARRAY(uint32_t) places;
    uint32_t spare_handle;
    ARRAY(Preparation) preparations;
    Memory *memory;
} Events;

/* A running timer must be stopped before it is moved, freed or made anew. */
static inline Timer timer_make(void (*fire)(void *context), void *context)
{
    return (Timer){.fire = fire, .context = context};
}

static inline bool timer_is_running(const Timer *timer)
{
    return timer->handle != 0;
}

/* Starts the timer, or moves it if it is running. The deadline is not in the past. */
void timer_start_at(Events *events, Timer *timer, TimeNs deadline);
/* Does nothing to a timer that is not running. */
void timer_stop(Events *events, Timer *timer);

static inline void timer_start_in(Events *events, Timer *timer, TimeNs delay)
{
    timer_start_at(events, timer, events->now + delay);
}

/* In a large network, what an event needs has left the processor's cache since its timer was
 * started. So `prepare` may be called one event ahead of a timer that has this `fire`. It may only
 * prefetch, and PREPARED_BYTES from the timer on are then at hand. */
void events_prepare_with(Events *events, Preparation preparation);

/* When the next timer is due; TIME_NEVER if none is running. */
TimeNs events_next_time(const Events *events);

/* Fires at most `limit` of the timers due before `until`. Returns true, with the clock at
 * `until`, if none is left; false if the limit was reached or the queue was halted. */
bool events_run(Events *events, TimeNs until, uint64_t limit);

#endif
