/* Where an inner level is nearly flat, its unknown leaps as the outer one moves, and the nested
 * search steps over the root. Solving for all of them together still reaches it. */
#include "thermo/job.h"

enum { POLISHING_STEPS = 12 };

/* One Newton step in all unknowns up to `axis` at once, by elimination with pivoting. */
static void step_together(const struct job *job, int axis, const struct state *state,
                          double x[AXIS_COUNT])
{
    struct jet rows[AXIS_COUNT];
    for (int a = 0; a < AXIS_COUNT; a++) {
        rows[a] = (struct jet){0};
        rows[a].slope[a] = 1;
        if (a > axis || !is_unknown(job, a))
            continue;
        const double scale = level_scale(job->evaluator, state, job->problem->level[a]);
        rows[a] = level_along_mesh(job->evaluator, state, job->problem->level[a]);
        rows[a].value = (rows[a].value - job->problem->target[a]) / scale;
        for (int b = 0; b < AXIS_COUNT; b++)
            rows[a].slope[b] *= (b <= axis && is_unknown(job, b)) / scale;
    }
    for (int a = 0; a < AXIS_COUNT; a++) {
        for (int b = a + 1; b < AXIS_COUNT; b++)
            if (fabs(rows[b].slope[a]) > fabs(rows[a].slope[a])) {
                const struct jet larger = rows[b];
                rows[b] = rows[a];
                rows[a] = larger;
            }
        for (int b = 0; b < AXIS_COUNT; b++) {
            const double factor = b == a ? 0 : rows[b].slope[a] / rows[a].slope[a];
            rows[b].value -= factor * rows[a].value;
            for (int c = 0; c < AXIS_COUNT; c++)
                rows[b].slope[c] -= factor * rows[a].slope[c];
        }
    }
    for (int a = 0; a <= axis; a++)
        if (is_unknown(job, a) && isfinite(rows[a].value / rows[a].slope[a]))
            x[a] = evaluator_clamp(job->evaluator, a, x[a] - rows[a].value / rows[a].slope[a]);
}

bool polish(const struct job *job, int axis, struct state *state)
{
    for (int step = 0; step < POLISHING_STEPS && step < job->evaluator->iterations; step++) {
        double x[COORDINATES];
        bool all_match = true;
        state_place(state, x);
        step_together(job, axis, state, x);
        evaluate_state(job->evaluator, x, job->needs, state);
        for (int a = 0; a <= axis; a++)
            all_match &= !is_unknown(job, a) || matches(job, state, a);
        if (all_match)
            return true;
    }
    return false;
}
