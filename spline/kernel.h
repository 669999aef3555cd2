/* Evaluation of tensor-product splines, in steps that callers compose and the compiler inlines.
 *
 * A block of coefficients is contracted along axes 2 and 1, which leaves a line along axis 0.
 * `width` is a constant: CUBIC_WIDTH if no axis has a higher degree, or else SPLINE_WIDTH. */
#ifndef SPLINE_KERNEL_H
#define SPLINE_KERNEL_H

#include "spline/simd.h"
#include "spline/tensor.h"

#include <stdbool.h>

enum { CUBIC_WIDTH = 4, SPLINE_ORDERS = 4 };

/* The places in a row of partial derivatives, by the axes 0 and 1 that they are taken along. */
enum { BY_NONE, BY_0, BY_1, BY_00, BY_01, BY_11 };
enum { BY_000, BY_001, BY_011, BY_111 };

/* The bases of a point and their derivatives, which splines on the same knots share. */
struct spline_frame {
    struct spline_weights along[SPLINE_AXES][SPLINE_ORDERS];
    const struct spline_cell *cell[SPLINE_AXES];
};

/* Weights are spread over a row by loading them, which is cheaper than the shuffles that the
 * compiler would choose. The empty statement keeps them in memory. */
SPLINE_INLINE void spline_set_weights(struct spline_weights *weights, spline_row row)
{
    row_store(weights->at, row);
#if !SPLINE_ON_DEVICE
    __asm__("" : "+m"(*weights));
#endif
}

SPLINE_INLINE double spline_local(const struct spline_cell *cell, double x)
{
    return (x - cell->origin) * cell->inverse_width;
}

/* Sets an axis of the frame to a cell's basis at x, with derivatives up to `order`. This is
 * Horner's scheme, repeated. */
SPLINE_INLINE void spline_frame_set(struct spline_frame *frame, int axis,
                                    const struct spline_cell *cell, double x, int order, int width)
{
    const spline_row u = row_splat(spline_local(cell, x));
    spline_row taylor[SPLINE_ORDERS];
    double scale = 1;
    frame->cell[axis] = cell;
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++)
        taylor[d] = row_load(cell->power[width - 1]);
    SPLINE_UNROLL
    for (int m = width - 2; m >= 0; m--) {
        taylor[0] = row_fma(taylor[0], u, row_load(cell->power[m]));
        SPLINE_UNROLL
        for (int d = 1; d <= order; d++)
            if (d <= m)
                taylor[d] = row_fma(taylor[d], u, taylor[d - 1]);
    }
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++) {
        const spline_row basis = d == 0 ? taylor[0] : row_mul(taylor[d], row_splat(scale));
        spline_set_weights(&frame->along[axis][d],
                           width == CUBIC_WIDTH ? row_of_cubic(basis) : basis);
        scale *= (d + 1) * cell->inverse_width;
    }
}

/* The sum of weights[k] times the row at from + k * stride. */
SPLINE_INLINE spline_row spline_gather(const double *from, ptrdiff_t stride,
                                       const struct spline_weights *weights, int width)
{
    spline_row sum = row_mul(row_splat(weights->at[0]), row_load(from));
    SPLINE_UNROLL
    for (int k = 1; k < width; k++)
        sum = row_fma(row_splat(weights->at[k]), row_load(from + k * stride), sum);
    return sum;
}

/* Adds one block, contracted along axis 2 with each of `sets` weights, to `count` rows of each set.
 * The empty statement makes the compiler address the rows from one pointer,
 * where it would keep one for each. */
SPLINE_INLINE void spline_add_rows(const struct spline_tensor *tensor, const double *block,
                                   const struct spline_weights *outer, int sets, int width,
                                   bool is_first, int count, spline_row *sums)
{
    const ptrdiff_t across = tensor->stride[1], onwards = tensor->stride[2];
    SPLINE_UNROLL
    for (int k = 0; k < width; k++) {
        const spline_row weight = row_splat(outer[0].at[k]),
                         slope = row_splat(outer[sets - 1].at[k]);
        SPLINE_UNROLL
        for (int j = 0; j < count; j++) {
            const spline_row row = row_load(block + j * across);
            sums[j] = is_first && k == 0 ? row_mul(weight, row) : row_fma(weight, row, sums[j]);
            if (sets > 1)
                sums[count + j] =
                    is_first && k == 0 ? row_mul(slope, row) : row_fma(slope, row, sums[count + j]);
        }
        block += onwards;
#if !SPLINE_ON_DEVICE
        __asm__ volatile("" : "+r"(block) : : "memory");
#endif
    }
}

