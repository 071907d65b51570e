/* A query at its requester (section IV-C). It goes in rounds: search the neighbours a frame of
 * items at a time, claim each item from the first who offered it, and order the rest from the
 * server. What has not come when the answers fall silent is left to the next round. */
#include "cache/node/fetch.h"
#include "cache/node/queries.h"
#include "cache/schemes/spatial/sorted_items.h"
#include "cache/schemes/spatial/spatial.h"

enum {
    /* A client that crosses regions faster than answers come must give up at some point. */
    MOST_ROUNDS_WITH_REFUSALS = 8
};

typedef enum Stage {
    STAGE_OPEN,
    STAGE_OFFERED_STALE,
    STAGE_OFFERED,
    STAGE_AWAITED,
    STAGE_LOST,      /* to this round */
    STAGE_UNCERTAIN, /* it needs the server's word, which a fetch gets once the rest is in */
    STAGE_SETTLED,
    STAGE_COUNT,
} Stage;

typedef struct Partial {
    Assembly assembly;
    Source source; /* the most remote of its segments */
} Partial;

/* A query may have thousands, so this is kept small. */
typedef struct Want {
    Partial *partial;      /* NULL unless its value has begun to come */
    NodeId holder;         /* who offered it, or NODE_NONE */
    uint8_t stage;         /* a Stage */
    uint8_t refused_round; /* what answers it, or an earlier one, is of no use */
} Want;

typedef struct Gather {
    Member *member;
    Query *query;
    SortedItems items;
    Want *wants;     /* one for each */
    uint32_t latest; /* the place of the item that was last looked for */
    uint32_t count, in_stage[STAGE_COUNT];
    Timer timer;

    uint32_t round, silent_rounds, rounds_with_refusals;
    bool has_progressed, has_refused; /* in this round */
    bool is_searching, has_offers;
    uint32_t searched;   /* how many of the wants */
    TimeNs offer_window; /* of the latest search */
    ARRAY(NodeId) holders;
    uint32_t orders_here; /* waiting at this node, for a route perhaps */
    TimeNs last_progress;
} Gather;

static Commons *commons_of(const Gather *gather)
{
    return gather->member->spatial->commons;
}

static void set_stage(Gather *gather, Want *want, Stage stage)
{
    gather->in_stage[want->stage]--;
    gather->in_stage[stage]++;
    want->stage = (uint8_t)stage;
}

/* NULL if the query has not asked for the item. A value's segments mostly follow one another. */
static Want *want_for(Gather *gather, ItemId item)
{
    if (gather->items.at[gather->latest] != item) {
        const uint32_t span = sorted_items_span(&gather->items, item);
        memory_prefetch(&gather->wants[span], SORTED_SPAN * sizeof(Want));
        gather->latest = sorted_items_place(&gather->items, span, item);
    }
    return gather->items.at[gather->latest] == item ? &gather->wants[gather->latest] : NULL;
}

static void forget_partial(Want *want, Memory *memory)
{
    if (want->partial != NULL) {
        assembly_clear(&want->partial->assembly, memory);
        memory_free(memory, want->partial);
        want->partial = NULL;
    }
}

static void wake_in(Gather *gather, TimeNs delay)
{
    timer_start_in(&commons_of(gather)->sim->events, &gather->timer, delay);
}

static void end_round_if_idle(Gather *gather)
{
    if (!gather->is_searching && gather->in_stage[STAGE_AWAITED] == 0) {
        wake_in(gather, 0);
    }
}

/* True if it was the last, and the gather is gone. */
static bool settle(Gather *gather, Want *want, Value value, Source source)
{
    set_stage(gather, want, STAGE_SETTLED);
    return query_settle(gather->member->node, gather->query, &value, source);
}

/* The wire has one byte for it. */
static uint8_t attempt_of(const Gather *gather)
{
    return (uint8_t)MIN(gather->round, UINT8_MAX);
}

static void begin_list(const Gather *gather, ItemList *list)
{
    const QueryRecord *record = &gather->query->record;
    list->query = record->id;
    list->issued = record->issued;
    list->attempt = attempt_of(gather);
    list->path = (Path){1, {record->node}};
    list->asker = copies_introduce(gather->member->node);
    list->region = *gather->member->home;
    list->amount = 0;
    item_list_clear(list);
}

