#include "cache/node/query_stats.h"

#include <inttypes.h>

enum {
    FEWEST_FOR_A_MEAN = 100
};

#define NOTABLE_SHARE 0.1
/* A run that fails more of its queries than this measures the loss of its server. */
#define OUTAGE_SHARE 0.5

static const struct {
    const char *name;
    double share;
} quantiles[] = {{"p50", 0.5}, {"p95", 0.95}};

const Key query_stats_keys[] = {
    {"queries.failure_penalty", KEY_TIME, "10s", .min = 1e-3, .max = 1e8,
     .help = "the latency that latency_s.with_failures counts for a failed query"},
    {0},
};

const char *query_outcome_name(QueryOutcome outcome)
{
    static const char *const names[QUERY_OUTCOME_COUNT] = {"pending", "answered", "failed"};
    return names[outcome];
}

const char *served_by_name(ServedBy served_by)
{
    static const char *const names[SERVED_BY_COUNT] = {"local", "zone", "remote", "roadside",
                                                       "server"};
    return names[served_by];
}

/* Of the clients that take part now: a crashed or absent one has no use of its cache. */
static CacheState read_caches(const void *context)
{
    const Observed *observed = context;
    const Net *net = observed->net;
    double used_bytes = 0;
    double capacity_bytes = 0;
    double copies = 0;
    double ages_s = 0;
    for (NodeId node = 0; node < net->mobility->mobile_count; node++) {
        if (!net_is_on(net, node) && !net_is_asleep(net, node)) {
            continue;
        }
        const Store *store = observed->store_of(observed->context, node);
        const uint64_t capacity = store->replacement->capacity_bytes;
        capacity_bytes += capacity < UINT64_MAX ? (double)capacity : NAN;
        for (size_t i = 0; i < store_count(store); i++) {
            const Value *value = store_value_at(store, i);
            if (value->expiry > sim_now(net->sim)) {
                used_bytes += value_bytes(value);
                ages_s += time_to_seconds(sim_now(net->sim) - value->as_of);
                copies++;
            }
        }
    }
    return (CacheState){capacity_bytes > 0 ? used_bytes / capacity_bytes : NAN,
                        copies > 0 ? ages_s / copies : NAN};
}

void query_stats_open(QueryStats *stats, Observed observed)
{
    stats->observed = observed;
    stats->detours = detours_create(observed.net, observed.settings);
    stats->series = series_create(observed.net->sim, (CacheGauge){&stats->observed, read_caches});
    const Groups *groups = &observed.net->mobility->groups;
    if (groups->count > 1) {
        stats->of_group = NEW_ARRAY(observed.net->sim->memory, QueryStats, groups->count);
        for (uint32_t i = 0; i < groups->count; i++) {
            stats->of_group[i].observed = observed;
            stats->of_group[i].detours = detours_create(observed.net, observed.settings);
        }
    }
}

static QueryStats *stats_of_group(const QueryStats *stats, NodeId node)
{
    return &stats->of_group[group_index(&stats->observed.net->mobility->groups, node)];
}

void query_stats_issued(QueryStats *stats, Query *query)
{
    stats->issued += query->record.is_measured;
    if (stats->of_group != NULL) {
        stats_of_group(stats, query->record.node)->issued += query->record.is_measured;
    }
    query->notes.began_in_outage = stats->observed.net->servers_off > 0;
}

void query_stats_settled(QueryStats *stats, Query *query, const Value *value, Source source)
{
    QueryNotes *notes = &query->notes;
    if (stats->of_group != NULL &&
        (source.served_by == SERVED_BY_ZONE || source.served_by == SERVED_BY_REMOTE)) {
        stats_of_group(stats, source.holder)->items_given += query->record.is_measured;
    }
    if (source.hops >= query->record.hops) {
        notes->furthest_holder = source.holder;
    }
    notes->served[source.served_by]++;
    notes->item_hops += source.hops;
    notes->cached_bytes += source.served_by != SERVED_BY_SERVER ? value->size : 0;
}

