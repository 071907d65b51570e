#include "routing/aodv/hello.h"

#include "routing/aodv/neighbours.h"
#include "routing/aodv/table.h"

static Hellos *hellos_of(const AodvNode *node)
{
    return &node->aodv->hellos[node->id];
}

static void say_hello(AodvNode *node)
{
    const Rrep hello = {
        .destination = node->id,
        .destination_sequence = node->sequence,
        .originator = node->id,
        .lifetime_ms = (uint32_t)(aodv_hello_lifetime(node_config(node)) / MILLISECOND),
    };
    uint8_t bytes[AODV_MAX_BYTES];
    Writer out = writer_make(bytes, sizeof bytes);
    rrep_encode(&hello, &out);
    output_send(node, (Envelope){SENT_HELLO, NODE_BROADCAST, 1, 0}, &out);
}

static TimeNs longest_jitter(const AodvConfig *config)
{
    return MIN(config->jitter, config->hello_interval / 4);
}

/* The interval runs from the latest broadcast, and jitter only shortens it. On a fixed beat, a gap
 * could last two intervals with nothing lost, and neighbours would take that for a break. */
static void on_hello_due(void *context)
{
    AodvNode *node = context;
    const AodvConfig *config = node_config(node);
    const TimeNs now = node_now(node);
    if (now >= hellos_of(node)->on_route_until || node_is_quiet(node)) {
        return;
    }
    if (now >=
        hellos_of(node)->last_broadcast_at + config->hello_interval - longest_jitter(config)) {
        say_hello(node);
    }
    const TimeNs early = random_time(&node->jitter, longest_jitter(config));
    timer_start_at(&node->aodv->sim->events, &hellos_of(node)->timer,
                   hellos_of(node)->last_broadcast_at + config->hello_interval - early);
}

void hello_note_traffic(AodvNode *node)
{
    const AodvConfig *config = node_config(node);
    if (!config->uses_hellos) {
        return;
    }
    hellos_of(node)->on_route_until = node_now(node) + config->active_route_timeout;
    if (!timer_is_running(&hellos_of(node)->timer)) {
        timer_start_in(&node->aodv->sim->events, &hellos_of(node)->timer,
                       random_time(&node->jitter, config->hello_interval));
    }
}

void hello_input(AodvNode *node, NodeId from, const Rrep *hello)
{
    const TimeNs lifetime = aodv_hello_lifetime(node_config(node));
    Route *route = table_hear_neighbour(node, from, lifetime);
    route_consider(node, route, (Offer){from, hello->destination_sequence, 1, lifetime});
    neighbour_said_hello(node, from);
}

void hello_open(Aodv *aodv)
{
    if (!aodv->config.uses_hellos) {
        return;
    }
    aodv->hellos = NEW_ARRAY(aodv->sim->memory, Hellos, aodv->net->mobility->node_count);
    for (NodeId id = 0; id < aodv->net->mobility->node_count; id++) {
        aodv->hellos[id] =
            (Hellos){timer_make(on_hello_due, &aodv->nodes[id]), .last_broadcast_at = -TIME_NEVER};
    }
}

void hello_stop(AodvNode *node)
{
    if (node_config(node)->uses_hellos) {
        timer_stop(&node->aodv->sim->events, &hellos_of(node)->timer);
    }
}
