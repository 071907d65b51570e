/* Who has a two-way link with whom: the whole-world view of the oracle and the topology figures.
 * It is brought up to date on demand, and looks again only at nodes that may have gained or lost a
 * link since. It schedules nothing and draws nothing, so looking cannot alter a run. */
#ifndef ROUTING_LINKS_H
#define ROUTING_LINKS_H

#include "net/net.h"

typedef struct Links Links;

typedef struct Neighbours {
    const NodeId *at; /* in no set order */
    size_t count;
} Neighbours;

typedef struct LinkChange {
    NodeId a, b;
    bool is_up;
} LinkChange;

/* Told of each link once it has come or gone. */
typedef struct LinksListener {
    void *context;
    void (*changed)(void *context, LinkChange change);
} LinksListener;

Links *links_create(Net *net, const Settings *settings, LinksListener listener);
void links_update(Links *links);
/* As of the last update. */
Neighbours links_of(const Links *links, NodeId node);
/* Whether both are on and in each other's range now. It needs no update. */
bool links_joins(const Links *links, NodeId a, NodeId b);

#endif
