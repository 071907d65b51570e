/* Where the nodes were, and whether they were on, over a stretch of a run. The stretch ends early
 * when it has filled its room: movement is cut short, never thinned, so all that is shown is true.
 */
#ifndef TOOLS_REPORT_TRACKS_H
#define TOOLS_REPORT_TRACKS_H

#include "net/net.h"

#include <jansson.h>

typedef enum Presence {
    PRESENCE_ON,
    PRESENCE_ASLEEP,
    PRESENCE_OFF,
    PRESENCE_ABSENT,
} Presence;

/* A node goes straight from one to the next. Two at the same time are a jump. */
typedef struct Waymark {
    TimeNs time;
    Point position;
    Presence presence; /* from now on */
} Waymark;

typedef ARRAY(Waymark) Track;

typedef struct Tracks {
    Net *net;
    TimeNs from, until; /* `until` moves up if the room is used up */
    bool is_closed;
    size_t room;
    Track *of_node;
} Tracks;

/* Starts now, and lives in the simulation's memory. */
Tracks *tracks_start(Net *net, TimeNs until);
/* Ends them now, unless they have ended. */
void tracks_close(Tracks *tracks);
/* For each node, a flat array of waymarks: microseconds since the one before, centimetres in x and
 * y from the one before (the first: from the start, and the area's origin), and the presence. */
json_t *tracks_to_json(const Tracks *tracks);

/* In whole centimetres from the area's origin. */
void append_point(json_t *array, Point point, const Area *area);

#endif
