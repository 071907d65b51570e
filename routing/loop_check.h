/* --check: no routing loop, even for an instant. */
#ifndef ROUTING_LOOP_CHECK_H
#define ROUTING_LOOP_CHECK_H

#include "routing/protocol.h"
#include "src/sim.h"

typedef struct LoopCheck LoopCheck;

LoopCheck *loop_check_create(Sim *sim, const Protocol *protocol);
/* To be called whenever a node takes a new next hop. A loop can only be closed by such a step, and
 * passes through that node, so the check costs the length of one route. It halts the run. */
void loop_check_route(LoopCheck *check, NodeId node, NodeId destination);

#endif
