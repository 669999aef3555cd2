/* One ideal gas, of 1 + Yq particles for each atomic mass unit, written to the description of every
 * format. Its constants are its own. Formats without Yq have the gas at Yq = 0.3. */
#ifndef TESTS_FORMATS_GAS_FILES_H
#define TESTS_FORMATS_GAS_FILES_H

#include <stdbool.h>
#include <stdio.h>

#define GAS_MASS 931.49410242      /* MeV */
#define GAS_CONSTANT 8.314462618e7 /* erg / g / K */
#define GAS_KELVIN 1.160451812e10  /* in an MeV */
#define GAS_GRAMS 1.66053906660e15 /* g / cm^3 at 1 fm^-3 */

/* Places in gas_files. Those before GAS_ATHTAB are HDF5. */
enum {
    GAS_PYCOMPOSE = 1,
    GAS_ATHTAB = 4,
    GAS_HEMPEL,
    GAS_SHEN98,
    GAS_EOS2,
    GAS_EOS3,
    GAS_LANL,
    GAS_COLUMNS = GAS_LANL + 2,
    GAS_OPAL,
    GAS_COMPOSE,
    GAS_FILES
};

extern const struct gas_file {
    const char *format;
    void (*write)(FILE *file);
    bool nuclear;
} gas_files[GAS_FILES];

enum { GAS_COMPOSE_FILES = 6 };
extern const char *const gas_compose_endings[GAS_COMPOSE_FILES];

#endif
