/* One client's cache. It evicts expired copies first, then those that the policy ranks lowest. */
#ifndef CACHE_STORE_STORE_H
#define CACHE_STORE_STORE_H

#include "cache/store/heap.h"
#include "cache/store/policy.h"
#include "src/map.h"
#include "src/sim.h"

/* Either function may be NULL. */
typedef struct CopyListener {
    void *context;
    /* The copy is new in the store. */
    void (*admitted)(void *context, const Store *store, Copy *copy);
    /* The copy is about to go, for whatever reason. */
    void (*removing)(void *context, const Store *store, Copy *copy);
} CopyListener;

/* A size and a policy, which any number of stores may share. */
typedef struct Replacement {
    uint64_t capacity_bytes;
    const Policy *policy;
    void *state;
    size_t offset; /* of the policy's state in each copy */
} Replacement;

/* What all stores of a run share. */
typedef struct Stores {
    Sim *sim;
    bool keeps_one_value_per_item;
    bool ranks_expired_copies; /* they are still of use, so they do not go first */
    size_t copy_size;
    Pool copies;
    ARRAY(CopyListener) listeners;
    uint32_t calls_under_way; /* of a policy or a listener, which must not add or remove copies */
    uint64_t ticks;
    uint64_t admissions, evictions, expired, refreshes; /* since the warm-up ended */
} Stores;

struct Store {
    Stores *shared;
    const Replacement *replacement;
    struct Node *owner;
    NodeId node;
    uint64_t used_bytes;
    Map by_item;
    Heap heaps[HEAP_COUNT];
    ARRAY(Copy *) list; /* in an order that ranking does not change */
};

Stores stores_make(Sim *sim);
/* Sets room aside in every copy, zeroed at admission, and returns its offset for copy_state.
 * All reservations come before the first admission. */
size_t stores_reserve(Stores *stores, size_t bytes);
void stores_listen(Stores *stores, CopyListener listener);

static inline void *policy_copy_state(const Store *store, Copy *copy)
{
    return copy_state(copy, store->replacement->offset);
}

/* The first of the item's copies, or NULL; next_of_item leads to the rest. */
static inline Copy *store_copies_of(const Store *store, ItemId item)
{
    return map_get(&store->by_item, item);
}

Copy *store_find(const Store *store, ItemId item, ScopeId scope);

/* All copies, in an order that changes with every call that alters the store. */
static inline size_t store_count(const Store *store)
{
    return store->heaps[HEAP_BY_RANK].count;
}

static inline Copy *store_copy_at(const Store *store, size_t index)
{
    return store->heaps[HEAP_BY_RANK].at[index].copy;
}

/* For a walk over all values in that order: it fetches a later one meanwhile. */
static inline const Value *store_value_at(const Store *store, size_t index)
{
    memory_prefetch_line(store_copy_at(store, MIN(index + 16, store_count(store) - 1)));
    return &store_copy_at(store, index)->value;
}

/* These ask the processor to fetch what looking for the item, or admitting it, will need. They
 * change nothing. Each step follows what an earlier one has fetched, so it pays to leave time
 * between them. */
static inline void store_expect_search(const Store *store, ItemId item)
{
    map_prefetch_slot(&store->by_item, item);
}

static inline void store_expect_copy(const Store *store, ItemId item)
{
    const Copy *copy = store_copies_of(store, item);
    if (copy != NULL) {
        PREFETCH(copy);
    }
}

/* `step` counts from 0. */
void store_expect(const Store *store, ItemId item, uint32_t step);

/* Keeps the value, evicting others to make room, or brings the copy already held up to date.
 * NULL if it is larger than the whole cache, older than the copy held, or refused by the policy. */
Copy *store_admit(Store *store, const Value *value, uint32_t hops);
/* Tell the policy that the node's application has asked for an item, and has found no valid copy.
 */
void store_note_query(Store *store, ItemId item);
void store_note_miss(Store *store, ItemId item);
/* The copy has answered a query. */
void store_use(Store *store, Copy *copy);
/* Asks the policy again, after something that it weighs has changed. */
void store_rerank(Store *store, Copy *copy);
/* Sets the copy's cost from outside the policy's `touch`. */
void store_set_cost(Store *store, Copy *copy, double cost);
/* Lists up to `room` of the copies that admitting `bytes` would evict, first to last, and returns
 * how many there are. A policy's `victim` is not asked, since that changes its state. */
size_t store_victims(Store *store, uint64_t bytes, Copy **victims, size_t room);
void store_remove(Store *store, Copy *copy);
void store_clear(Store *store);

#endif
