/* The official program's interpolant: each column by itself, in T, nb and Yq themselves. */
#ifndef COMPOSE_HERMITE_H
#define COMPOSE_HERMITE_H

#include "compose/packed.h"

inveos_status packed_table_init(struct packed_table *packed, const struct table *table,
                                inveos_error *error);
void packed_table_free(struct packed_table *packed);
void packed_to_stored(const struct table *table, double values[STORED_COUNT]);

/* Order 2 is a quintic in the plane of the first two axes that vary, unless `always_cubic`. */
inveos_status hermite_init(struct hermite *hermite, const struct packed_table *packed,
                           const int order[AXIS_COUNT], bool always_cubic, inveos_error *error);
void hermite_free(struct hermite *hermite);

/* Returns false in a hole. */
bool hermite_partials(const struct hermite *hermite, const double x[AXIS_COUNT], enum stored which,
                      struct partials *partials);

struct interpolant hermite_matter(const struct hermite *hermite);

#endif
