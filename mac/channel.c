#include "mac/channel.h"

/* Only the overlaps are worth a call: the loop over idle nodes must stay small. */
#define OUT_OF_LINE __attribute__((noinline))

enum {
    NODES_THAT_FIT_THE_CACHE = 4000
};

static void restart_busy_times(void *context)
{
    Channel *channel = context;
    const TimeNs now = sim_now(channel->link->sim);
    for (NodeId node = 0; node < channel->link->mobility->node_count; node++) {
        Carrier *carrier = &channel->carriers[node];
        carrier->busy_time = MAX(carrier->latest.end - now, 0);
    }
}

TimeNs channel_busy_time(const Channel *channel, NodeId node)
{
    const Carrier *carrier = &channel->carriers[node];
    return carrier->busy_time - MAX(carrier->latest.end - sim_now(channel->link->sim), 0);
}

static Random *streams_for_nodes(const Link *link, const char *purpose)
{
    Random *streams = NEW_ARRAY(link->sim->memory, Random, link->mobility->node_count);
    for (NodeId node = 0; node < link->mobility->node_count; node++) {
        streams[node] = sim_random(link->sim, node, purpose);
    }
    return streams;
}

Channel *channel_create(Link *link)
{
    Sim *sim = link->sim;
    const uint32_t count = link->mobility->node_count;
    Channel *channel = NEW(sim->memory, Channel);
    channel->link = link;
    channel->carriers = NEW_ARRAY(sim->memory, Carrier, count);
    channel->receivers = NEW_ARRAY(sim->memory, Receiver, count);
    channel->transmissions = NEW_ARRAY(sim->memory, Transmission, count);
    channel->interruptions = NEW_ARRAY(sim->memory, Interruption, count);
    channel->room_to_measure = (Measured){.decode = NEW_ARRAY(sim->memory, NodeId, count),
                                          .sense = NEW_ARRAY(sim->memory, NodeId, count),
                                          .disturb = NEW_ARRAY(sim->memory, NodeId, count)};
    if (link->radio.model == RADIO_SHADOWING) {
        channel->shadowing = streams_for_nodes(link, "radio.shadowing");
    }
    if (link->radio.loss > 0) {
        channel->loss = streams_for_nodes(link, "radio.loss");
    }
    channel->warmup_end = timer_make(restart_busy_times, channel);
    if (!sim_is_measuring(sim)) {
        timer_start_at(&sim->events, &channel->warmup_end, sim->warmup_end);
    }
    return channel;
}

static inline double gain_at(const Channel *channel, Point place, Signal signal)
{
    const Radio *radio = &channel->link->radio;
    const Point origin = channel->transmissions[signal.transmitter].origin;
    const double stretch = signal.stretch;
    return radio_gain(radio, squared_distance(&radio->space, origin, place) * stretch * stretch);
}

/* Whether `wanted` stands far enough above all the other signals at the node, of which there is at
 * least one. The sum is made afresh each time, so it cannot drift. */
static bool captures(const Channel *channel, NodeId node, Signal wanted, TimeNs now)
{
    const Link *link = channel->link;
    if (link->radio.model == RADIO_DISK) {
        return false;
    }
    const Point place = mobility_position(link->mobility, node, now);
    const Signal latest = channel->carriers[node].latest;
    const Receiver *receiver = &channel->receivers[node];
    double sum = latest.transmitter != wanted.transmitter ? gain_at(channel, place, latest) : 0;
    for (size_t i = 0; i < receiver->others.count; i++) {
        const Signal other = receiver->others.at[i];
        if (other.end > now && other.transmitter != wanted.transmitter) {
            sum += gain_at(channel, place, other);
        }
    }
    return gain_at(channel, place, wanted) > link->radio.capture_ratio * sum;
}

static inline void add_other(const Channel *channel, Receiver *receiver, Signal signal, TimeNs now)
{
    if (receiver->others_until <= now) {
        receiver->others.count = 0;
    } else if (receiver->others.count == receiver->others.capacity) {
        size_t kept = 0;
        for (size_t i = 0; i < receiver->others.count; i++) {
            receiver->others.at[kept] = receiver->others.at[i];
            kept += receiver->others.at[i].end > now;
        }
        receiver->others.count = kept;
    }
    ARRAY_PUSH(channel->link->sim->memory, &receiver->others, signal);
    receiver->others_until = MAX(receiver->others_until, signal.end);
}

