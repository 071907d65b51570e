/* Hexagonal cells over the area. They stand on a corner, in rows along x, with the odd rows half a
 * cell to the right, and are numbered row by row. A point belongs to the nearest centre. */
#ifndef SRC_HEX_CELLS_H
#define SRC_HEX_CELLS_H

#include "src/geometry.h"
#include "src/settings.h"

typedef uint32_t CellId;

#define CELL_NONE UINT32_C(0xffffffff)

enum {
    HEX_SIDES = 6,
    MOST_CELLS = 1000 * 1000,
};

/* A place in the endless lattice: r is the row, and q counts along it from a slanted axis. */
typedef struct Hex {
    int32_t q, r;
} Hex;

typedef struct HexCells {
    Area area;
    int32_t columns, rows;
    uint32_t count;
    Point first_centre;
    Point pitch_m;       /* from centre to centre along a row, and from row to row */
    double tip_height_m; /* from a centre to the corner above it */
} HexCells;

extern const Key hex_cells_keys[];

/* The fewest regular cells that cover the area, centred on it. If it wraps, they are stretched so
 * that a whole number of columns, and an even number of rows, fit. */
bool hex_cells_lay(HexCells *cells, const Area *area, const Settings *settings, Error *error);

/* A point outside the area counts as the nearest one inside. */
CellId hex_cells_locate(const HexCells *cells, Point point);
/* CELL_NONE beyond the edge, whether or not the area wraps. */
CellId hex_cells_id(const HexCells *cells, Hex hex);
/* CELL_NONE beyond an edge that does not wrap. */
CellId hex_cells_neighbour(const HexCells *cells, CellId cell, int side);
Point hex_cells_centre(const HexCells *cells, Hex hex);
/* Sides run anticlockwise from the east. This is the corner at which `side` ends. */
Point hex_cells_corner(const HexCells *cells, Hex hex, int side);

Hex hex_step(Hex hex, int side);

static inline int32_t hex_row_slant(int32_t row)
{
    return (row - (row & 1)) / 2;
}

static inline Hex hex_at(int32_t column, int32_t row)
{
    return (Hex){column - hex_row_slant(row), row};
}

static inline int32_t hex_column(Hex hex)
{
    return hex.q + hex_row_slant(hex.r);
}

static inline Hex hex_cells_hex(const HexCells *cells, CellId cell)
{
    return hex_at((int32_t)cell % cells->columns, (int32_t)cell / cells->columns);
}

#endif