static void add_failure(QueryStats *stats, const Query *query)
{
    const Net *net = stats->observed.net;
    stats->failed_in_outage +=
        query->notes.began_in_outage || net->servers_off > 0 || !net_is_on(net, query->record.node);
    for (uint32_t i = 0; i < query->record.item_count; i++) {
        stats->bytes_wanted +=
            catalogue_value(stats->observed.catalogue, query->items[i], SCOPE_ALL).size;
    }
}

static void add_answer(QueryStats *stats, const Query *query)
{
    Memory *memory = stats->observed.net->sim->memory;
    const QueryRecord *record = &query->record;
    stats->served[record->served_by]++;
    stats->stale += record->is_stale;
    stats->out_of_scope += record->is_out_of_scope;
    samples_add(&stats->latency, memory, record->ended - record->issued);
    samples_add(&stats->hops, memory, record->hops);
    while (stats->hop_counts.count <= record->hops) {
        ARRAY_PUSH(memory, &stats->hop_counts, 0);
    }
    stats->hop_counts.at[record->hops]++;
    stats->bytes_wanted += record->bytes;
    detours_add(stats->detours, query->notes.furthest_holder, record->node, record->hops);
}

static void add_ended(QueryStats *stats, const Query *query)
{
    const QueryRecord *record = &query->record;
    stats->outcomes[record->outcome]++;
    if (record->outcome == QUERY_PENDING) {
        return;
    }
    stats->retried += record->attempts > 1;
    stats->items_wanted += record->item_count;
    stats->bytes_cached += query->notes.cached_bytes;
    stats->item_hops += query->notes.item_hops;
    for (size_t i = 0; i < SERVED_BY_COUNT; i++) {
        stats->items_served[i] += query->notes.served[i];
    }
    if (record->outcome == QUERY_FAILED) {
        add_failure(stats, query);
    } else {
        add_answer(stats, query);
    }
}

void query_stats_ended(QueryStats *stats, const Query *query)
{
    const QueryRecord *record = &query->record;
    series_add(stats->series, record, &query->notes);
    if (record->is_measured) {
        add_ended(stats, query);
    }
    if (record->is_measured && stats->of_group != NULL) {
        add_ended(stats_of_group(stats, record->node), query);
    }
}

/* The figures for all nodes would hide these. */
static void warn_of_groups(const QueryStats *stats)
{
    const Net *net = stats->observed.net;
    const Groups *groups = &net->mobility->groups;
    for (uint32_t i = 0; stats->of_group != NULL && i < groups->count; i++) {
        const uint64_t *outcomes = stats->of_group[i].outcomes;
        const uint64_t ended = outcomes[QUERY_ANSWERED] + outcomes[QUERY_FAILED];
        if (share_of(outcomes[QUERY_FAILED], ended) > NOTABLE_SHARE) {
            sim_warn(net->sim,
                     "%.0f%% of the queries of group %s failed, and its hops and latency cover "
                     "only the others; its latency_s.with_failures counts them all",
                     100 * share_of(outcomes[QUERY_FAILED], ended), groups->at[i].name);
        }
    }
}

/* An outage that the scenario asks for needs no cause found, and is no trap. */
static void warn_of_failures(const QueryStats *stats)
{
    Sim *sim = stats->observed.net->sim;
    const uint64_t failed = stats->outcomes[QUERY_FAILED];
    const uint64_t ended = stats->outcomes[QUERY_ANSWERED] + failed;
    if (!(share_of(failed, ended) > NOTABLE_SHARE)) {
        warn_of_groups(stats);
        return;
    }
    const double unexplained = share_of(failed - stats->failed_in_outage, ended);
    const char *outage =
        stats->failed_in_outage > 0
            ? memory_format(sim->memory, " (%.0f%% while a server or the requester was off)",
                            100 * share_of(stats->failed_in_outage, ended))
            : "";
    sim_warn(sim, "%.0f%% of the queries failed%s, and hops and latency cover only the rest; %s",
             100 * share_of(failed, ended), outage,
             unexplained > NOTABLE_SHARE ? "look for an unreachable server or a saturated channel"
                                         : "latency_s.with_failures counts them all");
    sim->has_trap[TRAP_OUTAGE] |= unexplained > OUTAGE_SHARE;
}

