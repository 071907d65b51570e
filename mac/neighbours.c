#include "mac/neighbours.h"

#include <stdlib.h>
#include <string.h>

#define SLACK_SHARE 0.2 /* of the reach */
/* Doubt costs a position for each neighbour near an edge. Once a list's doubts add up to this many
 * reaches, that has cost about as much as building it anew. */
#define DOUBT_BUDGET 2.0
/* A step between two legs that is smaller than this is rounding; a larger one is a jump. */
#define LARGEST_SEAM_M 1e-4

enum {
    /* Class 0 stands still; the others rise in eighths of an octave. */
    CLASSES_PER_OCTAVE = 8,
    LOWEST_OCTAVE = -10,
    HIGHEST_OCTAVE = 100,
    SPEED_CLASSES = 1 + (HIGHEST_OCTAVE - LOWEST_OCTAVE + 1) * CLASSES_PER_OCTAVE,
    SORT_BINS = 128,
    LONGEST_BINNED_SORT = 512,
};

/* By distance, then by node: the bits of a float that is not negative sort as it does. */
typedef uint64_t SortKey;

typedef struct StoredList {
    Neighbour *at;
    uint32_t count, number;
    double odometer_m; /* when it was built */
    float rounding_m;
    float doubt_left_m; /* 0 for a list that must be built anew */
} StoredList;

struct Neighbours {
    Sim *sim;
    const Mobility *mobility;
    Area space;
    double reach_m, slack_m;
    Grid *grid;
    StoredList *lists;
    uint32_t lists_built;
    SortKey *keys;

    /* The odometer runs at the speed of the fastest node, so none travels further than it does. */
    double odometer_m, odometer_mps;
    TimeNs odometer_read_at;
    uint32_t nodes_in_class[SPEED_CLASSES];
    uint16_t *class_of; /* each node */
    size_t fastest_class;
};

static size_t speed_class(const Leg *leg)
{
    const double speed = point_length(leg->velocity);
    if (leg->absent || speed == 0) {
        return 0;
    }
    int octave = 0;
    const double fraction = frexp(fmin(speed, ldexp(0.99, HIGHEST_OCTAVE)), &octave);
    if (octave < LOWEST_OCTAVE) {
        return 1;
    }
    return 1 + (size_t)(octave - LOWEST_OCTAVE) * CLASSES_PER_OCTAVE +
           (size_t)((2 * fraction - 1) * CLASSES_PER_OCTAVE);
}

static double top_speed_of_class(size_t class)
{
    if (class == 0) {
        return 0;
    }
    const int octave = (int)((class - 1) / CLASSES_PER_OCTAVE) + LOWEST_OCTAVE;
    const size_t step = (class - 1) % CLASSES_PER_OCTAVE + 1;
    return ldexp(1 + (double)step / CLASSES_PER_OCTAVE, octave - 1);
}

static double odometer_now(const Neighbours *neighbours)
{
    const TimeNs elapsed = sim_now(neighbours->sim) - neighbours->odometer_read_at;
    return neighbours->odometer_m + neighbours->odometer_mps * (double)elapsed * 1e-9;
}

static void count_speed(Neighbours *neighbours, NodeId node)
{
    const size_t class = speed_class(&neighbours->mobility->legs[node]);
    neighbours->class_of[node] = (uint16_t) class;
    neighbours->nodes_in_class[class]++;
    size_t fastest = MAX(neighbours->fastest_class, class);
    while (neighbours->nodes_in_class[fastest] == 0) {
        fastest--;
    }
    if (fastest != neighbours->fastest_class) {
        neighbours->odometer_m = odometer_now(neighbours);
        neighbours->odometer_read_at = sim_now(neighbours->sim);
        neighbours->odometer_mps = top_speed_of_class(fastest);
        neighbours->fastest_class = fastest;
    }
}

