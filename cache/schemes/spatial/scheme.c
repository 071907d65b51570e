/* The shared spatial cache of Maymí, Rodríguez-Martínez and Rolke: its keys, wiring and results. */
#include "cache/node/scheme.h"
#include "cache/node/census.h"
#include "cache/node/fetch.h"
#include "cache/node/whole_world.h"
#include "cache/schemes/spatial/spatial.h"
#include "cache/transport/retrace.h"

static const Key keys[] = {
    {"spatial.regions", KEY_COUNT, "4", .min = 1, .max = MOST_NEAREST_REGIONS,
     .label = "regions per node",
     .help = "r: a node takes part in the caches of this many regions, the nearest to it"},
    {"spatial.coverage", KEY_WORD, "all", .words = "all focus",
     .help = "whether every region has a shared cache, or only those of regions.focus"},
    {"spatial.jettison", KEY_SWITCH, "on",
     .help = "a node that leaves a region broadcasts its pages for others to adopt"},
    {"spatial.jettison_at", KEY_WORD, "boundary", .words = "boundary drop",
     .help = "whether leaving is crossing the boundary, or dropping the region from the r nearest"},
    {"spatial.forget", KEY_SWITCH, "off",
     .help = "a node that joins a region again comes without its old pages, as a newcomer would"},
    {"spatial.extras", KEY_SWITCH, "on",
     .help = "a client offers its free pages, and the server fills them with further items"},
    {"spatial.stale_answers", KEY_SWITCH, "on",
     .help = "a holder answers with an expired copy, flagged as stale, and refreshes it"},
    {"spatial.updates", KEY_SWITCH, "on",
     .help = "the server geocasts each unforeseen update to the regions that were given the item"},
    {"spatial.beacon", KEY_TIME, "5s", .min = 0.1, .max = 1e5,
     .help = "the time between the beacons in which a node names its regions"},
    {0},
};

static void on_reply(void *context, Endpoint *at, const Arrival *arrival, const Message *reply)
{
    (void)context;
    if (query_id_node(reply->query) != at->id) {
        if (!at->is_server) {
            admission_relaying(member_at(at), reply);
        }
        retrace_pass_on(at, arrival, reply);
    } else if (!fetch_take_answer(node_at(at), reply)) {
        gather_on_reply(member_at(at), reply);
    }
}

static void set_handlers(Spatial *spatial)
{
    static const Handler own[] = {
        [MESSAGE_REPLY] = {.receive = on_reply,
                           .overhear = admission_overhear,
                           .overheard_flags = FLAG_FROM_SERVER,
                           .only_last_hop = true,
                           .needs_first_segment = true,
                           .finished = sender_finished,
                           .only_drops = true},
        [MESSAGE_SEARCH] = {.receive = holder_on_search, .finished = gather_list_finished},
        [MESSAGE_OFFER] = {.receive = gather_on_offer, .overhear = replicas_overhear_offer},
        [MESSAGE_CLAIM] = {.receive = holder_on_claim, .finished = gather_list_finished},
        [MESSAGE_ORDER] = {.receive = supply_on_order, .finished = gather_list_finished},
        [MESSAGE_EXTRA] = {.receive = admission_on_extra,
                           .overhear = admission_overhear,
                           .overheard_flags = FLAG_FROM_SERVER,
                           .only_last_hop = true,
                           .needs_first_segment = true,
                           .finished = sender_finished,
                           .only_drops = true},
        [MESSAGE_JETTISON] = {.receive = admission_on_jettison,
                              .needs_first_segment = true,
                              .finished = jettison_finished},
        [MESSAGE_REFRESH] = {.receive = admission_on_refresh},
    };
    for (size_t type = 0; type < COUNT_OF(own); type++) {
        if (own[type].receive != NULL) {
            Handler *handler = post_handler(spatial->commons->post, (MessageType)type);
            *handler = own[type];
            handler->context = spatial;
        }
    }
}

static void crossed(void *context, NodeId node, ScopeId from, ScopeId to)
{
    const Caching *caching = context;
    membership_crossed(member_of(&caching->nodes[node]), from, to);
}

