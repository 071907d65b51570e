/* What becomes of data packets, and what they do to routes (RFC 3561 6.2, 6.11). */
#ifndef ROUTING_AODV_DATA_H
#define ROUTING_AODV_DATA_H

#include "routing/aodv/state.h"

Router data_router(Aodv *aodv);
/* Sends what waited for a route, if that has become active. */
void data_release(AodvNode *node, NodeId destination);

#endif
