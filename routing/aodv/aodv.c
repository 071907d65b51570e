/* Ad hoc On-Demand Distance Vector routing (RFC 3561). docs/model/routing.md says where it is read
 * otherwise than by the letter. */
#include "routing/aodv/data.h"
#include "routing/aodv/discovery.h"
#include "routing/aodv/hello.h"
#include "routing/aodv/neighbours.h"
#include "routing/aodv/rerr.h"
#include "routing/aodv/rrep.h"
#include "routing/aodv/rreq.h"

static void on_message(void *context, const Arrival *arrival)
{
    Aodv *aodv = context;
    AodvNode *node = &aodv->nodes[arrival->node];
    const Datagram *datagram = &arrival->datagram;
    const NodeId from = datagram->source;
    AodvMessage message;
    if (!aodv_decode(datagram->payload, datagram->length, &message)) {
        return;
    }
    if (aodv->config.uses_hellos) {
        neighbour_heard(node, from);
    }
    NodeId advertised = from;
    switch (message.type) {
    case AODV_RREQ:
        rreq_input(node, from, datagram->ttl, &message.rreq);
        advertised = message.rreq.originator;
        break;
    case AODV_RREP:
        if (datagram->destination == NODE_BROADCAST) {
            hello_input(node, from, &message.rrep);
        } else {
            rrep_input(node, from, &message.rrep);
            advertised = message.rrep.destination;
        }
        break;
    case AODV_RERR:
        rerr_input(node, from, &message.rerr);
        break;
    case AODV_RREP_ACK:
        neighbour_acknowledged(node, from);
        break;
    }
    /* 6.3: any message that brings the route ends the wait for it. */
    if (node->discoveries != NULL) {
        data_release(node, advertised);
        data_release(node, from);
    }
}

/* A flood's cost is mostly the wait for two routes at each node that hears it. */
static void on_expect(void *context, const Arrival *arrival, const NodeId *ids, size_t count)
{
    const Aodv *aodv = context;
    const Datagram *datagram = &arrival->datagram;
    AodvMessage message;
    if (aodv_decode(datagram->payload, datagram->length, &message) && message.type == AODV_RREQ) {
        table_prefetch(aodv, ids, count, (NodeId[]){datagram->source, message.rreq.originator}, 2);
    }
}

/* 6.8: a RREP that the link layer could not deliver. */
static void on_finished(void *context, NodeId id, const Packet *packet, DropCause cause)
{
    Aodv *aodv = context;
    const bool was_refused = cause == DROP_RETRY_LIMIT || cause == DROP_LINK_BROKEN;
    if (was_refused && datagram_decode(packet).payload[0] == AODV_RREP) {
        neighbour_blacklist(&aodv->nodes[id], packet->next_hop);
    }
}

/* Sleep is no reboot: routes and sequence numbers outlast it. */
static void shut_down(AodvNode *node)
{
    PacketQueue waiting = discovery_cancel_all(node);
    neighbours_clear(node);
    hello_stop(node);
    node->has_slept = net_is_asleep(node->aodv->net, node->id);
    if (!node->has_slept) {
        table_clear(node);
        node->sequence = node->rreq_id = 0;
    }
    for (Packet *packet; (packet = packet_queue_pop(&waiting)) != NULL;) {
        net_drop(node->aodv->net, node->id, packet, DROP_NODE_OFF);
    }
}

static void on_power_changed(void *context, NodeId id, bool is_on)
{
    Aodv *aodv = context;
    AodvNode *node = &aodv->nodes[id];
    const TimeNs now = node_now(node);
    if (is_on) {
        /* 6.13. Nobody can hold a route through a node that is on for the first time. */
        if (node->has_been_on && !node->has_slept) {
            node->quiet_until = now + aodv->config.reboot_wait;
        }
        node->on_since = now;
    } else {
        node->has_been_on |= now > node->on_since;
        shut_down(node);
    }
}

/* A node that is waiting after a reboot relays nothing, whatever its table holds. */
static NodeId next_hop(void *context, NodeId id, NodeId destination)
{
    const AodvNode *node = &((const Aodv *)context)->nodes[id];
    const Route *route = table_peek(node, destination);
    return route != NULL && !node_is_quiet(node) ? route->next_hop : NODE_NONE;
}

static Protocol *create(Net *net, Graph *graph, Settings *settings, Error *error)
{
    (void)graph;
    Sim *sim = net->sim;
    Aodv *aodv = NEW(sim->memory, Aodv);
    *aodv = (Aodv){
        .net = net,
        .sim = sim,
        .outgrows_cache = link_outgrows_cache(net->link),
        .protocol = {aodv->sent, aodv->counters},
        .routes = {.memory = sim->memory},
        .discoveries = discovery_pool_make(sim->memory),
    };
    if (!aodv_config_read(&aodv->config, sim, settings, error)) {
        return NULL;
    }
    aodv->nodes = NEW_ALIGNED_ARRAY(sim->memory, AodvNode, net->mobility->node_count);
    for (NodeId id = 0; id < net->mobility->node_count; id++) {
        AodvNode *node = &aodv->nodes[id];
        *node = (AodvNode){.aodv = aodv, .id = id, .jitter = sim_random(sim, id, "aodv.jitter")};
    }
    aodv->rreq_limits = NEW_ARRAY(sim->memory, RateLimit *, net->mobility->node_count);
    aodv->rerr_limits = NEW_ARRAY(sim->memory, RateLimit *, net->mobility->node_count);
    hello_open(aodv);
    if (sim->is_checked) {
        aodv->loop_check = loop_check_create(sim, next_hop, aodv);
    }
    net_set_router(net, data_router(aodv));
    net_add_service(net, (Service){aodv, PORT_AODV, on_message, .finished = on_finished,
                                   .power_changed = on_power_changed, .expect = on_expect});
    return &aodv->protocol;
}

static const char *const messages[SENT_KIND_COUNT] = {
    [SENT_RREQ] = "rreq",   [SENT_RREP] = "rrep",         [SENT_RERR] = "rerr",
    [SENT_HELLO] = "hello", [SENT_RREP_ACK] = "rrep_ack",
};

static const char *const counters[COUNTER_COUNT] = {
    [COUNTER_DISCOVERIES] = "discoveries",
    [COUNTER_FAILED_DISCOVERIES] = "failed_discoveries",
    [COUNTER_REPAIRS] = "repairs",
    [COUNTER_FAILED_REPAIRS] = "failed_repairs",
};

const ProtocolType protocol_aodv = {
    .name = "aodv",
    .keys = aodv_keys,
    .messages = {messages, COUNT_OF(messages)},
    .counters = {counters, COUNT_OF(counters)},
    .create = create,
};