/* Lists the wants from `*next` on that are still to be asked of `holder`, as far as they fit. */
static void fill_list(Gather *gather, ItemList *list, uint32_t *next, NodeId holder, Stage stage)
{
    begin_list(gather, list);
    for (; *next < gather->count; ++*next) {
        Want *want = &gather->wants[*next];
        if (want->stage < STAGE_AWAITED && want->holder == holder) {
            if (!item_list_add(list, gather->items.at[*next])) {
                return;
            }
            set_stage(gather, want, stage);
        }
    }
}

static void claim_from(Gather *gather, NodeId holder)
{
    const Member *member = gather->member;
    ItemList list;
    uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
    for (uint32_t next = 0; next < gather->count;) {
        fill_list(gather, &list, &next, holder, STAGE_AWAITED);
        if (list.count > 0) {
            const Message claim = list_message(member->spatial, MESSAGE_CLAIM, &list, bytes);
            post_to_neighbour(member_radio(member), holder, &claim);
        }
    }
}

/* The last order offers the room that the items ordered will leave. */
static void order_the_rest(Gather *gather)
{
    const Member *member = gather->member;
    ItemList list;
    uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
    uint32_t ordered = 0;
    for (uint32_t next = 0; next < gather->count;) {
        fill_list(gather, &list, &next, NODE_NONE, STAGE_AWAITED);
        if (list.count == 0) {
            return;
        }
        ordered += list.count;
        if (next == gather->count && member->spatial->offers_room) {
            list.amount = MAX(pages_room(member, list.region), ordered) - ordered;
        }
        const Message order = list_message(member->spatial, MESSAGE_ORDER, &list, bytes);
        gather->orders_here++;
        post_toward(member_radio(member), node_server(member->node), &order);
    }
}

static TimeNs patience(const Gather *gather)
{
    return commons_of(gather)->timing.attempt << gather->silent_rounds;
}

static void ask_for_items(Gather *gather)
{
    gather->last_progress = sim_now(commons_of(gather)->sim);
    for (size_t i = 0; i < gather->holders.count; i++) {
        claim_from(gather, gather->holders.at[i]);
    }
    order_the_rest(gather);
    gather->is_searching = false;
    wake_in(gather, patience(gather));
    end_round_if_idle(gather);
}

static void search_on(Gather *gather)
{
    Commons *commons = commons_of(gather);
    Node *node = gather->member->node;
    ItemList list;
    fill_list(gather, &list, &gather->searched, NODE_NONE, STAGE_OPEN);
    if (list.count == 0) {
        ask_for_items(gather);
        return;
    }
    uint8_t bytes[MESSAGE_MAX_BODY_BYTES];
    const Message search = list_message(gather->member->spatial, MESSAGE_SEARCH, &list, bytes);
    /* The zone timeout is made for acks, and an offer can be as long as the search. */
    const uint32_t packet_bytes = DATAGRAM_HEADER_BYTES + (uint32_t)search.body.length;
    gather->offer_window =
        commons->timing.zone + endpoint_service_time(&node->radio, packet_bytes, false);
    gather->has_offers = false;
    commons->counts.zone_searches += sim_is_measuring(commons->sim);
    post_to_neighbour(&node->radio, NODE_BROADCAST, &search);
}

static void end(Query *query)
{
    Gather *gather = query->gathering;
    const Spatial *spatial = gather->member->spatial;
    Memory *memory = spatial_memory(spatial);
    timer_stop(&spatial->commons->sim->events, &gather->timer);
    for (uint32_t i = 0; i < gather->count; i++) {
        forget_partial(&gather->wants[i], memory);
    }
    sorted_items_free(&gather->items, memory);
    memory_free(memory, gather->holders.at);
    memory_free(memory, gather->wants);
    memory_free(memory, gather);
    query->gathering = NULL;
    query->stop_looking = NULL;
}

/* A fetch takes the query's items from `started` on. */
static void leave_to_fetches(const Gather *gather)
{
    Query *query = gather->query;
    ItemId *items = query->allocated_items;
    uint32_t settled = 0;
    uint32_t uncertain = query->started = gather->in_stage[STAGE_SETTLED];
    for (uint32_t i = 0; items != NULL && i < gather->count; i++) {
        const Want *want = &gather->wants[i];
        items[want->stage == STAGE_SETTLED ? settled++ : uncertain++] = gather->items.at[i];
    }
    Member *member = gather->member;
    end(query);
    fetch_items(member->node, query);
}

