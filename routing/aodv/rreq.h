/* Route requests (RFC 3561 6.3, 6.5). */
#ifndef ROUTING_AODV_RREQ_H
#define ROUTING_AODV_RREQ_H

#include "routing/aodv/output.h"

void rreq_originate(AodvNode *node, NodeId destination, uint32_t ttl, TimeNs delay);
void rreq_input(AodvNode *node, NodeId from, uint8_t ttl, const Rreq *rreq);

#endif
