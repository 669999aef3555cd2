#include "spline/bridge.h"

#include <assert.h>
#include <string.h>

void spline_bridge(const struct spline_knots *knots, double low, double high, double steepness,
                   struct spline_operator of, struct spline_cell *cell)
{
    assert(of.curvature == 0);
    const double width = high - low, start = (cell->origin - low) / width,
                 ratio = cell->width / width;
    double value[2][SPLINE_WIDTH], slope[2][SPLINE_WIDTH];
    for (int end = 0; end < 2; end++) {
        const double x = end ? high : low;
        const struct spline_operator derivative = {.slope = of.value + of.x_slope,
                                                   .curvature = of.slope + of.x_slope * x};
        spline_basis_under(knots, cell->first, x, of, value[end]);
        spline_basis_under(knots, cell->first, x, derivative, slope[end]);
    }
    memset(cell->power, 0, sizeof cell->power);
    for (int k = 0; k < SPLINE_WIDTH; k++) {
        /* The cubic in the gap's own coordinate, then its Taylor series at the cell's start. */
        const double rise = value[1][k] - value[0][k],
                     bend = width * (slope[1][k] - slope[0][k]) / 2,
                     cubic = steepness * (width * (slope[0][k] + slope[1][k]) - 2 * rise),
                     square = bend - 1.5 * cubic, linear = rise - square - cubic;
        cell->power[0][k] = value[0][k] + start * (linear + start * (square + start * cubic));
        cell->power[1][k] = ratio * (linear + start * (2 * square + 3 * start * cubic));
        cell->power[2][k] = ratio * ratio * (square + 3 * start * cubic);
        cell->power[3][k] = ratio * ratio * ratio * cubic;
    }
}
