/* The engine's inversion: it gives the pieces of each point's line to solvers/rising.h, which finds
 * the cell of the root, and to solvers/halley.h, which finds the root. */
#ifndef THERMO_SOLVE_H
#define THERMO_SOLVE_H

#include "solvers/halley.h"
#include "thermo/piece.h"

/* What a guide goes by: a variable less its constant part, which along T is taken for each baryon.
 * In degenerate matter that part changes far more from line to line than the variable does along
 * one. */
SPLINE_INLINE int32_t variable_key(const struct evaluator *evaluator, enum task task,
                                   const struct block *block, int k, double variable)
{
    return guide_key(evaluator->potential && task != TASK_N_FROM_P ? variable / block->x[AXIS_N][k]
                                                                   : variable);
}

SPLINE_OUTLINE int guided_cell(const struct evaluator *evaluator, struct block *block, int k,
                               struct inversions *all)
{
    const int axis = task_axis(all->task), cells = evaluator->cell_count[axis];
    const struct guide *guide = &evaluator->inversion[all->task].guide;
    int *cell = block->site[k].cell;
    double variable = all->line[k].target;
    if (!guide->keys)
        return cells / 2;
    if (!evaluator->potential &&
        axis == AXIS_T) { /* the constant part is the value at the lowest T */
        cell[AXIS_T] = 0;
        find_piece(evaluator, block, k, all);
        variable = -all->polynomial[k].at[0];
    }
    const int32_t key = variable_key(evaluator, all->task, block, k, variable),
                  *keys =
                      guide->keys +
                      (ptrdiff_t)cells * ((cell[AXIS_Y] >> guide->y_shift) * guide->lines_across +
                                          (cell[AXIS_T + AXIS_N - axis] >> guide->across_shift));
    int at = 0;
    for (int left = cells; left > 1; left -= left / 2)
        at += (left / 2) & -(keys[at + left / 2] <= key);
    return at;
}

SPLINE_INLINE struct solver_range rising_cells(const struct cell_line *line)
{
    const struct solver_range cells = {line->first_rising < line->covered.last ? line->first_rising
                                                                               : line->covered.last,
                                       line->covered.last};
    return cells;
}

/* Moves from a cell whose polynomial is set to the one that holds the root. */
SPLINE_OUTLINE enum solver_outcome seek_cell(const struct evaluator *evaluator, struct block *block,
                                             int k, bool may_ask_guide, struct inversions *all)
{
    const struct solver_range cells = rising_cells(all->line[k].about);
    int *cell = &block->site[k].cell[task_axis(all->task)];
    struct solver_cell_search search = {cells, cells, *cell, 0, false};
    for (;;) {
        const enum solver_outcome outcome = solver_seek_cell(&search, all->polynomial[k].at);
        if (outcome != SOLVER_UNDECIDED)
            return outcome;
        if (search.is_far && search.misses == 1 && may_ask_guide &&
            evaluator->inversion[all->task].guide.keys)
            search.cell = solver_nearest_cell(search.left, guided_cell(evaluator, block, k, all));
        *cell = search.cell;
        find_piece(evaluator, block, k, all);
    }
}

/* The roots of a line so far, and the best of them. */
struct root_choice {
    int count, cell;
    double u, last, distance;
};

/* Roots that are closer than this, in cells, are one root that rounding has split at a node. */
#define SAME_ROOT 1e-7

/* The best root is the nearest to the guess, or else the lowest. Along Yq a falling one is
 * unstable. */
SPLINE_OUTLINE void choose_root(const struct evaluator *evaluator, enum task task, double guess,
                                int cell, double u, bool rises, struct root_choice *choice)
{
    const int axis = task_axis(task);
    const struct spline_cell *piece = unknown_cell(evaluator, task, cell);
    const double place = piece->origin + u * piece->width,
                 x = solves_potential(evaluator, task)
                         ? place
                         : lanes_first(map_back(&evaluator->axis_map[axis], lanes_splat(place)));
    double distance = !(guess > 0 && guess <= DBL_MAX) ? cell + u
                      : axis == AXIS_Y                 ? fabs(x - guess)
                      : x > guess                      ? x / guess
                                                       : guess / x;
    distance = axis == AXIS_Y && !rises ? DBL_MAX : distance;
    if (choice->count > 0 && cell + u - choice->last < SAME_ROOT)
        return;
    choice->last = cell + u;
    if (choice->count++ > 0 && !(distance < choice->distance))
        return;
    choice->cell = cell;
    choice->u = u;
    choice->distance = distance;
}

/* The side of the target on which all the coefficients of the present cell lie, or 0. */
SPLINE_INLINE int side_of_cell(const struct evaluator *evaluator, enum task task,
                               const struct root_line *line)
{
    const int degree =
        evaluator->store->header
            ->degree[solves_potential(evaluator, task) ? BASIS_POTENTIAL : BASIS_FIELD]
                    [task_axis(task)];
    int above = 0, below = 0;
    for (int j = 0; j <= degree; j++) {
        above += line->coefficients.at[j] > line->target;
        below += line->coefficients.at[j] < line->target;
    }
    return (above > degree) - (below > degree);
}

