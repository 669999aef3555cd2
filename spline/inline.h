/* How the code that is compiled once for each instruction set, or for a GPU, asks to be compiled.
 */
#ifndef SPLINE_INLINE_H
#define SPLINE_INLINE_H

/* NaN must stay NaN, and sums must keep their order, or wrong numbers get the status ok. */
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) ||           \
    defined(__ASSOCIATIVE_MATH__)
#error                                                                                             \
    "inveos cannot be compiled with -ffast-math, -Ofast, -ffinite-math-only or -fassociative-math"
#endif

/* A sanitiser's checks make the inlined, unrolled kernels take minutes to compile, and no faster.
 */
#ifdef SPLINE_COMPACT
#define SPLINE_INLINE static inline
#else
#define SPLINE_INLINE static inline __attribute__((always_inline))
#endif
#define SPLINE_OUTLINE static __attribute__((noinline, unused))

/* inveos_device.h defines this as 1. */
#ifndef SPLINE_ON_DEVICE
#define SPLINE_ON_DEVICE 0
#endif

#if defined(__NVCC__) || defined(SPLINE_COMPACT)
#define SPLINE_UNROLL
#elif defined(__clang__) && SPLINE_ON_DEVICE
#define SPLINE_UNROLL _Pragma("unroll")
#else
#define SPLINE_UNROLL _Pragma("GCC unroll 10")
#endif

#if ((defined(__FMA__) && defined(__AVX2__)) || defined(__aarch64__)) &&                           \
    !defined(SPLINE_PORTABLE) && !SPLINE_ON_DEVICE
#define SPLINE_HAS_FMA 1
#else
#define SPLINE_HAS_FMA 0
#endif

SPLINE_INLINE void prefetch_line(const void *address)
{
#if SPLINE_ON_DEVICE
    (void)address;
#else
    __builtin_prefetch(address);
#endif
}

/* The number of the lowest bit that is set; there is one. */
SPLINE_INLINE int lowest_bit(unsigned bits)
{
#ifdef __CUDA_ARCH__
    return __ffs((int)bits) - 1;
#else
    return __builtin_ctz(bits);
#endif
}

#endif
