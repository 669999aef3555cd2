/* Stellar matter in cgs: hydrogen, helium and one mean metal in Saha equilibrium, with electrons of
 * any degeneracy and radiation. It minimises one free energy, and has no pressure ionisation. */
#ifndef MODELS_SAHA_H
#define MODELS_SAHA_H

#include <stdbool.h>

/* e is zero for neutral atoms at rest. */
struct saha_state {
    double p, e, s;
    double weight, lnfree_e, eta; /* as the fields of a table */
};

bool saha_state_at(double T, double rho, double X, double Z, struct saha_state *state);

#endif
