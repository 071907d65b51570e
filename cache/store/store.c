#include "cache/store/store.h"

#include <assert.h>
#include <inttypes.h>
#include <stdalign.h>

static void put_in_order(Store *store, CopyHeap kind, Copy *copy)
{
    heap_add_or_move(&store->heaps[kind], kind, copy, store->shared->sim->memory);
}

Stores stores_make(Sim *sim)
{
    return (Stores){
        .sim = sim, .copy_size = sizeof(Copy), .copies = pool_make(sim->memory, sizeof(Copy))};
}

size_t stores_reserve(Stores *stores, size_t bytes)
{
    assert(stores->copies.in_use == 0);
    const size_t offset = stores->copy_size;
    stores->copy_size += (bytes + alignof(Copy) - 1) / alignof(Copy) * alignof(Copy);
    stores->copies = pool_make(stores->sim->memory, stores->copy_size);
    return offset;
}

void stores_listen(Stores *stores, CopyListener listener)
{
    ARRAY_PUSH(stores->sim->memory, &stores->listeners, listener);
}

Copy *store_find(const Store *store, ItemId item, ScopeId scope)
{
    Copy *copy = store_copies_of(store, item);
    while (copy != NULL && copy->value.scope != scope) {
        copy = copy->next_of_item;
    }
    return copy;
}

void store_expect(const Store *store, ItemId item, uint32_t step)
{
    const size_t count = store_count(store);
    const HeapEntry *at = store->heaps[HEAP_BY_RANK].at;
    if (count == 0) {
        return;
    }
    if (step == 0) {
        store_expect_search(store, item);
        memory_prefetch(at, sizeof *at * (1 + HEAP_ARITY));
        PREFETCH(&at[count - 1]);
        PREFETCH(&store->list.at[count - 1]);
    } else if (step == 1) {
        memory_prefetch(at[0].copy, store->shared->copy_size);
        PREFETCH(&at[count - 1].copy->slots);
        PREFETCH(&store->list.at[count - 1]->place);
    } else if (step == 2) {
        store_expect_search(store, at[0].copy->value.item);
        PREFETCH(&store->list.at[at[0].copy->place]);
    }
}

static void rank(Store *store, Copy *copy, Touch touch)
{
    Stores *shared = store->shared;
    if (touch != TOUCH_CHANGED) {
        copy->rank.order = shared->ticks++;
    }
    const Replacement *replacement = store->replacement;
    if (replacement->policy->touch != NULL) {
        shared->calls_under_way++;
        replacement->policy->touch(replacement->state, store, copy, touch);
        shared->calls_under_way--;
    }
    put_in_order(store, HEAP_BY_RANK, copy);
}

static void note(Store *store, void (*hook)(void *, const Store *, ItemId), ItemId item)
{
    if (hook != NULL) {
        store->shared->calls_under_way++;
        hook(store->replacement->state, store, item);
        store->shared->calls_under_way--;
    }
}

void store_note_query(Store *store, ItemId item)
{
    note(store, store->replacement->policy->queried, item);
}

void store_note_miss(Store *store, ItemId item)
{
    note(store, store->replacement->policy->missed, item);
}

void store_use(Store *store, Copy *copy)
{
    copy->hits++;
    rank(store, copy, TOUCH_USED);
    copy->used = sim_now(store->shared->sim);
}

void store_rerank(Store *store, Copy *copy)
{
    rank(store, copy, TOUCH_CHANGED);
}

void store_set_cost(Store *store, Copy *copy, double cost)
{
    copy->rank.cost = cost;
    put_in_order(store, HEAP_BY_RANK, copy);
}

static void tell_of_removal(Store *store, Copy *copy, bool is_evicted)
{
    Stores *shared = store->shared;
    const Replacement *replacement = store->replacement;
    shared->calls_under_way++;
    if (replacement->policy->removing != NULL) {
        replacement->policy->removing(replacement->state, store, copy, is_evicted);
    }
    for (size_t i = 0; i < shared->listeners.count; i++) {
        if (shared->listeners.at[i].removing != NULL) {
            shared->listeners.at[i].removing(shared->listeners.at[i].context, store, copy);
        }
    }
    shared->calls_under_way--;
}

