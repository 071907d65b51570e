/* One entry of a route table (RFC 3561 6.2). */
#ifndef ROUTING_AODV_ROUTE_H
#define ROUTING_AODV_ROUTE_H

#include "src/base.h"

typedef enum RouteState {
    ROUTE_INVALID,
    ROUTE_REPAIRABLE, /* invalid, but the precursors have not been told (6.12) */
    ROUTE_DIRECT,     /* active, to a neighbour that was heard but gave no sequence number */
    ROUTE_NUMBERED,   /* active, and learnt with `sequence`: it may be offered to others */
} RouteState;

/* The duplicate cache for one originator (6.5). It lies in the route's entry to save a lookup, but
 * has its own life: RREQs must not keep alive the number that their originator had before it
 * rebooted, for that number makes them stale. */
typedef struct SeenRreqs {
    uint32_t latest_id;
    uint32_t bits; /* bit n stands for latest_id - n */
    TimeNs forgotten_at;
} SeenRreqs;

typedef struct Route {
    NodeId destination, next_hop;
    uint32_t sequence;
    uint8_t state; /* a RouteState */
    uint8_t hops;  /* the last known, or 0 */
    bool knows_sequence;
    bool is_on_credit; /* kept alive, since its last use, by a packet that did not take it */
    TimeNs expires_at, delete_at;
    /* An RERR goes to the only precursor, or else to all in range, so the list is NODE_NONE, one
     * node, or NODE_BROADCAST. */
    NodeId precursors;

    /* Of the RREQs that the destination originated. */
    NodeId answered; /* whom it was last sent a RREP about, since its latest RREQ */
    SeenRreqs rreqs;
} Route;

#endif
