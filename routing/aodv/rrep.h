/* Route replies and their acknowledgments (RFC 3561 6.6, 6.7). */
#ifndef ROUTING_AODV_RREP_H
#define ROUTING_AODV_RREP_H

#include "routing/aodv/output.h"
#include "routing/aodv/table.h"

/* `reverse` leads to the originator of the RREQ, and `forward` to its destination. */
void rrep_answer_as_destination(AodvNode *node, Route *reverse);
void rrep_answer_as_relay(AodvNode *node, Route *forward, Route *reverse, bool is_gratuitous);
void rrep_input(AodvNode *node, NodeId from, const Rrep *rrep);

#endif
