/* One-dimensional Lagrangian hydrodynamics between two walls: Godunov's method with an acoustic
 * Riemann solver, which conserves energy and needs only p and the sound speed. */
#ifndef HYDRO_LAGRANGE_H
#define HYDRO_LAGRANGE_H

#include <stdbool.h>

enum { MOST_CELLS = 4096 };

struct fluid {
    int cells;
    double x[MOST_CELLS + 1]; /* of the faces */
    double mass[MOST_CELLS], u[MOST_CELLS], rho[MOST_CELLS], e[MOST_CELLS];
    double T[MOST_CELLS], p[MOST_CELLS], cs2[MOST_CELLS];
};

/* Sets T, p and cs2 of every cell from e and rho. T holds the last step's. */
typedef bool equation_of_state(const void *context, struct fluid *fluid);

/* Returns false if the equation of state fails. */
bool fluid_advance(struct fluid *fluid, double duration, equation_of_state *eos,
                   const void *context);

#endif