static void start_round(Gather *gather)
{
    Node *node = gather->member->node;
    for (uint32_t i = 0; i < gather->count; i++) {
        Want *want = &gather->wants[i];
        if (want->stage > STAGE_LOST) {
            continue;
        }
        Validity validity = VALIDITY_NONE;
        Copy *copy = copies_find_own(node, gather->items.at[i], &validity);
        want->holder = NODE_NONE;
        set_stage(gather, want, validity == VALIDITY_UNCERTAIN ? STAGE_UNCERTAIN : STAGE_OPEN);
        if (validity == VALIDITY_NONE && gather->round == 0) {
            store_note_miss(&node->store, gather->items.at[i]);
        } else if (validity == VALIDITY_VALID) {
            store_use(&node->store, copy);
            if (settle(gather, want, copy->value, source_of(node_id(node), false, 0))) {
                return;
            }
        }
    }
    if (gather->in_stage[STAGE_OPEN] == 0) {
        leave_to_fetches(gather);
        return;
    }
    gather->query->record.attempts = ++gather->round;
    gather->has_progressed = gather->has_refused = false;
    gather->is_searching = true;
    gather->searched = gather->orders_here = 0;
    gather->holders.count = 0;
    search_on(gather);
}

static void end_round(Gather *gather)
{
    Commons *commons = commons_of(gather);
    const bool is_waiting = gather->in_stage[STAGE_AWAITED] > 0;
    const TimeNs silence = sim_now(commons->sim) - gather->last_progress;
    if (is_waiting && silence < patience(gather)) {
        wake_in(gather, patience(gather) - silence);
        return;
    }
    commons->counts.asked_again += gather->has_refused && gather->query->record.is_measured;
    gather->rounds_with_refusals += gather->has_refused;
    if ((!gather->has_progressed && gather->silent_rounds++ == commons->timing.retries) ||
        gather->rounds_with_refusals > MOST_ROUNDS_WITH_REFUSALS) {
        query_fail(gather->member->node, gather->query);
    } else if (is_waiting && !gather->has_progressed && gather->orders_here > 0) {
        wake_in(gather, patience(gather)); /* a second order would only queue behind the first */
    } else {
        start_round(gather);
    }
}

static void on_timer(void *context)
{
    Gather *gather = context;
    if (gather->is_searching) {
        search_on(gather);
    } else {
        end_round(gather);
    }
}

void gather_start(Node *node, Query *query)
{
    const Spatial *spatial = node->commons->scheme_state;
    Memory *memory = spatial_memory(spatial);
    const uint32_t count = query->record.item_count;
    Gather *gather = query->gathering = NEW(memory, Gather);
    *gather = (Gather){.member = member_of(node),
                       .query = query,
                       .items = sorted_items_make(query->items, count, memory),
                       .wants = NEW_ARRAY(memory, Want, count),
                       .count = count,
                       .in_stage = {[STAGE_OPEN] = count},
                       .timer = timer_make(on_timer, gather)};
    query->stop_looking = end;
    start_round(gather);
}

static Gather *gather_of(const Member *member, QueryId id)
{
    const Query *query = query_find(member->node, id);
    return query != NULL ? query->gathering : NULL;
}

static void note_holder(Gather *gather, NodeId holder)
{
    for (size_t i = 0; i < gather->holders.count; i++) {
        if (gather->holders.at[i] == holder) {
            return;
        }
    }
    ARRAY_PUSH(spatial_memory(gather->member->spatial), &gather->holders, holder);
}

void gather_on_offer(void *context, Endpoint *at, const Arrival *arrival, const Message *message)
{
    Spatial *spatial = context;
    const ItemList *offer = list_heard(spatial, arrival, message);
    Gather *gather = offer != NULL ? gather_of(member_at(at), offer->query) : NULL;
    if (gather == NULL || !gather->is_searching) {
        return;
    }
    const Stage stage =
        (message->flags & SPATIAL_FLAG_STALE) != 0 ? STAGE_OFFERED_STALE : STAGE_OFFERED;
    for (uint32_t i = 0; i < offer->count; i++) {
        Want *want = want_for(gather, offer->items[i]);
        if (want != NULL && want->stage < stage) {
            want->holder = arrival->previous_hop;
            set_stage(gather, want, stage);
        }
    }
    note_holder(gather, arrival->previous_hop);
    pages_note_total(gather->member, offer->region, offer->amount);
    spatial->commons->counts.zone_hits += !gather->has_offers && spatial_is_measuring(spatial);
    gather->has_offers = true;
    if (timer_is_running(&gather->timer)) {
        wake_in(gather, gather->offer_window);
    }
}

