/* Where T(e) starts without a good guess: the energy at each node along T, on a coarse mesh of
 * lines. The energy is counted from a floor that is found exactly at each point, since in
 * degenerate matter it changes far more from line to line than along one. */
#ifndef THERMO_GUIDE_H
#define THERMO_GUIDE_H

#include "spline/tensor.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct evaluator;

struct guide {
    int32_t *keys;
    int length, lines_along_n;
    int n_shift, y_shift;       /* a line serves 2^shift cells of each axis */
    struct spline_tensor floor; /* of a direct store: e's coefficients at the lowest T */
};

/* Does nothing for a store that has no route to T(e). Returns false without memory. */
bool guide_create(struct evaluator *evaluator);
void guide_free(struct guide *guide);

/* Keys rise as the values do. */
static inline int32_t guide_key(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int32_t size = (int32_t)(bits >> 32 & INT32_MAX);
    return bits >> 63 ? -size : size;
}

static inline int32_t *guide_line(const struct guide *guide, int n_cell, int y_cell)
{
    return guide->keys + (ptrdiff_t)((y_cell >> guide->y_shift) * guide->lines_along_n +
                                     (n_cell >> guide->n_shift)) *
                             guide->length;
}

#endif
