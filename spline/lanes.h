/* The lane type: one value for each of LANE_COUNT points, with C's operators.
 *
 * It is a vector of the instruction set where LANES_WIDE is defined, and a double elsewhere. Both
 * forms round alike, and a point's result never depends on the other lanes. A comparison gives a
 * lanes_mask, which has & and |. */
#ifndef SPLINE_LANES_H
#define SPLINE_LANES_H

#include "spline/inline.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifdef LANES_WIDE
#include "spline/simd.h"

enum { LANE_COUNT = SIMD_WIDTH };
typedef simd lanes;
typedef int64_t lanes_mask __attribute__((vector_size(sizeof(simd))));
typedef uint64_t lanes_word __attribute__((vector_size(sizeof(simd))));

#define lanes_splat simd_splat
#define lanes_fma simd_fma
#define lanes_transpose simd_transpose

SPLINE_INLINE lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
    return (lanes)((mask & (lanes_mask)yes) | (~mask & (lanes_mask)no));
}

SPLINE_INLINE unsigned lanes_bits(lanes_mask mask)
{
    return simd_signs((simd)mask);
}

#else

enum { LANE_COUNT = 1 };
typedef double lanes;
typedef int lanes_mask;
typedef uint64_t lanes_word;

SPLINE_INLINE lanes lanes_splat(double x)
{
    return x;
}

SPLINE_INLINE lanes lanes_fma(lanes a, lanes b, lanes c)
{
    return SPLINE_HAS_FMA ? fma(a, b, c) : a * b + c;
}

/* The first two values of each point's row, as two lanes. The rows are eight values apart. */
SPLINE_INLINE void lanes_transpose(const double *rows, lanes pair[2])
{
    pair[0] = rows[0];
    pair[1] = rows[1];
}

SPLINE_INLINE lanes lanes_select(lanes_mask mask, lanes yes, lanes no)
{
    return mask ? yes : no;
}

/* Bit k is set if the mask is true of point k. */
SPLINE_INLINE unsigned lanes_bits(lanes_mask mask)
{
    return (unsigned)mask;
}

#endif

enum { ALL_LANES = (1 << LANE_COUNT) - 1 };

SPLINE_INLINE lanes lanes_load(const double *from)
{
    lanes a;
    memcpy(&a, from, sizeof a);
    return a;
}

SPLINE_INLINE void lanes_store(double *to, lanes a)
{
    memcpy(to, &a, sizeof a);
}

SPLINE_INLINE double lanes_first(lanes a)
{
    double first;
    memcpy(&first, &a, sizeof first);
    return first;
}

SPLINE_INLINE lanes_word lanes_to_word(lanes a)
{
    lanes_word word;
    memcpy(&word, &a, sizeof word);
    return word;
}

SPLINE_INLINE lanes lanes_from_word(lanes_word word)
{
    lanes a;
    memcpy(&a, &word, sizeof a);
    return a;
}

SPLINE_INLINE lanes lanes_abs(lanes a)
{
#ifdef LANES_WIDE
    return lanes_from_word(lanes_to_word(a) & (uint64_t)INT64_MAX);
#else
    return fabs(a);
#endif
}

SPLINE_INLINE lanes lanes_sqrt(lanes a)
{
    double values[LANE_COUNT];
    lanes_store(values, a);
    for (int k = 0; k < LANE_COUNT; k++)
        values[k] = sqrt(values[k]);
    return lanes_load(values);
}

/* False for NaN. */
SPLINE_INLINE lanes_mask lanes_within(lanes x, double low, double high)
{
    return (x >= low) & (x <= high);
}

/* NaN becomes `low`. */
SPLINE_INLINE lanes lanes_clamp(lanes x, double low, double high)
{
    const lanes above = lanes_select(x > low, x, lanes_splat(low));
    return lanes_select(above < high, above, lanes_splat(high));
}

#endif
