#include "mac/fast_link.h"

typedef struct FastLink FastLink;

typedef struct Courier {
    Timer arrival;
    FastLink *fast;
    bool has_current; /* the node's current packet is not the real link's */
    bool is_cut;      /* switched off since that started */
} Courier;

struct FastLink {
    Link *link;
    LinkModel real;
    Courier *couriers;
    NodeList in_range;
};

static TimeNs service_time(const void *context, NodeId node, uint32_t bytes, bool is_broadcast)
{
    const LinkModel *real = &((const FastLink *)context)->real;
    return real->service_time(real->context, node, bytes, is_broadcast);
}

static TimeNs busy_time(const void *context, NodeId node)
{
    const LinkModel *real = &((const FastLink *)context)->real;
    return real->busy_time(real->context, node);
}

static void start(void *context, NodeId node)
{
    FastLink *fast = context;
    Link *link = fast->link;
    const Packet *packet = link->interfaces[node].current;
    if (!sim_is_fast(link->sim) && packet->bundled == 0) {
        fast->real.start(fast->real.context, node);
        return;
    }
    Courier *courier = &fast->couriers[node];
    courier->has_current = true;
    courier->is_cut = false;
    timer_start_in(&link->sim->events, &courier->arrival,
                   service_time(fast, node, packet_size(packet) + FRAME_DATA_OVERHEAD_BYTES,
                                packet->next_hop == NODE_BROADCAST));
}

/* DCF needs the way back for its ACK. */
static bool reaches_receiver(const Link *link, const Frame *frame)
{
    const NodeId from = frame->transmitter;
    const NodeId to = frame->receiver;
    if (to == from || to >= link->mobility->node_count || !link_is_on(link, to)) {
        return false;
    }
    const TimeNs now = sim_now(link->sim);
    const double range_m = link->is_ideal ? link->interfaces[from].transmitter->radio.range_m
                                          : link_two_way_range_m(link, from, to);
    return squared_distance(&link->radio.space, mobility_position(link->mobility, from, now),
                            mobility_position(link->mobility, to, now)) <= range_m * range_m;
}

static void tell_all_in_range(FastLink *fast, const Frame *frame, bool has_arrived)
{
    const Link *link = fast->link;
    const NodeId from = frame->transmitter;
    neighbours_within_reach(link->interfaces[from].transmitter->fast, from, &fast->in_range);
    link_announce(link, frame, fast->in_range.at, fast->in_range.count);
    for (size_t i = 0; i < fast->in_range.count; i++) {
        const NodeId node = fast->in_range.at[i];
        if ((!link->has_switched || link_is_on(link, node)) &&
            (has_arrived || node != frame->receiver)) {
            link_deliver(link, frame, node);
        }
    }
}

static DropCause deliver(FastLink *fast, NodeId node)
{
    const Link *link = fast->link;
    const Packet *packet = link->interfaces[node].current;
    const Frame frame = {FRAME_DATA, node, packet->next_hop, .packet = packet};
    const bool has_arrived = frame.receiver == NODE_BROADCAST || reaches_receiver(link, &frame);
    if (link_tells_all(link, &frame)) {
        tell_all_in_range(fast, &frame, has_arrived);
    } else if (has_arrived) {
        link_deliver(link, &frame, frame.receiver);
    }
    return has_arrived ? DROP_NONE : DROP_RETRY_LIMIT;
}

static void on_arrival(void *context)
{
    Courier *courier = context;
    FastLink *fast = courier->fast;
    const NodeId node = (NodeId)(courier - fast->couriers);
    const DropCause cause = courier->is_cut ? DROP_NODE_OFF : deliver(fast, node);
    courier->has_current = false;
    link_finish(fast->link, node, cause);
}

/* The real link follows the switches from the start, but must not hand back what is not its own. */
static void power_changed(void *context, NodeId node)
{
    FastLink *fast = context;
    Courier *courier = &fast->couriers[node];
    if (!courier->has_current) {
        fast->real.power_changed(fast->real.context, node);
        return;
    }
    Interface *interface = &fast->link->interfaces[node];
    Packet *carried = interface->current;
    interface->current = NULL;
    fast->real.power_changed(fast->real.context, node);
    interface->current = carried;
    courier->is_cut |= !link_is_on(fast->link, node);
}

LinkModel fast_link_create(Link *link, LinkModel real)
{
    Memory *memory = link->sim->memory;
    FastLink *fast = NEW(memory, FastLink);
    *fast =
        (FastLink){link, real, .couriers = NEW_ARRAY(memory, Courier, link->mobility->node_count)};
    for (NodeId node = 0; node < link->mobility->node_count; node++) {
        Courier *courier = &fast->couriers[node];
        *courier = (Courier){timer_make(on_arrival, courier), .fast = fast};
    }
    for (size_t i = 0; i < link->transmitters.count; i++) {
        Transmitter *transmitter = link->transmitters.at[i];
        transmitter->fast = neighbours_create(link->sim, link->mobility, link->radio.space,
                                              transmitter->radio.range_m);
    }
    return (LinkModel){fast, start, power_changed, service_time, busy_time, NULL};
}
