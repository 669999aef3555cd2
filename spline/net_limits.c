/* Limits on each line of a net by itself: no overshoot, and a rise wherever the data rise (Fritsch
 * and Carlson 1980). They are clamps, so lines that differ little are changed alike. */
#include "spline/net.h"

/* A point may pass its cell's ends by this share of the quantity. At an extremum it may add this
 * share of the steps beside the cell, which is what a parabola needs, but in a logarithm no more
 * than the last figure in all. */
static const double overshoot = 0.03, extremum_share = 0.17, most_in_logarithm = 0.05;

/* A cell that changes by less than this share of those steps is a flat run, and no extremum. */
static const double flat_share = 1e-9;

/* A node keeps this share of the gentler secant beside it, so that cv and dp/dn stay clear of 0. */
static const double least_slope_share = 0.1;

/* The two slopes of a cell take up no more than this share of its rise. */
static const double most_slopes_share = 0.97;

/* Changing point k changes derivative k at the lower node, and degree - k at the upper. */
static void set_point(struct spline_net *net, double *line, int cell, int k, double value)
{
    *spline_net_point(net, line, cell, k) = value;
    spline_net_need(net, cell, net->degree + 1 - k - (k == 1 && spline_net_is_tied(net, cell)));
    spline_net_need(net, cell + 1,
                    k + 1 - (k + 1 == net->degree && spline_net_is_tied(net, cell + 1)));
}

void spline_net_move(struct spline_net *net, double *line, int cell, int k, double value)
{
    const int node = k == 1 ? cell : cell + 1, other = k == 1 ? cell - 1 : cell + 1;
    set_point(net, line, cell, k, value);
    net->moved++;
    if ((k != 1 && k + 1 != net->degree) || !spline_net_is_tied(net, node))
        return;
    const double at_node = spline_net_value(net, line, node);
    set_point(net, line, other, net->degree - k,
              at_node -
                  (value - at_node) * spline_net_width(net, other) / spline_net_width(net, cell));
}

static double rise_of(const struct spline_net *net, const double *line, int cell)
{
    return spline_net_value(net, line, cell + 1) - spline_net_value(net, line, cell);
}

static double secant_of(const struct spline_net *net, const double *line, int cell)
{
    return rise_of(net, line, cell) / spline_net_width(net, cell);
}

struct spline_interval spline_net_range(const struct spline_net *net, const double *line, int cell)
{
    const struct spline_shape *shape = net->shape;
    const double a = spline_net_value(net, line, cell), b = spline_net_value(net, line, cell + 1);
    const int last = net->node_count - 2;
    const double above = cell < last ? secant_of(net, line, cell + 1) : NAN,
                 below = cell > 0 ? secant_of(net, line, cell - 1) : -above;
    double margin = overshoot * fmax(spline_size(shape, a), spline_size(shape, b));
    const double step = fmin(fabs(below), fabs(above)) * spline_net_width(net, cell);
    if (last > 0 && !(below * above >= 0) && fabs(b - a) > flat_share * step)
        margin += extremum_share * step;
    if (shape->logarithmic)
        margin = fmin(margin, most_in_logarithm);
    const double floor = shape->non_negative ? fmin(shape->zero, fmin(a, b)) : -INFINITY;
    return (struct spline_interval){fmax(floor, fmin(a, b) - margin), fmax(a, b) + margin};
}

/* A change that is too slight to matter is left out, since it would cost knots. */
static void clamp_point(struct spline_net *net, double *line, int cell, int k,
                        struct spline_interval to)
{
    const double value = *spline_net_point(net, line, cell, k), clamped = spline_clamp(value, to);
    if (clamped != value && fabs(clamped - value) > spline_slight_fall(net->shape, clamped) / 4)
        spline_net_move(net, line, cell, k, clamped);
}

