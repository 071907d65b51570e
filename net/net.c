#include "net/net.h"

#include <assert.h>

typedef struct Delayed {
    Timer timer;
    Net *net;
    NodeId node;
    Packet *packet;
} Delayed;

static const Service *service_on(const Net *net, uint16_t port)
{
    static const Service nobody = {0};
    for (size_t i = 0; i < net->services.count; i++) {
        if (net->services.at[i].port == port) {
            return &net->services.at[i];
        }
    }
    return &nobody;
}

static void blame(const Packet *packet, DropCause cause)
{
    if (packet->ticket != NULL) {
        ticket_blame(packet->ticket, cause,
                     (uint32_t)DATAGRAM_INITIAL_TTL - packet->bytes[IPV4_TTL_AT]);
    }
}

static void finish(Net *net, NodeId node, Packet *packet, DropCause cause)
{
    const Service *service = service_on(net, datagram_decode(packet).port);
    if (service->finished != NULL) {
        service->finished(service->context, node, packet, cause);
    }
    packet_free(&net->sim->packets, packet);
}

void net_drop(Net *net, NodeId node, Packet *packet, DropCause cause)
{
    net->drops[cause] += sim_is_measuring(net->sim);
    blame(packet, cause);
    finish(net, node, packet, cause);
}

void net_transmit(Net *net, NodeId node, NodeId next_hop, Packet *packet)
{
    packet->next_hop = next_hop;
    if (!net_is_on(net, node)) {
        net_drop(net, node, packet, DROP_NODE_OFF);
        return;
    }
    Packet *refused = link_send(net->link, node, packet);
    if (refused != NULL) {
        net_drop(net, node, refused, DROP_QUEUE_FULL);
    }
}

static void transmit_delayed(void *context)
{
    const Delayed delayed = *(Delayed *)context;
    pool_give(&delayed.net->delayed, context);
    net_transmit(delayed.net, delayed.node, delayed.packet->next_hop, delayed.packet);
}

static void prepare_delayed(const void *context)
{
    const Delayed *delayed = context;
    PREFETCH(delayed->packet);
    memory_prefetch_line(&delayed->net->reasons_to_be_off[delayed->node]);
    link_prefetch(delayed->net->link, delayed->node);
}

void net_transmit_after(Net *net, NodeId node, NodeId next_hop, Packet *packet, TimeNs delay)
{
    Delayed *delayed = pool_take(&net->delayed);
    *delayed = (Delayed){timer_make(transmit_delayed, delayed), net, node, packet};
    packet->next_hop = next_hop;
    timer_start_in(&net->sim->events, &delayed->timer, delay);
}

void net_route(Net *net, NodeId node, Packet *packet)
{
    if (!net_is_on(net, node)) {
        net_drop(net, node, packet, DROP_NODE_OFF);
        return;
    }
    packet->routed = true;
    net->router.route(net->router.context, node, NODE_NONE, packet);
}

uint32_t net_route_length(const Net *net, NodeId node, NodeId destination)
{
    return net->router.lookup(net->router.context, node, destination);
}

static void forward(Net *net, const Arrival *arrival)
{
    Packet *copy = packet_copy(&net->sim->packets, arrival->packet);
    copy->routed = true;
    if (--copy->bytes[IPV4_TTL_AT] == 0) {
        net_drop(net, arrival->node, copy, DROP_TTL);
    } else if (!node_relays(&net->mobility->groups, arrival->node)) {
        net_drop(net, arrival->node, copy, DROP_NO_ROUTE);
    } else {
        net->router.route(net->router.context, arrival->node, arrival->previous_hop, copy);
    }
}

static void tell_router_of_arrival(const Net *net, const Arrival *arrival)
{
    if (arrival->packet->routed && net->router.arrived != NULL) {
        net->router.arrived(net->router.context, arrival);
    }
}

static void on_receive(void *context, NodeId node, NodeId from, const Packet *packet)
{
    Net *net = context;
    const Arrival arrival = {node, from, datagram_decode(packet), packet};
    const Service *service = service_on(net, arrival.datagram.port);
    if (arrival.datagram.destination == node || arrival.datagram.destination == NODE_BROADCAST) {
        tell_router_of_arrival(net, &arrival);
        if (service->receive != NULL) {
            service->receive(service->context, &arrival);
        }
    } else if (service->intercept != NULL && service->intercept(service->context, &arrival)) {
        tell_router_of_arrival(net, &arrival);
    } else {
        forward(net, &arrival);
    }
}

static void on_expect(void *context, const NodeId *nodes, size_t count, const Packet *packet)
{
    const Arrival arrival = {NODE_NONE, NODE_NONE, datagram_decode(packet), packet};
    const Service *service = service_on(context, arrival.datagram.port);
    if (service->expect != NULL) {
        service->expect(service->context, &arrival, nodes, count);
    }
}

static size_t on_sift(void *context, NodeId *nodes, size_t count, const Packet *packet)
{
    const Arrival arrival = {NODE_NONE, NODE_NONE, datagram_decode(packet), packet};
    const Service *service = service_on(context, arrival.datagram.port);
    return service->sift != NULL ? service->sift(service->context, &arrival, nodes, count) : count;
}

static void on_overhear(void *context, const NodeId *nodes, size_t count, NodeId from,
                        const Packet *packet)
{
    Arrival arrival = {NODE_NONE, from, datagram_decode(packet), packet};
    const Service *service = service_on(context, arrival.datagram.port);
    if (service->overhear != NULL) {
        service->overhear(service->context, &arrival, nodes, count);
    }
}