void query_stats_finish(QueryStats *stats)
{
    Sim *sim = stats->observed.net->sim;
    const uint64_t answered = stats->outcomes[QUERY_ANSWERED];
    const uint64_t failed = stats->outcomes[QUERY_FAILED];
    const uint64_t pending = stats->outcomes[QUERY_PENDING];
    if (stats->issued != answered + failed + pending) {
        sim_check_failed(sim, NODE_NONE,
                         "%" PRIu64 " queries were issued, but %" PRIu64 " answered, %" PRIu64
                         " failed and %" PRIu64 " pending",
                         stats->issued, answered, failed, pending);
    }
    warn_of_failures(stats);
    if (share_of(pending, stats->issued) > NOTABLE_SHARE) {
        sim_warn(sim,
                 "%.0f%% of the queries were still open at the end, so the slow ones are missing "
                 "from the latency; lengthen run.duration",
                 100 * share_of(pending, stats->issued));
    }
    if (answered < FEWEST_FOR_A_MEAN) {
        sim_warn(sim,
                 "only %" PRIu64 " queries were answered after the warm-up, too few to trust "
                 "their means and percentiles; lengthen run.duration",
                 answered);
    }
    series_finish(stats->series);
}

static bool can_serve(const QueryStats *stats, ServedBy by)
{
    return by != SERVED_BY_ROADSIDE || stats->observed.has_roadside;
}

static void report_counts(const QueryStats *stats, Results *results)
{
    const uint64_t answered = stats->outcomes[QUERY_ANSWERED];
    const uint64_t failed = stats->outcomes[QUERY_FAILED];
    results_set_count(results, "queries.issued", stats->issued);
    results_set_count(results, "queries.answered", answered);
    results_set_count(results, "queries.failed", failed);
    results_set_count(results, "queries.pending", stats->outcomes[QUERY_PENDING]);
    results_set_count(results, "queries.stale", stats->stale);
    results_set_count(results, "queries.out_of_scope", stats->out_of_scope);
    for (ServedBy by = SERVED_BY_LOCAL; by < SERVED_BY_COUNT; by++) {
        const char *path =
            memory_format(results->memory, "queries.served_by.%s", served_by_name(by));
        if (can_serve(stats, by)) {
            results_set_count(results, path, stats->served[by]);
        }
    }
    results_set_number(results, "queries.failed_share", share_of(failed, answered + failed));
    results_set_number(results, "queries.stale_share", share_of(stats->stale, answered));
    results_set_count(results, "queries.failed_in_outage", stats->failed_in_outage);
    results_set_count(results, "queries.retried", stats->retried);
}

static void report_hit_ratios(const QueryStats *stats, Results *results)
{
    uint64_t served = 0;
    for (ServedBy by = SERVED_BY_LOCAL; by < SERVED_BY_COUNT; by++) {
        const char *path = memory_format(results->memory, "hit_ratio.%s", served_by_name(by));
        if (can_serve(stats, by)) {
            results_set_number(results, path,
                               share_of(stats->items_served[by], stats->items_wanted));
        }
        served += stats->items_served[by];
    }
    const uint64_t cached = served - stats->items_served[SERVED_BY_SERVER];
    results_set_number(results, "hit_ratio.caches", share_of(cached, stats->items_wanted));
    results_set_number(results, "hit_ratio.bytes",
                       share_of(stats->bytes_cached, stats->bytes_wanted));
    results_set_count(results, "items.wanted", stats->items_wanted);
    results_set_count(results, "items.served", served);
    results_set_number(results, "items.hops_mean", share_of(stats->item_hops, served));
}

