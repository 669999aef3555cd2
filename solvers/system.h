/* One Newton-Raphson step in up to three unknowns. */
#ifndef SOLVERS_SYSTEM_H
#define SOLVERS_SYSTEM_H

#include <math.h>

enum { SOLVER_UNKNOWNS = 3 };

/* A residual and its gradient. The equations of one system have been scaled alike. */
struct solver_equation {
    double value, slope[SOLVER_UNKNOWNS];
};

/* Gaussian elimination with partial pivoting. A singular system gives a step that is not finite. */
static inline void solver_system_step(struct solver_equation *rows, int count, double *step)
{
    for (int a = 0; a < count; a++) {
        for (int b = a + 1; b < count; b++)
            if (fabs(rows[b].slope[a]) > fabs(rows[a].slope[a])) {
                const struct solver_equation larger = rows[b];
                rows[b] = rows[a];
                rows[a] = larger;
            }
        for (int b = a + 1; b < count; b++) {
            const double factor = rows[b].slope[a] / rows[a].slope[a];
            rows[b].value -= factor * rows[a].value;
            for (int c = a + 1; c < count; c++)
                rows[b].slope[c] -= factor * rows[a].slope[c];
        }
    }
    for (int a = count - 1; a >= 0; a--) {
        double sum = rows[a].value;
        for (int c = a + 1; c < count; c++)
            sum += rows[a].slope[c] * step[c];
        step[a] = -sum / rows[a].slope[a];
    }
}

/* Cramer's rule for two equations, which need not be scaled. */
static inline void solver_pair_step(const struct solver_equation rows[2], double step[2])
{
    const double *a = rows[0].slope, *b = rows[1].slope, inverse = 1 / (a[0] * b[1] - a[1] * b[0]);
    step[0] = (a[1] * rows[1].value - b[1] * rows[0].value) * inverse;
    step[1] = (b[0] * rows[0].value - a[0] * rows[1].value) * inverse;
}

#endif
