#include "thermo/evaluate.h"

#include "thermo/extension.h"
#include "thermo/kernels.h"

/* A point this share of a cell from a node is on it. */
static const double node_rounding = 1e-9;

void evaluate_state(const struct evaluator *evaluator, const double x[COORDINATES], unsigned needs,
                    struct state *state)
{
    double inside[COORDINATES];
    for (int axis = 0; axis < COORDINATES; axis++)
        inside[axis] = evaluator_clamp(evaluator, axis, x[axis]);
    POINT_KERNEL(evaluator, state_at)
    (evaluator, inside, evaluator_needs(evaluator, needs | NEED_THERMAL), state);
    state->extended = inside[AXIS_T] != x[AXIS_T] || inside[AXIS_N] != x[AXIS_N];
    if (state->extended)
        extend_state(evaluator, x, state);
}

#if !SPLINE_ON_DEVICE
double evaluate_column(const struct evaluator *evaluator, const struct state *state, int column)
{
    return POINT_KERNEL(evaluator, column)(evaluator, state, column);
}
#endif

struct jet variable_along_mesh(const struct evaluator *evaluator, const struct state *state,
                               enum variable variable)
{
    struct jet jet = variable_jet(evaluator, state, variable);
    if (evaluator->scales_density) {
        jet.slope[AXIS_T] +=
            jet.slope[AXIS_N] * evaluator->shear * state->x[AXIS_N] / state->x[AXIS_T];
        jet.slope[AXIS_N] *= state->x[AXIS_N] / state->along_mesh;
    }
    return jet;
}

int state_shared_side(const struct evaluator *evaluator, const struct state *state, int axis)
{
    const int cell = state->site.cell[axis];
    if (!evaluator->has_axis[axis])
        return 0;
    const double *node = evaluator->store->nodes[axis] + cell,
                 slack = node_rounding * (node[1] - node[0]);
    const double x = axis == AXIS_N ? state->along_mesh : state->x[axis];
    if (cell > 0 && fabs(x - node[0]) <= slack)
        return -1;
    return cell + 1 < evaluator->cell_count[axis] && fabs(x - node[1]) <= slack;
}

bool state_is_covered(const struct evaluator *evaluator, const struct state *state)
{
    if (!(evaluator->flags & CELL_HOLE))
        return true;
    for (int sides = 0; sides < 1 << AXIS_COUNT; sides++) {
        struct site site = state->site;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            site.cell[axis] += sides >> axis & 1 ? state_shared_side(evaluator, state, axis) : 0;
        if (!(site_flags(evaluator, &site) & CELL_HOLE))
            return true;
    }
    return false;
}

bool state_is_stable(const struct evaluator *evaluator, const struct state *state)
{
    return (!evaluator->has_axis[AXIS_T] || state->x[AXIS_T] == 0 ||
            (state->cv.value > 0 && state->field[FIELD_E].slope[AXIS_T] > 0)) &&
           (!evaluator->has_axis[AXIS_N] || state->field[FIELD_P].slope[AXIS_N] > 0);
}
