/* The AODV in a capture, whoever wrote it: messages by type, and route discoveries. */
#ifndef TOOLS_INSPECT_DISCOVERIES_H
#define TOOLS_INSPECT_DISCOVERIES_H

#include "src/map.h"
#include "tools/inspect/record.h"

typedef enum AodvKind {
    AODV_KIND_RREQ,
    AODV_KIND_RREP,
    AODV_KIND_RERR,
    AODV_KIND_HELLO,
    AODV_KIND_RREP_ACK,
    AODV_KIND_COUNT, /* stands for a malformed message */
} AodvKind;

/* One originator's search for one destination, from its first RREQ to the RREP that ends it. */
typedef struct Discovery {
    NodeId originator, destination;
    uint64_t first_frame;
    uint64_t reply_frame; /* the first RREP sent to the originator, or 0 */
    TimeNs start, end;    /* `end` is that RREP's, or else the start of the latest ring */
    uint32_t rings, rreq_frames;
    uint32_t hops; /* of the route found */
    uint32_t latest_id, latest_ttl;
    const struct Discovery *earlier; /* of the same pair */
} Discovery;

typedef struct Discoveries {
    ARRAY(Discovery *) all; /* in order of their start */
    Map latest;             /* by pair */
} Discoveries;

const char *aodv_kind_name(AodvKind kind);
/* Takes a record on AODV's port. */
AodvKind discoveries_add(Discoveries *discoveries, const Record *record, Memory *memory);
/* Whether a search of the node that got no RREP can have been given up in that time. */
bool discoveries_may_have_failed(const Discoveries *discoveries, NodeId originator, TimeNs from,
                                 TimeNs to);
/* NULL if there was none. */
const Discovery *discoveries_latest(const Discoveries *discoveries, NodeId originator,
                                    NodeId destination);

#endif
