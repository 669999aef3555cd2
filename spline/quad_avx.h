/* Quads in AVX2 and AVX-512. Include spline/lanes.h instead. */
#ifndef SPLINE_QUAD_AVX_H
#define SPLINE_QUAD_AVX_H

#include <immintrin.h>

typedef double quad __attribute__((vector_size(32)));

SPLINE_INLINE quad quad_load(const double *from)
{
    return _mm256_loadu_pd(from);
}

SPLINE_INLINE void quad_store(double *to, quad a)
{
    _mm256_storeu_pd(to, a);
}

SPLINE_INLINE quad quad_splat(double x)
{
    return _mm256_set1_pd(x);
}

SPLINE_INLINE quad quad_mul(quad a, quad b)
{
    return a * b;
}

SPLINE_INLINE double quad_sum(quad a)
{
    return (a[0] + a[2]) + (a[1] + a[3]);
}

SPLINE_INLINE quad quad_fma(quad a, quad b, quad c)
{
    return _mm256_fmadd_pd(a, b, c);
}

SPLINE_INLINE quad quad_sums(quad a, quad b, quad c, quad d)
{
    const quad low = _mm256_unpacklo_pd(a, b) + _mm256_unpackhi_pd(a, b),
               high = _mm256_unpacklo_pd(c, d) + _mm256_unpackhi_pd(c, d);
    return _mm256_blend_pd(low, high, 0xc) + _mm256_permute2f128_pd(low, high, 0x21);
}

#endif
