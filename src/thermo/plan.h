/* A planned query: which input sets which axis, what the engine solves for, and each result. */
#ifndef THERMO_PLAN_H
#define THERMO_PLAN_H

#include "thermo/evaluator.h"

/* The store's value is (input - offset) x factor. */
struct plan_axis {
    enum variable variable;
    int input;        /* any that is set, with a factor of 0, for an axis that the store lacks */
    int guess;        /* -1 for an axis that is given */
    double low, high; /* of the input, in the caller's unit */
    double offset, factor, guess_factor;
};

/* The caller's value is the store's times `factor`, plus `offset`. */
struct plan_result {
    inveos_quantity quantity;
    int repeats;     /* the axis whose input it is, or -1 */
    bool is_of_site; /* a column, or a property of the cell, and no formula of the state */
    double factor, offset;
    double causal; /* a greater value in the store's unit is superluminal */
};

struct plan {
    const struct evaluator *evaluator;
    struct plan_axis axis[COORDINATES];
    int given_count, guess_count, result_count;
    bool needs_search;   /* the engine alone cannot find the point */
    enum task task;      /* or TASKS if there is no unknown */
    bool stops_at_edges; /* a target beyond reach gives the nearest state, under any policy */
    unsigned needs;
    bool needs_site;
    const struct plan_result *results;
};

/* One inversion, as a search asks for it. */
struct root_request {
    enum task task;
    bool of_gas;                  /* the given pressure leaves out radiation */
    double x[COORDINATES], guess; /* the unknown's place holds the target, and then the root */
    enum solver_outcome outcome;
    struct site site;
};

/* The arrays of a batch. `guess` and `statuses` may be NULL. */
struct batch {
    const inveos_input *given, *guess;
    const inveos_output *results;
    int *statuses;
};

/* The greater caveat, or the first failure. */
SPLINE_INLINE inveos_status status_join(inveos_status a, inveos_status b)
{
    return a < 0 ? a : b < 0 || b > a ? b : a;
}

#endif
