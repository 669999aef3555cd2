/* What is wrong with a table or a store. Each call reports its checks in the open section. */
#ifndef AUDIT_AUDIT_H
#define AUDIT_AUDIT_H

#include "audit/check.h"
#include "thermo/evaluate.h"

/* Values at single nodes and between neighbours. Non-finite nodes are marked absent on the way. */
void audit_values(struct audit *audit, struct table *table);

/* The relations that make the table's numbers one equation of state. */
inveos_status audit_consistency(struct audit *audit, const struct table *table,
                                inveos_error *error);

void audit_store(struct audit *audit, const struct evaluator *evaluator);

/* Adds the relative difference of cs2_hydro from cs2 in the middle of each cell, or of a sample. */
void audit_sound_speeds(const struct evaluator *evaluator, struct spread *disagreement);

/* A table's values are taken to be good to this share of their size. */
#define AUDIT_ROUNDING 1e-6

/* Whether a node has a present neighbour `step` nodes away along an axis, and which. */
static inline bool audit_neighbour(const struct table *table, size_t node, int axis, int step,
                                   size_t *other)
{
    const size_t stride = spline_stride(table->count, axis);
    const int at = (int)(node / stride % (size_t)table->count[axis]) + step;
    *other = node + (size_t)step * stride;
    return at >= 0 && at < table->count[axis] && table->present[*other];
}

struct difference {
    double slope, error; /* the error of truncation and rounding; both NaN without neighbours */
};

struct difference audit_difference(const struct table *table, const double *values, size_t node,
                                   int axis);

#endif
