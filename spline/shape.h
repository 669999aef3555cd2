/* The least change to a line of coefficients that gives a spline its shape at every point. */
#ifndef SPLINE_SHAPE_H
#define SPLINE_SHAPE_H

/* Neighbours that the regression moves together. */
struct spline_pool {
    int first;
    double weight, level, rise;
};

/* Weighted isotonic regression: the change[k] of least weighted square for which value + change
 * rises by least_step[k] or more from k to k + 1. A step of -INFINITY is left free. Values away
 * from a violation get exactly 0. `pools` is scratch for `count` entries. */
void spline_make_rising(int count, const double *value, const double *weight,
                        const double *least_step, struct spline_pool *pools, double *change);

#endif
