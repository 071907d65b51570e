/* Tilings of the cells by clusters of radius k: a cell and the k rings round it. Scopes are such
 * clusters, and so are GBVC's groups. The area's edges cut them, whether or not it wraps. */
#ifndef CACHE_DATA_CLUSTERS_H
#define CACHE_DATA_CLUSTERS_H

#include "cache/data/shape.h"
#include "src/hex_cells.h"

enum {
    LARGEST_CLUSTER_RADIUS = 300,
    /* One cluster holds every cell. */
    CLUSTER_RADIUS_INFINITE = -1,
};

/* Names a cluster by its centre, whatever the tiling. At radius 0 it is the cell's id. */
typedef uint32_t ClusterId;

typedef struct Tiling {
    ARRAY(ClusterId) clusters; /* those that hold a cell, in the order of their numbers */
} Tiling;

typedef struct Clusters {
    const HexCells *cells;
    int32_t radius;
    uint32_t size;         /* cells in a whole cluster: 3k^2 + 3k + 1 */
    uint32_t tiling_count; /* different ones: there are no more than `size` */
    uint32_t stride;       /* each tiling lies this many cells east of the one before */
    Tiling *tilings;
    Hex *offsets;      /* from a cluster's centre to each of its places */
    uint32_t *numbers; /* by ClusterId: its number in its tiling */
} Clusters;

/* Tiling 0 has a cluster centred on the middle cell. Tilings past tiling_count repeat. */
Clusters clusters_make(const HexCells *cells, int32_t radius, uint32_t tilings, Memory *memory);

ClusterId clusters_locate(const Clusters *clusters, uint32_t tiling, CellId cell);
/* Where the cell lies in its cluster, from 0 to size - 1. */
uint32_t clusters_place(const Clusters *clusters, uint32_t tiling, CellId cell);
/* CELL_NONE for a place that is cut off. */
CellId clusters_cell(const Clusters *clusters, ClusterId cluster, uint32_t place);
/* The part of the cluster in the area, or all of it if the area wraps. */
Shape clusters_outline(const Clusters *clusters, ClusterId cluster, Memory *memory);

static inline const Tiling *clusters_tiling(const Clusters *clusters, uint32_t tiling)
{
    return &clusters->tilings[tiling % clusters->tiling_count];
}

#endif
