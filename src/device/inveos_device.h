/* inveos on a GPU: the calls for one point, for CUDA, HIP, Kokkos and OpenMP target code.
 *
 * They read the copy of a store that inveos_device_pack makes, and have the arguments, units,
 * policies and statuses of the calls in inveos.h. docs/gpu.md shows their use.
 *
 * The build writes the library's own engine into the installed form of this file. In C++ its names
 * are kept in a namespace. In C they are not, so include this in a small file of its own there. */
#ifndef INVEOS_DEVICE_H
#define INVEOS_DEVICE_H

#include <inveos.h>

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#if defined(__HIP__)
#include <hip/hip_runtime.h>
#endif

#if defined(__CUDACC__) || defined(__HIP__)
#define INVEOS_DEVICE __host__ __device__
#else
#define INVEOS_DEVICE
#endif

/* The engine is C, which a C++ host's warnings would find fault with. */
#pragma GCC system_header
#ifdef __NVCC__
#pragma nv_diagnostic push
#pragma nv_diag_suppress 177, 550, 20011, 20014
#endif
#ifdef _OPENMP
#pragma omp declare target
#endif
#ifdef __cplusplus
namespace inveos_engine
{
#endif

#define SPLINE_ON_DEVICE 1
/* clang-format off */
#include "thermo/point.c"
#include "solvers/scan.c"
#include "thermo/evaluate.c"
#include "thermo/extension.c"
#include "thermo/job.c"
#include "thermo/search.c"
#include "thermo/inversion.c"
#include "device/copy.h"
/* clang-format on */

/* A copy from another version of the library answers no call. */
static inline const struct calls *calls_of(const inveos_device *device)
{
    const struct device_copy *copy = (const struct device_copy *)(const void *)device;
    return copy && copy->layout == DEVICE_LAYOUT ? &copy->calls : NULL;
}

static inline inveos_status inveos_device_state_at(const inveos_device *device, double T,
                                                   double density, double Yq, inveos_state *state)
{
    return call_state(calls_of(device), T, density, Yq, state);
}

/* mu_b, mu_q, mu_l, mu_n, mu_p and mu_e, with rest mass. One that the store lacks is NaN. */
static inline inveos_status inveos_device_chemical_potentials(const inveos_device *device, double T,
                                                              double density, double Yq,
                                                              double mu[6])
{
    return call_run(calls_of(device), PLAIN_POTENTIALS, T, density, Yq, 0, POTENTIAL_MEMBERS, mu);
}

static inline inveos_status inveos_device_temperature_from_energy(const inveos_device *device,
                                                                  double e, double density,
                                                                  double Yq, double guess,
                                                                  double *T)
{
    return call_run(calls_of(device), PLAIN_FROM_ENERGY, e, density, Yq, guess, 1, T);
}

static inline inveos_status inveos_device_temperature_from_entropy(const inveos_device *device,
                                                                   double s, double density,
                                                                   double Yq, double guess,
                                                                   double *T)
{
    return call_run(calls_of(device), PLAIN_FROM_ENTROPY, s, density, Yq, guess, 1, T);
}

static inline inveos_status inveos_device_temperature_from_pressure(const inveos_device *device,
                                                                    double p, double density,
                                                                    double Yq, double guess,
                                                                    double *T)
{
    return call_run(calls_of(device), PLAIN_T_FROM_PRESSURE, p, density, Yq, guess, 1, T);
}

static inline inveos_status inveos_device_density_from_pressure(const inveos_device *device,
                                                                double p, double T, double Yq,
                                                                double guess, double *density)
{
    return call_run(calls_of(device), PLAIN_FROM_PRESSURE, T, p, Yq, guess, 1, density);
}

static inline inveos_status inveos_device_recover(const inveos_device *device,
                                                  const inveos_recovery_options *options,
                                                  const inveos_conserved *conserved,
                                                  const double *B, const double *metric,
                                                  double guess, inveos_primitives *primitives)
{
    const inveos_recovery_options usual = {sizeof usual};
    return call_recover(calls_of(device), options ? options : &usual, conserved, B, metric, guess,
                        primitives);
}

#ifdef __cplusplus
} /* namespace inveos_engine */
using inveos_engine::inveos_device_chemical_potentials;
using inveos_engine::inveos_device_density_from_pressure;
using inveos_engine::inveos_device_recover;
using inveos_engine::inveos_device_state_at;
using inveos_engine::inveos_device_temperature_from_energy;
using inveos_engine::inveos_device_temperature_from_entropy;
using inveos_engine::inveos_device_temperature_from_pressure;
#endif
#ifdef _OPENMP
#pragma omp end declare target
#endif
#ifdef __NVCC__
#pragma nv_diagnostic pop
#endif

#endif
