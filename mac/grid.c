#include "mac/grid.h"

#include "src/map.h"

#include <string.h>

/* Cells further out than this share the outermost one. */
#define LARGEST_INDEX 1e15
#define MOST_CELLS_ROUND 1e9

typedef struct Axis {
    double origin_m, cell_m;
    int64_t cells_round; /* after how many cells a wrapped axis repeats; 0 if it does not wrap */
} Axis;

typedef struct Cell {
    NodeList nodes;
    uint64_t key;
} Cell;

typedef struct Crossing {
    Timer timer;
    Grid *grid;
    NodeId node;
} Crossing;

typedef struct Member {
    Cell *cell;         /* NULL while the node is absent */
    Crossing *crossing; /* NULL unless it will leave the cell on this leg */
    uint32_t place;     /* in the cell */
} Member;

struct Grid {
    Sim *sim;
    const Mobility *mobility;
    Axis x, y;
    Map cells;
    Pool cell_pool, crossing_pool;
    Member *members;
    /* A queue apart from the run's, caught up before each search: a node that has crossed a
     * thousand cells since the last one is refiled once. */
    Events crossings;
    NodeList found;
};

static Axis axis_make(double origin_m, double length_m, bool wraps, double cell_m)
{
    if (!wraps) {
        return (Axis){origin_m, cell_m, 0};
    }
    const double cells = fmin(fmax(floor(length_m / cell_m), 1), MOST_CELLS_ROUND);
    return (Axis){origin_m, fmax(length_m / cells, cell_m), (int64_t)cells};
}

static int64_t axis_index(const Axis *axis, double at_m)
{
    const double index = floor((at_m - axis->origin_m) / axis->cell_m);
    return (int64_t)MAX(MIN(index, LARGEST_INDEX), -LARGEST_INDEX);
}

/* Cells 2^32 apart share a key, which only adds to the nodes that a search has to reject. */
static uint32_t axis_key(const Axis *axis, int64_t index)
{
    const int64_t round = axis->cells_round;
    return (uint32_t)(round > 0 ? (index % round + round) % round : index);
}

static int64_t axis_last_index(const Axis *axis, int64_t first, double at_m)
{
    const int64_t last = axis_index(axis, at_m);
    return axis->cells_round > 0 ? MIN(last, first + axis->cells_round - 1) : last;
}

static double axis_seconds_to_leave(const Axis *axis, int64_t index, double at_m, double velocity)
{
    if (velocity == 0) {
        return INFINITY;
    }
    const double edge_m = axis->origin_m + (double)(index + (velocity > 0)) * axis->cell_m;
    return (edge_m - at_m) / velocity;
}

static void leave_cell(Grid *grid, Member *member)
{
    Cell *cell = member->cell;
    const NodeId last = cell->nodes.at[--cell->nodes.count];
    cell->nodes.at[member->place] = last;
    grid->members[last].place = member->place;
    member->cell = NULL;
    if (cell->nodes.count == 0) {
        map_remove(&grid->cells, cell->key);
        memory_free(grid->sim->memory, cell->nodes.at);
        pool_give(&grid->cell_pool, cell);
    }
}

static void enter_cell(Grid *grid, NodeId node, uint64_t key)
{
    Cell *cell = map_get(&grid->cells, key);
    if (cell == NULL) {
        cell = pool_take(&grid->cell_pool);
        *cell = (Cell){.key = key};
        map_put(&grid->cells, grid->sim->memory, key, cell);
    }
    Member *member = &grid->members[node];
    member->cell = cell;
    member->place = (uint32_t)cell->nodes.count;
    ARRAY_PUSH(grid->sim->memory, &cell->nodes, node);
}

static void on_crossing(void *context)
{
    const Crossing *crossing = context;
    grid_refile(crossing->grid, crossing->node);
}

void grid_refile(Grid *grid, NodeId node)
{
    Member *member = &grid->members[node];
    const Leg *leg = &grid->mobility->legs[node];
    const TimeNs now = sim_now(grid->sim);
    const Point at = leg_position(leg, now);
    const int64_t column = axis_index(&grid->x, at.x);
    const int64_t row = axis_index(&grid->y, at.y);
    const uint64_t key = map_key_pair(axis_key(&grid->x, column), axis_key(&grid->y, row));

    if (member->crossing != NULL) {
        timer_stop(&grid->crossings, &member->crossing->timer);
        pool_give(&grid->crossing_pool, member->crossing);
        member->crossing = NULL;
    }
    if (member->cell != NULL && (leg->absent || key != member->cell->key)) {
        leave_cell(grid, member);
    }
    if (leg->absent) {
        return;
    }
    if (member->cell == NULL) {
        enter_cell(grid, node, key);
    }
    const double seconds = fmin(axis_seconds_to_leave(&grid->x, column, at.x, leg->velocity.x),
                                axis_seconds_to_leave(&grid->y, row, at.y, leg->velocity.y));
    const TimeNs leaves = now + MAX(time_from_seconds(seconds), 1);
    if (leaves <= leg->end && leaves < TIME_NEVER) {
        Crossing *crossing = member->crossing = pool_take(&grid->crossing_pool);
        *crossing = (Crossing){timer_make(on_crossing, crossing), grid, node};
        timer_start_at(&grid->crossings, &crossing->timer, leaves);
    }
}

Grid *grid_create(Sim *sim, const Mobility *mobility, Area space, double cell_m)
{
    Grid *grid = NEW(sim->memory, Grid);
    grid->sim = sim;
    grid->mobility = mobility;
    grid->x = axis_make(space.origin.x, space.width_m, space.wraps, cell_m);
    grid->y = axis_make(space.origin.y, space.height_m, space.wraps, cell_m);
    grid->cell_pool = pool_make(sim->memory, sizeof(Cell));
    grid->crossing_pool = pool_make(sim->memory, sizeof(Crossing));
    grid->crossings.memory = sim->memory;
    grid->members = NEW_ARRAY(sim->memory, Member, mobility->node_count);
    grid->found.capacity = mobility->node_count;
    grid->found.at = NEW_ARRAY(sim->memory, NodeId, mobility->node_count);
    for (NodeId node = 0; node < mobility->node_count; node++) {
        grid_refile(grid, node);
    }
    return grid;
}

const NodeList *grid_near(Grid *grid, Point centre, double radius_m)
{
    events_run(&grid->crossings, sim_now(grid->sim) + 1, UINT64_MAX);

    const int64_t left = axis_index(&grid->x, centre.x - radius_m);
    const int64_t right = axis_last_index(&grid->x, left, centre.x + radius_m);
    const int64_t bottom = axis_index(&grid->y, centre.y - radius_m);
    const int64_t top = axis_last_index(&grid->y, bottom, centre.y + radius_m);
    NodeList *found = &grid->found;
    found->count = 0;
    for (int64_t column = left; column <= right; column++) {
        for (int64_t row = bottom; row <= top; row++) {
            const Cell *cell = map_get(
                &grid->cells, map_key_pair(axis_key(&grid->x, column), axis_key(&grid->y, row)));
            if (cell != NULL) {
                memcpy(found->at + found->count, cell->nodes.at,
                       cell->nodes.count * sizeof(NodeId));
                found->count += cell->nodes.count;
            }
        }
    }
    return found;
}
