/* The quantities that can be given in place of a coordinate, and their tolerance. */
#include "thermo/job.h"

/* Whether the splines hold the gas alone, so that its pressure has all its digits. */
static bool has_own_gas(const struct evaluator *evaluator, const struct state *state)
{
    return evaluator->added_radiation > 0 && !state->extended;
}

struct jet level_jet(const struct evaluator *evaluator, const struct state *state, enum level level)
{
    const double T = state->x[AXIS_T], cube = evaluator->radiation * T * T * T;
    if (level == LEVEL_DENSITY)
        return jet_coordinate(AXIS_N, state->x[AXIS_N]);
    if (level == LEVEL_P_GAS && has_own_gas(evaluator, state))
        return state->p_gas;
    if (level == LEVEL_P_GAS)
        return jet_subtract(state->field[FIELD_P], (struct jet){cube * T / 3, {4 * cube / 3}});
    if (level == LEVEL_MU_B)
        return jet_add(state->field[FIELD_MU_B], (struct jet){evaluator->rest_energy});
    if (level == LEVEL_ENERGY_DENSITY)
        return jet_multiply(jet_coordinate(AXIS_N, state->x[AXIS_N]),
                            jet_add(state->field[FIELD_E], (struct jet){evaluator->rest_energy}));
    if (level != LEVEL_H)
        return state->field[level];
    const struct jet *p = &state->field[FIELD_P];
    const double volume = 1 / state->x[AXIS_N];
    struct jet h = state->field[FIELD_E];
    h.value += p->value * volume;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        h.slope[axis] += p->slope[axis] * volume;
    h.slope[AXIS_N] -= p->value * volume * volume;
    return h;
}

struct jet level_along_mesh(const struct evaluator *evaluator, const struct state *state,
                            enum level level)
{
    struct jet jet = level_jet(evaluator, state, level);
    if (evaluator->shear != 0) {
        jet.slope[AXIS_T] +=
            jet.slope[AXIS_N] * evaluator->shear * state->x[AXIS_N] / state->x[AXIS_T];
        jet.slope[AXIS_N] *= state->x[AXIS_N] / state->along_mesh;
    }
    return jet;
}

double level_scale(const struct evaluator *evaluator, const struct state *state, enum level level)
{
    const struct jet jet = level_jet(
        evaluator, state, level == LEVEL_P_GAS && !has_own_gas(evaluator, state) ? LEVEL_P : level);
    const struct map *maps = evaluator->store->header->field_map;
    const double T = state->x[AXIS_T], n = state->x[AXIS_N];
    /* Radiation's e + T s is 7/3 of its e. It has no part in the rounding of a gas of its own. */
    const double light = level == LEVEL_P_GAS && has_own_gas(evaluator, state)
                             ? 7 * evaluator->added_radiation * T * T * T * T / (3 * n)
                             : 0;
    const double energy =
        fmax(0, fabs(state->field[FIELD_E].value) + T * fabs(state->field[FIELD_S].value) - light);
    const double own = fabs(jet.value) + T * fabs(jet.slope[AXIS_T]) + n * fabs(jet.slope[AXIS_N]);
    if (level == LEVEL_MU_L || level == LEVEL_MU_B)
        return fabs(jet.value) + evaluator->rest_energy;
    if (level == LEVEL_DENSITY)
        return n;
    if (level == LEVEL_ENERGY_DENSITY)
        return own;
    if (level == LEVEL_S)
        return own + maps[FIELD_S].shift;
    if (level == LEVEL_P || level == LEVEL_P_GAS)
        return own + (evaluator->potential ? n * energy : maps[FIELD_P].shift);
    return own + energy + maps[FIELD_E].shift;
}

bool matches(const struct job *job, const struct state *state, int axis)
{
    const enum level level = job->problem->level[axis];
    return fabs(level_jet(job->evaluator, state, level).value - job->problem->target[axis]) <=
           SOLVE_TOLERANCE * level_scale(job->evaluator, state, level);
}
