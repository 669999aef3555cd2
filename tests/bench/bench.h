/* What the benchmarks share. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include "tests/matter.h"
#include "tests/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "bench: %s\n", what);
    exit(EXIT_FAILURE);
}

/* Point k of a sweep, which is a triangle wave across each axis with steps of 0.29%, 0.30% and
 * 1e-4. With a seed, the point is random instead. */
static inline double bench_coordinate(int axis, double low, double high, int k, uint64_t *seed)
{
    static const double steps[AXIS_COUNT] = {0.0029, 0.003, 1e-4};
    const double range = axis == AXIS_Y ? high - low : log(high / low);
    const double wave = fabs(fmod(0.3 + k * steps[axis] / range, 2) - 1);
    const double u = 1e-9 + (1 - 2e-9) * (seed ? random_unit(seed) : wave);
    return axis == AXIS_Y ? low + u * range : low * exp(u * range);
}

/* The benchmark's matter as CompOSE files. */
void write_text_table(const struct span mesh[AXIS_COUNT], const char *folder);
void remove_text_table(const char *folder);

void measure_supernova(const char *table_path, const char *store_path);
void time_queries(const char *store_path);
void time_recovery(const char *store_path);
void time_stellar_call(void);
void time_scaling(const struct span full[AXIS_COUNT]);
void time_compose_jobs(const struct span mesh[AXIS_COUNT]);

#endif
