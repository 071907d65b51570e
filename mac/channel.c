/* A frame's start, where sweep.c has left more to do. Its end is in decoding.c. */
#include "mac/channel.h"

#include "mac/interference.h"
#include "mac/sweep.h"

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
    channel->transmissions = NEW_ARRAY(sim->memory, Transmission *, count);
    channel->interruptions = NEW_ARRAY(sim->memory, Interruption, count);
    ARRAY_PUSH(sim->memory, &channel->crowds, (Crowd){.node = NODE_NONE, .until = TIME_NEVER});
    channel->encounters = NEW_ARRAY(sim->memory, Encounter, count);
    channel->contested = NEW_ARRAY(sim->memory, Reception *, count);
    channel->to_review = NEW_ARRAY(sim->memory, NodeId, count);
    channel->decoders = NEW_ARRAY(sim->memory, NodeId, count);
    if (link->radio.model == RADIO_SHADOWING) {
        channel->shadowing = streams_for_nodes(link, "radio.shadowing");
        channel->disturbed = NEW_ARRAY(sim->memory, NodeId, count);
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
static inline void add_overlap(Channel *channel, NodeId node, const Signal *before, TimeNs now)
{
    Carrier *carrier = &channel->carriers[node];
    const bool ends_last = carrier->latest.end > before->end;
    const Signal earlier = *(ends_last ? before : &carrier->latest);
    carrier->latest = *(ends_last ? &carrier->latest : before);
    carrier->busy_time -= earlier.end - now;
    interference_add(channel, node, earlier, now);
}

/* Node 0 stands in where nothing is needed. A product, as a branch could not be predicted. */
static void prefetch_encounters(const Channel *channel, const Encounter *end)
{
    for (const Encounter *next = channel->encounters; next < end; next++) {
        const Carrier *carrier = &channel->carriers[next->node];
        const NodeId node = next->node * (NodeId)(carrier->is_counting | carrier->may_be_locked);
        memory_prefetch_line(&channel->receivers[node]);
        PREFETCH(&channel->link->mobility->legs[node]);
        memory_prefetch_line(&channel->crowds.at[carrier->crowd]);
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
static void disturb(Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Receiver *receiver = &channel->receivers[node];
    receiver->faint_until = MAX(receiver->faint_until, signal.end);
    channel->carriers[node].is_wary = true;
    interference_add(channel, node, signal, now);
    review_lock(channel, node, now);
}

/* A receiver that is following one frame does not switch to a stronger one, unless both began in
 * the same slot: which of those the event queue took first must not matter. */
static Outcome contest(Channel *channel, Reception reception, Signal signal, TimeNs now)
{
    const NodeId node = reception.node;
    const Receiver *receiver = &channel->receivers[node];
    const bool was_busy = reception.outcome == OUTCOME_MISSED;
    const bool is_following = receiver->locked.end > now &&
                              now - channel->transmissions[receiver->locked.transmitter]->start >=
                                  channel->link->phy.slot;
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

static void settle_contests(Channel *channel, Reception *const *end, Signal sent, TimeNs now)
{
    for (Reception *const *next = channel->contested; channel->link->outgrows_cache && next < end;
         next++) {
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

static Transmission *take_transmission(Channel *channel, size_t most_receptions)
{
    Transmission *transmission =
        channel->spare_transmissions.count > 0
            ? channel->spare_transmissions.at[--channel->spare_transmissions.count]
            : NULL;
    if (transmission == NULL || most_receptions > transmission->capacity) {
        const size_t capacity = most_receptions + most_receptions / 4;
        transmission = memory_resize(channel->link->sim->memory, transmission, 1,
                                     sizeof *transmission + capacity * sizeof(Reception));
        transmission->capacity = capacity;
    }
    return transmission;
}

const Transmission *channel_transmit(Channel *channel, const Frame *frame)
{
    const Link *link = channel->link;
    const NodeId node = frame->transmitter;
    const TimeNs now = frame->start;
    const Signal signal = {now + frame->airtime, node, 1};
    const Transmitter *transmitter = link->interfaces[node].transmitter;
    const NeighbourList list = neighbours_of(transmitter->neighbours, node);
    Transmission *transmission = channel->transmissions[node] =
        take_transmission(channel, list.count);
    transmission->radio = &transmitter->radio;
    transmission->origin = mobility_position(link->mobility, node, now);
    transmission->start = now;

    drop_lock(channel, node, now, OUTCOME_MISSED);
    const Swept swept = sweep_listeners(channel, &list, signal);

    settle_encounters(channel, swept.encounters, now);
    channel->receivers[node].deaf_until = signal.end;
    channel->receivers[node].eifs_until = 0;
    settle_contests(channel, swept.contested, signal, now);
    for (const NodeId *next = swept.disturbed.at; next < swept.disturbed.end; next++) {
        disturb(channel, *next, signal_at(channel, *next, signal), now);
    }
    return transmission;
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
