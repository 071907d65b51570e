#include "routing/aodv/rreq.h"

#include "routing/aodv/neighbours.h"
#include "routing/aodv/rrep.h"

enum {
    RREQ_WINDOW = 32
};

/* 6.3, 6.5: a RREQ asks for a route no older than any that was known along its way. */
static void broadcast(AodvNode *node, Rreq rreq, const Route *known, uint32_t ttl, TimeNs delay)
{
    if (known != NULL && known->knows_sequence &&
        (rreq.is_sequence_unknown ||
         sequence_is_newer(known->sequence, rreq.destination_sequence))) {
        rreq.destination_sequence = known->sequence;
        rreq.is_sequence_unknown = false;
    }
    uint8_t bytes[AODV_MAX_BYTES];
    Writer out = writer_make(bytes, sizeof bytes);
    rreq_encode(&rreq, &out);
    output_send(node, (Envelope){SENT_RREQ, NODE_BROADCAST, ttl, delay}, &out);
}

void rreq_originate(AodvNode *node, NodeId destination, uint32_t ttl, TimeNs delay)
{
    const Rreq rreq = {
        .wants_gratuitous = node_config(node)->wants_gratuitous_rrep,
        .is_destination_only = node_config(node)->is_destination_only,
        .is_sequence_unknown = true,
        .id = ++node->rreq_id,
        .destination = destination,
        .originator = node->id,
        .originator_sequence = ++node->sequence, /* 6.1 */
    };
    broadcast(node, rreq, table_find(node, destination), ttl, delay);
}

/* 6.5. An originator numbers its RREQs in order, so a window of bits is enough. One that a whole
 * window of later ones has overtaken counts as seen. */
static bool is_first_sight(const AodvNode *node, SeenRreqs *seen, uint32_t id)
{
    const bool has_forgotten = node_now(node) >= seen->forgotten_at;
    if (has_forgotten || sequence_is_newer(id, seen->latest_id)) {
        const uint32_t step = id - seen->latest_id;
        seen->bits = has_forgotten || step >= RREQ_WINDOW ? 0 : seen->bits << step;
        seen->latest_id = id;
    }
    const uint32_t age = seen->latest_id - id;
    if (age >= RREQ_WINDOW || (seen->bits >> age & 1) != 0) {
        return false;
    }
    seen->bits |= UINT32_C(1) << age;
    seen->forgotten_at = node_now(node) + node_config(node)->path_discovery_time;
    return true;
}

/* 6.5: MinimalLifetime. */
static TimeNs reverse_lifetime(const AodvConfig *config, uint8_t hops)
{
    return MAX(2 * config->net_traversal_time - 2 * config->node_traversal_time * hops,
               config->node_traversal_time);
}

/* 6.6 (ii). A route that leads back through the asker is of no use to it. */
static bool can_answer(const Route *route, NodeId from, const Rreq *rreq)
{
    return route != NULL && route->state == ROUTE_NUMBERED && !rreq->is_destination_only &&
           route->next_hop != from && route->next_hop != rreq->originator &&
           (rreq->is_sequence_unknown ||
            !sequence_is_newer(rreq->destination_sequence, route->sequence));
}

static void answer_or_forward(AodvNode *node, NodeId from, uint8_t ttl, Rreq rreq, Route *reverse)
{
    if (rreq.destination == node->id) {
        rrep_answer_as_destination(node, reverse);
        return;
    }
    if (!node_relays(&node->aodv->net->mobility->groups, node->id)) {
        return;
    }
    Route *forward = table_find(node, rreq.destination);
    if (can_answer(forward, from, &rreq)) {
        rrep_answer_as_relay(node, forward, reverse, rreq.wants_gratuitous);
    } else if (ttl > 1) {
        rreq.hop_count++;
        broadcast(node, rreq, forward, ttl - 1U, output_jitter(node));
    }
}

void rreq_input(AodvNode *node, NodeId from, uint8_t ttl, const Rreq *rreq)
{
    const AodvConfig *config = node_config(node);
    if (neighbour_is_blacklisted(node, from)) { /* 6.8 */
        return;
    }
    table_hear_neighbour(node, from, config->active_route_timeout);
    if (rreq->originator == node->id || rreq->hop_count == UINT8_MAX) {
        return;
    }
    Route *reverse = table_entry(node, rreq->originator);
    if (!is_first_sight(node, &reverse->rreqs, rreq->id)) {
        return;
    }
    PREFETCH(&node->jitter);
    index_prefetch_slot(&node->routes, rreq->destination);
    /* 6.5 would change the next hop even for a stale number; 6.1 and 6.2 forbid that. */
    const uint8_t hops = rreq->hop_count + 1;
    route_consider(node, reverse,
                   (Offer){from, rreq->originator_sequence, hops, reverse_lifetime(config, hops)});
    reverse->answered = NODE_NONE;

    /* 6.1, which covers 6.6.1 and lets a node that rebooted catch up (6.13). */
    if (rreq->destination == node->id && !rreq->is_sequence_unknown) {
        node->sequence = sequence_newest(node->sequence, rreq->destination_sequence);
    }
    if (route_is_active(reverse) && !node_is_quiet(node)) {
        answer_or_forward(node, from, ttl, *rreq, reverse);
    }
}
