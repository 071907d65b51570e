#include "cache/node/server.h"

#include "cache/node/whole_world.h"

#include <assert.h>

static const Shape everywhere = {.kind = SHAPE_NONE};

Value server_value(const Node *server, ItemId item, ScopeId scope)
{
    assert(node_is_server(server));
    return catalogue_value(server->commons->world->catalogue, item, scope);
}

void server_expect(const Node *server, ItemId item)
{
    catalogue_expect(server->commons->world->catalogue, item);
}

Value server_serve(Node *server, ItemId item, const Asker *asker)
{
    Commons *commons = server->commons;
    const Caching *caching = commons->world;
    const ScopeId scope = scopes_locate(caching->scopes, item, asker->position);
    Value value = server_value(server, item, scope);

    Writer out = writer_make(caching->descriptor_draft, DESCRIPTOR_MAX_BYTES);
    shape_write(commons->sends_shapes ? scopes_shape(caching->scopes, scope) : &everywhere,
                commons->area, &out);
    if (commons->invalidation->describe != NULL) {
        commons->invalidation->describe(commons->invalidation_state, server, asker, &value, &out);
    }
    assert(!out.overrun);
    const bool says_nothing = out.length == 1;
    value.descriptor =
        descriptor_decode(&commons->descriptors, out.bytes, says_nothing ? 0 : out.length);
    return value;
}

void servers_hear_updates(const Commons *commons, UpdateListener listener)
{
    catalogue_listen(commons->world->catalogue, listener);
}

const Shape *servers_outline(const Commons *commons, ScopeId scope)
{
    return scope == SCOPE_ALL ? &everywhere : scopes_shape(commons->world->scopes, scope);
}

Node *servers_speaker_for(const Commons *commons, const Shape *shape)
{
    const Point centre = shape->kind == SHAPE_NONE ? area_centre(commons->area) : shape->centre;
    return &commons->world->nodes[servers_nearest(&commons->servers, centre)];
}
