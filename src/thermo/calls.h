/* The calls for one point whose queries are planned at open. The library and the header for GPUs
 * both offer these. */
#ifndef THERMO_CALLS_H
#define THERMO_CALLS_H

#include "thermo/inversion.h"
#include "thermo/recovery.h"

enum plain_call {
    PLAIN_STATE,
    PLAIN_POTENTIALS,
    PLAIN_FROM_ENERGY,
    PLAIN_FROM_ENTROPY,
    PLAIN_FROM_PRESSURE,
    PLAIN_T_FROM_PRESSURE,
    PLAIN_RECOVERY,
    PLAIN_STELLAR,
    PLAIN_MESA,
    PLAIN_CALLS
};

enum { STATE_MEMBERS = 10, POTENTIAL_MEMBERS = 6 };

struct calls {
    const struct plan *plan[PLAIN_CALLS]; /* NULL for a call that this store cannot answer */
    unsigned members[PLAIN_CALLS];        /* a bit for each result that it can give */
    struct recovery_limits recovery;
};

/* The arguments stand for T, density and Yq. Of `count` results, those that the store lacks are
 * NaN. */
SPLINE_INLINE inveos_status call_run(const struct calls *calls, enum plain_call call, double T,
                                     double density, double Yq, double guess, int count,
                                     double *results)
{
    const struct plan *plan = calls ? calls->plan[call] : NULL;
    const double by_axis[AXIS_COUNT] = {T, density, Yq}, guesses[AXIS_COUNT] = {guess};
    double given[AXIS_COUNT] = {0}, found[STATE_MEMBERS] = {0};
    if (!results)
        return INVEOS_BAD_ARGUMENT;
    for (int axis = 0, next = 0; plan && axis < AXIS_COUNT; axis++)
        if (plan->evaluator->is_given[axis])
            given[next++] = by_axis[axis];
    const inveos_status status = plan ? plan_run(plan, given, guesses, found) : INVEOS_BAD_ARGUMENT;
    for (int k = 0, next = 0; k < count; k++)
        results[k] = status >= 0 && (calls->members[call] >> k & 1) ? found[next++] : NAN;
    return status;
}

SPLINE_INLINE inveos_status call_state(const struct calls *calls, double T, double density,
                                       double Yq, inveos_state *state)
{
    double members[STATE_MEMBERS];
    if (!state)
        return INVEOS_BAD_ARGUMENT;
    const inveos_status status =
        call_run(calls, PLAIN_STATE, T, density, Yq, 0, STATE_MEMBERS, members);
    memcpy(state, members, sizeof members);
    return status;
}

/* Returns false if the store or the options allow no recovery. */
SPLINE_INLINE bool call_limits(const struct calls *calls, const inveos_recovery_options *options,
                               struct recovery_limits *limits)
{
    if (!calls || !calls->plan[PLAIN_RECOVERY])
        return false;
    *limits = calls->recovery;
    return recovery_choose_limits(limits, options);
}

SPLINE_INLINE inveos_status call_recover(const struct calls *calls,
                                         const inveos_recovery_options *options,
                                         const inveos_conserved *conserved, const double *B,
                                         const double *metric, double guess,
                                         inveos_primitives *primitives)
{
    struct recovery_limits limits = {0};
    struct recovery r;
    if (!primitives)
        return INVEOS_BAD_ARGUMENT;
    if (conserved && call_limits(calls, options, &limits))
        recovery_begin(&r, &limits, conserved, B, metric, guess);
    else
        recovery_fail(&r, INVEOS_BAD_ARGUMENT);
    while (!r.is_done) {
        const double given[] = {r.energy, r.density, r.Yq};
        double state[MATTER_VALUES];
        const inveos_status status = plan_run(calls->plan[PLAIN_RECOVERY], given, &r.guess, state);
        recovery_advance(&r, &limits, state, status);
    }
    *primitives = r.result;
    return r.status;
}

#endif
