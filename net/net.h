/* The network layer of all nodes: delivery to ports, hop-by-hop forwarding, and power. */
#ifndef NET_NET_H
#define NET_NET_H

#include "mac/link.h"
#include "net/datagram.h"

/* A datagram as it reaches a node. It is lent for the length of the call. */
typedef struct Arrival {
    NodeId node;
    NodeId previous_hop;
    Datagram datagram;
    const Packet *packet;
} Arrival;

/* What listens on a port, at every node. Only `receive` is required. */
typedef struct Service {
    void *context;
    Port port;
    /* The datagram is for this node, or a broadcast. */
    void (*receive)(void *context, const Arrival *arrival);
    /* It is passing through. Return true to keep it from being forwarded. */
    bool (*intercept)(void *context, const Arrival *arrival);
    /* It was sent to another neighbour: arrival->packet->next_hop. These nodes heard it, and
     * arrival->node is for the service to set to each in turn. */
    void (*overhear)(void *context, Arrival *arrival, const NodeId *nodes, size_t count);
    /* A packet of this port has left `node` (DROP_NONE) or was dropped there. This may be called
     * from inside net_route or net_transmit. */
    void (*finished)(void *context, NodeId node, const Packet *packet, DropCause cause);
    /* The node was switched off or on. */
    void (*power_changed)(void *context, NodeId node, bool is_on);
    /* As LinkUpcalls.expect. The arrival names neither a node nor a previous hop. */
    void (*expect)(void *context, const Arrival *arrival, const NodeId *nodes, size_t count);
    /* As LinkUpcalls.sift, with such an arrival. */
    size_t (*sift)(void *context, const Arrival *arrival, NodeId *nodes, size_t count);
} Service;

/* The routing protocol. It passes each packet that it is given to net_transmit or net_drop,
 * sooner or later. Only `route` and `lookup` are required. */
typedef struct Router {
    void *context;
    /* previous_hop is NODE_NONE at the packet's source. */
    void (*route)(void *context, NodeId node, NodeId previous_hop, Packet *packet);
    /* The length in hops of a route that the node has now, or 0. It starts no discovery. */
    uint32_t (*lookup)(void *context, NodeId node, NodeId destination);
    /* A routed datagram has reached its destination or been intercepted. */
    void (*arrived)(void *context, const Arrival *arrival);
    /* A neighbour did not acknowledge. `stranded` are the routed packets that were bound for it,
     * in order and perhaps none; the first met the retry limit if `first_was_tried`. */
    void (*link_failed)(void *context, NodeId node, NodeId neighbour, PacketQueue stranded,
                        bool first_was_tried);
    /* It does not search, but learns routes in its own time: one that it lacks may soon be there.
     */
    bool is_proactive;
} Router;

/* Other modules read the first five members and write none. */
typedef struct Net {
    Sim *sim;
    Mobility *mobility;
    Link *link;
    Batteries *batteries;        /* NULL if no node has one */
    uint32_t *reasons_to_be_off; /* per node */
    uint32_t servers_off;
    bool *is_asleep;
    Router router;
    ARRAY(Service) services;
    Pool delayed;
    uint64_t drops[DROP_CAUSE_COUNT];
} Net;

/* Creates the link too. Nodes that a trace keeps absent are off. NULL on error. */
Net *net_create(Sim *sim, Settings *settings, Mobility *mobility, Error *error);
void net_set_router(Net *net, Router router);
void net_add_service(Net *net, Service service);

/* These four take over the packet. */
/* Sends it from its source toward its destination, through the routing protocol. */
void net_route(Net *net, NodeId node, Packet *packet);
/* Sends it to one neighbour, or to NODE_BROADCAST. */
void net_transmit(Net *net, NodeId node, NodeId next_hop, Packet *packet);
/* The same after a delay: the jitter that keeps answers to a broadcast apart. */
void net_transmit_after(Net *net, NodeId node, NodeId next_hop, Packet *packet, TimeNs delay);
void net_drop(Net *net, NodeId node, Packet *packet, DropCause cause);

uint32_t net_route_length(const Net *net, NodeId node, NodeId destination);

/* Whether a packet's fate says that its destination cannot be reached, so that asking again is in
 * vain. A proactive protocol that has no route may only have yet to hear of one. */
static inline bool net_denies_route(const Net *net, DropCause cause)
{
    return cause == DROP_NO_ROUTE && !net->router.is_proactive;
}

/* These nest, as a node may be absent, crashed and asleep at once: it is on when each
 * net_switch_off has had its net_switch_on. */
void net_switch_off(Net *net, NodeId node);
void net_switch_on(Net *net, NodeId node);
/* The same pair for a node that keeps its memory while it is off. These do not nest. */
void net_sleep(Net *net, NodeId node);
void net_wake(Net *net, NodeId node);

static inline bool net_is_asleep(const Net *net, NodeId node)
{
    return net->is_asleep[node];
}

static inline bool net_is_on(const Net *net, NodeId node)
{
    return net->reasons_to_be_off[node] == 0;
}

/* drops.*, and the figures of the link and the batteries. */
void net_report(const Net *net, Results *results);

#endif
