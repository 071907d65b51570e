/* The inside of the shared spatial cache (Maymí et al., section IV): what its files share. */
#ifndef CACHE_SCHEMES_SPATIAL_SPATIAL_H
#define CACHE_SCHEMES_SPATIAL_SPATIAL_H

#include "cache/data/regions.h"
#include "cache/node/copies.h"
#include "cache/schemes/spatial/wire.h"
#include "cache/transport/geocast.h"
#include "cache/transport/inbox.h"
#include "cache/transport/outbox.h"

/* One node's list of pages for one region. Once the node has dropped the region, the whole list is
 * part of its free list. */
typedef struct Shelf {
    ScopeId region;
    bool is_joined;
    Copy *first, *last; /* in order of admission */
    uint32_t count;
    uint64_t bytes;
    uint64_t *index; /* a bit for each item; NULL while the list is too short to be worth it */
    uint32_t region_total;  /* the server's count of items, or 0 until it is heard */
    double adoption_chance; /* of what is overheard from the server */
    struct Shelf *previous_free, *next_free;
} Shelf;

/* Kept with each copy. The paper's other five fields are the copy's hits, known_replicas,
 * value.descriptor, value.updated and value.expiry. */
typedef struct Page {
    Shelf *shelf;
    Copy *previous, *next;
    TimeNs refresh_awaited_until;
    NodeId server;
} Page;

typedef struct JobQueue {
    struct Job *first, *last;
} JobQueue;

/* Servers have one too, and use only its queues. */
typedef struct Member {
    struct Spatial *spatial;
    Node *node;
    const ScopeId *home; /* the region that it is in; NULL for a server */

    RegionSet joined;
    Map shelves;
    Shelf *first_free, *last_free; /* the longest dropped first */
    uint64_t joined_bytes;

    Timer next_beacon;
    Map neighbours;
    bool neighbours_changed; /* since the shelves' adoption chances were worked out */

    JobQueue replies, extras;
    struct Jettison *jettisons;
    struct Poll *polls;
    struct Herald *herald; /* a server's */
    Inbox updates;
    QueryId overheard_query; /* of the latest draw, so that a MAC retry is no second chance */
    ItemId overheard_item;
    Random beacons, adoptions, shuffles;
} Member;

/* One departure's pages. */
typedef struct Jettison {
    struct Jettison *next;
    ScopeId region;
    uint16_t neighbours; /* as it left */
    bool is_measured;
    uint32_t count, next_item, sent;
    uint32_t on_their_way; /* handed to the outbox, and not yet wholly sent */
    uint64_t *index;       /* a bit for each item, set for those of `items` */
    ItemId items[];
} Jettison;

/* Of departures from the regions in focus after the warm-up. */
typedef struct JettisonCounts {
    uint64_t departures, neighbours;
    uint64_t leaving, sent, still_held, lost, displaced;
    uint64_t chances, adoptions;
    double expected_adoptions;
} JettisonCounts;

typedef struct SpatialCounts {
    uint64_t extras, overheard, restored;
    uint64_t flagged_stale, refreshes, updates_sent, updates_applied;
} SpatialCounts;

typedef struct Spatial {
    Commons *commons;
    /* The map that every node is configured with. */
    Scopes *scopes;
    RegionMap *map;
    ScopeId focus;
    uint32_t regions_per_node;
    TimeNs beacon_interval;
    bool covers_all, jettisons, jettisons_at_boundary, offers_room, answers_stale, forgets;

    size_t page_offset;
    Pool shelves, neighbours;
    Map rotas; /* the servers', by region */
    Geocast *geocast;

    /* All who hear a list share one decoding of it. */
    const Packet *heard_packet;
    TimeNs heard_at;
    ItemList heard;

    bool is_adopting; /* a page whose evictions count in jettison.displaced */
    JettisonCounts jettison;
    SpatialCounts counts;
} Spatial;

static inline TimeNs spatial_now(const Spatial *spatial)
{
    return sim_now(spatial->commons->sim);
}

static inline bool spatial_is_measuring(const Spatial *spatial)
{
    return sim_is_measuring(spatial->commons->sim);
}

static inline Memory *spatial_memory(const Spatial *spatial)
{
    return spatial->commons->sim->memory;
}

static inline bool spatial_is_in_focus(const Spatial *spatial, ScopeId region)
{
    return region_is_in_focus(spatial->focus, region);
}

static inline Member *member_of(const Node *node)
{
    return node->scheme.state;
}

static inline Member *member_at(Endpoint *endpoint)
{
    return node_at(endpoint)->scheme.state;
}

static inline Endpoint *member_radio(const Member *member)
{
    return &member->node->radio;
}

static inline NodeId member_id(const Member *member)
{
    return node_id(member->node);
}

static inline Store *member_store(const Member *member)
{
    return &member->node->store;
}

static inline Page *page_of(const Spatial *spatial, Copy *copy)
{
    return copy_state(copy, spatial->page_offset);
}

/* A holder's order for fresh values belongs to no query, and has the number that none has. */
static inline QueryId refresh_id(NodeId node)
{
    return query_id_make(node, 0);
}

