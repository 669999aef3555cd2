/* How the code that is compiled once for each instruction set asks to be compiled. */
#ifndef SPLINE_INLINE_H
#define SPLINE_INLINE_H

#define SPLINE_INLINE static inline __attribute__((always_inline))
#define SPLINE_OUTLINE static __attribute__((noinline, unused))
#define SPLINE_UNROLL _Pragma("GCC unroll 10")

#if defined(__FMA__) && defined(__AVX2__) && !defined(SPLINE_PORTABLE)
#define SPLINE_HAS_FMA 1
#else
#define SPLINE_HAS_FMA 0
#endif

#endif
