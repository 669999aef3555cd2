/* Applies the policy for the outside, and takes the unknowns in turn. */
#include "thermo/job.h"

bool is_proved_rising(const struct job *job, int axis, int cell[AXIS_COUNT])
{
    const struct evaluator *evaluator = job->evaluator;
    const enum level level = job->problem->level[axis];
    const bool is_pressure = level == LEVEL_P || level == LEVEL_P_GAS;
    if (!(axis == AXIS_T ? (level == LEVEL_E || level == LEVEL_S) && evaluator->shear == 0
                         : axis == AXIS_N && is_pressure && !is_unknown(job, AXIS_T)))
        return false;
    for (int a = 0; a < AXIS_COUNT; a++) {
        double x = job->x[a];
        if (a == axis)
            x = job->problem->guess[a] > 0
                    ? job->problem->guess[a] / shear_factor(evaluator->shear, job->x[AXIS_T])
                    : NAN;
        cell[a] = a == axis && !evaluator_contains(evaluator, a, x)
                      ? evaluator->cell_count[a] / 2
                      : spline_locate(&evaluator->locator[a], evaluator_clamp(evaluator, a, x));
    }
    return !(evaluator->flags & CELL_UNPROVED) ||
           !(evaluator_line(evaluator, axis, cell)->flags &
             (axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N));
}

/* The T at which this place on a sheared density axis has the given density. */
static inveos_status follow_density(struct job *job)
{
    const struct evaluator *evaluator = job->evaluator;
    const double T = 1e6 * pow(job->problem->target[AXIS_T] / job->x[AXIS_N], 1 / evaluator->shear);
    job->x[AXIS_T] = evaluator_clamp(evaluator, AXIS_T, T);
    job->pinned[AXIS_T] = !(fabs(job->x[AXIS_T] - T) <= 1e-13 * T);
    return job->pinned[AXIS_T] ? INVEOS_UNREACHABLE : INVEOS_OK;
}

/* Rounding can carry the pressure at a plateau's end far onto the plateau. */
static void snap_to_plateau_end(struct job *job, const int cell[AXIS_COUNT])
{
    const struct evaluator *evaluator = job->evaluator;
    const double near = 1e-4, *node = evaluator->store->nodes[AXIS_N] + cell[AXIS_N],
                 found = job->x[AXIS_N];
    const double end = found - node[0] < node[1] - found ? node[0] : node[1];
    struct state state;
    if (fabs(found - end) > near * (node[1] - node[0]) ||
        !(evaluator->store->flags[spline_offset(evaluator->cell_count, cell)] & CELL_PLATEAU))
        return;
    job->x[AXIS_N] = end;
    evaluate_state(evaluator, job->x, 0, &state);
    const double miss = level_jet(evaluator, &state, job->problem->level[AXIS_N]).value -
                        job->problem->target[AXIS_N];
    job->x[AXIS_N] = fabs(miss) <= 1e-13 * fabs(job->problem->target[AXIS_N]) ? end : found;
}

static inveos_status solve_axis(struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const enum level level = job->problem->level[axis];
    const int other = AXIS_T + AXIS_N - axis;
    int cell[AXIS_COUNT];
    if (level == LEVEL_DENSITY)
        return follow_density(job);
    const bool rises = is_proved_rising(job, axis, cell);
    if (!rises)
        return search_axis(job, axis, NULL);
    const struct cell_line *line = evaluator_line(evaluator, axis, cell);
    if (!evaluator_contains(evaluator, other, job->x[other]) ||
        (axis == AXIS_T && evaluator->added_radiation > 0))
        return search_axis(job, axis, &line->covered);

    /* The splines alone hold the level. Radiation's pressure is the same all along density. */
    const double T = job->x[AXIS_T];
    const double missing = axis == AXIS_T ? 0
                                          : (level == LEVEL_P_GAS ? evaluator->radiation : 0) -
                                                evaluator->added_radiation;
    const double target =
        job->problem->target[axis] + (missing == 0 ? 0 : missing * T * T * T * T / 3);
    const enum solver_outcome outcome = evaluator->kernels->rising_root(
        evaluator, axis == AXIS_N ? FIELD_P : (enum field)level, target, job->x, cell);
    job->pinned[axis] = false;
    if (outcome == SOLVER_FOUND && axis == AXIS_N)
        snap_to_plateau_end(job, cell);
    if (outcome == SOLVER_FOUND || outcome == SOLVER_STALLED)
        return outcome == SOLVER_FOUND ? INVEOS_OK : INVEOS_NOT_CONVERGED;
    return line_is_whole(evaluator, axis, line) ? search_edge(job, axis)
                                                : search_axis(job, axis, &line->covered);
}

