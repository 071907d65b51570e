/* The random waypoint process, for the models that build on it. */
#ifndef SRC_MOBILITY_WAYPOINT_H
#define SRC_MOBILITY_WAYPOINT_H

#include "src/mobility/motion.h"

typedef struct WaypointRules {
    Area area;
    double speed_min, speed_max; /* m/s */
    TimeNs pause;
    bool has_uniform_pauses;
    bool starts_steady;
} WaypointRules;

bool waypoint_read_rules(WaypointRules *rules, const Scene *scene, const Settings *settings,
                         Error *error);
Leg waypoint_first_leg(const WaypointRules *rules, Random *random);
Leg waypoint_next_leg(const WaypointRules *rules, Random *random, const Leg *previous);

#endif
