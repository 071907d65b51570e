/* What AODV keeps at each node. Private to this folder. */
#ifndef ROUTING_AODV_STATE_H
#define ROUTING_AODV_STATE_H

#include "net/net.h"
#include "routing/aodv/config.h"
#include "routing/aodv/index.h"
#include "routing/loop_check.h"
#include "routing/protocol.h"

typedef struct Aodv Aodv;

typedef enum SentKind {
    SENT_RREQ,
    SENT_RREP,
    SENT_RERR,
    SENT_HELLO,
    SENT_RREP_ACK,
    SENT_KIND_COUNT,
} SentKind;

typedef enum Counter {
    COUNTER_DISCOVERIES,
    COUNTER_FAILED_DISCOVERIES,
    COUNTER_REPAIRS,
    COUNTER_FAILED_REPAIRS,
    COUNTER_COUNT,
} Counter;

/* When each of the latest messages of one kind stops counting against its limit. NULL until the
 * first is sent. */
typedef struct RateLimit {
    uint32_t oldest;
    TimeNs free_at[]; /* a ring */
} RateLimit;

typedef struct Hellos {
    Timer timer;
    TimeNs on_route_until, last_broadcast_at;
} Hellos;

typedef struct AodvNode {
    _Alignas(CACHE_LINE_BYTES) Aodv *aodv; /* a RREQ that it has seen needs only this line */
    NodeId id;
    uint32_t sweep_at_count;
    RouteIndex routes;             /* table.c */
    TimeNs none_deleted_until;     /* table.c */
    struct Discovery *discoveries; /* discovery.c */
    struct Watch *watch;           /* neighbours.c; NULL until it is needed */
    TimeNs quiet_until;            /* after a reboot (6.13) */

    Random jitter;
    uint32_t sequence, rreq_id;
    uint32_t buffered_count;
    bool has_been_on;
    bool has_slept; /* when it last went off, it kept its memory */
    TimeNs on_since;
} AodvNode;

struct Aodv {
    Net *net;
    Sim *sim;
    AodvNode *nodes;
    /* For each node too, but seldom needed. */
    RateLimit **rreq_limits, **rerr_limits;
    Hellos *hellos; /* NULL without them */
    AodvConfig config;
    Protocol protocol;
    Tally sent[SENT_KIND_COUNT];
    uint64_t counters[COUNTER_COUNT];
    RouteStore routes;
    Pool discoveries;
    bool outgrows_cache;
    LoopCheck *loop_check; /* NULL unless the run is checked */
};

static inline TimeNs node_now(const AodvNode *node)
{
    return sim_now(node->aodv->sim);
}

static inline const AodvConfig *node_config(const AodvNode *node)
{
    return &node->aodv->config;
}

static inline bool node_is_quiet(const AodvNode *node)
{
    return node_now(node) < node->quiet_until;
}

#endif
