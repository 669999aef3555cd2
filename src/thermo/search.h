/* The search for every root along an axis, from states alone, and the choice among the roots. It
 * serves where the engine has no polynomial, no proof, or more than one unknown. */
#ifndef THERMO_SEARCH_H
#define THERMO_SEARCH_H

#include "thermo/job.h"

/* Finds the best root along the whole of an axis. The variable rises over these cells, if they are
 * not NULL, and all others are holes. */
inveos_status search_axis(struct job *job, int axis, const struct solver_range *rising);

/* The root of a variable that rises along the whole axis, which is positive, by Newton-Raphson in
 * logarithms. */
inveos_status search_rising(struct job *job, int axis, double guess);

/* Ends a search where the table is known to have no sign change, and job->x is at its nearer edge.
 */
inveos_status search_edge(struct job *job, int axis);

/* The least and greatest e along T at x's density and Yq, over the cells that are covered. */
inveos_status energy_range(const struct evaluator *evaluator, const double x[COORDINATES],
                           double *low, double *high);

#endif
