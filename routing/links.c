#include "routing/links.h"

#include "mac/grid.h"

/* A node is surveyed again before it has moved further than the slack. So two nodes that were more
 * than a range and two slacks apart cannot come into range unnoticed. */
#define SLACK_PER_RANGE 0.125
/* More than the rounding error of any distance. */
#define ROUNDING_M 1e-6

enum {
    BLOCK_NODES = 64
};

typedef struct Vertex {
    NodeList neighbours;
    bool was_linked, is_linked; /* to the node that is being surveyed */
} Vertex;

struct Links {
    Net *net;
    LinksListener listener;
    Area space;
    double *range_m; /* for each node; a link needs the shorter of two */
    double slack_m;
    bool is_tight; /* it wraps so soon that two nodes may meet by either way round */
    Grid *grid;
    Vertex *vertices;
    TimeNs *due_at;       /* of any two nodes, one is due before their link can change */
    TimeNs *block_due_at; /* the earliest of each BLOCK_NODES, so that few need a look */
    TimeNs earliest_due;
};

static inline Point position_of(const Links *links, NodeId node)
{
    return mobility_position(links->net->mobility, node, sim_now(links->net->sim));
}

static double horizon_of(const Links *links, double range_m)
{
    return range_m + 2 * links->slack_m + ROUNDING_M;
}

static void forget_neighbour(Vertex *vertex, NodeId neighbour)
{
    size_t i = 0;
    while (vertex->neighbours.at[i] != neighbour) {
        i++;
    }
    vertex->neighbours.at[i] = vertex->neighbours.at[--vertex->neighbours.count];
}

static void set_link(Links *links, NodeId a, NodeId b, bool is_up)
{
    if (is_up) {
        ARRAY_PUSH(links->net->sim->memory, &links->vertices[a].neighbours, b);
        ARRAY_PUSH(links->net->sim->memory, &links->vertices[b].neighbours, a);
    } else {
        forget_neighbour(&links->vertices[a], b);
        forget_neighbour(&links->vertices[b], a);
    }
    links->listener.changed(links->listener.context, (LinkChange){a, b, is_up});
}

/* When a node at `offset`, moving by `drift`, is first `radius_m` away: the earliest positive root
 * of |offset + drift t| = radius_m. */
static double seconds_to_circle(Point offset, Point drift, double radius_m)
{
    const double a = point_dot(drift, drift);
    const double b = point_dot(offset, drift);
    const double c = point_dot(offset, offset) - radius_m * radius_m;
    const double discriminant = b * b - a * c;
    if (c < 0) {
        return (sqrt(discriminant) - b) / a;
    }
    return b >= 0 || discriminant < 0 ? INFINITY : (-b - sqrt(discriminant)) / a;
}

/* Links the node to those in range. Returns for how many seconds none can come or go. */
static double survey_surroundings(Links *links, NodeId node)
{
    const Leg *legs = links->net->mobility->legs;
    const Point here = position_of(links, node);
    const double speed = point_length(legs[node].velocity);
    double calm_s = speed > 0 ? links->slack_m / speed : time_to_seconds(TIME_NEVER);
    const double own_range_m = links->range_m[node];
    const double horizon_m = horizon_of(links, own_range_m);
    const NodeList *near = grid_near(links->grid, here, horizon_m);
    for (size_t i = 0; i < near->count; i++) {
        PREFETCH(&legs[near->at[i]]);
    }
    for (size_t i = 0; i < near->count; i++) {
        const NodeId other = near->at[i];
        const Point offset = area_offset(&links->space, here, position_of(links, other));
        const double distance_m2 = point_dot(offset, offset);
        if (distance_m2 > horizon_m * horizon_m || other == node || !net_is_on(links->net, other)) {
            continue;
        }
        const double range_m = MIN(own_range_m, links->range_m[other]);
        if (distance_m2 <= range_m * range_m) {
            links->vertices[other].is_linked = true;
            if (!links->vertices[other].was_linked) {
                set_link(links, node, other, true);
            }
        }
        const Point drift = point_subtract(legs[other].velocity, legs[node].velocity);
        const double gap_m = fabs(sqrt(distance_m2) - range_m) - ROUNDING_M;
        if (gap_m <= 0) {
            calm_s = speed > 0 || point_dot(drift, drift) > 0 ? 0 : calm_s;
        } else if (gap_m * gap_m < calm_s * calm_s * point_dot(drift, drift)) {
            const double edge_m = range_m + copysign(ROUNDING_M, distance_m2 - range_m * range_m);
            calm_s = links->is_tight ? gap_m / point_length(drift)
                                     : fmin(calm_s, seconds_to_circle(offset, drift, edge_m));
        }
    }
    return calm_s;
}

