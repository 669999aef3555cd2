#include "thermo/prepare.h"

#include "thermo/extension_constants.h"
#include "thermo/kernels.h"
#include "thermo/plan.h"
#include "thermo/start_table.h"

#include <stdlib.h>

/* A guide is thinned to this many keys, along Yq first while it has more lines there than the
 * second. */
enum { MOST_KEYS = 1 << 17, LEAST_Y_LINES = 16 };

static bool create_bases(struct evaluator *evaluator, int axis)
{
    const size_t cells = (size_t)evaluator->cell_count[axis];
    const bool has_variables = evaluator->potential && axis != AXIS_Y;
    const size_t count = has_variables ? cells * BLENDED_COUNT : cells;
    struct spline_polynomials *basis = evaluator_allocate(evaluator, count, sizeof *basis);
    *(has_variables ? &evaluator->variable_basis[axis] : &evaluator->field_basis[axis]) = basis;
    for (size_t k = 0; basis && k < count; k++)
        basis[k] = spline_cell_polynomials(has_variables ? &evaluator->blended[axis][k]
                                                         : &evaluator->cells[BASIS_FIELD][axis][k]);
    return basis != NULL;
}

static bool is_polynomial(const struct evaluator *evaluator, enum task task)
{
    const int axis = task_axis(task);
    if (evaluator->ions)
        return false;
    if (!evaluator->has_axis[axis] || axis == AXIS_Y)
        return evaluator->has_axis[axis] && (evaluator->splined & NEED_MU_L) &&
               evaluator->shear == 0;
    if (axis == AXIS_N || evaluator->potential)
        return true;
    return evaluator->shear == 0 && evaluator->added_radiation == 0 && task != TASK_T_FROM_H &&
           (task != TASK_T_FROM_S || (evaluator->splined & NEED_S));
}

/* Holes at the ends of a line are left out if it is not proved there, since what fills them need
 * not be stable. `doubts` are the flags of a cell that only a search can judge. */
static struct cell_line line_of_flags(const struct evaluator *evaluator, int axis, size_t number,
                                      unsigned doubts)
{
    const int *count = evaluator->cell_count, last = count[axis] - 1;
    const size_t stride = spline_stride(count, axis);
    struct cell_line line = {{0, last}};
    unsigned all = 0, inner = 0;
    for (int plane = 0; (evaluator->flags & doubts) && plane < evaluator->store->plane_count;
         plane++) {
        const uint8_t *flags = evaluator->store->flags + (size_t)plane * spline_tensor_size(count) +
                               spline_line_start(count, axis, number);
        struct solver_range own = {0, last};
        while (own.first <= last && (flags[(size_t)own.first * stride] & CELL_HOLE))
            own.first++;
        while (own.last > own.first && (flags[(size_t)own.last * stride] & CELL_HOLE))
            own.last--;
        for (int k = 0; k <= last; k++) {
            all |= flags[(size_t)k * stride];
            inner |= k >= own.first && k <= own.last ? flags[(size_t)k * stride] : 0;
        }
        if (own.first > last) /* no point that draws on this plane is covered */
            continue;
        line.covered.first = own.first > line.covered.first ? own.first : line.covered.first;
        line.covered.last = own.last < line.covered.last ? own.last : line.covered.last;
    }
    if (!(all & doubts) || (doubts & CELL_HOLE) || line.covered.first > line.covered.last)
        return (struct cell_line){{0, last}, 0, all & doubts};
    return (struct cell_line){line.covered, line.covered.first, inner & doubts};
}

/* The first cell along Yq from which the coefficients of mu_l rise, on each line. */
static bool find_rise_of_mu_l(const struct evaluator *evaluator, struct cell_line *lines)
{
    const int *count = evaluator->store->header->field_count, *cells = evaluator->cell_count,
              *degree = evaluator->store->header->degree[BASIS_FIELD];
    const size_t plane = spline_stride(count, AXIS_Y);
    const double *mu = evaluator->field[FIELD_MU_L].coefficients;
    int *rises_from = calloc(plane, sizeof *rises_from);
    for (int k = 1; rises_from && k < count[AXIS_Y] * evaluator->store->plane_count; k++)
        for (size_t at = 0; at < plane; at++)
            if (!(mu[(size_t)k * plane + at] > mu[(size_t)(k - 1) * plane + at]) &&
                k % count[AXIS_Y] > rises_from[at])
                rises_from[at] = k % count[AXIS_Y];
    for (int number = 0; rises_from && number < cells[AXIS_T] * cells[AXIS_N]; number++) {
        const int i = evaluator->cells[BASIS_FIELD][AXIS_T][number % cells[AXIS_T]].first,
                  j = evaluator->cells[BASIS_FIELD][AXIS_N][number / cells[AXIS_T]].first;
        int *cell = &lines[number].first_rising;
        for (int b = j; b <= j + degree[AXIS_N]; b++)
            for (int a = i; a <= i + degree[AXIS_T]; a++)
                while (*cell < cells[AXIS_Y] && evaluator->cells[BASIS_FIELD][AXIS_Y][*cell].first <
                                                    rises_from[b * count[AXIS_T] + a])
                    ++*cell;
        lines[number].bound = INFINITY;
    }
    const bool had_memory = rises_from != NULL;
    free(rises_from);
    return had_memory;
}

