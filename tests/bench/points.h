/* What the benchmark times, and the arrays that each contender works on. */
#ifndef BENCH_POINTS_H
#define BENCH_POINTS_H

#include "tests/matter.h"

enum bench_task {
    TASK_FORWARD,
    TASK_ENERGY_WARM,
    TASK_ENERGY_COLD,
    TASK_ENTROPY,
    TASK_PRESSURE,
    TASK_COUNT
};

/* given[axis] is the coordinate, or the quantity that stands for it. */
struct columns {
    const double *given[AXIS_COUNT];
    const double *guess; /* NULL for none */
    double *results[3];  /* p, e and cs2; or the unknown */
};

#endif
