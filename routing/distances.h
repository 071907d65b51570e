/* Hop counts from a root, out to a horizon, and their mending after links have come and gone. The
 * work grows with the counts that change, where a new search of the graph would visit every link.
 */
#ifndef ROUTING_DISTANCES_H
#define ROUTING_DISTANCES_H

#include "net/node_list.h"
#include "routing/links.h"

enum {
    UNREACHABLE = INT32_MAX
};

typedef struct Distances {
    uint32_t *hops;   /* for each node; UNREACHABLE also beyond the horizon */
    uint32_t horizon; /* UNREACHABLE if there is none */
    uint64_t mark;    /* a bit for Mender.marks */
} Distances;

/* It can matter only to Distances that had reached one of its ends by then. */
typedef struct MarkedChange {
    LinkChange link;
    uint64_t marks; /* of both ends */
} MarkedChange;

/* Room to work in, kept from one call to the next. */
typedef struct Mender {
    const Links *links;
    const Groups *groups; /* NULL if every node relays */
    Memory *memory;
    uint32_t node_count;
    uint64_t *marks; /* for each node, those of all Distances that have given it a count */
    NodeList doubted, lowered;
} Mender;

/* Whether a path to the root may go on from this node. One that relays nothing can only end it. */
static inline bool distances_lead_through(const Mender *mender, const uint32_t *hops, NodeId node)
{
    return mender->groups == NULL || hops[node] == 0 || node_relays(mender->groups, node);
}

/* Counts anew, from the nearest of the nodes from `first` up to `end`. The horizon is set a little
 * beyond `wanted`; there is none if that is NODE_NONE or cannot be reached. */
void distances_search(Mender *mender, Distances *distances, NodeId first, NodeId end,
                      NodeId wanted);
/* The counts were right before these changes. */
void distances_mend(Mender *mender, const Distances *distances, const MarkedChange *changes,
                    size_t count);
/* For a node without a count: true if it is in a small partition, which no wider horizon would
 * reach. False leaves that open. */
bool distances_is_cut_off(Mender *mender, const Distances *distances, NodeId node);

#endif
