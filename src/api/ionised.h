/* A store of fully ionised matter. Its splines are of the electrons and positrons alone. */
#ifndef API_IONISED_H
#define API_IONISED_H

#include "store/store.h"

/* From our own Fermi gas, with 1 for the usual mesh or more for a coarser one. On failure there is
 * no store to free. */
inveos_status ionised_build(const inveos_build_options *options, double coarseness,
                            struct store *store, inveos_error *error);

/* Makes a store of electrons in T and rho Ye one of ionised matter. */
void ionised_add_ions(const inveos_build_options *options, struct store *store);

#endif
