#include "routing/aodv/index.h"

static uint32_t take_number(RouteStore *store)
{
    store->in_use++;
    if (store->spare != 0) {
        const uint32_t number = store->spare;
        store->spare = route_numbered(store, number)->sequence;
        return number;
    }
    const uint32_t number = ++store->last_number;
    if ((number & (number - 1)) == 0) {
        const size_t slab = (size_t)__builtin_ctz(number);
        if (slab == COUNT_OF(store->slabs)) {
            memory_exhausted(store->memory);
        }
        store->slabs[slab] = NEW_ARRAY(store->memory, Route, number);
    }
    return number;
}

static void give_back(RouteStore *store, uint32_t slot)
{
    store->in_use--;
    route_numbered(store, slot >> INDEX_TAG_BITS)->sequence = store->spare;
    store->spare = slot >> INDEX_TAG_BITS;
}

static void put(RouteIndex *index, NodeId destination, uint32_t slot)
{
    uint32_t i = hash_home(destination, index->capacity);
    while (index->slots[i] != 0) {
        i = (i + 1) & (index->capacity - 1);
    }
    index->slots[i] = slot;
}

static void grow(RouteIndex *index, const RouteStore *store)
{
    const RouteIndex old = *index;
    index->capacity = hash_grown_capacity(old.capacity);
    index->slots = NEW_ARRAY(store->memory, uint32_t, index->capacity);
    for (uint32_t i = 0; i < old.capacity; i++) {
        memory_prefetch_if_any(index_route_at(&old, store, i));
    }
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.slots[i] != 0) {
            put(index, index_route_at(&old, store, i)->destination, old.slots[i]);
        }
    }
    memory_free(store->memory, old.slots);
}

Route *index_add(RouteIndex *index, RouteStore *store, NodeId destination)
{
    if (hash_is_full(index->count, index->capacity)) {
        grow(index, store);
    }
    const uint32_t number = take_number(store);
    put(index, destination, number << INDEX_TAG_BITS | (destination & INDEX_TAG_MASK));
    index->count++;
    Route *route = route_numbered(store, number);
    *route = (Route){.destination = destination};
    return route;
}

void index_remove_at(RouteIndex *index, RouteStore *store, uint32_t i)
{
    give_back(store, index->slots[i]);
    const uint32_t mask = index->capacity - 1;
    uint32_t hole = i;
    for (i = (i + 1) & mask; index->slots[i] != 0; i = (i + 1) & mask) {
        const NodeId destination = index_route_at(index, store, i)->destination;
        if (hash_probe_passed(hash_home(destination, index->capacity), hole, i, index->capacity)) {
            index->slots[hole] = index->slots[i];
            hole = i;
        }
    }
    index->slots[hole] = 0;
    index->count--;
}

void index_clear(RouteIndex *index, RouteStore *store)
{
    for (uint32_t i = 0; i < index->capacity; i++) {
        if (index->slots[i] != 0) {
            give_back(store, index->slots[i]);
        }
    }
    memory_free(store->memory, index->slots);
    *index = (RouteIndex){0};
}
