#include "cache/data/clusters.h"

#include <assert.h>
#include <stdlib.h>

/* Outlines are cut a little outside the area, so that no node stands on the cut. */
#define CUT_MARGIN_M 0.01

enum {
    WEST = 3
};

typedef ARRAY(Point) Corners;

static bool is_infinite(const Clusters *clusters)
{
    return clusters->radius == CLUSTER_RADIUS_INFINITE;
}

/* Centres may lie up to k cells outside the area, so ids count over that wider grid. */
static ClusterId id_of(const Clusters *clusters, Hex centre)
{
    const int32_t k = clusters->radius;
    return (ClusterId)((centre.r + k) * (clusters->cells->columns + 2 * k) + hex_column(centre) +
                       k);
}

static Hex centre_of(const Clusters *clusters, ClusterId cluster)
{
    const int32_t k = clusters->radius;
    const int32_t width = clusters->cells->columns + 2 * k;
    return hex_at((int32_t)cluster % width - k, (int32_t)cluster / width - k);
}

/* Neighbouring centres are (k, k + 1) or (2k + 1, -k) apart. This sum is 0 for both steps, and
 * differs for each cell of a cluster. */
static uint32_t residue(const Clusters *clusters, Hex offset)
{
    const int32_t size = (int32_t)clusters->size;
    const int32_t sum = (offset.q - (3 * clusters->radius + 1) * offset.r) % size;
    return (uint32_t)(sum < 0 ? sum + size : sum);
}

static uint32_t place_of(const Clusters *clusters, uint32_t tiling, Hex hex)
{
    const Hex middle = hex_at(clusters->cells->columns / 2, clusters->cells->rows / 2);
    const int32_t shift = (int32_t)((uint64_t)tiling * clusters->stride % clusters->size);
    return residue(clusters, (Hex){hex.q - middle.q - shift, hex.r - middle.r});
}

static bool is_within(Hex centre, Hex hex, int32_t radius)
{
    const int32_t q = hex.q - centre.q;
    const int32_t r = hex.r - centre.r;
    return abs(q) <= radius && abs(r) <= radius && abs(q + r) <= radius;
}

/* The westernmost cell in the cluster's widest row inside the area, if it has any cell there. */
static bool find_western_cell(const Clusters *clusters, Hex centre, Hex *found)
{
    const int32_t row = MAX(0, MIN(centre.r, clusters->cells->rows - 1));
    const int32_t q = centre.q - clusters->radius + MAX(0, centre.r - row);
    *found = (Hex){MAX(q, hex_at(0, row).q), row};
    return is_within(centre, *found, clusters->radius) &&
           hex_cells_id(clusters->cells, *found) != CELL_NONE;
}

/* Near the golden section and coprime to the size, so that tilings differ and lie well apart. */
static uint32_t stride_for(uint32_t size)
{
    for (uint32_t stride = (uint32_t)(0.618 * size) + 1;; stride++) {
        uint32_t a = size;
        for (uint32_t b = stride; b != 0;) {
            const uint32_t rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1) {
            return stride;
        }
    }
}

static void number_clusters(Clusters *clusters, Memory *memory)
{
    const HexCells *cells = clusters->cells;
    const int32_t margin = 2 * clusters->radius;
    const uint32_t id_count = (uint32_t)((cells->columns + margin) * (cells->rows + margin));
    Tiling **by_shift = NEW_ARRAY(memory, Tiling *, clusters->size);
    for (uint32_t i = 0; i < clusters->tiling_count; i++) {
        by_shift[(uint64_t)i * clusters->stride % clusters->size] = &clusters->tilings[i];
    }
    clusters->numbers = NEW_ARRAY(memory, uint32_t, id_count);
    for (ClusterId id = 0; id < id_count; id++) {
        const Hex centre = centre_of(clusters, id);
        Tiling *tiling = by_shift[place_of(clusters, 0, centre)];
        Hex cell;
        if (tiling != NULL && find_western_cell(clusters, centre, &cell)) {
            clusters->numbers[id] = (uint32_t)tiling->clusters.count;
            ARRAY_PUSH(memory, &tiling->clusters, id);
        }
    }
    memory_free(memory, (void *)by_shift);
}

