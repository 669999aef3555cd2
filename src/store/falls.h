/* Takes the falls out of a field's nodes before a direct store is fitted to them. */
#ifndef STORE_FALLS_H
#define STORE_FALLS_H

#include "spline/net.h"
#include "store/features.h"

/* Changes the fewest of the mapped `values` for which they rise along the shape's rising axis, and
 * gives those nodes MARK_SET_ASIDE. A fall that the table means, or whose removal would change
 * nodes that are not beside any fall, stays and is marked as kept. Returns false without memory. */
bool falls_remove(const struct mapped_table *mapped, inveos_repair repair,
                  const struct spline_shape *shape, double *values, uint8_t *marks);

/* The greatest relative fall of p with density if the table has many, all of the size of rounding;
 * else 0. */
double falls_of_rounding(const struct table *table);

#endif
