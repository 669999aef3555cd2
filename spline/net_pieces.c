/* Starts a net: each piece of a line between its corners gets a not-a-knot spline of its own, so
 * that it is as accurate as if it were tabulated alone. */
#include "spline/corners.h"
#include "spline/interpolate.h"
#include "spline/net.h"

#include <stdlib.h>
#include <string.h>

/* Writes the Bezier points of the not-a-knot splines of this degree along an axis of an array. */
static enum spline_result interpolate_to_points(int degree, const double *x,
                                                const int count[SPLINE_AXES], int axis,
                                                const double *values, double *points)
{
    const size_t bytes = spline_tensor_size(count) * sizeof(double);
    struct spline_knots bezier,
        knots = {degree, count[axis], malloc((size_t)(count[axis] + degree + 1) * sizeof(double))};
    double *coefficients = malloc(bytes);
    enum spline_result result = SPLINE_NO_MEMORY;
    if (spline_bezier_knots(&bezier, degree, x, count[axis]) && knots.at && coefficients) {
        spline_knots_not_a_knot(&knots, x);
        result = spline_interpolate(&knots, x, count, axis, memcpy(coefficients, values, bytes));
    }
    if (result == SPLINE_OK)
        result = spline_change_knots(&knots, &bezier, count, axis, coefficients, points);
    free(bezier.at);
    free(knots.at);
    free(coefficients);
    return result;
}

/* Sets the inner points of a cell from those of a polynomial of this degree or less. */
static void set_cell(const struct spline_net *net, double *line, int cell, const double *points,
                     int degree)
{
    double raised[SPLINE_WIDTH] = {0};
    memcpy(raised, points, (size_t)(degree + 1) * sizeof *raised);
    for (degree++; degree <= net->degree; degree++) {
        raised[degree] = raised[degree - 1];
        for (int k = degree - 1; k > 0; k--)
            raised[k] += (raised[k - 1] - raised[k]) * k / degree;
    }
    for (int k = 1; k < net->degree; k++)
        *spline_net_point(net, line, cell, k) = raised[k];
}

static void need_knots_of_piece(struct spline_net *net, int first, int last)
{
    const int margin = (net->degree + 1) / 2;
    for (int node = first + margin; last - first > net->degree && node <= last - margin; node++)
        spline_net_need(net, node, 1);
}

/* One line of the data, copied out, with room for its points. */
struct line_data {
    double *value, *size, *points;
    bool *corner;
};

static enum spline_result fit_piece(struct spline_net *net, const struct line_data *data,
                                    double *line, int first, int last)
{
    const int cells = last - first, degree = cells < net->degree ? cells : net->degree;
    const enum spline_result result = interpolate_to_points(
        degree, net->x + first, (int[]){cells + 1, 1, 1}, 0, data->value + first, data->points);
    for (int cell = 0; result == SPLINE_OK && cell < cells; cell++)
        set_cell(net, line, first + cell, data->points + (ptrdiff_t)cell * degree, degree);
    need_knots_of_piece(net, first, last);
    return result;
}

/* The slope of a cell at its lower (0) or upper (1) end. */
static double end_slope(const struct spline_net *net, double *line, int cell, int end)
{
    const double *point = spline_net_point(net, line, cell, end * (net->degree - 1));
    return (point[net->stride] - point[0]) * net->degree / spline_net_width(net, cell);
}

/* A lone cell between corners holds a kink or a jump. It takes the slopes of the pieces beside it,
 * but does not turn unless they do. */
static void bridge_cell(const struct spline_net *net, const struct line_data *data, double *line,
                        int cell)
{
    const double third = spline_net_width(net, cell) / 3, *value = data->value + cell;
    const bool has_below = cell > 0 && !data->corner[cell - 1],
               has_above = cell + 2 < net->node_count && !data->corner[cell + 2];
    const double low =
                     has_below ? end_slope(net, line, cell - 1, 1) : end_slope(net, line, cell, 0),
                 high =
                     has_above ? end_slope(net, line, cell + 1, 0) : end_slope(net, line, cell, 1);
    const struct spline_interval range =
        low * high < 0
            ? (struct spline_interval){-INFINITY, INFINITY}
            : (struct spline_interval){fmin(value[0], value[1]), fmax(value[0], value[1])};
    set_cell(net, line, cell,
             (double[]){value[0], spline_clamp(value[0] + third * low, range),
                        spline_clamp(value[1] - third * high, range), value[1]},
             3);
}

