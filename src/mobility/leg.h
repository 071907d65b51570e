/* A stretch of movement at one velocity. */
#ifndef SRC_MOBILITY_LEG_H
#define SRC_MOBILITY_LEG_H

#include "src/geometry.h"

typedef struct Leg {
    Point from;     /* at `start` */
    Point velocity; /* m/s; zero during a pause */
    TimeNs start;
    TimeNs end;       /* TIME_NEVER for the last */
    bool jumped;      /* it does not begin where the one before it ended */
    bool absent;      /* the node has not yet entered the scene, or has left it */
    uint64_t padding; /* to a line of the processor's cache */
} Leg;

static inline Point leg_position(const Leg *leg, TimeNs time)
{
    return point_add(leg->from, point_scale(leg->velocity, (double)(time - leg->start) * 1e-9));
}

#endif
