/* A row as six doubles, for a GPU, whose threads each have one lane. It sums in the order of
 * simd_pairs.h, which describes the calls. Include spline/simd.h instead. */
#ifndef SPLINE_SIMD_SCALAR_H
#define SPLINE_SIMD_SCALAR_H

enum { ROW_READ = 6 };

typedef struct {
    double at[ROW_READ];
} spline_row;

SPLINE_INLINE spline_row row_load(const double *from)
{
    const spline_row a = {{from[0], from[1], from[2], from[3], from[4], from[5]}};
    return a;
}

SPLINE_INLINE void row_store(double *to, spline_row a)
{
    for (int k = 0; k < ROW_READ; k++)
        to[k] = a.at[k];
}

SPLINE_INLINE spline_row row_splat(double x)
{
    const spline_row a = {{x, x, x, x, x, x}};
    return a;
}

SPLINE_INLINE spline_row row_of_first(double x)
{
    const spline_row a = {{x}};
    return a;
}

SPLINE_INLINE spline_row row_add(spline_row a, spline_row b)
{
    for (int k = 0; k < ROW_READ; k++)
        a.at[k] += b.at[k];
    return a;
}

SPLINE_INLINE spline_row row_mul(spline_row a, spline_row b)
{
    for (int k = 0; k < ROW_READ; k++)
        a.at[k] *= b.at[k];
    return a;
}

SPLINE_INLINE spline_row row_fma(spline_row a, spline_row b, spline_row c)
{
    return row_add(row_mul(a, b), c);
}

SPLINE_INLINE spline_row row_of_cubic(spline_row a)
{
    a.at[4] = a.at[5] = 0;
    return a;
}

SPLINE_INLINE double row_sum(spline_row a)
{
    return (a.at[0] + a.at[2] + a.at[4]) + (a.at[1] + a.at[3] + a.at[5]);
}

SPLINE_INLINE spline_row row_sums(const spline_row a[6])
{
    const spline_row sums = {
        {row_sum(a[0]), row_sum(a[1]), row_sum(a[2]), row_sum(a[3]), row_sum(a[4]), row_sum(a[5])}};
    return sums;
}

#endif
