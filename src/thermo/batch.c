/* The engine over the lanes of a vector. The build compiles this once for each instruction set. */
#define LANES_WIDE
#include "thermo/engine.h"

/* Asks the cache for a later block of an array. That may lie beyond its end, which does no harm. */
static inline void prefetch_later(const double *values)
{
    enum { BLOCKS_AHEAD = 4, BLOCK_BYTES = BLOCK_POINTS * sizeof(double) };
    const uintptr_t later = (uintptr_t)values + (uintptr_t)BLOCKS_AHEAD * BLOCK_BYTES;
    for (uintptr_t at = 0; at < BLOCK_BYTES; at += sizeof(struct spline_weights))
        prefetch_line((const void *)(later + at)); /* NOLINT(performance-no-int-to-ptr) */
}

static inline void take_input(const inveos_input *input, ptrdiff_t start, int count, double *to)
{
    const double *from = input->values + start * input->stride;
    if (input->stride == 1 && count == BLOCK_POINTS) {
        prefetch_later(from);
        SPLINE_UNROLL
        for (int k = 0; k < BLOCK_POINTS; k += LANE_COUNT)
            lanes_store(to + k, lanes_load(from + k));
        return;
    }
    for (int k = 0; k < count || k % LANE_COUNT != 0; k++)
        to[k] = from[(k < count ? k : count - 1) * input->stride];
}

static void defer(const struct plan *plan, const struct block *block, int k, double guess,
                  struct deferred_point *point)
{
    for (int axis = 0; axis < COORDINATES; axis++)
        if (plan->evaluator->is_given[axis])
            point->given[plan->axis[axis].input] = block->input[axis][k];
    point->guess = guess;
}

inveos_status OF_THIS_SET(batch_)(const struct plan *plan, const struct batch *batch,
                                  ptrdiff_t start, int count, struct deferred_points *deferred)
{
    struct block block;
    struct partials partials;
    struct outputs outputs = {NULL, batch->results, start, 0, 0};
    double guesses[BLOCK_POINTS] = {0};
    inveos_status overall = INVEOS_OK;
    block.count = count;
    for (int axis = 0; axis < (plan->evaluator->is_given[AXIS_Z] ? COORDINATES : AXIS_COUNT);
         axis++)
        take_input(&batch->given[plan->axis[axis].input], start, count, block.input[axis]);
    if (plan->task != TASKS && batch->guess)
        take_input(batch->guess, start, count, guesses);
    for (int k = 0; plan->task != TASKS && k < count; k += LANE_COUNT)
        lanes_store(block.guess + k,
                    lanes_load(guesses + k) * plan->axis[task_axis(plan->task)].guess_factor);
    for (int r = 0; r < plan->result_count; r++)
        prefetch_later(output_place(&outputs, r, 0));
    find_partials(plan, plan->needs, &block, &partials);
    for (int first = 0; first < count; first += LANE_COUNT) {
        struct state state;
        derive_state(plan->evaluator, plan->needs, &block, &partials, first, &state);
        heed_coulomb(plan->evaluator, plan->needs, &state, first, &block);
        write_formulas(plan, &block, first, true, &state, &outputs);
    }
    if (plan->needs_site)
        write_site_results(plan, &block, &outputs);
    if (batch->statuses)
        memset(batch->statuses + start, INVEOS_OK, (size_t)count * sizeof *batch->statuses);
    deferred->count = 0;
    const unsigned special = block.deferred | block.several_roots | block.on_plateau |
                             outputs.undefined | outputs.superluminal;
    for (unsigned left = special & ((1U << count) - 1); left; left &= left - 1) {
        const int k = lowest_bit(left);
        if ((block.deferred | outputs.undefined) >> k & 1) { /* so that failures come in order */
            deferred->at[deferred->count].index = start + k;
            defer(plan, &block, k, guesses[k], &deferred->at[deferred->count++]);
            continue;
        }
        const inveos_status status = conclude_point(plan, &block, k, &outputs);
        if (batch->statuses)
            batch->statuses[start + k] = status;
        overall = status_join(overall, status);
    }
    return overall;
}
