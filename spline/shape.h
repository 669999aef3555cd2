/* Least changes that make a sequence rise, or keep its steps within bounds. */
#ifndef SPLINE_SHAPE_H
#define SPLINE_SHAPE_H

#include <stdbool.h>

/* Sets kept[k] on the subsequence of greatest total weight that never falls. Weights are positive.
 * Returns false without memory. */
bool spline_longest_rise(int count, const double *value, const double *weight, bool *kept);

/* Isotonic regression in the maximum norm: result rises by least_step[k] or more from k to k + 1,
 * and equals value away from a violation. A step of -INFINITY is left free. */
void spline_make_rising(int count, const double *value, const double *least_step, double *result);

struct spline_interval {
    double low, high;
};

static inline double spline_clamp(double x, struct spline_interval to)
{
    return x < to.low ? to.low : x > to.high ? to.high : x;
}

/* Brings value[k + 1] - value[k] into step[k] by a least sum of absolute changes, so that a
 * majority keeps its values, and then value[k] into range[k]. Every interval holds 0. `range` is
 * overwritten, and `scratch` has room for `count`. */
void spline_bound_steps(int count, double *value, const struct spline_interval *step,
                        struct spline_interval *range, struct spline_interval *scratch);

#endif
