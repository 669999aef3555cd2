/* Vectors of two doubles, which most processors hold in registers. Include spline/simd.h instead.
 */
#ifndef SPLINE_SIMD_PORTABLE_H
#define SPLINE_SIMD_PORTABLE_H

#include <stdint.h>
#include <string.h>

enum { SIMD_WIDTH = 2, ROW_READ = 6 /* doubles that row_load touches */ };

typedef double simd __attribute__((vector_size(16)));

SPLINE_INLINE simd simd_splat(double x)
{
    return (simd){x, x};
}

/* a * b + c */
SPLINE_INLINE simd simd_fma(simd a, simd b, simd c)
{
    return a * b + c;
}

/* Bit k is the sign of element k. */
SPLINE_INLINE unsigned simd_signs(simd a)
{
    uint64_t words[SIMD_WIDTH];
    memcpy(words, &a, sizeof a);
    return (unsigned)(words[0] >> 63 | words[1] >> 63 << 1);
}

/* The first two values of each of SIMD_WIDTH rows, which are eight values apart. */
SPLINE_INLINE void simd_transpose(const double *rows, simd pair[2])
{
    pair[0] = (simd){rows[0], rows[8]};
    pair[1] = (simd){rows[1], rows[9]};
}

#include "spline/simd_pairs.h"

#endif
