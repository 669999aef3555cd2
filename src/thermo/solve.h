/* The engine's inversion. With the fixed axes contracted, the given level is a polynomial of the
 * unknown on each cell. solvers/rising.h finds the cell, and solvers/halley.h the root. */
#ifndef THERMO_SOLVE_H
#define THERMO_SOLVE_H

#include "solvers/halley.h"
#include "thermo/contract.h"

/* A point's line along the unknown axis. */
struct root_line {
    struct spline_frame frame;
    spline_row warm[3], cold; /* of the potential along T, which its state uses again */
    struct spline_weights coefficients; /* of the level on the cell, if it is a plain spline */
    double target;            /* less the part of the level that is constant on the line */
    const struct cell_line *about;
    enum solver_outcome outcome;
};

struct inversions {
    enum task task;
    int order; /* of the derivatives in density that the lines along T get */
    struct root_line line[BLOCK_POINTS];
    struct spline_weights polynomial[BLOCK_POINTS]; /* of the residual, on the point's cell */
};

SPLINE_INLINE bool solves_potential(const struct evaluator *evaluator, enum task task)
{
    return evaluator->potential && task != TASK_Y_FROM_MU_L;
}

SPLINE_INLINE enum field task_field(enum task task)
{
    return task == TASK_T_FROM_E ? FIELD_E : task == TASK_T_FROM_S ? FIELD_S : task == TASK_Y_FROM_MU_L ? FIELD_MU_L : FIELD_P;
}

SPLINE_INLINE bool has_pressure(enum task task)
{
    return task == TASK_T_FROM_P || task == TASK_T_FROM_H;
}

SPLINE_INLINE const struct spline_cell *unknown_cell(const struct evaluator *evaluator, enum task task, int cell)
{
    return &evaluator->cells[solves_potential(evaluator, task) ? BASIS_POTENTIAL : BASIS_FIELD][task_axis(task)][cell];
}

/* In a seam along the fixed axis, the bases are those of the blend. n f_n - f is then the blend of p. */
SPLINE_OUTLINE void blend_fixed_axis(const struct evaluator *evaluator, const struct block *block, int k, int axis, struct spline_frame *frame)
{
    const struct spline_cell *blends = &evaluator->blended[axis][(ptrdiff_t)block->site[k].cell[axis] * BLENDED_COUNT];
    const double x = block->x[axis][k];
    spline_frame_set(frame, axis, &blends[DERIVED_P], x, 0, SPLINE_WIDTH);
    if (axis == AXIS_T)
        return;
    const spline_row of_p = row_load(frame->along[axis][0].at);
    spline_frame_set(frame, axis, &blends[DERIVED_E], x, 0, SPLINE_WIDTH);
    spline_set_weights(&frame->along[axis][1], row_mul(row_add(of_p, row_load(frame->along[axis][0].at)), row_splat(1 / x)));
}

/* The levels of a potential are n e, n s, p and n h = n e + p. */
SPLINE_INLINE void begin_potential_line(const struct evaluator *evaluator, enum task task, int order, const struct block *block, int k, struct root_line *line)
{
    const struct site *site = &block->site[k];
    struct spline_frame *frame = &line->frame;
    const int fixed = task == TASK_N_FROM_P ? AXIS_T : AXIS_N;
    set_potential_axis(evaluator, block, k, AXIS_Y, 0, frame);
    if (order == 2)
        set_potential_axis(evaluator, block, k, AXIS_N, 2, frame);
    else if (order == 1)
        set_potential_axis(evaluator, block, k, AXIS_N, 1, frame);
    else
        set_potential_axis(evaluator, block, k, fixed, 0, frame);
    if (evaluator->in_seam[fixed][site->cell[fixed]])
        blend_fixed_axis(evaluator, block, k, fixed, frame);
    if (task == TASK_N_FROM_P) {
        line->target = block->x[AXIS_N][k] + row_sum(spline_terms(hot_line(evaluator, site, frame), frame->along[AXIS_T], SPLINE_WIDTH));
        return;
    }
    const double n = block->x[AXIS_N][k];
    const spline_row cold = line->cold = cold_line(evaluator, site, frame, 0);
    line->target = block->x[AXIS_T][k] * (task == TASK_T_FROM_P ? 1 : n);
    if (task == TASK_T_FROM_E || task == TASK_T_FROM_P)
        line->target -= (task == TASK_T_FROM_E ? 1 : -1) * row_sum(spline_terms(cold, &frame->along[AXIS_N][0], SPLINE_WIDTH));
    if (has_pressure(task))
        line->target -= n * row_sum(spline_terms(cold, &frame->along[AXIS_N][1], SPLINE_WIDTH));
}

