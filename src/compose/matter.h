/* What a job asks of an interpolant, which is Hermite's or a spline store's. */
#ifndef COMPOSE_MATTER_H
#define COMPOSE_MATTER_H

#include "thermo/jet.h"

/* The columns of eos.thermo, but in MeV: p / nb, then energies less the neutron mass. */
enum stored {
    STORED_WORK,
    STORED_S,
    STORED_MU_B,
    STORED_MU_Q,
    STORED_MU_L,
    STORED_F,
    STORED_E,
    STORED_COUNT
};

/* In the order of CompOSE's derivative indices, from 2. */
enum free_derivative { F_T, F_TT, F_TN, F_TY, F_N, F_NN, F_NY, F_Y, F_YY, FREE_DERIVATIVES };

struct local {
    double stored[STORED_COUNT];
    double work_T, work_n, s_T;
    double free[FREE_DERIVATIVES]; /* only if they were asked for */
};

/* Which of the table's columns are wanted, by their place in it. */
struct matter_request {
    bool free_derivatives;
    const int *columns; /* -1 gives 0 */
    int column_count;
};

/* Points must be within the table's ranges. Both calls return false in a hole. */
struct interpolant {
    const struct table *table;
    const void *context;
    bool (*probe)(const void *context, const double x[AXIS_COUNT], enum stored which,
                  struct jet *jet);
    bool (*evaluate)(const void *context, const double x[AXIS_COUNT],
                     const struct matter_request *request, struct local *local, double *columns);
};

#endif
