/* The parameters of nuclear matter at saturation, from a table without leptons. */
#ifndef AUDIT_SATURATION_H
#define AUDIT_SATURATION_H

#include "thermo/evaluate.h"

/* n is in fm^-3, and the others in MeV. All are 0 if they cannot be found. */
struct saturation {
    double n, binding, K, K_prime, J, L, K_sym;
};

/* Matter at the lowest T: the free energy less the neutron mass, and p / n with its derivatives. */
struct cold_matter {
    double f, work, work_n, work_nn;
};

struct cold_source {
    /* Returns false where the table has no values. */
    bool (*at)(const void *context, double n, double Y, struct cold_matter *matter);
    const void *context;
    const double *densities;
    int density_count;
    double mass_difference; /* of neutron and proton */
};

struct saturation saturation_of(const struct cold_source *source);
struct saturation saturation_of_store(const struct evaluator *evaluator);

#endif
