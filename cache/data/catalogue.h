/* The servers' database, and so the truth against which answers are audited. A version ends in
 * one of two ways: at the expiry that its copies carry, or by an update that nobody foresaw. */
#ifndef CACHE_DATA_CATALOGUE_H
#define CACHE_DATA_CATALOGUE_H

#include "cache/data/item_sizes.h"
#include "cache/data/scopes.h"
#include "cache/data/zipf.h"
#include "src/names.h"

typedef struct UpdateListener {
    void *context;
    /* Not called for an expiry. `scope` is SCOPE_ALL if every value of the item changed. */
    void (*updated)(void *context, ItemId item, ScopeId scope);
} UpdateListener;

/* Other modules read the first five members and write none. */
typedef struct Catalogue {
    uint32_t item_count;
    uint32_t smallest_size, largest_size;
    uint64_t total_bytes; /* of one value of each item */
    uint64_t updates;     /* since the warm-up ended */

    Names names; /* of the first items or of all, if a user's file gave them */
    Sim *sim;
    Scopes *scopes;
    struct CatalogueItem *items;
    double mean_life_s; /* infinite without data.ttl */
    Map scoped_changes;
    ARRAY(UpdateListener) listeners;

    double update_rate; /* per second, over the whole database */
    bool updates_one_scope;
    Zipf update_zipf;
    Random update_random;
    Timer next_update;
} Catalogue;

extern const Key catalogue_keys[];

/* Takes over the items. NULL on error. */
Catalogue *catalogue_create(Scopes *scopes, const ItemSizes *items, const Settings *settings,
                            Error *error);
void catalogue_listen(Catalogue *catalogue, UpdateListener listener);

/* The name that a user's file gave the item, or NULL. */
const char *catalogue_name(const Catalogue *catalogue, ItemId item);
/* The current value, without its descriptor. */
Value catalogue_value(Catalogue *catalogue, ItemId item, ScopeId scope);
/* Asks the processor to fetch what its value or version needs. */
void catalogue_expect(const Catalogue *catalogue, ItemId item);
uint32_t catalogue_version(Catalogue *catalogue, ItemId item, ScopeId scope);
/* Makes a new version now, of one value or of SCOPE_ALL. */
void catalogue_update(Catalogue *catalogue, ItemId item, ScopeId scope);

#endif
