/* Finds nodes that contradict the smooth table round them, for a fit to set aside. */
#ifndef STORE_BAD_NODES_H
#define STORE_BAD_NODES_H

#include "store/features.h"
#include "store/seams.h"

/* Gives those nodes, and no others, MARK_SET_ASIDE. The table has a free energy. */
void bad_nodes_mark(const struct mapped_table *mapped, const struct seams *seams, uint8_t *marks);

/* Makes those nodes absent, gives them the cubic between the good ones on both sides, and fills
 * the holes again. */
inveos_status bad_nodes_replace(const struct mapped_table *mapped, const struct seams *seams,
                                const uint8_t *marks, inveos_error *error);

#endif
