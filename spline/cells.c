#include "spline/cells.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void fill_cell(struct spline_cell *cell, const struct spline_knots *knots, double low,
                      double high)
{
    memset(cell, 0, sizeof *cell);
    cell->origin = low;
    cell->width = high - low;
    cell->inverse_width = high > low ? 1 / (high - low) : 0;
    cell->first = spline_first(knots, low + cell->width / 2);

    /* Knots in the cell's own coordinate keep high derivatives in range on any scale of axis. */
    double local_at[2 * SPLINE_WIDTH];
    for (int k = 0; k < 2 * (knots->degree + 1); k++)
        local_at[k] = high > low ? (knots->at[cell->first + k] - low) / cell->width : 0;
    const struct spline_knots local = {knots->degree, knots->degree + 1, local_at};
    double factorial = 1;
    for (int m = 0; m <= knots->degree; m++) {
        spline_basis(&local, 0, 0, m, cell->power[m]);
        for (int k = 0; k < SPLINE_WIDTH; k++)
            cell->power[m][k] /= factorial;
        factorial *= m + 1;
    }
}

struct spline_cell *spline_cells_create(const struct spline_knots *knots, const double *nodes,
                                        int node_count)
{
    const int count = node_count > 1 ? node_count - 1 : 1;
    struct spline_cell *cells =
        aligned_alloc(alignof(struct spline_cell), (size_t)count * sizeof *cells);
    for (int i = 0; cells && i < count; i++)
        fill_cell(&cells[i], knots, nodes[i], nodes[node_count > 1 ? i + 1 : i]);
    return cells;
}

struct spline_polynomials spline_cell_polynomials(const struct spline_cell *cell)
{
    struct spline_polynomials polynomials = {0};
    for (int k = 0; k < SPLINE_WIDTH; k++)
        for (int m = 0; m < SPLINE_WIDTH; m++)
            polynomials.of[k].at[m] = cell->power[m][k];
    return polynomials;
}

void spline_cell_apply(struct spline_operator of, struct spline_cell *cell)
{
    assert(of.curvature == 0);
    const double slope = (of.slope + of.x_slope * cell->origin) * cell->inverse_width;
    for (int m = 0; m < SPLINE_WIDTH; m++)
        for (int k = 0; k < SPLINE_WIDTH; k++)
            cell->power[m][k] =
                (of.value + m * of.x_slope) * cell->power[m][k] +
                (m < SPLINE_MAX_DEGREE ? slope * (m + 1) * cell->power[m + 1][k] : 0);
}

void spline_cell_bernstein(const struct spline_cell *cell, int degree, int order,
                           double bernstein[SPLINE_WIDTH][SPLINE_WIDTH])
{
    const int reduced = degree - order;
    memset(bernstein, 0, SPLINE_WIDTH * sizeof bernstein[0]);
    for (int b = 0; b <= reduced; b++) {
        double share = 1; /* C(b, m) / C(reduced, m) */
        for (int m = 0; m <= b; m++) {
            double falling = 1;
            for (int d = 1; d <= order; d++)
                falling *= m + d;
            for (int k = 0; k < SPLINE_WIDTH; k++)
                bernstein[b][k] += share * falling * cell->power[m + order][k];
            if (m < b)
                share *= (double)(b - m) / (reduced - m);
        }
    }
}
