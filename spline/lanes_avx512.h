/* AVX-512; lanes_portable.h describes the calls. Include spline/lanes.h instead.
 *
 * Lanes have two spare places, which hold anything finite. A basis is zero there. */
#ifndef SPLINE_LANES_AVX512_H
#define SPLINE_LANES_AVX512_H

#include "spline/quad_avx.h"

enum { PACK_POINTS = 8, LANES_READ = 8, LANES_HOLD_TWINS = 1 };

typedef __m512d lanes;
typedef double pack __attribute__((vector_size(64)));
typedef uint8_t pack_test;

SPLINE_INLINE lanes lanes_load(const double *from)
{
    return _mm512_loadu_pd(from);
}

SPLINE_INLINE lanes lanes_in_register(lanes a)
{
    __asm__("" : "+v"(a));
    return a;
}

SPLINE_INLINE void lanes_store(double *to, lanes a)
{
    _mm512_storeu_pd(to, a);
}

SPLINE_INLINE lanes lanes_splat(double x)
{
    return _mm512_set1_pd(x);
}

SPLINE_INLINE lanes lanes_add(lanes a, lanes b)
{
    return a + b;
}

SPLINE_INLINE lanes lanes_mul(lanes a, lanes b)
{
    return a * b;
}

SPLINE_INLINE lanes lanes_fma(lanes a, lanes b, lanes c)
{
    return _mm512_fmadd_pd(a, b, c);
}

SPLINE_INLINE double lanes_sum(lanes a)
{
    return _mm512_reduce_add_pd(a);
}

SPLINE_INLINE lanes lanes_add_neighbours(lanes a, lanes b)
{
    return _mm512_unpacklo_pd(a, b) + _mm512_unpackhi_pd(a, b);
}

/* The fourth pair of each is spare, so three of them are added. */
SPLINE_INLINE lanes lanes_sums(const lanes a[6])
{
    const lanes x = lanes_add_neighbours(a[0], a[1]), y = lanes_add_neighbours(a[2], a[3]),
                z = lanes_add_neighbours(a[4], a[5]);
    const lanes first = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, x, y), z),
                second = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, z, x), y),
                third = _mm512_mask_blend_pd(0x30, _mm512_mask_blend_pd(0x0c, y, z), x);
    return first + _mm512_shuffle_f64x2(second, second, 0xc9) +
           _mm512_shuffle_f64x2(third, third, 0xd2);
}

SPLINE_INLINE pack pack_splat(double x)
{
    return _mm512_set1_pd(x);
}

SPLINE_INLINE pack pack_fma(pack a, pack b, pack c)
{
    return _mm512_fmadd_pd(a, b, c);
}

SPLINE_INLINE pack pack_clamp(pack x, double low, double high)
{
    return _mm512_min_pd(_mm512_max_pd(x, pack_splat(low)), pack_splat(high));
}

SPLINE_INLINE pack_test pack_at_most(pack a, pack b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ);
}

SPLINE_INLINE pack pack_choose(pack_test test, pack yes, pack no)
{
    return _mm512_mask_blend_pd(test, no, yes);
}

SPLINE_INLINE unsigned pack_bits(pack_test test)
{
    return test;
}

SPLINE_INLINE void pack_columns(const double *rows, ptrdiff_t stride, pack columns[4])
{
    pack both[4]; /* of points k and k + 2, for k = 0, 1, 4 and 5 */
    SPLINE_UNROLL
    for (int k = 0; k < 4; k++) {
        const double *row = rows + (k % 2 + k / 2 * 4) * stride;
        both[k] = _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(row)),
                                     _mm256_loadu_pd(row + 2 * stride), 1);
    }
    const pack even[] = {_mm512_unpacklo_pd(both[0], both[1]),
                         _mm512_unpacklo_pd(both[2], both[3])},
               odd[] = {_mm512_unpackhi_pd(both[0], both[1]), _mm512_unpackhi_pd(both[2], both[3])};
    columns[0] = _mm512_shuffle_f64x2(even[0], even[1], 0x88);
    columns[1] = _mm512_shuffle_f64x2(odd[0], odd[1], 0x88);
    columns[2] = _mm512_shuffle_f64x2(even[0], even[1], 0xdd);
    columns[3] = _mm512_shuffle_f64x2(odd[0], odd[1], 0xdd);
}

#endif
