/* One state at any place, for searches and audits, and what can be said of it. */
#ifndef THERMO_EVALUATE_H
#define THERMO_EVALUATE_H

#include "thermo/formulas.h"

/* The state at any place x on the mesh whose composition is in the table, from the extension where
 * T or density is not. It has p, e, s and cv, and what `needs` adds. */
void evaluate_state(const struct evaluator *evaluator, const double x[COORDINATES], unsigned needs,
                    struct state *state);

/* The value of a loaded column. Beyond the table it keeps the value at the edge. */
#if !SPLINE_ON_DEVICE
double evaluate_column(const struct evaluator *evaluator, const struct state *state, int column);
#endif

/* A variable with its slopes along the mesh's own axes. */
struct jet variable_along_mesh(const struct evaluator *evaluator, const struct state *state,
                               enum variable variable);

/* The step to the neighbouring cell that a point within rounding of a node also belongs to. */
int state_shared_side(const struct evaluator *evaluator, const struct state *state, int axis);

/* Whether the table has values round the state's point, or round the edge that it extends. */
bool state_is_covered(const struct evaluator *evaluator, const struct state *state);

bool state_is_stable(const struct evaluator *evaluator, const struct state *state);

#endif
