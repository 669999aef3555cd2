/* The contraction for an inversion. With the fixed axes contracted, the given variable is a
 * polynomial of the unknown on each cell: a piece. */
#ifndef THERMO_PIECE_H
#define THERMO_PIECE_H

#include "thermo/contract.h"

/* A point's line along the unknown axis. */
struct root_line {
    struct spline_frame frame;
    spline_row warm[3], cold;           /* of the potential along T, which its state uses again */
    struct spline_weights coefficients; /* of the variable on the cell, if it is a plain spline */
    double target; /* less the part of the variable that is constant on the line */
    const struct cell_line *about;
    enum solver_outcome outcome;
};

struct inversions {
    enum task task;
    bool stops_at_edges;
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
    return task == TASK_T_FROM_E      ? FIELD_E
           : task == TASK_T_FROM_S    ? FIELD_S
           : task == TASK_Y_FROM_MU_L ? FIELD_MU_L
                                      : FIELD_P;
}

SPLINE_INLINE bool has_pressure(enum task task)
{
    return task == TASK_T_FROM_P || task == TASK_T_FROM_H;
}

SPLINE_INLINE const struct spline_cell *unknown_cell(const struct evaluator *evaluator,
                                                     enum task task, int cell)
{
    return &evaluator->cells[solves_potential(evaluator, task) ? BASIS_POTENTIAL : BASIS_FIELD]
                            [task_axis(task)][cell];
}

/* In a seam along the fixed axis, the bases are those of the blend. n f_n - f is then the blend of
 * p. */
SPLINE_OUTLINE void blend_fixed_axis(const struct evaluator *evaluator, const struct block *block,
                                     int k, int axis, struct spline_frame *frame)
{
    const struct spline_cell *blends =
        &evaluator->blended[axis][(ptrdiff_t)block->site[k].cell[axis] * BLENDED_COUNT];
    const double x = block->x[axis][k];
    spline_frame_set(frame, axis, &blends[DERIVED_P], x, 0, SPLINE_WIDTH);
    if (axis == AXIS_T)
        return;
    const spline_row of_p = row_load(frame->along[axis][0].at);
    spline_frame_set(frame, axis, &blends[DERIVED_E], x, 0, SPLINE_WIDTH);
    spline_set_weights(
        &frame->along[axis][1],
        row_mul(row_add(of_p, row_load(frame->along[axis][0].at)), row_splat(1 / x)));
}

/* The variables of a potential are n e, n s, p and n h = n e + p. */
SPLINE_INLINE void begin_potential_line(const struct evaluator *evaluator, enum task task,
                                        int order, const struct block *block, int k,
                                        struct root_line *line)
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
        line->target =
            block->x[AXIS_N][k] + row_sum(spline_terms(hot_line(evaluator, site, frame),
                                                       frame->along[AXIS_T], SPLINE_WIDTH));
        return;
    }
    const double n = block->x[AXIS_N][k];
    const spline_row cold = line->cold = cold_line(evaluator, site, frame, 0);
    line->target = block->x[AXIS_T][k] * (task == TASK_T_FROM_P ? 1 : n);
    if (task == TASK_T_FROM_E || task == TASK_T_FROM_P)
        line->target -= (task == TASK_T_FROM_E ? 1 : -1) *
                        row_sum(spline_terms(cold, &frame->along[AXIS_N][0], SPLINE_WIDTH));
    if (has_pressure(task))
        line->target -= n * row_sum(spline_terms(cold, &frame->along[AXIS_N][1], SPLINE_WIDTH));
}

/* Added radiation has 3 p, dp/dT, p and 4 p for those variables. */
SPLINE_OUTLINE void add_radiation_piece(double a, enum task task, const struct spline_cell *cell,
                                        double *q)
{
    const int power = task == TASK_T_FROM_S ? 3 : 4;
    double term[POLYNOMIAL_TERMS] = {a / 3 *
                                     (task == TASK_T_FROM_E   ? 3
                                      : task == TASK_T_FROM_P ? 1
                                                              : 4)};
    for (int factor = 1; factor <= power; factor++)
        for (int m = factor; m >= 0; m--)
            term[m] = term[m] * cell->origin + (m > 0 ? term[m - 1] * cell->width : 0);
    for (int m = 0; m <= power; m++)
        q[m] += term[m];
}

