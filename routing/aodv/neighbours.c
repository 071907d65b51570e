#include "routing/aodv/neighbours.h"

#include "routing/aodv/rerr.h"

/* Only those that send hellos or are under suspicion have an entry. */
typedef struct Neighbour {
    NodeId id;
    TimeNs ignored_from, ignored_until;
    TimeNs watched_until; /* DELETE_PERIOD after its latest hello */
    TimeNs lost_at;       /* unless it is heard before */
} Neighbour;

typedef struct Watch {
    ARRAY(Neighbour) neighbours;
    Timer silence_timer;
} Watch;

static void check_silences(void *context);

static Neighbour *find(const AodvNode *node, NodeId id)
{
    for (size_t i = 0; node->watch != NULL && i < node->watch->neighbours.count; i++) {
        if (node->watch->neighbours.at[i].id == id) {
            return &node->watch->neighbours.at[i];
        }
    }
    return NULL;
}

static void drop_outdated(AodvNode *node)
{
    for (size_t i = node->watch->neighbours.count; i-- > 0;) {
        Neighbour *neighbour = &node->watch->neighbours.at[i];
        if (MAX(neighbour->ignored_until, neighbour->watched_until) <= node_now(node)) {
            *neighbour = node->watch->neighbours.at[--node->watch->neighbours.count];
        }
    }
}

static Neighbour *entry(AodvNode *node, NodeId id)
{
    Neighbour *neighbour = find(node, id);
    if (neighbour != NULL) {
        return neighbour;
    }
    if (node->watch == NULL) {
        node->watch = NEW(node->aodv->sim->memory, Watch);
        node->watch->silence_timer = timer_make(check_silences, node);
    }
    drop_outdated(node);
    ARRAY_PUSH(node->aodv->sim->memory, &node->watch->neighbours, (Neighbour){.id = id});
    return &node->watch->neighbours.at[node->watch->neighbours.count - 1];
}

bool neighbour_is_blacklisted(const AodvNode *node, NodeId id)
{
    const Neighbour *neighbour = find(node, id);
    return neighbour != NULL && neighbour->ignored_from <= node_now(node) &&
           node_now(node) < neighbour->ignored_until;
}

static void ignore_from(const AodvNode *node, Neighbour *neighbour, TimeNs start)
{
    neighbour->ignored_from = start;
    neighbour->ignored_until = start + node_config(node)->blacklist_timeout;
}

void neighbour_blacklist(AodvNode *node, NodeId id)
{
    ignore_from(node, entry(node, id), node_now(node));
}

void neighbour_expect_ack(AodvNode *node, NodeId id, TimeNs wait)
{
    Neighbour *neighbour = entry(node, id);
    if (neighbour->ignored_until <= node_now(node)) {
        ignore_from(node, neighbour, node_now(node) + wait);
    }
}

/* Even a late one shows that the link works both ways. */
void neighbour_acknowledged(AodvNode *node, NodeId id)
{
    Neighbour *neighbour = find(node, id);
    if (neighbour != NULL) {
        neighbour->ignored_until = 0;
    }
}

void neighbour_heard(AodvNode *node, NodeId id)
{
    Neighbour *neighbour = find(node, id);
    if (neighbour != NULL) {
        neighbour->lost_at = node_now(node) + aodv_hello_lifetime(node_config(node));
    }
}

void neighbour_said_hello(AodvNode *node, NodeId id)
{
    Neighbour *neighbour = entry(node, id);
    neighbour->watched_until = node_now(node) + node_config(node)->delete_period;
    neighbour->lost_at = node_now(node) + aodv_hello_lifetime(node_config(node));
    if (!timer_is_running(&node->watch->silence_timer)) {
        timer_start_at(&node->aodv->sim->events, &node->watch->silence_timer, neighbour->lost_at);
    }
}

/* Deadlines only move later, so one timer for the earliest serves all, and is never moved. */
static void check_silences(void *context)
{
    AodvNode *node = context;
    const TimeNs now = node_now(node);
    TimeNs earliest = TIME_NEVER;
    for (size_t i = 0; i < node->watch->neighbours.count; i++) {
        Neighbour *neighbour = &node->watch->neighbours.at[i];
        if (neighbour->watched_until <= now) {
            continue;
        }
        if (neighbour->lost_at <= now) {
            neighbour->watched_until = 0;
            rerr_link_broke(node, neighbour->id);
        } else {
            earliest = MIN(earliest, neighbour->lost_at);
        }
    }
    if (earliest != TIME_NEVER) {
        timer_start_at(&node->aodv->sim->events, &node->watch->silence_timer, earliest);
    }
}

void neighbours_clear(AodvNode *node)
{
    if (node->watch != NULL) {
        timer_stop(&node->aodv->sim->events, &node->watch->silence_timer);
        node->watch->neighbours.count = 0;
    }
}
