/* From the store's own units to the caller's. */
#ifndef THERMO_UNITS_H
#define THERMO_UNITS_H

#include "store/store.h"

/* The store has one density, which serves as both NUMBER and MASS, and one specific energy. */
enum dimension {
    DIMENSION_ONE,
    DIMENSION_FRACTION, /* the composition, under a derivative */
    DIMENSION_TEMPERATURE,
    DIMENSION_NUMBER,
    DIMENSION_MASS,
    DIMENSION_PRESSURE,
    DIMENSION_ENERGY,
    DIMENSION_ENTROPY,
    DIMENSION_CHEMICAL,
    DIMENSION_SPEED2,    /* held as a share of c^2 */
    DIMENSION_NEWTONIAN, /* held as a specific energy */
    DIMENSION_COUNT
};

struct units {
    inveos_units system;
    double baryon_mass;
    double factor[DIMENSION_COUNT];
    double energy_offset; /* in the store's unit, from the choice of baryon mass */
};

/* The caller's value is the store's times `factor`, plus `offset`. */
struct conversion {
    double factor, offset;
};

/* `baryon_mass` is 0 for the store's own. */
void units_init(struct units *units, const struct store *store, inveos_units system,
                double baryon_mass);

struct conversion units_conversion(const struct units *units, enum dimension above,
                                   enum dimension below);

/* "1" for a pure number. */
const char *units_name(inveos_units system, enum dimension above, enum dimension below);

const char *units_system_name(inveos_units system);

#endif
