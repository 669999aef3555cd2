/* Knot vectors, and the B-spline basis on them. */
#ifndef SPLINE_KNOTS_H
#define SPLINE_KNOTS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    SPLINE_MAX_DEGREE = 5,
    SPLINE_WIDTH = SPLINE_MAX_DEGREE + 1, /* basis functions that are non-zero at one point */
    SPLINE_STENCIL_WIDTH = SPLINE_WIDTH + 2,
};

/* A clamped knot vector: `at` holds count + degree + 1 rising values. A lone node is degree 0. */
struct spline_knots {
    int degree;
    int count; /* of basis functions, and so of coefficients */
    double *at;
};

/* A linear functional of a spline: the sum of weight[k] * coefficient[first + k]. */
struct spline_stencil {
    int first;
    int width;
    double weight[SPLINE_STENCIL_WIDTH];
};

/* The operator that takes f to value f + (slope + x_slope x) f' + curvature f''. */
struct spline_operator {
    double value, slope, x_slope, curvature;
};

/* Coefficients of a spline with a knot of this multiplicity at each inner node. */
int spline_count_repeated(int node_count, int degree, int multiplicity);

/* The same for a knot of multiplicity[k] at inner node k. */
int spline_count_of(int degree, int node_count, const uint8_t *multiplicity);

/* Fills `at` for the degree and count already set, with a knot of multiplicity[k] at inner node k.
 */
void spline_knots_repeated(struct spline_knots *knots, const double *nodes, int node_count,
                           const uint8_t *multiplicity);

/* The same in a new array `at`, which the caller frees. Returns false without memory. */
bool spline_knots_create(struct spline_knots *knots, int degree, const double *nodes,
                         int node_count, const uint8_t *multiplicity);

/* Fills `at` for interpolation at `count` nodes. The degree is odd, or count - 1. */
void spline_knots_not_a_knot(struct spline_knots *knots, const double *nodes);

/* Whether the knots are clamped to the ends of the nodes and have every inner knot on a node. */
bool spline_knots_fit_nodes(const struct spline_knots *knots, const double *nodes, int node_count);

/* Index of the first basis function that is non-zero just above x (just below, at the top). */
int spline_first(const struct spline_knots *knots, double x);

/* Derivative `order` of basis functions first .. first + degree at x; the rest of `basis` is 0. */
void spline_basis(const struct spline_knots *knots, int first, double x, int order,
                  double basis[SPLINE_WIDTH]);

/* The same for an operator. */
void spline_basis_under(const struct spline_knots *knots, int first, double x,
                        struct spline_operator of, double basis[SPLINE_WIDTH]);

/* The Greville abscissa: the place that a coefficient stands for. */
double spline_greville(const struct spline_knots *knots, int index);

/* The node nearest to a coefficient's Greville abscissa, sought upwards from node `from`. */
int spline_nearest_node(const struct spline_knots *knots, int index, const double *nodes,
                        int node_count, int from);

/* Greville abscissa of index + 1 less that of index, without cancellation. */
double spline_greville_step(const struct spline_knots *knots, int index);

/* An operator's result at x. */
struct spline_stencil spline_stencil_at(const struct spline_knots *knots, double x,
                                        struct spline_operator of);

/* Coefficient `index` of the same function on other knots of the same degree, which must be able to
 * hold it. */
struct spline_stencil spline_stencil_coefficient(const struct spline_knots *knots,
                                                 const struct spline_knots *other, int index);

/* Coefficient `index` of the spline's second derivative, times a positive factor. It reaches from
 * knot index + 2 to knot index + degree + 1. */
struct spline_stencil spline_stencil_curvature(const struct spline_knots *knots, int index);

/* factor * the jump of derivative `order` across x; zero where x is not an inner knot. */
struct spline_stencil spline_stencil_jump(const struct spline_knots *knots, double x, int order,
                                          double factor);

double spline_stencil_apply(const struct spline_stencil *stencil, const double *coefficients);

#endif