Neighbours *neighbours_create(Sim *sim, const Mobility *mobility, Area space, double reach_m)
{
    Neighbours *neighbours = NEW(sim->memory, Neighbours);
    neighbours->sim = sim;
    neighbours->mobility = mobility;
    neighbours->space = space;
    neighbours->reach_m = reach_m;
    neighbours->slack_m = reach_m * SLACK_SHARE;
    neighbours->grid = grid_create(sim, mobility, space, reach_m + neighbours->slack_m);
    neighbours->lists = NEW_ALIGNED_ARRAY(sim->memory, StoredList, mobility->node_count);
    neighbours->class_of = NEW_ARRAY(sim->memory, uint16_t, mobility->node_count);
    neighbours->keys = NEW_ARRAY(sim->memory, SortKey, mobility->node_count);
    for (NodeId node = 0; node < mobility->node_count; node++) {
        count_speed(neighbours, node);
    }
    return neighbours;
}

/* A list that still serves and names a node at `place`, or would have to, belongs to a node within
 * the reach and twice the slack of it. */
static void outdate_lists_near(Neighbours *neighbours, Point place)
{
    const NodeList *near =
        grid_near(neighbours->grid, place, neighbours->reach_m + 2 * neighbours->slack_m);
    for (size_t i = 0; i < near->count; i++) {
        neighbours->lists[near->at[i]].doubt_left_m = 0;
    }
}

void neighbours_leg_started(Neighbours *neighbours, NodeId node, const Leg *previous)
{
    const Leg *leg = &neighbours->mobility->legs[node];
    neighbours->nodes_in_class[neighbours->class_of[node]]--;
    count_speed(neighbours, node);
    grid_refile(neighbours->grid, node);

    const Point left = leg_position(previous, sim_now(neighbours->sim));
    const Point entered = leg_position(leg, sim_now(neighbours->sim));
    const double step_m = sqrt(squared_distance(&neighbours->space, left, entered));
    if (step_m <= LARGEST_SEAM_M && leg->absent == previous->absent) {
        neighbours->odometer_m += step_m;
        return;
    }
    neighbours->lists[node].doubt_left_m = 0;
    if (!previous->absent) {
        outdate_lists_near(neighbours, left);
    }
    if (!leg->absent) {
        outdate_lists_near(neighbours, entered);
    }
}

static SortKey key_of(float distance_m, NodeId node)
{
    uint32_t bits = 0;
    memcpy(&bits, &distance_m, sizeof bits);
    return (SortKey)bits << 32 | node;
}

static float distance_in(SortKey key)
{
    const uint32_t bits = (uint32_t)(key >> 32);
    float distance_m = 0;
    memcpy(&distance_m, &bits, sizeof bits);
    return distance_m;
}

static int compare_keys(const void *a, const void *b)
{
    const SortKey first = *(const SortKey *)a;
    const SortKey second = *(const SortKey *)b;
    return (first > second) - (first < second);
}

/* A counting sort by distance leaves so little to an insertion sort that the two are several times
 * quicker than qsort. */
static void sort_keys(SortKey *keys, size_t count, double radius_m)
{
    if (count > LONGEST_BINNED_SORT) {
        qsort(keys, count, sizeof *keys, compare_keys);
        return;
    }
    const float bins_per_m = (float)((SORT_BINS - 1) / radius_m);
    uint16_t starts[SORT_BINS + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        starts[(int)(distance_in(keys[i]) * bins_per_m) + 1]++;
    }
    for (size_t bin = 1; bin < SORT_BINS; bin++) {
        starts[bin] = (uint16_t)(starts[bin] + starts[bin - 1]);
    }
    SortKey binned[LONGEST_BINNED_SORT];
    for (size_t i = 0; i < count; i++) {
        binned[starts[(int)(distance_in(keys[i]) * bins_per_m)]++] = keys[i];
    }
    for (size_t i = 0; i < count; i++) {
        size_t place = i;
        for (; place > 0 && binned[i] < keys[place - 1]; place--) {
            keys[place] = keys[place - 1];
        }
        keys[place] = binned[i];
    }
}

