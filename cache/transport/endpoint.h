/* One node's end of the transport. It leads to no other node: only the files of this folder can
 * see into the Post. */
#ifndef CACHE_TRANSPORT_ENDPOINT_H
#define CACHE_TRANSPORT_ENDPOINT_H

#include "cache/transport/assembly.h"
#include "src/sim.h"

typedef struct Post Post;

typedef struct Parcel {
    Assembly assembly;
    TimeNs last_heard;
} Parcel;

typedef ARRAY(Parcel) Inbox;

typedef struct Outbox {
    struct Transfer *first, *last;
    bool is_pumping;
    Timer retry; /* for when the queue is full of others' packets, whose leaving we do not see */
} Outbox;

/* The link that an answer last failed on, so that its other segments do not try it too. */
typedef struct BrokenHop {
    QueryId query;
    NodeId neighbour;
    uint8_t attempt;
} BrokenHop;

typedef struct Endpoint {
    Post *post;
    NodeId id;
    bool is_server;
    bool only_asks;           /* it forwards and answers nothing for others */
    uint32_t packets_in_hand; /* sent from here, and not yet finished */
    Inbox inbox;
    Outbox outbox;
    BrokenHop broken_hop;
    Random jitter;
} Endpoint;

#endif