/* A spline lies within its coefficients. So while those of cells that share or adjoin them stay on
 * one side of the target, this passes over all the cells between. It leaves the last one's piece.
 */
SPLINE_INLINE void pass_rootless_cells(const struct evaluator *evaluator, struct block *block,
                                       int k, struct inversions *all)
{
    const enum task task = all->task;
    const int axis = task_axis(task), end = all->line[k].about->first_rising,
              side = side_of_cell(evaluator, task, &all->line[k]),
              reach = 1 + evaluator->store->header
                              ->degree[solves_potential(evaluator, task) ? BASIS_POTENTIAL
                                                                         : BASIS_FIELD][axis];
    const bool *in_seam = solves_potential(evaluator, task) ? evaluator->in_seam[axis] : NULL;
    int *cell = &block->site[k].cell[axis];
    while (side != 0 && task != TASK_T_FROM_H &&
           (evaluator->added_radiation == 0 || axis != AXIS_T) && !(in_seam && in_seam[*cell])) {
        const int from = *cell;
        while (*cell + 1 < end && !(in_seam && in_seam[*cell + 1]) &&
               unknown_cell(evaluator, task, *cell + 1)->first <=
                   unknown_cell(evaluator, task, from)->first + reach)
            ++*cell;
        if (*cell == from)
            return;
        find_piece(evaluator, block, k, all);
        if (side_of_cell(evaluator, task, &all->line[k]) == side)
            continue;
        *cell = from;
        find_piece(evaluator, block, k, all);
        return;
    }
}

/* Finds every root of a line on which the variable may fall, and keeps the best. */
SPLINE_OUTLINE enum solver_outcome scan_line(const struct evaluator *evaluator, struct block *block,
                                             int k, struct inversions *all)
{
    const struct cell_line *about = all->line[k].about;
    const double guess = block->guess[k];
    int *cell = &block->site[k].cell[task_axis(all->task)];
    const int start = *cell;
    int passes_from = 0;
    double *q = all->polynomial[k].at, end = NAN, u;
    struct root_choice choice = {0, 0, 0, 0, 0};
    for (*cell = 0; *cell < about->first_rising; ++*cell) {
        find_piece(evaluator, block, k, all);
        if (end * q[0] <= 0 || q[0] == 0) /* on the node */
            choose_root(evaluator, all->task, guess, *cell, 0, q[1] > 0, &choice);
        if (*cell >= passes_from) {
            pass_rootless_cells(evaluator, block, k, all);
            passes_from =
                *cell + (side_of_cell(evaluator, all->task, &all->line[k]) ? SPLINE_WIDTH : 1);
        }
        end = q[0] + solver_rise(q);
        if (fabs(q[0]) > fabs(q[1]) + fabs(q[2]) + fabs(q[3]) + fabs(q[4]) + fabs(q[5]))
            continue;
        const struct solver_roots roots = solver_polynomial_roots(q);
        for (int r = 0; r < roots.count; r++)
            choose_root(evaluator, all->task, guess, *cell, roots.at[r],
                        roots.starts_negative == (r % 2 == 0), &choice);
    }
    if (about->first_rising <= about->covered.last && end <= 0) {
        const struct solver_bracket whole = {0, 1};
        *cell = start;
        find_piece(evaluator, block, k, all);
        if (seek_cell(evaluator, block, k, true, all) != SOLVER_ABOVE &&
            solver_polynomial_root(q, whole, SOLVER_ITERATIONS, &u))
            choose_root(evaluator, all->task, guess, *cell, u, true, &choice);
    }
    *cell = choice.cell;
    find_piece(evaluator, block, k, all);
    solver_fix_root(q, choice.u);
    return choice.count == 0 ? SOLVER_UNDECIDED : choice.count == 1 ? SOLVER_FOUND : SOLVER_SEVERAL;
}

SPLINE_INLINE bool needs_scan(const struct evaluator *evaluator, const struct root_line *line)
{
    return line->about->first_rising > line->about->covered.first &&
           (!(line->target > line->about->bound) || evaluator->added_radiation > 0 ||
            line->about->first_rising > line->about->covered.last);
}

/* Takes radiation out of a pressure that is to give the density, and maps the targets of fields. */
SPLINE_INLINE void prepare_targets(const struct evaluator *evaluator, enum task task, bool of_gas,
                                   struct block *block)
{
    const int axis = task_axis(task);
    const double surplus = evaluator->added_radiation - (of_gas ? evaluator->radiation : 0);
    for (int k = 0; axis == AXIS_N && surplus != 0 && k < block_count(block); k += LANE_COUNT)
        lanes_store(block->x[axis] + k,
                    lanes_load(block->x[axis] + k) -
                        radiation_pressure(surplus, lanes_load(block->x[AXIS_T] + k)).value);
    if (solves_potential(evaluator, task))
        return;
    map_places(evaluator, ALL_AXES & ~(1U << axis), block);
    for (int k = 0; k < block_count(block); k += LANE_COUNT)
        lanes_store(block->mapped[axis] + k, map_forward(&evaluator->field_map[task_field(task)],
                                                         lanes_load(block->x[axis] + k)));
}

