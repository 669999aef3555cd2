/* The inversions of ionised matter from a near guess, in one lane. The electrons and radiation are
 * a piece, as in any store. The ions are nearly linear in T and density, so their tangent is added
 * to it, and is taken again at each root. */
#ifndef THERMO_SOLVE_IONS_H
#define THERMO_SOLVE_IONS_H

#include "thermo/ions.h"
#include "thermo/solve.h"

/* The ions' part of the task's variable, for each unit of volume, with its slope along the mesh. */
SPLINE_INLINE struct solver_sample ions_tangent(enum task task, bool has_coulomb, const double *x)
{
    struct state ions = {.x = {x[AXIS_T], x[AXIS_N], x[AXIS_ABAR], x[AXIS_ZBAR]}};
    ions.along_mesh = x[AXIS_N];
    ions.volume = 1 / x[AXIS_N];
    add_ions(NEED_THERMAL, has_coulomb, &ions);
    const double rho = ions.x[AXIS_N];
    const struct jet variable = task == TASK_T_FROM_E   ? jet_scale(ions.field[FIELD_E], rho)
                                : task == TASK_T_FROM_S ? jet_scale(ions.field[FIELD_S], rho)
                                                        : ions.field[FIELD_P];
    const struct solver_sample tangent = {
        variable.value,
        task == TASK_N_FROM_P ? variable.slope[AXIS_N] * rho / x[AXIS_N] : variable.slope[AXIS_T]};
    return tangent;
}

/* The unknown's place in the block holds the target, and then the root. Returns false if the guess
 * is too far, or the root is near an end of the axis. */
SPLINE_INLINE bool solve_with_ions(const struct evaluator *evaluator, enum task task, bool of_gas,
                                   struct block *block)
{
    enum { MOST_TANGENTS = 6, MOST_CELLS = 6 };
    const double last_step = 3e-8; /* what it leaves is rounding */
    const int axis = task_axis(task);
    double x[COORDINATES] = {block->x[0][0], block->x[1][0], block->x[2][0], block->x[3][0]};
    int *cell = &block->site[0].cell[axis];
    struct inversions all;
    all.task = task;
    all.order = has_pressure(task);
    x[axis] = block->guess[0];
    if (task == TASK_T_FROM_E || task == TASK_T_FROM_S) /* a piece is for each unit of rho Ye */
        block->x[axis][0] *= x[AXIS_ABAR] / x[AXIS_ZBAR];
    locate_cells(evaluator, axis, block);
    prepare_targets(evaluator, task, of_gas, block);
    begin_potential_line(evaluator, task, all.order, block, 0, &all.line[0]);
    *cell = -1;
    for (int k = 0; k < MOST_TANGENTS && evaluator_contains(evaluator, axis, x[axis]); k++) {
        const struct solver_sample ions = ions_tangent(task, evaluator->ions == IONS_COULOMB, x);
        const int present = spline_locate(&evaluator->locator[axis], x[axis]);
        if (present != *cell) {
            *cell = present;
            find_piece(evaluator, block, 0, &all);
        }
        const struct spline_cell *own = unknown_cell(evaluator, task, present);
        const double *q = all.polynomial[0].at, from = (x[axis] - own->origin) / own->width;
        const double sum[] = {q[0] + ions.value - ions.slope * own->width * from,
                              q[1] + ions.slope * own->width,
                              q[2],
                              q[3],
                              q[4],
                              q[5]};
        const struct halley_terms at = halley_terms_at(sum, from);
        const double move = halley_step(at);
        if (!(fabs(at.value) < MOST_CELLS * at.slope && fabs(at.bent) < at.slope * at.slope / 2))
            return false;
        block->x[axis][0] = x[axis] += move * own->width;
        if (fabs(move * own->width) <= last_step * x[axis])
            return evaluator_contains(evaluator, axis, x[axis]);
    }
    return false;
}

#endif
