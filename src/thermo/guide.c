#include "thermo/guide.h"

#include "thermo/evaluator.h"

#include <stdlib.h>

enum { MOST_KEYS = 1 << 18, LEAST_Y_LINES = 16 };

static int line_count(int cells, int shift)
{
    return ((cells - 1) >> shift) + 1;
}

/* The middle of the cells that a line serves. */
static double line_place(const struct evaluator *evaluator, int axis, int line, int shift)
{
    const double *nodes = evaluator->store->nodes[axis];
    const int last = evaluator->store->header->node_count[axis] - 1, from = line << shift,
              to = from + (1 << shift) < last ? from + (1 << shift) : last;
    return (nodes[(from + to) / 2] + nodes[(from + to + 1) / 2]) / 2;
}

static bool copy_floor(struct evaluator *evaluator)
{
    const int *all = evaluator->store->header->field_count, count[] = {all[AXIS_N], all[AXIS_Y], 1};
    double *floor = calloc(spline_tensor_size(count) + spline_tensor_slack(count), sizeof *floor);
    for (size_t k = 0; floor && k < spline_tensor_size(count); k++)
        floor[k] = evaluator->store->field[FIELD_E][k * (size_t)all[AXIS_T]];
    evaluator->guide.floor = spline_tensor_of(floor, count);
    return floor != NULL;
}

bool guide_create(struct evaluator *evaluator)
{
    struct guide *guide = &evaluator->guide;
    const int *cells = evaluator->cell_count;
    if (!evaluator_has_routes(evaluator) || !evaluator->has_axis[AXIS_T])
        return true;
    guide->length = cells[AXIS_T];
    int along_y;
    for (;; ++*(along_y > LEAST_Y_LINES || guide->lines_along_n == 1 ? &guide->y_shift
                                                                     : &guide->n_shift)) {
        guide->lines_along_n = line_count(cells[AXIS_N], guide->n_shift);
        along_y = line_count(cells[AXIS_Y], guide->y_shift);
        if (guide->length * guide->lines_along_n * along_y <= MOST_KEYS)
            break;
    }
    guide->keys = malloc((size_t)guide->length * (size_t)guide->lines_along_n * (size_t)along_y *
                         sizeof *guide->keys);
    if (!guide->keys || (!evaluator->potential && !copy_floor(evaluator)))
        return false;
    for (int k = 0; k < along_y; k++)
        for (int j = 0; j < guide->lines_along_n; j++) {
            const double x[] = {evaluator->low[AXIS_T],
                                line_place(evaluator, AXIS_N, j, guide->n_shift),
                                line_place(evaluator, AXIS_Y, k, guide->y_shift)};
            evaluator->kernels->routes->measure_guide(
                evaluator, x, guide_line(guide, j << guide->n_shift, k << guide->y_shift));
        }
    return true;
}

void guide_free(struct guide *guide)
{
    free(guide->keys);
    free((void *)guide->floor.coefficients);
}
