/* Roots of a pack of rising polynomials, by Newton-Raphson with Halley's correction for curvature.
 * There is no safeguard: a point that does not settle at once is left to solvers/rising.h. */
#ifndef SOLVERS_HALLEY_H
#define SOLVERS_HALLEY_H

#include "spline/pack.h"

/* The error left is the cube of the last step, so one this small ends the search. */
#define HALLEY_LAST_STEP 4e-6

/* Improves *u for the points that are `wanted`, and returns those that settled. The polynomials are
 * the sum of q[m] u^m, and `degree` is 3 or 5. */
SPLINE_INLINE pack_test solver_halley(const pack *q, int degree, int steps, pack_test wanted,
                                      pack *u)
{
    pack_test moving = wanted;
    for (int step = 0; step < steps && (step < 2 || pack_bits(moving)); step++) {
        const pack x = *u, square = x * x;
        pack value = pack_fma(q[3], x, q[2]), slope = 3 * q[3],
             half_bend = pack_fma(3 * q[3], x, q[2]);
        if (degree == 5) {
            value = pack_fma(pack_fma(q[5], x, q[4]), square, value);
            slope = pack_fma(5 * q[5], square, pack_fma(4 * q[4], x, slope));
            half_bend = pack_fma(pack_fma(10 * q[5], x, 6 * q[4]), square, half_bend);
        }
        value = pack_fma(value, square, pack_fma(q[1], x, q[0]));
        slope = pack_fma(slope, square, pack_fma(2 * q[2], x, q[1]));
        const pack plain = slope * slope, bent = value * half_bend;
        *u = pack_choose(moving, x - value * slope / (plain - bent), x);
        moving &= ~(pack_at_most(pack_abs(value), HALLEY_LAST_STEP * slope) &
                    pack_at_most(pack_abs(bent), HALLEY_LAST_STEP * plain));
    }
    return wanted & ~moving;
}

#endif
