#include "routing/aodv/table.h"

#include <assert.h>

/* The number rises on expiry as on a break (6.1): upstream routes may outlive this one, and must
 * not be fresh enough to replace it. It rises once for each number learnt, so it is never more than
 * one ahead of the destination's own, and the destination's next RREQ is not taken for stale. */
static void invalidate(Route *route, RouteState state)
{
    route->sequence += route->state == ROUTE_NUMBERED;
    route->state = (uint8_t)state;
}

static void apply_expiry(Route *route, TimeNs now)
{
    if (route->state != ROUTE_INVALID && route->expires_at <= now) {
        invalidate(route, ROUTE_INVALID);
        route->precursors = NODE_NONE;
    }
}

Route *table_find(AodvNode *node, NodeId destination)
{
    Route *route = index_find(&node->routes, &node->aodv->routes, destination);
    if (route == NULL || route->delete_at <= node_now(node)) {
        return NULL;
    }
    apply_expiry(route, node_now(node));
    return route;
}

static void reclaim_deleted(AodvNode *node)
{
    RouteIndex *routes = &node->routes;
    const TimeNs now = node_now(node);
    /* No entry that is made or changed from now on is deleted within DELETE_PERIOD. */
    node->none_deleted_until = now + node_config(node)->delete_period;
    for (uint32_t i = 0; i < routes->capacity;) {
        const Route *route = index_route_at(routes, &node->aodv->routes, i);
        const TimeNs end =
            route != NULL ? MAX(route->delete_at, route->rreqs.forgotten_at) : TIME_NEVER;
        if (end <= now) {
            index_remove_at(routes, &node->aodv->routes, i);
        } else {
            node->none_deleted_until = MIN(node->none_deleted_until, end);
            i++;
        }
    }
}

/* Whenever the table has grown by a quarter. */
static void sweep(AodvNode *node)
{
    if (node_now(node) >= node->none_deleted_until) {
        reclaim_deleted(node);
    }
    node->sweep_at_count = node->routes.count + node->routes.count / 4 + 4;
}

Route *table_entry(AodvNode *node, NodeId destination)
{
    assert(destination != node->id);
    const TimeNs now = node_now(node);
    Route *route = index_find(&node->routes, &node->aodv->routes, destination);
    if (route == NULL) {
        if (node->routes.count >= node->sweep_at_count) {
            sweep(node);
        }
        route = index_add(&node->routes, &node->aodv->routes, destination);
    } else if (route->delete_at > now) {
        apply_expiry(route, now);
        return route;
    }
    *route = (Route){.destination = destination,
                     .next_hop = NODE_NONE,
                     .delete_at = now + node_config(node)->delete_period,
                     .precursors = NODE_NONE,
                     .answered = NODE_NONE,
                     .rreqs = route->rreqs};
    return route;
}

const Route *table_peek(const AodvNode *node, NodeId destination)
{
    const Route *route = index_find(&node->routes, &node->aodv->routes, destination);
    return route_is_active(route) && route->expires_at > node_now(node) ? route : NULL;
}

Route *table_next_through(AodvNode *node, NodeId neighbour, uint32_t *cursor)
{
    while (*cursor < node->routes.capacity) {
        Route *route = index_route_at(&node->routes, &node->aodv->routes, (*cursor)++);
        if (route_is_active(route) && route->next_hop == neighbour &&
            route->expires_at > node_now(node)) {
            return route;
        }
    }
    return NULL;
}

/* Node, slot and route are each found through the one before, so each gets a pass. */
void table_prefetch(const Aodv *aodv, const NodeId *ids, size_t count, const NodeId *destinations,
                    size_t destination_count)
{
    const AodvNode *nodes = aodv->nodes;
    for (size_t i = 0; i < count; i++) {
        memory_prefetch_line(&nodes[ids[i]].routes);
    }
    for (size_t k = 0; k < destination_count; k++) {
        for (size_t i = 0; i < count; i++) {
            index_prefetch_slot(&nodes[ids[i]].routes, destinations[k]);
        }
    }
    for (size_t k = 0; k < destination_count; k++) {
        for (size_t i = 0; i < count; i++) {
            index_prefetch_route(&nodes[ids[i]].routes, &aodv->routes, destinations[k]);
        }
    }
}

void table_clear(AodvNode *node)
{
    index_clear(&node->routes, &node->aodv->routes);
    node->sweep_at_count = 0;
}

void route_retain(AodvNode *node, Route *route, TimeNs period)
{
    route->delete_at = MAX(route->delete_at, node_now(node) + period);
}

void route_extend(AodvNode *node, Route *route, TimeNs lifetime)
{
    route->expires_at = MAX(route->expires_at, node_now(node) + lifetime);
    route_retain(node, route, lifetime + node_config(node)->delete_period);
}

/* The lifetime that a route had says nothing about another next hop. */
static void point_at(AodvNode *node, Route *route, NodeId next_hop, uint8_t hops, TimeNs lifetime)
{
    if (!route_is_active(route) || route->next_hop != next_hop) {
        route->expires_at = 0;
    }
    route->next_hop = next_hop;
    route->hops = hops;
    route->is_on_credit = false;
    route_extend(node, route, lifetime);
}

/* 6.2 (iii) would let this unknown number replace a known one, which can make a loop. */
Route *table_hear_neighbour(AodvNode *node, NodeId neighbour, TimeNs lifetime)
{
    Route *route = table_entry(node, neighbour);
    point_at(node, route, neighbour, 1, lifetime);
    route->state = MAX(route->state, ROUTE_DIRECT);
    return route;
}

/* 6.2 and 6.7 (i) to (iv), except that a number once known never falls. */
static bool is_better(Offer offer, const Route *route)
{
    if (!route->knows_sequence || sequence_is_newer(offer.sequence, route->sequence)) {
        return true;
    }
    return offer.sequence == route->sequence &&
           (route->state != ROUTE_NUMBERED || offer.hops < route->hops);
}

bool route_consider(AodvNode *node, Route *route, Offer offer)
{
    if (!is_better(offer, route)) {
        if (route->state == ROUTE_NUMBERED && offer.sequence == route->sequence &&
            offer.next_hop == route->next_hop) {
            route_extend(node, route, offer.lifetime);
        }
        return false;
    }
    point_at(node, route, offer.next_hop, offer.hops, offer.lifetime);
    route->state = ROUTE_NUMBERED;
    route->sequence = offer.sequence;
    route->knows_sequence = true;
    if (node->aodv->loop_check != NULL) {
        loop_check_route(node->aodv->loop_check, node->id, route->destination);
    }
    return true;
}

void route_break(AodvNode *node, Route *route, bool is_repairable)
{
    invalidate(route, is_repairable ? ROUTE_REPAIRABLE : ROUTE_INVALID);
    route->delete_at = node_now(node) + node_config(node)->delete_period; /* 6.11 */
    route->expires_at = MIN(route->expires_at, route->delete_at);
}

/* 6.11 would copy the reported number, even if it is older than the stored one. */
void route_withdraw(AodvNode *node, Route *route, uint32_t reported_sequence)
{
    route_break(node, route, false);
    if (route->knows_sequence) {
        route->sequence = sequence_newest(route->sequence, reported_sequence);
    }
}

void route_abandon(Route *route)
{
    assert(!route_is_active(route));
    route->state = ROUTE_INVALID;
}
