/* A quantity with its derivatives along the axes, and arithmetic that carries them along. Where
 * only the value of a result is used, the compiler drops the rest. */
#ifndef THERMO_JET_H
#define THERMO_JET_H

#include "formats/table.h"

struct jet {
    lanes value, slope[COORDINATES];
};

SPLINE_INLINE struct jet jet_of(lanes value, lanes by_T, lanes by_n, lanes by_Y)
{
    const struct jet jet = {value, {by_T, by_n, by_Y, lanes_splat(0)}};
    return jet;
}

SPLINE_INLINE struct jet jet_with_Z(struct jet jet, lanes by_Z)
{
    jet.slope[AXIS_Z] = by_Z;
    return jet;
}

SPLINE_INLINE struct jet jet_coordinate(int axis, lanes value)
{
    return jet_with_Z(jet_of(value, lanes_splat(axis == AXIS_T), lanes_splat(axis == AXIS_N),
                             lanes_splat(axis == AXIS_Y)),
                      lanes_splat(axis == AXIS_Z));
}

/* A value without slopes. */
SPLINE_INLINE struct jet jet_plain(lanes value)
{
    return jet_coordinate(COORDINATES, value);
}

SPLINE_INLINE struct jet jet_constant(double value)
{
    return jet_plain(lanes_splat(value));
}

/* A function of one jet, from its value and its derivative. */
SPLINE_INLINE struct jet jet_apply(lanes value, lanes by_a, struct jet a)
{
    const struct jet jet = {
        value, {by_a * a.slope[0], by_a * a.slope[1], by_a * a.slope[2], by_a * a.slope[3]}};
    return jet;
}

SPLINE_INLINE struct jet jet_scale(struct jet a, lanes factor)
{
    return jet_apply(factor * a.value, factor, a);
}

SPLINE_INLINE struct jet jet_add(struct jet a, struct jet b)
{
    const struct jet sum = {a.value + b.value,
                            {a.slope[0] + b.slope[0], a.slope[1] + b.slope[1],
                             a.slope[2] + b.slope[2], a.slope[3] + b.slope[3]}};
    return sum;
}

SPLINE_INLINE struct jet jet_subtract(struct jet a, struct jet b)
{
    return jet_add(a, jet_scale(b, lanes_splat(-1)));
}

/* A function of two jets, from its value and its derivatives in them. */
SPLINE_INLINE struct jet jet_chain(lanes value, lanes by_a, struct jet a, lanes by_b, struct jet b)
{
    struct jet jet = jet_add(jet_scale(a, by_a), jet_scale(b, by_b));
    jet.value = value;
    return jet;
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
