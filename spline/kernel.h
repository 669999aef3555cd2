/* Evaluation of tensor-product splines, in steps that callers compose and the compiler inlines.
 *
 * A block is contracted along axis 2 into rows, the rows are combined along axis 1, and what is
 * left is lanes over axis 0. `width` is a constant: degree + 1 of axes 1 and 2, or more. */
#ifndef SPLINE_KERNEL_H
#define SPLINE_KERNEL_H

#include "spline/lanes.h"
#include "spline/tensor.h"

/* The basis, or one of its derivatives, at a point, to be read one weight at a time. */
struct spline_weights {
    alignas(64) double at[SPLINE_ROW];
};

SPLINE_INLINE struct spline_weights spline_weights_of(lanes basis)
{
    struct spline_weights weights = {{0}};
    lanes_store(weights.at, basis);
    return weights;
}

SPLINE_INLINE double spline_local(const struct spline_cell *cell, double x)
{
    return (x - cell->origin) * cell->inverse_width;
}

/* basis[d] = derivative d in x of the cell's basis at the local coordinate u, for d <= order. */
SPLINE_INLINE void spline_cell_basis(const struct spline_cell *cell, double u, int order,
                                     lanes *basis)
{
    const lanes at = lanes_splat(u);
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++)
        basis[d] = lanes_load(cell->power[SPLINE_MAX_DEGREE]);
    SPLINE_UNROLL
    for (int m = SPLINE_MAX_DEGREE - 1; m >= 0; m--) {
        basis[0] = lanes_fma(basis[0], at, lanes_load(cell->power[m]));
        SPLINE_UNROLL
        for (int d = 1; d <= order; d++)
            if (d <= m)
                basis[d] = lanes_fma(basis[d], at, basis[d - 1]);
    }
    double scale = 1;
    SPLINE_UNROLL
    for (int d = 1; d <= order; d++) {
        scale *= d * cell->inverse_width;
        basis[d] = lanes_mul(basis[d], lanes_splat(scale));
    }
}

/* The sum of weights[k] times the row at from + k * stride. */
SPLINE_INLINE lanes spline_gather(const double *from, ptrdiff_t stride,
                                  const struct spline_weights *weights, int width)
{
    lanes sum = lanes_mul(lanes_splat(weights->at[0]), lanes_load(from));
    SPLINE_UNROLL
    for (int k = 1; k < width; k++)
        sum = lanes_fma(lanes_splat(weights->at[k]), lanes_load(from + k * stride), sum);
    return sum;
}

/* Contracts axis 2 of a block, leaving a row over axis 0 for each coefficient of axis 1. */
SPLINE_INLINE void spline_rows(const struct spline_tensor *tensor, const double *block,
                               const struct spline_weights *weights, int width,
                               lanes rows[SPLINE_WIDTH])
{
    SPLINE_UNROLL
    for (int j = 0; j < SPLINE_WIDTH; j++)
        rows[j] = j < width ? spline_gather(block + j * tensor->stride[1], tensor->stride[2],
                                            weights, width)
                            : lanes_splat(0);
}

/* Contracts axis 1 of the rows. */
SPLINE_INLINE lanes spline_combine(const lanes rows[SPLINE_WIDTH],
                                   const struct spline_weights *weights, int width)
{
    lanes even = lanes_mul(lanes_splat(weights->at[0]), rows[0]);
    lanes odd = lanes_mul(lanes_splat(weights->at[1]), rows[1]);
    SPLINE_UNROLL
    for (int j = 2; j < width; j += 2) {
        even = lanes_fma(lanes_splat(weights->at[j]), rows[j], even);
        odd = lanes_fma(lanes_splat(weights->at[j + 1]), rows[j + 1], odd);
    }
    return lanes_add(even, odd);
}

/* Contracts axis 0 of the rows instead, leaving lanes over axis 1. */
SPLINE_INLINE lanes spline_across(const lanes rows[SPLINE_WIDTH], lanes basis)
{
    lanes products[SPLINE_WIDTH];
    SPLINE_UNROLL
    for (int j = 0; j < SPLINE_WIDTH; j++)
        products[j] = lanes_mul(rows[j], basis);
    return lanes_sums(products);
}

/* The polynomial in the cell's local coordinate that has these B-spline coefficients. */
SPLINE_INLINE void spline_polynomial(const struct spline_cell *cell, lanes coefficients,
                                     double power[SPLINE_ROW])
{
    lanes rows[SPLINE_WIDTH];
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++)
        rows[m] = lanes_load(cell->power[m]);
    lanes_store(power, spline_across(rows, coefficients));
}

/* The bases of a point with their first derivatives, to be shared by splines on the same knots. */
struct spline_site {
    const struct spline_cell *cell[SPLINE_AXES];
    lanes basis[2];                    /* axis 0: value, slope */
    struct spline_weights outer[2][2]; /* axes 1 and 2: value, slope */
};

SPLINE_INLINE void spline_site_init(struct spline_site *site,
                                    const struct spline_cell *const cell[SPLINE_AXES],
                                    const double x[SPLINE_AXES])
{
    site->cell[0] = cell[0];
    spline_cell_basis(cell[0], spline_local(cell[0], x[0]), 1, site->basis);
    SPLINE_UNROLL
    for (int axis = 1; axis < SPLINE_AXES; axis++) {
        lanes basis[2];
        site->cell[axis] = cell[axis];
        spline_cell_basis(cell[axis], spline_local(cell[axis], x[axis]), 1, basis);
        site->outer[axis - 1][0] = spline_weights_of(basis[0]);
        site->outer[axis - 1][1] = spline_weights_of(basis[1]);
    }
}

/* The value, with the slopes along the first `slopes` axes (0, 2 or 3) in `gradient`. */
SPLINE_INLINE double spline_evaluate(const struct spline_tensor *tensor,
                                     const struct spline_site *site, int width, int slopes,
                                     double gradient[SPLINE_AXES])
{
    const double *block = spline_block(tensor, site->cell);
    lanes rows[SPLINE_WIDTH];
    spline_rows(tensor, block, &site->outer[1][0], width, rows);
    const lanes line = spline_combine(rows, &site->outer[0][0], width);
    if (slopes >= 2) {
        const lanes slope = spline_combine(rows, &site->outer[0][1], width);
        gradient[0] = lanes_sum(lanes_mul(line, site->basis[1]));
        gradient[1] = lanes_sum(lanes_mul(slope, site->basis[0]));
    }
    if (slopes >= 3) {
        spline_rows(tensor, block, &site->outer[1][1], width, rows);
        const lanes slope = spline_combine(rows, &site->outer[0][0], width);
        gradient[2] = lanes_sum(lanes_mul(slope, site->basis[0]));
    }
    return lanes_sum(lanes_mul(line, site->basis[0]));
}

/* Asks the cache for a block. */
SPLINE_INLINE void spline_prefetch(const struct spline_tensor *tensor, const double *block,
                                   int width)
{
    SPLINE_UNROLL
    for (int k = 0; k < width; k++) {
        SPLINE_UNROLL
        for (int j = 0; j < width; j++) {
            const double *row = block + k * tensor->stride[2] + j * tensor->stride[1];
            __builtin_prefetch(row);
            __builtin_prefetch(row + SPLINE_WIDTH - 1);
        }
    }
}

#endif
