/* Where a condensed phase starts, p may rise by many decades within one cell of density. It is
 * nearly linear there, and its logarithm is nothing like a polynomial. In such a column of cells
 * the Bezier points along density stay mapped, but p is the polynomial of the unmapped points. */
#ifndef STORE_STEEP_CELLS_H
#define STORE_STEEP_CELLS_H

#include "spline/net.h"
#include "store/map.h"

/* Sets is_steep[j] for each cell along density that this plane needs so. */
void steep_cells_find(const struct mapped_table *mapped, bool *is_steep);

/* Replaces those cells in a net of mapped p along density by a fit to p itself. */
enum spline_result steep_cells_fit(struct spline_net *net, const struct map *map,
                                   const bool *is_steep);

#endif
