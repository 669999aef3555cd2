/* Runs a query at one point or at many. */
#include "api/handle.h"
#include "api/share.h"
#include "support/size_limits.h"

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

struct query_job {
    const struct plan *plan;
    struct batch batch;
};

static inveos_status run_points(const void *context, ptrdiff_t begin, ptrdiff_t end)
{
    HOLD_TRAPS;
    const struct query_job *job = context;
    const struct plan *plan = job->plan;
    const struct batch *batch = &job->batch;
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

inveos_status inveos_query_batch(const inveos_query *query, size_t count, const inveos_input *given,
                                 const inveos_input *guesses, const inveos_output *results,
                                 int *statuses)
{
    if (!query)
        return INVEOS_BAD_ARGUMENT;
    bool complete = inputs_are_set(given, query->plan.given_count) &&
                    (!guesses || inputs_are_set(guesses, query->plan.guess_count));
    for (int k = 0; k < query->plan.result_count; k++)
        complete &= results && results[k].values;
    if (!complete && count > 0)
        return INVEOS_BAD_ARGUMENT;
    enum { ENGINE_CHUNK = 1024, SEARCH_CHUNK = 128 };
    return share_points(run_points,
                        &(struct query_job){&query->plan, {given, guesses, results, statuses}},
                        (ptrdiff_t)count, query->plan.needs_search ? SEARCH_CHUNK : ENGINE_CHUNK,
                        query->handle->threads);
}
