/* The quantities that can be given in place of a coordinate, and their tolerance. */
#include "thermo/job.h"

struct jet level_jet(const struct state *state, enum level level)
{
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

double level_scale(const struct evaluator *evaluator, const struct state *state,
                          enum level level)
{
    const struct jet jet = level_jet(state, level);
    const struct map *maps = evaluator->store->header->field_map;
    const double T = state->x[AXIS_T], n = state->x[AXIS_N];
    const double energy = fabs(state->field[FIELD_E].value) + T * fabs(state->field[FIELD_S].value);
    const double own = fabs(jet.value) + T * fabs(jet.slope[AXIS_T]) + n * fabs(jet.slope[AXIS_N]);
    if (level == LEVEL_MU_L)
        return fabs(jet.value) + evaluator->rest_energy;
    if (level == LEVEL_S)
        return own + maps[FIELD_S].shift;
    if (level == LEVEL_P)
        return own + (evaluator->potential ? n * energy : maps[FIELD_P].shift);
    return own + energy + maps[FIELD_E].shift;
}

bool matches(const struct job *job, const struct state *state, int axis)
{
    const enum level level = job->problem->level[axis];
    return fabs(level_jet(state, level).value - job->problem->target[axis]) <=
           SOLVE_TOLERANCE * level_scale(job->evaluator, state, level);
}

