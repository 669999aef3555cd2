#include "thermo/job.h"

#include "solvers/system.h"

/* A root is accepted within this share of its variable's scale: half of the documented tolerance.
 */
static const double tolerance = 5e-11;

enum { NEWTON_STEPS = 12 };

/* In the plane, a step changes T or density by no more than this factor. After a step of the second
 * share, what is left is rounding. */
static const double greatest_factor = 3, last_step = 3e-8;

/* The size of the numbers that a variable is computed from. docs/inversion.md states it. */
static double variable_scale(const struct evaluator *evaluator, const struct state *state,
                             enum variable variable)
{
    const bool is_own_gas = variable == VARIABLE_P_GAS && has_own_gas(evaluator, state);
    const struct jet jet = variable_jet(
        evaluator, state, variable == VARIABLE_P_GAS && !is_own_gas ? VARIABLE_P : variable);
    const struct map *maps = evaluator->field_map;
    const double T = state->x[AXIS_T], n = state->x[AXIS_N];
    /* Radiation's e + T s is 7 p / n. It has no part in the rounding of a gas of its own. */
    const double light =
        is_own_gas ? 7 * radiation_pressure(evaluator->added_radiation, T).value * state->volume
                   : 0;
    const double energy =
        fabs(fabs(state->field[FIELD_E].value) + T * fabs(state->field[FIELD_S].value) - light);
    const double own = fabs(jet.value) + T * fabs(jet.slope[AXIS_T]) + n * fabs(jet.slope[AXIS_N]);
    if (variable == VARIABLE_MU_L || variable == VARIABLE_MU_B)
        return fabs(jet.value) + evaluator->rest_energy;
    if (variable == VARIABLE_DENSITY)
        return n;
    if (variable == VARIABLE_ENERGY_DENSITY)
        return own;
    if (variable == VARIABLE_S)
        return own + maps[FIELD_S].shift;
    if (variable == VARIABLE_P || variable == VARIABLE_P_GAS)
        return own + (evaluator->potential ? n * energy : maps[FIELD_P].shift);
    return own + energy + maps[FIELD_E].shift;
}

bool matches(const struct job *job, const struct state *state, int axis)
{
    const enum variable variable = job->problem->variable[axis];
    return fabs(variable_jet(job->evaluator, state, variable).value - job->problem->target[axis]) <=
           tolerance * variable_scale(job->evaluator, state, variable);
}

static void step_in_all(const struct job *job, int axis, const struct state *state,
                        double x[AXIS_COUNT])
{
    struct solver_equation rows[AXIS_COUNT] = {{0}};
    double step[AXIS_COUNT];
    for (int a = 0; a <= axis; a++) {
        rows[a].slope[a] = 1;
        if (!is_unknown(job, a))
            continue;
        const double scale = variable_scale(job->evaluator, state, job->problem->variable[a]);
        const struct jet variable =
            variable_along_mesh(job->evaluator, state, job->problem->variable[a]);
        rows[a].value = (variable.value - job->problem->target[a]) / scale;
        for (int b = 0; b <= axis; b++)
            rows[a].slope[b] = is_unknown(job, b) ? variable.slope[b] / scale : 0;
    }
    solver_system_step(rows, axis + 1, step);
    for (int a = 0; a <= axis; a++)
        if (is_unknown(job, a) && isfinite(step[a]))
            x[a] = evaluator_clamp(job->evaluator, a, x[a] + step[a]);
}

/* Where an inner variable is nearly flat, its unknown leaps as the outer one moves, and the nested
 * search steps over the root. Solving for all of them together still reaches it. */
bool newton_in_all(const struct job *job, int axis, struct state *state)
{
    for (int step = 0; step < NEWTON_STEPS && step < job->evaluator->iterations; step++) {
        double x[COORDINATES];
        bool all_match = true;
        state_place(state, x);
        step_in_all(job, axis, state, x);
        evaluate_state(job->evaluator, x, job->needs, state);
        for (int a = 0; a <= axis; a++)
            all_match &= !is_unknown(job, a) || matches(job, state, a);
        if (all_match)
            return true;
    }
    return false;
}

bool newton_in_plane(const struct job *job, double x[COORDINATES], struct state *state)
{
    const struct evaluator *evaluator = job->evaluator;
    const struct problem *problem = job->problem;
    for (int count = 0; count < NEWTON_STEPS && count < evaluator->iterations; count++) {
        struct solver_equation rows[2];
        double step[2];
        bool is_last = true;
        evaluate_state(evaluator, x, 0, state);
        for (int a = AXIS_T; a <= AXIS_N; a++) {
            const struct jet variable = variable_jet(evaluator, state, problem->variable[a]);
            rows[a] = (struct solver_equation){variable.value - problem->target[a],
                                               {variable.slope[AXIS_T], variable.slope[AXIS_N]}};
        }
        solver_pair_step(rows, step);
        for (int a = AXIS_T; a <= AXIS_N; a++) {
            const double next = x[a] + step[a],
                         *node = evaluator->store->nodes[a] + state->site.cell[a];
            is_last &= fabs(step[a]) <= last_step * x[a] && next >= node[0] && next <= node[1];
            x[a] = evaluator_clamp(
                evaluator, a, lanes_clamp(next, x[a] / greatest_factor, x[a] * greatest_factor));
        }
        if (is_last)
            return true;
        if (count >= NEWTON_STEPS / 2 && matches(job, state, AXIS_T) &&
            matches(job, state, AXIS_N)) {
            state_place(state, x); /* rounding keeps the steps from shrinking */
            return true;
        }
    }
    return false;
}
