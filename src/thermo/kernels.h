/* The hot paths, compiled once for each instruction set and chosen at run time. */
#ifndef THERMO_KERNELS_H
#define THERMO_KERNELS_H

#include "solvers/outcome.h"
#include "thermo/route.h"

struct evaluator;

struct routes {
    struct route_runner runners[2][ROUTE_TASKS]; /* for cubic direct stores, and for potentials */

    /* Writes the guide's keys for the line along T that starts at this point. */
    void (*measure_guide)(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                          int32_t *keys);
};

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

    const struct routes *routes;
};

extern const struct kernels kernels_portable, kernels_avx2, kernels_avx512;
extern const struct routes routes_portable, routes_avx2, routes_avx512;

#ifndef KERNEL_SET
#define KERNEL_SET portable
#endif
#define KERNEL_JOIN(prefix, set) prefix##set
#define KERNEL_QUOTE(prefix, set) #set
#define KERNEL_APPLY(macro, prefix, set) macro(prefix, set)
#define OF_THIS_SET(prefix) KERNEL_APPLY(KERNEL_JOIN, prefix, KERNEL_SET)
#define NAME_OF_THIS_SET KERNEL_APPLY(KERNEL_QUOTE, , KERNEL_SET)

/* The fastest set that the processor runs, or the one that INVEOS_KERNELS names if it runs that. */
const struct kernels *kernels_for_this_machine(void);

#endif