/* Without a kink, both sides take the gentler slope, which suits a plateau's end. */
static void tie_slopes(struct spline_net *net, double *line, int node)
{
    const double below = end_slope(net, line, node - 1, 1), above = end_slope(net, line, node, 0),
                 slope = spline_clamp(
                     0, (struct spline_interval){fmin(below, above), fmax(below, above)});
    spline_net_move(net, line, node, 1,
                    spline_net_value(net, line, node) +
                        slope * spline_net_width(net, node) / net->degree);
}

static enum spline_result fit_pieces(struct spline_net *net, const struct line_data *data,
                                     double *line)
{
    const int last = net->node_count - 1;
    enum spline_result result = SPLINE_OK;
    bool any = false;
    for (int node = 1; node < last; node++)
        any |= data->corner[node] &=
            !net->spare || net->spare[node] >= (net->shape->may_kink ? net->degree : 2);
    if (!any)
        return SPLINE_OK;
    data->corner[0] = data->corner[last] = true;
    for (int first = 0, node = 1; result == SPLINE_OK && node <= last; node++)
        if (data->corner[node]) {
            result = fit_piece(net, data, line, first, node);
            first = node;
        }
    for (int cell = 0; net->degree >= 3 && cell < last; cell++)
        if (data->corner[cell] && data->corner[cell + 1])
            bridge_cell(net, data, line, cell);
    for (int node = 1; node < last; node++)
        if (data->corner[node] && net->degree >= 3 && !net->shape->may_kink)
            tie_slopes(net, line, node);
        else if (data->corner[node])
            spline_net_need(net, node, net->degree);
    return result;
}

static enum spline_result fit_lines(struct spline_net *net, const int count[SPLINE_AXES],
                                    const double *values, const struct line_data *data)
{
    struct spline_corner_finder finder;
    enum spline_result result =
        spline_corner_finder_create(&finder, net->x, net->node_count, net->shape->only_sharp)
            ? SPLINE_OK
            : SPLINE_NO_MEMORY;
    for (size_t number = 0; result == SPLINE_OK && number < spline_net_lines(net); number++) {
        const double *from = values + spline_line_start(count, net->axis, number);
        double *line = spline_net_line(net, number);
        for (int node = 0; node < net->node_count; node++) {
            data->value[node] = *spline_net_point(net, line, node, 0) = from[node * net->stride];
            data->size[node] = spline_size(net->shape, data->value[node]);
        }
        if (net->degree > 1 &&
            spline_find_corners(&finder, data->value, data->size,
                                net->shape->rising_axis == net->axis || net->spare, data->corner))
            result = fit_pieces(net, data, line);
    }
    spline_corner_finder_free(&finder);
    return result;
}

enum spline_result spline_net_interpolate(struct spline_net *net, const int count[SPLINE_AXES],
                                          const double *values)
{
    const size_t nodes = (size_t)net->node_count;
    memcpy(net->count, count, sizeof net->count);
    net->count[net->axis] = net->degree * (net->node_count - 1) + 1;
    net->stride = (ptrdiff_t)spline_stride(count, net->axis);
    net->points = malloc(spline_tensor_size(net->count) * sizeof(double));
    need_knots_of_piece(net, 0, net->node_count - 1);
    const struct line_data data = {calloc(nodes, sizeof(double)), calloc(nodes, sizeof(double)),
                                   calloc(nodes * SPLINE_WIDTH, sizeof(double)),
                                   calloc(nodes, sizeof(bool))};
    enum spline_result result = SPLINE_NO_MEMORY;
    if (net->points && data.value && data.size && data.points && data.corner)
        result = interpolate_to_points(net->degree, net->x, count, net->axis, values, net->points);
    if (result == SPLINE_OK)
        result = fit_lines(net, count, values, &data);
    free(data.value);
    free(data.size);
    free(data.points);
    free(data.corner);
    return result;
}
