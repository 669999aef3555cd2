/* The hot paths, compiled once for each instruction set and chosen at run time. */
#ifndef THERMO_KERNELS_H
#define THERMO_KERNELS_H

#include "solvers/outcome.h"
#include "thermo/route.h"

struct evaluator;

struct kernels {
    const char *name;

    /* Fills in the state at its x, along_mesh and plane, which are inside the table. */
    void (*state)(const struct evaluator *evaluator, unsigned needs, struct state *state);

    /* Solves for T from e or s, or for density from p, on a line where that field is proved to
     * rise. The other coordinates and their cells are set; so is the unknown's cell, as a start. */
    enum solver_outcome (*rising_root)(const struct evaluator *evaluator, enum field field,
                                       double target, double x[COORDINATES], int cell[AXIS_COUNT]);

    /* The value of a column's spline at the state, or at the edge that it extends. */
    double (*column)(const struct evaluator *evaluator, const struct state *state,
                     const double *coefficients);

    struct route_runner runners[2][ROUTE_TASKS]; /* for cubic direct stores, and for potentials */
};

extern const struct kernels kernels_portable, kernels_avx2;

/* The fastest set that the processor runs, or the one that INVEOS_KERNELS names if it runs that. */
const struct kernels *kernels_for_this_machine(void);

#endif
