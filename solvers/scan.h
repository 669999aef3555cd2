/* Every root of a smooth function that may rise and fall, found interval by interval. */
#ifndef SOLVERS_SCAN_H
#define SOLVERS_SCAN_H

#include "solvers/newton.h"

struct solver_scan {
    solver_function *function;
    void (*on_root)(void *context, double x, bool rising);
    void *context;
    int iterations;
    double guess; /* starts Newton in the interval that holds it */

    /* Results, kept up to date by each call of solver_scan_to. */
    bool stalled;
    double least, greatest; /* of the function */
    double closest;         /* where its magnitude is least */

    bool started;
    double x, least_magnitude;
    struct solver_sample last;
};

/* Extends a zero-initialised scan up to x. Between two calls the function is taken to turn only
 * where the cubic through its values and slopes suggests, so pass every node of a spline. Pass
 * may_turn = false for an interval that is known to hold one root at most. */
void solver_scan_to(struct solver_scan *scan, double x, bool may_turn);

#endif
