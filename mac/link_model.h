/* What the link models share, and what each must provide. Private to mac/. */
#ifndef MAC_LINK_MODEL_H
#define MAC_LINK_MODEL_H

#include "mac/audience.h"
#include "mac/energy.h"
#include "mac/phy.h"
#include "mac/upcalls.h"

/* What the nodes with one radio.range share. */
typedef struct Transmitter {
    Radio radio;
    Neighbours *neighbours;
    Audiences audiences;
    /* Lists apart for the whole-world view, so that looking cannot change the order of a run. */
    Neighbours *world;
    Neighbours *fast; /* for a fast warm-up, which needs no more than the range; or NULL */
} Transmitter;

typedef struct Interface {
    Transmitter *transmitter;
    PacketQueue urgent, ordinary;
    Packet *current;   /* taken from the queue, and not yet handed back */
    TimeNs on_since;   /* TIME_NEVER while off */
    uint16_t sequence; /* of `current` */
    bool is_handing_back;
} Interface;

typedef struct LinkModel {
    void *context;
    /* The node has a new current packet. No upcall may be made from here. */
    void (*start)(void *context, NodeId node);
    /* The node has been switched. If off, its current packet is for the model to hand back. */
    void (*power_changed)(void *context, NodeId node);
    TimeNs (*service_time)(const void *context, NodeId node, uint32_t bytes, bool is_broadcast);
    /* For how long the node's medium has been busy since the warm-up ended. */
    TimeNs (*busy_time)(const void *context, NodeId node);
    /* Optional: asks the processor to fetch what `start` needs. */
    void (*prefetch)(const void *context, NodeId node);
} LinkModel;

typedef struct FrameCounts {
    uint64_t of_type[FRAME_ACK + 1], broadcast; /* over the whole run */
    Tally control, untallied;                   /* RTS, CTS and ACK; packets without a tally */
    uint64_t retries, collisions;               /* since the warm-up ended */
    /* Since then too, and only under shadowing: the unicast packets that were finished, and those
     * that met the retry limit with their next hop beyond radio.range. */
    uint64_t unicast_packets, long_link_failures;
} FrameCounts;

typedef struct Link {
    Sim *sim;
    const Mobility *mobility;
    LinkUpcalls upcalls;
    LinkModel model;
    bool is_ideal, overhears;
    bool has_switched;   /* some node has been off */
    bool outgrows_cache; /* the processor's, so that it pays to ask for memory ahead of its use */
    Phy phy;
    Radio radio; /* the scenario's; a sender's ranges and power are its Transmitter's */
    Energy energy;
    uint32_t queue_limit;
    Interface *interfaces;
    ARRAY(Transmitter *) transmitters;
    NodeList in_range;
    ARRAY(FrameObserver) observers;
    FrameFilter filter;
    FrameCounts counts;
} Link;

/* Counts a frame that starts now, charges its sender and shows it to the observers. */
void link_frame_started(Link *link, const Frame *frame);
/* Hands the current packet back, and then starts on the next. */
void link_finish(Link *link, NodeId node, DropCause cause);

static inline bool link_is_on(const Link *link, NodeId node)
{
    return link->interfaces[node].on_since != TIME_NEVER;
}

static inline bool link_is_on_since(const Link *link, NodeId node, TimeNs time)
{
    return link->interfaces[node].on_since <= time;
}

static inline uint32_t interface_queued_count(const Interface *interface)
{
    return interface->urgent.count + interface->ordinary.count;
}

static inline Packet *interface_dequeue(Interface *interface)
{
    return packet_queue_pop(interface->urgent.count > 0 ? &interface->urgent
                                                        : &interface->ordinary);
}

static inline void link_start_next(Link *link, NodeId node)
{
    Interface *interface = &link->interfaces[node];
    if (interface->current == NULL && !interface->is_handing_back &&
        interface_queued_count(interface) > 0 && link_is_on(link, node)) {
        interface->current = interface_dequeue(interface);
        link->model.start(link->model.context, node);
    }
}

static inline Neighbours *link_neighbours(const Link *link, NodeId node)
{
    return link->interfaces[node].transmitter->neighbours;
}

/* Within this distance each of the two decodes the other. */
static inline double link_two_way_range_m(const Link *link, NodeId a, NodeId b)
{
    return MIN(link->interfaces[a].transmitter->radio.range_m,
               link->interfaces[b].transmitter->radio.range_m);
}

static inline Rate link_data_rate(const Link *link, NodeId node)
{
    return node < link->mobility->mobile_count ? link->phy.mobile : link->phy.server;
}

static inline bool link_filter_loses(const Link *link, const Frame *frame, NodeId node)
{
    return link->filter.loses != NULL && link->filter.loses(link->filter.context, frame, node);
}

/* Whether every node that decodes the frame has it delivered. */
static inline bool link_tells_all(const Link *link, const Frame *frame)
{
    return frame->receiver == NODE_BROADCAST ||
           (frame->type == FRAME_DATA && link->overhears && !frame->packet->unheeded);
}

/* Before a frame is delivered to these nodes. */
static inline void link_announce(const Link *link, const Frame *frame, const NodeId *nodes,
                                 size_t count)
{
    if (frame->receiver == NODE_BROADCAST && link->upcalls.expect != NULL) {
        link->upcalls.expect(link->upcalls.context, nodes, count, frame->packet);
    }
}

/* For a data frame that has ended intact at the node. */
static inline void link_deliver(const Link *link, const Frame *frame, NodeId node)
{
    if (frame->receiver == node || frame->receiver == NODE_BROADCAST) {
        link->upcalls.receive(link->upcalls.context, node, frame->transmitter, frame->packet);
    } else if (link_tells_all(link, frame)) {
        link->upcalls.overhear(link->upcalls.context, &node, 1, frame->transmitter, frame->packet);
    }
}

#endif