inveos_status solve_from(struct job *job, int axis)
{
    while (axis >= 0 && !is_unknown(job, axis))
        axis--;
    return axis < 0 ? INVEOS_OK : solve_axis(job, axis);
}

/* Applies the policy to a coordinate that is given. */
static inveos_status admit(const struct evaluator *evaluator, int axis, double *x)
{
    if (evaluator_contains(evaluator, axis, *x))
        return INVEOS_OK;
    if (!isfinite(*x) || (*x < 0 && axis < AXIS_Y))
        return INVEOS_BAD_INPUT;
    if (evaluator->outside == INVEOS_OUTSIDE_ERROR)
        return INVEOS_OUTSIDE;
    const double reach =
        evaluator->outside == INVEOS_OUTSIDE_EXTEND && axis < AXIS_Y ? EXTENSION_REACH : 1;
    const double given = *x;
    *x = fmin(fmax(given, evaluator->low[axis] / reach), evaluator->high[axis] * reach);
    return *x == given ? INVEOS_OK : INVEOS_CLAMPED;
}

/* The place of a density on a sheared axis. Within rounding of an end, it is at that end. */
static double unsheared(const struct evaluator *evaluator, double T, double density)
{
    const double place = density / shear_factor(evaluator->shear, T),
                 inside = evaluator_clamp(evaluator, AXIS_N, place);
    return fabs(place - inside) <= 1e-13 * inside ? inside : place;
}

inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[COORDINATES])
{
    struct job job = {.evaluator = evaluator, .problem = problem};
    inveos_status status = INVEOS_OK;
    for (int axis = 0; axis < COORDINATES; axis++) {
        job.x[axis] = problem->target[axis];
        if (axis == AXIS_N && evaluator->shear != 0 && !is_unknown(&job, axis) && status >= 0)
            job.x[axis] = unsheared(evaluator, job.x[AXIS_T], job.x[axis]);
        if (problem->level[axis] == LEVEL_DENSITY && job.x[axis] < 0)
            return INVEOS_BAD_INPUT;
        const inveos_status admitted = !is_unknown(&job, axis)
                                           ? admit(evaluator, axis, &job.x[axis])
                                       : isfinite(job.x[axis]) ? INVEOS_OK
                                                               : INVEOS_BAD_INPUT;
        status = admitted == INVEOS_BAD_INPUT ? admitted : status_join(status, admitted);
    }
    if (status < 0)
        return status;
    job.needs =
        (is_unknown(&job, AXIS_Y) ? NEED_MU_L | NEED_Y_SLOPES : 0) |
        (problem->level[AXIS_T] == LEVEL_MU_B || problem->level[AXIS_N] == LEVEL_MU_B ? NEED_MU_B
                                                                                      : 0);
    inveos_status solved = solve_from(&job, AXIS_Y);
    if (solved == INVEOS_UNREACHABLE && evaluator->outside != INVEOS_OUTSIDE_ERROR)
        solved = INVEOS_CLAMPED;
    for (int axis = 0; axis < COORDINATES; axis++) {
        x[axis] = job.x[axis];
        if (!evaluator_contains(evaluator, axis, x[axis]))
            status = status_join(status, INVEOS_EXTENDED);
    }
    return status_join(status, solved);
}

inveos_status state_caveat(const struct evaluator *evaluator, const struct problem *problem,
                           const struct state *state, inveos_status status)
{
    if (!state_is_covered(evaluator, state))
        return INVEOS_NOT_COVERED;
    if (status == INVEOS_EXTENDED &&
        !(state_stiffness(state) >= 0 && state->cv >= 0 && state->p_n >= 0))
        return INVEOS_UNSTABLE; /* "extended" would promise stability */
    if (store_is_regular(evaluator))
        return status;
    const unsigned flags = state_flags(evaluator, state, state->cell);
    if ((flags & CELL_UNPROVED) && !state_is_stable(evaluator, state))
        return status_join(status, INVEOS_UNSTABLE);
    const int below[] = {state->cell[AXIS_T], state->cell[AXIS_N] - 1, state->cell[AXIS_Y]};
    const bool is_at_end = state_shared_side(evaluator, state, AXIS_N) < 0;
    if (((flags | (is_at_end ? state_flags(evaluator, state, below) : 0)) & CELL_PLATEAU) &&
        (problem->level[AXIS_N] == LEVEL_P || problem->level[AXIS_N] == LEVEL_P_GAS ||
         problem->level[AXIS_N] == LEVEL_MU_B) &&
        problem->level[AXIS_T] == LEVEL_COORDINATE)
        return status_join(status, INVEOS_PLATEAU);
    return status;
}
