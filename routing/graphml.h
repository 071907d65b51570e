/* A snapshot of the network for Gephi, igraph or NetworkX. */
#ifndef ROUTING_GRAPHML_H
#define ROUTING_GRAPHML_H

#include "net/net.h"

#include <stdio.h>

/* Writes the nodes that are on now, with `name`, `x`, `y` and `role` (client or server), and an
 * edge between each two that are in range. It does not alter the run. The caller closes the file,
 * and puts its name before the message of an error. */
bool graphml_write(Net *net, FILE *file, Error *error);

#endif