static void take_out(Store *store, Copy *copy, bool is_evicted)
{
    Stores *shared = store->shared;
    tell_of_removal(store, copy, is_evicted);
    Copy *last = store->list.at[--store->list.count];
    store->list.at[copy->place] = last;
    last->place = copy->place;
    copy->place = COPY_GONE;
    Copy *before = store_copies_of(store, copy->value.item);
    if (before != copy) {
        while (before->next_of_item != copy) {
            before = before->next_of_item;
        }
        before->next_of_item = copy->next_of_item;
    } else if (copy->next_of_item != NULL) {
        map_put(&store->by_item, shared->sim->memory, copy->value.item, copy->next_of_item);
    } else {
        map_remove(&store->by_item, copy->value.item);
    }
    heap_remove(&store->heaps[HEAP_BY_RANK], HEAP_BY_RANK, copy);
    heap_remove(&store->heaps[HEAP_BY_EXPIRY], HEAP_BY_EXPIRY, copy);
    store->used_bytes -= value_bytes(&copy->value);
    pool_give(&shared->copies, copy);
}

void store_remove(Store *store, Copy *copy)
{
    take_out(store, copy, false);
}

void store_clear(Store *store)
{
    while (store_count(store) > 0) {
        store_remove(store, store_copy_at(store, store_count(store) - 1));
    }
}

static void appraise(Store *store, uint64_t bytes_needed)
{
    const Replacement *replacement = store->replacement;
    if (replacement->policy->appraise != NULL) {
        for (size_t i = 0; i < store_count(store); i++) {
            memory_prefetch(store_copy_at(store, i), store->shared->copy_size);
        }
        store->shared->calls_under_way++;
        replacement->policy->appraise(replacement->state, store, bytes_needed);
        store->shared->calls_under_way--;
        heap_rerank(&store->heaps[HEAP_BY_RANK]);
    }
}

static Copy *next_victim(Store *store)
{
    const Replacement *replacement = store->replacement;
    Copy *victim = NULL;
    if (replacement->policy->victim != NULL) {
        store->shared->calls_under_way++;
        victim = replacement->policy->victim(replacement->state, store);
        store->shared->calls_under_way--;
    }
    return victim != NULL ? victim : store_copy_at(store, 0);
}

static bool goes_as_expired(const Store *store, const Copy *copy)
{
    return copy->slots[HEAP_BY_EXPIRY] != NOT_IN_HEAP &&
           copy->value.expiry <= sim_now(store->shared->sim);
}

static void make_room(Store *store, uint32_t bytes)
{
    Stores *shared = store->shared;
    const uint64_t most_used = store->replacement->capacity_bytes - bytes;
    while (store->used_bytes > most_used && store->heaps[HEAP_BY_EXPIRY].count > 0 &&
           goes_as_expired(store, store->heaps[HEAP_BY_EXPIRY].at[0].copy)) {
        shared->expired += sim_is_measuring(shared->sim);
        take_out(store, store->heaps[HEAP_BY_EXPIRY].at[0].copy, false);
    }
    if (store->used_bytes > most_used) {
        appraise(store, store->used_bytes - most_used);
    }
    while (store->used_bytes > most_used) {
        shared->evictions += sim_is_measuring(shared->sim);
        take_out(store, next_victim(store), true);
    }
}

typedef struct Victims {
    Copy **listed;
    size_t room, count;
    uint64_t bytes_needed;
} Victims;

/* Reads a heap in order without changing it: the next is always a child of one already read. */
static void list_victims(const Store *store, CopyHeap heap, Victims *victims)
{
    const HeapEntry *at = store->heaps[heap].at;
    const size_t count = store->heaps[heap].count;
    Memory *memory = store->shared->sim->memory;
    ARRAY(size_t) frontier = {0};
    if (count > 0) {
        ARRAY_PUSH(memory, &frontier, 0);
    }
    while (frontier.count > 0 && victims->bytes_needed > 0) {
        size_t first = 0;
        for (size_t i = 1; i < frontier.count; i++) {
            first =
                rank_goes_before(&at[frontier.at[i]].key, &at[frontier.at[first]].key) ? i : first;
        }
        const size_t slot = frontier.at[first];
        frontier.at[first] = frontier.at[--frontier.count];
        Copy *copy = at[slot].copy;
        if (goes_as_expired(store, copy) == (heap == HEAP_BY_EXPIRY)) {
            if (victims->count < victims->room) {
                victims->listed[victims->count] = copy;
            }
            victims->count++;
            victims->bytes_needed -= MIN(victims->bytes_needed, value_bytes(&copy->value));
        } else if (heap == HEAP_BY_EXPIRY) {
            break;
        }
        for (size_t i = 1; i <= HEAP_ARITY && HEAP_ARITY * slot + i < count; i++) {
            ARRAY_PUSH(memory, &frontier, HEAP_ARITY * slot + i);
        }
    }
    memory_free(memory, frontier.at);
}

