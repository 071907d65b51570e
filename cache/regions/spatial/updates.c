/* The server geocasts an updated value to each region that it has handed the item to (section
 * IV-F). A geocast is one frame, so the value goes in pieces, each in the form of a refresh. */
#include "cache/regions/spatial/spatial.h"

#include <assert.h>

enum {
    PIECE_BYTES = 832, /* fits beside any outline */
    /* Geocasts are not paced. Of a longer value only the first piece goes, as a notice. */
    MOST_PIECES = 32,
};

static void send_piece(Spatial *spatial, const Shape *shape, const Message *piece)
{
    uint8_t bytes[MESSAGE_MAX_BODY_BYTES] = {0};
    Writer out = writer_make(bytes, sizeof bytes);
    const size_t filler = message_write(piece, spatial->caching->area, &out);
    assert(!out.overrun);
    geocast_send(spatial->geocast, piece->segment.holder, shape, 0, bytes, out.length + filler);
}

/* It goes without a descriptor: the region is the same, so holders keep the one they have. */
static void announce(Spatial *spatial, ItemId item, ScopeId region)
{
    Caching *caching = spatial->caching;
    if (!supply_has_handed_out(spatial, region, item)) {
        return;
    }
    const Shape *shape = scopes_shape(caching->scopes, region);
    const Point centre = shape->kind == SHAPE_NONE ? area_centre(caching->area) : shape->centre;
    const NodeId server = servers_nearest(&caching->servers, centre);
    const Value value = catalogue_value(caching->catalogue, item, region);
    Message piece = transfer_make(caching, server, MESSAGE_REFRESH, &value).message;
    Segment *segment = &piece.segment;
    const uint32_t end = value.size <= MOST_PIECES * PIECE_BYTES ? value.size : PIECE_BYTES;
    for (; segment->offset < end; segment->offset += PIECE_BYTES) {
        segment->length = MIN(PIECE_BYTES, value.size - segment->offset);
        send_piece(spatial, shape, &piece);
    }
    spatial->counts.updates_sent +=
        spatial_is_measuring(spatial) && net_is_on(caching->net, server);
}

static void updated(void *context, ItemId item, ScopeId scope)
{
    Spatial *spatial = context;
    const RegionMap *map = spatial->regions->map;
    if (scope != SCOPE_ALL) {
        announce(spatial, item, scope);
        return;
    }
    for (uint32_t i = 0; i < region_map_count(map); i++) {
        announce(spatial, item, region_map_at(map, i));
    }
}

/* Any piece shows that the copy is outdated, so it counts as expired until all have come. */
static void on_piece(void *context, NodeId node, const Message *message)
{
    Spatial *spatial = context;
    Caching *caching = spatial->caching;
    Member *member = &spatial->members[node];
    Message piece;
    if (!message_read(&piece, caching->area, reader_make(message->body.bytes, message->body.length),
                      0) ||
        piece.type != MESSAGE_REFRESH) {
        return;
    }
    const Segment *segment = &piece.segment;
    const Copy *copy = store_find(member_store(member), piece.item, segment->value.scope);
    if (copy == NULL || segment->value.version <= copy->value.version) {
        return;
    }
    Value value = copy->value;
    if (inbox_collect(caching, &member->updates, segment, PIECE_BYTES, &value)) {
        value.descriptor = copy->value.descriptor;
        pages_keep(member, &value, message->hops, segment->holder);
        spatial->counts.updates_applied += spatial_is_measuring(spatial);
    } else {
        value.expiry = MIN(value.expiry, spatial_now(spatial));
        store_admit(member_store(member), &value, copy->hops);
    }
}

void updates_open(Spatial *spatial, const Settings *settings)
{
    Caching *caching = spatial->caching;
    spatial->geocast =
        geocast_open(caching, settings, MESSAGE_UPDATE, (GeocastReceiver){spatial, on_piece});
    catalogue_listen(caching->catalogue, (UpdateListener){spatial, updated});
}
