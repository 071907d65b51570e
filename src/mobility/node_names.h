/* Names numbered from 0 in the order of their arrival, with look-up in both directions. All zeros
 * is an empty table. */
#ifndef SRC_MOBILITY_NODE_NAMES_H
#define SRC_MOBILITY_NODE_NAMES_H

#include "src/map.h"

typedef struct NodeName {
    NodeId node;
    char text[];
} NodeName;

typedef struct NodeNames {
    ARRAY(NodeName *) all;
    Map by_hash;
} NodeNames;

/* NODE_NONE if the name is not there. */
NodeId node_names_find(const NodeNames *names, const char *text);
/* Copies the name. If two nodes share one, look-up finds the first. */
NodeId node_names_add(NodeNames *names, Memory *memory, const char *text);
/* Renumbers: whole numbers first, by value, then the other names in their present order. Returns
 * each node's new number, by its old one. */
NodeId *node_names_sort(NodeNames *names, Memory *memory);

static inline const char *node_names_text(const NodeNames *names, NodeId node)
{
    return names->all.at[node]->text;
}

#endif
