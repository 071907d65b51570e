/* A store's copies in the order in which they go, by rank or by expiry. Each copy knows its slot.
 */
#ifndef CACHE_STORE_HEAP_H
#define CACHE_STORE_HEAP_H

#include "cache/store/copy.h"
#include "src/memory.h"

#define NOT_IN_HEAP UINT32_MAX

enum {
    HEAP_ARITY = 4 /* each level of a sift writes to another copy, so fewer levels are faster */
};

/* The key stands beside the pointer, so that sifting reads no copy. */
typedef struct HeapEntry {
    Rank key;
    Copy *copy;
} HeapEntry;

typedef ARRAY(HeapEntry) Heap;

static inline bool rank_goes_before(const Rank *a, const Rank *b)
{
    if (a->tier != b->tier) {
        return a->tier < b->tier;
    }
    return a->cost != b->cost ? a->cost < b->cost : a->order < b->order;
}

void heap_add_or_move(Heap *heap, CopyHeap kind, Copy *copy, Memory *memory);
/* Does nothing to a copy that is not in it. */
void heap_remove(Heap *heap, CopyHeap kind, const Copy *copy);
/* For HEAP_BY_RANK, after the ranks of all copies have changed. */
void heap_rerank(Heap *heap);

#endif
