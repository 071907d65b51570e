#include "routing/aodv/discovery.h"

#include "routing/aodv/rerr.h"
#include "routing/aodv/rreq.h"

typedef struct Discovery {
    struct Discovery *next;
    AodvNode *node;
    NodeId destination;
    PacketQueue waiting;
    Timer timer;
    TimeNs next_step_at;
    uint32_t ttl;         /* of the next RREQ */
    uint32_t flood_count; /* RREQs sent with the TTL of the whole network */
    uint8_t broken_hops;  /* of a route whose precursors still trust it, or 0 */
    bool is_repair, has_asked;
} Discovery;

Pool discovery_pool_make(Memory *memory)
{
    return pool_make(memory, sizeof(Discovery));
}

static Discovery *find(const AodvNode *node, NodeId destination)
{
    Discovery *discovery = node->discoveries;
    while (discovery != NULL && discovery->destination != destination) {
        discovery = discovery->next;
    }
    return discovery;
}

static PacketQueue end(Discovery *discovery)
{
    AodvNode *node = discovery->node;
    Discovery **place = &node->discoveries;
    while (*place != discovery) {
        place = &(*place)->next;
    }
    *place = discovery->next;
    const PacketQueue waiting = discovery->waiting;
    node->buffered_count -= waiting.count;
    timer_stop(&node->aodv->sim->events, &discovery->timer);
    pool_give(&node->aodv->discoveries, discovery);
    return waiting;
}

static Packet *take_first(Discovery *discovery)
{
    discovery->node->buffered_count--;
    return packet_queue_pop(&discovery->waiting);
}

static void ask(Discovery *discovery)
{
    AodvNode *node = discovery->node;
    const AodvConfig *config = node_config(node);
    if (!discovery->has_asked) {
        discovery->has_asked = true;
        node->aodv->counters[discovery->is_repair ? COUNTER_REPAIRS : COUNTER_DISCOVERIES]++;
    }
    const uint32_t ttl = MIN(discovery->ttl, config->net_diameter);
    const TimeNs wait = ttl == config->net_diameter
                            ? config->net_traversal_time << discovery->flood_count++ /* 6.3 */
                            : 2 * config->node_traversal_time * (ttl + config->timeout_buffer);
    const uint32_t wider = ttl + config->ttl_increment; /* 6.4 */
    discovery->ttl = wider <= config->ttl_threshold ? wider : config->net_diameter;

    const TimeNs delay = output_jitter(node);
    discovery->next_step_at = node_now(node) + delay + wait;
    rate_limit_spend(node, &node->aodv->rreq_limits[node->id], config->rreq_ratelimit, delay);
    rreq_originate(node, discovery->destination, ttl, delay);
    /* 6.4: the number that a reply must match is kept for as long as one may come. */
    route_retain(node, table_entry(node, discovery->destination),
                 delay + wait + 2 * config->net_traversal_time);
}

/* Sends the next RREQ, or puts it off for the rate limit (6.3) or a reboot (6.13). */
static void ask_when_allowed(Discovery *discovery)
{
    const AodvNode *node = discovery->node;
    discovery->next_step_at =
        MAX(rate_limit_free_at(node->aodv->rreq_limits[node->id]), node->quiet_until);
    if (discovery->next_step_at <= node_now(node)) {
        ask(discovery);
    }
}

static void set_timer(Discovery *discovery)
{
    const AodvNode *node = discovery->node;
    const Packet *first = discovery->waiting.first;
    const TimeNs stale_at =
        (first != NULL ? first->queued_at : node_now(node)) + node_config(node)->buffer_timeout;
    timer_start_at(&node->aodv->sim->events, &discovery->timer,
                   MIN(discovery->next_step_at, stale_at));
}

static void give_up(Discovery *discovery)
{
    AodvNode *node = discovery->node;
    node->aodv
        ->counters[discovery->is_repair ? COUNTER_FAILED_REPAIRS : COUNTER_FAILED_DISCOVERIES] +=
        discovery->has_asked;
    Route *route = table_find(node, discovery->destination);
    if (route != NULL && !route_is_active(route)) {
        rerr_report_unreachable(node, route);
    }
    const bool was_repair = discovery->is_repair;
    PacketQueue waiting = end(discovery);
    for (Packet *packet; (packet = packet_queue_pop(&waiting)) != NULL;) {
        if (was_repair && datagram_decode(packet).source == node->id) {
            discovery_await(node, packet); /* the node's own packets are owed a full search */
        } else {
            net_drop(node->aodv->net, node->id, packet, DROP_NO_ROUTE);
        }
    }
}

