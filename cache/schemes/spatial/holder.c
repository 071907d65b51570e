/* A neighbour's part in a query: it offers what it holds, and sends what is then claimed. */
#include "cache/schemes/spatial/spatial.h"

static bool has_expired(const Spatial *spatial, const Copy *copy)
{
    return copy->value.expiry <= spatial_now(spatial);
}

/* An expired copy will do, if nothing else speaks against it (section IV-F). */
static Copy *copy_for(const Member *member, const Shelf *shelf, const Asker *asker, ItemId item)
{
    const Spatial *spatial = member->spatial;
    const Commons *commons = spatial->commons;
    Copy *copy = pages_find(member, shelf, item);
    if (copy == NULL || (has_expired(spatial, copy) && !spatial->answers_stale)) {
        return NULL;
    }
    const Validity validity =
        commons->invalidation->judge(commons->invalidation_state, member->node, copy, asker);
    return validity == VALIDITY_VALID ? copy : NULL;
}

static void send_offer(const Member *member, const ItemList *offer, uint8_t flags)
{
    if (offer->count > 0) {
        uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
        Message message = list_message(member->spatial, MESSAGE_OFFER, offer, bytes);
        message.flags = flags;
        post_jittered(member_radio(member), query_id_node(offer->query), &message);
    }
}

void holder_on_search(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    Spatial *spatial = context;
    Member *member = member_at(at);
    const ItemList *search = list_heard(spatial, arrival, message);
    if (search == NULL) {
        return;
    }
    sender_cancel(member, search->query, search->attempt);
    const Shelf *shelf = pages_joined(member, search->region);
    if (shelf == NULL || shelf->count == 0 || at->only_asks) {
        return;
    }
    ItemList fresh = *search;
    item_list_clear(&fresh);
    fresh.amount = shelf->region_total;
    ItemList stale = fresh;
    ItemId held[COUNT_OF(search->items)];
    const uint32_t count = pages_shortlist(member, shelf, search, held);
    for (uint32_t i = 0; i < count; i++) {
        const Copy *copy = copy_for(member, shelf, &search->asker, held[i]);
        if (copy != NULL) {
            item_list_add(has_expired(spatial, copy) ? &stale : &fresh, held[i]);
        }
    }
    send_offer(member, &fresh, 0);
    send_offer(member, &stale, SPATIAL_FLAG_STALE);
    if (fresh.count > 0) {
        replicas_start_poll(member, &fresh);
    }
}

/* It keeps the requester's place, which is in the region though the holder's may not be. */
static void begin_refresh(const Member *member, const ItemList *claim, ItemList *order)
{
    *order = *claim;
    order->query = refresh_id(member_id(member));
    order->issued = spatial_now(member->spatial);
    order->attempt = 1;
    order->path = (Path){1, {member_id(member)}};
    item_list_clear(order);
}

void holder_on_claim(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    Spatial *spatial = context;
    Member *member = member_at(at);
    const ItemList *claim = list_heard(spatial, arrival, message);
    /* It keeps its word if it has dropped the region since it made the offer. */
    const Shelf *shelf = claim != NULL ? map_get(&member->shelves, claim->region) : NULL;
    if (shelf == NULL) {
        return;
    }
    ItemList refresh;
    begin_refresh(member, claim, &refresh);
    sender_cancel(member, claim->query, claim->attempt);
    ItemId held[COUNT_OF(claim->items)];
    const uint32_t count = pages_shortlist(member, shelf, claim, held);
    for (uint32_t i = 0; i < count; i++) {
        Copy *copy = copy_for(member, shelf, &claim->asker, held[i]);
        if (copy == NULL) {
            continue;
        }
        Page *page = page_of(spatial, copy);
        if (has_expired(spatial, copy) && page->refresh_awaited_until <= spatial_now(spatial)) {
            page->refresh_awaited_until = spatial_now(spatial) + spatial->commons->timing.patience;
            item_list_add(&refresh, copy->value.item);
        }
        const Value value = copies_hand_out(member->node, copy);
        sender_add(member, MESSAGE_REPLY, claim, &value,
                   (SupplyNote){page->server, shelf->region_total});
    }
    if (refresh.count > 0) {
        uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
        const Message order = list_message(spatial, MESSAGE_ORDER, &refresh, bytes);
        post_toward(member_radio(member), node_server(member->node), &order);
    }
    outbox_pump(member_radio(member));
}
