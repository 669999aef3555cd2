/* What Hermite interpolation works on. */
#ifndef COMPOSE_PACKED_H
#define COMPOSE_PACKED_H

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

#endif
