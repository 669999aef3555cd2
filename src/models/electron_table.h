/* A table of the electron gas, as small corrections to our own. The sum has the table's values at
 * its nodes, and between them the shape of the exact gas, which so coarse a mesh would not resolve.
 */
#ifndef MODELS_ELECTRON_TABLE_H
#define MODELS_ELECTRON_TABLE_H

#include "models/electrons.h"

struct electron_table {
    const struct table *table;
    struct electron_gas *corrections; /* at each node, as shares of a scale; release with free */
};

/* Refuses a table that is not an ideal gas of electrons and positrons on its mesh. */
inveos_status electron_table_init(struct electron_table *electrons, const struct table *table,
                                  int threads, inveos_error *error);

/* As electron_gas_at. Without a table there is no correction. */
struct electron_gas electron_table_at(const struct electron_table *electrons, double T,
                                      double density, struct fermi_gas *near);

#endif
