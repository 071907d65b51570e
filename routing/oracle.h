/* Routing that costs nothing and is never wrong: each hop follows a shortest path of that instant.
 */
#ifndef ROUTING_ORACLE_H
#define ROUTING_ORACLE_H

#include "routing/graph.h"
#include "routing/protocol.h"

/* Becomes the net's router. */
Protocol *oracle_create(Net *net, Graph *graph);

#endif
