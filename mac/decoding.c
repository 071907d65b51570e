#include "mac/decoding.h"

typedef struct Receptions {
    Reception *at;
    size_t count;
} Receptions;

static void charge_listeners(Channel *channel, const Frame *frame, Receptions receptions)
{
    NodeId *listeners = channel->decoders;
    size_t count = 0;
    for (size_t i = 0; i < receptions.count; i++) {
        const Reception reception = receptions.at[i];
        listeners[count] = reception.node;
        count += reception.outcome == OUTCOME_INTACT || reception.outcome == OUTCOME_SPOILED;
    }
    energy_charge_listeners(&channel->link->energy, frame, listeners, count);
}

static bool is_lost_by_chance(const Channel *channel, NodeId node)
{
    return channel->loss != NULL && random_unit(&channel->loss[node]) < channel->link->radio.loss;
}

/* Loses frames that no overlap has harmed. These are no collisions, so they count as OFF. */
static void apply_losses(Channel *channel, const Frame *frame, Receptions receptions, bool is_cut)
{
    for (Reception *next = receptions.at; next < receptions.at + receptions.count; next++) {
        const NodeId node = next->node;
        if (next->outcome != OUTCOME_INTACT) {
            continue;
        }
        if (!link_is_on(channel->link, node)) {
            next->outcome = OUTCOME_OFF; /* at this very instant */
        } else if (is_cut || is_lost_by_chance(channel, node) ||
                   link_filter_loses(channel->link, frame, node)) {
            channel_start_eifs(channel, node, frame->start + frame->airtime);
            next->outcome = OUTCOME_OFF;
        }
    }
}

typedef struct Nav {
    TimeNs until;
    TimeNs if_followed; /* 0 but for an RTS */
} Nav;

/* The NAV that an RTS sets lapses if no frame begins in the time that its CTS and the start of the
 * data would take. So it is set only that far, and locking on to a frame extends it. */
static Nav nav_of(const Phy *phy, const Frame *frame)
{
    const TimeNs end = frame->start + frame->airtime;
    const TimeNs until = end + frame->nav_us * MICROSECOND;
    if (frame->type != FRAME_RTS) {
        return (Nav){until, 0};
    }
    const TimeNs lapse =
        end + 2 * phy->sifs + phy->response_airtime + phy->rx_start_delay + 2 * phy->slot;
    return (Nav){MIN(until, lapse), until};
}

static inline void set_nav(Receiver *receiver, Nav nav)
{
    const TimeNs until = receiver->nav_until;
    receiver->nav_until = MAX(until, nav.until);
    if (nav.if_followed > until) {
        receiver->rts_nav_until = nav.if_followed;
    }
}

static size_t decode(Channel *channel, const Frame *frame, Receptions receptions)
{
    Link *link = channel->link;
    const TimeNs now = frame->start + frame->airtime;
    const Nav nav = nav_of(&link->phy, frame);
    const NodeId addressee = frame->receiver;
    const bool is_broadcast = addressee == NODE_BROADCAST;
    const bool is_for_all = link_tells_all(link, frame);
    Carrier *carriers = channel->carriers;
    Receiver *receivers = channel->receivers;
    NodeId *decoders = channel->decoders;
    uint64_t collisions = 0;
    for (const Reception *next = receptions.at; next < receptions.at + receptions.count; next++) {
        const NodeId node = next->node;
        Receiver *receiver = &receivers[node];
        if (RARELY(next->outcome != OUTCOME_INTACT || receiver->deaf_until == TIME_NEVER)) {
            const bool has_collided =
                next->outcome == OUTCOME_SPOILED || next->outcome == OUTCOME_MISSED;
            collisions += has_collided & (is_broadcast | (node == addressee));
            continue;
        }
        receiver->eifs_until = 0;
        carriers[node].may_be_locked = receiver->locked.end > now; /* on one that has just begun */
        *decoders = node;
        decoders += is_for_all | (node == addressee) | carriers[node].is_counting;
        if (nav.until > now) {
            set_nav(receiver, node == addressee ? (Nav){0} : nav);
        }
    }
    link->counts.collisions += sim_is_measuring(link->sim) ? collisions : 0;
    return (size_t)(decoders - channel->decoders);
}

size_t channel_end_transmission(Channel *channel, const Frame *frame, bool is_cut)
{
    Link *link = channel->link;
    Transmission *transmission = channel->transmissions[frame->transmitter];
    const Receptions receptions = {transmission->receptions, transmission->count};
    if (link->outgrows_cache) {
        for (size_t i = 0; i < receptions.count; i++) {
            memory_prefetch_line(&channel->carriers[receptions.at[i].node]);
            memory_prefetch_line(&channel->receivers[receptions.at[i].node]);
            memory_prefetch_line(&link->energy.node_uj[receptions.at[i].node]);
        }
    }
    if (frame->type == FRAME_DATA) {
        charge_listeners(channel, frame, receptions);
    }
    if (is_cut || channel->loss != NULL || link->filter.loses != NULL) {
        apply_losses(channel, frame, receptions, is_cut);
    }
    const size_t count = decode(channel, frame, receptions);
    ARRAY_PUSH(link->sim->memory, &channel->spare_transmissions, transmission);
    return count;
}