static bool create_lines(struct evaluator *evaluator, enum task task)
{
    const int axis = task_axis(task), cells = evaluator->cell_count[axis];
    const size_t count = spline_tensor_size(evaluator->cell_count) / (size_t)cells;
    const bool may_turn = task == TASK_T_FROM_P || task == TASK_T_FROM_H;
    const unsigned doubts = may_turn || axis == AXIS_Y ? CELL_HOLE | CELL_UNPROVED
                            : axis == AXIS_T           ? CELL_UNPROVED_T
                                                       : CELL_UNPROVED_N;
    struct cell_line *lines = evaluator->inversion[task].lines =
        evaluator_allocate(evaluator, count, sizeof *lines);
    for (size_t number = 0; lines && number < count; number++) {
        lines[number] = line_of_flags(evaluator, axis, number, doubts);
        if (!may_turn)
            continue;
        const struct turn *turn =
            &evaluator->store->turns[(task == TASK_T_FROM_H) * count + number];
        lines[number].first_rising = (int)lanes_clamp(turn->first_rising, 0, cells);
        lines[number].bound = turn->bound;
        lines[number].needs_search |=
            !evaluator->potential &&
            evaluator->is_steep[number % (size_t)evaluator->cell_count[AXIS_N]];
    }
    return lines && (axis != AXIS_Y || find_rise_of_mu_l(evaluator, lines));
}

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

static bool create_guide(struct evaluator *evaluator, enum task task)
{
    struct guide *guide = &evaluator->inversion[task].guide;
    const int axis = task_axis(task), across = AXIS_T + AXIS_N - axis,
              *cells = evaluator->cell_count;
    int along_y;
    if (axis == AXIS_Y)
        return true;
    for (;; ++*(along_y > LEAST_Y_LINES || guide->lines_across == 1 ? &guide->y_shift
                                                                    : &guide->across_shift)) {
        guide->lines_across = line_count(cells[across], guide->across_shift);
        along_y = line_count(cells[AXIS_Y], guide->y_shift);
        if (cells[axis] * guide->lines_across * along_y <= MOST_KEYS)
            break;
    }
    const int lines = guide->lines_across * along_y;
    guide->keys =
        evaluator_allocate(evaluator, (size_t)cells[axis] * (size_t)lines, sizeof *guide->keys);
    for (int line = 0; guide->keys && line < lines; line++) {
        struct root_request request = {task};
        request.x[axis] = evaluator->high[axis];
        request.x[across] =
            line_place(evaluator, across, line % guide->lines_across, guide->across_shift);
        request.x[AXIS_Y] =
            line_place(evaluator, AXIS_Y, line / guide->lines_across, guide->y_shift);
        request.x[AXIS_Z] = evaluator->store->nodes[AXIS_Z][evaluator->store->plane_count / 2];
        evaluator->kernels->point->measure_guide(evaluator, &request,
                                                 guide->keys + (ptrdiff_t)line * cells[axis]);
    }
    return guide->keys != NULL;
}

static bool find_fold_cells(struct evaluator *evaluator)
{
    const int rows = FOLD_VARIABLES * evaluator->cell_count[AXIS_Y],
              cells = evaluator->cell_count[AXIS_N];
    evaluator->fold_cells =
        evaluator_allocate(evaluator, (size_t)rows, sizeof *evaluator->fold_cells);
    for (int row = 0; evaluator->fold_cells && row < rows; row++) {
        const struct fold *folds = evaluator->store->folds + (ptrdiff_t)row * cells;
        struct solver_range *range = &evaluator->fold_cells[row];
        range->last = cells - 1;
        while (range->first < cells && !(folds[range->first].p.low <= folds[range->first].p.high))
            range->first++;
        while (range->last > range->first &&
               !(folds[range->last].p.low <= folds[range->last].p.high))
            range->last--;
    }
    return evaluator->fold_cells != NULL;
}

inveos_status evaluator_prepare(struct evaluator *evaluator, inveos_outside outside,
                                int max_iterations, inveos_error *error)
{
    bool ready = find_fold_cells(evaluator) && start_table_create(evaluator);
    evaluator->outside = outside;
    evaluator->iterations = max_iterations > 0 ? max_iterations : SOLVER_ITERATIONS;
    for (int axis = 0; ready && axis < AXIS_COUNT; axis++)
        ready = create_bases(evaluator, axis);
    for (int task = 0; ready && task < TASKS; task++)
        ready = !is_polynomial(evaluator, task) ||
                (create_lines(evaluator, task) && create_guide(evaluator, task));
    if (ready && outside == INVEOS_OUTSIDE_EXTEND)
        extension_measure(evaluator);
    return ready ? INVEOS_OK : FAIL_MEMORY(error);
}
