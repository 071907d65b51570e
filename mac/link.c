/* What is the same on every link model: keys, interface queues, power, and the report. */
#include "mac/link.h"

#include "mac/dcf.h"
#include "mac/fast_link.h"
#include "mac/ideal.h"

enum {
    DCF_QUEUE_PACKETS = 50,
    NODES_THAT_FIT_THE_CACHE = 800,
};

/* DCF leaves the medium idle for its spaces and backoffs even when every queue is full. */
#define DCF_SATURATED_SHARE 0.8
#define IDEAL_SATURATED_SHARE 0.95
/* From about here queueing doubles the latency: an M/D/1 queue does so at 2/3, and contention
 * brings that point forward. */
#define CONGESTED_SHARE 0.6
/* Floods over failing links cost queries well before the busiest node's medium is saturated. */
#define LONG_LINK_BUSY_SHARE 0.5
#define LONG_LINK_FAILURE_SHARE 0.02

static const Key link_keys[] = {
    {"mac.model", KEY_WORD, "dcf", .words = "dcf ideal", .label = "link model",
     .help = "802.11 DCF, or a link with range and airtime but no contention or loss"},
    {"mac.queue", KEY_COUNT, "auto", .min = 1, .max = 1e9, .words = "auto", .unit = "packets",
     .label = "interface queue length",
     .help = "room in the interface queue; auto is 50 under DCF and unbounded on the ideal link"},
    {0},
};

void link_declare_keys(Settings *settings)
{
    settings_declare(settings, radio_keys);
    settings_declare(settings, link_keys);
    settings_declare(settings, phy_keys);
    settings_declare(settings, dcf_keys);
    settings_declare(settings, energy_keys);
    settings_declare(settings, battery_keys);
}

static uint32_t read_queue_limit(Settings *settings, bool is_ideal)
{
    if (!settings_is(settings, "mac.queue", "auto")) {
        return settings_count(settings, "mac.queue");
    }
    if (is_ideal) {
        return UINT32_MAX;
    }
    settings_derive(settings, "mac.queue", quantity_format(DCF_QUEUE_PACKETS, DIMENSION_NONE).text);
    return DCF_QUEUE_PACKETS;
}

static void on_leg_started(void *context, NodeId node, const Leg *previous)
{
    Link *link = context;
    for (size_t i = 0; i < link->transmitters.count; i++) {
        const Transmitter *transmitter = link->transmitters.at[i];
        neighbours_leg_started(transmitter->neighbours, node, previous);
        if (transmitter->world != NULL) {
            neighbours_leg_started(transmitter->world, node, previous);
        }
        if (transmitter->fast != NULL) {
            neighbours_leg_started(transmitter->fast, node, previous);
        }
    }
}

static Transmitter *transmitter_with(Link *link, Radio radio)
{
    for (size_t i = 0; i < link->transmitters.count; i++) {
        if (link->transmitters.at[i]->radio.range_m == radio.range_m) {
            return link->transmitters.at[i];
        }
    }
    Transmitter *transmitter = NEW(link->sim->memory, Transmitter);
    transmitter->radio = radio;
    transmitter->neighbours =
        neighbours_create(link->sim, link->mobility, radio.space, radio.reach_m);
    transmitter->audiences = audiences_make(link->sim, link->mobility, &transmitter->radio);
    ARRAY_PUSH(link->sim->memory, &link->transmitters, transmitter);
    return transmitter;
}

static void fit_transmitters(Link *link)
{
    const Groups *groups = &link->mobility->groups;
    Transmitter **of_group = NEW_ARRAY(link->sim->memory, Transmitter *, groups->count);
    for (uint32_t i = 0; i < groups->count; i++) {
        Settings *settings = groups->at[i].settings;
        const bool differs = settings_number(settings, "radio.range") != link->radio.range_m;
        of_group[i] = transmitter_with(
            link, differs ? radio_of_group(&link->radio, settings, link->is_ideal) : link->radio);
    }
    for (NodeId node = 0; node < link->mobility->node_count; node++) {
        link->interfaces[node].transmitter = of_group[group_index(groups, node)];
    }
}

