/* Seams: lines of cells across which a table's free energy jumps, as where two models were joined.
 *
 * No stable free energy can jump. So a potential has a triple knot at both ends of a seam, which
 * makes its two sides independent, and inside the seam p, e and s are each blended between them. */
#ifndef STORE_SEAMS_H
#define STORE_SEAMS_H

#include "formats/table.h"

enum { MAX_SEAMS = 32, SEAM_KNOT_MULTIPLICITY = 3 };

/* The cells between two nodes of T or density. */
struct seam {
    int32_t axis, low, high;
};

/* Part of the store's header. They are in order of axis and place, and no two touch. */
struct seams {
    int32_t count;
    struct seam at[MAX_SEAMS];
    double jump[MAX_SEAMS];      /* the greatest in the specific free energy */
    double steepness[MAX_SEAMS]; /* of the blend, as in spline_bridge */
};

/* The seam that holds this cell of an axis, or NULL. */
static inline const struct seam *seam_at(const struct seams *seams, int axis, int cell)
{
    for (const struct seam *seam = seams->at; seam < seams->at + seams->count; seam++)
        if (seam->axis == axis && cell >= seam->low && cell < seam->high)
            return seam;
    return NULL;
}

/* Whether a node lies inside a wide seam, where it has no part in the fit. */
static inline bool seam_swallows(const struct seams *seams, int axis, int node)
{
    const struct seam *seam = seam_at(seams, axis, node);
    return seam && seam->low < node;
}

#endif
