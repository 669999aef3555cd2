/* AVX2 with FMA; simd_portable.h describes the calls. Include spline/simd.h instead. */
#ifndef SPLINE_SIMD_AVX2_H
#define SPLINE_SIMD_AVX2_H

#include <immintrin.h>

enum { SIMD_WIDTH = 4, ROW_READ = 6 };

typedef double simd __attribute__((vector_size(32)));

typedef struct {
    __m256d low;
    __m128d high;
} spline_row;

SPLINE_INLINE spline_row row_load(const double *from)
{
    return (spline_row){_mm256_loadu_pd(from), _mm_loadu_pd(from + 4)};
}

SPLINE_INLINE void row_store(double *to, spline_row a)
{
    _mm256_storeu_pd(to, a.low);
    _mm_storeu_pd(to + 4, a.high);
}

SPLINE_INLINE spline_row row_splat(double x)
{
    const __m256d all = _mm256_set1_pd(x);
    return (spline_row){all, _mm256_castpd256_pd128(all)};
}

SPLINE_INLINE spline_row row_of_first(double x)
{
    return (spline_row){_mm256_set_pd(0, 0, 0, x), _mm_setzero_pd()};
}

SPLINE_INLINE spline_row row_add(spline_row a, spline_row b)
{
    return (spline_row){_mm256_add_pd(a.low, b.low), _mm_add_pd(a.high, b.high)};
}

SPLINE_INLINE spline_row row_mul(spline_row a, spline_row b)
{
    return (spline_row){_mm256_mul_pd(a.low, b.low), _mm_mul_pd(a.high, b.high)};
}

SPLINE_INLINE spline_row row_fma(spline_row a, spline_row b, spline_row c)
{
    return (spline_row){_mm256_fmadd_pd(a.low, b.low, c.low), _mm_fmadd_pd(a.high, b.high, c.high)};
}

SPLINE_INLINE __m128d row_fold(spline_row a)
{
    return _mm_add_pd(_mm_add_pd(_mm256_castpd256_pd128(a.low), a.high),
                      _mm256_extractf128_pd(a.low, 1));
}

SPLINE_INLINE __m128d row_two_sums(spline_row a, spline_row b)
{
    const __m128d x = row_fold(a), y = row_fold(b);
    return _mm_add_pd(_mm_unpacklo_pd(x, y), _mm_unpackhi_pd(x, y));
}

SPLINE_INLINE double row_sum(spline_row a)
{
    return _mm_cvtsd_f64(row_two_sums(a, a));
}

SPLINE_INLINE spline_row row_sums(const spline_row a[6])
{
    return (spline_row){_mm256_set_m128d(row_two_sums(a[2], a[3]), row_two_sums(a[0], a[1])),
                        row_two_sums(a[4], a[5])};
}

SPLINE_INLINE spline_row row_of_cubic(spline_row a)
{
    return (spline_row){a.low, _mm_setzero_pd()};
}

SPLINE_INLINE simd simd_splat(double x)
{
    return _mm256_set1_pd(x);
}

SPLINE_INLINE simd simd_fma(simd a, simd b, simd c)
{
    return _mm256_fmadd_pd(a, b, c);
}

SPLINE_INLINE unsigned simd_signs(simd a)
{
    return (unsigned)_mm256_movemask_pd(a);
}

SPLINE_INLINE void simd_transpose(const double *rows, simd pair[2])
{
    const simd even = _mm256_loadu2_m128d(rows + 16, rows),
               odd = _mm256_loadu2_m128d(rows + 24, rows + 8);
    pair[0] = _mm256_unpacklo_pd(even, odd);
    pair[1] = _mm256_unpackhi_pd(even, odd);
}

#endif
