/* Uniform nucleon matter in a relativistic mean field, with the constants of Hempel's manual. Units
 * are MeV and fm, and energies leave out the nucleons' masses in vacuum. */
#ifndef MODELS_MEAN_FIELD_H
#define MODELS_MEAN_FIELD_H

#include "models/fermi.h"

#include <stddef.h>

enum nucleon { NEUTRON, PROTON, NUCLEONS };

/* The fields are the energies that they give a nucleon: S lowers its mass, and it has the potential
 * W + R as a proton and W - R as a neutron. Their own pressure, times (hbar c)^3, is
 *
 *   - scalar S^2 / 2 - kappa S^3 / 6 - lambda S^4 / 24
 *   + vector W^2 / 2 + zeta W^4 / 24 + isovector R^2 / 2 + mixing W^2 R^2 */
struct interaction {
    const char *name;
    double fitted_mass; /* of the nucleon; only a reference for the effective mass */
    double scalar, kappa, lambda, vector, zeta, isovector, mixing;
};

extern const struct interaction interactions[];
extern const size_t interaction_count;
extern const double nucleon_masses[NUCLEONS];

/* In any letter case. NULL if there is none. */
const struct interaction *interaction_find(const char *name);

/* What sets the nucleons' state: each one's effective chemical potential less its effective mass,
 * and S. */
enum { UNKNOWN_S = NUCLEONS, UNKNOWNS };

struct nucleons {
    double x[UNKNOWNS];
    struct fermi_gas gas[NUCLEONS];
    double potential[NUCLEONS], mu[NUCLEONS];
    double pressure, energy, entropy; /* per volume */
    double imbalance;                 /* how far S is from its field equation, in MeV */

    /* Derivatives in x. */
    double density_by[NUCLEONS][UNKNOWNS], mu_by[NUCLEONS][UNKNOWNS], pressure_by[UNKNOWNS],
        imbalance_by[UNKNOWNS];
};

/* At any x, which is a state of matter where the imbalance is 0. */
void nucleons_at(const struct interaction *interaction, double T, const double x[UNKNOWNS],
                 struct nucleons *nucleons);

/* At a density and proton fraction. It starts from `nucleons`, which is all zero or a state nearby.
 * Returns false if no solution was found. */
bool nucleons_with_density(const struct interaction *interaction, double T, double n, double Y,
                           struct nucleons *nucleons);

/* Of symmetric matter at T = 0. */
double saturation_density(const struct interaction *interaction);

#endif
