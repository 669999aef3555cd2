/* Every call of inveos_device.h at one point. device_calls.c compiles as C, C++, CUDA and HIP. */
#ifndef TESTS_API_DEVICE_CALLS_H
#define TESTS_API_DEVICE_CALLS_H

#include <inveos.h>

enum { DEVICE_CALLS = 7 };

struct device_point {
    double x[3], p, e, s, guess, B[3];
    inveos_conserved conserved;

    int statuses[DEVICE_CALLS];
    inveos_state state;
    double mu[6], found[4];
    inveos_primitives primitives;
};

void device_calls_run(const inveos_device *device, struct device_point *points, int count);

#endif
