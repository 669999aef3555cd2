/* The spline in Z through a store's planes.
 *
 * It is linear, unless the store is smooth in Z. Then it is a not-a-knot spline of up to the third
 * degree, and the store's planes are its coefficients. Such a spline may have two pieces, which
 * share one plane, so that the second cannot disturb the first. */
#ifndef STORE_METALS_H
#define STORE_METALS_H

#include "store/fit.h"

/* The basis between two planes, which draws on `planes` of them from basis.first on. */
struct metal_cell {
    struct spline_cell basis;
    int planes;
};

/* Sets two for each interval: its basis, and then the slope of that. Returns false without memory.
 */
bool metal_cells_fill(const struct store *store, struct metal_cell *cells);

/* Makes a stable store smooth in Z, if it has three planes or more and that keeps its proof. */
inveos_status metals_smooth(const struct fit *fit, struct store *store);

#endif
