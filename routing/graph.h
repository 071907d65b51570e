/* Shortest paths and partitions of the network as it is at this instant, from igraph. A copy of
 * the network is dear to make for igraph, so its distances are kept and mended as links change. */
#ifndef ROUTING_GRAPH_H
#define ROUTING_GRAPH_H

#include "net/net.h"

typedef struct Graph Graph;

typedef struct Path {
    uint32_t hops; /* 0 if there is none */
    NodeId next_hop;
} Path;

/* Of the nodes that are on. */
typedef struct Census {
    uint32_t nodes, clients;
    uint64_t links;
    uint32_t partitions, largest_partition;
    uint32_t clients_with_server; /* in their partition */
} Census;

Graph *graph_create(Net *net, const Settings *settings);
bool graph_has_link(const Graph *graph, NodeId a, NodeId b);
/* Of equally good next hops it gives the one with the lowest number. */
Path graph_shortest_path(Graph *graph, NodeId from, NodeId to);
Census graph_census(Graph *graph);

#endif
