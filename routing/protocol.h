/* What a routing protocol shows to the statistics. */
#ifndef ROUTING_PROTOCOL_H
#define ROUTING_PROTOCOL_H

#include "src/packet.h"

typedef enum ControlKind {
    CONTROL_RREQ,
    CONTROL_RREP,
    CONTROL_RERR,
    CONTROL_HELLO,
    CONTROL_RREP_ACK,
    CONTROL_KIND_COUNT,
} ControlKind;

typedef struct Journey {
    NodeId source, destination;
} Journey;

enum {
    RECENT_JOURNEYS = 4
};

typedef struct Protocol {
    void *context;
    /* Where `node` would send a packet now, or NODE_NONE. Asking changes nothing. */
    NodeId (*next_hop)(void *context, NodeId node, NodeId destination);

    /* All over the whole run. */
    Tally control[CONTROL_KIND_COUNT];
    uint64_t discoveries, failed_discoveries;
    uint64_t repairs, failed_repairs;
    uint64_t journey_count; /* packets handed over at their source */
    Journey recent_journeys[RECENT_JOURNEYS];
} Protocol;

static inline void protocol_note_journey(Protocol *protocol, NodeId source, NodeId destination)
{
    protocol->recent_journeys[protocol->journey_count++ % RECENT_JOURNEYS] =
        (Journey){source, destination};
}

#endif
