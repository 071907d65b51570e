#include "cache/data/catalogue.h"

#include "cache/data/descriptors.h"

enum {
    MOST_UPDATES_PER_SECOND = 100 * 1000
};

typedef struct Changes {
    uint32_t count;
    TimeNs latest;
} Changes;

/* A trace has millions, so this is kept small. */
typedef struct CatalogueItem {
    TimeNs latest_change, expiry;
    uint32_t change_count; /* of the changes that touched all its values */
    uint32_t size;
    Random *lives; /* NULL until its first life is seen to end */
} CatalogueItem;

const Key catalogue_keys[] = {
    {"data.ttl", KEY_TIME, "5000s", .min = 0.1, .max = 1e8, .words = "never",
     .label = "mean time to live",
     .help = "the mean of an item's exponential lifetime, whose end every copy carries"},
    {"data.update_interval", KEY_TIME, "never", .min = 1e-5, .max = 1e8, .words = "never",
     .label = "mean time between updates",
     .help = "the mean time between unforeseen updates: in the database, or in each scope"},
    {"data.update_reach", KEY_WORD, "item", .words = "item scope",
     .help = "whether an update changes every value of an item, or its value in one scope"},
    {"data.update_zipf", KEY_NUMBER, "0", .min = 0, .max = 10,
     .help = "the Zipf skew of the choice of item to update; 0 is uniform"},
    {0},
};

static TimeNs draw_life(const Catalogue *catalogue, Random *lives)
{
    return time_from_seconds(random_exponential(lives, catalogue->mean_life_s));
}

/* Expiries are worked out when somebody looks. Each item has its own stream, so they fall at the
 * same times whoever looks, and whenever. */
static CatalogueItem *item_now(Catalogue *catalogue, ItemId id)
{
    CatalogueItem *item = &catalogue->items[id];
    while (item->expiry <= sim_now(catalogue->sim)) {
        if (item->lives == NULL) {
            item->lives = NEW(catalogue->sim->memory, Random);
            *item->lives = sim_random(catalogue->sim, id, "data.ttl");
            draw_life(catalogue, item->lives);
        }
        item->change_count++;
        item->latest_change = item->expiry;
        const TimeNs life = draw_life(catalogue, item->lives);
        item->expiry += MAX(1, life);
    }
    return item;
}

static Changes changes_in_scope(const Catalogue *catalogue, ItemId item, ScopeId scope)
{
    const Changes *changes = map_get(&catalogue->scoped_changes, map_key_pair(item, scope));
    return changes != NULL ? *changes : (Changes){0};
}

const char *catalogue_name(const Catalogue *catalogue, ItemId item)
{
    return item < catalogue->names.all.count ? names_text(&catalogue->names, item) : NULL;
}

void catalogue_expect(const Catalogue *catalogue, ItemId item)
{
    PREFETCH(&catalogue->items[item]);
}

uint32_t catalogue_version(Catalogue *catalogue, ItemId item, ScopeId scope)
{
    return item_now(catalogue, item)->change_count + changes_in_scope(catalogue, item, scope).count;
}

Value catalogue_value(Catalogue *catalogue, ItemId item, ScopeId scope)
{
    const CatalogueItem *entry = item_now(catalogue, item);
    const Changes scoped = changes_in_scope(catalogue, item, scope);
    const double scopes_sharing = catalogue->updates_one_scope ? catalogue->scopes->per_item : 1;
    const double unforeseen_rate =
        catalogue->update_rate > 0
            ? catalogue->update_rate * zipf_probability(&catalogue->update_zipf, item)
            : 0;
    return (Value){
        .item = item,
        .scope = scope,
        .version = entry->change_count + scoped.count,
        .size = entry->size,
        .expiry = entry->expiry,
        .updated = MAX(entry->latest_change, scoped.latest),
        .as_of = sim_now(catalogue->sim),
        .update_rate = (float)(unforeseen_rate / scopes_sharing + 1 / catalogue->mean_life_s),
        .descriptor = &descriptor_empty,
    };
}

