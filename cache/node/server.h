/* The servers' side. They share one database, and nothing but a server may read it. */
#ifndef CACHE_NODE_SERVER_H
#define CACHE_NODE_SERVER_H

#include "cache/data/catalogue.h"
#include "cache/node/node.h"

/* The item's current value for where the asker is, with its descriptor. */
Value server_serve(Node *server, ItemId item, const Asker *asker);
/* The current value for one scope, without its descriptor. */
Value server_value(const Node *server, ItemId item, ScopeId scope);
/* It only prefetches for that. */
void server_expect(const Node *server, ItemId item);

void servers_hear_updates(const Commons *commons, UpdateListener listener);
/* SHAPE_NONE for SCOPE_ALL. */
const Shape *servers_outline(const Commons *commons, ScopeId scope);
/* The server that speaks to a shape: the nearest to its centre. */
Node *servers_speaker_for(const Commons *commons, const Shape *shape);

#endif