SPLINE_INLINE spline_row potential_piece_along_T(const struct evaluator *evaluator, enum task task,
                                                 int order, const struct site *site, double n,
                                                 struct root_line *line)
{
    const struct spline_polynomials *basis =
        &evaluator->variable_basis[AXIS_T][(ptrdiff_t)site->cell[AXIS_T] * BLENDED_COUNT];
    spline_row warm[3];
    if (evaluator->has_axis[AXIS_Z])
        warm_lines(evaluator, site, &line->frame, order, warm);
    else
        warm_lines(evaluator, LONE_PLANE, &line->frame, order, warm);
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++)
        line->warm[d] = warm[d];
    if (order == 0 || !has_pressure(task))
        return spline_polynomial(&basis[task == TASK_T_FROM_E ? DERIVED_E : DERIVED_S], warm[0],
                                 SPLINE_WIDTH, &line->coefficients);
    const spline_row p = spline_polynomial(
        &basis[DERIVED_P], row_fma(row_splat(n), warm[order > 0], row_mul(warm[0], row_splat(-1))),
        SPLINE_WIDTH, &line->coefficients);
    return task == TASK_T_FROM_P ? p
                                 : row_add(p, spline_polynomial(&basis[DERIVED_E], warm[0],
                                                                SPLINE_WIDTH, &line->coefficients));
}

/* A field's piece. In a steep cell it is that of p itself, so the target is unmapped too. */
SPLINE_INLINE spline_row field_piece(const struct evaluator *evaluator, enum task task,
                                     const struct site *site, const struct spline_frame *frame,
                                     struct spline_weights *coefficients)
{
    const int axis = task_axis(task);
    const struct spline_tensor *tensor = &evaluator->field[task_field(task)];
    const struct spline_tensor turned = {tensor->coefficients,
                                         {1, tensor->stride[AXIS_Y], tensor->stride[AXIS_N]}};
    const struct spline_polynomials *basis = &evaluator->field_basis[axis][site->cell[axis]];
    spline_row line;
    if (axis == AXIS_T && evaluator->is_cubic) {
        contract_lines(tensor, evaluator->field_size, site, frame, 0, CUBIC_WIDTH, &line);
        return spline_polynomial(basis, line, CUBIC_WIDTH, coefficients);
    }
    if (axis == AXIS_T)
        contract_lines(tensor, evaluator->field_size, site, frame, 0, SPLINE_WIDTH, &line);
    else
        line = contract_across(axis == AXIS_Y ? &turned : tensor, spline_block(tensor, frame->cell),
                               evaluator->field_size, site, frame, AXIS_N + AXIS_Y - axis,
                               evaluator->is_cubic);
    if (axis == AXIS_N && site_is_steep(evaluator, site)) {
        struct spline_weights points;
        row_store(points.at, line);
        for (int j = 0; j < SPLINE_WIDTH; j++)
            points.at[j] = j > evaluator->store->header->degree[BASIS_FIELD][AXIS_N]
                               ? 0
                               : lanes_first(map_back(&evaluator->field_map[FIELD_P],
                                                      lanes_splat(points.at[j])));
        line = row_load(points.at);
    }
    return spline_polynomial(basis, line, SPLINE_WIDTH, coefficients);
}

/* Sets the polynomial of point k on its cell. */
SPLINE_OUTLINE void find_piece(const struct evaluator *evaluator, const struct block *block, int k,
                               struct inversions *all)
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
        const spline_row thermal =
            contract_across(&evaluator->thermal, spline_block(&evaluator->thermal, frame->cell),
                            evaluator->thermal_size, site, frame, AXIS_Y, false);
        piece = spline_polynomial(
            &evaluator->variable_basis[AXIS_N][site->cell[AXIS_N] * BLENDED_COUNT + DERIVED_P],
            row_add(thermal, cold_line(evaluator, site, frame, 0)), SPLINE_WIDTH,
            &line->coefficients);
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

SPLINE_OUTLINE void begin_field_line(const struct evaluator *evaluator, int unknown,
                                     const struct block *block, int k, struct root_line *line)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (axis != unknown)
            set_field_axis(evaluator, block, k, axis, 0, SPLINE_WIDTH, &line->frame);
    line->target = block->mapped[unknown][k];
}

SPLINE_INLINE void begin_line(const struct evaluator *evaluator, const struct block *block, int k,
                              struct inversions *all)
{
    const int axis = task_axis(all->task);
    struct root_line *line = &all->line[k];
    line->about = &evaluator->inversion[all->task]
                       .lines[evaluator_line(evaluator, axis, block->site[k].cell)];
    if (solves_potential(evaluator, all->task))
        begin_potential_line(evaluator, all->task, all->order, block, k, line);
    else
        begin_field_line(evaluator, axis, block, k, line);
}

#endif
