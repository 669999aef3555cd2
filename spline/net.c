/* The order of a net's steps, and its B-spline coefficients. */
#include "spline/net.h"

#include "spline/interpolate.h"

#include <stdlib.h>
#include <string.h>

bool spline_bezier_knots(struct spline_knots *knots, int degree, const double *x, int node_count)
{
    uint8_t *multiplicity = malloc((size_t)node_count);
    knots->at = NULL;
    if (multiplicity)
        spline_knots_create(knots, degree, x, node_count,
                            memset(multiplicity, degree, (size_t)node_count));
    free(multiplicity);
    return knots->at != NULL;
}

/* The limits on the rising axis come last, so that they hold. */
enum spline_result spline_net_fit(struct spline_net *net, const int count[SPLINE_AXES],
                                  const double *values)
{
    const struct spline_shape *shape = net->shape;
    enum spline_result result = spline_net_interpolate(net, count, values);
    net->moved = 0;
    if (result != SPLINE_OK || !shape->bounded)
        return result;
    spline_net_limit_lines(net);
    if (shape->damped_axis >= 0 && shape->damped_axis != net->axis)
        result = spline_net_limit_across(net, shape->damped_axis);
    if (shape->rising_axis == net->axis)
        spline_net_limit_lines(net);
    else if (result == SPLINE_OK && shape->rising_axis >= 0)
        result = spline_net_limit_across(net, shape->rising_axis);
    return result;
}

/* B-spline coefficients of a net, on the knots that it needs so far. */
struct trial {
    const struct spline_net *net;
    struct spline_knots knots;
    int count[SPLINE_AXES];
    double *coefficients;
    int *node_of_knot;
    bool *needs_knot;
};

/* Whether the data themselves fall near a step of the coefficients, between these nodes. */
static bool data_fall(const struct trial *trial, const int index[SPLINE_AXES], int first, int last)
{
    const struct spline_net *net = trial->net;
    const int rising = net->shape->rising_axis, along = rising == net->axis;
    int start[SPLINE_AXES] = {index[0], index[1], index[2]};
    start[net->axis] = 0;
    const double *line = net->points + spline_offset(net->count, start),
                 *next =
                     line + spline_stride(net->count, rising) * (size_t)(along ? net->degree : 1);
    for (int node = first > along ? first - along : 0;
         node <= last && node + along < net->node_count; node++)
        if (spline_falls(net->shape, spline_net_value(net, line, node),
                         spline_net_value(net, next, node)))
            return true;
    return false;
}

/* A coefficient with no node between its inner knots is a point of the net, and those rise. */
static void mark_step(const struct trial *trial, size_t offset)
{
    const struct spline_net *net = trial->net;
    int index[SPLINE_AXES];
    spline_index(trial->count, offset, index);
    const int *nodes = trial->node_of_knot + index[net->axis] + 1,
              along = net->shape->rising_axis == net->axis;
    if (data_fall(trial, index, nodes[0], nodes[net->degree - 1 + along]))
        return;
    for (int k = 0; k <= along; k++)
        for (int node = nodes[k] + 1; node < nodes[k + net->degree - 1]; node++)
            trial->needs_knot[node] = true;
}

static void mark_falls(const struct trial *trial)
{
    const struct spline_shape *shape = trial->net->shape;
    const int length = trial->count[shape->rising_axis];
    const size_t stride = spline_stride(trial->count, shape->rising_axis);
    for (size_t line = 0; line < spline_tensor_size(trial->count) / (size_t)length; line++) {
        size_t at = spline_line_start(trial->count, shape->rising_axis, line);
        double highest = trial->coefficients[at];
        for (int k = 0; k + 1 < length; k++, at += stride) {
            const double next = trial->coefficients[at + stride];
            const bool falls = spline_falls(shape, highest, next);
            if (falls)
                mark_step(trial, at);
            highest = falls || next > highest ? next : highest;
        }
    }
}

static enum spline_result start_trial(struct trial *trial, const struct spline_knots *bezier)
{
    const struct spline_net *net = trial->net;
    if (!spline_knots_create(&trial->knots, net->degree, net->x, net->node_count,
                             net->multiplicity))
        return SPLINE_NO_MEMORY;
    memcpy(trial->count, net->count, sizeof trial->count);
    trial->count[net->axis] = trial->knots.count;
    const int knot_count = trial->knots.count + net->degree + 1;
    trial->coefficients = malloc(spline_tensor_size(trial->count) * sizeof(double));
    trial->node_of_knot = calloc((size_t)knot_count, sizeof(int));
    trial->needs_knot = calloc((size_t)net->node_count, sizeof(bool));
    if (!trial->coefficients || !trial->node_of_knot || !trial->needs_knot)
        return SPLINE_NO_MEMORY;
    for (int k = 0, node = 0; k < knot_count; k++) {
        while (net->x[node] < trial->knots.at[k])
            node++;
        trial->node_of_knot[k] = node;
    }
    return spline_change_knots(bezier, &trial->knots, net->count, net->axis, net->points,
                               trial->coefficients);
}

enum spline_result spline_net_coefficients(struct spline_net *net, int count[SPLINE_AXES],
                                           double **coefficients)
{
    struct spline_knots bezier;
    enum spline_result result = spline_bezier_knots(&bezier, net->degree, net->x, net->node_count)
                                    ? SPLINE_OK
                                    : SPLINE_NO_MEMORY;
    for (*coefficients = NULL; result == SPLINE_OK && !*coefficients;) {
        struct trial trial = {net};
        bool is_final = true;
        result = start_trial(&trial, &bezier);
        if (result == SPLINE_OK && net->shape->rising_axis >= 0)
            mark_falls(&trial);
        for (int node = 0; result == SPLINE_OK && node < net->node_count; node++) {
            net->multiplicity[node] += trial.needs_knot[node];
            is_final &= !trial.needs_knot[node];
        }
        count[net->axis] = trial.count[net->axis];
        if (result == SPLINE_OK && is_final)
            *coefficients = trial.coefficients;
        else
            free(trial.coefficients);
        free(trial.knots.at);
        free(trial.node_of_knot);
        free(trial.needs_knot);
    }
    free(bezier.at);
    return result;
}
