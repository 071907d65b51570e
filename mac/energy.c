#include "mac/energy.h"

#define MOST_UJ 1e9

/* Two keys for each EnergyUse, in its order. The defaults are published figures for a WaveLAN card
 * at 2 Mbit/s. */
const Key energy_keys[] = {
    {"energy.unicast_send_per_byte", KEY_NUMBER, "1.9", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "cost per byte of sending a unicast frame"},
    {"energy.unicast_send_per_frame", KEY_NUMBER, "420", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "fixed cost of sending a unicast frame with its control frames"},
    {"energy.unicast_receive_per_byte", KEY_NUMBER, "0.42", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "cost per byte of receiving a unicast frame"},
    {"energy.unicast_receive_per_frame", KEY_NUMBER, "330", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "fixed cost of receiving a unicast frame with its control frames"},
    {"energy.broadcast_send_per_byte", KEY_NUMBER, "1.9", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "cost per byte of sending a broadcast"},
    {"energy.broadcast_send_per_frame", KEY_NUMBER, "250", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "fixed cost of sending a broadcast"},
    {"energy.broadcast_receive_per_byte", KEY_NUMBER, "0.5", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "cost per byte of receiving a broadcast"},
    {"energy.broadcast_receive_per_frame", KEY_NUMBER, "56", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "fixed cost of receiving a broadcast"},
    {"energy.overhear_per_byte", KEY_NUMBER, "0.388", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "cost per byte of hearing a unicast frame for another node"},
    {"energy.overhear_per_frame", KEY_NUMBER, "136", .min = 0, .max = MOST_UJ, .unit = "uJ",
     .help = "fixed cost of hearing a unicast frame for another node"},
    {0},
};

Energy energy_make(const Sim *sim, const Settings *settings, uint32_t node_count)
{
    Energy energy = {.sim = sim, .node_count = node_count};
    energy.node_uj = NEW_ARRAY(sim->memory, double, node_count);
    for (size_t use = 0; use < ENERGY_USE_COUNT; use++) {
        energy.per_byte_uj[use] = settings_number(settings, energy_keys[2 * use].name);
        energy.per_frame_uj[use] = settings_number(settings, energy_keys[2 * use + 1].name);
    }
    return energy;
}

void energy_watch(Energy *energy, void (*alarm)(void *context, NodeId node), void *context)
{
    energy->alarm = alarm;
    energy->alarm_context = context;
    energy->alarm_uj = NEW_ARRAY(energy->sim->memory, double, energy->node_count);
    for (NodeId node = 0; node < energy->node_count; node++) {
        energy->alarm_uj[node] = INFINITY;
    }
}

static void raise_alarms(const Energy *energy, const NodeId *nodes, size_t count)
{
    for (size_t i = 0; energy->alarm_uj != NULL && i < count; i++) {
        if (energy->node_uj[nodes[i]] > energy->alarm_uj[nodes[i]]) {
            energy->alarm(energy->alarm_context, nodes[i]);
        }
    }
}

static double cost_uj(const Energy *energy, EnergyUse use, const Frame *frame)
{
    return energy->per_byte_uj[use] * frame_bytes(frame) + energy->per_frame_uj[use];
}

static void add_to_totals(Energy *energy, const Frame *frame, double sum_uj)
{
    if (frame->packet->tally != NULL) {
        frame->packet->tally->energy_uj += sum_uj;
    }
    energy->total_uj += sim_is_measuring(energy->sim) ? sum_uj : 0;
}

void energy_charge_sender(Energy *energy, const Frame *frame)
{
    const bool is_broadcast = frame->receiver == NODE_BROADCAST;
    const double own_uj =
        cost_uj(energy, is_broadcast ? ENERGY_BROADCAST_SEND : ENERGY_UNICAST_SEND, frame);
    energy->node_uj[frame->transmitter] += sim_is_measuring(energy->sim) ? own_uj : 0;
    add_to_totals(energy, frame, own_uj);
    raise_alarms(energy, &frame->transmitter, 1);
}

bool energy_charge_listeners(Energy *energy, const Frame *frame, const NodeId *nodes, size_t count)
{
    const NodeId receiver = frame->receiver;
    const double receiver_uj = cost_uj(energy, ENERGY_UNICAST_RECEIVE, frame);
    const double other_uj = cost_uj(
        energy, receiver == NODE_BROADCAST ? ENERGY_BROADCAST_RECEIVE : ENERGY_OVERHEAR, frame);
    const bool is_measuring = sim_is_measuring(energy->sim);
    /* All are charged alike, and then the receiver's charge is put right. */
    double *node_uj = energy->node_uj;
    const double receiver_had_uj = receiver < energy->node_count ? node_uj[receiver] : 0;
    if (is_measuring) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            node_uj[nodes[i]] += other_uj;
        }
    }
    /* A charge mostly shows that the receiver is among them, and saves the search. */
    size_t receivers = receiver < energy->node_count && node_uj[receiver] != receiver_had_uj;
    for (size_t i = 0; receiver != NODE_BROADCAST && receivers == 0 && i < count; i++) {
        receivers = nodes[i] == receiver;
    }
    if (receivers > 0 && is_measuring) {
        node_uj[receiver] = receiver_had_uj + receiver_uj;
    }
    add_to_totals(energy, frame,
                  (double)receivers * receiver_uj + (double)(count - receivers) * other_uj);
    raise_alarms(energy, nodes, count);
    return receivers > 0;
}

static void report_spent(Results *results, double sum_uj, double most_uj, uint32_t node_count)
{
    results_set_number(results, "energy.total_j", sum_uj / 1e6);
    results_set_number(results, "energy.node_mean_j", sum_uj / 1e6 / node_count);
    results_set_number(results, "energy.node_max_j", most_uj / 1e6);
}

static void report_group(const Energy *energy, const Groups *groups, uint32_t index,
                         Results *results)
{
    double sum_uj = 0;
    double most_uj = 0;
    for (NodeId node = 0; node < groups->of_node.count; node++) {
        const double own_uj = group_index(groups, node) == index ? energy->node_uj[node] : 0;
        sum_uj += own_uj;
        most_uj = MAX(most_uj, own_uj);
    }
    Results own = group_results(results, &groups->at[index]);
    report_spent(&own, sum_uj, most_uj, groups->at[index].size);
}

void energy_report(const Energy *energy, const Groups *groups, Results *results)
{
    double most_uj = 0;
    for (NodeId node = 0; node < energy->node_count; node++) {
        most_uj = MAX(most_uj, energy->node_uj[node]);
    }
    report_spent(results, energy->total_uj, most_uj, energy->node_count);
    for (uint32_t index = 0; index < groups->count; index++) {
        if (group_is_reported(groups, index)) {
            report_group(energy, groups, index, results);
        }
    }
}
