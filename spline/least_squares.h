/* Weighted least squares for the coefficients of a spline in two dimensions, by banded Cholesky. */
#ifndef SPLINE_LEAST_SQUARES_H
#define SPLINE_LEAST_SQUARES_H

#include "spline/knots.h"
#include "spline/result.h"

/* A grid of equations: (stencils[0][i] x stencils[1][j]) coefficients = target[j][i]. */
struct spline_equations {
    int count[2];
    struct spline_stencil *stencils[2]; /* in order of their first coefficient */
    double *target;
    double *weight;   /* 1 / the error allowed; 0 leaves the equation out */
    double *residual; /* target less the fit, written for the equations that a solve uses */
};

/* Allocates a grid of zeros. Even on failure it is to be freed, as one that is all zero may be. */
bool spline_equations_create(struct spline_equations *equations, int along, int across);
void spline_equations_free(struct spline_equations *equations);

/* Coefficients [j][i] on a plane, of which a solve changes the strip begin <= i < end. */
struct spline_strip {
    int count[2];
    int begin, end;
    double *coefficients;
};

/* The equations along axis 0 that bear on the strip and on nothing beyond its end. */
void spline_strip_equations(const struct spline_strip *strip,
                            const struct spline_equations *equations, int *begin, int *end);

/* Minimises the weighted residuals of those equations, starting from the present coefficients.
 * What the equations do not determine within rounding stays near its start. The cost grows with
 * the cube of the strip's width and linearly with its length. */
enum spline_result spline_least_squares(const struct spline_strip *strip,
                                        struct spline_equations *sets, int set_count);

#endif
