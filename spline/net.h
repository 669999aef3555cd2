/* Interpolation along one axis of an array that keeps the data's shape: every node stays, and
 * smoothness gives way where it must.
 *
 * The lines are held as Bezier nets, with `degree` points for each cell, of which the first is the
 * node's value. Each step notes the knots that its changes need, so data that need no change get
 * the not-a-knot spline. */
#ifndef SPLINE_NET_H
#define SPLINE_NET_H

#include "spline/result.h"
#include "spline/shape.h"
#include "spline/tensor.h"

#include <float.h>
#include <math.h>

/* What an interpolant must keep of its data. An axis of -1 is none. */
struct spline_shape {
    int rising_axis; /* it rises along this axis wherever the data do not fall */
    int damped_axis; /* its slope along this axis stays near the size of the data's steps */
    bool bounded;    /* it stays near the range of each cell's ends */
    bool non_negative;
    bool may_start_flat; /* its slope at the first node of the rising axis may be 0 */
    bool may_kink;       /* else its slope is continuous everywhere, which needs fewer knots */
    bool only_sharp;     /* corners count; see corners.h */
    bool logarithmic;    /* the values are logarithms of a quantity, plus a shift */
    double zero;         /* the value at which that quantity is 0 */
    double
        slight; /* coefficients may fall by this share of the quantity without a knot being added */
};

struct spline_net {
    const struct spline_shape *shape;
    int axis, degree, node_count;
    const double *x;
    uint8_t *multiplicity; /* of the knot that each node needs */
    const uint8_t *spare;  /* or NULL; else a corner is made only where these knots have one */
    int count[SPLINE_AXES];
    ptrdiff_t stride;
    double *points;
    size_t moved; /* points that the limits changed */
};

/* The change of a value that changes the quantity by its own size, to first order. */
static inline double spline_size(const struct spline_shape *shape, double value)
{
    return !shape->logarithmic  ? fabs(value)
           : isinf(shape->zero) ? 1
                                : fabs(expm1(shape->zero - value));
}

static inline double spline_slight_fall(const struct spline_shape *shape, double value)
{
    return shape->slight * spline_size(shape, value) + 64 * DBL_EPSILON * fabs(value);
}

/* Whether the data mean this step to fall. */
static inline bool spline_falls(const struct spline_shape *shape, double from, double to)
{
    return to < from && from - to > spline_slight_fall(shape, from);
}

/* Makes the net through `values`, whose shape is `count`, and keeps it to the shape. The caller has
 * set the members up to `spare`, with zeros in `multiplicity`, and frees `points` in any case. */
enum spline_result spline_net_fit(struct spline_net *net, const int count[SPLINE_AXES],
                                  const double *values);

/* Turns the net into B-spline coefficients in a new array, and sets count[axis] to their number.
 * Knots are added until the coefficients rise as the net does. */
enum spline_result spline_net_coefficients(struct spline_net *net, int count[SPLINE_AXES],
                                           double **coefficients);

/* The steps of spline_net_fit. */
enum spline_result spline_net_interpolate(struct spline_net *net, const int count[SPLINE_AXES],
                                          const double *values);
void spline_net_limit_lines(struct spline_net *net);
enum spline_result spline_net_limit_across(struct spline_net *net, int across);

/* Knots on which the points are the coefficients. The caller frees `at`. */
bool spline_bezier_knots(struct spline_knots *knots, int degree, const double *x, int node_count);

static inline size_t spline_net_lines(const struct spline_net *net)
{
    return spline_tensor_size(net->count) / (size_t)net->count[net->axis];
}

static inline double *spline_net_line(const struct spline_net *net, size_t number)
{
    return net->points + spline_line_start(net->count, net->axis, number);
}

/* Point k of a cell, from 0 at its lower node to `degree` at its upper. */
static inline double *spline_net_point(const struct spline_net *net, double *line, int cell, int k)
{
    return line + ((ptrdiff_t)cell * net->degree + k) * net->stride;
}

static inline double spline_net_value(const struct spline_net *net, const double *line, int node)
{
    return line[(ptrdiff_t)node * net->degree * net->stride];
}

static inline double spline_net_width(const struct spline_net *net, int cell)
{
    return net->x[cell + 1] - net->x[cell];
}

/* Whether the two cells at a node share one slope there. */
static inline bool spline_net_is_tied(const struct spline_net *net, int node)
{
    return net->degree >= 3 && node > 0 && node + 1 < net->node_count &&
           net->multiplicity[node] < net->degree;
}

static inline void spline_net_need(struct spline_net *net, int node, int multiplicity)
{
    if (net->multiplicity[node] < multiplicity)
        net->multiplicity[node] = (uint8_t)multiplicity;
}

/* Moves an inner point of a cell, and with it the point across the node if their slope is shared.
 */
void spline_net_move(struct spline_net *net, double *line, int cell, int k, double value);

/* Where the shape lets the inner points of a cell lie. */
struct spline_interval spline_net_range(const struct spline_net *net, const double *line, int cell);

#endif
