/* How AODV's messages leave a node: jitter, rate limits and priority. */
#ifndef ROUTING_AODV_OUTPUT_H
#define ROUTING_AODV_OUTPUT_H

#include "routing/aodv/message.h"
#include "routing/aodv/state.h"

typedef struct Envelope {
    SentKind kind;
    NodeId to; /* a neighbour, or NODE_BROADCAST */
    uint32_t ttl;
    TimeNs delay;
} Envelope;

/* The message leaves in an event of its own, even without delay, so this calls nobody back. */
void output_send(AodvNode *node, Envelope envelope, const Writer *message);
TimeNs output_jitter(AodvNode *node);

/* The earliest time at which another message keeps within the limit. */
TimeNs rate_limit_free_at(const RateLimit *limit);
void rate_limit_spend(AodvNode *node, RateLimit **kept, uint32_t per_second, TimeNs delay);

#endif
