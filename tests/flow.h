/* Random states of magnetised relativistic flow in a store, and the errors of their recovery. */
#ifndef TESTS_FLOW_H
#define TESTS_FLOW_H

#include "inveos.h"

#include <stdint.h>

struct flow {
    inveos_primitives truth;
    inveos_conserved conserved;
    double B[3], metric[6];
    double cv, dp_de, dp_drho; /* the first per MeV, the last at constant e */
};

/* Matter at (T, rho, Yq) in geometric units, with this W and p_mag / p. The directions are random,
 * and so is the metric unless it is flat. The conserved variables are summed in long double. */
struct flow flow_at(const inveos_store *store, const double x[3], double W, double magnetisation,
                    int is_flat, uint64_t *seed);

/* Anywhere in the table, with W - 1 from 1e-6 to 99. A quarter have no field, and the rest have
 * p_mag / p from 1e-6 to 1e4. */
struct flow flow_at_random(const inveos_store *store, uint64_t *seed);

/* The worst error of rho, v, e, T and p, over what one rounding of the conserved variables does. */
double flow_error(const struct flow *flow, const inveos_primitives *found);

struct flow_tally {
    size_t failures, corrected;
    double worst_error;
};

struct flow_tally flow_trial(const inveos_store *store, size_t count, uint64_t seed);

#endif
