/* AVX2 with FMA; lanes_portable.h describes the calls. Include spline/lanes.h instead. */
#ifndef SPLINE_LANES_AVX2_H
#define SPLINE_LANES_AVX2_H

#include "spline/quad_avx.h"

enum { PACK_POINTS = 4, LANES_READ = 6, LANES_HOLD_TWINS = 0 };

typedef quad pack;
typedef int64_t pack_test __attribute__((vector_size(32)));

typedef struct {
    __m256d low;
    __m128d high;
} lanes;

SPLINE_INLINE lanes lanes_load(const double *from)
{
    return (lanes){_mm256_loadu_pd(from), _mm_loadu_pd(from + 4)};
}

SPLINE_INLINE lanes lanes_in_register(lanes a)
{
    return a;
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

SPLINE_INLINE pack pack_splat(double x)
{
    return _mm256_set1_pd(x);
}

SPLINE_INLINE pack pack_fma(pack a, pack b, pack c)
{
    return quad_fma(a, b, c);
}

SPLINE_INLINE pack pack_clamp(pack x, double low, double high)
{
    return _mm256_min_pd(_mm256_max_pd(x, pack_splat(low)), pack_splat(high));
}

SPLINE_INLINE pack_test pack_at_most(pack a, pack b)
{
    return (pack_test)_mm256_cmp_pd(a, b, _CMP_LE_OQ);
}

SPLINE_INLINE pack pack_choose(pack_test test, pack yes, pack no)
{
    return _mm256_blendv_pd(no, yes, (pack)test);
}

SPLINE_INLINE unsigned pack_bits(pack_test test)
{
    return (unsigned)_mm256_movemask_pd((pack)test);
}

SPLINE_INLINE void pack_columns(const double *rows, ptrdiff_t stride, pack columns[4])
{
    SPLINE_UNROLL
    for (int m = 0; m < 4; m += 2) {
        const pack even = _mm256_loadu2_m128d(rows + 2 * stride + m, rows + m),
                   odd = _mm256_loadu2_m128d(rows + 3 * stride + m, rows + stride + m);
        columns[m] = _mm256_unpacklo_pd(even, odd);
        columns[m + 1] = _mm256_unpackhi_pd(even, odd);
    }
}

#endif
