/* Finds the point at which given quantities have given values, under the policy for the outside. */
#ifndef THERMO_SOLVE_H
#define THERMO_SOLVE_H

#include "thermo/evaluator.h"

/* What is given for an axis: a field that sets it, enthalpy, or the coordinate itself. */
enum level {
    LEVEL_P = FIELD_P,
    LEVEL_E = FIELD_E,
    LEVEL_S = FIELD_S,
    LEVEL_MU_B = FIELD_MU_B,
    LEVEL_MU_L = FIELD_MU_L,
    LEVEL_H = FIELD_COUNT,
    LEVEL_P_GAS,
    LEVEL_ENERGY_DENSITY,
    LEVEL_DENSITY, /* where the mesh is sheared */
    LEVEL_COORDINATE
};

/* A root is accepted within this share of its level's scale: half of the documented tolerance. */
#define SOLVE_TOLERANCE 5e-11

/* Unknown axes are nested: Yq outermost, then density, then T. Z is always given. */
struct problem {
    enum level level[COORDINATES];
    double target[COORDINATES];
    double guess[COORDINATES]; /* any value; one that is not positive is none */
};

/* Sets x to the place on the mesh, and returns the status. The state there is for state_caveat to
 * judge. */
inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[COORDINATES]);

/* Whether solve_point's status is final without a look at the state. */
static inline bool store_is_regular(const struct evaluator *evaluator)
{
    return evaluator->flags == 0;
}

/* Adds what the state shows to a status from solve_point: a hole, instability or a plateau. */
inveos_status state_caveat(const struct evaluator *evaluator, const struct problem *problem,
                           const struct state *state, inveos_status status);

/* A level's slopes along the mesh's own axes. */
struct jet level_along_mesh(const struct evaluator *evaluator, const struct state *state,
                            enum level level);

struct jet level_jet(const struct evaluator *evaluator, const struct state *state,
                     enum level level);

/* The least and greatest e along T at x's density and Yq, over the cells that are covered. */
inveos_status energy_range(const struct evaluator *evaluator, const double x[COORDINATES],
                           double *low, double *high);

/* The greater caveat, or the first failure. */
static inline inveos_status status_join(inveos_status a, inveos_status b)
{
    return a < 0 ? a : b < 0 || b > a ? b : a;
}

#endif
