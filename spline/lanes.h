/* The one seam to the instruction set. It has three kinds of vector:
 *
 *   lanes  six doubles, a row of a quintic's coefficients
 *   quad   four doubles, a row of a cubic's
 *   pack   one value of each of PACK_POINTS points
 *
 * A file that includes this is compiled once for each instruction set, and gets the widest that its
 * compiler flags allow. Packs also have C's operators. */
#ifndef SPLINE_LANES_H
#define SPLINE_LANES_H

#include <stddef.h>
#include <stdint.h>

#define SPLINE_INLINE static inline __attribute__((always_inline))
#define SPLINE_UNROLL _Pragma("GCC unroll 8")

#if defined(__AVX512DQ__) && !defined(SPLINE_PORTABLE)
#include "spline/lanes_avx512.h"
#elif defined(__AVX2__) && defined(__FMA__) && !defined(SPLINE_PORTABLE)
#include "spline/lanes_avx2.h"
#else
#include "spline/lanes_portable.h"
#endif

#endif
