/* The quantities of inveos.h: what each needs of a store and of a state. */
#ifndef THERMO_QUANTITY_H
#define THERMO_QUANTITY_H

#include "thermo/units.h"

/* What a store must have to give a quantity. */
enum requirement {
    REQUIRES_STATE,
    REQUIRES_ENTROPY,
    REQUIRES_MU_B,
    REQUIRES_MU_Q,
    REQUIRES_MU_L,
    REQUIRES_MU_P,
    REQUIRES_MU_E,
    REQUIRES_SPECIES, /* columns of composition */
    REQUIRES_T_AXIS,
    REQUIRES_N_AXIS,
    REQUIRES_Y_AXIS,
    REQUIRES_BOTH_AXES,
    REQUIRES_CHARGE,   /* a composition that is Yq */
    REQUIRES_HYDROGEN, /* one that is X */
    REQUIRES_METALS,
    REQUIRES_Z_AXIS,
    REQUIRES_IONS,
    REQUIRES_WEIGHT, /* these three are in the order of their fields */
    REQUIRES_FREE_E,
    REQUIRES_ETA,
    REQUIRES_STELLAR,  /* both axes, for a derivative in (p, T, X) */
    REQUIRES_RESPONSE, /* a density axis, and a T axis unless T is 0 */
};

struct quantity {
    const char *name;
    enum dimension above, below;
    enum requirement requirement;
    const char *meaning;
};

#define QUANTITY_ONE(...) +1 /* NOLINT(bugprone-macro-parentheses) */
enum { QUANTITY_COUNT = 0 INVEOS_QUANTITIES(QUANTITY_ONE) };

extern const struct quantity quantities[QUANTITY_COUNT];

/* What the store lacks for this quantity, in words, or NULL. */
const char *quantity_obstacle(const struct store *store, inveos_quantity quantity);

/* The bits of enum need that the quantity asks of a state. */
unsigned quantity_needs(inveos_quantity quantity);

/* Whether it is a column or a property of the cell, and so has no formula. */
static inline bool quantity_is_of_site(inveos_quantity quantity)
{
    return quantity >= INVEOS_FIRST_COLUMN || is_species(quantity) ||
           (quantity >= INVEOS_MISFIT && quantity <= INVEOS_UNPROVED);
}

#endif
