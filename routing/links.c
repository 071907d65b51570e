#include "routing/links.h"

/* Each node is filed in a grid under an anchor, from which it may stray by the slack. Cells are a
 * range and two slacks wide, so nodes in range of each other are filed in adjacent cells. */
#define SLACK_PER_RANGE 0.125
/* More than the rounding error of any distance. */
#define ROUNDING_M 1e-6

typedef struct Vertex {
    ARRAY(NodeId) neighbours;
    Point anchor;
    uint32_t cell;
    NodeId next_in_cell;
    bool is_still_linked; /* scratch, while a neighbour is surveyed */
    bool was_linked;
} Vertex;

typedef struct Axis {
    double origin_m, cell_m;
    uint32_t cell_count;
} Axis;

struct Links {
    Net *net;
    LinksListener listener;
    double range_m, slack_m;
    Axis x, y;
    NodeId *first_in_cell;
    Vertex *vertices;
    /* Of two nodes in adjacent cells, at least one is due before their link can change. */
    TimeNs *due_at;
    TimeNs earliest_due;
};

static Axis axis_make(double origin_m, double length_m, double least_cell_m, uint32_t node_count)
{
    const double count = fmax(1, floor(fmin(length_m / least_cell_m, 2 * sqrt(node_count))));
    return (Axis){origin_m, fmax(length_m / count, least_cell_m), (uint32_t)count};
}

static uint32_t axis_cell(const Axis *axis, double position_m, bool wraps)
{
    const double count = axis->cell_count;
    double cell = floor((position_m - axis->origin_m) / axis->cell_m);
    if (wraps) {
        cell -= count * floor(cell / count);
    }
    return (uint32_t)fmax(0, fmin(cell, count - 1));
}

/* The cell and those beside it, each once. Returns how many. */
static size_t axis_around(const Axis *axis, uint32_t cell, bool wraps, uint32_t around[3])
{
    const bool joins_ends = wraps && axis->cell_count > 2;
    size_t count = 0;
    around[count++] = cell;
    if (cell > 0 || joins_ends) {
        around[count++] = (cell > 0 ? cell : axis->cell_count) - 1;
    }
    if (cell + 1 < axis->cell_count || joins_ends) {
        around[count++] = cell + 1 < axis->cell_count ? cell + 1 : 0;
    }
    return count;
}

static Point position_of(const Links *links, NodeId node)
{
    return mobility_position(links->net->mobility, node, sim_now(links->net->sim));
}

static void file_node(Links *links, NodeId node)
{
    Vertex *vertex = &links->vertices[node];
    const bool wraps = links->net->mobility->area.wraps;
    vertex->anchor = position_of(links, node);
    vertex->cell = axis_cell(&links->y, vertex->anchor.y, wraps) * links->x.cell_count +
                   axis_cell(&links->x, vertex->anchor.x, wraps);
    vertex->next_in_cell = links->first_in_cell[vertex->cell];
    links->first_in_cell[vertex->cell] = node;
}

static void refile_node(Links *links, NodeId node)
{
    NodeId *place = &links->first_in_cell[links->vertices[node].cell];
    while (*place != node) {
        place = &links->vertices[*place].next_in_cell;
    }
    *place = links->vertices[node].next_in_cell;
    file_node(links, node);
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
    links->listener.changed(links->listener.context, a, b, is_up);
}

/* Links the node to those of a cell that are in range. Returns `calm_s`, or less if one of them
 * could cross the edge of its range sooner. */
static double survey_cell(Links *links, NodeId node, uint32_t cell, double calm_s)
{
    const Mobility *mobility = links->net->mobility;
    const Point here = position_of(links, node);
    const Point velocity = mobility->legs[node].velocity;
    for (NodeId other = links->first_in_cell[cell]; other != NODE_NONE;
         other = links->vertices[other].next_in_cell) {
        if (other == node || !net_is_on(links->net, other)) {
            continue;
        }
        const Point offset = area_offset(&mobility->area, here, position_of(links, other));
        const double distance_m2 = point_dot(offset, offset);
        if (distance_m2 <= links->range_m * links->range_m) {
            links->vertices[other].is_still_linked = true;
            if (!links->vertices[other].was_linked) {
                set_link(links, node, other, true);
            }
        }
        const Point drift = point_subtract(mobility->legs[other].velocity, velocity);
        const double gap_m = fabs(sqrt(distance_m2) - links->range_m) - ROUNDING_M;
        if (gap_m <= 0 && (point_dot(velocity, velocity) > 0 || point_dot(drift, drift) > 0)) {
            calm_s = 0;
        } else if (gap_m * gap_m < calm_s * calm_s * point_dot(drift, drift)) {
            calm_s = gap_m / point_length(drift);
        }
    }
    return calm_s;
}