static void stop_awaiting(Gather *gather, const ItemList *list)
{
    for (uint32_t i = 0; i < list->count; i++) {
        Want *want = want_for(gather, list->items[i]);
        if (want != NULL && want->stage == STAGE_AWAITED) {
            set_stage(gather, want, STAGE_LOST);
        }
    }
    end_round_if_idle(gather);
}

void gather_list_finished(void *context, Endpoint *at, const Message *message, const Packet *packet,
                          DropCause cause)
{
    (void)packet;
    Spatial *spatial = context;
    ItemList list;
    Gather *gather =
        list_decode(spatial, at->id, message, &list) ? gather_of(member_at(at), list.query) : NULL;
    if (gather == NULL || list.attempt != attempt_of(gather)) {
        return;
    }
    if (message->type == MESSAGE_SEARCH) {
        wake_in(gather, cause == DROP_NONE ? gather->offer_window : 0);
        return;
    }
    gather->orders_here -= message->type == MESSAGE_ORDER && gather->orders_here > 0;
    /* The link or the routing has given its verdict, so there is no answer to wait for. */
    if (endpoint_denied_route(at, cause) ||
        (message->type == MESSAGE_CLAIM && cause != DROP_NONE)) {
        stop_awaiting(gather, &list);
    }
}

static void take_value(Gather *gather, Want *want, Value value, Source source, const Message *reply)
{
    Member *member = gather->member;
    Commons *commons = commons_of(gather);
    const bool is_flagged = (reply->flags & SPATIAL_FLAG_STALE) != 0;
    const bool is_from_server = (reply->flags & FLAG_FROM_SERVER) != 0;
    const Validity validity = is_flagged ? commons->invalidation->judge_arrival(
                                               commons->invalidation_state, member->node, &value)
                                         : copies_judge_arrival(member->node, &value);
    if (validity == VALIDITY_VALID) {
        member->spatial->counts.flagged_stale += is_flagged && gather->query->record.is_measured;
        if (is_from_server) {
            admission_take_own(member, &value, reply);
        }
        if (settle(gather, want, value, source)) {
            return;
        }
    } else if (validity == VALIDITY_UNCERTAIN) {
        set_stage(gather, want, STAGE_UNCERTAIN);
    } else {
        want->refused_round = (uint8_t)MIN(reply->attempt, UINT8_MAX - 1);
        gather->has_refused = true;
        if (want->stage == STAGE_AWAITED) {
            set_stage(gather, want, STAGE_LOST);
        }
    }
    end_round_if_idle(gather);
}

void gather_on_reply(Member *member, const Message *reply)
{
    const Spatial *spatial = member->spatial;
    Commons *commons = spatial->commons;
    Gather *gather = gather_of(member, reply->query);
    Want *want = gather != NULL ? want_for(gather, reply->item) : NULL;
    if (want == NULL || want->stage > STAGE_LOST || reply->attempt <= want->refused_round) {
        return;
    }
    if (want->partial == NULL) {
        want->partial = NEW(spatial_memory(spatial), Partial);
    }
    Partial *partial = want->partial;
    const bool continues = assembly_matches(&partial->assembly, &reply->segment);
    const Progress progress = assembly_add(&partial->assembly, &reply->segment,
                                           commons->segment_bytes, &commons->descriptors);
    if (progress == PROGRESS_NONE) {
        return;
    }
    const Source source =
        source_of(reply->segment.holder, (reply->flags & FLAG_FROM_SERVER) != 0, reply->hops);
    partial->source = continues ? source_join(partial->source, source) : source;
    if (!continues) {
        query_expect(member->node, reply->item);
    }
    gather->has_progressed = true;
    gather->silent_rounds = 0;
    gather->last_progress = spatial_now(spatial);
    if (progress == PROGRESS_COMPLETE) {
        const Value value = partial->assembly.value;
        const Source whole = partial->source;
        forget_partial(want, spatial_memory(spatial));
        take_value(gather, want, value, whole, reply);
    } else if ((reply->flags & FLAG_FROM_SERVER) != 0) {
        pages_expect(member, &reply->segment);
    }
}
