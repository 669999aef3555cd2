#include "spline/interpolate.h"

#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

enum { LINES_PER_SOLVE = 64 };

/* The collocation matrix in dgbtrf's storage, which has `degree` spare rows for fill-in. */
static void collocate(const struct spline_knots *knots, const double *nodes, double *band)
{
    const int degree = knots->degree;
    for (int row = 0; row < knots->count; row++) {
        const struct spline_stencil value =
            spline_stencil_at(knots, nodes[row], (struct spline_operator){.value = 1});
        for (int k = 0; k < value.width; k++) {
            const int column = value.first + k;
            band[(size_t)column * (size_t)(3 * degree + 1) + (size_t)(2 * degree + row - column)] =
                value.weight[k];
        }
    }
}

static void solve_lines(const struct spline_knots *knots, const double *band,
                        const lapack_int *pivots, const int count[SPLINE_AXES], int axis,
                        double *values, double *buffer)
{
    const size_t length = (size_t)knots->count, stride = spline_stride(count, axis);
    const size_t lines = spline_tensor_size(count) / length;
    for (size_t done = 0; done < lines; done += LINES_PER_SOLVE) {
        const size_t batch = lines - done < LINES_PER_SOLVE ? lines - done : LINES_PER_SOLVE;
        for (size_t line = 0; line < batch; line++) {
            const double *from = values + spline_line_start(count, axis, done + line);
            for (size_t k = 0; k < length; k++)
                buffer[line * length + k] = from[k * stride];
        }
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', knots->count, knots->degree, knots->degree,
                            (lapack_int)batch, band, 3 * knots->degree + 1, pivots, buffer,
                            knots->count);
        for (size_t line = 0; line < batch; line++) {
            double *to = values + spline_line_start(count, axis, done + line);
            for (size_t k = 0; k < length; k++)
                to[k * stride] = buffer[line * length + k];
        }
    }
}

enum spline_result spline_interpolate(const struct spline_knots *knots, const double *nodes,
                                      const int count[SPLINE_AXES], int axis, double *values)
{
    if (knots->degree < 2)
        return SPLINE_OK; /* the coefficients are the values */
    const size_t length = (size_t)knots->count;
    const int band_rows = 3 * knots->degree + 1;
    double *band = calloc(length * (size_t)band_rows, sizeof *band);
    double *buffer = malloc(length * LINES_PER_SOLVE * sizeof *buffer);
    lapack_int *pivots = malloc(length * sizeof *pivots);
    enum spline_result result = SPLINE_NO_MEMORY;
    if (band && buffer && pivots) {
        collocate(knots, nodes, band);
        const lapack_int info =
            LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, knots->count, knots->count, knots->degree,
                                knots->degree, band, band_rows, pivots);
        result = info == 0 ? SPLINE_OK : SPLINE_SINGULAR;
    }
    if (result == SPLINE_OK)
        solve_lines(knots, band, pivots, count, axis, values, buffer);
    free(band);
    free(buffer);
    free(pivots);
    return result;
}

enum spline_result spline_change_knots(const struct spline_knots *knots,
                                       const struct spline_knots *other,
                                       const int count[SPLINE_AXES], int axis, const double *from,
                                       double *to)
{
    const size_t stride = spline_stride(count, axis), slab = stride * (size_t)count[axis];
    struct spline_stencil *stencils = malloc((size_t)other->count * sizeof *stencils);
    if (!stencils)
        return SPLINE_NO_MEMORY;
    for (int k = 0; k < other->count; k++)
        stencils[k] = knots->degree > 0 ? spline_stencil_coefficient(knots, other, k)
                                        : (struct spline_stencil){0, 1, {1}};
    for (const double *end = from + spline_tensor_size(count); from < end; from += slab)
        for (const struct spline_stencil *row = stencils; row < stencils + other->count; row++)
            for (size_t line = 0; line < stride; line++) {
                /* The weights add up to 1, so this form copies equal coefficients exactly. */
                const double *c = from + (size_t)row->first * stride + line;
                double change = 0;
                for (int k = 1; k < row->width; k++)
                    change += row->weight[k] * (c[(size_t)k * stride] - c[0]);
                *to++ = c[0] + change;
            }
    free(stencils);
    return SPLINE_OK;
}