/* Blocks of the same knots that are `size` apart, each with weights along axis 2 and their slopes.
 */
struct spline_stack {
    const struct spline_weights (*outer)[SPLINE_ORDERS];
    ptrdiff_t size;
    int count;
};

/* Contracts axis 2 and the stack, which leaves a row for each coefficient of axis 1. With two sets,
 * the second has the slopes. They share each load, for as many rows as the registers hold. */
SPLINE_INLINE void spline_rows(const struct spline_tensor *tensor, const double *block,
                               struct spline_stack stack, int sets, int width,
                               spline_row rows[][SPLINE_WIDTH])
{
    const int count = sets == 1 ? width : 2;
    SPLINE_UNROLL
    for (int first = 0; first < width; first += count) {
        const double *from = block + first * tensor->stride[1];
        spline_row sums[SPLINE_WIDTH];
        spline_add_rows(tensor, from, stack.outer[0], sets, width, true, count, sums);
        for (int layer = 1; layer < stack.count; layer++)
            spline_add_rows(tensor, from + layer * stack.size, stack.outer[layer], sets, width,
                            false, count, sums);
        SPLINE_UNROLL
        for (int k = 0; k < sets * count; k++)
            rows[k / count][first + k % count] = sums[k];
    }
}

/* line[d] is the rows contracted with across[d] along axis 1. */
SPLINE_INLINE void spline_lines(const spline_row *rows, const struct spline_weights *across,
                                int order, int width, spline_row *line)
{
    SPLINE_UNROLL
    for (int d = 0; d <= order; d++) {
        line[d] = row_mul(row_splat(across[d].at[0]), rows[0]);
        SPLINE_UNROLL
        for (int j = 1; j < width; j++)
            line[d] = row_fma(row_splat(across[d].at[j]), rows[j], line[d]);
    }
}

/* The terms of the product of a line with a basis. */
SPLINE_INLINE spline_row spline_terms(spline_row line, const struct spline_weights *basis,
                                      int width)
{
    const spline_row terms = row_mul(line, row_load(basis->at));
    return width == CUBIC_WIDTH ? row_of_cubic(terms) : terms;
}

/* Contracts axis 0 of the rows instead, which leaves a line along axis 1. */
SPLINE_INLINE spline_row spline_line_across(const spline_row *rows,
                                            const struct spline_weights *along, int width)
{
    spline_row terms[SPLINE_WIDTH];
    SPLINE_UNROLL
    for (int j = 0; j < SPLINE_WIDTH; j++)
        terms[j] = j < width ? spline_terms(rows[j], along, width) : row_splat(0);
    return row_sums(terms);
}

/* The terms of the partial derivatives up to `order`, which is at most 2. */
SPLINE_INLINE void spline_partial_terms(const spline_row *line, const struct spline_weights *along,
                                        int order, int width, spline_row terms[SPLINE_WIDTH])
{
    const spline_row none = row_splat(0);
    terms[BY_NONE] = spline_terms(line[0], &along[0], width);
    terms[BY_0] = order > 0 ? spline_terms(line[0], &along[1], width) : none;
    terms[BY_1] = order > 0 ? spline_terms(line[1], &along[0], width) : none;
    terms[BY_00] = order > 1 ? spline_terms(line[0], &along[2], width) : none;
    terms[BY_01] = order > 1 ? spline_terms(line[1], &along[1], width) : none;
    terms[BY_11] = order > 1 ? spline_terms(line[2], &along[0], width) : none;
}

/* The polynomial, in a cell's own coordinate, of a line of B-spline coefficients. It leaves them
 * in `weights`. */
SPLINE_INLINE spline_row spline_polynomial(const struct spline_polynomials *basis, spline_row line,
                                           int width, struct spline_weights *weights)
{
    spline_set_weights(weights, width == CUBIC_WIDTH ? row_of_cubic(line) : line);
    return spline_gather((const double *)basis, SPLINE_ROW, weights, width);
}

/* Asks the cache for a block. */
SPLINE_INLINE void spline_prefetch(const struct spline_tensor *tensor, const double *block,
                                   int width)
{
    for (int k = 0; k < width; k++) {
        SPLINE_UNROLL
        for (int j = 0; j < width; j++) {
            const double *row = block + k * tensor->stride[2] + j * tensor->stride[1];
            prefetch_line(row);
            prefetch_line(row + (width == SPLINE_WIDTH ? ROW_READ : width) - 1);
        }
    }
}

#endif
