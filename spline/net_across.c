/* Limits on the differences between neighbouring lines of a net, so that the surface rises between
 * the lines' nodes as it does at them (Carlson and Fritsch 1985). The slopes of neighbours are
 * drawn together rather than to zero, which keeps the accuracy along the lines. */
#include "spline/net.h"

#include <stdlib.h>

/* A rise between two lines keeps this share of the smaller one at the cell's ends. */
static const double least_rise_share = 0.1;

/* A damped difference stays within these multiples of the greater one at the cell's ends, and of
 * that a node further out. The second leaves room for a parabola with a zero at both ends. */
static const double own_multiple = 4, outer_multiple = 0.2;

/* One inner point of one cell, on all the lines along `across`. It is measured from `node`, and if
 * that is tied, the point across the node moves with it. */
struct point_row {
    struct spline_net *net;
    int across, count;
    ptrdiff_t stride;
    double *first_line;
    int cell, k, node;
    double *offset;
    struct spline_interval *step, *range, *scratch;
};

static double difference_at(const struct point_row *row, const double *line, int node)
{
    return node < 0 || node >= row->net->node_count
               ? 0
               : spline_net_value(row->net, line + row->stride, node) -
                     spline_net_value(row->net, line, node);
}

/* Where the difference from this line to the next may lie inside a cell. */
static struct spline_interval allowed_difference(const struct point_row *row, const double *line,
                                                 int cell)
{
    const struct spline_shape *shape = row->net->shape;
    const double a = difference_at(row, line, cell), b = difference_at(row, line, cell + 1);
    if (row->across == shape->damped_axis) {
        const double most = own_multiple * fmax(fabs(a), fabs(b)) +
                            outer_multiple * fmax(fabs(difference_at(row, line, cell - 1)),
                                                  fabs(difference_at(row, line, cell + 2)));
        return (struct spline_interval){-most, most};
    }
    const double least = a < b ? a : b,
                 from = spline_net_value(row->net, line, a < b ? cell : cell + 1);
    return (struct spline_interval){least >= 0 ? least_rise_share * least
                                    : spline_falls(shape, from, from + least) ? -INFINITY
                                                                              : least,
                                    INFINITY};
}

/* The offsets that keep a point in `own`, and the one across a tied node in `mirrored`. */
static struct spline_interval offsets_within(const struct point_row *row, double origin,
                                             struct spline_interval own,
                                             struct spline_interval mirrored)
{
    struct spline_interval within = {own.low - origin, own.high - origin};
    if (row->k == 1 && spline_net_is_tied(row->net, row->node)) {
        const double ratio =
            spline_net_width(row->net, row->cell) / spline_net_width(row->net, row->cell - 1);
        within.low = fmax(within.low, (origin - mirrored.high) * ratio);
        within.high = fmin(within.high, (origin - mirrored.low) * ratio);
    }
    return (struct spline_interval){within.low < 0 ? within.low : 0,
                                    within.high > 0 ? within.high : 0};
}

/* Returns whether the steps break their bounds by enough to matter. */
static bool load_row(const struct point_row *row)
{
    const int before = row->cell > 0 ? row->cell - 1 : 0;
    double shortfall = 0;
    bool is_broken = false;
    for (int m = 0; m < row->count; m++) {
        double *line = row->first_line + m * row->stride;
        const double at_node = spline_net_value(row->net, line, row->node);
        row->offset[m] = *spline_net_point(row->net, line, row->cell, row->k) - at_node;
        if (m == 0)
            continue;
        line -= row->stride;
        const struct spline_interval step = row->step[m - 1] = offsets_within(
            row, difference_at(row, line, row->node), allowed_difference(row, line, row->cell),
            allowed_difference(row, line, before));
        const double actual = row->offset[m] - row->offset[m - 1];
        shortfall +=
            step.low - actual > actual - step.high ? step.low - actual : actual - step.high;
        shortfall = shortfall > 0 ? shortfall : 0;
        is_broken |= shortfall > 0 && shortfall > spline_slight_fall(row->net->shape, at_node) / 4;
    }
    return is_broken;
}

static void mend_row(const struct point_row *row)
{
    struct spline_net *net = row->net;
    for (int m = 0; m < row->count; m++) {
        const double *line = row->first_line + m * row->stride;
        row->range[m] = offsets_within(
            row, spline_net_value(net, line, row->node), spline_net_range(net, line, row->cell),
            spline_net_range(net, line, row->cell > 0 ? row->cell - 1 : 0));
    }
    spline_bound_steps(row->count, row->offset, row->step, row->range, row->scratch);
    for (int m = 0; m < row->count; m++) {
        double *line = row->first_line + m * row->stride;
        const double at_node = spline_net_value(net, line, row->node);
        if (row->offset[m] != *spline_net_point(net, line, row->cell, row->k) - at_node)
            spline_net_move(net, line, row->cell, row->k, at_node + row->offset[m]);
    }
}

static void limit_sheet(struct point_row *row)
{
    const struct spline_net *net = row->net;
    for (row->cell = 0; row->cell + 1 < net->node_count; row->cell++)
        for (row->k = 1; row->k < net->degree; row->k++) {
            const bool moves_with_next =
                row->k + 1 == net->degree && spline_net_is_tied(net, row->cell + 1);
            row->node = row->cell + (2 * row->k > net->degree);
            if (!moves_with_next && load_row(row))
                mend_row(row);
        }
}

enum spline_result spline_net_limit_across(struct spline_net *net, int across)
{
    const int third = SPLINE_AXES - net->axis - across;
    const size_t count = (size_t)net->count[across];
    struct point_row row = {net,
                            across,
                            (int)count,
                            (ptrdiff_t)spline_stride(net->count, across),
                            .offset = calloc(count, sizeof(double)),
                            .step = calloc(3 * count, sizeof(struct spline_interval))};
    const bool ready = row.offset && row.step;
    for (int sheet = 0; ready && count > 1 && sheet < net->count[third]; sheet++) {
        row.range = row.step + count;
        row.scratch = row.range + count;
        row.first_line = net->points + (size_t)sheet * spline_stride(net->count, third);
        limit_sheet(&row);
    }
    free(row.offset);
    free(row.step);
    return ready ? SPLINE_OK : SPLINE_NO_MEMORY;
}
