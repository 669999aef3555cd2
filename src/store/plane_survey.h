/* What one plane of a table says at each node, and how rough and how consistent it is there. */
#ifndef STORE_PLANE_SURVEY_H
#define STORE_PLANE_SURVEY_H

#include "store/features.h"
#include "store/free_energy.h"

/* A table as a potential is fitted to it. Bad nodes are absent from it, and filled in. */
struct fitted_table {
    const struct table *table;
    const struct features *features;
    const struct seams *seams;
    const uint8_t *covered;      /* for each cell: whether it is outside the holes */
    double rounding;             /* the relative error of its numbers */
    const float *sure_slopes[2]; /* of s along T and p along density, when stability is imposed */
};

/* From how well e = f + T s holds. */
double table_rounding(const struct table *table);

/* Half the distance between a node's neighbours. */
double node_spacing(const struct table *table, int axis, int at);

/* The coordinate, or the step where that is larger, as at T = 0. */
static inline double node_extent(const struct table *table, int axis, int at)
{
    return fmax(table->nodes[axis][at], node_spacing(table, axis, at));
}

/* The arrays run over the plane's nodes. Those of a quantity that is not tabulated are NULL. */
struct plane_survey {
    const struct fitted_table *fitted;
    int y, count[2];
    size_t size;
    const uint8_t *present;
    double *value[DERIVED_COUNT];
    double *scale[DERIVED_COUNT];     /* a number near zero is no better known than this */
    double *roughness[DERIVED_COUNT]; /* relative to the scale */
    double rounding[DERIVED_COUNT];   /* likewise */
    double *defect; /* in the specific f: what the first law fails by, beyond those two */
    double *scratch;
    int *side[2]; /* along each axis, nodes that no seam parts have the same number */
};

/* On failure there is nothing to free. */
bool plane_survey_create(struct plane_survey *survey, const struct fitted_table *fitted, int y);
void plane_survey_free(struct plane_survey *survey);

#endif
