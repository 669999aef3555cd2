/* Lanes as three pairs, which SSE2 and NEON hold in registers. Include spline/lanes.h instead. */
#ifndef SPLINE_LANES_PORTABLE_H
#define SPLINE_LANES_PORTABLE_H

#include <string.h>

typedef double lane_pair __attribute__((vector_size(16)));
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

#endif
