#include "thermo/inversion.h"

#include "thermo/extension.h"
#include "thermo/ions.h"
#include "thermo/search.h"

#include <string.h>

/* Two places or pressures that differ by this share differ by rounding alone. */
static const double rounding = 1e-13;

/* The T at which this place on a sheared density axis has the given density. */
static inveos_status follow_density(struct job *job)
{
    const struct evaluator *evaluator = job->evaluator;
    const double T = 1e6 * pow(job->problem->target[AXIS_T] / job->x[AXIS_N], 1 / evaluator->shear);
    job->x[AXIS_T] = evaluator_clamp(evaluator, AXIS_T, T);
    job->pinned[AXIS_T] = !(fabs(job->x[AXIS_T] - T) <= rounding * T);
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
    const double miss = variable_jet(evaluator, &state, job->problem->variable[AXIS_N]).value -
                        job->problem->target[AXIS_N];
    job->x[AXIS_N] = fabs(miss) <= rounding * fabs(job->problem->target[AXIS_N]) ? end : found;
}

/* The line through the job's place along an axis, if its variable is known to rise on the covered
 * cells. */
static const struct cell_line *rising_line(const struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const enum task task = evaluator_task(evaluator, axis, job->problem->variable[axis]);
    int cell[AXIS_COUNT] = {0};
    if (task != TASK_T_FROM_E && task != TASK_T_FROM_S && task != TASK_N_FROM_P)
        return NULL;
    for (int a = 0; a < AXIS_COUNT; a++)
        if (a != axis)
            cell[a] =
                spline_locate(&evaluator->locator[a], evaluator_clamp(evaluator, a, job->x[a]));
    const struct cell_line *line =
        &evaluator->inversion[task].lines[evaluator_line(evaluator, axis, cell)];
    return line->needs_search ? NULL : line;
}

/* In stable ionised matter, e, s, p and h rise with T. p rises with density, at constant T and
 * along each of the others. */
static bool rises_with_ions(const struct job *job, int axis)
{
    const enum variable variable = job->problem->variable[axis];
    return axis == AXIS_T ? variable != VARIABLE_MU_B
                          : variable == VARIABLE_P || variable == VARIABLE_P_GAS;
}

/* From the caller's guess if that is near, and else by a search in the logarithms. */
static inveos_status solve_ionised(struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const enum variable variable = job->problem->variable[axis];
    const double guess =
        job->problem->guess[axis] /
        (axis == AXIS_N ? density_factor(evaluator, 1, job->x[AXIS_Y], job->x[AXIS_Z]) : 1);
    struct root_request request = {task_of(axis, variable), variable == VARIABLE_P_GAS,
                                   .guess = guess};
    memcpy(request.x, job->x, sizeof request.x);
    request.x[axis] = job->problem->target[axis];
    if (is_nested(job, axis) || !POINT_KERNEL(evaluator, root_with_ions)(evaluator, &request))
        return search_rising(job, axis, guess);
    job->x[axis] = request.x[axis];
    job->pinned[axis] = false;
    return INVEOS_OK;
}

static inveos_status solve_axis(struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const enum variable variable = job->problem->variable[axis];
    if (variable == VARIABLE_DENSITY)
        return follow_density(job);
    if (evaluator->ions && rises_with_ions(job, axis)) {
        const inveos_status status = solve_ionised(job, axis);
        if (evaluator->ions == IONS_IDEAL || axis == AXIS_T ||
            is_clear_of_coulomb_loop(job->x[AXIS_T], job->x[AXIS_N], job->x[AXIS_ZBAR]))
            return status;
    }
    if (is_nested(job, axis) || evaluator->ions)
        return search_axis(job, axis, NULL);
    struct root_request request = {evaluator_task(evaluator, axis, variable),
                                   variable == VARIABLE_P_GAS, .guess = job->problem->guess[axis],
                                   .outcome = SOLVER_UNDECIDED};
    bool is_inside = true;
    for (int a = 0; a < COORDINATES; a++) {
        request.x[a] = a == axis ? job->problem->target[a] : job->x[a];
        is_inside &= a == axis || evaluator_contains(evaluator, a, job->x[a]);
    }
    if (request.task != TASKS && is_inside)
        POINT_KERNEL(evaluator, root)(evaluator, &request);
    job->x[axis] = request.outcome == SOLVER_UNDECIDED ? job->x[axis] : request.x[axis];
    job->pinned[axis] = false;
    if (request.outcome == SOLVER_FOUND && axis == AXIS_N)
        snap_to_plateau_end(job, request.site.cell);
    if (request.outcome <= SOLVER_SEVERAL || request.outcome == SOLVER_STALLED)
        return request.outcome == SOLVER_FOUND     ? INVEOS_OK
               : request.outcome == SOLVER_SEVERAL ? INVEOS_MULTIPLE_ROOTS
                                                   : INVEOS_NOT_CONVERGED;
    const struct cell_line *line = rising_line(job, axis);
    if (request.outcome == SOLVER_UNDECIDED ||
        (line && line->covered.last + 1 - line->covered.first < evaluator->cell_count[axis]))
        return search_axis(job, axis, line ? &line->covered : NULL);
    job->x[axis] = request.outcome == SOLVER_BELOW ? evaluator->low[axis] : evaluator->high[axis];
    return line || request.outcome == SOLVER_ABOVE ? search_edge(job, axis)
                                                   : search_axis(job, axis, NULL);
}

static inveos_status solve_from(struct job *job, int axis)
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

/* The place of a density on an axis that is scaled. Within rounding of an end, it is at that end.
 */
