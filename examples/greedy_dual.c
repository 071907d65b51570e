/* A replacement policy as a plug-in: GreedyDual-Size with frequency. A copy is worth the hops that
 * it saves per byte, on top of a floor that rises with every eviction, so that old copies age. */
#include <hopcache.h>

static void raise_worth(const hc_copy *copy)
{
    const double *floor = hc_copy_node_state(copy);
    double *worth = hc_copy_state(copy);
    const double uses = 1 + hc_copy_get(copy, HC_COPY_HITS);
    *worth = *floor + uses * hc_copy_get(copy, HC_COPY_HOPS) / hc_copy_get(copy, HC_COPY_BYTES);
}

static double worth(const hc_copy *copy)
{
    return *(const double *)hc_copy_state(copy);
}

static void raise_floor(const hc_copy *copy)
{
    double *floor = hc_copy_node_state(copy);
    if (hc_copy_get(copy, HC_COPY_EXPIRY) > hc_copy_get(copy, HC_COPY_NOW)) {
        *floor = worth(copy);
    }
}

const hc_policy hc_plugin_policy = {
    .size = sizeof(hc_policy),
    .worth = worth,
    .copy_state_size = sizeof(double),
    .node_state_size = sizeof(double),
    .admitted = raise_worth,
    .used = raise_worth,
    .removed = raise_floor,
};
