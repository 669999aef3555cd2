/* Runs a query at one point or at many. */
#include "api/handle.h"
#include "support/threads.h"

inveos_status inveos_query_point(const inveos_query *query, const double *given,
                                 const double *guesses, double *results)
{
    if (!query || !given || (!results && query->plan.result_count > 0))
        return INVEOS_BAD_ARGUMENT;
    HOLD_TRAPS;
    return plan_run(&query->plan, given, guesses, results);
}

static inveos_status run_alone(const struct plan *plan, const struct batch *batch, ptrdiff_t point,
                               const double *given, const double *guesses)
{
    double results[LIMIT_WANTED];
    const inveos_status status = plan_run(plan, given, guesses, results);
    for (int k = 0; k < plan->result_count; k++)
        batch->results[k].values[point * batch->results[k].stride] = results[k];
    if (batch->statuses)
        batch->statuses[point] = status;
    return status;
}

static inveos_status run_points(const struct plan *plan, const struct batch *batch, ptrdiff_t begin,
                                ptrdiff_t end)
{
    HOLD_TRAPS;
    inveos_status overall = INVEOS_OK;
    for (ptrdiff_t point = begin; plan->needs_search && point < end; point++) {
        double given[COORDINATES] = {0}, guesses[AXIS_COUNT] = {0};
        for (int k = 0; k < plan->given_count; k++)
            given[k] = batch->given[k].values[point * batch->given[k].stride];
        for (int k = 0; batch->guess && k < plan->guess_count; k++)
            guesses[k] = batch->guess[k].values[point * batch->guess[k].stride];
        overall = status_join(overall, run_alone(plan, batch, point, given, guesses));
    }
    for (ptrdiff_t start = begin; !plan->needs_search && start < end; start += BATCH_BLOCK) {
        struct deferred_points deferred;
        overall = status_join(
            overall, plan->evaluator->kernels->batch(
                         plan, batch, start,
                         end - start < BATCH_BLOCK ? (int)(end - start) : BATCH_BLOCK, &deferred));
        for (const struct deferred_point *point = deferred.at; point < deferred.at + deferred.count;
             point++)
            overall = status_join(
                overall, run_alone(plan, batch, point->index, point->given, &point->guess));
    }
    return overall;
}

/* Threads take chunks as they come free. A failure is keyed by its chunk, so that the first one
 * wins. */
static inveos_status share_points(const inveos_query *query, const struct batch *batch,
                                  ptrdiff_t count)
{
    enum { ENGINE_CHUNK = 1024, SEARCH_CHUNK = 128, FAILURES = 64 };
    const ptrdiff_t chunk = query->plan.needs_search ? SEARCH_CHUNK : ENGINE_CHUNK,
                    chunks = (count + chunk - 1) / chunk, most = chunks / 2;
    const int allowed = most > 1 ? threads_for(query->handle->threads) : 1,
              threads = allowed < most ? allowed : (int)most;
    if (threads <= 1)
        return run_points(&query->plan, batch, 0, count);
    ptrdiff_t failure = PTRDIFF_MAX;
    int greatest = INVEOS_OK;
#pragma omp parallel for schedule(guided) num_threads(threads) reduction(min                       \
                                                                         : failure)                \
    reduction(max                                                                                  \
              : greatest)
    for (ptrdiff_t k = 0; k < chunks; k++) {
        const inveos_status status =
            run_points(&query->plan, batch, k * chunk, k + 1 < chunks ? (k + 1) * chunk : count);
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
    bool complete = are_set(given, query->plan.given_count) &&
                    (!guesses || are_set(guesses, query->plan.guess_count));
    for (int k = 0; k < query->plan.result_count; k++)
        complete &= results && results[k].values;
    if (!complete && count > 0)
        return INVEOS_BAD_ARGUMENT;
    return share_points(query, &(struct batch){given, guesses, results, statuses},
                        (ptrdiff_t)count);
}
