#include "mac/audience.h"

/* Neighbours near an edge, by what a signal is to them. Each list is at its end. */
typedef struct Found {
    NodeId *decode, *sense, *disturb;
    double least_gap_m2; /* between a squared distance and the square of an edge */
} Found;

Audiences audiences_make(Sim *sim, const Mobility *mobility, const Radio *radio)
{
    return (Audiences){sim, mobility, radio, NEW_ARRAY(sim->memory, Audience, KEPT_AUDIENCES)};
}

static void make_room(Audience *audience, Memory *memory, size_t count)
{
    audience->capacity = count + count / 4 + 1;
    NodeSpan *spans[] = {&audience->known_to_decode, &audience->known_to_sense,
                         &audience->found_to_sense, &audience->disturbed};
    NodeId *room =
        memory_resize(memory, spans[0]->at, COUNT_OF(spans) * audience->capacity, sizeof *room);
    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        spans[i]->at = room + i * audience->capacity;
    }
}

/* Takes the neighbours from `next` up to a listed distance, and sorts them by their true one. No
 * branch depends on that, as none could be predicted. */
ALWAYS_INLINE static inline const Neighbour *measure(const Audiences *audiences,
                                                     const Neighbour *next, float up_to_m,
                                                     Point origin, Found *found)
{
    const Radio *radio = audiences->radio;
    const TimeNs now = sim_now(audiences->sim);
    const double decoded_m2 = radio->range_m * radio->range_m;
    const double sensed_m2 = radio->sense_range_m * radio->sense_range_m;
    const double floor_m2 = radio->interference_range_m * radio->interference_range_m;
    for (; next->distance_m < up_to_m; next++) {
        const NodeId node = next->node;
        const Point place = mobility_position(audiences->mobility, node, now);
        const double squared = squared_distance(&radio->space, origin, place);
        *found->decode = *found->sense = *found->disturb = node;
        found->decode += squared <= decoded_m2;
        found->sense += (squared > decoded_m2) & (squared <= sensed_m2);
        found->disturb += (squared > sensed_m2) & (squared <= floor_m2);
        const double to_range = fabs(squared - decoded_m2);
        const double to_sense = fabs(squared - sensed_m2);
        const double to_floor = fabs(squared - floor_m2);
        const double to_outer = MIN(to_sense, to_floor);
        const double to_edge = MIN(to_range, to_outer);
        found->least_gap_m2 = MIN(found->least_gap_m2, to_edge);
    }
    return next;
}

static inline const Neighbour *take(const Neighbour *next, float up_to_m, NodeSpan *span)
{
    NodeId *end = span->at;
    for (; next->distance_m < up_to_m; next++) {
        *end++ = next->node;
    }
    span->end = end;
    return next;
}

/* The list is in order of distance, so only two stretches of it, round the two edges, are in doubt
 * and need a position. The audience holds until one of those nodes may have crossed an edge, or a
 * stretch has widened to a further one. */
void audience_find(const Audiences *audiences, NodeId node, const NeighbourList *list,
                   Audience *audience)
{
    if (list->count >= audience->capacity) {
        make_room(audience, audiences->sim->memory, list->count);
    }
    const Radio *radio = audiences->radio;
    const float surely_decoded_m = (float)(radio->range_m - list->doubt_m);
    const float perhaps_decoded_m = (float)(radio->range_m + list->doubt_m);
    const float surely_sensed_m = (float)(radio->sense_range_m - list->doubt_m);
    const float perhaps_reached_m = (float)(radio->reach_m + list->doubt_m);
    const Point origin = mobility_position(audiences->mobility, node, sim_now(audiences->sim));

    const Neighbour *inner = take(list->nearest, surely_decoded_m, &audience->known_to_decode);
    Found found = {audience->known_to_decode.end, audience->found_to_sense.at,
                   audience->disturbed.at, INFINITY};
    const Neighbour *inner_end = measure(audiences, inner, perhaps_decoded_m, origin, &found);
    const Neighbour *outer = take(inner_end, surely_sensed_m, &audience->known_to_sense);
    const Neighbour *outer_end = measure(audiences, outer, perhaps_reached_m, origin, &found);
    audience->found_to_decode = (NodeSpan){audience->known_to_decode.end, found.decode};
    audience->found_to_sense.end = found.sense;
    audience->disturbed.end = found.disturb;

    const float inward_m =
        inner > list->nearest ? surely_decoded_m - inner[-1].distance_m : INFINITY;
    const float between_m = outer > inner_end ? MIN(inner_end->distance_m - perhaps_decoded_m,
                                                    surely_sensed_m - outer[-1].distance_m)
                                              : INFINITY;
    const float outward_m = outer_end->distance_m - perhaps_reached_m;
    const double widening_m = MIN(MIN(inward_m, between_m), outward_m);
    /* |d - e| = |d^2 - e^2| / (d + e), and no node that was measured is further than this. */
    const double furthest_m = radio->reach_m + 2 * list->doubt_m;
    const double crossing_m = found.least_gap_m2 / (2 * furthest_m);
    audience->list_number = list->number;
    audience->until_doubt_m = list->doubt_m + MIN(widening_m, crossing_m) - list->rounding_m;
}