static void report_hops(const QueryStats *stats, Results *results)
{
    results_set_number(results, "hops.mean", samples_mean(&stats->hops));
    results_set_number(results, "hops.shortest_mean", detours_shortest_mean(stats->detours));
    for (size_t i = 0; i < COUNT_OF(quantiles); i++) {
        const double hops = samples_quantile(&stats->hops, quantiles[i].share);
        results_set_json(results, memory_format(results->memory, "hops.%s", quantiles[i].name),
                         isnan(hops) ? json_null() : json_integer((json_int_t)hops));
    }
    json_t *histogram = json_array();
    for (size_t hops = 0; hops < stats->hop_counts.count; hops++) {
        json_array_append_new(histogram, json_integer((json_int_t)stats->hop_counts.at[hops]));
    }
    results_set_json(results, "hops.histogram", histogram);
}

static void report_latency(const Samples *latency, Results *results)
{
    const double mean_s = samples_mean(latency) / 1e9;
    results_set_number(results, "latency_s.mean", mean_s);
    results_set_number(results, "latency_s.p50", samples_quantile(latency, 0.5) / 1e9);
    results_set_number(results, "latency_s.p95", samples_quantile(latency, 0.95) / 1e9);
    results_set_number(results, "latency_s.p99", samples_quantile(latency, 0.99) / 1e9);
    results_set_number(results, "latency_s.total", mean_s * (double)latency->count);
    json_t *percentiles = json_array();
    for (int percent = 0; latency->count > 0 && percent <= 100; percent++) {
        json_array_append_new(percentiles,
                              json_real(samples_quantile(latency, percent / 100.0) / 1e9));
    }
    results_set_json(results, "latency_s.percentiles", percentiles);
}

/* Every failure costs the same, however soon it came, and no less than nearly every answer. */
static void report_latency_with_failures(const QueryStats *stats, Results *results)
{
    const Samples *latency = &stats->latency;
    const double answered = (double)latency->count;
    const double failed = (double)stats->outcomes[QUERY_FAILED];
    const double penalty_s =
        fmax(settings_number(stats->observed.settings, "queries.failure_penalty"),
             samples_quantile(latency, 0.99) / 1e9);
    const double answers_s = answered > 0 ? samples_mean(latency) / 1e9 * answered : 0;
    results_set_number(results, "latency_s.with_failures.mean",
                       (answers_s + failed * penalty_s) / (answered + failed));
    for (size_t i = 0; i < COUNT_OF(quantiles); i++) {
        /* A rank beyond the answers gives NaN, which fmin passes over. */
        const double share = quantiles[i].share * (answered + failed) / answered;
        results_set_number(
            results,
            memory_format(results->memory, "latency_s.with_failures.%s", quantiles[i].name),
            answered + failed > 0 ? fmin(samples_quantile(latency, share) / 1e9, penalty_s) : NAN);
    }
    results_set_number(results, "latency_s.with_failures.penalty", penalty_s);
}

static void report_queries(const QueryStats *stats, Results *results)
{
    report_counts(stats, results);
    report_hops(stats, results);
    report_latency(&stats->latency, results);
    report_latency_with_failures(stats, results);
    report_hit_ratios(stats, results);
}

void query_stats_report(const QueryStats *stats, Results *results)
{
    report_queries(stats, results);
    results_set_count(results, "queries.asked_again", stats->observed.searches->asked_again);
    results_set_count(results, "queries.validations", stats->observed.searches->validations);
    results_set_count(results, "queries.validations_passed",
                      stats->observed.searches->validations_passed);
    series_report(stats->series, results);
    const Groups *groups = &stats->observed.net->mobility->groups;
    for (uint32_t i = 0; i < groups->count; i++) {
        if (group_is_reported(groups, i)) {
            Results own = group_results(results, &groups->at[i]);
            if (groups->at[i].role != ROLE_RELAY) {
                report_queries(&stats->of_group[i], &own);
            }
            results_set_count(&own, "cache.items_given", stats->of_group[i].items_given);
        }
    }
}
