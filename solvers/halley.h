/* Roots of rising polynomials over lanes, by Newton-Raphson with Halley's correction for curvature.
 * There is no safeguard: a lane that does not settle at once is left to solvers/polynomial.h. */
#ifndef SOLVERS_HALLEY_H
#define SOLVERS_HALLEY_H

#include "spline/lanes.h"

enum { HALLEY_STEPS = 6 };

/* The error left is the cube of the last step, so one this small ends the search. */
#define HALLEY_LAST_STEP 4e-6

/* A root may lie this far beyond its interval by rounding. */
#define HALLEY_MARGIN 1e-11

/* The square of a slope between this and its inverse is a normal double. */
#define HALLEY_LEAST_SLOPE 1e-120

/* A polynomial's value and slope, and the value times half the curvature. */
struct halley_terms {
    lanes value, slope, bent;
};

SPLINE_INLINE struct halley_terms halley_terms_at(const lanes q[6], lanes x)
{
    const lanes square = x * x;
    const lanes value =
                    lanes_fma(lanes_fma(lanes_fma(q[5], x, q[4]), square, lanes_fma(q[3], x, q[2])),
                              square, lanes_fma(q[1], x, q[0])),
                slope = lanes_fma(lanes_fma(5 * q[5], square, lanes_fma(4 * q[4], x, 3 * q[3])),
                                  square, lanes_fma(2 * q[2], x, q[1])),
                half_bend = lanes_fma(lanes_fma(10 * q[5], x, 6 * q[4]), square,
                                      lanes_fma(3 * q[3], x, q[2]));
    const struct halley_terms terms = {value, slope, value * half_bend};
    return terms;
}

SPLINE_INLINE lanes halley_step(struct halley_terms at)
{
    return -(at.value * at.slope / (at.slope * at.slope - at.bent));
}

/* Solves the sum of q[m] u^m = 0 for u in [0, 1], from the chord. Returns the lanes that settled.
 */
SPLINE_INLINE lanes_mask solver_halley(const lanes q[6], lanes *u)
{
    const lanes rise = (q[1] + q[2]) + (q[3] + q[4] + q[5]);
    const lanes_mask usable = lanes_within(rise, HALLEY_LEAST_SLOPE, 1 / HALLEY_LEAST_SLOPE);
    lanes_mask moving = usable;
    *u = -q[0] / rise;
    for (int step = 0; step < HALLEY_STEPS && (step < 2 || lanes_bits(moving)); step++) {
        const struct halley_terms at = halley_terms_at(q, *u);
        const lanes_mask stepping = moving | (lanes_splat(step) < 2),
                         far = lanes_abs(at.value) > HALLEY_LAST_STEP * at.slope,
                         bent = lanes_abs(at.bent) > HALLEY_LAST_STEP * (at.slope * at.slope);
        *u = lanes_select(stepping, *u + halley_step(at), *u);
        moving = stepping & (far | bent);
    }
    return usable & (moving == 0) & lanes_within(*u, -HALLEY_MARGIN, 1 + HALLEY_MARGIN);
}

#endif
