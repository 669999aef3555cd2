/* Newton-Raphson kept inside a bracket. Inline, so that a polynomial residual costs no call. */
#ifndef SOLVERS_NEWTON_H
#define SOLVERS_NEWTON_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

enum { SOLVER_ITERATIONS = 200 }; /* enough to bisect any bracket of doubles down to rounding */

struct solver_sample {
    double value, slope;
};

typedef struct solver_sample solver_function(void *context, double x);

struct solver_bracket {
    double negative, positive; /* where the function has that sign, in either order */
};

struct solver_limits {
    int iterations;
    double absolute, relative; /* a Newton step this small ends the search */
};

/* Halves the ratio of a positive bracket that spans decades, and the length of any other. */
static inline double solver_middle(double a, double b)
{
    const double low = a < b ? a : b, high = a < b ? b : a;
    if (low > 0 && high > 4 * low)
        return sqrt(low) * sqrt(high);
    return low == 0 ? high / 8 : low + (high - low) / 2;
}

/* Improves *x, a start that may be anything, to a root. Returns false if the iterations run out or
 * the function is not a number. A step that leaves the bracket or fails to shrink bisects. */
static inline __attribute__((always_inline)) bool
solver_newton(solver_function *function, void *context, struct solver_bracket bracket,
              struct solver_limits limits, double *x)
{
    double at = *x, last_step = INFINITY, step_before = INFINITY;
    if (!((at >= bracket.negative && at <= bracket.positive) ||
          (at <= bracket.negative && at >= bracket.positive)))
        at = solver_middle(bracket.negative, bracket.positive);
    for (int iteration = 0; iteration < limits.iterations; iteration++) {
        const struct solver_sample here = function(context, at);
        const double step = here.value == 0 ? 0 : here.value / here.slope;
        if (isnan(here.value))
            return false;
        bracket.negative = here.value < 0 ? at : bracket.negative;
        bracket.positive = here.value < 0 ? bracket.positive : at;
        const double low =
            bracket.negative < bracket.positive ? bracket.negative : bracket.positive;
        const double high =
            bracket.negative < bracket.positive ? bracket.positive : bracket.negative;
        double next = at - step;
        const bool inside = next >= low && next <= high;
        if (inside && fabs(step) <= limits.absolute + limits.relative * fabs(at) &&
            !isinf(here.slope)) {
            *x = next;
            return true;
        }
        if (!inside || !(fabs(step) <= step_before / 2) || next == at) {
            next = solver_middle(low, high);
            if (high - low <= DBL_EPSILON * (fabs(high) + fabs(low) + limits.absolute)) {
                *x = at;
                return true;
            }
        }
        step_before = last_step;
        last_step = fabs(next - at);
        at = next;
    }
    return false;
}

#endif
