/* AVX-512; simd_portable.h describes the calls. Include spline/simd.h instead.
 *
 * A row has two spare places, which hold anything finite. A basis is zero there. */
#ifndef SPLINE_SIMD_AVX512_H
#define SPLINE_SIMD_AVX512_H

#include <immintrin.h>

enum { SIMD_WIDTH = 8, ROW_READ = 8 };

typedef __m512d spline_row;
typedef double simd __attribute__((vector_size(64)));

SPLINE_INLINE spline_row row_load(const double *from)
{
    return _mm512_loadu_pd(from);
}

SPLINE_INLINE void row_store(double *to, spline_row a)
{
    _mm512_storeu_pd(to, a);
}

SPLINE_INLINE spline_row row_splat(double x)
{
    return _mm512_set1_pd(x);
}

SPLINE_INLINE spline_row row_of_first(double x)
{
    return _mm512_set_pd(0, 0, 0, 0, 0, 0, 0, x);
}

SPLINE_INLINE spline_row row_add(spline_row a, spline_row b)
{
    return a + b;
}

SPLINE_INLINE spline_row row_mul(spline_row a, spline_row b)
{
    return a * b;
}

SPLINE_INLINE spline_row row_fma(spline_row a, spline_row b, spline_row c)
{
    return _mm512_fmadd_pd(a, b, c);
}

SPLINE_INLINE double row_sum(spline_row a)
{
    return _mm512_reduce_add_pd(a);
}

SPLINE_INLINE spline_row row_add_neighbours(spline_row a, spline_row b)
{
    return _mm512_unpacklo_pd(a, b) + _mm512_unpackhi_pd(a, b);
}

/* The fourth pair of each is spare, so three of them are added. */
SPLINE_INLINE spline_row row_sums(const spline_row a[6])
{
    const spline_row x = row_add_neighbours(a[0], a[1]), y = row_add_neighbours(a[2], a[3]),
                     z = row_add_neighbours(a[4], a[5]);
    const spline_row first = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, x, y), z),
                     second = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, z, x), y),
                     third = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, y, z), x);
    return first + _mm512_shuffle_f64x2(second, second, 0xc9) +
           _mm512_shuffle_f64x2(third, third, 0xd2);
}

SPLINE_INLINE spline_row row_of_cubic(spline_row a)
{
    return a;
}

SPLINE_INLINE simd simd_splat(double x)
{
    return _mm512_set1_pd(x);
}

SPLINE_INLINE simd simd_fma(simd a, simd b, simd c)
{
    return _mm512_fmadd_pd(a, b, c);
}

SPLINE_INLINE unsigned simd_signs(simd a)
{
    return _mm512_movepi64_mask(_mm512_castpd_si512(a));
}

SPLINE_INLINE void simd_transpose(const double *rows, simd pair[2])
{
    const simd even =
                   _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu2_m128d(rows + 16, rows)),
                                      _mm256_loadu2_m128d(rows + 48, rows + 32), 1),
               odd = _mm512_insertf64x4(
                   _mm512_castpd256_pd512(_mm256_loadu2_m128d(rows + 24, rows + 8)),
                   _mm256_loadu2_m128d(rows + 56, rows + 40), 1);
    pair[0] = _mm512_unpacklo_pd(even, odd);
    pair[1] = _mm512_unpackhi_pd(even, odd);
}

#endif
