/* Stability as a property of coefficients: B-splines are not negative, so a derivative whose
 * coefficients all have one sign has that sign at every point. */
#ifndef STORE_STABILITY_H
#define STORE_STABILITY_H

#include "store/fit.h"

/* Derivative `order` (1 or 2) along `axis` (T or density) of a spline must have this sign. */
struct rule {
    int axis, order;
    double sign;
    enum basis basis;
    double *coefficients;
    const double *base; /* added to them: store->hot along T, store->cold along density; or NULL */
    double least_size; /* rounding errors are those of numbers this large, or of the coefficients */
    const float *wanted; /* for each node: the derivative, times sign, that the table surely has
                          * there, or -INFINITY where the rule is lifted */
    double shear; /* the rule is on the derivative along T less this times that along density. It is
                   * proved or flagged, but not repaired. */
};

/* For rules of order 1. Moves coefficients until they hold together, unless the build asks for no
 * repair. Then flags each cell in which a rule is not proved. */
inveos_status stability_impose(const struct fit *fit, struct store *store, const struct rule *rules,
                               int rule_count);

#endif
