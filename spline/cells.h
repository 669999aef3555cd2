/* A basis laid out for evaluation: a matrix of polynomial coefficients for each cell. */
#ifndef SPLINE_CELLS_H
#define SPLINE_CELLS_H

#include "spline/knots.h"

#include <stdalign.h>

enum { SPLINE_ROW = 8 }; /* SPLINE_WIDTH padded with zeros to a cache line */

/* A basis, or one of its derivatives, at a point. */
struct spline_weights {
    alignas(64) double at[SPLINE_ROW];
};

/* Basis function first + k is the sum of power[m][k] u^m, with u = (x - origin) / width. */
struct spline_cell {
    alignas(64) double power[SPLINE_WIDTH][SPLINE_ROW];
    double origin, width, inverse_width;
    int first;
};

/* The same matrix by columns: of[k] is the polynomial of basis function first + k. */
struct spline_polynomials {
    struct spline_weights of[SPLINE_WIDTH];
};

struct spline_polynomials spline_cell_polynomials(const struct spline_cell *cell);

/* The cells between the nodes (one for a lone node), or NULL without memory. Release with free. */
struct spline_cell *spline_cells_create(const struct spline_knots *knots, const double *nodes,
                                        int node_count);

/* Replaces a cell's basis functions by what an operator without a second derivative makes of them.
 */
void spline_cell_apply(struct spline_operator of, struct spline_cell *cell);

/* Bernstein coefficients [b][k] of derivative `order` in u of the cell's basis functions k. They
 * bound the derivative over the cell; there are degree - order + 1 of them. */
void spline_cell_bernstein(const struct spline_cell *cell, int degree, int order,
                           double bernstein[SPLINE_WIDTH][SPLINE_WIDTH]);

#endif
