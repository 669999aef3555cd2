/* Cholesky factorisation of a symmetric matrix whose band varies in width.
 *
 * The lower triangle is held in panels of BAND_PANEL columns, each dense down to the last row that
 * it or an earlier one reaches (George and Liu 1981, chapter 4). So the work is done by BLAS 3. */
#ifndef SPLINE_BAND_H
#define SPLINE_BAND_H

#include "spline/result.h"
#include "spline/sparse.h"

enum { BAND_PANEL = 32 };

struct band {
    int order, panels;
    int *reach;     /* for each panel: one past its last row */
    size_t *offset; /* of each panel among the values, and then their number */
    double *values;
};

/* A matrix of zeros with room for M'M of each of these sparse matrices M. Its size is limited to
 * `most_values`. On failure there is nothing to free. */
enum spline_result band_create(struct band *band, int order, const struct sparse *const *matrices,
                               int matrix_count, size_t most_values);
void band_free(struct band *band);

static inline size_t band_size(const struct band *band)
{
    return band->offset[band->panels];
}

/* Adds M' diag(weight) M, for one of those matrices. NULL weighs each row by 1. */
void band_add_squares(struct band *band, const struct sparse *matrix, const double *weight);

void band_add_identity(struct band *band, double multiple);

/* Raises the diagonal by the share `ridge`, and replaces the matrix by its factor. Returns false if
 * it is not positive definite. */
bool band_factorise(struct band *band, double ridge);

/* Overwrites a right-hand side with the solution. */
void band_solve(const struct band *band, double *x);

#endif
