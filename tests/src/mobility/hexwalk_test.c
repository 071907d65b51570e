/* Tolerances are about four standard errors. */
#include "src/hex_cells.h"
#include "tests/src/mobility/moving.h"

enum {
    NODES = 6000
};

typedef struct Walk {
    Moving moving;
    HexCells cells;
} Walk;

static Walk start(const char *assignments)
{
    Walk walk = {.moving = moving_start(memory_format(
                     test_memory(), "mobility.model=hexwalk nodes.count=%d cells.radius=100 %s",
                     NODES, assignments))};
    Error error;
    ck_assert(
        hex_cells_lay(&walk.cells, &walk.moving.mobility->area, walk.moving.settings, &error));
    return walk;
}

static CellId cell_at(const Walk *walk, NodeId node, double seconds)
{
    return hex_cells_locate(&walk->cells, moving_position(&walk->moving, node, seconds));
}

TEST(a_node_stays_or_takes_any_side_once_in_a_period)
{
    const Walk walk = start("area.wrap=on mobility.stay=0.4");
    CellId *before = NEW_ARRAY(test_memory(), CellId, NODES);
    for (NodeId node = 0; node < NODES; node++) {
        before[node] = cell_at(&walk, node, 100);
    }
    double moved_early = 0;
    for (NodeId node = 0; node < NODES; node++) {
        moved_early += cell_at(&walk, node, 115) != before[node];
    }
    ck_assert_double_eq_tol(moved_early / NODES, 0.6 / 4, 0.02);

    double shares[HEX_SIDES + 1] = {0};
    for (NodeId node = 0; node < NODES; node++) {
        const CellId cell = cell_at(&walk, node, 160);
        int side = 0;
        while (side < HEX_SIDES && hex_cells_neighbour(&walk.cells, before[node], side) != cell) {
            side++;
        }
        assert_in_loop(side < HEX_SIDES || cell == before[node]);
        shares[side] += 1.0 / NODES;
    }
    for (int side = 0; side < HEX_SIDES; side++) {
        ck_assert_double_eq_tol(shares[side], 0.1, 0.016);
    }
}

TEST_ROUNDS(all_cells_stay_equally_likely_at_the_edges, 2)
{
    const Walk walk = start(round == 0 ? "area.width=500 area.height=400" : "area.height=20");
    const Area *area = &walk.moving.mobility->area;
    double *counts = NEW_ARRAY(test_memory(), double, walk.cells.count);
    for (NodeId node = 0; node < NODES; node++) {
        const Point at = moving_position(&walk.moving, node, 1500);
        assert_in_loop(at.x >= 0 && at.x <= area->width_m && at.y >= 0 && at.y <= area->height_m);
        counts[cell_at(&walk, node, 1500)]++;
    }
    const double expected = (double)NODES / walk.cells.count;
    for (CellId cell = 0; cell < walk.cells.count; cell++) {
        ck_assert_double_eq_tol(counts[cell], expected, 4 * sqrt(expected));
    }
}
