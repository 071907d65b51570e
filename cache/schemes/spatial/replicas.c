/* Nodes learn from the air what their neighbours hold (section IV-C). Every holder of an item
 * answers a search for it, so each search is a fresh count, in which those who have left or have
 * evicted it no longer appear. */
#include "cache/schemes/spatial/spatial.h"

typedef struct Poll {
    struct Poll *next;
    Member *member;
    QueryId query;
    uint8_t attempt;
    ScopeId region;
    Timer close;
    ARRAY(NodeId) counted; /* a MAC retry is overheard again */
    uint32_t count;
    struct {
        ItemId item;
        uint32_t holders;
    } entries[];
} Poll;

void replicas_set(Member *member, Copy *copy, uint32_t count)
{
    if (copy->known_replicas != count) {
        copy->known_replicas = count;
        store_rerank(member_store(member), copy);
    }
}

static void close_poll(void *context)
{
    Poll *poll = context;
    Member *member = poll->member;
    for (uint32_t i = 0; i < poll->count; i++) {
        store_expect_search(member_store(member), poll->entries[i].item);
    }
    for (uint32_t i = 0; i < poll->count; i++) {
        store_expect_copy(member_store(member), poll->entries[i].item);
    }
    for (uint32_t i = 0; i < poll->count; i++) {
        Copy *copy = store_find(member_store(member), poll->entries[i].item, poll->region);
        if (copy != NULL) {
            replicas_set(member, copy, poll->entries[i].holders);
        }
    }
    Poll **link = &member->polls;
    while (*link != poll) {
        link = &(*link)->next;
    }
    *link = poll->next;
    memory_free(spatial_memory(member->spatial), poll->counted.at);
    memory_free(spatial_memory(member->spatial), poll);
}

/* As long as the requester itself would wait for the longest offer. */
static void keep_open(Poll *poll)
{
    const Commons *commons = poll->member->spatial->commons;
    const TimeNs offer =
        endpoint_service_time(member_radio(poll->member), DATAGRAM_MTU_BYTES, false);
    timer_start_in(&commons->sim->events, &poll->close, commons->timing.zone + offer);
}

void replicas_start_poll(Member *member, const ItemList *offer)
{
    Poll *poll = memory_allocate(spatial_memory(member->spatial), 1,
                                 sizeof *poll + offer->count * sizeof *poll->entries);
    *poll = (Poll){.next = member->polls,
                   .member = member,
                   .query = offer->query,
                   .attempt = offer->attempt,
                   .region = offer->region,
                   .close = timer_make(close_poll, poll),
                   .count = offer->count};
    for (uint32_t i = 0; i < offer->count; i++) {
        poll->entries[i].item = offer->items[i];
        poll->entries[i].holders = 1;
    }
    member->polls = poll;
    keep_open(poll);
}

/* The searches of one attempt cover ranges of items that do not overlap. */
static bool concerns(const Poll *poll, const ItemList *offer, NodeId holder)
{
    if (poll->query != offer->query || poll->attempt != offer->attempt ||
        offer->items[0] > poll->entries[poll->count - 1].item ||
        offer->items[offer->count - 1] < poll->entries[0].item) {
        return false;
    }
    for (size_t i = 0; i < poll->counted.count; i++) {
        if (poll->counted.at[i] == holder) {
            return false;
        }
    }
    return true;
}

static void count_offer(Poll *poll, const ItemList *offer)
{
    for (uint32_t own = 0, other = 0; own < poll->count && other < offer->count;) {
        const ItemId own_item = poll->entries[own].item;
        const ItemId other_item = offer->items[other];
        poll->entries[own].holders += own_item == other_item;
        own += own_item <= other_item;
        other += other_item <= own_item;
    }
}

void replicas_overhear_offer(void *context, Endpoint *at, const Arrival *arrival,
                             const Message *message)
{
    Spatial *spatial = context;
    Poll *poll = member_at(at)->polls;
    const bool is_of_use = poll != NULL && (message->flags & SPATIAL_FLAG_STALE) == 0;
    const ItemList *offer = is_of_use ? list_heard(spatial, arrival, message) : NULL;
    for (; offer != NULL && poll != NULL; poll = poll->next) {
        if (concerns(poll, offer, arrival->previous_hop)) {
            ARRAY_PUSH(spatial_memory(spatial), &poll->counted, arrival->previous_hop);
            count_offer(poll, offer);
            keep_open(poll);
        }
    }
}
