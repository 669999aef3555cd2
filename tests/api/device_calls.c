#include "tests/api/device_calls.h"

#include <inveos_device.h>

INVEOS_DEVICE static inline void call_all(const inveos_device *eos, struct device_point *at)
{
    const double T = at->x[0], rho = at->x[1], Yq = at->x[2], guess = at->guess;
    int *status = at->statuses;
    status[0] = inveos_device_state_at(eos, T, rho, Yq, &at->state);
    status[1] = inveos_device_chemical_potentials(eos, T, rho, Yq, at->mu);
    status[2] = inveos_device_temperature_from_energy(eos, at->e, rho, Yq, guess, &at->found[0]);
    status[3] = inveos_device_temperature_from_entropy(eos, at->s, rho, Yq, guess, &at->found[1]);
    status[4] = inveos_device_temperature_from_pressure(eos, at->p, rho, Yq, guess, &at->found[2]);
    status[5] = inveos_device_density_from_pressure(eos, at->p, T, Yq, 0, &at->found[3]);
    status[6] =
        inveos_device_recover(eos, NULL, &at->conserved, at->B, NULL, guess, &at->primitives);
}

#if defined(__CUDACC__) || defined(__HIP__)
__global__ void call_on_device(const inveos_device *device, struct device_point *points)
{
    call_all(device, points + threadIdx.x);
}
#else
/* The tests' memory is the host's, so the region must run there. */
void device_calls_run(const inveos_device *device, struct device_point *points, int count)
{
#pragma omp target is_device_ptr(device, points) if (count < 0)
    for (int k = 0; k < count; k++)
        call_all(device, points + k);
}
#endif