size_t store_victims(Store *store, uint64_t bytes, Copy **victims, size_t room)
{
    const uint64_t capacity = store->replacement->capacity_bytes;
    if (bytes > capacity || store->used_bytes <= capacity - bytes) {
        return 0;
    }
    Victims found = {victims, room, 0, store->used_bytes - (capacity - bytes)};
    list_victims(store, HEAP_BY_EXPIRY, &found);
    if (found.bytes_needed > 0) {
        appraise(store, found.bytes_needed);
        list_victims(store, HEAP_BY_RANK, &found);
    }
    return found.count;
}

static void note_expiry(Store *store, Copy *copy)
{
    if (copy->value.expiry < TIME_NEVER && !store->shared->ranks_expired_copies) {
        put_in_order(store, HEAP_BY_EXPIRY, copy);
    }
}

static Copy *refresh(Store *store, Copy *copy, const Value *value, uint32_t hops)
{
    const TimeNs as_of = MAX(copy->value.as_of, value->as_of);
    if (value->version > copy->value.version) {
        store->shared->refreshes += sim_is_measuring(store->shared->sim);
        copy->hops = hops;
    }
    copy->value = *value;
    copy->value.as_of = as_of;
    note_expiry(store, copy);
    rank(store, copy, TOUCH_CHANGED);
    return copy;
}

static void check_capacity(const Store *store)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < store_count(store); i++) {
        bytes += value_bytes(&store_copy_at(store, i)->value);
    }
    if (bytes > store->replacement->capacity_bytes || bytes != store->used_bytes) {
        sim_check_failed(store->shared->sim, store->node,
                         "the cache holds %" PRIu64 " bytes, has counted %" PRIu64
                         ", and has room for %" PRIu64,
                         bytes, store->used_bytes, store->replacement->capacity_bytes);
    }
}

static bool is_welcome(Store *store, const Value *value)
{
    const Replacement *replacement = store->replacement;
    bool is_admitted = value_bytes(value) <= replacement->capacity_bytes;
    if (is_admitted && replacement->policy->admits != NULL) {
        store->shared->calls_under_way++;
        is_admitted = replacement->policy->admits(replacement->state, store, value);
        store->shared->calls_under_way--;
    }
    return is_admitted;
}

static void tell_of_admission(Store *store, Copy *copy)
{
    Stores *shared = store->shared;
    shared->calls_under_way++;
    for (size_t i = 0; i < shared->listeners.count; i++) {
        if (shared->listeners.at[i].admitted != NULL) {
            shared->listeners.at[i].admitted(shared->listeners.at[i].context, store, copy);
        }
    }
    shared->calls_under_way--;
}

Copy *store_admit(Store *store, const Value *value, uint32_t hops)
{
    Stores *shared = store->shared;
    Sim *sim = shared->sim;
    Copy *held = store_find(store, value->item, value->scope);
    if (held != NULL && value->version < held->value.version) {
        return NULL;
    }
    if (held != NULL && value_bytes(&held->value) == value_bytes(value)) {
        return refresh(store, held, value, hops);
    }
    held = shared->keeps_one_value_per_item ? store_copies_of(store, value->item) : held;
    if (held != NULL) {
        store_remove(store, held);
    }
    if (!is_welcome(store, value)) {
        return NULL;
    }
    make_room(store, value_bytes(value));

    Copy *copy = memset(pool_take(&shared->copies), 0, shared->copy_size);
    *copy = (Copy){.value = *value,
                   .admitted = sim_now(sim),
                   .used = sim_now(sim),
                   .hops = hops,
                   .known_replicas = 1,
                   .slots = {NOT_IN_HEAP, NOT_IN_HEAP},
                   .place = (uint32_t)store->list.count,
                   .next_of_item = store_copies_of(store, value->item)};
    map_put(&store->by_item, sim->memory, value->item, copy);
    ARRAY_PUSH(sim->memory, &store->list, copy);
    store->used_bytes += value_bytes(value);
    shared->admissions += sim_is_measuring(sim);
    note_expiry(store, copy);
    rank(store, copy, TOUCH_ADMITTED);
    tell_of_admission(store, copy);
    /* Recounting takes as long as the cache is large, so a large one is recounted less often. */
    if (sim->is_checked && (store->used_bytes > store->replacement->capacity_bytes ||
                            shared->ticks % (store_count(store) / 64 + 1) == 0)) {
        check_capacity(store);
    }
    return copy;
}
