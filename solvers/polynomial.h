/* Roots in [0, 1] of a polynomial of degree five or less: the sum of q[m] u^m. */
#ifndef SOLVERS_POLYNOMIAL_H
#define SOLVERS_POLYNOMIAL_H

#include "solvers/newton.h"
#include "spline/inline.h"

enum { POLYNOMIAL_TERMS = 6 };

SPLINE_INLINE struct solver_sample solver_quintic(void *context, double u)
{
    const double *q = (const double *)context, square = u * u;
    const struct solver_sample sample = {
        (q[0] + q[1] * u) + square * ((q[2] + q[3] * u) + square * (q[4] + q[5] * u)),
        (q[1] + 2 * q[2] * u) + square * ((3 * q[3] + 4 * q[4] * u) + 5 * q[5] * square)};
    return sample;
}

/* From u = 0 to 1. */
SPLINE_INLINE double solver_rise(const double *q)
{
    return (q[1] + q[2]) + (q[3] + q[4] + q[5]);
}

/* The root in a bracket, from its chord. Returns false if the iterations run out. */
SPLINE_OUTLINE bool solver_polynomial_root(double *q, struct solver_bracket bracket, int iterations,
                                           double *u)
{
    const struct solver_limits limits = {iterations, 1e-8, 0}; /* the error left is its square */
    const double below = solver_quintic(q, bracket.negative).value,
                 above = solver_quintic(q, bracket.positive).value;
    *u = bracket.negative + (bracket.positive - bracket.negative) * below / (below - above);
    return solver_newton(solver_quintic, q, bracket, limits, u);
}

/* An upper bound on the number of roots: the changes of sign in the Bernstein coefficients. */
SPLINE_INLINE int solver_sign_changes(const double *q)
{
    double b[POLYNOMIAL_TERMS] = {q[0], q[1] * 0.2, q[2] * 0.1, q[3] * 0.1, q[4] * 0.2, q[5]};
    int changes = 0;
    SPLINE_UNROLL
    for (int pass = 1; pass < POLYNOMIAL_TERMS; pass++) {
        SPLINE_UNROLL
        for (int m = POLYNOMIAL_TERMS - 1; m >= pass; m--)
            b[m] += b[m - 1];
        changes += (b[pass] < 0) != (b[pass - 1] < 0);
    }
    return changes;
}

struct solver_roots {
    int count;
    double at[POLYNOMIAL_TERMS];
    bool starts_negative; /* so the first root is a rising one, and they alternate */
};

/* Every change of sign. By Rolle's theorem, the roots of each derivative separate those of the one
 * below it. */
SPLINE_OUTLINE struct solver_roots solver_polynomial_roots(const double *q)
{
    struct solver_roots roots = {0, {0}, q[0] < 0};
    for (int order = solver_sign_changes(q) > 1 ? POLYNOMIAL_TERMS - 2 : 0; order >= 0; order--) {
        double derivative[POLYNOMIAL_TERMS] = {0}, from = 0;
        for (int m = 0; m + order < POLYNOMIAL_TERMS; m++) {
            derivative[m] = q[m + order];
            for (int d = 1; d <= order; d++)
                derivative[m] *= m + d;
        }
        const struct solver_roots turns = roots;
        bool is_negative = derivative[0] < 0;
        roots.count = 0;
        for (int k = 0; k <= turns.count; k++) {
            const double to = k < turns.count ? turns.at[k] : 1;
            const struct solver_bracket bracket = {is_negative ? from : to,
                                                   is_negative ? to : from};
            from = to;
            if ((solver_quintic(derivative, to).value < 0) == is_negative)
                continue;
            is_negative = !is_negative;
            solver_polynomial_root(derivative, bracket, SOLVER_ITERATIONS,
                                   &roots.at[roots.count++]);
        }
    }
    return roots;
}

#endif
