#include "cache/node/queries.h"

#include "cache/node/whole_world.h"

#include <stdlib.h>

static void end(Node *node, Query *query, QueryOutcome outcome)
{
    Commons *commons = node->commons;
    Caching *caching = commons->world;
    query->record.outcome = outcome;
    query->record.ended = node_now(node);
    map_remove(&node->queries, query->record.id);
    if (query->stop_looking != NULL) {
        query->stop_looking(query);
    }
    if (commons->invalidation->query_ended != NULL) {
        commons->invalidation->query_ended(commons->invalidation_state, query);
    }
    query_stats_ended(&caching->stats, query);
    for (size_t i = 0; i < caching->observers.count; i++) {
        const QueryObserver *observer = &caching->observers.at[i];
        observer->query_ended(observer->context, &query->record);
    }
    memory_free(caching->sim->memory, query->allocated_items);
    pool_give(&node->commons->queries, query);
    if (outcome != QUERY_PENDING && caching->workload->query_ended != NULL) {
        caching->workload->query_ended(caching->workload_state, node_id(node));
    }
}

void query_fail(Node *node, Query *query)
{
    end(node, query, QUERY_FAILED);
}

void query_expect(const Node *node, ItemId item)
{
    catalogue_expect(node->commons->world->catalogue, item);
}

bool query_settle(Node *node, Query *query, const Value *value, Source source)
{
    Caching *caching = node->commons->world;
    QueryRecord *record = &query->record;
    record->is_stale |=
        value->version != catalogue_version(caching->catalogue, value->item, value->scope);
    record->is_out_of_scope |=
        !scopes_cover(caching->scopes, value->item, value->scope, node_position(node));
    record->served_by = MAX(record->served_by, source.served_by);
    record->hops = MAX(record->hops, source.hops);
    record->holder = source.holder;
    record->bytes += value->size;
    query_stats_settled(&caching->stats, query, value, source);
    if (--query->unsettled > 0) {
        return false;
    }
    end(node, query, QUERY_ANSWERED);
    return true;
}

Query *query_open(Node *node, const ItemId *items, uint32_t count)
{
    Caching *caching = node->commons->world;
    Sim *sim = caching->sim;
    const QueryId id = query_id_make(node_id(node), ++node->queries_issued);
    Query *query = pool_take(&node->commons->queries);
    *query = (Query){.record = {.id = id,
                                .node = node_id(node),
                                .item = items[0],
                                .item_count = count,
                                .issued = sim_now(sim),
                                .is_measured = sim_is_measuring(sim),
                                .holder = NODE_NONE},
                     .items = &query->record.item,
                     .unsettled = count};
    if (count > 1) {
        query->allocated_items = NEW_ARRAY(sim->memory, ItemId, count);
        query->items = memcpy(query->allocated_items, items, count * sizeof *items);
    }
    map_put(&node->queries, sim->memory, id, query);
    query_stats_issued(&caching->stats, query);
    if (node->queries_issued == QUERIES_PER_NODE - 1) {
        Error error;
        error_input(&error, "a client has issued a billion queries, which is the limit; shorten "
                            "run.duration or lengthen queries.interval");
        sim_halt(sim, &error);
    }
    return query;
}

static int by_id(const void *a, const void *b)
{
    const QueryId first = *(const QueryId *)a;
    const QueryId second = *(const QueryId *)b;
    return (first > second) - (first < second);
}

void queries_end_all(Node *node, QueryOutcome outcome)
{
    const Map *queries = &node->queries;
    if (queries->count == 0) {
        return;
    }
    QueryId *ids = NEW_ARRAY(node_sim(node)->memory, QueryId, queries->count);
    size_t count = 0;
    for (uint32_t i = 0; i < queries->capacity; i++) {
        if (queries->slots[i].value != NULL) {
            ids[count++] = queries->slots[i].key;
        }
    }
    qsort(ids, count, sizeof *ids, by_id);
    for (size_t i = 0; i < count; i++) {
        Query *query = query_find(node, ids[i]);
        if (query != NULL) {
            end(node, query, outcome);
        }
    }
    memory_free(node_sim(node)->memory, ids);
}
