/* The equations that one plane of constant Yq sets for the free energy, and their solution. */
#ifndef STORE_PLANE_H
#define STORE_PLANE_H

#include "spline/least_squares.h"
#include "store/plane_survey.h"

/* The three parts of the free energy, in the order in which they are fitted. */
enum part { PART_HOT, PART_COLD, PART_THERMAL };

/* The rows of data come first, one kind for each of enum derived. The rest ask for smoothness. */
enum row {
    DATA_ROWS = DERIVED_COUNT,
    ROW_SMOOTH_T4 = DATA_ROWS, /* no jump in the fourth derivative along T */
    ROW_SMOOTH_T5,
    ROW_SMOOTH_N3, /* likewise along density, in the cold part */
    ROW_SMOOTH_N4,
    ROW_SMOOTH_N5,
    ROW_SMOOTH_TN5, /* the same for f_T, which is out of reach of the cold part's size */
    /* As the two along T, but of f_n, which is all that shows of matter under radiation. */
    ROW_SLOPE_T4,
    ROW_SLOPE_T5,
    ROW_KINDS
};

/* What one plane of the table says, and the error that each row is allowed at each of its nodes. */
struct plane_data {
    struct plane_survey survey;
    double *tolerance[ROW_KINDS]; /* NULL leaves the kind out */
    double *block;
};

/* On failure there is nothing to free. */
bool plane_data_create(struct plane_data *data, const struct fitted_table *fitted, int y);
void plane_data_free(struct plane_data *data);

/* A part of the free energy on a plane, and the equations for it. */
struct plane {
    struct spline_strip strip;
    struct spline_equations rows[ROW_KINDS];
};

/* The coefficients of one part of the store, in plane `y` of its arrays. */
struct spline_strip plane_coefficients(const struct store *store, enum part part, int y);

/* Sets up the equations for those coefficients, less the parts before it, which are fitted. */
bool plane_create(struct plane *plane, const struct fitted_table *fitted,
                  const struct plane_data *data, const struct store *store, enum part part, int y);
void plane_free(struct plane *plane);

/* Fits the part's coefficients, in the store. */
enum spline_result plane_solve(struct plane *plane);

/* Moves plane `y` of the finished coefficients until it is stable, and flags the cells changed. */
enum spline_result plane_stabilise(const struct fitted_table *fitted, struct store *store, int y);

#endif
