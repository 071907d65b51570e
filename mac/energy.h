/* The linear energy model: a data frame costs each node that handles it m * bytes + b. The
 * constants b cover RTS, CTS and ACK, so those frames cost nothing themselves. */
#ifndef MAC_ENERGY_H
#define MAC_ENERGY_H

#include "src/results.h"
#include "src/sim.h"

typedef enum EnergyUse {
    ENERGY_UNICAST_SEND,
    ENERGY_UNICAST_RECEIVE,
    ENERGY_BROADCAST_SEND,
    ENERGY_BROADCAST_RECEIVE,
    ENERGY_OVERHEAR,
    ENERGY_USE_COUNT,
} EnergyUse;

typedef struct Energy {
    const Sim *sim;
    double per_byte_uj[ENERGY_USE_COUNT], per_frame_uj[ENERGY_USE_COUNT];
    uint32_t node_count;
    double *node_uj, total_uj; /* since the warm-up ended */
} Energy;

extern const Key energy_keys[];

Energy energy_make(const Sim *sim, const Settings *settings, uint32_t node_count);
void energy_report(const Energy *energy, Results *results);

/* `tally` may be NULL. It is charged during the warm-up too. */
static inline void energy_charge(Energy *energy, NodeId node, EnergyUse use, uint32_t bytes,
                                 Tally *tally)
{
    const double cost_uj = energy->per_byte_uj[use] * bytes + energy->per_frame_uj[use];
    if (tally != NULL) {
        tally->energy_uj += cost_uj;
    }
    if (sim_is_measuring(energy->sim)) {
        energy->node_uj[node] += cost_uj;
        energy->total_uj += cost_uj;
    }
}

#endif