/* Returns for how long the node's links are sure to stay as they are. */
static double survey_surroundings(Links *links, NodeId node)
{
    const Vertex *vertex = &links->vertices[node];
    const Mobility *mobility = links->net->mobility;
    const double speed = point_length(mobility->legs[node].velocity);
    const double leeway_m =
        links->slack_m - point_distance(vertex->anchor, position_of(links, node));
    double calm_s = speed > 0 ? leeway_m / speed : time_to_seconds(TIME_NEVER);

    uint32_t columns[3];
    uint32_t rows[3];
    const uint32_t width = links->x.cell_count;
    const bool wraps = mobility->area.wraps;
    const size_t column_count = axis_around(&links->x, vertex->cell % width, wraps, columns);
    const size_t row_count = axis_around(&links->y, vertex->cell / width, wraps, rows);
    for (size_t row = 0; row < row_count; row++) {
        for (size_t column = 0; column < column_count; column++) {
            calm_s = survey_cell(links, node, rows[row] * width + columns[column], calm_s);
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
        if (!other->is_still_linked) {
            set_link(links, node, vertex->neighbours.at[i], false);
        }
        other->was_linked = other->is_still_linked = false;
    }
}

void links_update(Links *links)
{
    const TimeNs now = sim_now(links->net->sim);
    if (now < links->earliest_due) {
        return;
    }
    /* All are filed before any is surveyed, or a link could be missed. */
    const uint32_t node_count = links->net->mobility->node_count;
    for (NodeId node = 0; node < node_count; node++) {
        if (links->due_at[node] <= now &&
            point_distance(links->vertices[node].anchor, position_of(links, node)) >
                links->slack_m / 2) {
            refile_node(links, node);
        }
    }
    TimeNs earliest = TIME_NEVER;
    for (NodeId node = 0; node < node_count; node++) {
        if (links->due_at[node] <= now) {
            survey(links, node);
        }
        earliest = MIN(earliest, links->due_at[node]);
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
    const Point offset =
        area_offset(&links->net->mobility->area, position_of(links, a), position_of(links, b));
    return point_dot(offset, offset) <= links->range_m * links->range_m &&
           net_is_on(links->net, a) && net_is_on(links->net, b);
}

static void make_due(Links *links, NodeId node)
{
    links->due_at[node] = links->earliest_due = 0;
}

static void on_leg_started(void *context, NodeId node, const Leg *previous)
{
    (void)previous;
    make_due(context, node);
}

static void on_power_changed(void *context, NodeId node, bool is_on)
{
    (void)is_on;
    make_due(context, node);
}

Links *links_create(Net *net, LinksListener listener)
{
    Memory *memory = net->sim->memory;
    const Area *area = &net->mobility->area;
    const uint32_t node_count = net->mobility->node_count;
    Links *links = NEW(memory, Links);
    links->net = net;
    links->listener = listener;
    links->range_m = link_range_m(net->link);
    links->slack_m = links->range_m * SLACK_PER_RANGE;
    const double cell_m = links->range_m + 2 * links->slack_m + ROUNDING_M;
    links->x = axis_make(area->origin.x, area->width_m, cell_m, node_count);
    links->y = axis_make(area->origin.y, area->height_m, cell_m, node_count);

    const size_t cell_count = (size_t)links->x.cell_count * links->y.cell_count;
    links->first_in_cell = NEW_ARRAY(memory, NodeId, cell_count);
    for (size_t cell = 0; cell < cell_count; cell++) {
        links->first_in_cell[cell] = NODE_NONE;
    }
    links->vertices = NEW_ARRAY(memory, Vertex, node_count);
    links->due_at = NEW_ARRAY(memory, TimeNs, node_count);
    for (NodeId node = 0; node < node_count; node++) {
        file_node(links, node);
    }
    mobility_listen(net->mobility, (MobilityListener){links, on_leg_started});
    net_add_service(net, (Service){.context = links, .power_changed = on_power_changed});
    return links;
}
