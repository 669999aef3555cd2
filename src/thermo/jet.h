/* A quantity with its derivatives along the axes, and arithmetic that carries them along. */
#ifndef THERMO_JET_H
#define THERMO_JET_H

#include "formats/table.h"

struct jet {
    double value, slope[AXIS_COUNT];
};

static inline struct jet jet_coordinate(int axis, double value)
{
    return (struct jet){value, {axis == AXIS_T, axis == AXIS_N, axis == AXIS_Y}};
}

/* A function of two jets, from its value and its derivatives in them. */
static inline struct jet jet_chain(double value, double by_a, struct jet a, double by_b,
                                   struct jet b)
{
    return (struct jet){value,
                        {by_a * a.slope[0] + by_b * b.slope[0],
                         by_a * a.slope[1] + by_b * b.slope[1],
                         by_a * a.slope[2] + by_b * b.slope[2]}};
}

static inline struct jet jet_scale(struct jet a, double factor)
{
    return (struct jet){factor * a.value,
                        {factor * a.slope[0], factor * a.slope[1], factor * a.slope[2]}};
}

static inline struct jet jet_add(struct jet a, struct jet b)
{
    return jet_chain(a.value + b.value, 1, a, 1, b);
}

static inline struct jet jet_subtract(struct jet a, struct jet b)
{
    return jet_chain(a.value - b.value, 1, a, -1, b);
}

static inline struct jet jet_multiply(struct jet a, struct jet b)
{
    return jet_chain(a.value * b.value, b.value, a, a.value, b);
}

static inline struct jet jet_divide(struct jet a, struct jet b)
{
    const double inverse = 1 / b.value, quotient = a.value * inverse;
    return jet_chain(quotient, inverse, a, -quotient * inverse, b);
}

static inline struct jet jet_log(struct jet a)
{
    struct jet result = jet_scale(a, 1 / a.value);
    result.value = log(a.value);
    return result;
}

#endif