static double place_of_density(const struct evaluator *evaluator, const double *x)
{
    const double place = x[AXIS_N] / density_factor(evaluator, x[AXIS_T], x[AXIS_Y], x[AXIS_Z]),
                 inside = evaluator_clamp(evaluator, AXIS_N, place);
    return fabs(place - inside) <= rounding * inside ? inside : place;
}

inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[COORDINATES])
{
    struct job job = {.evaluator = evaluator,
                      .problem = problem,
                      .solve_from = SPLINE_ON_DEVICE ? NULL : solve_from};
    inveos_status status = INVEOS_OK;
    for (int turn = 0; turn < COORDINATES; turn++) {
        const int axis = (turn + AXIS_Y) % COORDINATES; /* the density last */
        job.x[axis] = problem->target[axis];
        if (axis == AXIS_N && evaluator->scales_density && !is_unknown(&job, axis) && status >= 0)
            job.x[axis] = place_of_density(evaluator, job.x);
        if (problem->variable[axis] == VARIABLE_DENSITY && job.x[axis] < 0)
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
        (is_unknown(&job, AXIS_Y) ? NEED_MU_L | NEED_MU_SLOPES | NEED_Y_SLOPES : 0) |
        (problem->variable[AXIS_T] == VARIABLE_MU_B || problem->variable[AXIS_N] == VARIABLE_MU_B
             ? NEED_MU_B | NEED_MU_SLOPES
             : 0);
    inveos_status solved = solve_from(&job, AXIS_Y);
    if (solved == INVEOS_UNREACHABLE &&
        (evaluator->outside != INVEOS_OUTSIDE_ERROR || problem->stops_at_edges))
        solved = INVEOS_CLAMPED;
    for (int axis = 0; axis < COORDINATES; axis++) {
        x[axis] = job.x[axis];
        if (!evaluator_contains(evaluator, axis, x[axis]))
            status = status_join(status, INVEOS_EXTENDED);
    }
    return status_join(status, solved);
}

/* Adds what the state shows to a status from solve_point: a hole, instability or a plateau. */
static inveos_status state_caveat(const struct evaluator *evaluator, const struct problem *problem,
                                  const struct state *state, inveos_status status)
{
    const enum variable variable = problem->variable[AXIS_N];
    if (!state_is_covered(evaluator, state))
        return INVEOS_NOT_COVERED;
    if (status == INVEOS_EXTENDED &&
        !(state_stiffness(state).value >= 0 && state->cv.value >= 0 && state->p_n.value >= 0))
        return INVEOS_UNSTABLE; /* "extended" would promise stability */
    const unsigned flags = site_flags(evaluator, &state->site);
    if (((flags & CELL_UNPROVED) || evaluator->ions == IONS_COULOMB) &&
        !state_is_stable(evaluator, state))
        return status_join(status, INVEOS_UNSTABLE);
    if ((variable != VARIABLE_P && variable != VARIABLE_P_GAS && variable != VARIABLE_MU_B) ||
        problem->variable[AXIS_T] != VARIABLE_COORDINATE)
        return status;
    struct site beside = state->site;
    beside.cell[AXIS_N] += state_shared_side(evaluator, state, AXIS_N);
    return (flags | site_flags(evaluator, &beside)) & CELL_PLATEAU
               ? status_join(status, INVEOS_PLATEAU)
               : status;
}

double plan_coordinate(const struct plan *plan, int axis, double given)
{
    const struct plan_axis *about = &plan->axis[axis];
    const double x = given * about->factor;
    if (axis == AXIS_N && plan->evaluator->scales_density)
        return x; /* its range depends on the other coordinates */
    return given >= about->low && given <= about->high ? evaluator_clamp(plan->evaluator, axis, x)
                                                       : x;
}

static inveos_status search_state(const struct plan *plan, const double *given,
                                  const double *guesses, unsigned needs, struct state *state)
{
    const struct evaluator *evaluator = plan->evaluator;
    struct problem problem;
    double x[COORDINATES];
    problem.stops_at_edges = plan->stops_at_edges;
    for (int axis = 0; axis < COORDINATES; axis++) {
        const struct plan_axis *about = &plan->axis[axis];
        problem.variable[axis] = about->variable;
        problem.guess[axis] =
            guesses && about->guess >= 0 ? guesses[about->guess] * about->guess_factor : 0;
        problem.target[axis] = !evaluator->is_given[axis] ? evaluator->low[axis]
                               : about->variable == VARIABLE_COORDINATE
                                   ? plan_coordinate(plan, axis, given[about->input])
                                   : (given[about->input] - about->offset) * about->factor;
    }
    const inveos_status status = solve_point(evaluator, &problem, x);
    if (status < 0)
        return status;
    evaluate_state(evaluator, x, needs, state);
    return state_caveat(evaluator, &problem, state, status);
}

inveos_status plan_state(const struct plan *plan, const double *given, const double *guesses,
                         unsigned needs, struct state *state)
{
    const inveos_status status =
        plan->needs_search
            ? STATUS_DEFERRED
            : POINT_KERNEL(plan->evaluator, find_state)(
                  plan, given, guesses, evaluator_needs(plan->evaluator, needs), state);
    return status == STATUS_DEFERRED ? search_state(plan, given, guesses, needs, state) : status;
}

inveos_status plan_search(const struct plan *plan, const double *given, const double *guesses,
                          double *results)
{
    struct state state;
    const inveos_status status = search_state(plan, given, guesses, plan->needs, &state);
    for (int k = 0; status < 0 && k < plan->result_count; k++)
        results[k] = NAN;
    return status < 0 ? status
                      : status_join(status, POINT_KERNEL(plan->evaluator, results_of)(
                                                plan, &state,
                                                status == INVEOS_CLAMPED ? NULL : given, results));
}
