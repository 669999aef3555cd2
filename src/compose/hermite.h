/* The official program's interpolant: each column by itself, in T, nb and Yq themselves. */
#ifndef COMPOSE_HERMITE_H
#define COMPOSE_HERMITE_H

#include "compose/line_rule.h"
#include "compose/matter.h"
#include "spline/locator.h"

enum { PACKED = 8 };

/* Q1 to Q7 as they are written, with a cache line for each node. */
struct packed_table {
    const struct table *table;
    double (*nodes)[PACKED];
    bool has_holes;
};

struct hermite {
    const struct packed_table *packed;
    int degree[AXIS_COUNT], width[AXIS_COUNT]; /* of the polynomials, and of the stencils */
    int plane[2], line; /* the axes, in the roles that they have beside a hole */
    struct spline_locator locator[AXIS_COUNT];
    struct stencil *stencils[AXIS_COUNT]; /* for both ends of each cell */
};

/* Of one column: at[dT][dn][dY], up to the second order in all. */
struct partials {
    double at[DERIVATIVES][DERIVATIVES][DERIVATIVES];
};

inveos_status packed_table_init(struct packed_table *packed, const struct table *table,
                                inveos_error *error);
void packed_table_free(struct packed_table *packed);
void packed_to_stored(const struct table *table, double values[STORED_COUNT]);

/* Order 2 is a quintic in the plane of the first two axes that vary, unless `always_cubic`. */
inveos_status hermite_init(struct hermite *hermite, const struct packed_table *packed,
                           const int order[AXIS_COUNT], bool always_cubic, inveos_error *error);
void hermite_free(struct hermite *hermite);

/* Returns false in a hole. */
bool hermite_partials(const struct hermite *hermite, const double x[AXIS_COUNT], enum stored which,
                      struct partials *partials);

struct interpolant hermite_matter(const struct hermite *hermite);

#endif
