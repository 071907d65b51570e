#include "routing/routing.h"

#include "routing/aodv/aodv.h"
#include "routing/oracle.h"
#include "routing/topology.h"

struct Routing {
    const Protocol *protocol;
    const Topology *topology; /* or NULL */
};

static const Key routing_keys[] = {
    {"routing.protocol", KEY_WORD, "aodv", .words = "aodv oracle",
     .help = "aodv is RFC 3561; oracle knows the shortest path and sends nothing"},
    {0},
};

void routing_declare_keys(Settings *settings)
{
    settings_declare(settings, routing_keys);
    settings_declare(settings, aodv_keys);
    settings_declare(settings, topology_keys);
}

Routing *routing_create(Net *net, Settings *settings, Error *error)
{
    Routing *routing = NEW(net->sim->memory, Routing);
    const bool is_oracle = settings_is(settings, "routing.protocol", "oracle");
    Graph *graph = is_oracle || topology_is_wanted(settings) ? graph_create(net, settings) : NULL;
    routing->protocol = is_oracle ? oracle_create(net, graph) : aodv_create(net, settings, error);
    if (routing->protocol == NULL) {
        return NULL;
    }
    if (topology_is_wanted(settings)) {
        routing->topology = topology_create(net, graph, routing->protocol, settings, error);
        if (routing->topology == NULL) {
            return NULL;
        }
    }
    return routing;
}

void routing_report(const Routing *routing, Results *results)
{
    static const char *const names[CONTROL_KIND_COUNT] = {
        [CONTROL_RREQ] = "rreq",   [CONTROL_RREP] = "rrep",         [CONTROL_RERR] = "rerr",
        [CONTROL_HELLO] = "hello", [CONTROL_RREP_ACK] = "rrep_ack",
    };
    const Protocol *protocol = routing->protocol;
    for (ControlKind kind = 0; kind < CONTROL_KIND_COUNT; kind++) {
        results_set_count(results, memory_format(results->memory, "routing.%s", names[kind]),
                          protocol->control[kind].frames);
        results_set_traffic(results, names[kind], &protocol->control[kind]);
    }
    results_set_count(results, "routing.discoveries", protocol->discoveries);
    results_set_count(results, "routing.failed_discoveries", protocol->failed_discoveries);
    results_set_count(results, "routing.repairs", protocol->repairs);
    results_set_count(results, "routing.failed_repairs", protocol->failed_repairs);
    if (routing->topology != NULL) {
        topology_report(routing->topology, results);
    }
}
