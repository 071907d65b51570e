#include "cache/transport/retrace.h"

static void route_afresh(Endpoint *from, const Message *answer, unsigned further_hops)
{
    Message routed = *answer;
    routed.flags |= FLAG_PATH_LOST;
    routed.hops = (uint8_t)(routed.hops + further_hops);
    routed.path.count = 0;
    post_toward(from, query_id_node(answer->query), &routed);
}

/* The last of the path's first `count` nodes; NODE_NONE if there is none, or its link has broken.
 */
static NodeId next_hop_of(const Endpoint *from, const Message *answer, int count)
{
    const BrokenHop *broken = &from->broken_hop;
    const NodeId next_hop = count > 0 ? answer->path.nodes[count - 1] : NODE_NONE;
    const bool is_broken = broken->neighbour == next_hop && broken->query == answer->query &&
                           broken->attempt == answer->attempt;
    return is_broken ? NODE_NONE : next_hop;
}

void retrace_send(Endpoint *from, const Message *answer)
{
    const NodeId next_hop = next_hop_of(from, answer, answer->path.count);
    if (next_hop == NODE_NONE) {
        route_afresh(from, answer, 0);
    } else {
        post_to_neighbour(from, next_hop, answer);
    }
}

void retrace_pass_on(Endpoint *at, const Arrival *arrival, const Message *answer)
{
    if (answer->hops == MESSAGE_MAX_HOPS) {
        return;
    }
    const NodeId next_hop = next_hop_of(at, answer, answer->path.count - 1);
    if (next_hop == NODE_NONE) {
        route_afresh(at, answer, 1);
    } else {
        post_pass_on(at, next_hop, arrival, answer);
    }
}

void retrace_finished(void *context, Endpoint *at, const Message *answer, const Packet *packet,
                      DropCause cause)
{
    (void)context;
    if (!packet->routed && (cause == DROP_RETRY_LIMIT || cause == DROP_LINK_BROKEN)) {
        at->broken_hop = (BrokenHop){answer->query, packet->next_hop, answer->attempt};
        route_afresh(at, answer, 0);
    }
}
