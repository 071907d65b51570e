/* What a node knows of its links: the blacklist (RFC 3561 6.8) and who has gone silent (6.9). */
#ifndef ROUTING_AODV_NEIGHBOURS_H
#define ROUTING_AODV_NEIGHBOURS_H

#include "routing/aodv/state.h"

void neighbours_clear(AodvNode *node);

bool neighbour_is_blacklisted(const AodvNode *node, NodeId id);
void neighbour_blacklist(AodvNode *node, NodeId id);
/* Blacklists it after `wait`, unless it acknowledges. */
void neighbour_expect_ack(AodvNode *node, NodeId id, TimeNs wait);
void neighbour_acknowledged(AodvNode *node, NodeId id);

/* From its first hello on, a long silence breaks the link. Any packet ends a silence. */
void neighbour_said_hello(AodvNode *node, NodeId id);
void neighbour_heard(AodvNode *node, NodeId id);

#endif
