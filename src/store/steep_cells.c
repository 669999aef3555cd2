#include "store/steep_cells.h"

#include <stdlib.h>
#include <string.h>

/* A steep cell has p rise by this factor, with an exponent beyond that of any gas or fluid. */
static const double least_factor = 3, least_exponent = 10;

/* The logarithm is still far from smooth for some cells more. They are taken too, unless they are
 * so wide that a power law would suffer. */
enum { CELLS_AFTER = 3 };
static const double widest_after = 1.45;

/* Nodes on each side that the fit of p also draws on. */
enum { SUPPORT = 3 };

/* At the ends of the steep cells, the neighbour's slope is taken over if it is this close. */
static const double slope_agreement = 0.1;

void steep_cells_find(const struct mapped_table *mapped, bool *is_steep)
{
    const struct table *table = mapped->table;
    const struct map *map = &mapped->field[FIELD_P];
    const double *n = table->nodes[AXIS_N], *p = table->field[FIELD_P];
    const int cells = table->count[AXIS_N] - 1;
    const size_t stride = spline_stride(table->count, AXIS_N);
    for (size_t node = 0; map->logarithmic && node < table_size(table); node++) {
        const int cell = (int)(node / stride % (size_t)table->count[AXIS_N]);
        if (cell == cells || !table->present[node] || !table->present[node + stride])
            continue;
        const double factor = (p[node + stride] + map->shift) / (p[node] + map->shift);
        if (!(factor > least_factor && log(factor) > least_exponent * log(n[cell + 1] / n[cell])))
            continue;
        is_steep[cell] = true;
        for (int next = cell + 1;
             next <= cell + CELLS_AFTER && next < cells && n[next + 1] < widest_after * n[next];
             next++)
            is_steep[next] = true;
    }
}

/* The point next to a node at one end of the steep cells, with the slope of the cell outside. */
static double continued_point(const struct spline_net *net, const struct map *map, double *line,
                              int cell, int end, double own)
{
    const int outside = end ? cell + 1 : cell - 1;
    if (outside < 0 || outside + 1 >= net->node_count)
        return own;
    const double mapped = spline_net_value(net, line, cell + end), p = map_back(map, mapped),
                 offset = own - p, slack = slope_agreement * fabs(offset);
    const double continued =
        (mapped - *spline_net_point(net, line, outside, end ? 1 : net->degree - 1)) /
        map_slope(map, p) * spline_net_width(net, cell) / spline_net_width(net, outside);
    return p + spline_clamp(continued, (struct spline_interval){offset - slack, offset + slack});
}

/* Maps the points of `plain`, which starts at node `from`, into cells first to last. */
static void take_cells(struct spline_net *net, const struct map *map,
                       const struct spline_net *plain, int from, int first, int last)
{
    for (size_t number = 0; number < spline_net_lines(net); number++) {
        double *line = spline_net_line(net, number);
        for (int cell = first; cell <= last; cell++) {
            const double a = spline_net_value(net, line, cell),
                         b = spline_net_value(net, line, cell + 1);
            struct spline_interval within = {fmin(a, b), fmax(a, b)};
            for (int k = 1; k < net->degree; k++) {
                double p = *spline_net_point(plain, spline_net_line(plain, number), cell - from, k);
                if (cell == first && k == 1)
                    p = continued_point(net, map, line, cell, 0, p);
                if (cell == last && k + 1 == net->degree)
                    p = continued_point(net, map, line, cell, 1, p);
                const double mapped = p + map->shift > 0 ? map_forward(map, p) : within.low;
                *spline_net_point(net, line, cell, k) = spline_clamp(mapped, within);
                within.low = a <= b ? *spline_net_point(net, line, cell, k) : within.low;
            }
        }
    }
    for (int node = first; node <= last + 1; node++)
        spline_net_need(net, node, net->degree);
}

static enum spline_result fit_run(struct spline_net *net, const struct map *map, int first,
                                  int last)
{
    const int from = first > SUPPORT ? first - SUPPORT : 0,
              to = last + 1 + SUPPORT < net->node_count ? last + 1 + SUPPORT : net->node_count - 1;
    struct spline_shape shape = *net->shape;
    int count[AXIS_COUNT];
    shape.logarithmic = false;
    shape.zero = 0;
    memcpy(count, net->count, sizeof count);
    count[AXIS_N] = to + 1 - from;
    struct spline_net plain = {&shape,        AXIS_N,        net->degree,
                               count[AXIS_N], net->x + from, calloc((size_t)count[AXIS_N], 1)};
    double *values = calloc(spline_tensor_size(count), sizeof *values);
    for (size_t number = 0; values && number < spline_net_lines(net); number++)
        for (int node = from; node <= to; node++)
            values[spline_line_start(count, AXIS_N, number) +
                   (size_t)((node - from) * net->stride)] =
                map_back(map, spline_net_value(net, spline_net_line(net, number), node));
    const enum spline_result result =
        values && plain.multiplicity ? spline_net_fit(&plain, count, values) : SPLINE_NO_MEMORY;
    if (result == SPLINE_OK)
        take_cells(net, map, &plain, from, first, last);
    free(values);
    free(plain.points);
    free(plain.multiplicity);
    return result;
}

enum spline_result steep_cells_fit(struct spline_net *net, const struct map *map,
                                   const bool *is_steep)
{
    enum spline_result result = SPLINE_OK;
    for (int first = 0, last = 0; result == SPLINE_OK && first + 1 < net->node_count;
         first = ++last) {
        while (is_steep[first] && last + 2 < net->node_count && is_steep[last + 1])
            last++;
        if (is_steep[first])
            result = fit_run(net, map, first, last);
    }
    return result;
}
