#include "mac/backoff.h"

/* A leader and its followers form a ring, the latest follower first. */
typedef struct Ring {
    struct Ring *previous, *next;
} Ring;

typedef struct Contender {
    Ring ring;          /* first, so that the ring leads to its contenders */
    TimeNs counts_from; /* no slot before this counts, however long the medium has been idle */
    TimeNs committed;   /* its turn, if that came too soon after a frame's start to stop; else 0 */
    uint16_t slots;
    bool skips_backoff; /* its frame found the medium idle, and it has been idle since */
    NodeId node;
    struct Leader *leader; /* NULL unless a frame waits */
} Contender;

/* The timer is never later than a follower's turn, except while the leader's frame is on the air
 * and holds that follower up. */
typedef struct Leader {
    Timer timer;
    Backoff *backoff;
    Ring followers;
} Leader;

struct Backoff {
    Channel *channel;
    Sim *sim;
    const Phy *phy;
    void (*granted)(void *context, NodeId node);
    void *context;
    Contender *contenders;
    Leader *leaders;
    Random *streams;
    NodeId *held; /* room for those that one frame holds up */
};

static inline TimeNs turn_of(const Backoff *backoff, const Contender *contender)
{
    if (contender->committed != 0) {
        return contender->committed;
    }
    const TimeNs access_time = channel_access_time(backoff->channel, contender->node);
    return MAX(access_time, contender->counts_from) + contender->slots * backoff->phy->slot;
}

static inline void unfollow(const Backoff *backoff, Contender *contender)
{
    const Ring ring = contender->ring;
    ring.previous->next = ring.next;
    ring.next->previous = ring.previous;
    if (ring.previous == ring.next) {
        timer_stop(&backoff->sim->events, &contender->leader->timer);
    }
    contender->leader = NULL;
}

static inline void follow(const Backoff *backoff, Contender *contender, Leader *leader)
{
    if (contender->leader == leader) {
        return;
    }
    if (contender->leader != NULL) {
        unfollow(backoff, contender);
    }
    contender->leader = leader;
    contender->ring = (Ring){&leader->followers, leader->followers.next};
    leader->followers.next->previous = &contender->ring;
    leader->followers.next = &contender->ring;
}

/* The follower whose turn comes first, or NODE_NONE. */
static NodeId next_in_turn(const Backoff *backoff, const Leader *leader, TimeNs *turn)
{
    NodeId earliest = NODE_NONE;
    TimeNs earliest_turn = TIME_NEVER;
    for (const Ring *ring = leader->followers.next; ring != &leader->followers; ring = ring->next) {
        const Contender *contender = (const Contender *)ring;
        const TimeNs own_turn = turn_of(backoff, contender);
        earliest = own_turn < earliest_turn ? contender->node : earliest;
        earliest_turn = MIN(own_turn, earliest_turn);
    }
    *turn = earliest_turn;
    return earliest;
}

static void on_leader_timer(void *context)
{
    Leader *leader = context;
    Backoff *backoff = leader->backoff;
    TimeNs turn = 0;
    for (NodeId node; (node = next_in_turn(backoff, leader, &turn)) != NODE_NONE;) {
        if (turn > sim_now(backoff->sim)) {
            timer_start_at(&backoff->sim->events, &leader->timer, turn);
            return;
        }
        if (turn < sim_now(backoff->sim)) {
            sim_check_failed(backoff->sim, node, "its backoff ended unnoticed");
        }
        backoff_cancel(backoff, node);
        backoff->granted(backoff->context, node);
    }
}

Backoff *backoff_create(Channel *channel, void (*granted)(void *context, NodeId node),
                        void *context)
{
    Sim *sim = channel->link->sim;
    const uint32_t count = channel->link->mobility->node_count;
    Backoff *backoff = NEW(sim->memory, Backoff);
    backoff->channel = channel;
    backoff->sim = sim;
    backoff->phy = &channel->link->phy;
    backoff->granted = granted;
    backoff->context = context;
    backoff->contenders = NEW_ARRAY(sim->memory, Contender, count);
    backoff->leaders = NEW_ARRAY(sim->memory, Leader, count);
    backoff->held = NEW_ARRAY(sim->memory, NodeId, count);
    backoff->streams = NEW_ARRAY(sim->memory, Random, count);
    for (NodeId node = 0; node < count; node++) {
        Leader *leader = &backoff->leaders[node];
        *leader = (Leader){
            timer_make(on_leader_timer, leader), backoff, {&leader->followers, &leader->followers}};
        backoff->contenders[node].node = node;
        backoff->streams[node] = sim_random(sim, node, "mac.backoff");
    }
    return backoff;
}

void backoff_prefetch(const Backoff *backoff, NodeId node)
{
    PREFETCH(&backoff->contenders[node]);
    PREFETCH(&backoff->leaders[node]);
    PREFETCH(&backoff->streams[node]);
    memory_prefetch_line(&backoff->channel->carriers[node]);
    memory_prefetch_line(&backoff->channel->receivers[node]);
}

