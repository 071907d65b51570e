#include "cache/store/heap.h"

/* Expiries are not negative, so they sort as an order does. */
static inline Rank key_of(CopyHeap kind, const Copy *copy)
{
    return kind == HEAP_BY_RANK ? copy->rank : (Rank){.order = (uint64_t)copy->value.expiry};
}

static inline void heap_move(HeapEntry *at, CopyHeap kind, size_t to, size_t from)
{
    at[to] = at[from];
    at[to].copy->slots[kind] = (uint32_t)to;
}

/* These three put a copy where it belongs, given a hole at `slot`. They are inlined so that the key
 * stays in registers: read back from memory, it would wait for each write to a distant copy. */
ALWAYS_INLINE static inline void heap_put(HeapEntry *at, CopyHeap kind, size_t slot, Rank key,
                                          Copy *copy)
{
    at[slot] = (HeapEntry){{key.tier, key.cost, key.order}, copy};
    copy->slots[kind] = (uint32_t)slot;
}

ALWAYS_INLINE static inline void heap_sink(Heap *heap, CopyHeap kind, size_t slot, Rank key,
                                           Copy *copy)
{
    HeapEntry *at = heap->at;
    const size_t count = heap->count;
    for (size_t child; (child = HEAP_ARITY * slot + 1) < count; slot = child) {
        const size_t end = MIN(child + HEAP_ARITY, count);
        if (HEAP_ARITY * child + 1 < count) {
            memory_prefetch(&at[HEAP_ARITY * child + 1], sizeof *at * HEAP_ARITY * HEAP_ARITY);
        }
        for (size_t other = child + 1; other < end; other++) {
            child = rank_goes_before(&at[other].key, &at[child].key) ? other : child;
        }
        if (!rank_goes_before(&at[child].key, &key)) {
            break;
        }
        heap_move(at, kind, slot, child);
    }
    heap_put(at, kind, slot, key, copy);
}

ALWAYS_INLINE static inline void heap_settle(Heap *heap, CopyHeap kind, size_t slot, Rank key,
                                             Copy *copy)
{
    HeapEntry *at = heap->at;
    for (; slot > 0 && rank_goes_before(&key, &at[(slot - 1) / HEAP_ARITY].key);
         slot = (slot - 1) / HEAP_ARITY) {
        heap_move(at, kind, slot, (slot - 1) / HEAP_ARITY);
    }
    heap_sink(heap, kind, slot, key, copy);
}

void heap_add_or_move(Heap *heap, CopyHeap kind, Copy *copy, Memory *memory)
{
    size_t slot = copy->slots[kind];
    if (slot == NOT_IN_HEAP) {
        slot = heap->count;
        ARRAY_PUSH(memory, heap, (HeapEntry){0});
    }
    heap_settle(heap, kind, slot, key_of(kind, copy), copy);
}

void heap_remove(Heap *heap, CopyHeap kind, const Copy *copy)
{
    if (copy->slots[kind] != NOT_IN_HEAP) {
        const HeapEntry *last = &heap->at[--heap->count];
        if (last->copy != copy) {
            heap_settle(heap, kind, copy->slots[kind], last->key, last->copy);
        }
    }
}

void heap_rerank(Heap *heap)
{
    HeapEntry *at = heap->at;
    for (size_t slot = heap->count; slot-- > 0;) {
        at[slot].key = at[slot].copy->rank;
        if (HEAP_ARITY * slot + 1 < heap->count) {
            heap_sink(heap, HEAP_BY_RANK, slot, at[slot].key, at[slot].copy);
        }
    }
}
