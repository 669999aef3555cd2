/* What the Fortran and the C replacement of the stellarcollapse driver share: a store that answers
 * in the driver's terms. docs/nuc-eos.md states the conventions and the policy. */
#ifndef NUC_EOS_DRIVER_H
#define NUC_EOS_DRIVER_H

#include "inveos.h"

/* A point's values. The first 19 are in the order of the driver's columns. */
enum driver_value {
    DRIVER_P,
    DRIVER_E,
    DRIVER_S,
    DRIVER_MUNU,
    DRIVER_CS2,
    DRIVER_DEDT,
    DRIVER_DPDRHOE,
    DRIVER_DPDERHO,
    DRIVER_MUHAT,
    DRIVER_MU_E,
    DRIVER_MU_P,
    DRIVER_MU_N,
    DRIVER_XA,
    DRIVER_XH,
    DRIVER_XN,
    DRIVER_XP,
    DRIVER_ABAR,
    DRIVER_ZBAR,
    DRIVER_GAMMA,
    DRIVER_RHO,
    DRIVER_T,
    DRIVER_YE,
    DRIVER_VALUES
};

/* What is given beside Ye. The numbers are the driver's keytemp. */
enum driver_mode {
    FROM_ENERGY,
    FROM_TEMPERATURE,
    FROM_ENTROPY,
    DENSITY_FROM_PRESSURE,
    FROM_PRESSURE,
    DRIVER_MODES
};

/* How much is wanted: p, e and cs2; those and the rest of the first eight columns; or all. */
enum driver_extent { EXTENT_PRESSURE, EXTENT_SHORT, EXTENT_FULL, DRIVER_EXTENTS };

enum { KEYERR_FLAT = 473, KEYERR_NO_ROOT = 667, KEYERR_TOO_COLD = 668 };

/* The axes are rho, T and Ye. */
struct driver_table {
    double low[3], high[3], energy_shift;
    int count[3];
};

/* Opens a store, or fits a table, in INVEOS_UNITS_CGS_MEV with the Newtonian cs2 or in
 * INVEOS_UNITS_GEOMETRIC with the relativistic one. Each has a driver of its own. If that fails, it
 * says why and ends the program, as the original does. */
void inveos_driver_read(inveos_units units, const char *path, struct driver_table *table);

/* Takes the given values and the guess from `values`, and sets those of the extent, and rho and T.
 * The given ones stay as they are, and all others are finite. Returns the driver's keyerr. */
int inveos_driver_point(inveos_units units, enum driver_mode mode, enum driver_extent extent,
                        double values[DRIVER_VALUES]);

#endif
