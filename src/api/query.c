/* Runs a query at one point or at many. */
#include "api/handle.h"
#include "support/threads.h"
#include "thermo/columns.h"
#include "thermo/stellar.h"

static void pose(const inveos_query *query, const double *given, const double *guesses,
                 struct problem *problem)
{
    for (int axis = 0; axis < COORDINATES; axis++) {
        const struct query_axis *about = &query->axis[axis];
        problem->level[axis] = query->level[axis];
        problem->guess[axis] =
            guesses && about->guess >= 0 ? guesses[about->guess] * about->guess_factor : 0;
        if (about->input < 0)
            problem->target[axis] = query->handle->evaluator.low[axis];
        else if (query->level[axis] == LEVEL_COORDINATE)
            problem->target[axis] = query_coordinate(query, axis, given[about->input]);
        else
            problem->target[axis] =
                (given[about->input] - about->conversion.offset) * about->inverse_factor;
    }
}

static inveos_status gather(const inveos_query *query, const struct state *state,
                            const double *given, inveos_status status, double *results)
{
    const struct evaluator *evaluator = &query->handle->evaluator;
    struct column_point columns;
    columns.ready = false;
    columns.rescale = 0;
    struct stellar_table stellar = {{{0}}};
    if (query->needs_stellar) {
        const struct coefficients coefficients =
            coefficients_of(state, query->needs & NEED_CURVATURE);
        stellar = stellar_table_of(state, &coefficients);
    }
    for (int k = 0; k < query->result_count; k++) {
        const struct query_result *result = &query->results[k];
        const int axis = axis_of(result->quantity);
        if (result->input >= 0 && status != INVEOS_CLAMPED) {
            results[k] = given[result->input];
            continue;
        }
        const double value =
            axis >= 0 ? state->x[axis]
            : result->quantity >= (int)COUNT_OF(quantities)
                ? column_value(evaluator, state, &columns, result->quantity - INVEOS_FIRST_COLUMN)
            : quantities[result->quantity].requirement == REQUIRES_STELLAR
                ? stellar_value(&stellar, result->quantity)
                : quantity_value(evaluator, state, result->quantity);
        results[k] = value * result->conversion.factor + result->conversion.offset;
        if (!isfinite(results[k]))
            return INVEOS_UNDEFINED;
        if ((result->quantity == INVEOS_CS2 || result->quantity == INVEOS_CS2_HYDRO) && value > 1)
            status = status_join(status, INVEOS_SUPERLUMINAL);
    }
    return status;
}

inveos_status query_state(const inveos_query *query, const double *given, const double *guesses,
                          unsigned needs, struct state *state)
{
    const struct evaluator *evaluator = &query->handle->evaluator;
    struct problem problem;
    double x[COORDINATES];
    pose(query, given, guesses, &problem);
    const inveos_status status = solve_point(evaluator, &problem, x);
    if (status < 0)
        return status;
    if (!query->needs_state && !needs && store_is_regular(evaluator) && evaluator->shear == 0 &&
        status != INVEOS_EXTENDED) {
        for (int axis = 0; axis < COORDINATES; axis++)
            state->x[axis] = x[axis];
        return status;
    }
    evaluate_state(evaluator, x, needs, state);
    return state_caveat(evaluator, &problem, state, status);
}

inveos_status query_detour(const inveos_query *query, const double *given, const double *guesses,
                           double *results)
{
    struct state state;
    double inputs[COORDINATES]; /* a result may overwrite an input */
    for (int k = 0; k < query->given_count; k++)
        inputs[k] = given[k];
    inveos_status status = query_state(query, given, guesses, query->needs, &state);
    if (status >= 0)
        status = gather(query, &state, inputs, status, results);
    for (int k = 0; status < 0 && k < query->result_count; k++)
        results[k] = NAN;
    return status;
}

inveos_status inveos_query_point(const inveos_query *query, const double *given,
                                 const double *guesses, double *results)
{
    if (!query || !given || (!results && query->result_count > 0))
        return INVEOS_BAD_ARGUMENT;
    return query->runner ? query->runner->point(&query->route, given, guesses, results)
                         : query_detour(query, given, guesses, results);
}

static inveos_status run_points(const inveos_query *query, const struct batch *batch,
                                ptrdiff_t begin, ptrdiff_t end)
{
    if (query->runner)
        return query->runner->batch(&query->route, batch, begin, end);
    inveos_status overall = INVEOS_OK;
    for (ptrdiff_t point = begin; point < end; point++) {
        double given[COORDINATES] = {0}, guesses[AXIS_COUNT] = {0}, results[LIMIT_WANTED];
        for (int k = 0; k < query->given_count; k++)
            given[k] = batch->given[k].values[point * batch->given[k].stride];
        for (int k = 0; batch->guess && k < query->guess_count; k++)
            guesses[k] = batch->guess[k].values[point * batch->guess[k].stride];
        const inveos_status status = query_detour(query, given, guesses, results);
        for (int k = 0; k < query->result_count; k++)
            batch->results[k].values[point * batch->results[k].stride] = results[k];
        if (batch->statuses)
            batch->statuses[point] = status;
        overall = status_join(overall, status);
    }
    return overall;
}

/* Threads take chunks as they come free. A failure is keyed by its chunk, so that the first one
 * wins. */
static inveos_status share_points(const inveos_query *query, const struct batch *batch,
                                  ptrdiff_t count)
{
    enum { ROUTE_CHUNK = 1024, OTHER_CHUNK = 128, FAILURES = 64 };
    const ptrdiff_t chunk = query->runner ? ROUTE_CHUNK : OTHER_CHUNK,
                    chunks = (count + chunk - 1) / chunk, most = chunks / 2;
    const int allowed = most > 1 ? threads_for(query->handle->threads) : 1,
              threads = allowed < most ? allowed : (int)most;
    if (threads <= 1)
        return run_points(query, batch, 0, count);
    ptrdiff_t failure = PTRDIFF_MAX;
    int greatest = INVEOS_OK;
#pragma omp parallel for schedule(guided) num_threads(threads) reduction(min                       \
                                                                         : failure)                \
    reduction(max                                                                                  \
              : greatest)
    for (ptrdiff_t k = 0; k < chunks; k++) {
        const inveos_status status =
            run_points(query, batch, k * chunk, k + 1 < chunks ? (k + 1) * chunk : count);
        greatest = status > greatest ? status : greatest;
        if (status < 0 && k * FAILURES - status < failure)
            failure = k * FAILURES - status;
    }
    return (inveos_status)(failure < PTRDIFF_MAX ? -(failure % FAILURES) : greatest);
}

static bool are_set(const inveos_input *arrays, int count)
{
    for (int k = 0; k < count; k++)
        if (!arrays || !arrays[k].values)
            return false;
    return true;
}

inveos_status inveos_query_batch(const inveos_query *query, size_t count, const inveos_input *given,
                                 const inveos_input *guesses, const inveos_output *results,
                                 int *statuses)
{
    if (!query)
        return INVEOS_BAD_ARGUMENT;
    bool complete =
        are_set(given, query->given_count) && (!guesses || are_set(guesses, query->guess_count));
    for (int k = 0; k < query->result_count; k++)
        complete &= results && results[k].values;
    if (!complete && count > 0)
        return INVEOS_BAD_ARGUMENT;
    return share_points(query, &(struct batch){given, guesses, results, statuses},
                        (ptrdiff_t)count);
}
