/* A node's open queries. Each answer is audited against the servers' truth as it is handed over. */
#ifndef CACHE_NODE_QUERIES_H
#define CACHE_NODE_QUERIES_H

#include "cache/node/node.h"

Query *query_open(Node *node, const ItemId *items, uint32_t count);

/* NULL once it has ended. */
static inline Query *query_find(const Node *node, QueryId id)
{
    return map_get(&node->queries, id);
}

/* The item will soon be handed over. This only prefetches for its audit. */
void query_expect(const Node *node, ItemId item);
/* Hands one of its items to the query, once. Returns true if it was the last, and the query is
 * gone. */
bool query_settle(Node *node, Query *query, const Value *value, Source source);
void query_fail(Node *node, Query *query);
/* Ends all of the node's queries as failed or as pending, oldest first. */
void queries_end_all(Node *node, QueryOutcome outcome);

#endif