/* Added radiation has 3 p, dp/dT, p and 4 p for those levels. */
SPLINE_OUTLINE void add_radiation_piece(double a, enum task task, const struct spline_cell *cell, double *q)
{
    const int power = task == TASK_T_FROM_S ? 3 : 4;
    double term[POLYNOMIAL_TERMS] = {a / 3 * (task == TASK_T_FROM_E ? 3 : task == TASK_T_FROM_P ? 1 : 4)};
    for (int factor = 1; factor <= power; factor++)
        for (int m = factor; m >= 0; m--)
            term[m] = term[m] * cell->origin + (m > 0 ? term[m - 1] * cell->width : 0);
    for (int m = 0; m <= power; m++)
        q[m] += term[m];
}

SPLINE_INLINE spline_row potential_piece_along_T(const struct evaluator *evaluator, enum task task, int order, const struct site *site, double n, struct root_line *line)
{
    const struct spline_polynomials *basis = &evaluator->level_basis[AXIS_T][(ptrdiff_t)site->cell[AXIS_T] * BLENDED_COUNT];
    spline_row warm[3];
    warm_lines(evaluator, site, &line->frame, order, warm);
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++)
        line->warm[d] = warm[d];
    if (order == 0 || !has_pressure(task))
        return spline_polynomial(&basis[task == TASK_T_FROM_E ? DERIVED_E : DERIVED_S], warm[0], SPLINE_WIDTH, &line->coefficients);
    const spline_row p = spline_polynomial(&basis[DERIVED_P], row_fma(row_splat(n), warm[order > 0], row_mul(warm[0], row_splat(-1))), SPLINE_WIDTH, &line->coefficients);
    return task == TASK_T_FROM_P ? p : row_add(p, spline_polynomial(&basis[DERIVED_E], warm[0], SPLINE_WIDTH, &line->coefficients));
}

/* A field's piece. In a steep cell it is that of p itself, so the target is unmapped too. */
SPLINE_INLINE spline_row field_piece(const struct evaluator *evaluator, enum task task, const struct site *site, const struct spline_frame *frame, struct spline_weights *coefficients)
{
    const int axis = task_axis(task);
    const struct spline_tensor *tensor = &evaluator->field[task_field(task)];
    const struct spline_tensor turned = {tensor->coefficients, {1, tensor->stride[AXIS_Y], tensor->stride[AXIS_N]}};
    const struct spline_polynomials *basis = &evaluator->field_basis[axis][site->cell[axis]];
    spline_row line;
    if (axis == AXIS_T && evaluator->is_cubic) {
        contract_lines(tensor, evaluator->field_size, site, frame, 0, 0, CUBIC_WIDTH, &line);
        return spline_polynomial(basis, line, CUBIC_WIDTH, coefficients);
    }
    if (axis == AXIS_T)
        contract_lines(tensor, evaluator->field_size, site, frame, 0, 0, SPLINE_WIDTH, &line);
    else
        line = contract_across(axis == AXIS_Y ? &turned : tensor, spline_block(tensor, frame->cell), evaluator->field_size, site,
                               frame->along[AXIS_N + AXIS_Y - axis], frame->along[AXIS_T], evaluator->is_cubic);
    if (axis == AXIS_N && site_is_steep(evaluator, site)) {
        struct spline_weights points;
        row_store(points.at, line);
        for (int j = 0; j < SPLINE_WIDTH; j++)
            points.at[j] = j > evaluator->store->header->degree[BASIS_FIELD][AXIS_N] ? 0 : lanes_first(map_back(&evaluator->field_map[FIELD_P], lanes_splat(points.at[j])));
        line = row_load(points.at);
    }
    return spline_polynomial(basis, line, SPLINE_WIDTH, coefficients);
}

