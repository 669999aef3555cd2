/* A row as three vectors of two doubles. Include spline/simd.h instead. */
#ifndef SPLINE_SIMD_PAIRS_H
#define SPLINE_SIMD_PAIRS_H

#include <string.h>

/* The six coefficients of a quintic along one axis. */
typedef struct {
    simd low, middle, high;
} spline_row;

SPLINE_INLINE spline_row row_load(const double *from)
{
    spline_row a;
    memcpy(&a.low, from, sizeof a.low);
    memcpy(&a.middle, from + 2, sizeof a.middle);
    memcpy(&a.high, from + 4, sizeof a.high);
    return a;
}

/* `to` has room for SPLINE_ROW values. */
SPLINE_INLINE void row_store(double *to, spline_row a)
{
    memcpy(to, &a, sizeof a);
}

SPLINE_INLINE spline_row row_splat(double x)
{
    return (spline_row){{x, x}, {x, x}, {x, x}};
}

/* x, and then zeros. */
SPLINE_INLINE spline_row row_of_first(double x)
{
    return (spline_row){{x, 0}, {0, 0}, {0, 0}};
}

SPLINE_INLINE spline_row row_add(spline_row a, spline_row b)
{
    return (spline_row){a.low + b.low, a.middle + b.middle, a.high + b.high};
}

SPLINE_INLINE spline_row row_mul(spline_row a, spline_row b)
{
    return (spline_row){a.low * b.low, a.middle * b.middle, a.high * b.high};
}

SPLINE_INLINE spline_row row_fma(spline_row a, spline_row b, spline_row c)
{
    return (spline_row){simd_fma(a.low, b.low, c.low), simd_fma(a.middle, b.middle, c.middle),
                        simd_fma(a.high, b.high, c.high)};
}

/* Tells the compiler that the last two values are zero, as in a cubic, so that it drops their work.
 */
SPLINE_INLINE spline_row row_of_cubic(spline_row a)
{
    return (spline_row){a.low, a.middle, {0, 0}};
}

SPLINE_INLINE simd row_two_sums(spline_row a, spline_row b)
{
    const simd x = a.low + a.middle + a.high, y = b.low + b.middle + b.high;
    return (simd){x[0] + x[1], y[0] + y[1]};
}

SPLINE_INLINE double row_sum(spline_row a)
{
    return row_two_sums(a, a)[0];
}

/* Value k of the result is the sum of a[k]. */
SPLINE_INLINE spline_row row_sums(const spline_row a[6])
{
    return (spline_row){row_two_sums(a[0], a[1]), row_two_sums(a[2], a[3]),
                        row_two_sums(a[4], a[5])};
}

#endif
