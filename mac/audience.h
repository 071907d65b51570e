/* Exactly whom a node's frame reaches. Frames come in bursts, so a node's audience is kept until
 * movement may have changed it. Not for shadowing, where chance decides. */
#ifndef MAC_AUDIENCE_H
#define MAC_AUDIENCE_H

#include "mac/neighbours.h"
#include "mac/radio.h"

typedef struct NodeSpan {
    NodeId *at, *end;
} NodeSpan;

/* Some are known by their listed distance. Others are too near an edge for that, and are found by
 * their position. Each span is in the order of the neighbour list. */
typedef struct Audience {
    uint32_t list_number;                      /* of the neighbour list that it was made from */
    double until_doubt_m;                      /* it holds while that list's doubt is less */
    NodeSpan known_to_decode, found_to_decode; /* the second follows the first in memory */
    NodeSpan known_to_sense, found_to_sense, disturbed;
    size_t capacity; /* of each */
} Audience;

typedef struct Audiences {
    Sim *sim;
    const Mobility *mobility;
    const Radio *radio;
    Audience *kept; /* nodes share these, by their numbers */
} Audiences;

enum {
    KEPT_AUDIENCES = 128
};

Audiences audiences_make(Sim *sim, const Mobility *mobility, const Radio *radio);
/* For audience_of alone. */
void audience_find(const Audiences *audiences, NodeId node, const NeighbourList *list,
                   Audience *audience);

/* `list` is the node's, as of now. The audience lasts until the next call. */
static inline const Audience *audience_of(const Audiences *audiences, NodeId node,
                                          const NeighbourList *list)
{
    Audience *audience = &audiences->kept[node % KEPT_AUDIENCES];
    if ((audience->list_number != list->number) | (list->doubt_m >= audience->until_doubt_m)) {
        audience_find(audiences, node, list, audience);
    }
    return audience;
}

#endif
