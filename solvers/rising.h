/* The root of a rising piecewise polynomial, such as a spline with its other axes contracted. */
#ifndef SOLVERS_RISING_H
#define SOLVERS_RISING_H

#include "solvers/newton.h"
#include "solvers/outcome.h"
#include "spline/lanes.h"
#include "spline/tensor.h"

/* Writes the residual on one cell as power[m] u^m, with u from 0 to 1. */
typedef void solver_piece(void *context, int cell, double power[SPLINE_ROW]);

struct solver_place {
    int cell;
    double u;
};

SPLINE_INLINE struct solver_sample solver_quintic(void *context, double u)
{
    const double *q = context, square = u * u;
    return (struct solver_sample){
        (q[0] + q[1] * u) + square * ((q[2] + q[3] * u) + square * (q[4] + q[5] * u)),
        (q[1] + 2 * q[2] * u) + square * ((3 * q[3] + 4 * q[4] * u) + 5 * q[5] * square)};
}

/* Searches from place->cell. The answer does not depend on that start: Newton begins from the
 * chord of the cell that holds the root. Without a root, `place` is the end nearer to it. */
SPLINE_INLINE enum solver_outcome solver_rising_root(solver_piece *piece, void *context,
                                                     struct solver_range cells, int iterations,
                                                     struct solver_place *place)
{
    int low = cells.first, high = cells.last,
        cell = place->cell < low    ? low
               : place->cell > high ? high
                                    : place->cell;
    for (int misses = 0;; misses++) {
        alignas(64) double q[SPLINE_ROW];
        piece(context, cell, q);
        const double rise = (q[1] + q[2]) + (q[3] + q[4] + q[5]);
        const bool below = q[0] > 0;
        if (!below && q[0] + rise >= 0) {
            /* The error left is the square of the last step. */
            const struct solver_limits limits = {iterations, 1e-8, 0};
            *place = (struct solver_place){cell, -q[0] / rise};
            return solver_newton(solver_quintic, q, (struct solver_bracket){0, 1}, limits,
                                 &place->u)
                       ? SOLVER_FOUND
                       : SOLVER_STALLED;
        }
        if (cell == (below ? low : high)) { /* at an end, or on a node within rounding */
            *place = (struct solver_place){cell, below ? 0 : 1};
            if (below)
                return cell == cells.first ? SOLVER_BELOW : SOLVER_FOUND;
            return cell == cells.last ? SOLVER_ABOVE : SOLVER_FOUND;
        }
        const bool near = misses < 4 && fabs(below ? q[0] : q[0] + rise) < 2 * rise;
        low = below ? low : cell + 1;
        high = below ? cell - 1 : high;
        cell = !near ? (low + high) / 2 : below ? high : low;
    }
}

#endif
