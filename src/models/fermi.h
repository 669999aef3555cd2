/* Ideal Fermi gases at any degeneracy and any speed, with their antiparticles, and photons.
 * Units are MeV and fm. The integrals are good to about 1e-12. */
#ifndef MODELS_FERMI_H
#define MODELS_FERMI_H

#include <stdbool.h>

struct fermi_gas {
    double mu, kinetic_mu; /* with and without the mass; each keeps its own digits */
    double density;        /* particles less antiparticles */
    double pressure, entropy;
    double energy; /* per volume, less mass x density */
    double scalar_density;
    double susceptibility; /* d density / d mu */
    double entropy_by_mu;  /* d entropy / d mu, which is d density / dT */
    double scalar_by_mu,
        scalar_by_mass; /* derivatives of the scalar density, each at the other's constant value */
};

/* Spin 1/2 fermions at this chemical potential less the mass. T may be 0. */
struct fermi_gas fermi_gas_at(double mass, double T, double kinetic_mu);

/* The same at a net density that is not negative. Returns false if no solution was found. */
bool fermi_gas_with_density(double mass, double T, double density, struct fermi_gas *gas);

/* As fermi_gas_with_density, but `gas` is all zero or a solution nearby, which saves steps. */
bool fermi_gas_from(double mass, double T, double density, struct fermi_gas *gas);

/* Multiplies what is per volume, as a change of hbar c does. */
void fermi_gas_scale(struct fermi_gas *gas, double factor);

/* Photons have a third of their energy as pressure, and 4 p / T as entropy. */
double photon_pressure(double T);

#endif
