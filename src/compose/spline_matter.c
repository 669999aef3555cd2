#include "compose/spline_matter.h"

#include "store/column.h"

#include <string.h>

static bool state_at(const struct evaluator *evaluator, const double x[AXIS_COUNT], unsigned needs,
                     struct state *state)
{
    double inside[COORDINATES] = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        inside[axis] = evaluator_clamp(evaluator, axis, x[axis]);
    evaluate_state(evaluator, inside, needs | NEED_Y_SLOPES | NEED_MU_SLOPES, state);
    return state_is_covered(evaluator, state);
}

/* Only the entropy and mu_l are probed. */
static bool probe(const void *context, const double x[AXIS_COUNT], enum stored which,
                  struct jet *jet)
{
    const struct spline_matter *source = context;
    struct state state;
    const bool covered = state_at(source->evaluator, x, which == STORED_S ? 0 : NEED_MU_L, &state);
    *jet = state.field[which == STORED_S ? FIELD_S : FIELD_MU_L];
    return covered;
}

/* First derivatives are those of e - T s. Second ones are the slopes of s, p and mu. */
static void set_free_derivatives(const struct state *state, bool has_leptons, struct jet f,
                                 double *free)
{
    const double n = state->x[AXIS_N];
    const struct jet *s = &state->field[FIELD_S], *p = &state->field[FIELD_P];
    free[F_T] = f.slope[AXIS_T];
    free[F_N] = f.slope[AXIS_N];
    free[F_Y] = f.slope[AXIS_Y];
    free[F_TT] = -s->slope[AXIS_T];
    free[F_TN] = -s->slope[AXIS_N];
    free[F_TY] = -s->slope[AXIS_Y];
    free[F_NN] = (p->slope[AXIS_N] - 2 * p->value / n) / (n * n);
    free[F_NY] = p->slope[AXIS_Y] / (n * n);
    free[F_YY] = state->field[has_leptons ? FIELD_MU_L : FIELD_MU_Q].slope[AXIS_Y];
}

static bool evaluate(const void *context, const double x[AXIS_COUNT],
                     const struct matter_request *request, struct local *local, double *columns)
{
    const struct spline_matter *source = context;
    const struct store *store = source->evaluator->store;
    struct state state;
    if (!state_at(source->evaluator, x, NEED_MU_B | NEED_MU_Q | NEED_MU_L, &state))
        return false;
    const struct jet *field = state.field;
    const struct jet work = jet_divide(field[FIELD_P], jet_coordinate(AXIS_N, state.x[AXIS_N]));
    const struct jet f = jet_subtract(
        field[FIELD_E], jet_multiply(jet_coordinate(AXIS_T, state.x[AXIS_T]), field[FIELD_S]));
    *local = (struct local){{work.value, field[FIELD_S].value, field[FIELD_MU_B].value,
                             field[FIELD_MU_Q].value, field[FIELD_MU_L].value, f.value,
                             field[FIELD_E].value},
                            work.slope[AXIS_T],
                            work.slope[AXIS_N],
                            field[FIELD_S].slope[AXIS_T]};
    set_free_derivatives(&state, source->table->has_leptons, f, local->free);
    if (!source->evaluator->has_axis[AXIS_T])
        local->free[F_T] = local->free[F_TN] = local->free[F_TY] = 0;
    if (!source->evaluator->has_axis[AXIS_N])
        local->free[F_NN] = local->free[F_NY] = 0;
    for (int c = 0; c < request->column_count; c++) {
        const struct column *column =
            request->columns[c] < 0 ? NULL : &source->table->columns[request->columns[c]];
        const int stored = column ? column_index(store->columns, store->header->column_count,
                                                 column->kind, column->id)
                                  : -1;
        columns[c] = stored < 0 ? 0 : evaluate_column(source->evaluator, &state, stored);
    }
    return true;
}

struct interpolant spline_matter(const struct spline_matter *source)
{
    return (struct interpolant){source->table, source, probe, evaluate};
}