static void survey(Links *links, NodeId node)
{
    const Vertex *vertex = &links->vertices[node];
    for (size_t i = 0; i < vertex->neighbours.count; i++) {
        links->vertices[vertex->neighbours.at[i]].was_linked = true;
    }
    links->due_at[node] = TIME_NEVER;
    if (net_is_on(links->net, node)) {
        const TimeNs calm = time_from_seconds(survey_surroundings(links, node));
        links->due_at[node] = sim_now(links->net->sim) + MAX(calm, 1);
    }
    for (size_t i = vertex->neighbours.count; i-- > 0;) {
        Vertex *other = &links->vertices[vertex->neighbours.at[i]];
        if (!other->is_linked) {
            set_link(links, node, vertex->neighbours.at[i], false);
        }
        other->was_linked = other->is_linked = false;
    }
}

/* Returns when the next of its nodes is due. */
static TimeNs update_block(Links *links, uint32_t block, TimeNs now)
{
    const NodeId end = MIN((block + 1) * BLOCK_NODES, links->net->mobility->node_count);
    TimeNs earliest = TIME_NEVER;
    for (NodeId node = block * BLOCK_NODES; node < end; node++) {
        if (links->due_at[node] <= now) {
            survey(links, node);
        }
        earliest = MIN(earliest, links->due_at[node]);
    }
    return earliest;
}

void links_update(Links *links)
{
    const TimeNs now = sim_now(links->net->sim);
    if (now < links->earliest_due) {
        return;
    }
    const uint32_t node_count = links->net->mobility->node_count;
    TimeNs earliest = TIME_NEVER;
    for (uint32_t block = 0; block * BLOCK_NODES < node_count; block++) {
        if (links->block_due_at[block] <= now) {
            links->block_due_at[block] = update_block(links, block, now);
        }
        earliest = MIN(earliest, links->block_due_at[block]);
    }
    links->earliest_due = earliest;
}

Neighbours links_of(const Links *links, NodeId node)
{
    const Vertex *vertex = &links->vertices[node];
    return (Neighbours){vertex->neighbours.at, vertex->neighbours.count};
}

bool links_joins(const Links *links, NodeId a, NodeId b)
{
    const Point offset = area_offset(&links->space, position_of(links, a), position_of(links, b));
    const double range_m = MIN(links->range_m[a], links->range_m[b]);
    return point_dot(offset, offset) <= range_m * range_m && net_is_on(links->net, a) &&
           net_is_on(links->net, b);
}

static void make_due(Links *links, NodeId node)
{
    links->due_at[node] = links->block_due_at[node / BLOCK_NODES] = links->earliest_due = 0;
}

static void on_leg_started(void *context, NodeId node, const Leg *previous)
{
    (void)previous;
    Links *links = context;
    grid_refile(links->grid, node);
    make_due(links, node);
}

static void on_power_changed(void *context, NodeId node, bool is_on)
{
    (void)is_on;
    make_due(context, node);
}

Links *links_create(Net *net, const Settings *settings, LinksListener listener)
{
    Memory *memory = net->sim->memory;
    Links *links = NEW(memory, Links);
    links->net = net;
    links->listener = listener;
    links->space = net->mobility->area;
    links->space.wraps = settings_switch(settings, "radio.wrap");
    links->range_m = NEW_ARRAY(memory, double, net->mobility->node_count);
    double longest_m = 0;
    for (NodeId node = 0; node < net->mobility->node_count; node++) {
        links->range_m[node] = link_node_range_m(net->link, node);
        longest_m = MAX(longest_m, links->range_m[node]);
    }
    links->slack_m = longest_m * SLACK_PER_RANGE;
    links->is_tight = links->space.wraps && MIN(links->space.width_m, links->space.height_m) <=
                                                2 * horizon_of(links, longest_m);
    links->grid = grid_create(net->sim, net->mobility, links->space, horizon_of(links, longest_m));
    links->vertices = NEW_ARRAY(memory, Vertex, net->mobility->node_count);
    links->due_at = NEW_ARRAY(memory, TimeNs, net->mobility->node_count);
    links->block_due_at = NEW_ARRAY(memory, TimeNs, net->mobility->node_count / BLOCK_NODES + 1);
    mobility_listen(net->mobility, (MobilityListener){links, on_leg_started});
    net_add_service(net, (Service){.context = links, .power_changed = on_power_changed});
    return links;
}