Link *link_create(Sim *sim, Settings *settings, Mobility *mobility, LinkUpcalls upcalls,
                  Error *error)
{
    Link *link = NEW(sim->memory, Link);
    link->sim = sim;
    link->mobility = mobility;
    link->upcalls = upcalls;
    link->outgrows_cache = mobility->node_count > NODES_THAT_FIT_THE_CACHE;
    link->is_ideal = settings_is(settings, "mac.model", "ideal");
    if (!radio_read(&link->radio, settings, &mobility->area, link->is_ideal, error) ||
        !phy_read(&link->phy, settings, link->is_ideal, error)) {
        return NULL;
    }
    link->energy = energy_make(sim, settings, mobility->node_count);
    link->queue_limit = read_queue_limit(settings, link->is_ideal);
    link->interfaces = NEW_ARRAY(sim->memory, Interface, mobility->node_count);
    fit_transmitters(link);
    link->model = link->is_ideal ? ideal_create(link) : dcf_create(link, settings);
    if (sim_is_fast(sim)) {
        link->model = fast_link_create(link, link->model);
    }
    mobility_listen(mobility, (MobilityListener){link, on_leg_started});
    return link;
}

Batteries *link_fit_batteries(Link *link, void (*emptied)(void *context, NodeId node),
                              void *context)
{
    return batteries_create(link->sim, link->mobility, &link->energy, emptied, context);
}

void link_observe(Link *link, FrameObserver observer)
{
    ARRAY_PUSH(link->sim->memory, &link->observers, observer);
}

void link_set_filter(Link *link, FrameFilter filter)
{
    link->filter = filter;
}

void link_enable_overhearing(Link *link)
{
    link->overhears = true;
}

static Packet *pop_last(PacketQueue *queue)
{
    PacketQueue kept = {0};
    while (queue->count > 1) {
        packet_queue_push(&kept, packet_queue_pop(queue));
    }
    Packet *last = packet_queue_pop(queue);
    *queue = kept;
    return last;
}

Packet *link_send(Link *link, NodeId node, Packet *packet)
{
    Interface *interface = &link->interfaces[node];
    Packet *pushed_out = NULL;
    if (link_queue_room(link, node) == 0) {
        if (!packet->urgent || interface->ordinary.count == 0) {
            return packet;
        }
        pushed_out = pop_last(&interface->ordinary);
    }
    packet_queue_push(packet->urgent ? &interface->urgent : &interface->ordinary, packet);
    link_start_next(link, node);
    return pushed_out;
}

bool link_outgrows_cache(const Link *link)
{
    return link->outgrows_cache;
}

void link_prefetch(const Link *link, NodeId node)
{
    if (link->model.prefetch != NULL) {
        link->model.prefetch(link->model.context, node);
    }
}

static void withdraw_from(PacketQueue *queue, NodeId next_hop, PacketQueue *withdrawn)
{
    PacketQueue kept = {0};
    for (Packet *packet; (packet = packet_queue_pop(queue)) != NULL;) {
        packet_queue_push(packet->next_hop == next_hop ? withdrawn : &kept, packet);
    }
    *queue = kept;
}

PacketQueue link_withdraw(Link *link, NodeId node, NodeId next_hop)
{
    PacketQueue withdrawn = {0};
    withdraw_from(&link->interfaces[node].urgent, next_hop, &withdrawn);
    withdraw_from(&link->interfaces[node].ordinary, next_hop, &withdrawn);
    return withdrawn;
}

uint32_t link_backlog(const Link *link, NodeId node)
{
    return interface_queued_count(&link->interfaces[node]) +
           (link->interfaces[node].current != NULL);
}

uint32_t link_queue_room(const Link *link, NodeId node)
{
    return link->queue_limit - interface_queued_count(&link->interfaces[node]);
}

void link_set_power(Link *link, NodeId node, bool is_on)
{
    if (is_on == link_is_on(link, node)) {
        return;
    }
    Interface *interface = &link->interfaces[node];
    link->has_switched = true;
    interface->on_since = is_on ? sim_now(link->sim) : TIME_NEVER;
    link->model.power_changed(link->model.context, node);
    while (!link_is_on(link, node) && interface_queued_count(interface) > 0) {
        link->upcalls.finished(link->upcalls.context, node, interface_dequeue(interface),
                               DROP_NODE_OFF);
    }
}

bool link_is_ideal(const Link *link)
{
    return link->is_ideal;
}

double link_range_m(const Link *link)
{
    return link->radio.range_m;
}

double link_node_range_m(const Link *link, NodeId node)
{
    return link->interfaces[node].transmitter->radio.range_m;
}

TimeNs link_service_time(const Link *link, NodeId node, uint32_t packet_bytes, bool is_broadcast)
{
    return link->model.service_time(link->model.context, node,
                                    packet_bytes + FRAME_DATA_OVERHEAD_BYTES, is_broadcast);
}

