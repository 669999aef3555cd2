/* The built-in stellar model, and a path through it like the Sun's. */
#ifndef TESTS_SOLAR_H
#define TESTS_SOLAR_H

#include "formats/table.h"

/* From the photosphere at u = 0 to the centre at u = 1: T, rho, X and Z. */
void solar_track(double u, double x[COORDINATES]);

/* The model with the default steps in T and Q, on the part of the mesh that the track needs, with
 * X from 0.2 to 0.9 and the default planes in Z. Returns false without memory. */
bool solar_table(struct table *table);

#endif
