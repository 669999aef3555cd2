/* Finds where a table's free energy jumps. */
#ifndef STORE_SEAM_SEARCH_H
#define STORE_SEAM_SEARCH_H

#include "store/features.h"
#include "store/seams.h"

/* Finds the seams of a table that has a free energy, and marks its bad nodes, each of which would
 * hide the other. `mapped` and `features` have an element for each plane in Z. */
inveos_status seams_find(const struct mapped_table *mapped, const struct features *features,
                         struct seams *seams, inveos_error *error);

#endif
