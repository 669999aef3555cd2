/* Finds the point at which given quantities have given values, under the policy for the outside.
 * This is the way of every point that the engine defers. */
#ifndef THERMO_INVERSION_H
#define THERMO_INVERSION_H

#include "thermo/job.h"
#include "thermo/kernels.h"
#include "thermo/plan.h"

/* Sets x to the place on the mesh, and returns the status that is known without the state there. */
inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[COORDINATES]);

/* A given coordinate in the store's unit. One that counts as inside is moved there. */
double plan_coordinate(const struct plan *plan, int axis, double given);

/* The state that a plan's inputs give, with these needs, or its results. */
inveos_status plan_state(const struct plan *plan, const double *given, const double *guesses,
                         unsigned needs, struct state *state);
inveos_status plan_search(const struct plan *plan, const double *given, const double *guesses,
                          double *results);

static inline inveos_status plan_run(const struct plan *plan, const double *given,
                                     const double *guesses, double *results)
{
    const inveos_status status =
        plan->needs_search ? STATUS_DEFERRED
                           : POINT_KERNEL(plan->evaluator, run)(plan, given, guesses, results);
    return status == STATUS_DEFERRED ? plan_search(plan, given, guesses, results) : status;
}

#endif
