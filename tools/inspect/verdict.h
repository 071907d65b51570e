/* What a query's frames prove of its answer. */
#ifndef TOOLS_INSPECT_VERDICT_H
#define TOOLS_INSPECT_VERDICT_H

#include "tools/inspect/trail.h"

/* Why the frames do not settle a query. */
typedef enum Doubt {
    DOUBT_NONE,
    DOUBT_NO_ANSWER,
    DOUBT_INCOMPLETE,
    DOUBT_LATE,
    DOUBT_ASKED_AGAIN,
    DOUBT_OVERLAP,
    DOUBT_CAPTURE_EDGE,
    DOUBT_FRAMES_MISSING,
    DOUBT_NO_RATE,
    DOUBT_COUNT,
} Doubt;

/* What is known of the whole capture. */
typedef struct Bounds {
    TimeNs first;       /* 0 if it starts with the run */
    TimeNs last;        /* when its last frame starts */
    TimeNs timeout;     /* the shortest silence after which a requester may ask again */
    TimeNs patience;    /* the shortest after which it may give up */
    bool waits_in_full; /* the user says so, or no request of this query can have lacked a route */
} Bounds;

typedef struct Verdict {
    Doubt doubt;
    uint32_t item_count;  /* those that are on the air */
    bool fetches_by_item; /* and so may wait, unseen, for another query's fetch */
    /* The rest holds if there is no doubt. */
    bool is_presumed; /* on the ideal link, which has no ACKs */
    const Step *last; /* the frame that ended the query */
    TimeNs latency;
    uint32_t hops;
    ServedBy served_by;
} Verdict;

/* Replays what the requester received. */
Verdict verdict_make(const Trail *trail, const Bounds *bounds, Memory *memory);

/* For JSON, and for people. */
const char *doubt_name(Doubt doubt);
const char *doubt_text(Doubt doubt);

#endif