static void bound_cell(struct spline_net *net, double *line, int cell)
{
    const double a = spline_net_value(net, line, cell), b = spline_net_value(net, line, cell + 1);
    for (int k = 1; k < net->degree; k++) {
        const double value = *spline_net_point(net, line, cell, k);
        if ((value < a && value < b) || (value > a && value > b))
            clamp_point(net, line, cell, k, spline_net_range(net, line, cell));
    }
}

static bool cell_falls(const struct spline_net *net, const double *line, int cell)
{
    return spline_falls(net->shape, spline_net_value(net, line, cell),
                        spline_net_value(net, line, cell + 1));
}

/* A smooth fall turns inside the cells beside it, so those are left free too. */
static bool must_rise(const struct spline_net *net, const double *line, int cell)
{
    return !cell_falls(net, line, cell) &&
           !(spline_net_is_tied(net, cell) && cell_falls(net, line, cell - 1)) &&
           !(spline_net_is_tied(net, cell + 1) && cell_falls(net, line, cell + 1));
}

/* How far the point next to a node must be from it. `other` is the cell across that node. */
static double least_offset(const struct spline_net *net, const double *line, int cell, int node,
                           int other)
{
    double secant = node == 0 && net->shape->may_start_flat ? 0 : secant_of(net, line, cell);
    if (spline_net_is_tied(net, node))
        secant = fmin(secant, secant_of(net, line, other));
    return least_slope_share * fmax(0, secant) * spline_net_width(net, cell) / net->degree;
}

static void raise_slopes(struct spline_net *net, double *line, int cell)
{
    clamp_point(net, line, cell, 1,
                (struct spline_interval){spline_net_value(net, line, cell) +
                                             least_offset(net, line, cell, cell, cell - 1),
                                         INFINITY});
    clamp_point(
        net, line, cell, net->degree - 1,
        (struct spline_interval){-INFINITY, spline_net_value(net, line, cell + 1) -
                                                least_offset(net, line, cell, cell + 1, cell + 1)});
}

/* The steeper slope gives way first. */
static void shrink_slopes(struct spline_net *net, double *line, int cell)
{
    const double a = spline_net_value(net, line, cell), b = spline_net_value(net, line, cell + 1);
    const double room = most_slopes_share * fmax(0, b - a),
                 gentler = fmin(*spline_net_point(net, line, cell, 1) - a,
                                b - *spline_net_point(net, line, cell, net->degree - 1)),
                 most = fmax(room / 2, room - fmax(0, gentler));
    clamp_point(net, line, cell, 1, (struct spline_interval){-INFINITY, a + most});
    clamp_point(net, line, cell, net->degree - 1, (struct spline_interval){b - most, INFINITY});
}

/* The points of a quartic or quintic that set no slope. */
static void order_inner_points(struct spline_net *net, double *line, int cell)
{
    const double top = *spline_net_point(net, line, cell, net->degree - 1),
                 gap = (1 - most_slopes_share) * fmax(0, rise_of(net, line, cell)) / net->degree;
    for (int k = 2; k + 1 < net->degree; k++)
        clamp_point(net, line, cell, k,
                    (struct spline_interval){*spline_net_point(net, line, cell, k - 1) + gap,
                                             top - (net->degree - 1 - k) * gap});
}

void spline_net_limit_lines(struct spline_net *net)
{
    const int cells = net->degree > 1 ? net->node_count - 1 : 0;
    const bool rises = net->shape->rising_axis == net->axis;
    for (size_t number = 0; number < spline_net_lines(net); number++) {
        double *line = spline_net_line(net, number);
        for (int cell = 0; cell < cells; cell++)
            bound_cell(net, line, cell);
        for (int cell = 0; rises && cell < cells; cell++)
            if (must_rise(net, line, cell))
                raise_slopes(net, line, cell);
        for (int cell = 0; rises && net->degree >= 3 && cell < cells; cell++)
            if (must_rise(net, line, cell))
                shrink_slopes(net, line, cell);
        for (int cell = 0; rises && net->degree > 3 && cell < cells; cell++)
            if (must_rise(net, line, cell))
                order_inner_points(net, line, cell);
    }
}
