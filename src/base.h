/* The vocabulary that every layer shares: time, node numbers and a few macros. */
#ifndef SRC_BASE_H
#define SRC_BASE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t TimeNs;

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
/* Later than any run, yet small enough that the sum of two cannot overflow. */
#define TIME_NEVER (INT64_MAX / 4)

/* Nodes are numbered from 0 without gaps: first the mobile ones, then the servers. */
typedef uint32_t NodeId;

#define NODE_BROADCAST UINT32_C(0xffffffff)
#define NODE_NONE UINT32_C(0xfffffffe)

#define KILOBYTE 1024

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* For a loop of the per-frame path, whose variables then stay in registers. */
#define ALWAYS_INLINE __attribute__((always_inline))

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

static inline double time_to_seconds(TimeNs time)
{
    return (double)time / (double)SECOND;
}

/* Rounds to the nearest nanosecond and saturates at TIME_NEVER, as does NaN. */
static inline TimeNs time_from_seconds(double seconds)
{
    const double ns = seconds * (double)SECOND;
    if (!(ns < (double)TIME_NEVER)) {
        return TIME_NEVER;
    }
    if (ns < -(double)TIME_NEVER) {
        return -TIME_NEVER;
    }
    /* As llround, without the call. */
    const TimeNs whole = (TimeNs)ns;
    const double rest = ns - (double)whole;
    return whole + (rest >= 0.5) - (rest <= -0.5);
}

#endif
