/* The first law along one line of a table: df = -s dT, or df = (p / n) dln n. */
#ifndef STORE_FIRST_LAW_H
#define STORE_FIRST_LAW_H

#include "store/features.h"
#include "store/seams.h"

/* Tables keep six digits or more; a smaller difference between two nodes proves nothing. */
#define WORST_ROUNDING 1e-6

/* A node's specific free energy and its slope in x, which is T or ln n. */
struct tangent {
    double x, f, slope;
};

/* The table has a free energy: it has entropy, or is cold. */
struct tangent tangent_at(const struct table *table, int axis, size_t node);

/* A stable f is concave in T and convex in volume, so its change over a step lies between those of
 * the tangents at the two ends, however sharp a feature the step holds. */
struct step_bounds {
    double width;  /* of that range */
    double excess; /* how far the table's change lies outside it; not positive if inside */
    double noise;  /* what six digits could explain */
};

/* Of the step from this node to the next along the axis. */
struct step_bounds step_bounds_at(const struct table *table, int axis, size_t node);

/* A step whose change of f lies outside those bounds. */
struct contradiction {
    int axis;
    double x[COORDINATES], next; /* where it starts, and where it ends on that axis */
    double excess, share;        /* the second is relative to |f| + T |s| + |p| / n; 0 for none */
};

/* The worst over all planes in Z, each with its features, outside the seams and bad nodes. */
struct contradiction worst_contradiction(const struct table *table, const struct features *features,
                                         const struct seams *seams);

#endif
