/* Square scopes, numbered row by row from the area's origin. */
#include "cache/data/scopes.h"

enum {
    MOST_SQUARES = 10 * 1000 * 1000
};

typedef struct Grid {
    double side_m;
    uint32_t columns, rows;
} Grid;

static const Key keys[] = {
    {"data.grid_side", KEY_LENGTH, "250m", .min = 1, .max = 1e6,
     .help = "the side of a square scope, for data.scopes = grid"},
    {0},
};

static bool create(Scopes *scopes, Settings *settings, Error *error)
{
    const double side_m = settings_number(settings, "data.grid_side");
    const double columns = fmax(1, ceil(scopes->area->width_m / side_m));
    const double rows = fmax(1, ceil(scopes->area->height_m / side_m));
    if (columns * rows > MOST_SQUARES) {
        return settings_reject(settings, "data.grid_side", error,
                               "it makes %.0f scopes, and the limit is %d; use larger squares",
                               columns * rows, MOST_SQUARES);
    }
    Grid *grid = NEW(scopes->sim->memory, Grid);
    *grid = (Grid){side_m, (uint32_t)columns, (uint32_t)rows};
    scopes->state = grid;
    scopes->per_item = grid->columns * grid->rows;
    return true;
}

static uint32_t square_along(double offset_m, double side_m, uint32_t count)
{
    return (uint32_t)fmax(0, fmin(floor(offset_m / side_m), count - 1));
}

static ScopeId locate(const Scopes *scopes, ItemId item, Point point)
{
    (void)item;
    const Grid *grid = scopes->state;
    const Point offset = point_subtract(point, scopes->area->origin);
    return square_along(offset.y, grid->side_m, grid->rows) * grid->columns +
           square_along(offset.x, grid->side_m, grid->columns);
}

static Shape outline(const Scopes *scopes, ScopeId scope)
{
    const Grid *grid = scopes->state;
    const Area *area = scopes->area;
    const uint32_t row = scope / grid->columns;
    const Point start = {(scope % grid->columns) * grid->side_m, row * grid->side_m};
    const Point end = {fmin(start.x + grid->side_m, area->width_m),
                       fmin(start.y + grid->side_m, area->height_m)};
    const Point low = point_add(area->origin, start);
    const Point high = point_add(area->origin, end);
    const Point corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
    return shape_polygon(area, corners, COUNT_OF(corners), scopes->sim->memory);
}

const ScopeLayout scopes_grid = {
    .name = "grid",
    .keys = keys,
    .create = create,
    .locate = locate,
    .outline = outline,
};
