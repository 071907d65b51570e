/* A frame's start. What happens at its end is in decoding.c. */
#include "mac/interference.h"

_Static_assert(sizeof(Carrier) == CACHE_LINE_BYTES, "a carrier is one line of the cache");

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
    channel->carriers = NEW_ALIGNED_ARRAY(sim->memory, Carrier, count);
    channel->receivers = NEW_ALIGNED_ARRAY(sim->memory, Receiver, count);
    channel->transmissions = NEW_ARRAY(sim->memory, Transmission, count);
    channel->interruptions = NEW_ARRAY(sim->memory, Interruption, count);
    channel->crowds = NEW_ARRAY(sim->memory, Signals, count);
    channel->encounters = NEW_ARRAY(sim->memory, Encounter, count);
    channel->contested = NEW_ARRAY(sim->memory, Reception *, count);
    channel->to_review = NEW_ARRAY(sim->memory, NodeId, count);
    channel->decoders = NEW_ARRAY(sim->memory, NodeId, count);
    channel->room_to_measure = (Measured){.decode = NEW_ARRAY(sim->memory, NodeId, count),
                                          .sense = NEW_ARRAY(sim->memory, NodeId, count),
                                          .disturb = NEW_ARRAY(sim->memory, NodeId, count)};
    if (link->radio.model == RADIO_SHADOWING) {
        channel->shadowing = streams_for_nodes(link, "radio.shadowing");
        channel->stretches = NEW_ARRAY(sim->memory, float, count);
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

/* The first pass over those whom a frame reaches. It treats them as idle, which most are, and only
 * lists the nodes that need more. */
typedef struct Sweep {
    Carrier *carriers;
    Receiver *receivers;
    TimeNs now, airtime, header_end;
    Reception *receptions; /* each of these lists is at its end */
    Reception **contested; /* their outcome is MISSED for now if the carrier was busy */
    Encounter *encounters;
    NodeId *disturbed;
} Sweep;

/* No branch depends on the node's state, as none could be predicted. */
static inline void sense(Sweep *sweep, NodeId node, Signal signal)
{
    Carrier *carrier = &sweep->carriers[node];
    Encounter *encounter = sweep->encounters;
    sweep->encounters += (carrier->latest.end > sweep->now) | carrier->is_counting;
    encounter->before = carrier->latest;
    encounter->node = node;
    carrier->latest = signal;
    carrier->busy_time += sweep->airtime;
}

static inline void lock_on(Carrier *carrier, Receiver *receiver, Reception *reception,
                           Signal signal, TimeNs header_end)
{
    carrier->may_be_locked = true;
    receiver->locked = signal;
    receiver->reception = reception;
    const TimeNs extended = MAX(receiver->nav_until, receiver->rts_nav_until);
    receiver->nav_until = header_end <= receiver->nav_until ? extended : receiver->nav_until;
    receiver->rts_nav_until = 0;
}

/* For a signal that is strong enough to decode. */
static inline void hear(Sweep *sweep, NodeId node, Signal signal)
{
    Carrier *carrier = &sweep->carriers[node];
    Reception *reception = sweep->receptions++;
    *reception = (Reception){node, OUTCOME_INTACT};
    if (RARELY(carrier->latest.end > sweep->now)) {
        reception->outcome = OUTCOME_MISSED;
        *sweep->contested++ = reception;
        return;
    }
    sense(sweep, node, signal);
    if (RARELY(carrier->is_wary)) {
        *sweep->contested++ = reception;
    } else {
        lock_on(carrier, &sweep->receivers[node], reception, signal, sweep->header_end);
    }
}

static inline void spread_shadowed(const Channel *channel, Sweep *sweep, NeighbourList list,
                                   Signal signal)
{
    const Radio *radio = &channel->link->radio;
    const Point origin = channel->transmissions[signal.transmitter].origin;
    for (size_t i = 0; i < list.count; i++) {
        const NodeId node = list.nearest[i].node;
        const Point place = mobility_position(channel->link->mobility, node, sweep->now);
        const double distance_m = sqrt(squared_distance(&radio->space, origin, place));
        if (distance_m > radio->reach_m) {
            continue;
        }
        signal.stretch = (float)radio_draw_stretch(radio, &channel->shadowing[node]);
        channel->stretches[node] = signal.stretch;
        const double seeming_m = distance_m * signal.stretch;
        if (seeming_m <= radio->range_m) {
            hear(sweep, node, signal);
        } else if (seeming_m <= radio->sense_range_m) {
            sense(sweep, node, signal);
        } else if (seeming_m <= radio->interference_range_m) {
            *sweep->disturbed++ = node;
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
static inline void spread(const Channel *channel, Sweep *sweep, NeighbourList list, Signal signal)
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
        hear(sweep, next->node, signal);
    }
    next = measure(channel, next, perhaps_decoded_m, transmission, &measured);
    for (; next->distance_m < surely_sensed_m; next++) {
        sense(sweep, next->node, signal);
    }
    measure(channel, next, perhaps_reached_m, transmission, &measured);

    for (size_t i = 0; i < measured.decode_count; i++) {
        hear(sweep, measured.decode[i], signal);
    }
    for (size_t i = 0; i < measured.sense_count; i++) {
        sense(sweep, measured.sense[i], signal);
    }
    sweep->disturbed += measured.disturb_count;
}

static inline Signal signal_at(const Channel *channel, NodeId node, Signal signal)
{
    signal.stretch = channel->stretches != NULL ? channel->stretches[node] : 1;
    return signal;
}

static void drop_lock(const Channel *channel, NodeId node, TimeNs now, Outcome outcome)
{
    Receiver *receiver = &channel->receivers[node];
    if (receiver->locked.end > now) {
        receiver->reception->outcome = outcome;
        receiver->locked.end = 0;
    }
    channel->carriers[node].may_be_locked = false;
}

/* After a signal has been added. */
static inline void review_lock(const Channel *channel, NodeId node, TimeNs now)
{
    const Signal locked = channel->receivers[node].locked;
    if (locked.end > now && !interference_is_overcome(channel, node, locked, now)) {
        channel_start_eifs(channel, node, locked.end);
        drop_lock(channel, node, now, OUTCOME_SPOILED);
    }
}

/* For a sensed signal at a carrier that was busy with `before`, and has been swept as if idle. */
static inline void add_overlap(const Channel *channel, NodeId node, const Signal *before,
                               TimeNs now)
{
    Carrier *carrier = &channel->carriers[node];
    const bool ends_last = carrier->latest.end > before->end;
    const Signal earlier = *(ends_last ? before : &carrier->latest);
    carrier->latest = *(ends_last ? &carrier->latest : before);
    carrier->busy_time -= earlier.end - now;
    interference_add(channel, node, earlier, now);
}

static void prefetch_encounters(const Channel *channel, const Encounter *end)
{
    for (const Encounter *next = channel->encounters; next < end; next++) {
        const Carrier *carrier = &channel->carriers[next->node];
        const NodeId node = carrier->is_counting | carrier->may_be_locked ? next->node : 0;
        memory_prefetch_line(&channel->receivers[node]);
        PREFETCH(&channel->link->mobility->legs[node]);
    }
}

static void settle_encounters(Channel *channel, const Encounter *end, TimeNs now)
{
    const TimeNs difs = channel->link->phy.difs;
    Interruption *interruptions = channel->interruptions;
    NodeId *to_review = channel->to_review;
    if (channel->link->outgrows_cache) {
        prefetch_encounters(channel, end);
    }
    for (const Encounter *next = channel->encounters; next < end; next++) {
        const NodeId node = next->node;
        if (next->before.end > now) {
            add_overlap(channel, node, &next->before, now);
            *to_review = node;
            to_review += channel->carriers[node].may_be_locked;
        } else {
            *interruptions++ = (Interruption){
                node, receiver_access_time(&channel->receivers[node], next->before.end, difs)};
        }
    }
    channel->interruption_count = (size_t)(interruptions - channel->interruptions);
    for (const NodeId *next = channel->to_review; next < to_review; next++) {
        review_lock(channel, *next, now);
    }
}

/* For a signal above the floor that is too weak to sense. */
static void disturb(const Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Receiver *receiver = &channel->receivers[node];
    receiver->faint_until = MAX(receiver->faint_until, signal.end);
    channel->carriers[node].is_wary = true;
    interference_add(channel, node, signal, now);
    review_lock(channel, node, now);
}

/* A receiver that is following one frame does not switch to a stronger one, unless both began in
 * the same slot: which of those the event queue took first must not matter. */
static Outcome contest(const Channel *channel, Reception reception, Signal signal, TimeNs now)
{
    const NodeId node = reception.node;
    const Receiver *receiver = &channel->receivers[node];
    const bool was_busy = reception.outcome == OUTCOME_MISSED;
    const bool is_following =
        receiver->locked.end > now &&
        now - channel->transmissions[receiver->locked.transmitter].start >= channel->link->phy.slot;
    const bool is_taken = was_busy && channel->link->radio.locks_on_sensed;
    Carrier *carrier = &channel->carriers[node];
    if (was_busy) {
        const Signal before = carrier->latest;
        carrier->latest = signal;
        carrier->busy_time += signal.end - now;
        add_overlap(channel, node, &before, now);
        review_lock(channel, node, now);
    } else if (receiver->faint_until <= now && receiver->deaf_until <= now) {
        carrier->is_wary = false;
        return OUTCOME_INTACT;
    }
    if (receiver->deaf_until > now) {
        return link_is_on(channel->link, node) ? OUTCOME_MISSED : OUTCOME_OFF;
    }
    if (receiver->locked.end > now) {
        return OUTCOME_MISSED;
    }
    if (is_following || is_taken || !interference_is_overcome(channel, node, signal, now)) {
        channel_start_eifs(channel, node, signal.end);
        return OUTCOME_MISSED;
    }
    return OUTCOME_INTACT;
}

static void settle_contests(const Channel *channel, Reception *const *end, Signal sent, TimeNs now)
{
    for (Reception *const *next = channel->contested; next < end; next++) {
        PREFETCH(&channel->link->mobility->legs[(*next)->node]);
    }
    for (Reception *const *next = channel->contested; next < end; next++) {
        Reception *reception = *next;
        const NodeId node = reception->node;
        const Signal signal = signal_at(channel, node, sent);
        reception->outcome = contest(channel, *reception, signal, now);
        if (reception->outcome == OUTCOME_INTACT) {
            lock_on(&channel->carriers[node], &channel->receivers[node], reception, signal,
                    now + channel->link->phy.rx_start_delay);
        }
    }
}

/* In a large network a frame's listeners are rarely in the processor's cache. Asking for all of
 * them at once overlaps the waits. */
static void prefetch_listeners(const Channel *channel, NeighbourList list)
{
    const Link *link = channel->link;
    const float surely_decoded_m = (float)(link->radio.range_m - list.doubt_m);
    const float perhaps_decoded_m = (float)(link->radio.range_m + list.doubt_m);
    const float surely_sensed_m = (float)(link->radio.sense_range_m - list.doubt_m);
    const float perhaps_reached_m = (float)(link->radio.reach_m + list.doubt_m);
    const Neighbour *next = list.nearest;
    for (; next->distance_m < perhaps_decoded_m; next++) {
        memory_prefetch_line(&channel->carriers[next->node]);
        memory_prefetch_line(&channel->receivers[next->node]);
        if (next->distance_m >= surely_decoded_m) {
            PREFETCH(&link->mobility->legs[next->node]);
        }
    }
    for (; next->distance_m < surely_sensed_m; next++) {
        memory_prefetch_line(&channel->carriers[next->node]);
    }
    for (; next->distance_m < perhaps_reached_m; next++) {
        memory_prefetch_line(&channel->carriers[next->node]);
        PREFETCH(&link->mobility->legs[next->node]);
    }
}

static Receptions take_receptions(Channel *channel, size_t most)
{
    Receptions receptions = {0};
    if (channel->spare_receptions.count > 0) {
        receptions = channel->spare_receptions.at[--channel->spare_receptions.count];
    }
    if (most >= receptions.capacity) {
        receptions.capacity = most + most / 4 + 1;
        receptions.at = memory_resize(channel->link->sim->memory, receptions.at,
                                      receptions.capacity, sizeof *receptions.at);
    }
    receptions.count = 0;
    return receptions;
}

void channel_transmit(Channel *channel, const Frame *frame)
{
    const Link *link = channel->link;
    const NodeId node = frame->transmitter;
    const TimeNs now = frame->start;
    const Signal signal = {now + frame->airtime, node, 1};
    const NeighbourList list = neighbours_of(link->neighbours, node);
    if (link->outgrows_cache) {
        prefetch_listeners(channel, list);
    }
    Transmission *transmission = &channel->transmissions[node];
    *transmission = (Transmission){mobility_position(link->mobility, node, now), now,
                                   take_receptions(channel, list.count)};

    Sweep sweep = {.carriers = channel->carriers,
                   .receivers = channel->receivers,
                   .now = now,
                   .airtime = frame->airtime,
                   .header_end = now + link->phy.rx_start_delay,
                   .receptions = transmission->receptions.at,
                   .contested = channel->contested,
                   .encounters = channel->encounters,
                   .disturbed = channel->room_to_measure.disturb};
    drop_lock(channel, node, now, OUTCOME_MISSED);
    sense(&sweep, node, signal);
    if (channel->shadowing != NULL) {
        spread_shadowed(channel, &sweep, list, signal);
    } else {
        spread(channel, &sweep, list, signal);
    }
    transmission->receptions.count = (size_t)(sweep.receptions - transmission->receptions.at);

    settle_encounters(channel, sweep.encounters, now);
    channel->receivers[node].deaf_until = signal.end;
    channel->receivers[node].eifs_until = 0;
    settle_contests(channel, sweep.contested, signal, now);
    for (const NodeId *next = channel->room_to_measure.disturb; next < sweep.disturbed; next++) {
        disturb(channel, *next, signal_at(channel, *next, signal), now);
    }
}

/* Signals are tracked at a node that is off, too, so that it senses them the moment it is on. */
void channel_power_changed(Channel *channel, NodeId node)
{
    Receiver *receiver = &channel->receivers[node];
    if (link_is_on(channel->link, node)) {
        /* A frame of its own that it cut short still has its time on the air. */
        receiver->deaf_until = interference_own_end(channel, node);
        return;
    }
    drop_lock(channel, node, sim_now(channel->link->sim), OUTCOME_OFF);
    channel->carriers[node].is_wary = true;
    receiver->deaf_until = TIME_NEVER;
    receiver->eifs_until = receiver->nav_until = receiver->rts_nav_until = 0;
}
