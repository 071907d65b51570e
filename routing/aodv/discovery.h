/* Searches for routes, and the packets that wait for them (RFC 3561 6.3, 6.4, 6.12). */
#ifndef ROUTING_AODV_DISCOVERY_H
#define ROUTING_AODV_DISCOVERY_H

#include "routing/aodv/state.h"

Pool discovery_pool_make(Memory *memory);

/* Takes a packet that has no active route, and starts a search unless one is under way. The
 * search for another node's packet is a local repair. */
void discovery_await(AodvNode *node, Packet *packet);
/* If the route has become active, ends the search for it and returns the packets that waited. */
PacketQueue discovery_conclude(AodvNode *node, NodeId destination);
/* Ends every search, and returns all packets that waited. */
PacketQueue discovery_cancel_all(AodvNode *node);

#endif
