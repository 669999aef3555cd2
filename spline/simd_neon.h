/* NEON on arm64, with fused multiplication; simd_portable.h describes the calls. Include
 * spline/simd.h instead. */
#ifndef SPLINE_SIMD_NEON_H
#define SPLINE_SIMD_NEON_H

#include <arm_neon.h>

enum { SIMD_WIDTH = 2, ROW_READ = 6 };

typedef double simd __attribute__((vector_size(16)));

SPLINE_INLINE simd simd_splat(double x)
{
    return (simd)vdupq_n_f64(x);
}

SPLINE_INLINE simd simd_fma(simd a, simd b, simd c)
{
    return (simd)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

SPLINE_INLINE unsigned simd_signs(simd a)
{
    const uint64x2_t signs = vshrq_n_u64(vreinterpretq_u64_f64((float64x2_t)a), 63);
    return (unsigned)(vgetq_lane_u64(signs, 0) | vgetq_lane_u64(signs, 1) << 1);
}

SPLINE_INLINE void simd_transpose(const double *rows, simd pair[2])
{
    const float64x2_t first = vld1q_f64(rows), second = vld1q_f64(rows + 8);
    pair[0] = (simd)vzip1q_f64(first, second);
    pair[1] = (simd)vzip2q_f64(first, second);
}

#include "spline/simd_pairs.h"

#endif