static bool is_exhausted(const Discovery *discovery)
{
    return discovery->waiting.count == 0 || (discovery->is_repair && discovery->has_asked) ||
           discovery->flood_count > node_config(discovery->node)->rreq_retries;
}

static void on_timer(void *context)
{
    Discovery *discovery = context;
    AodvNode *node = discovery->node;
    const Packet *first = discovery->waiting.first;
    if (first != NULL && first->queued_at + node_config(node)->buffer_timeout <= node_now(node)) {
        Packet *stale = take_first(discovery);
        set_timer(discovery);
        net_drop(node->aodv->net, node->id, stale, DROP_ROUTE_BUFFER);
    } else if (discovery->next_step_at > node_now(node)) {
        set_timer(discovery);
    } else if (is_exhausted(discovery)) {
        give_up(discovery);
    } else {
        ask_when_allowed(discovery);
        set_timer(discovery);
    }
}

static uint32_t first_ttl(const AodvConfig *config, const Route *old, const Datagram *datagram,
                          bool is_repair)
{
    if (is_repair) { /* 6.12 */
        const uint32_t hops_from_source = DATAGRAM_INITIAL_TTL - (uint32_t)datagram->ttl;
        return MAX(old->hops, hops_from_source / 2) + config->local_add_ttl;
    }
    if (old->hops == 0) {
        return config->ttl_start;
    }
    return MAX(old->hops + config->ttl_increment, config->ttl_start); /* 6.4 */
}

static Discovery *begin(AodvNode *node, const Datagram *datagram)
{
    const Route *old = table_entry(node, datagram->destination);
    const bool is_repair = datagram->source != node->id;
    Discovery *discovery = pool_take(&node->aodv->discoveries);
    *discovery = (Discovery){
        .next = node->discoveries,
        .node = node,
        .destination = datagram->destination,
        .timer = timer_make(on_timer, discovery),
        .ttl = first_ttl(node_config(node), old, datagram, is_repair),
        .broken_hops = old->state == ROUTE_REPAIRABLE ? old->hops : 0,
        .is_repair = is_repair,
    };
    node->discoveries = discovery;
    ask_when_allowed(discovery);
    set_timer(discovery);
    return discovery;
}

static Discovery *longest_waiting(Discovery *list, Discovery *candidate)
{
    for (Discovery *other = list; other != NULL; other = other->next) {
        if (other->waiting.first != NULL &&
            other->waiting.first->queued_at < candidate->waiting.first->queued_at) {
            candidate = other;
        }
    }
    return candidate;
}

void discovery_await(AodvNode *node, Packet *packet)
{
    const Datagram datagram = datagram_decode(packet);
    Discovery *discovery = find(node, datagram.destination);
    if (discovery == NULL) {
        discovery = begin(node, &datagram);
    }
    packet->queued_at = node_now(node);
    packet_queue_push(&discovery->waiting, packet);
    if (++node->buffered_count > node_config(node)->buffer_packets) {
        Packet *oldest = take_first(longest_waiting(node->discoveries, discovery));
        net_drop(node->aodv->net, node->id, oldest, DROP_ROUTE_BUFFER);
    }
}

PacketQueue discovery_conclude(AodvNode *node, NodeId destination)
{
    Discovery *discovery = find(node, destination);
    Route *route = discovery != NULL ? table_find(node, destination) : NULL;
    if (!route_is_active(route)) {
        return (PacketQueue){0};
    }
    if (discovery->broken_hops > 0 && route->hops > discovery->broken_hops) { /* 6.12 */
        rerr_report_detour(node, route);
    }
    return end(discovery);
}

PacketQueue discovery_cancel_all(AodvNode *node)
{
    PacketQueue all = {0};
    while (node->discoveries != NULL) {
        PacketQueue waiting = end(node->discoveries);
        for (Packet *packet; (packet = packet_queue_pop(&waiting)) != NULL;) {
            packet_queue_push(&all, packet);
        }
    }
    return all;
}
