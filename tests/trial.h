/* Random trials of a store's promises, through the public interface. The test suite runs a few
 * thousand on each store, and `make stress` as many as are asked for. */
#ifndef TESTS_TRIAL_H
#define TESTS_TRIAL_H

#include "inveos.h"

#include <stdbool.h>
#include <stdint.h>

/* What stands for T, density and Yq. */
struct trial_kind {
    const char *name;
    inveos_quantity given[3];
};

extern const struct trial_kind trial_kinds[];
extern const int trial_kind_count;

struct trial_result {
    bool possible;         /* the store has the axes and quantities for this kind */
    size_t points;         /* that the table covers */
    size_t unstable;       /* with cv <= 0 or dp/drho <= 0 */
    size_t failures;       /* inversions with a negative status */
    size_t wrong;          /* successes whose residual, computed again, is beyond the tolerance */
    size_t caveats;        /* positive statuses */
    size_t other_roots;    /* plain successes far from the point that their input came from */
    double worst_residual; /* as a share of the tolerance */
    double example[3];     /* a point that went wrong */
};

/* Evaluates random points and inverts each, from no guess and from absurd ones in turn. */
struct trial_result trial_run(const inveos_store *store, const struct trial_kind *kind,
                              size_t count, uint64_t seed);

/* A point inside the store's axes, even in the logarithm of T and density. */
void trial_point(const inveos_store *store, uint64_t *seed, double x[3]);

/* The density that the plain calls and guesses use. */
inveos_quantity trial_density(const inveos_store *store);

#endif
