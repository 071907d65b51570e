/* A query's items in ascending order. They may be thousands, and each segment looks for one. */
#ifndef CACHE_SCHEMES_SPATIAL_SORTED_ITEMS_H
#define CACHE_SCHEMES_SPATIAL_SORTED_ITEMS_H

#include "cache/data/query_record.h"
#include "src/memory.h"

enum {
    SORTED_SPAN = 16
};

typedef struct SortedItems {
    ItemId *at;
    ItemId *span_starts; /* few enough to stay in the processor's cache */
    uint32_t count;
} SortedItems;

/* From at least one item, none of them twice. */
SortedItems sorted_items_make(const ItemId *items, uint32_t count, Memory *memory);
void sorted_items_free(SortedItems *sorted, Memory *memory);
/* The search has two steps, between which the caller can prefetch what it keeps for the items. The
 * first gives the place where the item's span starts. The second gives the item's own place, or
 * that of another if it is not there. */
uint32_t sorted_items_span(const SortedItems *sorted, ItemId item);
uint32_t sorted_items_place(const SortedItems *sorted, uint32_t span, ItemId item);

#endif
