/* Applies the policy for the outside, and takes the unknowns in turn. */
#include "thermo/job.h"

bool is_proved_rising(const struct job *job, int axis, int cell[AXIS_COUNT])
{
    const struct evaluator *evaluator = job->evaluator;
    const enum level level = job->problem->level[axis];
    if (!(axis == AXIS_T ? level == LEVEL_E || level == LEVEL_S
                         : axis == AXIS_N && level == LEVEL_P && !is_unknown(job, AXIS_T)))
        return false;
    for (int a = 0; a < AXIS_COUNT; a++) {
        const double x = a == axis ? job->problem->guess[a] : job->x[a];
        cell[a] = a == axis && !evaluator_contains(evaluator, a, x)
                      ? evaluator->cell_count[a] / 2
                      : spline_locate(&evaluator->locator[a], evaluator_clamp(evaluator, a, x));
    }
    return !(evaluator->flags & CELL_UNPROVED) ||
           !(evaluator_line_flags(evaluator, axis, cell) &
             (axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N));
}

static inveos_status solve_axis(struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const int other = AXIS_T + AXIS_N - axis;
    int cell[AXIS_COUNT];
    const bool rises = is_proved_rising(job, axis, cell);
    const bool direct = rises && evaluator_contains(evaluator, other, job->x[other]);
    if (direct) {
        const enum solver_outcome outcome =
            evaluator->kernels->rising_root(evaluator, (enum field)job->problem->level[axis],
                                            job->problem->target[axis], job->x, cell);
        job->pinned[axis] = false;
        if (outcome == SOLVER_FOUND || outcome == SOLVER_STALLED)
            return outcome == SOLVER_FOUND ? INVEOS_OK : INVEOS_NOT_CONVERGED;
    }
    return direct ? search_edge(job, axis) : search_axis(job, axis, rises);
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
    if (!isfinite(*x) || (*x < 0 && axis != AXIS_Y))
        return INVEOS_BAD_INPUT;
    if (evaluator->outside == INVEOS_OUTSIDE_ERROR)
        return INVEOS_OUTSIDE;
    const double reach =
        evaluator->outside == INVEOS_OUTSIDE_EXTEND && axis != AXIS_Y ? EXTENSION_REACH : 1;
    const double given = *x;
    *x = fmin(fmax(given, evaluator->low[axis] / reach), evaluator->high[axis] * reach);
    return *x == given ? INVEOS_OK : INVEOS_CLAMPED;
}

inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[AXIS_COUNT])
{
    struct job job = {.evaluator = evaluator, .problem = problem};
    inveos_status status = INVEOS_OK;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        job.x[axis] = problem->target[axis];
        const inveos_status admitted = !is_unknown(&job, axis)
                                           ? admit(evaluator, axis, &job.x[axis])
                                       : isfinite(job.x[axis]) ? INVEOS_OK
                                                               : INVEOS_BAD_INPUT;
        status = admitted == INVEOS_BAD_INPUT ? admitted : status_join(status, admitted);
    }
    if (status < 0)
        return status;
    job.needs = is_unknown(&job, AXIS_Y) ? NEED_MU_L | NEED_Y_SLOPES : 0;
    inveos_status solved = solve_from(&job, AXIS_Y);
    if (solved == INVEOS_UNREACHABLE && evaluator->outside != INVEOS_OUTSIDE_ERROR)
        solved = INVEOS_CLAMPED;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        x[axis] = job.x[axis];
        if (!evaluator_contains(evaluator, axis, x[axis]))
            status = status_join(status, INVEOS_EXTENDED);
    }
    return status_join(status, solved);
}

inveos_status state_caveat(const struct evaluator *evaluator, const struct problem *problem,
                           const struct state *state, inveos_status status)
{
    if (store_is_regular(evaluator))
        return status;
    if (!state_is_covered(evaluator, state))
        return INVEOS_NOT_COVERED;
    const unsigned flags =
        evaluator->store->flags[spline_offset(evaluator->cell_count, state->cell)];
    if ((flags & CELL_UNPROVED) && !state_is_stable(evaluator, state))
        return status_join(status, INVEOS_UNSTABLE);
    if ((flags & CELL_PLATEAU) && problem->level[AXIS_N] == LEVEL_P &&
        problem->level[AXIS_T] == LEVEL_COORDINATE)
        return status_join(status, INVEOS_PLATEAU);
    return status;
}

