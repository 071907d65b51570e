#include "mac/sweep.h"

/* A local copy of what the loops need, so that it stays in registers. Each list is at its end. */
typedef struct Sweep {
    Carrier *carriers;
    Receiver *receivers;
    TimeNs now, airtime, header_end;
    Reception *receptions;
    Reception **contested;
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

static inline void spread_shadowed(const Channel *channel, Sweep *sweep, const NeighbourList *list,
                                   Signal signal)
{
    const Radio *radio = channel->transmissions[signal.transmitter]->radio;
    const Point origin = channel->transmissions[signal.transmitter]->origin;
    for (size_t i = 0; i < list->count; i++) {
        const NodeId node = list->nearest[i].node;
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

ALWAYS_INLINE static inline void hear_all(Sweep *sweep, NodeSpan nodes, Signal signal)
{
    for (const NodeId *next = nodes.at; next < nodes.end; next++) {
        hear(sweep, *next, signal);
    }
}

static inline void sense_all(Sweep *sweep, NodeSpan nodes, Signal signal)
{
    for (const NodeId *next = nodes.at; next < nodes.end; next++) {
        sense(sweep, *next, signal);
    }
}

/* The order settles ties between stations, so a change of it changes every run. */
static inline void spread(Sweep *sweep, const Audience *audience, Signal signal)
{
    hear_all(sweep, audience->known_to_decode, signal);
    sense_all(sweep, audience->known_to_sense, signal);
    hear_all(sweep, audience->found_to_decode, signal);
    sense_all(sweep, audience->found_to_sense, signal);
}

/* In a large network a frame's listeners are rarely in the processor's cache. Asking for all of
 * them at once overlaps the waits. */
static void prefetch_listeners(const Channel *channel, const Radio *radio,
                               const NeighbourList *list)
{
    const Link *link = channel->link;
    const float surely_decoded_m = (float)(radio->range_m - list->doubt_m);
    const float perhaps_decoded_m = (float)(radio->range_m + list->doubt_m);
    const float surely_sensed_m = (float)(radio->sense_range_m - list->doubt_m);
    const float perhaps_reached_m = (float)(radio->reach_m + list->doubt_m);
    const Neighbour *next = list->nearest;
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

Swept sweep_listeners(Channel *channel, const NeighbourList *list, Signal signal)
{
    Transmission *transmission = channel->transmissions[signal.transmitter];
    if (channel->link->outgrows_cache) {
        prefetch_listeners(channel, transmission->radio, list);
    }
    const TimeNs now = transmission->start;
    Sweep sweep = {
        .carriers = channel->carriers,
        .receivers = channel->receivers,
        .now = now,
        .airtime = signal.end - now,
        .header_end = now + channel->link->phy.rx_start_delay,
        .receptions = transmission->receptions,
        .contested = channel->contested,
        .encounters = channel->encounters,
        .disturbed = channel->disturbed,
    };
    sense(&sweep, signal.transmitter, signal);
    Swept swept;
    if (channel->shadowing != NULL) {
        spread_shadowed(channel, &sweep, list, signal);
        swept.disturbed = (NodeSpan){channel->disturbed, sweep.disturbed};
    } else {
        const Audience *audience =
            audience_of(&channel->link->interfaces[signal.transmitter].transmitter->audiences,
                        signal.transmitter, list);
        spread(&sweep, audience, signal);
        swept.disturbed = audience->disturbed;
    }
    transmission->count = (size_t)(sweep.receptions - transmission->receptions);
    swept.encounters = sweep.encounters;
    swept.contested = sweep.contested;
    return swept;
}
