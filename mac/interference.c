#include "mac/interference.h"

enum {
    CROWDS_TO_TRY = 8
};

/* NULL if the node has none, or has lost it to another. */
static inline Crowd *crowd_of(const Channel *channel, NodeId node)
{
    Crowd *crowd = &channel->crowds.at[channel->carriers[node].crowd];
    return crowd->node == node ? crowd : NULL;
}

static void thin(Crowd *crowd, TimeNs now)
{
    size_t kept = 0;
    for (size_t i = 0; i < crowd->signals.count; i++) {
        const Signal signal = crowd->signals.at[i];
        crowd->signals.at[kept] = signal;
        kept += signal.end > now;
    }
    crowd->signals.count = kept;
}

/* They are taken in turn, so the next has nearly always ended. */
static uint32_t free_crowd(Channel *channel, TimeNs now)
{
    for (int tries = 0; tries < CROWDS_TO_TRY; tries++) {
        channel->latest_crowd =
            channel->latest_crowd + 1 < channel->crowds.count ? channel->latest_crowd + 1 : 0;
        if (channel->crowds.at[channel->latest_crowd].until <= now) {
            return (uint32_t)channel->latest_crowd;
        }
    }
    ARRAY_PUSH(channel->link->sim->memory, &channel->crowds, (Crowd){0});
    return (uint32_t)channel->crowds.count - 1;
}

void interference_add_to_crowd(Channel *channel, NodeId node, Signal signal, TimeNs now)
{
    Crowd *crowd = crowd_of(channel, node);
    if (crowd == NULL) {
        channel->carriers[node].crowd = free_crowd(channel, now);
        crowd = &channel->crowds.at[channel->carriers[node].crowd];
        crowd->node = node;
    }
    thin(crowd, now);
    ARRAY_PUSH(channel->link->sim->memory, &crowd->signals, signal);
    crowd->until = MAX(crowd->until, signal.end);
}

static inline double gain_at(const Channel *channel, Point place, Signal signal)
{
    const Transmission *transmission = channel->transmissions[signal.transmitter];
    const Radio *radio = &channel->link->radio;
    const double stretch = signal.stretch;
    return transmission->radio->power *
           radio_gain(radio, squared_distance(&radio->space, transmission->origin, place) *
                                 stretch * stretch);
}

static inline bool is_rival(Signal signal, Signal wanted, TimeNs now)
{
    return (signal.end > now) & (signal.transmitter != wanted.transmitter);
}

/* The sum is made afresh each time, so it cannot drift. */
bool interference_is_overcome(const Channel *channel, NodeId node, Signal wanted, TimeNs now)
{
    const Link *link = channel->link;
    if (link->radio.model == RADIO_DISK) {
        return false;
    }
    const Point place = mobility_position(link->mobility, node, now);
    Carrier *carrier = &channel->carriers[node];
    /* Listed without a branch: there is mostly one, but in which place cannot be predicted. */
    const Signal *rivals[1 + COUNT_OF(carrier->others)] = {&carrier->latest};
    size_t count = is_rival(carrier->latest, wanted, now);
    for (size_t i = 0; i < COUNT_OF(carrier->others); i++) {
        rivals[count] = &carrier->others[i];
        count += is_rival(carrier->others[i], wanted, now);
    }
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += gain_at(channel, place, *rivals[i]);
    }
    if (carrier->crowd != 0) {
        const Crowd *crowd = crowd_of(channel, node);
        if (crowd == NULL || crowd->until <= now) {
            carrier->crowd = 0;
        }
        for (size_t i = 0; carrier->crowd != 0 && i < crowd->signals.count; i++) {
            const Signal signal = crowd->signals.at[i];
            sum += is_rival(signal, wanted, now) ? gain_at(channel, place, signal) : 0;
        }
    }
    return gain_at(channel, place, wanted) > link->radio.capture_ratio * sum;
}

static TimeNs last_end_from(NodeId transmitter, const Signal *signals, size_t count)
{
    TimeNs end = 0;
    for (size_t i = 0; i < count; i++) {
        end = signals[i].transmitter == transmitter ? MAX(end, signals[i].end) : end;
    }
    return end;
}

TimeNs interference_own_end(const Channel *channel, NodeId node)
{
    const Carrier *carrier = &channel->carriers[node];
    const Crowd *crowd = crowd_of(channel, node);
    const TimeNs as_latest = last_end_from(node, &carrier->latest, 1);
    const TimeNs as_other = last_end_from(node, carrier->others, COUNT_OF(carrier->others));
    const TimeNs in_crowd =
        crowd != NULL ? last_end_from(node, crowd->signals.at, crowd->signals.count) : 0;
    return MAX(as_latest, MAX(as_other, in_crowd));
}