void backoff_draw(Backoff *backoff, NodeId node, uint32_t window)
{
    Contender *contender = &backoff->contenders[node];
    contender->slots = (uint16_t)random_below(&backoff->streams[node], window + 1);
    contender->counts_from = sim_now(backoff->sim);
    contender->skips_backoff = false;
    backoff->channel->carriers[node].is_counting = true;
}

void backoff_request(Backoff *backoff, NodeId node)
{
    const TimeNs now = sim_now(backoff->sim);
    Contender *contender = &backoff->contenders[node];
    Carrier *carrier = &backoff->channel->carriers[node];
    if (!carrier->is_counting || turn_of(backoff, contender) < now) {
        if (channel_idle_time(backoff->channel, node) > now) {
            backoff_draw(backoff, node, backoff->phy->cw_min);
        } else {
            contender->slots = 0;
            contender->counts_from = now + backoff->phy->difs;
            contender->skips_backoff = true;
            carrier->is_counting = true;
        }
    }
    if (carrier->latest.end > now) {
        follow(backoff, contender, &backoff->leaders[carrier->latest.transmitter]);
        return;
    }
    follow(backoff, contender, &backoff->leaders[node]);
    Timer *timer = &backoff->leaders[node].timer;
    const TimeNs turn = turn_of(backoff, contender);
    if (!timer_is_running(timer) || turn < timer->deadline) {
        timer_start_at(&backoff->sim->events, timer, turn);
    }
}

void backoff_cancel(Backoff *backoff, NodeId node)
{
    Contender *contender = &backoff->contenders[node];
    if (contender->leader != NULL) {
        unfollow(backoff, contender);
    }
    contender->committed = 0;
    backoff->channel->carriers[node].is_counting = false;
}

/* A slot is the time that a station needs to notice a signal (CCA) and turn its radio round. So
 * every slot boundary less than one slot after the frame's start still passes as idle. Returns
 * whether the station has a frame that the signal holds up. No branch depends on what varies from
 * one station to the next, as none could be predicted. */
static inline bool freeze(Backoff *backoff, Interruption interruption, NodeId transmitter)
{
    const NodeId node = interruption.node;
    Contender *contender = &backoff->contenders[node];
    const TimeNs slot = backoff->phy->slot;
    const TimeNs unaware_until = sim_now(backoff->sim) + slot - 1;
    const TimeNs from = MAX(interruption.access_time, contender->counts_from);
    const TimeNs turn = from + contender->slots * slot;
    const bool has_frame = contender->leader != NULL;
    const bool is_held = turn > unaware_until;
    const TimeNs counted = (unaware_until - from) * (is_held & (from < unaware_until));
    contender->slots -= (uint16_t)((uint32_t)counted / (uint32_t)slot);
    contender->committed = turn * (has_frame & !is_held);
    backoff->channel->carriers[node].is_counting = has_frame | is_held;
    if (RARELY(is_held & contender->skips_backoff & (node != transmitter))) {
        backoff_draw(backoff, node, backoff->phy->cw_min);
    }
    return has_frame & is_held;
}

void backoff_frame_started(Backoff *backoff, NodeId transmitter)
{
    const Channel *channel = backoff->channel;
    if (channel->link->outgrows_cache) {
        PREFETCH(&backoff->leaders[transmitter]);
        for (size_t i = 0; i < channel->interruption_count; i++) {
            PREFETCH(&backoff->contenders[channel->interruptions[i].node]);
        }
    }
    NodeId *held = backoff->held;
    for (size_t i = 0; i < channel->interruption_count; i++) {
        *held = channel->interruptions[i].node;
        held += freeze(backoff, channel->interruptions[i], transmitter);
    }
    for (const NodeId *next = backoff->held; next < held; next++) {
        follow(backoff, &backoff->contenders[*next], &backoff->leaders[transmitter]);
    }
}

void backoff_prefetch_counting(const Backoff *backoff, const NodeId *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const NodeId counting_or_0 = nodes[i] * backoff->channel->carriers[nodes[i]].is_counting;
        PREFETCH(&backoff->contenders[counting_or_0]);
    }
}

void backoff_frame_decoded(Backoff *backoff, NodeId transmitter, NodeId node)
{
    const bool is_counting = backoff->channel->carriers[node].is_counting;
    Contender *contender = &backoff->contenders[(size_t)node * is_counting];
    Leader *leader = &backoff->leaders[transmitter];
    if (RARELY(is_counting & (contender->leader != NULL) & (contender->leader != leader))) {
        follow(backoff, contender, leader);
    }
}

void backoff_frame_ended(Backoff *backoff, NodeId transmitter)
{
    Leader *leader = &backoff->leaders[transmitter];
    TimeNs turn = 0;
    if (next_in_turn(backoff, leader, &turn) != NODE_NONE) {
        timer_start_at(&backoff->sim->events, &leader->timer, turn);
    }
}
