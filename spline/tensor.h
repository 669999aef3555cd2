/* The coefficients of a tensor-product spline in one to three dimensions. */
#ifndef SPLINE_TENSOR_H
#define SPLINE_TENSOR_H

#include "spline/cells.h"

#include <stddef.h>

enum { SPLINE_AXES = 3 };

/* Axis 0 is contiguous. An axis with one coefficient has stride 0, so every spline is read as a
 * block of SPLINE_WIDTH cubed, in which the basis is zero for what is not there. */
struct spline_tensor {
    const double *coefficients;
    ptrdiff_t stride[SPLINE_AXES];
};

static inline size_t spline_tensor_size(const int count[SPLINE_AXES])
{
    return (size_t)count[0] * (size_t)count[1] * (size_t)count[2];
}

/* Distance between neighbours along `axis` in a dense array. */
static inline size_t spline_stride(const int count[SPLINE_AXES], int axis)
{
    return (size_t)(axis > 0 ? count[0] : 1) * (size_t)(axis > 1 ? count[1] : 1);
}

static inline size_t spline_offset(const int count[SPLINE_AXES], const int index[SPLINE_AXES])
{
    return ((size_t)index[2] * (size_t)count[1] + (size_t)index[1]) * (size_t)count[0] +
           (size_t)index[0];
}

static inline void spline_index(const int count[SPLINE_AXES], size_t offset, int index[SPLINE_AXES])
{
    for (int axis = 0; axis < SPLINE_AXES; axis++) {
        index[axis] = (int)(offset % (size_t)count[axis]);
        offset /= (size_t)count[axis];
    }
}

/* Offset of the first element of line number `line` along `axis`. */
static inline size_t spline_line_start(const int count[SPLINE_AXES], int axis, size_t line)
{
    const size_t stride = spline_stride(count, axis);
    return line % stride + line / stride * stride * (size_t)count[axis];
}

/* Finite values that must follow the coefficients in memory, for blocks that overhang them. */
static inline size_t spline_tensor_slack(const int count[SPLINE_AXES])
{
    size_t slack = SPLINE_ROW;
    for (int axis = 1; axis < SPLINE_AXES; axis++)
        if (count[axis] > 1)
            slack += (SPLINE_WIDTH - 2) * spline_stride(count, axis);
    return slack;
}

static inline struct spline_tensor spline_tensor_of(const double *coefficients,
                                                    const int count[SPLINE_AXES])
{
    struct spline_tensor tensor = {coefficients, {1, 0, 0}};
    for (int axis = 1; axis < SPLINE_AXES; axis++)
        tensor.stride[axis] = count[axis] > 1 ? (ptrdiff_t)spline_stride(count, axis) : 0;
    return tensor;
}

/* The first of the coefficients that are non-zero in these cells. */
static inline const double *spline_block(const struct spline_tensor *tensor,
                                         const struct spline_cell *const cell[SPLINE_AXES])
{
    return tensor->coefficients + cell[0]->first + cell[1]->first * tensor->stride[1] +
           cell[2]->first * tensor->stride[2];
}

#endif