static void start_eifs_at(const Channel *channel, Receiver *receiver, TimeNs frame_end)
{
    receiver->eifs_until = MAX(receiver->eifs_until, frame_end + channel->link->phy.eifs);
}

static void drop_lock(Receiver *receiver, TimeNs now, Outcome outcome)
{
    if (receiver->locked.end > now) {
        receiver->reception->outcome = outcome;
        receiver->locked.end = 0;
    }
}

/* After a signal has been added. */
static inline void review_lock(const Channel *channel, NodeId node, TimeNs now)
{
    Receiver *receiver = &channel->receivers[node];
    if (receiver->locked.end > now && !captures(channel, node, receiver->locked, now)) {
        start_eifs_at(channel, receiver, receiver->locked.end);
        drop_lock(receiver, now, OUTCOME_SPOILED);
    }
}

OUT_OF_LINE static void sense_overlap(const Channel *channel, NodeId node, Signal signal,
                                      TimeNs now)
{
    Carrier *carrier = &channel->carriers[node];
    Signal earlier = signal;
    if (signal.end > carrier->latest.end) {
        carrier->busy_time += signal.end - carrier->latest.end;
        earlier = carrier->latest;
        carrier->latest = signal;
    }
    add_other(channel, &channel->receivers[node], earlier, now);
    review_lock(channel, node, now);
}

static inline void sense(Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Carrier *carrier = &channel->carriers[node];
    if (carrier->latest.end > now) {
        sense_overlap(channel, node, signal, now);
        return;
    }
    if (carrier->is_counting) {
        channel->interruptions[channel->interruption_count++] =
            (Interruption){node, channel_access_time(channel, node)};
    }
    carrier->latest = signal;
    carrier->busy_time += signal.end - now;
}

static inline void lock_on(const Channel *channel, Reception *reception, Signal signal, TimeNs now)
{
    Receiver *receiver = &channel->receivers[reception->node];
    receiver->locked = signal;
    receiver->reception = reception;
    reception->outcome = OUTCOME_INTACT;
    if (now + channel->link->phy.rx_start_delay <= receiver->nav_until) {
        receiver->nav_until = MAX(receiver->nav_until, receiver->rts_nav_until);
    }
    receiver->rts_nav_until = 0;
}

/* A receiver that is following one frame does not switch to a stronger one, unless both began in
 * the same slot: which of those the event queue took first must not matter. */
OUT_OF_LINE static void hear_overlap(Channel *channel, Reception *reception, Signal signal,
                                     TimeNs now)
{
    const NodeId node = reception->node;
    Receiver *receiver = &channel->receivers[node];
    const bool is_following =
        receiver->locked.end > now &&
        now - channel->transmissions[receiver->locked.transmitter].start >= channel->link->phy.slot;
    const bool is_taken =
        channel->link->radio.locks_on_sensed && channel->carriers[node].latest.end > now;
    sense(channel, node, signal, now);
    if (receiver->deaf_until > now) {
        reception->outcome = link_is_on(channel->link, node) ? OUTCOME_MISSED : OUTCOME_OFF;
    } else if (receiver->locked.end > now) {
        reception->outcome = OUTCOME_MISSED;
    } else if (!is_following && !is_taken && captures(channel, node, signal, now)) {
        lock_on(channel, reception, signal, now);
    } else {
        reception->outcome = OUTCOME_MISSED;
        start_eifs_at(channel, receiver, signal.end);
    }
}

/* For a signal that is strong enough to decode. */
static inline void hear(Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Transmission *transmission = &channel->transmissions[signal.transmitter];
    Reception *reception = &transmission->receptions.at[transmission->receptions.count++];
    const Receiver *receiver = &channel->receivers[node];
    reception->node = node;
    if (channel->carriers[node].latest.end > now || receiver->others_until > now ||
        receiver->deaf_until > now) {
        hear_overlap(channel, reception, signal, now);
    } else {
        sense(channel, node, signal, now);
        lock_on(channel, reception, signal, now);
    }
}

/* For a signal above the floor that is too weak to sense. */
static void disturb(const Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    add_other(channel, &channel->receivers[node], signal, now);
    review_lock(channel, node, now);
}

