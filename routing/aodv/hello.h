/* Hello messages (RFC 3561 6.9). */
#ifndef ROUTING_AODV_HELLO_H
#define ROUTING_AODV_HELLO_H

#include "routing/aodv/output.h"

void hello_open(Aodv *aodv);
void hello_stop(AodvNode *node);
/* The node has sent, relayed or received data, and so is part of an active route. */
void hello_note_traffic(AodvNode *node);
void hello_input(AodvNode *node, NodeId from, const Rrep *hello);

#endif
