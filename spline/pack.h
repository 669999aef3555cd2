/* Arithmetic on packs. A point's result never depends on the others in its pack. */
#ifndef SPLINE_PACK_H
#define SPLINE_PACK_H

#include "spline/lanes.h"

#include <string.h>

enum { PACK_ALL = (1 << PACK_POINTS) - 1 };

typedef uint64_t pack_words __attribute__((vector_size(sizeof(pack))));

SPLINE_INLINE pack pack_load(const double *from)
{
    pack a;
    memcpy(&a, from, sizeof a);
    return a;
}

SPLINE_INLINE void pack_store(double *to, pack a)
{
    memcpy(to, &a, sizeof a);
}

SPLINE_INLINE pack pack_abs(pack a)
{
    return (pack)((pack_words)a & (uint64_t)INT64_MAX);
}

SPLINE_INLINE pack_test pack_within(pack x, double low, double high)
{
    return pack_at_most(pack_splat(low), x) & pack_at_most(x, pack_splat(high));
}

/* c[0] + c[1] x + c[2] x^2 + c[3] x^3 */
SPLINE_INLINE pack pack_cubic(const double c[4], pack x, pack square)
{
    return pack_fma(pack_fma(pack_splat(c[3]), x, pack_splat(c[2])), square,
                    pack_fma(pack_splat(c[1]), x, pack_splat(c[0])));
}

/* The two below are good to about one unit in the last place. The C library's cannot be inlined,
 * and its vector forms differ from its scalar ones. ln 2 is split so that its multiples are exact.
 */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

/* For |x| <= 708: 2^k exp(r), with r by its Taylor series. */
SPLINE_INLINE pack pack_exp(pack x)
{
    static const double c[] = {1.0 / 2,       1.0 / 6,        1.0 / 24,        1.0 / 120,
                               1.0 / 720,     1.0 / 5040,     1.0 / 40320,     1.0 / 362880,
                               1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800};
    const double rounder = 0x1.8p52 + 1023; /* leaves k, biased, in the lowest bits */
    const pack biased = pack_fma(x, pack_splat(1 / (LN2_HIGH + LN2_LOW)), pack_splat(rounder)),
               k = biased - rounder;
    const pack r = pack_fma(k, pack_splat(-LN2_LOW), pack_fma(k, pack_splat(-LN2_HIGH), x)),
               square = r * r, fourth = square * square;
    const pack tail =
        pack_fma(pack_fma(pack_cubic(c + 8, r, square), fourth, pack_cubic(c + 4, r, square)),
                 fourth, pack_cubic(c, r, square));
    const pack scale = (pack)((pack_words)biased << 52);
    return pack_fma(pack_fma(tail, square, r), scale, scale);
}

/* For a normal x > 0: k ln 2 + 2 artanh(s), with s = (m - 1) / (m + 1) and m within sqrt 2 of 1. */
SPLINE_INLINE pack pack_log(pack x)
{
    static const double c[] = {2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,  2.0 / 11,
                               2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21};
    const pack_words one = (pack_words)pack_splat(1),
                     biased =
                         ((pack_words)x + (one - (pack_words)pack_splat(0.7071067811865476))) >> 52;
    const pack k = (pack)(biased | (pack_words)pack_splat(0x1p52)) - (0x1p52 + 1023),
               m = (pack)((pack_words)x - (biased << 52) + one);
    const pack excess = m - 1, s = excess / (m + 1), z = s * s, square = z * z,
               fourth = square * square;
    const pack tail = pack_fma(pack_fma(pack_fma(pack_splat(c[9]), z, pack_splat(c[8])), fourth,
                                        pack_cubic(c + 4, z, square)),
                               fourth, pack_cubic(c, z, square));
    return pack_fma(s, pack_fma(tail, z, -excess), pack_fma(k, pack_splat(LN2_LOW), excess)) +
           k * LN2_HIGH;
}

#endif
