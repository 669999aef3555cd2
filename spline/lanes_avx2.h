/* Lanes in AVX2 with FMA; lanes_portable.h describes the calls. Include spline/lanes.h instead. */
#ifndef SPLINE_LANES_AVX2_H
#define SPLINE_LANES_AVX2_H

#include <immintrin.h>

typedef struct {
    __m256d low;
    __m128d high;
} lanes;

SPLINE_INLINE lanes lanes_load(const double *from)
{
    return (lanes){_mm256_loadu_pd(from), _mm_loadu_pd(from + 4)};
}

SPLINE_INLINE void lanes_store(double *to, lanes a)
{
    _mm256_storeu_pd(to, a.low);
    _mm_storeu_pd(to + 4, a.high);
}

SPLINE_INLINE lanes lanes_splat(double x)
{
    const __m256d all = _mm256_set1_pd(x);
    return (lanes){all, _mm256_castpd256_pd128(all)};
}

SPLINE_INLINE lanes lanes_add(lanes a, lanes b)
{
    return (lanes){_mm256_add_pd(a.low, b.low), _mm_add_pd(a.high, b.high)};
}

SPLINE_INLINE lanes lanes_mul(lanes a, lanes b)
{
    return (lanes){_mm256_mul_pd(a.low, b.low), _mm_mul_pd(a.high, b.high)};
}

SPLINE_INLINE lanes lanes_fma(lanes a, lanes b, lanes c)
{
    return (lanes){_mm256_fmadd_pd(a.low, b.low, c.low), _mm_fmadd_pd(a.high, b.high, c.high)};
}

SPLINE_INLINE __m128d lanes_fold(lanes a)
{
    return _mm_add_pd(_mm_add_pd(_mm256_castpd256_pd128(a.low), a.high),
                      _mm256_extractf128_pd(a.low, 1));
}

SPLINE_INLINE __m128d lanes_two_sums(lanes a, lanes b)
{
    const __m128d x = lanes_fold(a), y = lanes_fold(b);
    return _mm_add_pd(_mm_unpacklo_pd(x, y), _mm_unpackhi_pd(x, y));
}

SPLINE_INLINE double lanes_sum(lanes a)
{
    return _mm_cvtsd_f64(lanes_two_sums(a, a));
}

SPLINE_INLINE lanes lanes_sums(const lanes a[6])
{
    return (lanes){_mm256_set_m128d(lanes_two_sums(a[2], a[3]), lanes_two_sums(a[0], a[1])),
                   lanes_two_sums(a[4], a[5])};
}

#endif