/* Gives each point the cell and the polynomial of its root, and an outcome. */
SPLINE_INLINE void find_cells(const struct evaluator *evaluator, struct block *block,
                              struct inversions *all)
{
    const int axis = task_axis(all->task);
    unsigned guessed = 0, missed = 0;
    for (int k = 0; k < block_count(block); k++) {
        const double guess =
            axis == AXIS_N && evaluator->shear != 0 && block->guess[k] > 0
                ? block->guess[k] /
                      lanes_first(shear_factor(evaluator->shear, lanes_splat(block->x[AXIS_T][k])))
                : block->guess[k];
        const bool is_usable =
            guess > evaluator->low[axis] / 2 && guess < 2 * evaluator->high[axis];
        begin_line(evaluator, block, k, all);
        guessed |= (unsigned)is_usable << k;
        block->site[k].cell[axis] =
            solver_nearest_cell(rising_cells(all->line[k].about),
                                is_usable ? spline_locate(&evaluator->locator[axis],
                                                          evaluator_clamp(evaluator, axis, guess))
                                          : guided_cell(evaluator, block, k, all));
    }
    for (int k = 0; k < block_count(block); k++) {
        prefetch_ahead(evaluator, solves_potential(evaluator, all->task),
                       1U << task_field(all->task), block, k);
        find_piece(evaluator, block, k, all);
    }
    for (int k = 0; k < block_count(block); k++) {
        all->line[k].outcome = SOLVER_FOUND;
        const bool is_elsewhere = !solver_holds_root(all->polynomial[k].at),
                   is_scanned = needs_scan(evaluator, &all->line[k]);
        missed |= (unsigned)(is_elsewhere | all->line[k].about->needs_search | is_scanned) << k;
    }
    for (unsigned left = missed & ~block->deferred; left; left &= left - 1) {
        const int k = BLOCK_POINTS == 1 ? 0 : lowest_bit(left);
        struct root_line *line = &all->line[k];
        line->outcome = line->about->needs_search ? SOLVER_UNDECIDED
                        : needs_scan(evaluator, line)
                            ? scan_line(evaluator, block, k, all)
                            : seek_cell(evaluator, block, k, guessed >> k & 1, all);
        block->several_roots |= (unsigned)(line->outcome == SOLVER_SEVERAL) << k;
        block->deferred |=
            (unsigned)(line->outcome > (all->stops_at_edges ? SOLVER_ABOVE : SOLVER_SEVERAL)) << k;
    }
}

/* Fills the last lanes with copies of the last point's row. */
SPLINE_INLINE void fill_lanes(const struct block *block, struct spline_weights *rows)
{
    for (int k = block_count(block); k % LANE_COUNT != 0; k++)
        rows[k] = rows[k - 1];
}

/* Leaves each root in the unknown's place. A point without one is deferred, at the nearest end. */
SPLINE_INLINE void solve_block(const struct evaluator *evaluator, enum task task, bool of_gas,
                               unsigned needs, struct block *block, struct inversions *all)
{
    const int axis = task_axis(task);
    const double *nodes = evaluator->locator[axis].nodes;
    double *roots = block->x[axis];
    unsigned unsettled = 0;
    all->task = task;
    all->order = !evaluator->potential || axis != AXIS_T ? 0
                 : needs & NEED_P                        ? 2
                                                         : has_pressure(task);
    prepare_targets(evaluator, task, of_gas, block);
    find_cells(evaluator, block, all);
    fill_lanes(block, all->polynomial);
    for (int k = 0; k < block_count(block); k += LANE_COUNT) {
        lanes q[POLYNOMIAL_TERMS], u;
        take_row(&all->polynomial[k], q);
        unsettled |= (lanes_bits(solver_halley(q, &u)) ^ ALL_LANES) << k;
        lanes_store(roots + k, u);
    }
    unsettled |= evaluator->iterations < HALLEY_STEPS ? ~0U : 0;
    for (int k = 0; k < block_count(block); k++) {
        const struct solver_bracket whole = {0, 1};
        const struct spline_cell *cell = all->line[k].frame.cell[axis];
        if ((unsettled >> k & 1) && !solver_polynomial_root(all->polynomial[k].at, whole,
                                                            evaluator->iterations, &roots[k])) {
            all->line[k].outcome =
                all->line[k].outcome > SOLVER_SEVERAL ? all->line[k].outcome : SOLVER_STALLED;
            block->deferred |= 1U << k;
        }
        roots[k] = cell->origin + roots[k] * cell->width;
    }
    for (int k = 0; !solves_potential(evaluator, task) && k < block_count(block); k += LANE_COUNT)
        lanes_store(roots + k, map_back(&evaluator->axis_map[axis], lanes_load(roots + k)));
    for (int k = 0; k < block_count(block); k++) {
        const double *node = nodes + block->site[k].cell[axis],
                     above = roots[k] > node[0] ? roots[k] : node[0];
        roots[k] = above < node[1] ? above : node[1];
    }
}

#endif