/* lists.c: sending and hearing searches, offers, claims and orders. */
/* A message that points into `bytes`, which has room for MESSAGE_MAX_BODY_BYTES. */
Message list_message(const Spatial *spatial, MessageType type, const ItemList *list,
                     uint8_t *bytes);
/* These two fail the run's checks on a malformed list. What list_heard gives is lent. */
bool list_decode(Spatial *spatial, NodeId sender, const Message *message, ItemList *list);
const ItemList *list_heard(Spatial *spatial, const Arrival *arrival, const Message *message);

/* pages.c: the page lists (section IV-B). */
void pages_open(Spatial *spatial);

/* NULL unless the node takes part in the region. */
static inline Shelf *pages_joined(const Member *member, ScopeId region)
{
    return region_set_has(&member->joined, region) ? map_get(&member->shelves, region) : NULL;
}

/* Most items asked about are not on the shelf, and the index says so without a look into the store.
 */
static inline bool pages_may_have(const Shelf *shelf, ItemId item)
{
    return shelf->index == NULL || (shelf->index[item / 64] >> item % 64 & 1) != 0;
}

/* The item's page on the shelf, or NULL. */
static inline Copy *pages_find(const Member *member, const Shelf *shelf, ItemId item)
{
    return pages_may_have(shelf, item) ? store_find(member_store(member), item, shelf->region)
                                       : NULL;
}

/* For a segment of a value that will be kept once it is whole. It only prefetches. */
static inline void pages_expect(const Member *member, const Segment *segment)
{
    store_expect(member_store(member), segment->value.item,
                 segment->offset / member->spatial->commons->segment_bytes);
}

/* Puts those of the list's items that may be on the shelf in `held`, and prefetches their pages.
 * Returns how many they are. */
uint32_t pages_shortlist(const Member *member, const Shelf *shelf, const ItemList *list,
                         ItemId *held);

void pages_join(Member *member, ScopeId region);
void pages_drop(Member *member, ScopeId region);
/* Admits or refreshes a value of a region that the node takes part in. True if it is a new page. */
bool pages_keep(Member *member, const Value *value, uint32_t hops, NodeId server);
void pages_note_total(const Member *member, ScopeId region, uint32_t total);
/* How many more of the region's items the node could hold without evicting any in use. */
uint32_t pages_room(const Member *member, ScopeId region);

/* membership.c: the r nearest regions (section IV-A), and who else is in them. */
void membership_open(Spatial *spatial);
void membership_start(Member *member);
void membership_crossed(Member *member, ScopeId from, ScopeId to);
double membership_adoption_chance(Member *member, const Shelf *shelf);

/* gather.c: a query at its requester (section IV-C). */
void gather_start(Node *node, Query *query);
void gather_on_reply(Member *member, const Message *reply);
MessageFunction gather_on_offer;
FinishFunction gather_list_finished;

/* holder.c: a neighbour's part in it. */
MessageFunction holder_on_search, holder_on_claim;

/* replicas.c: how many others hold a copy. */
/* The node has offered these items, and will count who else does. */
void replicas_start_poll(Member *member, const ItemList *offer);
MessageFunction replicas_overhear_offer;
void replicas_set(Member *member, Copy *copy, uint32_t count);

/* supply.c: the server's part. */
MessageFunction supply_on_order;
/* Whether a server has ever handed the item to the region's cache. */
bool supply_has_handed_out(const Spatial *spatial, ScopeId region, ItemId item);

/* sender.c: the values that a node owes. */
/* `type` is MESSAGE_REPLY or MESSAGE_EXTRA. Nothing leaves before outbox_pump. */
void sender_add(Member *member, MessageType type, const ItemList *list, const Value *value,
                SupplyNote note);
/* Forgets what was asked for by the query's attempts before `attempt`. */
void sender_cancel(Member *member, QueryId query, unsigned attempt);
void sender_clear(Member *member);
void sender_next(Endpoint *at);
FinishFunction sender_finished;

/* admission.c: algorithm 1. */
/* A value that the node asked a server for. */
void admission_take_own(Member *member, const Value *value, const Message *answer);
MessageFunction admission_on_extra, admission_overhear, admission_on_jettison, admission_on_refresh;
void admission_relaying(Member *member, const Message *answer);

/* jettison.c: section IV-D. */
void jettison_start(Member *member, ScopeId region, uint32_t neighbours);
/* The node is back in the region. */
void jettison_stop(Member *member, ScopeId region);
void jettison_clear(Member *member);
/* Puts the next page in the outbox. False if there is none. */
bool jettison_next(Member *member);
FinishFunction jettison_finished;

/* jettison_audit.c: the statistics of jettison, which see every cache. */
void jettison_audit(const Member *leaver, const Jettison *jettison);
/* An adoption is evicting the member's copy. */
void jettison_audit_eviction(const Member *member, const Copy *copy);
void jettison_report(const JettisonCounts *counts, Results *results);

/* updates.c: section IV-F. */
void updates_open(Spatial *spatial, const Settings *settings);

#endif
