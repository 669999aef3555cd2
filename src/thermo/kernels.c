/* States, roots and columns for one instruction set. The build compiles this file once for each,
 * with the name of the set in KERNEL_SET. */
#include "thermo/kernel_direct.h"
#include "thermo/kernel_potential.h"

static void splined_fields(const struct evaluator *evaluator, unsigned needs, struct state *state)
{
    if (needs & NEED_CURVATURE)
        direct_fields(evaluator, needs, SPLINE_WIDTH, 2, state);
    else if (fields_are_narrow(evaluator))
        direct_fields(evaluator, needs, 4, 1, state);
    else
        direct_fields(evaluator, needs, SPLINE_WIDTH, 1, state);
}

/* What a potential store takes from splines of their own: mu_q, mu_l, and s at a lone T. */
static void complete_potential(const struct evaluator *evaluator, unsigned needs,
                               struct state *state)
{
    const bool own_entropy = evaluator->field[FIELD_S].coefficients != NULL;
    const enum field conjugate = evaluator->store->header->has_leptons ? FIELD_MU_L : FIELD_MU_Q;
    splined_fields(evaluator,
                   (needs & ~(unsigned)NEED_MU_B) | (needs & NEED_MU_B ? 1U << conjugate : 0) |
                       (own_entropy ? 1U << FIELD_S : 0),
                   state);
    if (needs & NEED_MU_B) { /* f_n = e - T s + p / n */
        const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
                         *s = &state->field[FIELD_S];
        const double T = state->x[AXIS_T], n = state->x[AXIS_N];
        const struct jet f_n = {state->field[FIELD_MU_B].value,
                                {p->slope[AXIS_T] / n - s->value, p->slope[AXIS_N] / n,
                                 p->slope[AXIS_Y] / n + e->slope[AXIS_Y] - T * s->slope[AXIS_Y]}};
        state->field[FIELD_MU_B] = jet_subtract(
            f_n, jet_multiply(jet_coordinate(AXIS_Y, state->x[AXIS_Y]), state->field[conjugate]));
    }
    if (own_entropy) {
        struct jet *e = &state->field[FIELD_E];
        const struct jet *s = &state->field[FIELD_S];
        e->value += state->x[AXIS_T] * s->value;
        for (int axis = AXIS_N; axis < AXIS_COUNT; axis++)
            e->slope[axis] += state->x[AXIS_T] * s->slope[axis];
    }
}

static __attribute__((noinline)) void seam_state(const struct evaluator *evaluator, unsigned needs,
                                                 struct state *state)
{
    if (needs & NEED_CURVATURE)
        blended_state(evaluator, needs, 2, state);
    else
        blended_state(evaluator, needs, 1, state);
}

static void find_state(const struct evaluator *evaluator, unsigned needs, struct state *state)
{
    const double place[AXIS_COUNT] = {state->x[AXIS_T], state->along_mesh, state->x[AXIS_Y]};
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        state->cell[axis] = spline_locate(&evaluator->locator[axis], place[axis]);
    if (!evaluator->potential) {
        splined_fields(evaluator, needs | STATE_FIELDS, state);
        direct_coefficients(evaluator, state);
        return;
    }
    if (evaluator_in_seam(evaluator, AXIS_T, state->cell[AXIS_T]) ||
        evaluator_in_seam(evaluator, AXIS_N, state->cell[AXIS_N])) {
        seam_state(evaluator, needs, state);
    } else if (needs & (NEED_Y_SLOPES | NEED_CURVATURE)) {
        potential_state(evaluator, true, state);
        if (needs & NEED_CURVATURE)
            potential_response(evaluator, state);
    } else {
        potential_state(evaluator, false, state);
    }
    if ((needs & (NEED_MU_B | NEED_MU_Q | NEED_MU_L)) || evaluator->field[FIELD_S].coefficients)
        complete_potential(evaluator, needs & ~(unsigned)NEED_CURVATURE, state);
}

static enum solver_outcome rising_root(const struct evaluator *evaluator, enum field field,
                                       double target, double x[COORDINATES], int cell[AXIS_COUNT])
{
    const int axis = field == FIELD_P ? AXIS_N : AXIS_T;
    struct solver_place place = {cell[axis], 0};
    const struct solver_range cells = evaluator_line(evaluator, axis, cell)->covered;
    enum solver_outcome outcome;
    if (!evaluator->potential)
        outcome = fields_are_narrow(evaluator)
                      ? direct_root(evaluator, field, target, 4, x, cells, &place, cell)
                      : direct_root(evaluator, field, target, SPLINE_WIDTH, x, cells, &place, cell);
    else if (field == FIELD_P)
        outcome = potential_root(evaluator, FIELD_P, target, x, cells, &place, cell);
    else
        outcome = potential_root(evaluator, field == FIELD_E ? FIELD_E : FIELD_S, target, x, cells,
                                 &place, cell);
    cell[axis] = place.cell;
    x[axis] = outcome == SOLVER_BELOW   ? evaluator->low[axis]
              : outcome == SOLVER_ABOVE ? evaluator->high[axis]
                                        : evaluator_clamp(evaluator, axis, x[axis]);
    return outcome;
}

static double column(const struct evaluator *evaluator, const struct state *state,
                     const double *coefficients)
{
    struct spline_frame frame;
    struct spline_partials partials;
    lanes rows[SPLINE_WIDTH];
    double x[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        x[axis] = evaluator_clamp(evaluator, axis, state->x[axis]);
    mapped_frame(evaluator, BASIS_COLUMN, x, state->cell, 0, &frame);
    const struct spline_tensor tensor =
        spline_tensor_of(coefficients, evaluator->store->header->node_count);
    spline_rows(&tensor, spline_block(&tensor, frame.cell), &frame.outer[0], 4, rows);
    spline_rows_partials(rows, &frame, 4, 0, 0, &partials);
    return partials.at[0][0][0];
}

const struct kernels OF_THIS_SET(kernels_) = {NAME_OF_THIS_SET, find_state, rising_root, column,
                                              &OF_THIS_SET(routes_)};
