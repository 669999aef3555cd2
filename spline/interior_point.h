/* Least squares under linear inequalities, for banded problems. */
#ifndef SPLINE_INTERIOR_POINT_H
#define SPLINE_INTERIOR_POINT_H

#include "spline/result.h"
#include "spline/sparse.h"

/* Find the x of least |A x| for which every element of G x + slack is positive. */
struct inequality_problem {
    int unknowns;
    struct sparse A, G; /* no row of G is zero; the solver rescales both in place */
    const double *slack;

    /* The search stops when |A x|^2 / 2 is within this of its least, for each row of G. It stays
     * further inside the inequalities the larger this is. */
    double gap;

    size_t most_band_values; /* the solver holds two band matrices, each at most this large */
};

/* An unknown that A does not weigh stays 0, and so does all of x if that meets the inequalities.
 * The cost of a step is the number of unknowns times the square of the band of A'A + G'G. */
enum spline_result interior_point_solve(struct inequality_problem *problem, double *x);

#endif
