/* What a table's own nodes say about its stability: what to keep, and what a repair may aim at. */
#ifndef STORE_FEATURES_H
#define STORE_FEATURES_H

#include "store/map.h"

enum mark {
    MARK_KEPT_T = 1 << AXIS_T, /* e falls from this node to the next, and the table means it */
    MARK_KEPT_N = 1 << AXIS_N, /* likewise p */
    MARK_NEAR_KEPT = 4,
    MARK_PLATEAU = 8,    /* an end of a step on which p is flat */
    MARK_SET_ASIDE = 16, /* it contradicts the smooth table round it */
    MARK_CORNER = 32,    /* in a table along density alone: the slope of p changes abruptly here */
};

enum { MAX_DEPTH = 4 };

struct features {
    uint8_t *marks; /* for each node */
    uint8_t *depth; /* how many nodes it lies inside a hole, up to MAX_DEPTH */
};

inveos_status features_find(const struct table *table, inveos_repair repair,
                            struct features *features, inveos_error *error);
void features_free(struct features *features);

/* Gives MARK_NEAR_KEPT to the nodes round each kept fall. Returns false without memory. */
bool features_mark_near_kept(const struct table *table, uint8_t *marks);

static inline bool node_is_usable(const struct table *table, const struct features *features,
                                  size_t node)
{
    return table->present[node] && !(features->marks[node] & MARK_SET_ASIDE);
}

/* Whether the table's own p falls with density, or its e with T, within two nodes of this one. */
bool node_is_near_fall(const struct table *table, size_t node);

/* For each node, a slope of `values` along T or density that the table surely has all round it: 0
 * where it is flat or noisy, and -INFINITY near a kept instability. `x` are the nodes of that axis,
 * and `rounding` the error of a value as a share of it. NULL without memory. */
float *features_sure_slopes(const struct table *table, const struct features *features, int axis,
                            const double *x, const double *values, double rounding);

#endif