Clusters clusters_make(const HexCells *cells, int32_t radius, uint32_t tilings, Memory *memory)
{
    Clusters clusters = {.cells = cells, .radius = radius, .size = cells->count, .tiling_count = 1};
    if (is_infinite(&clusters)) {
        clusters.tilings = NEW(memory, Tiling);
        ARRAY_PUSH(memory, &clusters.tilings->clusters, 0);
        clusters.numbers = NEW(memory, uint32_t);
        return clusters;
    }
    clusters.size = (uint32_t)(3 * radius * radius + 3 * radius + 1);
    assert(clusters.size > 0);
    clusters.tiling_count = MIN(tilings, clusters.size);
    clusters.stride = stride_for(clusters.size);
    clusters.tilings = NEW_ARRAY(memory, Tiling, clusters.tiling_count);
    clusters.offsets = NEW_ARRAY(memory, Hex, clusters.size);
    for (int32_t r = -radius; r <= radius; r++) {
        for (int32_t q = -radius - MIN(r, 0); q <= radius - MAX(r, 0); q++) {
            clusters.offsets[residue(&clusters, (Hex){q, r})] = (Hex){q, r};
        }
    }
    number_clusters(&clusters, memory);
    return clusters;
}

uint32_t clusters_place(const Clusters *clusters, uint32_t tiling, CellId cell)
{
    return is_infinite(clusters) ? cell
                                 : place_of(clusters, tiling, hex_cells_hex(clusters->cells, cell));
}

ClusterId clusters_locate(const Clusters *clusters, uint32_t tiling, CellId cell)
{
    if (is_infinite(clusters)) {
        return 0;
    }
    const Hex hex = hex_cells_hex(clusters->cells, cell);
    const Hex offset = clusters->offsets[place_of(clusters, tiling, hex)];
    return id_of(clusters, (Hex){hex.q - offset.q, hex.r - offset.r});
}

CellId clusters_cell(const Clusters *clusters, ClusterId cluster, uint32_t place)
{
    if (is_infinite(clusters)) {
        return place;
    }
    const Hex centre = centre_of(clusters, cluster);
    const Hex offset = clusters->offsets[place];
    return hex_cells_id(clusters->cells, (Hex){centre.q + offset.q, centre.r + offset.r});
}

/* Follows the outer sides anticlockwise. */
static Corners trace_border(const Clusters *clusters, Hex centre, Memory *memory)
{
    Corners corners = {0};
    Hex start;
    find_western_cell(clusters, centre, &start);
    Hex hex = start;
    int side = WEST;
    do {
        ARRAY_PUSH(memory, &corners, hex_cells_corner(clusters->cells, hex, side));
        side = (side + 1) % HEX_SIDES;
        const Hex next = hex_step(hex, side);
        if (is_within(centre, next, clusters->radius) &&
            hex_cells_id(clusters->cells, next) != CELL_NONE) {
            hex = next;
            side = (side + HEX_SIDES - 2) % HEX_SIDES;
        }
    } while (side != WEST || hex.q != start.q || hex.r != start.r);
    return corners;
}

/* Keeps what lies no farther than `limit_m` along `outward` (Sutherland and Hodgman). */
static void cut(Corners *corners, Point outward, double limit_m, Memory *memory)
{
    Corners kept = {0};
    for (size_t i = 0; i < corners->count; i++) {
        const Point a = corners->at[i];
        const Point b = corners->at[(i + 1) % corners->count];
        const double a_beyond = point_dot(a, outward) - limit_m - CUT_MARGIN_M;
        const double b_beyond = point_dot(b, outward) - limit_m - CUT_MARGIN_M;
        if (a_beyond <= 0) {
            ARRAY_PUSH(memory, &kept, a);
        }
        if (a_beyond * b_beyond < 0) {
            const double share = a_beyond / (a_beyond - b_beyond);
            ARRAY_PUSH(memory, &kept, point_add(a, point_scale(point_subtract(b, a), share)));
        }
    }
    memory_free(memory, corners->at);
    *corners = kept;
}

Shape clusters_outline(const Clusters *clusters, ClusterId cluster, Memory *memory)
{
    const Area *area = &clusters->cells->area;
    const Point low = area->origin;
    const Point high = point_add(low, (Point){area->width_m, area->height_m});
    if (is_infinite(clusters)) {
        const Point corners[] = {low, {high.x, low.y}, high, {low.x, high.y}};
        return shape_polygon(area, corners, COUNT_OF(corners), memory);
    }
    Corners corners = trace_border(clusters, centre_of(clusters, cluster), memory);
    if (!area->wraps) {
        cut(&corners, (Point){-1, 0}, -low.x, memory);
        cut(&corners, (Point){0, -1}, -low.y, memory);
        cut(&corners, (Point){1, 0}, high.x, memory);
        cut(&corners, (Point){0, 1}, high.y, memory);
    }
    const Shape shape = shape_polygon(area, corners.at, corners.count, memory);
    memory_free(memory, corners.at);
    return shape;
}