static void spread_shadowed(Channel *channel, NeighbourList list, Signal signal, TimeNs now)
{
    const Radio *radio = &channel->link->radio;
    const Point origin = channel->transmissions[signal.transmitter].origin;
    for (size_t i = 0; i < list.count; i++) {
        const NodeId node = list.nearest[i].node;
        const Point place = mobility_position(channel->link->mobility, node, now);
        const double distance_m = sqrt(squared_distance(&radio->space, origin, place));
        if (distance_m > radio->reach_m) {
            continue;
        }
        signal.stretch = (float)radio_draw_stretch(radio, &channel->shadowing[node]);
        const double seeming_m = distance_m * signal.stretch;
        if (seeming_m <= radio->range_m) {
            hear(channel, node, signal, now);
        } else if (seeming_m <= radio->sense_range_m) {
            sense(channel, node, signal, now);
        } else if (seeming_m <= radio->interference_range_m) {
            disturb(channel, node, signal, now);
        }
    }
}

/* Takes the neighbours from `next` up to a listed distance, and sorts them by their true one. No
 * branch depends on that, as none could be predicted. */
static inline const Neighbour *measure(const Channel *channel, const Neighbour *next, float up_to_m,
                                       const Transmission *transmission, Measured *measured)
{
    const Radio *radio = &channel->link->radio;
    const Leg *legs = channel->link->mobility->legs;
    const double decoded_m2 = radio->range_m * radio->range_m;
    const double sensed_m2 = radio->sense_range_m * radio->sense_range_m;
    const double floor_m2 = radio->interference_range_m * radio->interference_range_m;
    for (; next->distance_m < up_to_m; next++) {
        const NodeId node = next->node;
        const Point place = leg_position(&legs[node], transmission->start);
        const double squared = squared_distance(&radio->space, transmission->origin, place);
        measured->decode[measured->decode_count] = node;
        measured->sense[measured->sense_count] = node;
        measured->disturb[measured->disturb_count] = node;
        measured->decode_count += squared <= decoded_m2;
        measured->sense_count += (squared > decoded_m2) & (squared <= sensed_m2);
        measured->disturb_count += (squared > sensed_m2) & (squared <= floor_m2);
    }
    return next;
}

/* The list is in order of distance, so only two stretches of it, round the two edges, are in doubt
 * and need a position. */
static void spread(Channel *channel, NeighbourList list, Signal signal, TimeNs now)
{
    const Radio *radio = &channel->link->radio;
    const Transmission *transmission = &channel->transmissions[signal.transmitter];
    const float surely_decoded_m = (float)(radio->range_m - list.doubt_m);
    const float perhaps_decoded_m = (float)(radio->range_m + list.doubt_m);
    const float surely_sensed_m = (float)(radio->sense_range_m - list.doubt_m);
    const float perhaps_reached_m = (float)(radio->reach_m + list.doubt_m);
    Measured measured = channel->room_to_measure;
    const Neighbour *next = list.nearest;
    for (; next->distance_m < surely_decoded_m; next++) {
        hear(channel, next->node, signal, now);
    }
    next = measure(channel, next, perhaps_decoded_m, transmission, &measured);
    for (; next->distance_m < surely_sensed_m; next++) {
        sense(channel, next->node, signal, now);
    }
    measure(channel, next, perhaps_reached_m, transmission, &measured);

    for (size_t i = 0; i < measured.decode_count; i++) {
        hear(channel, measured.decode[i], signal, now);
    }
    for (size_t i = 0; i < measured.sense_count; i++) {
        sense(channel, measured.sense[i], signal, now);
    }
    for (size_t i = 0; i < measured.disturb_count; i++) {
        disturb(channel, measured.disturb[i], signal, now);
    }
}

/* In a large network a frame's listeners are rarely in the processor's cache. Asking for all of
 * them at once overlaps the waits. */
static void prefetch_listeners(const Channel *channel, NeighbourList list)
{
    const Link *link = channel->link;
    const float perhaps_decoded_m = (float)(link->radio.range_m + list.doubt_m);
    const float perhaps_reached_m = (float)(link->radio.reach_m + list.doubt_m);
    const Neighbour *next = list.nearest;
    for (; next->distance_m < perhaps_decoded_m; next++) {
        __builtin_prefetch(&channel->carriers[next->node]);
        __builtin_prefetch(&channel->receivers[next->node]);
        __builtin_prefetch(&channel->receivers[next->node].others.capacity);
    }
    for (; next->distance_m < perhaps_reached_m; next++) {
        __builtin_prefetch(&channel->carriers[next->node]);
    }
}

static Receptions take_receptions(Channel *channel, size_t most)
{
    Receptions receptions = {0};
    if (channel->spare_receptions.count > 0) {
        receptions = channel->spare_receptions.at[--channel->spare_receptions.count];
    }
    if (most > receptions.capacity) {
        receptions.capacity = most + most / 4;
        receptions.at = memory_resize(channel->link->sim->memory, receptions.at,
                                      receptions.capacity, sizeof *receptions.at);
    }
    receptions.count = 0;
    return receptions;
}

