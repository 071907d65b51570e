/* A node's route table (RFC 3561 6.1, 6.2). No route has a timer: one expires, and later vanishes,
 * when it is next looked at. A pointer to a route is good until the current event ends.
 *
 * Routes cannot loop, because a next hop always holds a newer sequence number than its upstream
 * neighbour, or the same number on an active and shorter route. table.c alone changes those. */
#ifndef ROUTING_AODV_TABLE_H
#define ROUTING_AODV_TABLE_H

#include "routing/aodv/state.h"

/* A route as a RREQ, RREP or hello advertises it. */
typedef struct Offer {
    NodeId next_hop;
    uint32_t sequence;
    uint8_t hops;
    TimeNs lifetime;
} Offer;

/* 6.1: signed 32-bit arithmetic, so that numbers can roll over. */
static inline bool sequence_is_newer(uint32_t a, uint32_t b)
{
    return a != b && a - b < UINT32_C(0x80000000);
}

static inline uint32_t sequence_newest(uint32_t a, uint32_t b)
{
    return sequence_is_newer(a, b) ? a : b;
}

static inline bool route_is_active(const Route *route)
{
    return route != NULL && route->state >= ROUTE_DIRECT;
}

static inline NodeId precursors_union(NodeId a, NodeId b)
{
    if (a == NODE_NONE || b == NODE_NONE) {
        return a == NODE_NONE ? b : a;
    }
    return a == b ? a : NODE_BROADCAST;
}

static inline void route_add_precursor(Route *route, NodeId neighbour)
{
    route->precursors = precursors_union(route->precursors, neighbour);
}

/* NULL if there is no entry. */
Route *table_find(AodvNode *node, NodeId destination);
/* Makes an invalid entry if there is none. The destination is not the node itself. */
Route *table_entry(AodvNode *node, NodeId destination);
/* The active route, or NULL, leaving the table as it is. */
const Route *table_peek(const AodvNode *node, NodeId destination);
/* The next active route through a neighbour, or NULL. `cursor` starts at 0. */
Route *table_next_through(AodvNode *node, NodeId neighbour, uint32_t *cursor);
/* Asks the processor to fetch some routes at each of several nodes. It changes nothing. */
void table_prefetch(const Aodv *aodv, const NodeId *ids, size_t count, const NodeId *destinations,
                    size_t destination_count);
void table_clear(AodvNode *node);

/* Makes the route to a neighbour that has just been heard direct and active. */
Route *table_hear_neighbour(AodvNode *node, NodeId neighbour, TimeNs lifetime);
/* Takes the offer if it is better than the route, and says whether it was. */
bool route_consider(AodvNode *node, Route *route, Offer offer);
/* An active route stays so for at least this long. */
void route_extend(AodvNode *node, Route *route, TimeNs lifetime);
/* The entry, with its sequence number, is remembered for at least this long. */
void route_retain(AodvNode *node, Route *route, TimeNs period);
/* Invalidates an active route whose next hop is lost. */
void route_break(AodvNode *node, Route *route, bool is_repairable);
/* Invalidates an active route on its next hop's word. */
void route_withdraw(AodvNode *node, Route *route, uint32_t reported_sequence);
/* Gives up hope of repairing a route that is not active. */
void route_abandon(Route *route);

#endif
