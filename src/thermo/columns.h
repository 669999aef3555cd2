/* Composition, microscopic and additional columns at a state. */
#ifndef THERMO_COLUMNS_H
#define THERMO_COLUMNS_H

#include "thermo/evaluator.h"

/* What the columns of one point share. Zero-initialise it for each point. */
struct column_point {
    bool ready;
    size_t corner[1 << AXIS_COUNT]; /* the nodes of the cell */
    double weight[1 << AXIS_COUNT]; /* of linear interpolation */
    double rescale;                 /* of the mass fractions; 0 until it is known */
};

/* The value of a loaded column. Beyond the table it keeps the value at the edge. */
double column_value(const struct evaluator *evaluator, const struct state *state,
                    struct column_point *point, int column);

#endif