void channel_end_transmission(Channel *channel, NodeId transmitter)
{
    ARRAY_PUSH(channel->link->sim->memory, &channel->spare_receptions,
               channel->transmissions[transmitter].receptions);
}

void channel_transmit(Channel *channel, const Frame *frame)
{
    const Link *link = channel->link;
    const NodeId node = frame->transmitter;
    const TimeNs now = frame->start;
    const Signal signal = {now + frame->airtime, node, 1};
    const NeighbourList list = neighbours_of(link->neighbours, node);

    if (link->mobility->node_count > NODES_THAT_FIT_THE_CACHE) {
        prefetch_listeners(channel, list);
    }
    channel->transmissions[node] = (Transmission){mobility_position(link->mobility, node, now), now,
                                                  take_receptions(channel, list.count)};
    channel->interruption_count = 0;

    Receiver *own = &channel->receivers[node];
    drop_lock(own, now, OUTCOME_MISSED);
    sense(channel, node, signal, now);
    own->deaf_until = signal.end;
    own->eifs_until = 0;
    if (channel->shadowing != NULL) {
        spread_shadowed(channel, list, signal, now);
    } else {
        spread(channel, list, signal, now);
    }
}

/* The NAV that an RTS sets lapses if no frame begins in the time that its CTS and the start of the
 * data would take. So it is set only that far, and lock_on extends it. */
static void update_nav(const Channel *channel, Receiver *receiver, const Frame *frame)
{
    const Phy *phy = &channel->link->phy;
    const TimeNs end = frame->start + frame->airtime;
    TimeNs until = end + frame->nav_us * MICROSECOND;
    if (frame->type == FRAME_RTS && until > receiver->nav_until) {
        receiver->rts_nav_until = until;
        until = MIN(until, end + 2 * phy->sifs + phy->response_airtime + phy->rx_start_delay +
                               2 * phy->slot);
    }
    receiver->nav_until = MAX(receiver->nav_until, until);
}

static bool is_lost_by_chance(const Channel *channel, NodeId node)
{
    return channel->loss != NULL && random_unit(&channel->loss[node]) < channel->link->radio.loss;
}

bool channel_decode(Channel *channel, const Frame *frame, Reception reception, bool is_cut)
{
    Link *link = channel->link;
    const NodeId node = reception.node;
    if (reception.outcome == OUTCOME_OFF) {
        return false;
    }
    if (frame->type == FRAME_DATA && reception.outcome != OUTCOME_MISSED) {
        link_charge_listener(link, frame, node);
    }
    if (reception.outcome != OUTCOME_INTACT) {
        const bool was_for_node = frame->receiver == node || frame->receiver == NODE_BROADCAST;
        link->counts.collisions += was_for_node && sim_is_measuring(link->sim);
        return false;
    }
    Receiver *receiver = &channel->receivers[node];
    if (receiver->deaf_until == TIME_NEVER) {
        return false; /* switched off at this very instant */
    }
    if (is_cut || is_lost_by_chance(channel, node) || link_filter_loses(link, frame, node)) {
        start_eifs_at(channel, receiver, frame->start + frame->airtime);
        return false;
    }
    receiver->eifs_until = 0;
    if (frame->receiver != node) {
        update_nav(channel, receiver, frame);
    }
    return true;
}

/* Signals are tracked at a node that is off, too, so that it senses them the moment it is on. */
void channel_power_changed(Channel *channel, NodeId node)
{
    const TimeNs now = sim_now(channel->link->sim);
    Receiver *receiver = &channel->receivers[node];
    if (!link_is_on(channel->link, node)) {
        drop_lock(receiver, now, OUTCOME_OFF);
        receiver->deaf_until = TIME_NEVER;
        receiver->eifs_until = receiver->nav_until = receiver->rts_nav_until = 0;
        return;
    }
    /* A frame of its own that it cut short still has its time on the air. */
    const Signal latest = channel->carriers[node].latest;
    receiver->deaf_until = latest.transmitter == node ? latest.end : 0;
    for (size_t i = 0; i < receiver->others.count; i++) {
        if (receiver->others.at[i].transmitter == node) {
            receiver->deaf_until = MAX(receiver->deaf_until, receiver->others.at[i].end);
        }
    }
}
