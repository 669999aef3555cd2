/* What the benchmarks share. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include "tests/matter.h"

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

/* The benchmark's matter as CompOSE files. */
void write_text_table(const struct span mesh[AXIS_COUNT], const char *folder);
void remove_text_table(const char *folder);

void measure_supernova(const char *table_path, const char *store_path);
void time_stellar_call(void);
void time_scaling(const struct span full[AXIS_COUNT]);
void time_compose_jobs(const struct span mesh[AXIS_COUNT]);

#endif
