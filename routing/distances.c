#include "routing/distances.h"

enum {
    SMALL_PARTITION_NODES = 32
};

static uint32_t least_among_neighbours(const Mender *mender, const uint32_t *hops, NodeId node)
{
    const Neighbours neighbours = links_of(mender->links, node);
    uint32_t least = UNREACHABLE;
    for (size_t i = 0; i < neighbours.count; i++) {
        if (hops[neighbours.at[i]] < least &&
            distances_lead_through(mender, hops, neighbours.at[i])) {
            least = hops[neighbours.at[i]];
        }
    }
    return least;
}

/* A node with no nearer neighbour loses its count, and casts doubt on those beyond it. Each count
 * that is left has a falling chain to the root, so none is too low. */
static void forget_unsupported(Mender *mender, uint32_t *hops)
{
    for (size_t next = 0; next < mender->doubted.count; next++) {
        const NodeId node = mender->doubted.at[next];
        const uint32_t old = hops[node];
        if (old == 0 || old == UNREACHABLE || least_among_neighbours(mender, hops, node) < old) {
            continue;
        }
        hops[node] = UNREACHABLE;
        const Neighbours neighbours = links_of(mender->links, node);
        for (size_t i = 0; i < neighbours.count; i++) {
            if (hops[neighbours.at[i]] > old && hops[neighbours.at[i]] != UNREACHABLE) {
                ARRAY_PUSH(mender->memory, &mender->doubted, neighbours.at[i]);
            }
        }
    }
}

static void offer(Mender *mender, const Distances *distances, NodeId node, uint32_t count)
{
    if (count < distances->hops[node] && count <= distances->horizon) {
        distances->hops[node] = count;
        mender->marks[node] |= distances->mark;
        if (distances_lead_through(mender, distances->hops, node)) {
            ARRAY_PUSH(mender->memory, &mender->lowered, node);
        }
    }
}

static void offer_to_neighbours(Mender *mender, const Distances *distances, NodeId node)
{
    const Neighbours neighbours = links_of(mender->links, node);
    for (size_t i = 0; i < neighbours.count; i++) {
        offer(mender, distances, neighbours.at[i], distances->hops[node] + 1);
    }
}

/* A count can be too high only at a doubted node, or beside one whose count has just fallen. */
static void lower_overestimates(Mender *mender, const Distances *distances)
{
    for (size_t i = 0; i < mender->doubted.count; i++) {
        const NodeId node = mender->doubted.at[i];
        offer(mender, distances, node, least_among_neighbours(mender, distances->hops, node) + 1);
    }
    for (size_t next = 0; next < mender->lowered.count; next++) {
        offer_to_neighbours(mender, distances, mender->lowered.at[next]);
    }
}

void distances_search(Mender *mender, Distances *distances, NodeId first, NodeId end, NodeId wanted)
{
    uint32_t *hops = distances->hops;
    for (size_t node = mender->node_count; node-- > 0;) {
        hops[node] = UNREACHABLE;
    }
    distances->horizon = UNREACHABLE;
    mender->lowered.count = 0;
    for (NodeId root = first; root < end; root++) {
        offer(mender, distances, root, 0);
    }
    for (size_t next = 0; next < mender->lowered.count; next++) {
        if (wanted != NODE_NONE && hops[wanted] != UNREACHABLE) {
            distances->horizon = hops[wanted] + hops[wanted] / 4;
        }
        offer_to_neighbours(mender, distances, mender->lowered.at[next]);
    }
}

/* A link matters only to its further end: if it may have been that end's way to the root, or may
 * now be a shorter one. */
void distances_mend(Mender *mender, const Distances *distances, const MarkedChange *changes,
                    size_t count)
{
    uint32_t *hops = distances->hops;
    mender->doubted.count = mender->lowered.count = 0;
    for (size_t i = 0; i < count; i++) {
        if ((changes[i].marks & distances->mark) == 0) {
            continue;
        }
        const LinkChange *change = &changes[i].link;
        const uint32_t nearer = MIN(hops[change->a], hops[change->b]);
        const NodeId further = hops[change->a] > nearer ? change->a : change->b;
        if (change->is_up ? hops[further] > nearer + 1 && nearer < distances->horizon
                          : hops[further] == nearer + 1) {
            ARRAY_PUSH(mender->memory, &mender->doubted, further);
        }
    }
    forget_unsupported(mender, hops);
    lower_overestimates(mender, distances);
}

bool distances_is_cut_off(Mender *mender, const Distances *distances, NodeId node)
{
    NodeList *found = &mender->doubted;
    found->count = 0;
    ARRAY_PUSH(mender->memory, found, node);
    for (size_t next = 0; next < found->count; next++) {
        const Neighbours neighbours = links_of(mender->links, found->at[next]);
        for (size_t i = 0; i < neighbours.count; i++) {
            const NodeId other = neighbours.at[i];
            if (distances->hops[other] != UNREACHABLE || found->count > SMALL_PARTITION_NODES) {
                return false;
            }
            size_t place = 0;
            while (place < found->count && found->at[place] != other) {
                place++;
            }
            if (place == found->count) {
                ARRAY_PUSH(mender->memory, found, other);
            }
        }
    }
    return true;
}
