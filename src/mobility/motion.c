#include "src/mobility/motion.h"

static TimeNs end_after(TimeNs start, TimeNs duration)
{
    return MIN(start + MAX(duration, 1), TIME_NEVER);
}

Leg motion_pause(Point at, TimeNs start, TimeNs duration)
{
    return (Leg){.from = at, .start = start, .end = end_after(start, duration)};
}

Leg motion_towards(Point from, Point to, double speed, TimeNs start)
{
    if (speed <= 0) {
        return motion_pause(from, start, TIME_NEVER);
    }
    Leg leg = motion_pause(from, start, time_from_seconds(point_distance(from, to) / speed));
    /* From the rounded duration, so that the leg ends on the spot. */
    leg.velocity = point_scale(point_subtract(to, from), 1 / time_to_seconds(leg.end - start));
    return leg;
}

/* Rounded down, so that no leg leaves the area. */
static TimeNs time_to_edge(double at, double velocity, double low, double high)
{
    if (velocity == 0) {
        return TIME_NEVER;
    }
    const double ns = ((velocity > 0 ? high : low) - at) / velocity * (double)SECOND;
    return ns < (double)TIME_NEVER ? (TimeNs)fmax(ns, 0) : TIME_NEVER;
}

/* Deals with one axis. Returns the time to its next edge. */
static TimeNs turn_at_edge(double *at, double *velocity, double low, double high, bool wraps)
{
    const TimeNs ahead = time_to_edge(*at, *velocity, low, high);
    /* The tolerance is for a node so slow that a nanosecond's travel is lost in rounding. */
    const bool is_at_edge = *velocity != 0 && fabs((*velocity > 0 ? high : low) - *at) < 1e-8;
    if (ahead > 0 && !is_at_edge) {
        return ahead;
    }
    if (wraps) {
        *at = *velocity > 0 ? low : high;
    } else {
        *velocity = -*velocity;
    }
    return time_to_edge(*at, *velocity, low, high);
}

Leg motion_within(const Area *area, const Leg *previous, Point velocity, TimeNs until)
{
    const Point from = motion_end_point(previous);
    Leg leg = {.from = from, .velocity = velocity, .start = previous->end};
    const TimeNs along_x = turn_at_edge(&leg.from.x, &leg.velocity.x, area->origin.x,
                                        area->origin.x + area->width_m, area->wraps);
    const TimeNs along_y = turn_at_edge(&leg.from.y, &leg.velocity.y, area->origin.y,
                                        area->origin.y + area->height_m, area->wraps);
    leg.jumped = leg.from.x != from.x || leg.from.y != from.y;
    leg.end = end_after(leg.start, MIN(until - leg.start, MIN(along_x, along_y)));
    return leg;
}

Point motion_velocity(double speed, double direction)
{
    return (Point){speed * cos(direction), speed * sin(direction)};
}

Point motion_random_point(const Area *area, Random *random)
{
    const double x = random_between(random, 0, area->width_m);
    const double y = random_between(random, 0, area->height_m);
    return point_add(area->origin, (Point){x, y});
}

bool motion_check_speeds(const Settings *settings, Error *error)
{
    return settings_require_order(settings, "mobility.speed_min", "mobility.speed_max", error);
}
