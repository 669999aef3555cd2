/* The steps of spline/kernel.h for splines that are at most cubic, on quads. */
#ifndef SPLINE_CUBIC_H
#define SPLINE_CUBIC_H

#include "spline/kernel.h"

enum { CUBIC_WIDTH = 4 };

struct cubic_weights {
    alignas(32) double at[CUBIC_WIDTH];
};

/* Sets the cell's basis at a local coordinate, and after it its slope in that if `order` is 1. */
SPLINE_INLINE void cubic_basis(const struct spline_cell *cell, double at, int order,
                               struct cubic_weights *weights)
{
    const quad u = quad_splat(at), top = quad_load(cell->power[3]);
    const quad second = quad_fma(top, u, quad_load(cell->power[2])),
               first = quad_fma(second, u, quad_load(cell->power[1]));
    quad_store(weights[0].at, quad_fma(first, u, quad_load(cell->power[0])));
    SPLINE_IN_MEMORY(weights[0]);
    if (order > 0) {
        quad_store(weights[1].at, quad_fma(quad_fma(top, u, second), u, first));
        SPLINE_IN_MEMORY(weights[1]);
    }
}

SPLINE_INLINE quad cubic_combine(const quad rows[CUBIC_WIDTH], const struct cubic_weights *weights)
{
    quad sum = quad_mul(rows[0], quad_splat(weights->at[0]));
    SPLINE_UNROLL
    for (int k = 1; k < CUBIC_WIDTH; k++)
        sum = quad_fma(rows[k], quad_splat(weights->at[k]), sum);
    return sum;
}

/* Contracts axis 2 of a block, leaving a row over axis 0 for each coefficient of axis 1. */
SPLINE_INLINE void cubic_rows(const struct spline_tensor *tensor, const double *block,
                              const struct cubic_weights *weights, quad rows[CUBIC_WIDTH])
{
    SPLINE_UNROLL
    for (int j = 0; j < CUBIC_WIDTH; j++) {
        quad planes[CUBIC_WIDTH];
        SPLINE_UNROLL
        for (int k = 0; k < CUBIC_WIDTH; k++)
            planes[k] = quad_load(block + j * tensor->stride[1] + k * tensor->stride[2]);
        rows[j] = cubic_combine(planes, weights);
    }
}

SPLINE_INLINE quad cubic_across(const quad rows[CUBIC_WIDTH], quad basis)
{
    return quad_sums(quad_mul(rows[0], basis), quad_mul(rows[1], basis), quad_mul(rows[2], basis),
                     quad_mul(rows[3], basis));
}

SPLINE_INLINE quad cubic_polynomial(const struct spline_cell *cell, quad coefficients)
{
    const quad rows[] = {quad_load(cell->power[0]), quad_load(cell->power[1]),
                         quad_load(cell->power[2]), quad_load(cell->power[3])};
    return cubic_across(rows, coefficients);
}

#endif
