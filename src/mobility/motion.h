/* Legs and draws that the models share. Every leg made here lasts at least a nanosecond. */
#ifndef SRC_MOBILITY_MOTION_H
#define SRC_MOBILITY_MOTION_H

#include "src/mobility/model.h"

/* `duration` may be TIME_NEVER. */
Leg motion_pause(Point at, TimeNs start, TimeNs duration);
/* At speed 0 it never ends. */
Leg motion_towards(Point from, Point to, double speed, TimeNs start);
/* Goes on from where `previous` ends, until `until` or the area's edge. At an edge the leg starts
 * with its velocity mirrored or, if the area wraps, with a jump to the opposite edge. */
Leg motion_within(const Area *area, const Leg *previous, Point velocity, TimeNs until);

/* The velocity for a direction in radians from the x axis. */
Point motion_velocity(double speed, double direction);
Point motion_random_point(const Area *area, Random *random);
/* Refuses mobility.speed_min above mobility.speed_max. */
bool motion_check_speeds(const Settings *settings, Error *error);

static inline double motion_random_speed(const Scene *scene, Random *random)
{
    return random_between(random, scene->speed_min, scene->speed_max);
}

/* Epochs start at time 0, for all nodes together. */
static inline TimeNs motion_epoch_end(const Scene *scene, TimeNs now)
{
    return (now / scene->epoch + 1) * scene->epoch;
}

static inline Point motion_end_point(const Leg *leg)
{
    return leg_position(leg, leg->end);
}

static inline bool motion_is_pause(const Leg *leg)
{
    return leg->velocity.x == 0 && leg->velocity.y == 0;
}

#endif
