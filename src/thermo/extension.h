/* The equation of state beyond the table, continued from the nearest state on its edge.
 *
 * p, e and s are continuous and rise as they do inside, so inversions keep one root. Beyond the
 * temperatures it adds the change of an ideal gas with radiation; at low density it dilutes one; at
 * high density it adds a polytrope. It does not come from one free energy. */
#ifndef THERMO_EXTENSION_H
#define THERMO_EXTENSION_H

#include "thermo/evaluator.h"

/* The extension reaches this factor beyond each end of an axis. */
#define EXTENSION_REACH 1e30

enum { EXTENSION_COLD, EXTENSION_HOT };

/* Carries a state on the table's edge to x. */
void extend_state(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                  struct state *state);

#endif
