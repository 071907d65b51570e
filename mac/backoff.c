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
    NodeId leader;      /* NODE_NONE unless a frame waits */
} Contender;

/* The timer is never later than a follower's turn, except while the leader's frame is on the air
 * and holds that follower up. */
typedef struct Leader {
    Timer timer;
    Backoff *backoff;
    Ring followers;
    NodeId node;
} Leader;

struct Backoff {
    Channel *channel;
    Sim *sim;
    const Phy *phy;
    BackoffUpcalls upcalls;
    Contender *contenders;
    Leader **leaders; /* for each node; NULL may stand for one without followers */
    Pool leader_pool;
    Random *streams;
    NodeId *held; /* room for those that one frame holds up */
};

static inline TimeNs turn_of(const Backoff *backoff, NodeId node)
{
    const Contender *contender = &backoff->contenders[node];
    const TimeNs access_time = channel_access_time(backoff->channel, node);
    if (contender->committed != 0) {
        return contender->committed;
    }
    return MAX(access_time, contender->counts_from) + contender->slots * backoff->phy->slot;
}

static inline NodeId node_in(const Backoff *backoff, const Ring *ring)
{
    return (NodeId)((const Contender *)ring - backoff->contenders);
}

static void on_leader_timer(void *context);

static inline Leader *leader_at(Backoff *backoff, NodeId node)
{
    if (RARELY(backoff->leaders[node] == NULL)) {
        Leader *leader = backoff->leaders[node] = pool_take(&backoff->leader_pool);
        *leader = (Leader){timer_make(on_leader_timer, leader),
                           backoff,
                           {&leader->followers, &leader->followers},
                           node};
    }
    return backoff->leaders[node];
}

static void dismiss(Backoff *backoff, NodeId leader)
{
    timer_stop(&backoff->sim->events, &backoff->leaders[leader]->timer);
    if (backoff->channel->link->outgrows_cache) {
        pool_give(&backoff->leader_pool, backoff->leaders[leader]);
        backoff->leaders[leader] = NULL;
    }
}

static inline void unfollow(Backoff *backoff, Contender *contender)
{
    const Ring ring = contender->ring;
    ring.previous->next = ring.next;
    ring.next->previous = ring.previous;
    if (ring.previous == ring.next) {
        dismiss(backoff, contender->leader);
    }
    contender->leader = NODE_NONE;
}

static inline void follow(Backoff *backoff, Contender *contender, NodeId leader)
{
    if (contender->leader == leader) {
        return;
    }
    if (contender->leader != NODE_NONE) {
        unfollow(backoff, contender);
    }
    Ring *followers = &leader_at(backoff, leader)->followers;
    contender->leader = leader;
    contender->ring = (Ring){followers, followers->next};
    followers->next->previous = &contender->ring;
    followers->next = &contender->ring;
}

/* The follower whose turn comes first, or NODE_NONE. */
static inline NodeId next_in_turn(const Backoff *backoff, const Leader *leader, TimeNs *turn)
{
    if (leader == NULL) {
        return NODE_NONE;
    }
    NodeId earliest = NODE_NONE;
    TimeNs earliest_turn = TIME_NEVER;
    for (const Ring *ring = leader->followers.next; ring != &leader->followers; ring = ring->next) {
        const NodeId node = node_in(backoff, ring);
        const TimeNs own_turn = turn_of(backoff, node);
        earliest = own_turn < earliest_turn ? node : earliest;
        earliest_turn = MIN(own_turn, earliest_turn);
    }
    *turn = earliest_turn;
    return earliest;
}

static void on_leader_timer(void *context)
{
    const Leader *fired = context; /* it may be dismissed below */
    Backoff *backoff = fired->backoff;
    Leader *const *leader = &backoff->leaders[fired->node];
    TimeNs turn = 0;
    for (NodeId node; (node = next_in_turn(backoff, *leader, &turn)) != NODE_NONE;) {
        if (turn > sim_now(backoff->sim)) {
            timer_start_at(&backoff->sim->events, &(*leader)->timer, turn);
            return;
        }
        if (turn < sim_now(backoff->sim)) {
            sim_check_failed(backoff->sim, node, "its backoff ended unnoticed");
        }
        backoff_cancel(backoff, node);
        backoff->upcalls.granted(backoff->upcalls.context, node);
    }
}

/* The first and the last follower are known without a look at any. */
static void prepare_leader(const void *context)
{
    const Leader *leader = context;
    const Backoff *backoff = leader->backoff;
    memory_prefetch_line(&backoff->leaders[leader->node]);
    backoff->upcalls.expect(backoff->upcalls.context, node_in(backoff, leader->followers.next));
    if (leader->followers.previous != leader->followers.next) {
        backoff_prefetch(backoff, node_in(backoff, leader->followers.previous));
    }
}

Backoff *backoff_create(Channel *channel, BackoffUpcalls upcalls)
{
    Sim *sim = channel->link->sim;
    const uint32_t count = channel->link->mobility->node_count;
    Backoff *backoff = NEW(sim->memory, Backoff);
    backoff->channel = channel;
    backoff->sim = sim;
    backoff->phy = &channel->link->phy;
    backoff->upcalls = upcalls;
    backoff->contenders = NEW_ARRAY(sim->memory, Contender, count);
    backoff->leaders = NEW_ARRAY(sim->memory, Leader *, count);
    backoff->leader_pool = pool_make(sim->memory, sizeof(Leader));
    backoff->held = NEW_ARRAY(sim->memory, NodeId, count);
    backoff->streams = NEW_ARRAY(sim->memory, Random, count);
    for (NodeId node = 0; node < count; node++) {
        backoff->contenders[node].leader = NODE_NONE;
        backoff->streams[node] = sim_random(sim, node, "mac.backoff");
    }
    if (channel->link->outgrows_cache) {
        events_prepare_with(&sim->events, (Preparation){on_leader_timer, prepare_leader});
    }
    return backoff;
}

void backoff_prefetch(const Backoff *backoff, NodeId node)
{
    PREFETCH(&backoff->contenders[node]);
    memory_prefetch_line(&backoff->leaders[node]);
    memory_prefetch_line(&backoff->channel->carriers[node]);
    memory_prefetch_line(&backoff->channel->receivers[node]);
}

void backoff_prefetch_draw(const Backoff *backoff, NodeId node)
{
    PREFETCH(&backoff->streams[node]);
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
    if (!carrier->is_counting || turn_of(backoff, node) < now) {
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
        follow(backoff, contender, carrier->latest.transmitter);
        return;
    }
    follow(backoff, contender, node);
    Timer *timer = &backoff->leaders[node]->timer;
    const TimeNs turn = turn_of(backoff, node);
    if (!timer_is_running(timer) || turn < timer->deadline) {
        timer_start_at(&backoff->sim->events, timer, turn);
    }
}

void backoff_cancel(Backoff *backoff, NodeId node)
{
    Contender *contender = &backoff->contenders[node];
    if (contender->leader != NODE_NONE) {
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
    const bool has_frame = contender->leader != NODE_NONE;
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
        follow(backoff, &backoff->contenders[*next], transmitter);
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
    if (RARELY(is_counting & (contender->leader != NODE_NONE) &
               (contender->leader != transmitter))) {
        follow(backoff, contender, transmitter);
    }
}

void backoff_frame_ended(Backoff *backoff, NodeId transmitter)
{
    Leader *leader = backoff->leaders[transmitter];
    TimeNs turn = 0;
    if (next_in_turn(backoff, leader, &turn) != NODE_NONE) {
        timer_start_at(&backoff->sim->events, &leader->timer, turn);
    }
}
