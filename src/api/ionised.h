/* A store of fully ionised matter. Its splines are of the electrons and positrons alone. */
#ifndef API_IONISED_H
#define API_IONISED_H

#include "store/store.h"

/* From our own Fermi gas, corrected to meet a table of electrons unless that is NULL. `coarseness`
 * is 1 for the usual mesh, or more. On failure there is no store to free. */
inveos_status ionised_build(const inveos_build_options *options, double coarseness,
                            const struct table *electrons, struct store *store,
                            inveos_error *error);

#endif
