/* Relativistic primitive recovery, for a point and for a batch. */
#include "api/handle.h"
#include "api/options.h"
#include "api/share.h"

/* Points that look for their states together, and points for a thread's turn. */
enum { GROUP = 4 * BATCH_BLOCK, CHUNK = 4 * GROUP };

enum { CONSERVED_VALUES = 6, METRIC_VALUES = 6, PRIMITIVE_VALUES = 9 };

inveos_status inveos_recover(const inveos_store *store, const inveos_recovery_options *options,
                             const inveos_conserved *conserved, const double *B,
                             const double *metric, double guess, inveos_primitives *primitives)
{
    HOLD_TRAPS;
    inveos_recovery_options own;
    const bool is_valid = options_copy(&own, sizeof own, options, NULL) >= 0;
    return call_recover(is_valid ? handle_calls(store) : NULL, &own, conserved, B, metric, guess,
                        primitives);
}

struct recovery_batch {
    const inveos_query *query;
    struct recovery_limits limits;
    const inveos_input *conserved, *B, *metric, *guess;
    const inveos_output *primitives;
    int *statuses, *corrections;
};

/* Returns `to`, or NULL if there are no arrays. */
static const double *gather(const inveos_input *arrays, int count, ptrdiff_t point, double *to)
{
    for (int k = 0; arrays && k < count; k++)
        to[k] = arrays[k].values[point * arrays[k].stride];
    return arrays ? to : NULL;
}

static void begin_point(const struct recovery_batch *batch, ptrdiff_t point, struct recovery *r)
{
    double u[CONSERVED_VALUES] = {0}, B[3], metric[METRIC_VALUES], guess = 0;
    gather(batch->conserved, CONSERVED_VALUES, point, u);
    gather(batch->guess, 1, point, &guess);
    recovery_begin(r, &batch->limits, &(inveos_conserved){u[0], {u[1], u[2], u[3]}, u[4], u[5]},
                   gather(batch->B, 3, point, B),
                   gather(batch->metric, METRIC_VALUES, point, metric), guess);
}

static void end_point(const struct recovery_batch *batch, ptrdiff_t point, const struct recovery *r)
{
    const inveos_primitives *found = &r->result;
    const double values[PRIMITIVE_VALUES] = {found->rho,  found->v[0], found->v[1],
                                             found->v[2], found->W,    found->T,
                                             found->e,    found->p,    found->Yq};
    for (int k = 0; k < PRIMITIVE_VALUES; k++)
        if (batch->primitives[k].values)
            batch->primitives[k].values[point * batch->primitives[k].stride] = values[k];
    if (batch->statuses)
        batch->statuses[point] = r->status;
    if (batch->corrections)
        batch->corrections[point] = found->corrections;
}

/* Finds a state for each point that asks for one. Returns whether any did. */
static bool advance_group(const struct recovery_batch *batch, struct recovery *group, int size)
{
    double given[AXIS_COUNT + 1][GROUP], states[GROUP][MATTER_VALUES];
    inveos_output outputs[MATTER_VALUES];
    int statuses[GROUP], count = 0;
    for (const struct recovery *r = group; r < group + size; r++) {
        if (r->is_done)
            continue;
        given[0][count] = r->energy;
        given[1][count] = r->density;
        given[2][count] = r->Yq;
        given[3][count++] = r->guess;
    }
    for (int k = 0; k < MATTER_VALUES; k++)
        outputs[k] = (inveos_output){&states[0][k], MATTER_VALUES};
    inveos_query_batch(batch->query, (size_t)count,
                       (inveos_input[]){{given[0], 1}, {given[1], 1}, {given[2], 1}},
                       &(inveos_input){given[3], 1}, outputs, statuses);
    for (int k = 0, next = 0; next < count; k++)
        if (!group[k].is_done) {
            recovery_advance(&group[k], &batch->limits, states[next],
                             (inveos_status)statuses[next]);
            next++;
        }
    return count > 0;
}

static inveos_status recover_range(const void *context, ptrdiff_t begin, ptrdiff_t end)
{
    HOLD_TRAPS;
    const struct recovery_batch *batch = context;
    inveos_status overall = INVEOS_OK;
    for (ptrdiff_t start = begin; start < end; start += GROUP) {
        struct recovery group[GROUP];
        const int size = end - start < GROUP ? (int)(end - start) : GROUP;
        for (int k = 0; k < size; k++)
            begin_point(batch, start + k, &group[k]);
        for (bool is_running = true; is_running;)
            is_running = advance_group(batch, group, size);
        for (int k = 0; k < size; k++) {
            end_point(batch, start + k, &group[k]);
            overall = status_join(overall, group[k].status);
        }
    }
    return overall;
}

inveos_status inveos_recover_batch(const inveos_store *store,
                                   const inveos_recovery_options *options, size_t count,
                                   const inveos_input *conserved, const inveos_input *B,
                                   const inveos_input *metric, const inveos_input *guess,
                                   const inveos_output *primitives, int *statuses, int *corrections)
{
    HOLD_TRAPS;
    struct recovery_batch batch = {NULL, {0}, conserved, B, metric, guess, primitives};
    batch.statuses = statuses;
    batch.corrections = corrections;
    inveos_recovery_options own;
    TRY(options_copy(&own, sizeof own, options, NULL));
    if (!call_limits(handle_calls(store), &own, &batch.limits))
        return INVEOS_BAD_ARGUMENT;
    if (count > 0 &&
        !(primitives && inputs_are_set(conserved, CONSERVED_VALUES) &&
          (!B || inputs_are_set(B, 3)) && (!metric || inputs_are_set(metric, METRIC_VALUES)) &&
          (!guess || guess->values)))
        return INVEOS_BAD_ARGUMENT;
    batch.query = store->plain[PLAIN_RECOVERY];
    return share_points(recover_range, &batch, (ptrdiff_t)count, CHUNK, store->threads);
}

void inveos_conserved_from(const inveos_primitives *primitives, const double *B,
                           const double *metric, inveos_conserved *conserved)
{
    HOLD_TRAPS;
    if (primitives && conserved)
        *conserved = conserved_of(primitives, B, metric);
}
