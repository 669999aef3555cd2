/* The ideal gas of electrons and positrons in cgs, as a function of T and of rho Ye. */
#ifndef MODELS_ELECTRONS_H
#define MODELS_ELECTRONS_H

#include "formats/table.h"
#include "models/fermi.h"

/* The free energy density f, without the rest mass of the matter's own electrons, and its slopes.
 */
struct electron_gas {
    double f, f_T, f_d, f_Td;
};

/* `near` is all zero or the gas at a point nearby, and is moved to this one. Without a solution the
 * values are NaN. */
struct electron_gas electron_gas_at(double T, double density, struct fermi_gas *near);

/* Adds eta to a stellar table that gives the number of its free electrons. */
inveos_status electrons_add_eta(struct table *table, int threads, inveos_error *error);

#endif
