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

/* Weights are spread over a vector by loading them, which is cheaper than the shuffles that the
 * compiler would choose. */
#define SPLINE_IN_MEMORY(weights) __asm__("" : "+m"(weights))

SPLINE_INLINE void spline_set_weights(struct spline_weights *weights, lanes basis)
{
    lanes_store(weights->at, basis);
    SPLINE_IN_MEMORY(*weights);
}

SPLINE_INLINE struct spline_weights spline_weights_of(lanes basis)
{
    struct spline_weights weights = {{0}};
    spline_set_weights(&weights, basis);
    return weights;
}

SPLINE_INLINE double spline_local(const struct spline_cell *cell, double x)
{
    return (x - cell->origin) * cell->inverse_width;
}

/* basis[d] = derivative d in u of the cell's basis, over d!, at the local coordinate u. */
SPLINE_INLINE void spline_cell_taylor(const struct spline_cell *cell, double u, int order,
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
}

/* basis[d] = derivative d in x itself, for d <= order. */
SPLINE_INLINE void spline_cell_basis(const struct spline_cell *cell, double u, int order,
                                     lanes *basis)
{
    spline_cell_taylor(cell, u, order, basis);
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

/* The same for two points in one cell, which share each load. */
SPLINE_INLINE void spline_twin_rows(const struct spline_tensor *tensor, const double *block,
                                    const struct spline_weights *const weights[2],
                                    lanes rows[2][SPLINE_WIDTH])
{
    SPLINE_UNROLL
    for (int k = 0; k < SPLINE_WIDTH; k++) {
        const lanes weight[] = {lanes_splat(weights[0]->at[k]), lanes_splat(weights[1]->at[k])};
        SPLINE_UNROLL
        for (int j = 0; j < SPLINE_WIDTH; j++) {
            const lanes row = lanes_in_register(
                lanes_load(block + j * tensor->stride[1] + k * tensor->stride[2]));
            rows[0][j] = k == 0 ? lanes_mul(weight[0], row) : lanes_fma(weight[0], row, rows[0][j]);
            rows[1][j] = k == 0 ? lanes_mul(weight[1], row) : lanes_fma(weight[1], row, rows[1][j]);
        }
    }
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

/* Derivatives by [order along axis 2][along axis 1][along axis 0]. */
struct spline_partials {
    double at[2][4][4];
};

/* The bases of a point with their derivatives, to be shared by splines on the same knots. */
struct spline_frame {
    const struct spline_cell *cell[SPLINE_AXES];
    lanes along[4];
    struct spline_weights across[4], outer[2];
};

SPLINE_INLINE void spline_frame_init(struct spline_frame *frame,
                                     const struct spline_cell *const cell[SPLINE_AXES],
                                     const double x[SPLINE_AXES], int order)
{
    lanes basis[4] = {0};
    SPLINE_UNROLL
    for (int axis = 0; axis < SPLINE_AXES; axis++) {
        const int highest = axis == 2 && order > 1 ? 1 : order;
        frame->cell[axis] = cell[axis];
        spline_cell_basis(cell[axis], spline_local(cell[axis], x[axis]), highest,
                          axis == 0 ? frame->along : basis);
        SPLINE_UNROLL
        for (int d = 0; d <= highest; d++)
            if (axis > 0)
                (axis == 1 ? frame->across : frame->outer)[d] = spline_weights_of(basis[d]);
    }
}

SPLINE_INLINE lanes spline_mix(lanes lower, lanes upper, double upper_share)
{
    return lanes_fma(upper, lanes_splat(upper_share),
                     lanes_mul(lower, lanes_splat(1 - upper_share)));
}

/* Rows that mix a block with the one `next` values later, which gets `share` of the weight. */
SPLINE_INLINE void spline_mixed_rows(const struct spline_tensor *tensor, const double *block,
                                     ptrdiff_t next, double share,
                                     const struct spline_weights *weights, int width,
                                     lanes rows[SPLINE_WIDTH])
{
    lanes others[SPLINE_WIDTH];
    spline_rows(tensor, block, weights, width, rows);
    if (share == 0)
        return;
    spline_rows(tensor, block + next, weights, width, others);
    SPLINE_UNROLL
    for (int j = 0; j < width; j++)
        rows[j] = spline_mix(rows[j], others[j], share);
}

/* The partials of total order up to `order` that have `outer` (0 or 1) along axis 2, from the rows
 * that the weights of that derivative gave. */
SPLINE_INLINE void spline_rows_partials(const lanes rows[SPLINE_WIDTH],
                                        const struct spline_frame *frame, int width, int order,
                                        int outer, struct spline_partials *partials)
{
    SPLINE_UNROLL
    for (int b = 0; b <= order - outer; b++) {
        const lanes line = spline_combine(rows, &frame->across[b], width);
        SPLINE_UNROLL
        for (int a = 0; a <= order - outer - b; a++)
            partials->at[outer][b][a] = lanes_sum(lanes_mul(line, frame->along[a]));
    }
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
            __builtin_prefetch(row + (width == SPLINE_WIDTH ? LANES_READ : width) - 1);
        }
    }
}

#endif
