/* High divided differences, which show what a table's nodes do not resolve. */
#ifndef STORE_ROUGHNESS_H
#define STORE_ROUGHNESS_H

#include <math.h>
#include <stddef.h>

/* Seven nodes give the sixth difference, the lowest that a quintic cannot follow. */
enum { DIFFERENCE_NODES = 7 };

/* The weights of the highest divided difference on `count` nodes, up to a common factor. */
static inline void difference_weights(const double *x, int count, double *weight)
{
    const double inverse_span = 1 / (x[count - 1] - x[0]);
    for (int k = 0; k < count; k++) {
        double product = 1;
        for (int m = 0; m < count; m++)
            product *= m == k ? 1 : (x[k] - x[m]) * inverse_span;
        weight[k] = 1 / product;
    }
}

/* The weight of node k in the polynomial through `count` nodes, at x. */
static inline double lagrange_weight(const double *nodes, int count, int k, double x)
{
    double weight = 1;
    for (int m = 0; m < count; m++)
        weight *= m == k ? 1 : (x - nodes[m]) / (nodes[k] - nodes[m]);
    return weight;
}

/* The highest difference, as the least relative change of the values that would cancel it. On an
 * even mesh this is 20/64 of the error of predicting the middle one of seven from the others. */
static inline double relative_roughness(const double *weight, const double *value,
                                        const double *scale, int count, ptrdiff_t stride)
{
    double difference = 0, size = 0;
    for (int k = 0; k < count; k++) {
        difference += weight[k] * value[k * stride];
        size += fabs(weight[k]) * scale[k * stride];
    }
    return size > 0 ? fabs(difference) / size : 0;
}

#endif
