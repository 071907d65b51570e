/* Which items there are and how large: drawn at random, or listed in the user's file. */
#ifndef CACHE_DATA_ITEM_SIZES_H
#define CACHE_DATA_ITEM_SIZES_H

#include "src/names.h"
#include "src/sim.h"

typedef struct ItemSizes {
    ARRAY(uint32_t) bytes;
    Names names; /* empty unless they were listed */
} ItemSizes;

extern const Key item_sizes_keys[];

/* `sizes` starts as zeros. */
bool item_sizes_choose(ItemSizes *sizes, Sim *sim, Settings *settings, Error *error);

#endif
