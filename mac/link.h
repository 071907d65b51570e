/* The link layer of all nodes, as the network layer sees it: 802.11 DCF or the ideal link. */
#ifndef MAC_LINK_H
#define MAC_LINK_H

#include "mac/battery.h"
#include "mac/upcalls.h"
#include "src/mobility/mobility.h"
#include "src/results.h"

typedef struct Link Link;

/* radio.*, mac.*, energy.* and battery.* */
void link_declare_keys(Settings *settings);
/* Every node starts switched on. NULL on error. */
Link *link_create(Sim *sim, Settings *settings, Mobility *mobility, LinkUpcalls upcalls,
                  Error *error);
/* As batteries_create, for the frames of this link. */
Batteries *link_fit_batteries(Link *link, void (*emptied)(void *context, NodeId node),
                              void *context);
void link_observe(Link *link, FrameObserver observer);
/* Replaces the filter; all zeros removes it. DCF retries a lost unicast frame as it would any
 * other, and the ideal link hands it back with DROP_RETRY_LIMIT. */
void link_set_filter(Link *link, FrameFilter filter);
/* `overhear` is called only once somebody has asked for it. */
void link_enable_overhearing(Link *link);

/* Queues a packet for packet->next_hop, urgent ones ahead of the rest. Returns the packet that
 * found no room (this one, or the last one that an urgent one pushed out), or NULL. */
Packet *link_send(Link *link, NodeId node, Packet *packet);
/* Whether the network is too large for the processor's cache, so that prefetching pays. */
bool link_outgrows_cache(const Link *link);
/* Asks the processor to fetch what link_send needs. */
void link_prefetch(const Link *link, NodeId node);
/* Takes back the packets that are still queued for one neighbour, in order. */
PacketQueue link_withdraw(Link *link, NodeId node, NodeId next_hop);
/* Packets that the node has queued or is sending, and how many more the queue would take. */
uint32_t link_backlog(const Link *link, NodeId node);
uint32_t link_queue_room(const Link *link, NodeId node);
/* A node that is off neither sends nor hears, and link_send is not called for it. Its packets
 * come back through `finished`, at once or when a frame that is on the air has ended. */
void link_set_power(Link *link, NodeId node, bool is_on);

/* What a node can work out from its own settings. */
bool link_is_ideal(const Link *link);
/* The scenario's radio.range, and how far one node's frames reach. */
double link_range_m(const Link *link);
double link_node_range_m(const Link *link, NodeId node);
/* The longest that one attempt takes on an idle medium, from link_send to `finished`: DIFS, a
 * whole first contention window, and the frames of the exchange. */
TimeNs link_service_time(const Link *link, NodeId node, uint32_t packet_bytes, bool is_broadcast);

/* The whole-world view, for the oracle and the statistics alone: the nodes that are on and have a
 * two-way link with `node` now, in no set order. The list lasts until the next call. */
size_t link_nodes_in_range(Link *link, NodeId node, const NodeId **nodes);
/* The same for the routes of a fast warm-up, which are part of the run. */
size_t link_fast_neighbours(Link *link, NodeId node, const NodeId **nodes);
/* What all nodes have spent since the warm-up ended, and what one has. */
double link_total_energy_j(const Link *link);
double link_node_energy_j(const Link *link, NodeId node);

/* frames.*, channel.* and energy.* */
void link_report(const Link *link, Results *results);

#endif