__attribute__((noinline)) static void build_list(Neighbours *neighbours, NodeId node,
                                                 double odometer_m)
{
    const TimeNs now = sim_now(neighbours->sim);
    const Point centre = mobility_position(neighbours->mobility, node, now);
    const double radius_m = neighbours->reach_m + neighbours->slack_m;
    const NodeList *near = grid_near(neighbours->grid, centre, radius_m);
    for (size_t i = 0; i < near->count; i++) {
        PREFETCH(&neighbours->mobility->legs[near->at[i]]);
    }
    uint32_t count = 0;
    for (size_t i = 0; i < near->count; i++) {
        const Point at = mobility_position(neighbours->mobility, near->at[i], now);
        const double squared = squared_distance(&neighbours->space, centre, at);
        neighbours->keys[count] = key_of((float)sqrt(squared), near->at[i]);
        count += (squared <= radius_m * radius_m) & (near->at[i] != node);
    }

    StoredList *list = &neighbours->lists[node];
    const size_t capacity = ((size_t)count + 4) / 4 * 4; /* what one outgrows, another reuses */
    list->at = memory_resize(neighbours->sim->memory, list->at, capacity, sizeof *list->at);
    sort_keys(neighbours->keys, count, radius_m);
    for (uint32_t i = 0; i < count; i++) {
        list->at[i].distance_m = distance_in(neighbours->keys[i]);
        list->at[i].node = neighbours->keys[i] & 0xffffff;
    }
    list->at[count] = (Neighbour){.distance_m = INFINITY};
    list->count = count;
    list->number = ++neighbours->lists_built;
    list->odometer_m = odometer_m;
    list->rounding_m = (float)(1e-6 * radius_m + 1e-14 * (fabs(centre.x) + fabs(centre.y)));
    /* An absent node is not in the grid, so no jump would outdate its list. */
    const bool is_absent = neighbours->mobility->legs[node].absent;
    list->doubt_left_m = is_absent ? 0 : (float)(DOUBT_BUDGET * neighbours->reach_m);
}

NeighbourList neighbours_of(Neighbours *neighbours, NodeId node)
{
    StoredList *list = &neighbours->lists[node];
    const double odometer_m = odometer_now(neighbours);
    /* Both ends of a link move, and a large reading is a coarse one. */
    double drift_m = 2 * (odometer_m - list->odometer_m) + 1e-14 * odometer_m;
    if (list->doubt_left_m <= 0 || drift_m + list->rounding_m >= neighbours->slack_m) {
        build_list(neighbours, node, odometer_m);
        drift_m = 0;
    }
    list->doubt_left_m -= (float)drift_m;
    return (NeighbourList){list->at, list->count, list->number, drift_m + list->rounding_m,
                           list->rounding_m};
}

void neighbours_prefetch_head(const Neighbours *neighbours, NodeId node)
{
    memory_prefetch_line(&neighbours->lists[node]);
}

void neighbours_prefetch(const Neighbours *neighbours, NodeId node)
{
    const StoredList *list = &neighbours->lists[node];
    if (list->at != NULL) {
        memory_prefetch(list->at, (list->count + 1) * sizeof *list->at);
    }
}

void neighbours_within_reach(Neighbours *neighbours, NodeId node, NodeList *within)
{
    const NeighbourList list = neighbours_of(neighbours, node);
    const double reach_m = neighbours->reach_m;
    if (list.count > within->capacity) {
        within->capacity = list.count + list.count / 4;
        within->at = memory_resize(neighbours->sim->memory, within->at, within->capacity,
                                   sizeof *within->at);
    }
    size_t count = 0;
    const Neighbour *next = list.nearest;
    for (; next->distance_m < reach_m - list.doubt_m; next++) {
        within->at[count++] = next->node;
    }
    const TimeNs now = sim_now(neighbours->sim);
    const Point centre = mobility_position(neighbours->mobility, node, now);
    for (; next->distance_m < reach_m + list.doubt_m; next++) {
        const Point at = mobility_position(neighbours->mobility, next->node, now);
        within->at[count] = next->node;
        count += squared_distance(&neighbours->space, centre, at) <= reach_m * reach_m;
    }
    within->count = count;
}
