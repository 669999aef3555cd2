/* Interpolates a potential's fitted planes of coefficients along Yq. */
#ifndef STORE_JOIN_PLANES_H
#define STORE_JOIN_PLANES_H

#include "spline/result.h"
#include "store/store.h"

/* Whether plane `y` of a table has any node. One that has none needs no fit. */
bool plane_is_present(const struct table *table, int y);

/* The nearest to this Yq of the planes that have. */
int nearest_present_plane(const struct table *table, double Y);

/* The store's cold and thermal parts have a plane for each node along Yq, and its knots are set.
 * Afterwards they have one for each coefficient. */
enum spline_result join_planes(const struct table *table, const struct store *store);

#endif
