/* The plane, in metres. */
#ifndef SRC_GEOMETRY_H
#define SRC_GEOMETRY_H

#include "src/base.h"

typedef struct Point {
    double x, y;
} Point;

/* The rectangle in which a run takes place. Its origin is (0, 0) unless a trace moves it. */
typedef struct Area {
    Point origin;
    double width_m, height_m;
    bool wraps; /* opposite edges meet, as on a torus */
} Area;

static inline Point point_add(Point a, Point b)
{
    return (Point){a.x + b.x, a.y + b.y};
}

static inline Point point_subtract(Point a, Point b)
{
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Point point_scale(Point a, double factor)
{
    return (Point){a.x * factor, a.y * factor};
}

static inline double point_dot(Point a, Point b)
{
    return a.x * b.x + a.y * b.y;
}

static inline double point_length(Point a)
{
    return sqrt(point_dot(a, a));
}

static inline double point_distance(Point a, Point b)
{
    return point_length(point_subtract(a, b));
}

static inline Point area_centre(const Area *area)
{
    return (Point){area->origin.x + area->width_m / 2, area->origin.y + area->height_m / 2};
}

/* The shortest step from `from` to `to`, across an edge if the area wraps. */
static inline Point area_offset(const Area *area, Point from, Point to)
{
    Point offset = point_subtract(to, from);
    if (area->wraps) {
        offset.x -= area->width_m * rint(offset.x / area->width_m);
        offset.y -= area->height_m * rint(offset.y / area->height_m);
    }
    return offset;
}

#endif
