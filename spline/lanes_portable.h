/* Vectors made of pairs, which SSE2 and NEON hold in registers. Include spline/lanes.h instead. */
#ifndef SPLINE_LANES_PORTABLE_H
#define SPLINE_LANES_PORTABLE_H

#include <string.h>

enum {
    PACK_POINTS = 2,
    LANES_READ = 6,      /* doubles that lanes_load touches */
    LANES_HOLD_TWINS = 0 /* whether the rows of two points fit in the registers */
};

typedef double lane_pair __attribute__((vector_size(16)));
typedef lane_pair pack;
typedef int64_t pack_test
    __attribute__((vector_size(16))); /* true or false for each point; has & and ~ */
typedef struct {
    lane_pair low, middle, high;
} lanes;

SPLINE_INLINE lanes lanes_load(const double *from)
{
    lanes a;
    memcpy(&a.low, from, sizeof a.low);
    memcpy(&a.middle, from + 2, sizeof a.middle);
    memcpy(&a.high, from + 4, sizeof a.high);
    return a;
}

/* Keeps the compiler from loading the lanes again at each use. */
SPLINE_INLINE lanes lanes_in_register(lanes a)
{
    return a;
}

/* `to` has room for SPLINE_ROW values. */
SPLINE_INLINE void lanes_store(double *to, lanes a)
{
    memcpy(to, &a, sizeof a);
}

SPLINE_INLINE lanes lanes_splat(double x)
{
    const lane_pair pair = {x, x};
    return (lanes){pair, pair, pair};
}

SPLINE_INLINE lanes lanes_add(lanes a, lanes b)
{
    return (lanes){a.low + b.low, a.middle + b.middle, a.high + b.high};
}

SPLINE_INLINE lanes lanes_mul(lanes a, lanes b)
{
    return (lanes){a.low * b.low, a.middle * b.middle, a.high * b.high};
}

/* a * b + c */
SPLINE_INLINE lanes lanes_fma(lanes a, lanes b, lanes c)
{
    return lanes_add(lanes_mul(a, b), c);
}

SPLINE_INLINE lane_pair lanes_two_sums(lanes a, lanes b)
{
    const lane_pair x = a.low + a.middle + a.high, y = b.low + b.middle + b.high;
    return (lane_pair){x[0] + x[1], y[0] + y[1]};
}

SPLINE_INLINE double lanes_sum(lanes a)
{
    return lanes_two_sums(a, a)[0];
}

/* Lane k of the result is the sum of the lanes of a[k]. */
SPLINE_INLINE lanes lanes_sums(const lanes a[6])
{
    return (lanes){lanes_two_sums(a[0], a[1]), lanes_two_sums(a[2], a[3]),
                   lanes_two_sums(a[4], a[5])};
}

typedef struct {
    lane_pair low, high;
} quad;

SPLINE_INLINE quad quad_load(const double *from)
{
    quad a;
    memcpy(&a.low, from, sizeof a.low);
    memcpy(&a.high, from + 2, sizeof a.high);
    return a;
}

SPLINE_INLINE void quad_store(double *to, quad a)
{
    memcpy(to, &a.low, sizeof a.low);
    memcpy(to + 2, &a.high, sizeof a.high);
}

SPLINE_INLINE quad quad_splat(double x)
{
    return (quad){{x, x}, {x, x}};
}

SPLINE_INLINE quad quad_mul(quad a, quad b)
{
    return (quad){a.low * b.low, a.high * b.high};
}

SPLINE_INLINE quad quad_fma(quad a, quad b, quad c)
{
    return (quad){a.low * b.low + c.low, a.high * b.high + c.high};
}

SPLINE_INLINE double quad_sum(quad a)
{
    const lane_pair pair = a.low + a.high;
    return pair[0] + pair[1];
}

SPLINE_INLINE quad quad_sums(quad a, quad b, quad c, quad d)
{
    return (quad){{quad_sum(a), quad_sum(b)}, {quad_sum(c), quad_sum(d)}};
}

SPLINE_INLINE pack pack_splat(double x)
{
    return (pack){x, x};
}

SPLINE_INLINE pack pack_fma(pack a, pack b, pack c)
{
    return a * b + c;
}

/* False for NaN. */
SPLINE_INLINE pack_test pack_at_most(pack a, pack b)
{
    return (pack_test)(a <= b);
}

SPLINE_INLINE pack pack_choose(pack_test test, pack yes, pack no)
{
    return (pack)((test & (pack_test)yes) | (~test & (pack_test)no));
}

/* NaN becomes `low`. */
SPLINE_INLINE pack pack_clamp(pack x, double low, double high)
{
    const pack above = pack_choose(pack_at_most(pack_splat(low), x), x, pack_splat(low));
    return pack_choose(pack_at_most(above, pack_splat(high)), above, pack_splat(high));
}

/* Bit k is set if the test is true of point k. */
SPLINE_INLINE unsigned pack_bits(pack_test test)
{
    return (unsigned)((test[0] & 1) | (test[1] & 2));
}

/* The first four values of a row for each point, as four packs. */
SPLINE_INLINE void pack_columns(const double *rows, ptrdiff_t stride, pack columns[4])
{
    SPLINE_UNROLL
    for (int m = 0; m < 4; m++)
        columns[m] = (pack){rows[m], rows[stride + m]};
}

#endif
