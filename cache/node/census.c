#include "cache/node/census.h"

#include "cache/data/regions.h"
#include "cache/node/whole_world.h"

enum {
    SAMPLES = 100
};

struct Census {
    const Caching *caching;
    const Regions *regions;
    uint64_t arrivals, departures;
    uint32_t nodes_inside;
    double node_seconds; /* from the end of the warm-up to `counted_until` */
    TimeNs counted_until;

    Timer next_sample;
    uint32_t samples;
    uint64_t nodes_on, copies, items_held; /* sums over the samples */
    uint32_t *marks, mark;                 /* per item: seen in the region being counted */
};

static double node_seconds(const Census *census)
{
    const TimeNs uncounted = sim_now(census->caching->sim) - census->counted_until;
    return census->node_seconds + census->nodes_inside * time_to_seconds(MAX(uncounted, 0));
}

static void crossed(void *context, NodeId node, ScopeId from, ScopeId to)
{
    (void)node;
    Census *census = context;
    const Regions *regions = census->regions;
    const Sim *sim = census->caching->sim;
    census->node_seconds = node_seconds(census);
    census->counted_until = MAX(census->counted_until, sim_now(sim));
    if (regions_in_focus(regions, from)) {
        census->nodes_inside--;
        census->departures += sim_is_measuring(sim);
    }
    if (regions_in_focus(regions, to)) {
        census->nodes_inside++;
        census->arrivals += sim_is_measuring(sim);
    }
}

bool census_counts(const Census *census, const Value *value)
{
    const Caching *caching = census->caching;
    return value->expiry > sim_now(caching->sim) || caching->commons.stores.ranks_expired_copies;
}

static void count_region(Census *census, const Resident *first)
{
    census->mark++;
    for (const Resident *resident = first; resident != NULL; resident = resident->next) {
        if (!net_is_on(census->caching->net, resident->node)) {
            continue;
        }
        census->nodes_on++;
        const Store *store = caching_store(census->caching, resident->node);
        for (size_t i = 0; i < store_count(store); i++) {
            const Value *value = store_value_at(store, i);
            if (value->scope == first->home && census_counts(census, value)) {
                census->copies++;
                census->items_held += census->marks[value->item] != census->mark;
                census->marks[value->item] = census->mark;
            }
        }
    }
}

/* In the middle of each of the equal parts of the measured time. */
static void plan_sample(Census *census)
{
    Sim *sim = census->caching->sim;
    const double share = (census->samples + 0.5) / SAMPLES;
    timer_start_at(&sim->events, &census->next_sample,
                   sim->warmup_end + (TimeNs)(share * (double)(sim->end - sim->warmup_end)));
}

static void sample(void *context)
{
    Census *census = context;
    const Regions *regions = census->regions;
    for (NodeId node = 0; node < census->caching->net->mobility->mobile_count; node++) {
        const Resident *resident = &regions->residents[node];
        if (resident->previous == NULL && regions_in_focus(regions, resident->home)) {
            count_region(census, resident);
        }
    }
    if (++census->samples < SAMPLES) {
        plan_sample(census);
    }
}

bool census_open(Caching *caching, const Settings *settings, Error *error)
{
    if (caching->regions != NULL) {
        return true;
    }
    Regions *regions = caching->regions = regions_create(
        caching->scopes, caching->net->mobility, caching->catalogue->item_count, settings, error);
    if (regions == NULL) {
        return false;
    }
    Census *census = caching->census = NEW(caching->sim->memory, Census);
    census->caching = caching;
    census->regions = regions;
    census->counted_until = caching->sim->warmup_end;
    census->marks = NEW_ARRAY(caching->sim->memory, uint32_t, caching->catalogue->item_count);
    for (NodeId node = 0; node < caching->net->mobility->mobile_count; node++) {
        census->nodes_inside += regions_in_focus(regions, regions_home(regions, node));
    }
    regions_listen(regions, (CrossingListener){census, crossed});
    census->next_sample = timer_make(sample, census);
    plan_sample(census);
    return true;
}

void census_report(const Census *census, Results *results)
{
    const Regions *regions = census->regions;
    const Caching *caching = census->caching;
    const uint64_t count = regions->focus == SCOPE_ALL ? region_map_count(regions->map) : 1;
    const double region_seconds =
        (double)count * time_to_seconds(MAX(sim_now(caching->sim) - caching->sim->warmup_end, 0));
    if (regions->focus != SCOPE_ALL) {
        results_set_text(results, "region.name",
                         region_map_name(regions->map, regions->focus).text);
    }
    results_set_count(results, "region.count", count);
    results_set_number(results, "region.lambda", (double)census->arrivals / region_seconds);
    results_set_number(results, "region.mu", (double)census->departures / node_seconds(census));
    results_set_number(results, "region.nodes_mean", node_seconds(census) / region_seconds);
    results_set_number(results, "region.nodes_on_mean",
                       share_of(census->nodes_on, census->samples * count));
    results_set_number(results, "region.replicas_per_item",
                       share_of(census->copies, census->items_held));
    results_set_number(
        results, "region.held_share",
        share_of(census->items_held, census->samples * count * caching->catalogue->item_count));
}
