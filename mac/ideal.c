#include "mac/ideal.h"

typedef struct Sender {
    Timer frame_end;
    Link *link;
    Frame frame;
    NodeList in_range;
    TimeNs busy_time; /* after the warm-up, with all of the frame that is on the air */
    bool is_cut;      /* switched off during this frame */
} Sender;

typedef struct Ideal {
    Link *link;
    Sender *senders;
    /* By a frame's bytes, for clients and for servers; 0 until it is first needed. */
    TimeNs airtimes[2][PACKET_MAX_BYTES + FRAME_DATA_OVERHEAD_BYTES + 1];
} Ideal;

static TimeNs airtime_of(Ideal *ideal, NodeId node, uint32_t bytes)
{
    TimeNs *airtime = &ideal->airtimes[node >= ideal->link->mobility->mobile_count][bytes];
    if (*airtime == 0) {
        *airtime = phy_airtime(link_data_rate(ideal->link, node), bytes);
    }
    return *airtime;
}

static void list_in_range(const Link *link, NodeId node, NodeList *in_range)
{
    const Transmitter *transmitter = link->interfaces[node].transmitter;
    const NeighbourList list = neighbours_of(transmitter->neighbours, node);
    const Audience *audience = audience_of(&transmitter->audiences, node, &list);
    in_range->count = (size_t)(audience->found_to_decode.end - audience->known_to_decode.at);
    if (in_range->count >= in_range->capacity) {
        in_range->capacity = in_range->count + in_range->count / 4 + 1;
        in_range->at =
            memory_resize(link->sim->memory, in_range->at, in_range->capacity, sizeof(NodeId));
    }
    memcpy(in_range->at, audience->known_to_decode.at, in_range->count * sizeof(NodeId));
}

static void start(void *context, NodeId node)
{
    Ideal *ideal = context;
    Link *link = ideal->link;
    Sender *sender = &ideal->senders[node];
    const Interface *interface = &link->interfaces[node];
    const Rate rate = link_data_rate(link, node);
    Frame *frame = &sender->frame;
    *frame = (Frame){
        .type = FRAME_DATA,
        .transmitter = node,
        .receiver = interface->current->next_hop,
        .sequence = interface->sequence,
        .modulation = rate.modulation,
        .rate_bps = rate.bps,
        .start = sim_now(link->sim),
        .packet = interface->current,
    };
    frame->airtime = airtime_of(ideal, node, frame_bytes(frame));
    const TimeNs end = frame->start + frame->airtime;
    sender->busy_time += MAX(end - MAX(frame->start, link->sim->warmup_end), 0);
    sender->is_cut = false;
    list_in_range(link, node, &sender->in_range);
    timer_start_at(&link->sim->events, &sender->frame_end, end);
    link_frame_started(link, frame);
}

/* Leaves those in the list that have been on since the frame's start, and counts them. */
static size_t keep_listeners(const Link *link, const NodeList *in_range, TimeNs start)
{
    if (!link->has_switched) {
        return in_range->count;
    }
    size_t count = 0;
    for (size_t i = 0; i < in_range->count; i++) {
        const NodeId node = in_range->at[i];
        in_range->at[count] = node;
        count += link_is_on_since(link, node, start);
    }
    return count;
}

/* Returns whether the frame has reached its receiver. */
static bool deliver_one_by_one(const Link *link, const Frame *frame, const NodeId *nodes,
                               size_t count)
{
    bool has_arrived = frame->receiver == NODE_BROADCAST;
    for (size_t i = 0; i < count; i++) {
        if ((!link->has_switched || link_is_on(link, nodes[i])) &&
            !link_filter_loses(link, frame, nodes[i])) {
            has_arrived |= nodes[i] == frame->receiver;
            link_deliver(link, frame, nodes[i]);
        }
    }
    return has_arrived;
}

/* In the same order, but those on either side of the receiver overhear in one call. */
static void deliver_overheard(const Link *link, const Frame *frame, const NodeId *nodes,
                              size_t count)
{
    const LinkUpcalls *upcalls = &link->upcalls;
    size_t place = 0;
    while (place < count && nodes[place] != frame->receiver) {
        place++;
    }
    upcalls->overhear(upcalls->context, nodes, place, frame->transmitter, frame->packet);
    if (place < count) {
        link_deliver(link, frame, frame->receiver);
        upcalls->overhear(upcalls->context, nodes + place + 1, count - place - 1,
                          frame->transmitter, frame->packet);
    }
}

static void on_frame_end(void *context)
{
    const Sender *sender = context;
    Link *link = sender->link;
    const Frame *frame = &sender->frame;
    if (sender->is_cut) {
        link_finish(link, frame->transmitter, DROP_NODE_OFF);
        return;
    }
    NodeId *listeners = sender->in_range.at;
    size_t count = keep_listeners(link, &sender->in_range, frame->start);
    bool has_arrived = energy_charge_listeners(&link->energy, frame, listeners, count);
    if (frame->receiver == NODE_BROADCAST && link->upcalls.sift != NULL) {
        count = link->upcalls.sift(link->upcalls.context, listeners, count, frame->packet);
    }
    link_announce(link, frame, listeners, count);
    if (frame->receiver == NODE_BROADCAST || link->filter.loses != NULL) {
        has_arrived = deliver_one_by_one(link, frame, listeners, count);
    } else if (link_tells_all(link, frame)) {
        deliver_overheard(link, frame, listeners, count);
    } else if (has_arrived) {
        link_deliver(link, frame, frame->receiver);
    }
    link_finish(link, frame->transmitter, has_arrived ? DROP_NONE : DROP_RETRY_LIMIT);
}

static void power_changed(void *context, NodeId node)
{
    const Ideal *ideal = context;
    ideal->senders[node].is_cut |= !link_is_on(ideal->link, node);
}

static TimeNs service_time(const void *context, NodeId node, uint32_t bytes, bool is_broadcast)
{
    (void)is_broadcast;
    const Ideal *ideal = context;
    return phy_airtime(link_data_rate(ideal->link, node), bytes);
}

static TimeNs busy_time(const void *context, NodeId node)
{
    const Ideal *ideal = context;
    const Sender *sender = &ideal->senders[node];
    return sender->busy_time - MAX(sender->frame_end.deadline - sim_now(ideal->link->sim), 0);
}

LinkModel ideal_create(Link *link)
{
    Ideal *ideal = NEW(link->sim->memory, Ideal);
    ideal->link = link;
    ideal->senders = NEW_ARRAY(link->sim->memory, Sender, link->mobility->node_count);
    for (NodeId node = 0; node < link->mobility->node_count; node++) {
        Sender *sender = &ideal->senders[node];
        sender->link = link;
        sender->frame_end = timer_make(on_frame_end, sender);
    }
    return (LinkModel){ideal, start, power_changed, service_time, busy_time, NULL};
}
