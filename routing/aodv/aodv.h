/* Ad hoc On-Demand Distance Vector routing (RFC 3561). docs/routing.md says where it is read
 * otherwise than by the letter. */
#ifndef ROUTING_AODV_AODV_H
#define ROUTING_AODV_AODV_H

#include "net/net.h"
#include "routing/aodv/config.h"
#include "routing/protocol.h"

/* Becomes the net's router. NULL on error. */
Protocol *aodv_create(Net *net, Settings *settings, Error *error);

#endif
