#include "tests/mac/air.h"

static void note(Air *air, Upcalls *log, NodeId node, NodeId from, const Packet *packet,
                 DropCause cause)
{
    Upcall upcall = {sim_now(air->sim), node, from, 0, cause};
    memcpy(&upcall.packet, packet->bytes, sizeof upcall.packet);
    ARRAY_PUSH(air->sim->memory, log, upcall);
}

static void send(Air *air, NodeId from, NodeId to, uint32_t bytes)
{
    Packet *refused = link_send(air->link, from, air_packet(air, to, bytes));
    if (refused != NULL) {
        note(air, &air->finished, from, from, refused, DROP_QUEUE_FULL);
        packet_free(&air->sim->packets, refused);
    }
}

static void on_receive(void *context, NodeId node, NodeId from, const Packet *packet)
{
    Air *air = context;
    note(air, &air->received, node, from, packet, DROP_NONE);
    if (node < air->chain_end) {
        send(air, node, node + 1, packet_size(packet));
    }
}

static void on_overhear(void *context, const NodeId *nodes, size_t count, NodeId from,
                        const Packet *packet)
{
    Air *air = context;
    for (size_t i = 0; i < count; i++) {
        note(air, &air->overheard, nodes[i], from, packet, DROP_NONE);
    }
}

static void on_finished(void *context, NodeId node, Packet *packet, DropCause cause)
{
    Air *air = context;
    note(air, &air->finished, node, node, packet, cause);
    if (air->saturates[node] && cause != DROP_NODE_OFF) {
        send(air, node, packet->next_hop, packet_size(packet));
    }
    packet_free(&air->sim->packets, packet);
}

static void on_frame(void *context, const Frame *frame)
{
    Air *air = context;
    Frame copy = *frame;
    copy.packet = NULL;
    ARRAY_PUSH(air->sim->memory, &air->frames, copy);
}

Air *air_without_link(const char *assignments)
{
    Air *air = NEW(test_memory(), Air);
    air->settings = test_settings();
    mobility_declare_keys(air->settings);
    link_declare_keys(air->settings);
    test_set(air->settings, assignments);
    air->sim = test_sim(air->settings);
    Error error = {0};
    air->mobility = mobility_create(air->sim, air->settings, &error);
    ck_assert_msg(air->mobility != NULL, "%s", error.message);
    return air;
}

bool air_add_link(Air *air, Error *error)
{
    const LinkUpcalls upcalls = {air, on_receive, on_overhear, on_finished, NULL, NULL};
    air->saturates = NEW_ARRAY(test_memory(), bool, air->mobility->node_count);
    air->link = link_create(air->sim, air->settings, air->mobility, upcalls, error);
    if (air->link != NULL) {
        link_observe(air->link, (FrameObserver){air, on_frame});
    }
    return air->link != NULL;
}

Air *air_create(const char *assignments)
{
    Air *air = air_without_link(assignments);
    Error error = {0};
    ck_assert_msg(air_add_link(air, &error), "%s", error.message);
    return air;
}

Air *air_at(const char *assignments, const Point *places, size_t count)
{
    const char *text = "";
    for (size_t i = 0; i < count; i++) {
        text =
            memory_format(test_memory(), "%s$node_(%zu) set X_ %.17g\n$node_(%zu) set Y_ %.17g\n",
                          text, i, places[i].x, i, places[i].y);
    }
    return air_create(memory_format(test_memory(), "mobility.model=trace mobility.file=%s%s%s",
                                    test_file("places.mov", text), *assignments != '\0' ? " " : "",
                                    assignments));
}

Air *air_line(const char *assignments, const double *places_m, size_t count)
{
    Point *places = NEW_ARRAY(test_memory(), Point, count);
    for (size_t i = 0; i < count; i++) {
        places[i].x = places_m[i];
    }
    return air_at(assignments, places, count);
}

Packet *air_packet(Air *air, NodeId next_hop, uint32_t bytes)
{
    const size_t length = sizeof air->packets_made;
    Packet *packet = packet_new(&air->sim->packets, length, bytes - length);
    memcpy(packet->bytes, &air->packets_made, length);
    air->packets_made++;
    packet->next_hop = next_hop;
    packet->tally = &air->tally;
    return packet;
}

void air_run(Air *air, TimeNs until)
{
    if (!events_run(&air->sim->events, until, UINT64_MAX)) {
        ck_abort_msg("%s", air->sim->failure.message);
    }
}

void air_send_at(Air *air, TimeNs time, NodeId from, NodeId to, uint32_t bytes)
{
    air_run(air, time);
    send(air, from, to, bytes);
}

void air_power_at(Air *air, TimeNs time, NodeId node, bool is_on)
{
    air_run(air, time);
    link_set_power(air->link, node, is_on);
}

void air_saturate(Air *air, NodeId from, NodeId to)
{
    air->saturates[from] = true;
    send(air, from, to, AIR_PACKET_BYTES);
}

typedef struct Loss {
    NodeId node;
    FrameType type;
    uint32_t left;
} Loss;

static bool loses(void *context, const Frame *frame, NodeId node)
{
    Loss *loss = context;
    const bool is_lost = node == loss->node && frame->type == loss->type && loss->left > 0;
    loss->left -= is_lost;
    return is_lost;
}

void air_lose(Air *air, NodeId node, FrameType type, uint32_t count)
{
    Loss *loss = NEW(test_memory(), Loss);
    *loss = (Loss){node, type, count};
    link_set_filter(air->link, (FrameFilter){loss, loses});
}

size_t air_count_at(const Upcalls *upcalls, NodeId node)
{
    size_t count = 0;
    for (size_t i = 0; i < upcalls->count; i++) {
        count += upcalls->at[i].node == node;
    }
    return count;
}

size_t air_count_frames(const Air *air, NodeId transmitter, FrameType type)
{
    size_t count = 0;
    for (size_t i = 0; i < air->frames.count; i++) {
        count += air->frames.at[i].transmitter == transmitter && air->frames.at[i].type == type;
    }
    return count;
}

Frame air_frame(const Air *air, NodeId transmitter, size_t index)
{
    for (size_t i = 0; i < air->frames.count; i++) {
        if (air->frames.at[i].transmitter == transmitter && index-- == 0) {
            return air->frames.at[i];
        }
    }
    ck_abort_msg("node %u sent too few frames", transmitter);
    return (Frame){0};
}

double air_result(const Air *air, const char *path)
{
    Results *results = results_create(test_memory());
    link_report(air->link, results);
    return results_number(results, path);
}