/* Each gets its own node, and the region that this node is in. */
static void create_members(Spatial *spatial, Caching *caching)
{
    const Sim *sim = caching->sim;
    regions_listen(caching->regions, (CrossingListener){caching, crossed});
    for (NodeId id = 0; id < caching->commons.node_count; id++) {
        Node *node = &caching->nodes[id];
        Member *member = member_of(node);
        *member = (Member){.spatial = spatial,
                           .node = node,
                           .overheard_query = UINT64_MAX,
                           .beacons = sim_random(sim, id, "spatial.beacons"),
                           .adoptions = sim_random(sim, id, "spatial.adoptions"),
                           .shuffles = sim_random(sim, id, "spatial.shuffles")};
        if (!node_is_server(node)) {
            member->home = &caching->regions->residents[id].home;
            membership_start(member);
        }
    }
}

static bool create(Commons *commons, Settings *settings, void **state, Error *error)
{
    Caching *caching = commons->world;
    if (!census_open(caching, settings, error)) {
        return false;
    }
    Spatial *spatial = *state = NEW(commons->sim->memory, Spatial);
    spatial->commons = commons;
    spatial->scopes = caching->scopes;
    spatial->map = caching->regions->map;
    spatial->focus = caching->regions->focus;
    spatial->regions_per_node = settings_count(settings, "spatial.regions");
    spatial->covers_all = settings_is(settings, "spatial.coverage", "all");
    spatial->beacon_interval = settings_time(settings, "spatial.beacon");
    spatial->jettisons = settings_switch(settings, "spatial.jettison");
    spatial->jettisons_at_boundary = settings_is(settings, "spatial.jettison_at", "boundary");
    spatial->forgets = settings_switch(settings, "spatial.forget");
    spatial->offers_room = settings_switch(settings, "spatial.extras");
    spatial->answers_stale = settings_switch(settings, "spatial.stale_answers");
    commons->stores.ranks_expired_copies = spatial->answers_stale;
    set_handlers(spatial);
    pages_open(spatial);
    membership_open(spatial);
    create_members(spatial, caching);
    if (settings_switch(settings, "spatial.updates")) {
        updates_open(spatial, settings);
    }
    return true;
}

/* A fetch only has the server vouch for a value, and algorithm 1 does the admitting. */
static void keep_nothing(hc_node *node, hc_reply *reply)
{
    (void)node, (void)reply;
}

static void power_changed(Node *node, bool is_on)
{
    if (!is_on) {
        sender_clear(member_of(node));
        jettison_clear(member_of(node));
    }
}

static void report(const void *state, Results *results)
{
    const Spatial *spatial = state;
    const SpatialCounts *counts = &spatial->counts;
    results_set_count(results, "spatial.extras", counts->extras);
    results_set_count(results, "spatial.overheard", counts->overheard);
    results_set_count(results, "spatial.restored", counts->restored);
    results_set_count(results, "spatial.flagged_stale", counts->flagged_stale);
    results_set_count(results, "spatial.refreshes", counts->refreshes);
    results_set_count(results, "spatial.updates_sent", counts->updates_sent);
    results_set_count(results, "spatial.updates_applied", counts->updates_applied);
    jettison_report(&spatial->jettison, results);
}

/* Its steps serve only the rare fetch that the server's answer does not end. */
static const hc_scheme table = {
    .size = sizeof(hc_scheme),
    .name = "spatial",
    .label = "Spatial cache",
    .help = "the nodes of a region share one cache, and hand their part over as they leave",
    .node_state_size = sizeof(Member),
    .policy = "hits-per-replica",
    .missed = hc_ask_zone,
    .zone_missed = hc_go_on,
    .reply_received = keep_nothing,
};

const Scheme scheme_spatial = {
    .table = &table,
    .uses_regions = true,
    .keys = keys,
    .messages = spatial_messages,
    .create = create,
    .find_items = gather_start,
    .outbox_empty = sender_next,
    .power_changed = power_changed,
    .report = report,
};
