/* The one seam to the instruction set. A file that includes this is compiled once for each set, and
 * gets the widest that its compiler flags allow. simd_portable.h and simd_pairs.h describe the
 * calls.
 *
 * Only the contraction of coefficients and lanes.h use it. Formulas are written over lanes. */
#ifndef SPLINE_SIMD_H
#define SPLINE_SIMD_H

#include "spline/inline.h"

#include <stddef.h>

#if SPLINE_ON_DEVICE
#include "spline/simd_scalar.h"
#elif defined(__aarch64__) && SPLINE_HAS_FMA
#include "spline/simd_neon.h"
#elif defined(__AVX512DQ__) && SPLINE_HAS_FMA
#include "spline/simd_avx512.h"
#elif defined(__AVX2__) && SPLINE_HAS_FMA
#include "spline/simd_avx2.h"
#else
#include "spline/simd_portable.h"
#endif

#endif