/* Sets the polynomial of point k on its cell. */
SPLINE_OUTLINE void find_piece(const struct evaluator *evaluator, const struct block *block, int k, struct inversions *all)
{
    const enum task task = all->task;
    const int axis = task_axis(task);
    const struct site *site = &block->site[k];
    struct root_line *line = &all->line[k];
    struct spline_frame *frame = &line->frame;
    double *q = all->polynomial[k].at, target = line->target;
    spline_row piece;
    frame->cell[axis] = unknown_cell(evaluator, task, site->cell[axis]);
    if (!solves_potential(evaluator, task)) {
        piece = field_piece(evaluator, task, site, frame, &line->coefficients);
        target = axis == AXIS_N && site_is_steep(evaluator, site) ? block->x[AXIS_N][k] : target;
    } else if (axis == AXIS_N) {
        const spline_row thermal = contract_across(&evaluator->thermal, spline_block(&evaluator->thermal, frame->cell), evaluator->thermal_size, site, frame->along[AXIS_Y], frame->along[AXIS_T], false);
        piece = spline_polynomial(&evaluator->level_basis[AXIS_N][site->cell[AXIS_N] * BLENDED_COUNT + DERIVED_P],
                                  row_add(thermal, cold_line(evaluator, site, frame, 0)), SPLINE_WIDTH, &line->coefficients);
    } else if (all->order == 1) {
        piece = potential_piece_along_T(evaluator, task, 1, site, block->x[AXIS_N][k], line);
    } else if (all->order == 2) {
        piece = potential_piece_along_T(evaluator, task, 2, site, block->x[AXIS_N][k], line);
    } else {
        piece = potential_piece_along_T(evaluator, task, 0, site, block->x[AXIS_N][k], line);
    }
    row_store(q, row_add(piece, row_of_first(-target)));
    if (evaluator->added_radiation > 0 && axis == AXIS_T)
        add_radiation_piece(evaluator->added_radiation, task, frame->cell[AXIS_T], q);
}

SPLINE_OUTLINE void begin_field_line(const struct evaluator *evaluator, int unknown, const struct block *block, int k, struct root_line *line)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (axis != unknown)
            set_field_axis(evaluator, block, k, axis, 0, SPLINE_WIDTH, &line->frame);
    line->target = block->mapped[unknown][k];
}

SPLINE_INLINE void begin_line(const struct evaluator *evaluator, const struct block *block, int k, struct inversions *all)
{
    const int axis = task_axis(all->task);
    struct root_line *line = &all->line[k];
    line->about = &evaluator->inversion[all->task].lines[evaluator_line(evaluator, axis, block->site[k].cell)];
    if (solves_potential(evaluator, all->task))
        begin_potential_line(evaluator, all->task, all->order, block, k, line);
    else
        begin_field_line(evaluator, axis, block, k, line);
}

/* What a guide goes by: a level less its constant part, which along T is taken for each baryon. In
 * degenerate matter that part changes far more from line to line than the level does along one. */
SPLINE_INLINE int32_t level_key(const struct evaluator *evaluator, enum task task, const struct block *block, int k, double level)
{
    return guide_key(evaluator->potential && task != TASK_N_FROM_P ? level / block->x[AXIS_N][k] : level);
}

SPLINE_OUTLINE int guided_cell(const struct evaluator *evaluator, struct block *block, int k, struct inversions *all)
{
    const int axis = task_axis(all->task), cells = evaluator->cell_count[axis];
    const struct guide *guide = &evaluator->inversion[all->task].guide;
    int *cell = block->site[k].cell;
    double level = all->line[k].target;
    if (!guide->keys)
        return cells / 2;
    if (!evaluator->potential && axis == AXIS_T) { /* the constant part is the value at the lowest T */
        cell[AXIS_T] = 0;
        find_piece(evaluator, block, k, all);
        level = -all->polynomial[k].at[0];
    }
    const int32_t key = level_key(evaluator, all->task, block, k, level),
        *keys = guide->keys + (ptrdiff_t)cells * ((cell[AXIS_Y] >> guide->y_shift) * guide->lines_across + (cell[AXIS_T + AXIS_N - axis] >> guide->across_shift));
    int at = 0;
    for (int left = cells; left > 1; left -= left / 2)
        at += (left / 2) & -(keys[at + left / 2] <= key);
    return at;
}

SPLINE_INLINE struct solver_range rising_cells(const struct cell_line *line)
{
    const struct solver_range cells = {line->first_rising < line->covered.last ? line->first_rising : line->covered.last, line->covered.last};
    return cells;
}

