/* A table from the caller's own free energy. */
#ifndef MODELS_FUNCTION_H
#define MODELS_FUNCTION_H

#include "formats/table.h"

/* Checks the ranges, and gives the number of nodes that each axis starts with. */
inveos_status function_check(const inveos_function *function, int count[AXIS_COUNT],
                             inveos_error *error);

/* The coordinate at a place, which may lie between two of the `count` nodes. */
double function_node(const inveos_function *function, int axis, int count, double place);

/* Sets p, e, s and f at a point. What the function leaves out comes from differences of its f,
 * taken inside the ranges. Returns false if it has no value there. */
bool function_at(const inveos_function *function, const int count[AXIS_COUNT],
                 const double x[AXIS_COUNT], double fields[FIELD_COUNT]);

/* Fills a zero-initialised table, which the caller frees whatever the outcome. */
inveos_status function_tabulate(const inveos_function *function, const int count[AXIS_COUNT],
                                struct table *table, inveos_error *error);

#endif
