#include "routing/aodv/data.h"

#include "routing/aodv/discovery.h"
#include "routing/aodv/hello.h"
#include "routing/aodv/neighbours.h"
#include "routing/aodv/rerr.h"

static AodvNode *node_at(void *aodv, NodeId id)
{
    return &((Aodv *)aodv)->nodes[id];
}

/* 6.2, but only for a route over the link that the packet crossed: it says nothing of another.
 * The entry is kept in any case, as the packet will refresh routes that lead through this node. */
static void refresh(AodvNode *node, NodeId destination, NodeId neighbour)
{
    Route *route = table_find(node, destination);
    if (route_is_active(route) && route->next_hop == neighbour) {
        route_extend(node, route, node_config(node)->active_route_timeout);
    } else if (route != NULL) {
        route_retain(node, route, node_config(node)->delete_period);
    }
}

static void note_arrival(AodvNode *node, NodeId previous_hop, const Datagram *datagram)
{
    const NodeId source = datagram->source;
    if (node->aodv->outgrows_cache) {
        table_prefetch(node->aodv, &node->id, 1,
                       (NodeId[]){source, previous_hop, datagram->destination}, 3);
    }
    refresh(node, source, previous_hop);
    if (previous_hop != source) {
        refresh(node, previous_hop, previous_hop);
    }
    neighbour_heard(node, previous_hop);
    hello_note_traffic(node);
}

static void transmit(AodvNode *node, Route *route, Packet *packet)
{
    route_extend(node, route, node_config(node)->active_route_timeout);
    route->is_on_credit = false;
    if (route->next_hop != route->destination) {
        refresh(node, route->next_hop, route->next_hop);
    }
    hello_note_traffic(node);
    net_transmit(node->aodv->net, node->id, route->next_hop, packet);
}

static bool is_worth_repair(const AodvNode *node, const Route *route, const Datagram *datagram)
{
    return !node_config(node)->repairs_second_half_only ||
           DATAGRAM_INITIAL_TTL - datagram->ttl > route->hops;
}

/* Sends the packet, or holds it for a search. One that can do neither is dropped for `cause`. */
static void dispatch(AodvNode *node, Packet *packet, DropCause cause)
{
    const Datagram datagram = datagram_decode(packet);
    Route *route = table_find(node, datagram.destination);
    const bool is_repairable = route != NULL && route->state == ROUTE_REPAIRABLE;
    if (route_is_active(route)) {
        transmit(node, route, packet);
    } else if (datagram.source == node->id ||
               (is_repairable && is_worth_repair(node, route, &datagram))) {
        discovery_await(node, packet);
    } else {
        if (is_repairable) {
            rerr_report_unreachable(node, route);
        }
        net_drop(node->aodv->net, node->id, packet, cause);
    }
}

/* A neighbour has used this node as its next hop. That makes it a precursor, however it came by
 * its route; RFC 3561 lists only those that were sent a RREP. */
static Route *note_precursor(AodvNode *node, NodeId neighbour, NodeId destination)
{
    const AodvConfig *config = node_config(node);
    Route *route = table_entry(node, destination);
    route_add_precursor(route, neighbour);
    route_retain(node, route, config->delete_period); /* 6.11 */
    if (node_is_quiet(node)) {                        /* 6.13 */
        node->quiet_until = node_now(node) + config->reboot_wait;
        if (route_is_active(route)) {
            route_break(node, route, false);
        }
        route->precursors = NODE_BROADCAST;
        rerr_report_unreachable(node, route);
    } else if (route->state == ROUTE_REPAIRABLE) {
        /* It stays repairable for as long as it is in use. */
        route_extend(node, route, config->active_route_timeout);
    } else if (route->state == ROUTE_INVALID) { /* 6.11 (ii) */
        rerr_report_unreachable(node, route);
    }
    return route;
}

static void route_packet(void *context, NodeId id, NodeId previous_hop, Packet *packet)
{
    AodvNode *node = node_at(context, id);
    const Datagram datagram = datagram_decode(packet);
    if (datagram.destination == id) {
        net_drop(node->aodv->net, id, packet, DROP_NO_ROUTE);
        return;
    }
    if (previous_hop != NODE_NONE) {
        note_arrival(node, previous_hop, &datagram);
        note_precursor(node, previous_hop, datagram.destination);
    }
    dispatch(node, packet, DROP_NO_ROUTE);
}

/* A relay that intercepts a packet may send it on a moment later, so its route must last. It may
 * also never do so, and a route must not live for ever on packets that its next hop does not see.
 */
static void on_arrived(void *context, const Arrival *arrival)
{
    AodvNode *node = node_at(context, arrival->node);
    note_arrival(node, arrival->previous_hop, &arrival->datagram);
    if (arrival->datagram.destination == node->id) {
        return;
    }
    Route *route = note_precursor(node, arrival->previous_hop, arrival->datagram.destination);
    if (route_is_active(route) && !route->is_on_credit) {
        route->is_on_credit = true;
        route_extend(node, route, node_config(node)->active_route_timeout);
    }
}

/* 6.10: the link layer's word that a neighbour is lost. */
static void on_link_failed(void *context, NodeId id, NodeId neighbour, PacketQueue stranded,
                           bool first_was_tried)
{
    AodvNode *node = node_at(context, id);
    rerr_link_broke(node, neighbour);
    DropCause cause = first_was_tried ? DROP_RETRY_LIMIT : DROP_LINK_BROKEN;
    for (Packet *packet; (packet = packet_queue_pop(&stranded)) != NULL; cause = DROP_LINK_BROKEN) {
        if (net_is_on(node->aodv->net, id)) {
            dispatch(node, packet, cause);
        } else {
            net_drop(node->aodv->net, id, packet, DROP_NODE_OFF);
        }
    }
}

static uint32_t lookup(void *context, NodeId id, NodeId destination)
{
    const Route *route = table_peek(node_at(context, id), destination);
    return route != NULL ? route->hops : 0;
}

void data_release(AodvNode *node, NodeId destination)
{
    PacketQueue waiting = discovery_conclude(node, destination);
    for (Packet *packet; (packet = packet_queue_pop(&waiting)) != NULL;) {
        dispatch(node, packet, DROP_NO_ROUTE);
    }
}

Router data_router(Aodv *aodv)
{
    return (Router){aodv, route_packet, lookup, on_arrived, .link_failed = on_link_failed};
}
