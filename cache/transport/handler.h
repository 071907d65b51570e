/* How the transport calls the layers above it. */
#ifndef CACHE_TRANSPORT_HANDLER_H
#define CACHE_TRANSPORT_HANDLER_H

#include "cache/transport/endpoint.h"
#include "net/net.h"

typedef void MessageFunction(void *context, Endpoint *at, const Arrival *arrival,
                             const Message *message);
/* It has left for packet->next_hop (DROP_NONE), or was dropped. This can be called from inside the
 * function that sends it. */
typedef void FinishFunction(void *context, Endpoint *at, const Message *message,
                            const Packet *packet, DropCause cause);

/* Only `receive` is required. */
typedef struct Handler {
    void *context;
    /* Called at every node that the message is sent to, relays too: the network layer never
     * forwards a cache message by itself. */
    MessageFunction *receive;
    /* It was sent to another neighbour. */
    MessageFunction *overhear;
    uint8_t overheard_flags; /* `overhear` has no use for a message that lacks any of these */
    bool only_last_hop;      /* nor for one that is not being sent to its query's requester */
    /* A node that overhears the message, or hears it broadcast, has no use for a later segment of a
     * value that is not in its inbox. It may then be passed over. */
    bool needs_first_segment;
    /* Called at every receiver of a broadcast before any gets it, so that their waits for memory
     * overlap: at all with step 0, then with step 1. It may only prefetch. */
    void (*expect)(Endpoint *at, const Message *message, int step);
    FinishFunction *finished;
    bool only_drops; /* `finished` has no use for a message that has left, so none is decoded */
} Handler;

/* How the transport calls upward. Only power_changed is required. */
typedef struct PostUpcalls {
    void (*power_changed)(Endpoint *at, bool is_on);
    /* A message is being sent, by its maker or by a relay. A relay may show an answer as it came.
     */
    void (*sending)(Endpoint *at, const Message *message, MessageLayout layout);
    /* The link could take more: call outbox_add if there is more to send. */
    void (*outbox_empty)(Endpoint *at);
} PostUpcalls;

#endif