/* Moves from a cell whose polynomial is set to the one that holds the root. */
SPLINE_OUTLINE enum solver_outcome seek_cell(const struct evaluator *evaluator, struct block *block, int k, bool may_ask_guide, struct inversions *all)
{
    const struct solver_range cells = rising_cells(all->line[k].about);
    int *cell = &block->site[k].cell[task_axis(all->task)];
    struct solver_cell_search search = {cells, cells, *cell, 0, false};
    for (;;) {
        const enum solver_outcome outcome = solver_seek_cell(&search, all->polynomial[k].at);
        if (outcome != SOLVER_UNDECIDED)
            return outcome;
        if (search.is_far && search.misses == 1 && may_ask_guide && evaluator->inversion[all->task].guide.keys)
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

/* The best root is the nearest to the guess, or else the lowest. Along Yq a falling one is unstable. */
SPLINE_OUTLINE void choose_root(const struct evaluator *evaluator, enum task task, double guess, int cell, double u, bool rises, struct root_choice *choice)
{
    const int axis = task_axis(task);
    const struct spline_cell *piece = unknown_cell(evaluator, task, cell);
    const double place = piece->origin + u * piece->width,
                 x = solves_potential(evaluator, task) ? place : lanes_first(map_back(&evaluator->axis_map[axis], lanes_splat(place)));
    double distance = !(guess > 0 && guess <= DBL_MAX) ? cell + u : axis == AXIS_Y ? fabs(x - guess) : x > guess ? x / guess : guess / x;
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
SPLINE_INLINE int side_of_cell(const struct evaluator *evaluator, enum task task, const struct root_line *line)
{
    const int degree = evaluator->store->header->degree[solves_potential(evaluator, task) ? BASIS_POTENTIAL : BASIS_FIELD][task_axis(task)];
    int above = 0, below = 0;
    for (int j = 0; j <= degree; j++) {
        above += line->coefficients.at[j] > line->target;
        below += line->coefficients.at[j] < line->target;
    }
    return (above > degree) - (below > degree);
}

/* A spline lies within its coefficients. So while those of cells that share or adjoin them stay on
 * one side of the target, this passes over all the cells between. It leaves the last one's piece. */
SPLINE_INLINE void pass_rootless_cells(const struct evaluator *evaluator, struct block *block, int k, struct inversions *all)
{
    const enum task task = all->task;
    const int axis = task_axis(task), end = all->line[k].about->first_rising, side = side_of_cell(evaluator, task, &all->line[k]),
              reach = 1 + evaluator->store->header->degree[solves_potential(evaluator, task) ? BASIS_POTENTIAL : BASIS_FIELD][axis];
    const bool *in_seam = solves_potential(evaluator, task) ? evaluator->in_seam[axis] : NULL;
    int *cell = &block->site[k].cell[axis];
    while (side != 0 && task != TASK_T_FROM_H && (evaluator->added_radiation == 0 || axis != AXIS_T) && !(in_seam && in_seam[*cell])) {
        const int from = *cell;
        while (*cell + 1 < end && !(in_seam && in_seam[*cell + 1]) &&
               unknown_cell(evaluator, task, *cell + 1)->first <= unknown_cell(evaluator, task, from)->first + reach)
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

/* Finds every root of a line on which the level may fall, and keeps the best. */
SPLINE_OUTLINE enum solver_outcome scan_line(const struct evaluator *evaluator, struct block *block, int k, struct inversions *all)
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
            passes_from = *cell + (side_of_cell(evaluator, all->task, &all->line[k]) ? SPLINE_WIDTH : 1);
        }
        end = q[0] + solver_rise(q);
        if (fabs(q[0]) > fabs(q[1]) + fabs(q[2]) + fabs(q[3]) + fabs(q[4]) + fabs(q[5]))
            continue;
        const struct solver_roots roots = solver_polynomial_roots(q);
        for (int r = 0; r < roots.count; r++)
            choose_root(evaluator, all->task, guess, *cell, roots.at[r], roots.starts_negative == (r % 2 == 0), &choice);
    }
    if (about->first_rising <= about->covered.last && end <= 0) {
        const struct solver_bracket whole = {0, 1};
        *cell = start;
        find_piece(evaluator, block, k, all);
        if (seek_cell(evaluator, block, k, true, all) != SOLVER_ABOVE && solver_polynomial_root(q, whole, SOLVER_ITERATIONS, &u))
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
           (!(line->target > line->about->bound) || evaluator->added_radiation > 0 || line->about->first_rising > line->about->covered.last);
}

/* Takes radiation out of a pressure that is to give the density, and maps the targets of fields. */
SPLINE_INLINE void prepare_targets(const struct evaluator *evaluator, enum task task, bool of_gas, struct block *block)
{
    const int axis = task_axis(task);
    const double surplus = evaluator->added_radiation - (of_gas ? evaluator->radiation : 0);
    for (int k = 0; axis == AXIS_N && surplus != 0 && k < block_count(block); k += LANE_COUNT)
        lanes_store(block->x[axis] + k, lanes_load(block->x[axis] + k) - radiation_pressure(surplus, lanes_load(block->x[AXIS_T] + k)).value);
    if (solves_potential(evaluator, task))
        return;
    map_places(evaluator, ALL_AXES & ~(1U << axis), block);
    for (int k = 0; k < block_count(block); k += LANE_COUNT)
        lanes_store(block->mapped[axis] + k, map_forward(&evaluator->field_map[task_field(task)], lanes_load(block->x[axis] + k)));
}

/* Gives each point the cell and the polynomial of its root, and an outcome. */
SPLINE_INLINE void find_cells(const struct evaluator *evaluator, struct block *block, struct inversions *all)
{
    const int axis = task_axis(all->task);
    unsigned guessed = 0, missed = 0;
    for (int k = 0; k < block_count(block); k++) {
        const double guess = axis == AXIS_N && evaluator->shear != 0 && block->guess[k] > 0
                ? block->guess[k] / lanes_first(shear_factor(evaluator->shear, lanes_splat(block->x[AXIS_T][k]))) : block->guess[k];
        const bool is_usable = guess > evaluator->low[axis] / 2 && guess < 2 * evaluator->high[axis];
        begin_line(evaluator, block, k, all);
        guessed |= (unsigned)is_usable << k;
        block->site[k].cell[axis] = solver_nearest_cell(rising_cells(all->line[k].about),
            is_usable ? spline_locate(&evaluator->locator[axis], evaluator_clamp(evaluator, axis, guess)) : guided_cell(evaluator, block, k, all));
    }
    for (int k = 0; k < block_count(block); k++) {
        prefetch_ahead(evaluator, solves_potential(evaluator, all->task), 1U << task_field(all->task), block, k);
        find_piece(evaluator, block, k, all);
    }
    for (int k = 0; k < block_count(block); k++) {
        all->line[k].outcome = SOLVER_FOUND;
        missed |= (unsigned)(!solver_holds_root(all->polynomial[k].at) | all->line[k].about->needs_search | needs_scan(evaluator, &all->line[k])) << k;
    }
    for (unsigned left = missed & ~block->deferred; left; left &= left - 1) {
        const int k = BLOCK_POINTS == 1 ? 0 : __builtin_ctz(left);
        struct root_line *line = &all->line[k];
        line->outcome = line->about->needs_search       ? SOLVER_UNDECIDED
                        : needs_scan(evaluator, line) ? scan_line(evaluator, block, k, all)
                                                      : seek_cell(evaluator, block, k, guessed >> k & 1, all);
        block->several_roots |= (unsigned)(line->outcome == SOLVER_SEVERAL) << k;
        block->deferred |= (unsigned)(line->outcome > SOLVER_SEVERAL) << k;
    }
}

/* Fills the last lanes with copies of the last point's row. */
SPLINE_INLINE void fill_lanes(const struct block *block, struct spline_weights *rows)
{
    for (int k = block_count(block); k % LANE_COUNT != 0; k++)
        rows[k] = rows[k - 1];
}

/* Leaves each root in the unknown's place. A point without one is deferred, at the nearest end. */
SPLINE_INLINE void solve_block(const struct evaluator *evaluator, enum task task, bool of_gas, unsigned needs, struct block *block, struct inversions *all)
{
    const int axis = task_axis(task);
    const double *nodes = evaluator->locator[axis].nodes;
    double *roots = block->x[axis];
    unsigned unsettled = 0;
    all->task = task;
    all->order = !evaluator->potential || axis != AXIS_T ? 0 : needs & NEED_P ? 2 : has_pressure(task);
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
        if ((unsettled >> k & 1) && !solver_polynomial_root(all->polynomial[k].at, whole, evaluator->iterations, &roots[k])) {
            all->line[k].outcome = all->line[k].outcome > SOLVER_SEVERAL ? all->line[k].outcome : SOLVER_STALLED;
            block->deferred |= 1U << k;
        }
        roots[k] = cell->origin + roots[k] * cell->width;
    }
    for (int k = 0; !solves_potential(evaluator, task) && k < block_count(block); k += LANE_COUNT)
        lanes_store(roots + k, map_back(&evaluator->axis_map[axis], lanes_load(roots + k)));
    for (int k = 0; k < block_count(block); k++) {
        const double *node = nodes + block->site[k].cell[axis], above = roots[k] > node[0] ? roots[k] : node[0];
        roots[k] = above < node[1] ? above : node[1];
    }
}

#endif
