/* Who may be within reach of a node. A list is built when first asked for, with slack beyond the
 * reach, and serves until movement may have used the slack up. */
#ifndef MAC_NEIGHBOURS_H
#define MAC_NEIGHBOURS_H

#include "mac/grid.h"

typedef struct Neighbours Neighbours;

/* Packed, as the lists are a quarter of a large network's memory. */
typedef struct __attribute__((packed)) Neighbour {
    float distance_m; /* when the list was built */
    NodeId node : 24; /* as many as its address has */
} Neighbour;

typedef struct NeighbourList {
    const Neighbour *nearest; /* the rest follow by distance, then one that is infinitely far */
    size_t count;
    uint32_t number; /* each list that is built takes the next */
    /* No true distance differs from the listed one by this much. Nor does any change by more than
     * this grows, but for rounding. */
    double doubt_m, rounding_m;
} NeighbourList;

Neighbours *neighbours_create(Sim *sim, const Mobility *mobility, Area space, double reach_m);
/* To be called for every leg that starts, before any list is asked for. */
void neighbours_leg_started(Neighbours *neighbours, NodeId node, const Leg *previous);
/* Holds every other node that is present and within reach. It lasts until the node's next. */
NeighbourList neighbours_of(Neighbours *neighbours, NodeId node);
/* Asks the processor to fetch what leads to the node's list, and then the list. */
void neighbours_prefetch_head(const Neighbours *neighbours, NodeId node);
void neighbours_prefetch(const Neighbours *neighbours, NodeId node);
/* Fills `within` with exactly those nodes. */
void neighbours_within_reach(Neighbours *neighbours, NodeId node, NodeList *within);

static inline double squared_distance(const Area *space, Point from, Point to)
{
    const Point offset = area_offset(space, from, to);
    return point_dot(offset, offset);
}

#endif
