/* A cubic that crosses a gap between two parts of a spline, for any linear operator on it. */
#ifndef SPLINE_BRIDGE_H
#define SPLINE_BRIDGE_H

#include "spline/cells.h"

/* Replaces the basis f of a cell within the gap by the cubic Hermite interpolant of `of` applied to
 * f, from its values and slopes at the gap's ends. There is no knot between `low` and `high`, and
 * the operator has no second derivative.
 *
 * The cubic term is multiplied by `steepness`. Below 1, the slopes no longer match at the ends, but
 * a smaller rise keeps the curve monotone. */
void spline_bridge(const struct spline_knots *knots, double low, double high, double steepness,
                   struct spline_operator of, struct spline_cell *cell);

#endif
