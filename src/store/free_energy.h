/* What follows from the free energy density f(T, n), as an operator along each of the two axes. */
#ifndef STORE_FREE_ENERGY_H
#define STORE_FREE_ENERGY_H

#include "store/store.h"

enum derived {
    DERIVED_P,    /* p = n f_n - f */
    DERIVED_E,    /* n e = f - T f_T */
    DERIVED_S,    /* n s = -f_T */
    DERIVED_MU,   /* mu_b + Yq mu_l = f_n */
    DERIVED_F,    /* f itself */
    DERIVED_F_TT, /* -n cv / T */
    DERIVED_F_NN, /* (dp/dn) / n */
    DERIVED_P_T,  /* dp/dT */
    DERIVED_COUNT,
    BLENDED_COUNT = DERIVED_F /* those that a seam blends */
};

extern const struct spline_operator derived_operators[DERIVED_COUNT][2];

/* What one of the blended quantities, or f, makes of a term that is constant along an axis. */
SPLINE_INLINE double derived_of_constant(enum derived derived, int axis)
{
    return axis == AXIS_T         ? derived != DERIVED_S
           : derived == DERIVED_P ? -1
                                  : derived != DERIVED_MU;
}

/* The basis of one of the blended quantities in a cell along T or density. In a seam, that is the
 * cubic between the seam's two sides. `cell` is the potential's own basis there. */
struct spline_cell derived_basis(const struct store *store, enum derived derived, int axis,
                                 int number, const struct spline_cell *cell);

#endif