static bool reaches_back(const Link *link, NodeId node, NodeId other)
{
    const double range_m = link_node_range_m(link, other);
    const TimeNs now = sim_now(link->sim);
    return range_m >= link_node_range_m(link, node) ||
           squared_distance(&link->radio.space, mobility_position(link->mobility, other, now),
                            mobility_position(link->mobility, node, now)) <= range_m * range_m;
}

static size_t list_two_way(Link *link, Neighbours *neighbours, NodeId node, const NodeId **nodes)
{
    NodeList *list = &link->in_range;
    neighbours_within_reach(neighbours, node, list);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const NodeId other = list->at[i];
        list->at[count] = other;
        count += link_is_on(link, other) && reaches_back(link, node, other);
    }
    *nodes = list->at;
    return count;
}

size_t link_nodes_in_range(Link *link, NodeId node, const NodeId **nodes)
{
    Transmitter *transmitter = link->interfaces[node].transmitter;
    if (transmitter->world == NULL) {
        transmitter->world = neighbours_create(link->sim, link->mobility, link->radio.space,
                                               transmitter->radio.range_m);
    }
    return list_two_way(link, transmitter->world, node, nodes);
}

size_t link_fast_neighbours(Link *link, NodeId node, const NodeId **nodes)
{
    return list_two_way(link, link->interfaces[node].transmitter->fast, node, nodes);
}

double link_total_energy_j(const Link *link)
{
    return link->energy.total_uj / 1e6;
}

double link_node_energy_j(const Link *link, NodeId node)
{
    return link->energy.node_uj[node] / 1e6;
}

static void report_busiest_node(const Link *link, Results *results)
{
    NodeId busiest = 0;
    TimeNs longest = 0;
    for (NodeId node = 0; node < link->mobility->node_count; node++) {
        const TimeNs busy = link->model.busy_time(link->model.context, node);
        if (busy > longest) {
            busiest = node;
            longest = busy;
        }
    }
    const TimeNs measured = MAX(sim_now(link->sim) - link->sim->warmup_end, 0);
    const double share = share_of((uint64_t)longest, (uint64_t)measured);
    results_set_number(results, "channel.busy_share_max", share);
    const double failed = share_of(link->counts.long_link_failures, link->counts.unicast_packets);
    if (share > LONG_LINK_BUSY_SHARE && failed > LONG_LINK_FAILURE_SHARE) {
        sim_warn_of_trap(
            link->sim, TRAP_CONGESTED,
            "shadowing lets broadcasts find neighbours too far away to keep: %.0f%% of the "
            "unicast packets failed on links longer than radio.range, and with their retries "
            "and any new route searches the channel was busy %.0f%% of the time at node %s; "
            "lower radio.shadowing_sigma, or make room with mac.rate=54Mbps",
            100 * failed, 100 * share, mobility_node_name(link->mobility, busiest));
    } else if (share > CONGESTED_SHARE) {
        const bool is_saturated =
            share > (link->is_ideal ? IDEAL_SATURATED_SHARE : DCF_SATURATED_SHARE);
        sim_warn_of_trap(
            link->sim, TRAP_CONGESTED,
            "the channel is %s (busy %.0f%% of the time at node %s), so delays and "
            "losses %s measure queueing; unless that is the aim, lower the load or raise "
            "mac.rate",
            is_saturated ? "saturated" : "congested", 100 * share,
            mobility_node_name(link->mobility, busiest), is_saturated ? "mostly" : "largely");
    }
}

void link_report(const Link *link, Results *results)
{
    const FrameCounts *counts = &link->counts;
    const uint64_t *of_type = counts->of_type;
    results_set_count(results, "frames.total",
                      of_type[FRAME_DATA] + of_type[FRAME_RTS] + of_type[FRAME_CTS] +
                          of_type[FRAME_ACK]);
    results_set_count(results, "frames.unicast", of_type[FRAME_DATA] - counts->broadcast);
    results_set_count(results, "frames.broadcast", counts->broadcast);
    results_set_count(results, "frames.rts", of_type[FRAME_RTS]);
    results_set_count(results, "frames.cts", of_type[FRAME_CTS]);
    results_set_count(results, "frames.ack", of_type[FRAME_ACK]);
    results_add_overhead(results, "mac_control", &counts->control);
    results_add_overhead(results, "other", &counts->untallied);
    results_set_count(results, "channel.retries", counts->retries);
    results_set_count(results, "channel.collisions", counts->collisions);
    report_busiest_node(link, results);
    energy_report(&link->energy, &link->mobility->groups, results);
}
