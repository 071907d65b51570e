/* Turns messages into datagrams and back, and hands each to the module that handles its type. */
#ifndef CACHE_TRANSPORT_POST_H
#define CACHE_TRANSPORT_POST_H

#include "cache/transport/handler.h"
#include "cache/transport/timing.h"

/* The most that a LAYOUT_OWN message can hold within the MTU. */
enum {
    MESSAGE_MAX_BODY_BYTES = DATAGRAM_MTU_BYTES - DATAGRAM_HEADER_BYTES - 4
};

typedef struct PostPlan {
    Net *net;
    Timing timing;
    uint32_t segment_bytes;
    Descriptors *descriptors;
    /* Each node's Endpoint is the start of its element of this array, and is filled in. */
    void *nodes;
    size_t node_size;
    PostUpcalls upcalls;
} PostPlan;

Post *post_create(PostPlan plan);
/* Makes a list of messages known. NULL is allowed. */
void post_declare(Post *post, const MessageKind *kinds);
/* For its owner to fill, before post_open. */
Handler *post_handler(Post *post, MessageType type);
Tally *post_tally(Post *post, MessageType type);
/* Joins the network, once all handlers are in place. */
void post_open(Post *post);
void post_report(const Post *post, Results *results);

/* Straight to a neighbour, or to NODE_BROADCAST. */
void post_to_neighbour(Endpoint *from, NodeId neighbour, const Message *message);
/* The same for an answer that has just arrived, as answer_pass_on changes it. */
void post_pass_on(Endpoint *from, NodeId neighbour, const Arrival *arrival, const Message *answer);
void post_after(Endpoint *from, NodeId neighbour, const Message *message, TimeNs delay);
/* After a random share of cache.jitter: for whatever a broadcast triggers. */
void post_jittered(Endpoint *from, NodeId neighbour, const Message *message);
/* One hop along the routing protocol's route to `destination`. */
void post_toward(Endpoint *from, NodeId destination, const Message *message);

/* What a node can tell of its own radio and routing table. */
bool endpoint_is_on(const Endpoint *endpoint);
double endpoint_range_m(const Endpoint *endpoint);
double endpoint_charge_share(const Endpoint *endpoint);
uint32_t endpoint_route_length(const Endpoint *endpoint, NodeId destination);
/* See net_denies_route. */
bool endpoint_denied_route(const Endpoint *endpoint, DropCause cause);
TimeNs endpoint_service_time(const Endpoint *endpoint, uint32_t packet_bytes, bool is_broadcast);

#endif
