/* The equations that one plane of constant Yq sets for the free energy, and their solution. */
#ifndef STORE_PLANE_H
#define STORE_PLANE_H

#include "spline/least_squares.h"
#include "store/store.h"

/* The three parts of the free energy, in the order in which they are fitted. */
enum part { PART_HOT, PART_COLD, PART_THERMAL };

enum row {
    ROW_F,         /* f */
    ROW_S,         /* -f_T = n s */
    ROW_E,         /* f - T f_T = n e */
    ROW_P,         /* n f_n - f = p */
    ROW_MU,        /* f_n = mu_b + Yq mu_l */
    ROW_SMOOTH_T4, /* no jump in the fourth derivative along T */
    ROW_SMOOTH_T5,
    ROW_SMOOTH_N, /* nor in the fifth along density; of f_T, out of reach of the cold part's size */
    /* As the two along T, but of f_n, which is all that shows of matter under radiation. */
    ROW_SLOPE_T4,
    ROW_SLOPE_T5,
    ROW_KINDS,
    DATA_ROWS = ROW_SMOOTH_T4
};

/* A part of the free energy on a plane, and the equations for it. */
struct plane {
    struct spline_strip strip;
    struct spline_equations rows[ROW_KINDS];
    double *trust[ROW_KINDS]; /* the weights as they were before any reweighting */
    double *scratch;          /* a value for each equation of one kind */
};

/* A node's tabulated numbers as the rows see them. */
struct node_values {
    double row[DATA_ROWS];
    double mu_size; /* the sum of the magnitudes that make up ROW_MU */
};

struct node_errors {
    double row[ROW_KINDS];
    double smoothness_start; /* the share of their weight that the rows of smoothness start with */
};

/* The relative error of the table's numbers, from how well e = f + T s holds. */
double plane_rounding(const struct table *table);

struct node_errors plane_errors(const struct table *table, double rounding, enum part part,
                                const int at[AXIS_COUNT], const struct node_values *values);

/* Half the distance between a node's neighbours. */
double node_spacing(const struct table *table, int axis, int at);

/* Sets up plane `y` for one part of the store, less the parts before it, which are fitted. */
bool plane_create(struct plane *plane, const struct table *table, double rounding,
                  const struct store *store, enum part part, int y);
void plane_free(struct plane *plane);

/* Fits the part's coefficients, in the store. */
enum spline_result plane_solve(struct plane *plane);

#endif
