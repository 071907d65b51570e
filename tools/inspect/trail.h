/* The frames of one query, and what they prove of its answer. */
#ifndef TOOLS_INSPECT_TRAIL_H
#define TOOLS_INSPECT_TRAIL_H

#include "cache/protocol/message.h"
#include "tools/inspect/record.h"

/* One frame of a query. */
typedef struct Step {
    uint64_t frame;
    uint64_t ack_frame; /* 0 if no ACK followed */
    TimeNs start, airtime;
    NodeId from, to, bound_for;
    bool is_retry, is_on_ideal_link;
    bool was_sent_again; /* on the ideal link, the only sign that a frame was lost */

    MessageType type;
    uint8_t flags, hops, attempt;
    ItemId item;
    bool lacks_part; /* an ask for the gaps in a value */

    /* Of an answer. */
    NodeId holder;
    ScopeId scope;
    uint32_t version, offset, length, total;
    TimeNs expiry;
} Step;

typedef struct Trail {
    QueryId id;
    TimeNs issued;
    TimeNs released; /* the earliest time at which it can have stopped waiting for a TS report */
    uint64_t frames;
    ARRAY(Step) steps; /* at least the requester's own asks, and the answers sent to it */
} Trail;

/* Why the frames do not settle a query. */
typedef enum Doubt {
    DOUBT_NONE,
    DOUBT_NO_ANSWER,
    DOUBT_INCOMPLETE,
    DOUBT_LATE,
    DOUBT_ASKED_AGAIN,
    DOUBT_CAPTURE_EDGE,
    DOUBT_FRAMES_MISSING,
    DOUBT_NO_RATE,
    DOUBT_COUNT,
} Doubt;

/* What is known of the whole capture. */
typedef struct Bounds {
    TimeNs first;    /* 0 if it starts with the run */
    TimeNs last;     /* when its last frame starts */
    TimeNs timeout;  /* the shortest silence after which a requester may ask again */
    TimeNs patience; /* the shortest after which it may give up */
} Bounds;

typedef struct Verdict {
    Doubt doubt;
    /* The rest holds if there is no doubt. */
    bool is_presumed; /* on the ideal link, which has no ACKs */
    const Step *last; /* the frame that ended the query */
    TimeNs latency;
    uint32_t hops;
    ServedBy served_by;
} Verdict;

static inline TimeNs step_end(const Step *step)
{
    return step->start + step->airtime;
}

static inline bool step_is_answer(const Step *step)
{
    return message_layout(step->type) == LAYOUT_ANSWER;
}

/* Whether the requester is asking: a request or validation of its own, not one that loops by. */
bool step_is_own_ask(const Step *step, QueryId query);
Step step_make(const Record *record, const Message *message);
void trail_add(Trail *trail, const Step *step, Memory *memory);

/* For a query that was asked again with no answer in sight: how long after its release, or else
 * TIME_NEVER. `attempts` gets how many it made in that silence. */
TimeNs trail_first_timeout(const Trail *trail, uint32_t *attempts);
/* Replays what the requester received. */
Verdict trail_judge(const Trail *trail, const Bounds *bounds, Memory *memory);

/* For JSON, and for people. */
const char *doubt_name(Doubt doubt);
const char *doubt_text(Doubt doubt);

#endif
