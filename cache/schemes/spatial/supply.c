/* The server's part (section IV-C): it supplies what was ordered, and then fills the room that the
 * client offered with the items that it handed to the region least recently. */
#include "cache/node/server.h"
#include "cache/schemes/spatial/spatial.h"

/* The order of the list stands for the paper's timestamps. */
typedef struct Entry {
    struct Entry *earlier, *later;
    QueryId query; /* that it was last handed out for */
    ItemId item;
} Entry;

/* Servers share one for each region, as they share the database. */
typedef struct Rota {
    Map entries;
    Pool pool;
    Entry *earliest, *latest;
    /* Ids follow popularity, which the server does not know, so it walks the items that it has
     * never handed out in long strides. */
    ItemId cursor;
    uint32_t stride;
} Rota;

#define GOLDEN_SECTION 0.6180339887498949

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

static Rota *rota_of(Spatial *spatial, ScopeId region)
{
    Rota *rota = map_get(&spatial->rotas, region);
    if (rota != NULL) {
        return rota;
    }
    const uint32_t total = spatial->commons->item_count;
    Random start = sim_random(spatial->commons->sim, region, "spatial.rota");
    rota = NEW(spatial_memory(spatial), Rota);
    rota->pool = pool_make(spatial_memory(spatial), sizeof(Entry));
    rota->cursor = random_below(&start, total);
    rota->stride = (uint32_t)(total * GOLDEN_SECTION);
    while (common_divisor(total, rota->stride) != 1) {
        rota->stride++;
    }
    map_put(&spatial->rotas, spatial_memory(spatial), region, rota);
    return rota;
}

bool supply_has_handed_out(const Spatial *spatial, ScopeId region, ItemId item)
{
    const Rota *rota = map_get(&spatial->rotas, region);
    return rota != NULL && map_get(&rota->entries, item) != NULL;
}

static void stamp(Rota *rota, ItemId item, QueryId query)
{
    Entry *entry = map_get(&rota->entries, item);
    if (entry == NULL) {
        entry = pool_take(&rota->pool);
        map_put(&rota->entries, rota->pool.memory, item, entry);
    } else {
        *(entry->earlier != NULL ? &entry->earlier->later : &rota->earliest) = entry->later;
        *(entry->later != NULL ? &entry->later->earlier : &rota->latest) = entry->earlier;
    }
    *entry = (Entry){.earlier = rota->latest, .query = query, .item = item};
    *(rota->latest != NULL ? &rota->latest->later : &rota->earliest) = entry;
    rota->latest = entry;
}

/* False once the query has had every item. */
static bool least_recent(Rota *rota, uint32_t total, QueryId query, ItemId *item)
{
    if (rota->entries.count == total) {
        *item = rota->earliest->item;
        return rota->earliest->query != query;
    }
    while (map_get(&rota->entries, rota->cursor) != NULL) {
        rota->cursor = (rota->cursor + rota->stride) % total;
    }
    *item = rota->cursor;
    return true;
}

static void hand_out(Member *server, Rota *rota, MessageType type, const ItemList *order,
                     ItemId item)
{
    Commons *commons = server->spatial->commons;
    const Value value = server_serve(server->node, item, &order->asker);
    stamp(rota, item, order->query);
    sender_add(server, type, order, &value, (SupplyNote){member_id(server), commons->item_count});
}

static void serve(Member *server, const ItemList *order)
{
    Spatial *spatial = server->spatial;
    Rota *rota = rota_of(spatial, region_map_search(spatial->map, order->asker.position));
    const bool is_refresh = order->query == refresh_id(query_id_node(order->query));
    sender_cancel(server, order->query, order->attempt);
    for (uint32_t i = 0; i < order->count; i++) {
        map_prefetch_slot(&rota->entries, order->items[i]);
        server_expect(server->node, order->items[i]);
    }
    for (uint32_t i = 0; i < order->count; i++) {
        hand_out(server, rota, is_refresh ? MESSAGE_EXTRA : MESSAGE_REPLY, order, order->items[i]);
    }
    const uint32_t total = spatial->commons->item_count;
    ItemId item = 0;
    for (uint32_t i = 0; i < order->amount && least_recent(rota, total, order->query, &item); i++) {
        hand_out(server, rota, MESSAGE_EXTRA, order, item);
    }
    outbox_pump(member_radio(server));
}

void supply_on_order(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    Spatial *spatial = context;
    ItemList order;
    if (!list_decode(spatial, arrival->previous_hop, message, &order)) {
        return;
    }
    if (at->is_server) {
        serve(member_at(at), &order);
    } else if (message->hops < MESSAGE_MAX_HOPS) {
        uint8_t flags = message->flags;
        path_extend(&order.path, &flags, at->id);
        uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
        Message onward = list_message(spatial, MESSAGE_ORDER, &order, bytes);
        onward.flags = flags;
        onward.hops = (uint8_t)(message->hops + 1);
        post_toward(at, arrival->datagram.destination, &onward);
    }
}
