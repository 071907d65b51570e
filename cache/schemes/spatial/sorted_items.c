#include "cache/schemes/spatial/sorted_items.h"

#include <stdlib.h>
#include <string.h>

static int by_item(const void *a, const void *b)
{
    const ItemId first = *(const ItemId *)a;
    const ItemId second = *(const ItemId *)b;
    return (first > second) - (first < second);
}

SortedItems sorted_items_make(const ItemId *items, uint32_t count, Memory *memory)
{
    const SortedItems sorted = {NEW_ARRAY(memory, ItemId, count),
                                NEW_ARRAY(memory, ItemId, count / SORTED_SPAN + 1), count};
    memcpy(sorted.at, items, count * sizeof *items);
    qsort(sorted.at, count, sizeof *items, by_item);
    for (uint32_t i = 0; i < count; i += SORTED_SPAN) {
        sorted.span_starts[i / SORTED_SPAN] = sorted.at[i];
    }
    return sorted;
}

void sorted_items_free(SortedItems *sorted, Memory *memory)
{
    memory_free(memory, sorted->at);
    memory_free(memory, sorted->span_starts);
}

/* The place of the last that is not above `item`, or else 0. */
static uint32_t last_up_to(const ItemId *ascending, uint32_t count, ItemId item)
{
    uint32_t place = 0;
    for (; count > 1; count -= count / 2) {
        place += ascending[place + count / 2] <= item ? count / 2 : 0;
    }
    return place;
}

uint32_t sorted_items_span(const SortedItems *sorted, ItemId item)
{
    return SORTED_SPAN *
           last_up_to(sorted->span_starts, (sorted->count - 1) / SORTED_SPAN + 1, item);
}

uint32_t sorted_items_place(const SortedItems *sorted, uint32_t span, ItemId item)
{
    return span + last_up_to(&sorted->at[span], MIN(sorted->count - span, SORTED_SPAN), item);
}
