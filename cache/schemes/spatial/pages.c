/* A list of pages for each region that a node takes part in, and a free list whose pages keep their
 * contents until they are needed (section IV-B). */
#include "cache/schemes/spatial/spatial.h"

enum {
    INDEX_BITS_PER_PAGE = 512 /* at most, so an index is small beside the copies themselves */
};

static void add_to_free_list(Member *member, Shelf *shelf)
{
    shelf->previous_free = member->last_free;
    shelf->next_free = NULL;
    *(member->last_free != NULL ? &member->last_free->next_free : &member->first_free) = shelf;
    member->last_free = shelf;
}

static void take_from_free_list(Member *member, const Shelf *shelf)
{
    Shelf *previous = shelf->previous_free;
    Shelf *next = shelf->next_free;
    *(previous != NULL ? &previous->next_free : &member->first_free) = next;
    *(next != NULL ? &next->previous_free : &member->last_free) = previous;
}

/* A new one starts on the free list. */
static Shelf *shelf_for(Member *member, ScopeId region)
{
    Shelf *shelf = map_get(&member->shelves, region);
    if (shelf == NULL) {
        shelf = pool_take(&member->spatial->shelves);
        *shelf = (Shelf){.region = region};
        map_put(&member->shelves, spatial_memory(member->spatial), region, shelf);
        add_to_free_list(member, shelf);
    }
    return shelf;
}

static void forget_if_unused(Member *member, Shelf *shelf)
{
    if (!shelf->is_joined && shelf->count == 0) {
        take_from_free_list(member, shelf);
        map_remove(&member->shelves, shelf->region);
        memory_free(spatial_memory(member->spatial), shelf->index);
        pool_give(&member->spatial->shelves, shelf);
    }
}

static void flip_in_index(const Shelf *shelf, const Copy *copy)
{
    if (shelf->index != NULL) {
        shelf->index[copy->value.item / 64] ^= UINT64_C(1) << copy->value.item % 64;
    }
}

static void index_if_long(const Spatial *spatial, Shelf *shelf)
{
    const uint32_t items = spatial->commons->item_count;
    if (shelf->index == NULL && shelf->count > items / INDEX_BITS_PER_PAGE) {
        shelf->index = NEW_ARRAY(spatial_memory(spatial), uint64_t, items / 64 + 1);
        for (Copy *copy = shelf->first; copy != NULL; copy = page_of(spatial, copy)->next) {
            flip_in_index(shelf, copy);
        }
    }
}

static void admitted(void *context, const Store *store, Copy *copy)
{
    Spatial *spatial = context;
    Member *member = member_of(store->owner);
    Shelf *shelf = shelf_for(member, copy->value.scope);
    *page_of(spatial, copy) = (Page){.shelf = shelf, .previous = shelf->last, .server = NODE_NONE};
    *(shelf->last != NULL ? &page_of(spatial, shelf->last)->next : &shelf->first) = copy;
    shelf->last = copy;
    shelf->count++;
    flip_in_index(shelf, copy);
    index_if_long(spatial, shelf);
    shelf->bytes += value_bytes(&copy->value);
    member->joined_bytes += shelf->is_joined ? value_bytes(&copy->value) : 0;
}

static void removing(void *context, const Store *store, Copy *copy)
{
    Spatial *spatial = context;
    Member *member = member_of(store->owner);
    const Page *page = page_of(spatial, copy);
    Shelf *shelf = page->shelf;
    if (spatial->is_adopting && shelf->is_joined) {
        jettison_audit_eviction(member, copy);
    }
    *(page->previous != NULL ? &page_of(spatial, page->previous)->next : &shelf->first) =
        page->next;
    *(page->next != NULL ? &page_of(spatial, page->next)->previous : &shelf->last) = page->previous;
    shelf->count--;
    flip_in_index(shelf, copy);
    shelf->bytes -= value_bytes(&copy->value);
    member->joined_bytes -= shelf->is_joined ? value_bytes(&copy->value) : 0;
    forget_if_unused(member, shelf);
}

void pages_open(Spatial *spatial)
{
    Stores *stores = &spatial->commons->stores;
    spatial->shelves = pool_make(spatial_memory(spatial), sizeof(Shelf));
    spatial->page_offset = stores_reserve(stores, sizeof(Page));
    stores_listen(stores, (CopyListener){spatial, admitted, removing});
}

uint32_t pages_shortlist(const Member *member, const Shelf *shelf, const ItemList *list,
                         ItemId *held)
{
    const Store *store = member_store(member);
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        held[count] = list->items[i];
        count += pages_may_have(shelf, list->items[i]) ? 1 : 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        store_expect_search(store, held[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
        store_expect_copy(store, held[i]);
    }
    return count;
}

void pages_join(Member *member, ScopeId region)
{
    Spatial *spatial = member->spatial;
    Shelf *shelf = shelf_for(member, region);
    take_from_free_list(member, shelf);
    shelf->is_joined = true;
    member->joined_bytes += shelf->bytes;
    while (spatial->forgets && shelf->first != NULL) {
        store_remove(member_store(member), shelf->first);
    }
    spatial->counts.restored += spatial_is_measuring(spatial) ? shelf->count : 0;
}

void pages_drop(Member *member, ScopeId region)
{
    Shelf *shelf = shelf_for(member, region);
    shelf->is_joined = false;
    member->joined_bytes -= shelf->bytes;
    add_to_free_list(member, shelf);
    forget_if_unused(member, shelf);
}

/* So the policy is asked only once the free list is empty. */
static void reuse_free_pages(Member *member, uint32_t bytes)
{
    Store *store = member_store(member);
    Stores *shared = store->shared;
    const uint64_t capacity = store->replacement->capacity_bytes;
    while (member->first_free != NULL && bytes <= capacity &&
           store->used_bytes > capacity - bytes) {
        shared->evictions += sim_is_measuring(shared->sim);
        store_remove(store, member->first_free->first);
    }
}

bool pages_keep(Member *member, const Value *value, uint32_t hops, NodeId server)
{
    const Shelf *shelf = pages_joined(member, value->scope);
    if (shelf == NULL) {
        return false;
    }
    const bool is_new = pages_find(member, shelf, value->item) == NULL;
    if (is_new) {
        reuse_free_pages(member, value_bytes(value));
    }
    Copy *copy = copies_keep(member->node, value, hops);
    if (copy != NULL) {
        page_of(member->spatial, copy)->server = server;
    }
    return is_new && copy != NULL;
}

void pages_note_total(const Member *member, ScopeId region, uint32_t total)
{
    Shelf *shelf = pages_joined(member, region);
    if (shelf != NULL && total > 0) {
        shelf->region_total = total;
    }
}

uint32_t pages_room(const Member *member, ScopeId region)
{
    const Commons *commons = member->spatial->commons;
    const Shelf *shelf = pages_joined(member, region);
    if (shelf == NULL) {
        return 0;
    }
    const uint32_t page_bytes =
        commons->largest_item_bytes +
        (commons->sends_shapes
             ? regions_outline_bytes(member->spatial->scopes, region, commons->keeps_circles)
             : 0);
    const uint64_t free_pages =
        (member_store(member)->replacement->capacity_bytes - member->joined_bytes) / page_bytes;
    const uint32_t total = shelf->region_total > 0 ? shelf->region_total : UINT32_MAX;
    return (uint32_t)MIN(free_pages, total - shelf->count);
}
