#include "routing/aodv/output.h"

void output_send(AodvNode *node, Envelope envelope, const Writer *message)
{
    Aodv *aodv = node->aodv;
    const Datagram datagram = {.source = node->id,
                               .destination = envelope.to,
                               .port = PORT_AODV,
                               .ttl = (uint8_t)envelope.ttl,
                               .payload = message->bytes,
                               .length = message->length};
    Packet *packet = datagram_encode(&aodv->sim->packets, &datagram);
    packet->urgent = true;
    packet->tally = &aodv->sent[envelope.kind];
    if (envelope.to == NODE_BROADCAST && aodv->config.uses_hellos) {
        aodv->hellos[node->id].last_broadcast_at = node_now(node);
    }
    net_transmit_after(aodv->net, node->id, envelope.to, packet, envelope.delay);
}

TimeNs output_jitter(AodvNode *node)
{
    return random_time(&node->jitter, node_config(node)->jitter);
}

TimeNs rate_limit_free_at(const RateLimit *limit)
{
    return limit != NULL ? limit->free_at[limit->oldest] : 0;
}

void rate_limit_spend(AodvNode *node, RateLimit **kept, uint32_t per_second, TimeNs delay)
{
    if (*kept == NULL) {
        *kept = memory_allocate(node->aodv->sim->memory, 1,
                                sizeof(RateLimit) + per_second * sizeof(TimeNs));
    }
    RateLimit *limit = *kept;
    limit->free_at[limit->oldest] = node_now(node) + delay + SECOND;
    limit->oldest = (limit->oldest + 1) % per_second;
}
