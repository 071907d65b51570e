/* Where routes are stored, and how a node finds its own. They are half of a large network's memory,
 * so this is a Map whose slots are a quarter of the size: each holds a route's number, and a few
 * bits of its destination that save most looks at a wrong route.
 *
 * The order of the slots is that of a Map, and becomes the order of the destinations in an RERR. */
#ifndef ROUTING_AODV_INDEX_H
#define ROUTING_AODV_INDEX_H

#include "routing/aodv/route.h"
#include "src/map.h"

enum {
    INDEX_TAG_BITS = 3,
    INDEX_TAG_MASK = (1 << INDEX_TAG_BITS) - 1,
};

/* The routes of all nodes. Slab k holds those numbered from 2^k on, so none ever moves. */
typedef struct RouteStore {
    Memory *memory;
    Route *slabs[32 - INDEX_TAG_BITS];
    uint32_t last_number;
    uint32_t spare; /* a list of numbers, threaded through `sequence` and ended by 0 */
    size_t in_use;
} RouteStore;

/* All zeros is an empty one. */
typedef struct RouteIndex {
    uint32_t *slots; /* 0 where empty */
    uint32_t count, capacity;
} RouteIndex;

static inline Route *route_numbered(const RouteStore *store, uint32_t number)
{
    const int slab = 31 ^ __builtin_clz(number);
    return &store->slabs[slab][number ^ UINT32_C(1) << slab];
}

/* NULL for an empty slot. */
static inline Route *index_route_at(const RouteIndex *index, const RouteStore *store, uint32_t i)
{
    return index->slots[i] != 0 ? route_numbered(store, index->slots[i] >> INDEX_TAG_BITS) : NULL;
}

/* The first slot from `i` on that is empty or may be the destination's. */
static inline uint32_t index_candidate(const RouteIndex *index, NodeId destination, uint32_t i)
{
    i &= index->capacity - 1;
    while (((index->slots[i] ^ destination) & INDEX_TAG_MASK) != 0 && index->slots[i] != 0) {
        i = (i + 1) & (index->capacity - 1);
    }
    return i;
}

/* NULL if there is none. */
static inline Route *index_find(const RouteIndex *index, const RouteStore *store,
                                NodeId destination)
{
    if (index->count == 0) {
        return NULL;
    }
    for (uint32_t i = hash_home(destination, index->capacity);; i++) {
        i = index_candidate(index, destination, i);
        Route *route = index_route_at(index, store, i);
        if (route == NULL || route->destination == destination) {
            return route;
        }
    }
}

/* These ask the processor to fetch the slot where a search starts, and then the likely route. */
static inline void index_prefetch_slot(const RouteIndex *index, NodeId destination)
{
    if (index->count > 0) {
        memory_prefetch_line(&index->slots[hash_home(destination, index->capacity)]);
    }
}

static inline void index_prefetch_route(const RouteIndex *index, const RouteStore *store,
                                        NodeId destination)
{
    if (index->count > 0) {
        const uint32_t home = hash_home(destination, index->capacity);
        const Route *route =
            index_route_at(index, store, index_candidate(index, destination, home));
        if (route != NULL) {
            PREFETCH(route);
        }
    }
}

/* For a destination that has none yet. The rest of the route is zero. */
Route *index_add(RouteIndex *index, RouteStore *store, NodeId destination);
/* Removes the route in a slot. It may move another into that slot. */
void index_remove_at(RouteIndex *index, RouteStore *store, uint32_t i);
void index_clear(RouteIndex *index, RouteStore *store);

#endif
