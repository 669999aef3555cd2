/* exp and log over lanes, good to about one unit in the last place. The C library's cannot be
 * inlined, and its vector forms round differently from its scalar ones. */
#ifndef SPLINE_ELEMENTARY_H
#define SPLINE_ELEMENTARY_H

#include "spline/lanes.h"

#include <math.h>

/* ln 2, split so that multiples of the first part are exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

/* exp of more than this, either way, is no normal double. */
#define GREATEST_EXPONENT 708

SPLINE_INLINE lanes lanes_line(double c0, double c1, lanes x)
{
    return lanes_fma(lanes_splat(c1), x, lanes_splat(c0));
}

/* exp(x) - less, as 2^k exp(r) with r by its Taylor series. With less = 1 it is expm1. */
SPLINE_INLINE lanes lanes_exp_less(lanes any, double less)
{
    const double rounder = 0x1.8p52 + 1023; /* leaves k, biased, in the lowest bits */
    const lanes x = lanes_clamp(any, -GREATEST_EXPONENT, GREATEST_EXPONENT),
                biased = lanes_line(rounder, 1 / (LN2_HIGH + LN2_LOW), x), k = biased - rounder;
    const lanes r = lanes_fma(k, lanes_splat(-LN2_LOW), lanes_fma(k, lanes_splat(-LN2_HIGH), x)),
                square = r * r, fourth = square * square;
    const lanes low = lanes_fma(lanes_line(1.0 / 24, 1.0 / 120, r), square,
                                lanes_line(1.0 / 2, 1.0 / 6, r)),
                middle = lanes_fma(lanes_line(1.0 / 40320, 1.0 / 362880, r), square,
                                   lanes_line(1.0 / 720, 1.0 / 5040, r)),
                high = lanes_fma(lanes_line(1.0 / 479001600, 1.0 / 6227020800, r), square,
                                 lanes_line(1.0 / 3628800, 1.0 / 39916800, r));
    const lanes tail = lanes_fma(lanes_fma(high, fourth, middle), fourth, low),
                scale = lanes_from_word(lanes_to_word(biased) << 52);
    return lanes_fma(lanes_fma(tail, square, r), scale, scale - less);
}

SPLINE_INLINE lanes lanes_exp(lanes x)
{
    return lanes_exp_less(x, 0);
}

/* k ln 2 + 2 artanh(s), with s = (m - 1) / (m + 1) and m within sqrt 2 of 1. It fuses no
 * multiplication, so every instruction set maps a node to the same bits. x must be positive. */
SPLINE_INLINE lanes lanes_log_of_positive(lanes x)
{
    const lanes_word one = lanes_to_word(lanes_splat(1)),
                     biased = (lanes_to_word(x) +
                               (one - lanes_to_word(lanes_splat(0.7071067811865476)))) >>
                              52;
    const lanes k = lanes_from_word(biased | lanes_to_word(lanes_splat(0x1p52))) - (0x1p52 + 1023),
                m = lanes_from_word(lanes_to_word(x) - (biased << 52) + one);
    const lanes excess = m - 1, s = excess / (m + 1), z = s * s, square = z * z,
                fourth = square * square;
    const lanes low = (2.0 / 3 + 2.0 / 5 * z) + (2.0 / 7 + 2.0 / 9 * z) * square,
                middle = (2.0 / 11 + 2.0 / 13 * z) + (2.0 / 15 + 2.0 / 17 * z) * square,
                tail = low + (middle + (2.0 / 19 + 2.0 / 21 * z) * fourth) * fourth;
    return (s * (tail * z - excess) + (k * LN2_LOW + excess)) + k * LN2_HIGH;
}

/* -infinity unless x is positive. */
SPLINE_INLINE lanes lanes_log(lanes x)
{
    return lanes_select(x > 0, lanes_log_of_positive(x), lanes_splat(-INFINITY));
}

/* x must not be negative. It is brought within tan(pi / 8) of 0, where Taylor's series is summed.
 */
SPLINE_INLINE lanes lanes_atan(lanes x)
{
    enum { PAIRS = 10 };
    const double tangent = 0.41421356237309503, eighth_turn = 0.78539816339744831;
    const lanes_mask is_large = x > 1 / tangent, is_small = x < tangent;
    const lanes one = lanes_splat(1),
                z = lanes_select(is_large, -one, lanes_select(is_small, x, x - 1)) /
                    lanes_select(is_large, x, lanes_select(is_small, one, x + 1)),
                square = z * z, fourth = square * square;
    lanes sum = lanes_splat(0);
    SPLINE_UNROLL
    for (int k = PAIRS - 1; k >= 0; k--)
        sum = lanes_fma(sum, fourth, lanes_line(1.0 / (4 * k + 1), -1.0 / (4 * k + 3), square));
    return z * sum +
           eighth_turn * lanes_select(is_large, 2 * one, lanes_select(is_small, 0 * one, one));
}

SPLINE_INLINE lanes lanes_log1p(lanes x)
{
    const lanes sum = 1 + x;
    return lanes_select(sum > 0, lanes_log_of_positive(sum) + (x - (sum - 1)) / sum,
                        lanes_splat(-INFINITY));
}

#endif
