/* The nuclei that matter may hold, with their binding energies. */
#ifndef MODELS_MASSES_H
#define MODELS_MASSES_H

#include "support/error.h"

enum { MOST_PROTONS = 140, MOST_NEUTRONS = 300 };

/* The list starts with these, whose energies are the measured ones. */
enum { DEUTERON, TRITON, HELION, ALPHA, MEASURED_NUCLEI };

struct nucleus {
    int A, Z;
    double binding; /* MeV */
};

struct masses {
    struct nucleus *nuclei; /* release with free */
    size_t count;
};

/* The others come from the file at `path`, or from a liquid drop if that is NULL. None is beyond
 * the neutron drip line. */
inveos_status masses_load(const char *path, struct masses *masses, inveos_error *error);

#endif
