/* Route errors (RFC 3561 6.11, 6.12). */
#ifndef ROUTING_AODV_RERR_H
#define ROUTING_AODV_RERR_H

#include "routing/aodv/output.h"
#include "routing/aodv/table.h"

/* Case (i): invalidates the routes through the neighbour. */
void rerr_link_broke(AodvNode *node, NodeId neighbour);
/* Case (ii), and a search that failed: tells the precursors of a route that is not active. */
void rerr_report_unreachable(AodvNode *node, Route *route);
/* Case (iii). */
void rerr_input(AodvNode *node, NodeId from, const Rerr *rerr);
/* Tells the precursors that a repair has made the route longer. */
void rerr_report_detour(AodvNode *node, Route *route);

#endif
