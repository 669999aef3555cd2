/* The coefficients that stellar codes use, with their derivatives. */
#ifndef THERMO_STELLAR_H
#define THERMO_STELLAR_H

#include "thermo/state.h"

/* Slopes are in (T, density, composition). They are NaN unless the state has its response. */
struct coefficients {
    struct jet chi_rho, chi_T, delta, cv, cp, grad_ad, gamma1, gamma3;
};

struct coefficients coefficients_of(const struct state *state, bool has_response);

/* rho, e, delta, cp and grad_ad, each followed by its derivatives in the variables p, T and X. */
enum { STELLAR_ROWS = 5, STELLAR_COLUMNS = 4 };
struct stellar_table {
    double at[STELLAR_ROWS][STELLAR_COLUMNS];
};

struct stellar_table stellar_table_of(const struct state *state,
                                      const struct coefficients *coefficients);

/* A quantity that REQUIRES_STELLAR. */
static inline double stellar_value(const struct stellar_table *table, inveos_quantity quantity)
{
    return table->at[(quantity - INVEOS_DRHO_DP) / 3][1 + (quantity - INVEOS_DRHO_DP) % 3];
}

#endif