void catalogue_update(Catalogue *catalogue, ItemId item, ScopeId scope)
{
    Sim *sim = catalogue->sim;
    CatalogueItem *entry = item_now(catalogue, item);
    if (scope == SCOPE_ALL) {
        entry->change_count++;
        entry->latest_change = sim_now(sim);
    } else {
        Changes *changes = map_get(&catalogue->scoped_changes, map_key_pair(item, scope));
        if (changes == NULL) {
            changes = NEW(sim->memory, Changes);
            map_put(&catalogue->scoped_changes, sim->memory, map_key_pair(item, scope), changes);
        }
        *changes = (Changes){changes->count + 1, sim_now(sim)};
    }
    catalogue->updates += sim_is_measuring(sim);
    for (size_t i = 0; i < catalogue->listeners.count; i++) {
        const UpdateListener *listener = &catalogue->listeners.at[i];
        listener->updated(listener->context, item, scope);
    }
}

void catalogue_listen(Catalogue *catalogue, UpdateListener listener)
{
    ARRAY_PUSH(catalogue->sim->memory, &catalogue->listeners, listener);
}

static void schedule_update(Catalogue *catalogue)
{
    const double wait_s = random_exponential(&catalogue->update_random, 1 / catalogue->update_rate);
    timer_start_in(&catalogue->sim->events, &catalogue->next_update, time_from_seconds(wait_s));
}

static void update_at_random(void *context)
{
    Catalogue *catalogue = context;
    const ItemId item = zipf_draw(&catalogue->update_zipf, &catalogue->update_random);
    ScopeId scope = SCOPE_ALL;
    if (catalogue->updates_one_scope) {
        const uint32_t index = random_below(&catalogue->update_random, catalogue->scopes->per_item);
        scope = scopes_of_item(catalogue->scopes, item, index);
    }
    schedule_update(catalogue);
    if (scope != SCOPE_ALL || !catalogue->updates_one_scope) {
        catalogue_update(catalogue, item, scope);
    }
}

static bool start_updates(Catalogue *catalogue, const Settings *settings, Error *error)
{
    if (settings_is(settings, "data.update_interval", "never")) {
        return true;
    }
    catalogue->updates_one_scope = settings_is(settings, "data.update_reach", "scope");
    catalogue->update_rate = (catalogue->updates_one_scope ? catalogue->scopes->per_item : 1) /
                             settings_number(settings, "data.update_interval");
    if (catalogue->update_rate > MOST_UPDATES_PER_SECOND * (1 + 1e-9)) {
        return settings_reject(settings, "data.update_interval", error,
                               "over all scopes it makes %.0f updates a second, and the limit is "
                               "%d; lengthen it",
                               catalogue->update_rate, MOST_UPDATES_PER_SECOND);
    }
    catalogue->update_zipf = zipf_make(catalogue->sim->memory, catalogue->item_count,
                                       settings_number(settings, "data.update_zipf"));
    catalogue->update_random = sim_random(catalogue->sim, 0, "data.updates");
    catalogue->next_update = timer_make(update_at_random, catalogue);
    schedule_update(catalogue);
    return true;
}

static void add_item(Catalogue *catalogue, ItemId id, uint32_t size)
{
    CatalogueItem *item = &catalogue->items[id];
    *item = (CatalogueItem){.size = size, .expiry = TIME_NEVER};
    if (isfinite(catalogue->mean_life_s)) {
        Random lives = sim_random(catalogue->sim, id, "data.ttl");
        item->expiry = draw_life(catalogue, &lives);
    }
    catalogue->smallest_size = id == 0 ? size : MIN(catalogue->smallest_size, size);
    catalogue->largest_size = MAX(catalogue->largest_size, size);
    catalogue->total_bytes += size;
}

Catalogue *catalogue_create(Scopes *scopes, const ItemSizes *items, const Settings *settings,
                            Error *error)
{
    Sim *sim = scopes->sim;
    Catalogue *catalogue = NEW(sim->memory, Catalogue);
    catalogue->sim = sim;
    catalogue->scopes = scopes;
    catalogue->names = items->names;
    catalogue->item_count = (uint32_t)items->bytes.count;
    catalogue->items = NEW_ARRAY(sim->memory, CatalogueItem, catalogue->item_count);
    catalogue->mean_life_s = settings_is(settings, "data.ttl", "never")
                                 ? INFINITY
                                 : settings_number(settings, "data.ttl");

    for (ItemId id = 0; id < catalogue->item_count; id++) {
        add_item(catalogue, id, items->bytes.at[id]);
    }
    memory_free(sim->memory, items->bytes.at);
    return start_updates(catalogue, settings, error) ? catalogue : NULL;
}
