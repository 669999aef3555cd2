/* Moves a fitted plane of coefficients as little as its equations allow, to meet inequalities. */
#ifndef SPLINE_CONSTRAIN_H
#define SPLINE_CONSTRAIN_H

#include "spline/least_squares.h"

#include <stddef.h>

/* An inequality is an equation whose left side must exceed its target. Its weight is 1, or 0 to
 * leave it out. This sets the residuals, target less left side, and returns how many are violated.
 */
size_t spline_count_violations(const struct spline_strip *plane,
                               const struct spline_equations *inequalities, int count);

/* Adds to the whole plane the change that meets the inequalities and has the least weighted effect
 * on the equations, whose targets are not used.
 *
 * Only a window round each cluster of violations moves. If its fixed rim leaves no solution, it is
 * widened. What then stays violated gives SPLINE_INFEASIBLE or SPLINE_TOO_LARGE, and the other
 * windows are solved all the same. */
enum spline_result spline_constrain(const struct spline_strip *plane,
                                    const struct spline_equations *equations, int equation_count,
                                    const struct spline_equations *inequalities,
                                    int inequality_count);

#endif
