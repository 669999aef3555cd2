/* Interpolation by a banded solve, and a change of knots, along one axis of an array. */
#ifndef SPLINE_INTERPOLATE_H
#define SPLINE_INTERPOLATE_H

#include "spline/result.h"
#include "spline/tensor.h"

/* Turns values at the nodes into coefficients along `axis`, in place. There are knots->count
 * nodes, which is count[axis]. Doing so for every axis interpolates in all of them. */
enum spline_result spline_interpolate(const struct spline_knots *knots, const double *nodes,
                                      const int count[SPLINE_AXES], int axis, double *values);

/* Writes the coefficients of the same function on other knots along `axis`. `count` is the shape of
 * `from`, and `to` has other->count in place of count[axis]. */
enum spline_result spline_change_knots(const struct spline_knots *knots,
                                       const struct spline_knots *other,
                                       const int count[SPLINE_AXES], int axis, const double *from,
                                       double *to);

#endif
