/* The one seam to the instruction set: six doubles, a row of a quintic's coefficients.
 *
 * A file that includes this is compiled once for each instruction set, and gets the widest lanes
 * that its compiler flags allow. */
#ifndef SPLINE_LANES_H
#define SPLINE_LANES_H

#define SPLINE_INLINE static inline __attribute__((always_inline))
#define SPLINE_UNROLL _Pragma("GCC unroll 8")

#if defined(__AVX2__) && defined(__FMA__) && !defined(SPLINE_PORTABLE)
#include "spline/lanes_avx2.h"
#else
#include "spline/lanes_portable.h"
#endif

#endif