/* Whatever else waits for the same neighbour would only meet the retry limit in its turn. The
 * router hears first, so that a service that sends again does not use the broken link. */
static void on_link_failure(Net *net, NodeId node, Packet *tried)
{
    const NodeId neighbour = tried->next_hop;
    const bool router_takes_over = net->router.link_failed != NULL;
    const bool tried_is_stranded = router_takes_over && tried->routed;
    PacketQueue waiting = link_withdraw(net->link, node, neighbour);
    PacketQueue stranded = {0};
    PacketQueue lost = {0};
    for (Packet *packet = tried; packet != NULL; packet = packet_queue_pop(&waiting)) {
        packet_queue_push(router_takes_over && packet->routed ? &stranded : &lost, packet);
    }
    if (router_takes_over) {
        net->router.link_failed(net->router.context, node, neighbour, stranded, tried_is_stranded);
    }
    DropCause cause = tried_is_stranded ? DROP_LINK_BROKEN : DROP_RETRY_LIMIT;
    for (Packet *packet; (packet = packet_queue_pop(&lost)) != NULL; cause = DROP_LINK_BROKEN) {
        net_drop(net, node, packet, cause);
    }
}

static void on_finished(void *context, NodeId node, Packet *packet, DropCause cause)
{
    if (cause == DROP_NONE) {
        /* Stands unless a receiver took it further. An ACK, too, can be one for a duplicate. */
        blame(packet, DROP_UNHEARD);
        finish(context, node, packet, DROP_NONE);
    } else if (cause == DROP_RETRY_LIMIT) {
        on_link_failure(context, node, packet);
    } else {
        net_drop(context, node, packet, cause);
    }
}

static void announce_power(Net *net, NodeId node, bool is_on)
{
    if (node >= net->mobility->mobile_count) {
        net->servers_off = is_on ? net->servers_off - 1 : net->servers_off + 1;
    }
    link_set_power(net->link, node, is_on);
    for (size_t i = 0; i < net->services.count; i++) {
        const Service *service = &net->services.at[i];
        if (service->power_changed != NULL) {
            service->power_changed(service->context, node, is_on);
        }
    }
}

/* A sleeper that has a further reason to be off draws nothing. */
static void tell_battery(const Net *net, NodeId node)
{
    const uint32_t reasons = net->reasons_to_be_off[node];
    const PowerState if_off = reasons == 1 && net->is_asleep[node] ? POWER_ASLEEP : POWER_OFF;
    battery_set_state(net->batteries, node, reasons == 0 ? POWER_ON : if_off);
}

void net_switch_off(Net *net, NodeId node)
{
    const bool was_on = net->reasons_to_be_off[node]++ == 0;
    tell_battery(net, node);
    if (was_on) {
        announce_power(net, node, false);
    }
}

void net_switch_on(Net *net, NodeId node)
{
    assert(!net_is_on(net, node));
    net->reasons_to_be_off[node]--;
    tell_battery(net, node);
    if (net_is_on(net, node)) {
        announce_power(net, node, true);
    }
}

void net_sleep(Net *net, NodeId node)
{
    net->is_asleep[node] = true;
    net_switch_off(net, node);
}

void net_wake(Net *net, NodeId node)
{
    net->is_asleep[node] = false;
    net_switch_on(net, node);
}

static void follow_presence(void *context, NodeId node, const Leg *previous)
{
    Net *net = context;
    const bool is_absent = net->mobility->legs[node].absent;
    if (is_absent && !previous->absent) {
        net_switch_off(net, node);
    } else if (!is_absent && previous->absent) {
        net_switch_on(net, node);
    }
}

static void on_battery_emptied(void *context, NodeId node)
{
    net_switch_off(context, node);
}

Net *net_create(Sim *sim, Settings *settings, Mobility *mobility, Error *error)
{
    Net *net = NEW(sim->memory, Net);
    net->sim = sim;
    net->mobility = mobility;
    net->reasons_to_be_off = NEW_ARRAY(sim->memory, uint32_t, mobility->node_count);
    net->is_asleep = NEW_ARRAY(sim->memory, bool, mobility->node_count);
    net->delayed = pool_make(sim->memory, sizeof(Delayed));
    events_prepare_with(&sim->events, (Preparation){transmit_delayed, prepare_delayed});
    const LinkUpcalls upcalls = {net, on_receive, on_overhear, on_finished, on_expect, on_sift};
    net->link = link_create(sim, settings, mobility, upcalls, error);
    if (net->link == NULL) {
        return NULL;
    }
    net->batteries = link_fit_batteries(net->link, on_battery_emptied, net);
    for (NodeId node = 0; node < mobility->node_count; node++) {
        if (mobility->legs[node].absent) {
            net_switch_off(net, node);
        }
    }
    mobility_listen(mobility, (MobilityListener){net, follow_presence});
    return net;
}

void net_set_router(Net *net, Router router)
{
    net->router = router;
}

void net_add_service(Net *net, Service service)
{
    ARRAY_PUSH(net->sim->memory, &net->services, service);
    if (service.overhear != NULL) {
        link_enable_overhearing(net->link);
    }
}

void net_report(const Net *net, Results *results)
{
    link_report(net->link, results);
    batteries_report(net->batteries, results);
    for (DropCause cause = DROP_NONE + 1; cause < DROP_UNHEARD; cause++) {
        results_set_count(results,
                          memory_format(results->memory, "drops.%s", drop_cause_name(cause)),
                          net->drops[cause]);
    }
}
