/* A quantity with its derivatives along the axes, and arithmetic that carries them along. Where
 * only the value of a result is used, the compiler drops the rest. */
#ifndef THERMO_JET_H
#define THERMO_JET_H

#include "formats/table.h"

struct jet {
    lanes value, slope[AXIS_COUNT];
};

SPLINE_INLINE struct jet jet_of(lanes value, lanes by_T, lanes by_n, lanes by_Y)
{
    const struct jet jet = {value, {by_T, by_n, by_Y}};
    return jet;
}

SPLINE_INLINE struct jet jet_coordinate(int axis, lanes value)
{
    return jet_of(value, lanes_splat(axis == AXIS_T), lanes_splat(axis == AXIS_N),
                  lanes_splat(axis == AXIS_Y));
}

SPLINE_INLINE struct jet jet_constant(double value)
{
    return jet_coordinate(AXIS_COUNT, lanes_splat(value));
}

/* A function of two jets, from its value and its derivatives in them. */
SPLINE_INLINE struct jet jet_chain(lanes value, lanes by_a, struct jet a, lanes by_b, struct jet b)
{
    return jet_of(value, by_a * a.slope[0] + by_b * b.slope[0],
                  by_a * a.slope[1] + by_b * b.slope[1], by_a * a.slope[2] + by_b * b.slope[2]);
}

SPLINE_INLINE struct jet jet_scale(struct jet a, lanes factor)
{
    return jet_of(factor * a.value, factor * a.slope[0], factor * a.slope[1], factor * a.slope[2]);
}

SPLINE_INLINE struct jet jet_add(struct jet a, struct jet b)
{
    return jet_of(a.value + b.value, a.slope[0] + b.slope[0], a.slope[1] + b.slope[1],
                  a.slope[2] + b.slope[2]);
}

SPLINE_INLINE struct jet jet_subtract(struct jet a, struct jet b)
{
    return jet_of(a.value - b.value, a.slope[0] - b.slope[0], a.slope[1] - b.slope[1],
                  a.slope[2] - b.slope[2]);
}

SPLINE_INLINE struct jet jet_multiply(struct jet a, struct jet b)
{
    return jet_chain(a.value * b.value, b.value, a, a.value, b);
}

SPLINE_INLINE struct jet jet_divide(struct jet a, struct jet b)
{
    const lanes inverse = 1 / b.value, quotient = a.value * inverse;
    return jet_chain(quotient, inverse, a, -quotient * inverse, b);
}

/* The product with the coordinate x of an axis. */
SPLINE_INLINE struct jet jet_times_coordinate(struct jet a, int axis, lanes x)
{
    struct jet product = jet_scale(a, x);
    product.slope[axis] += a.value;
    return product;
}

/* The quotient by a coordinate, from its inverse. */
SPLINE_INLINE struct jet jet_over_coordinate(struct jet a, int axis, lanes inverse)
{
    struct jet quotient = jet_scale(a, inverse);
    quotient.slope[axis] = (a.slope[axis] - quotient.value) * inverse;
    return quotient;
}

#endif
