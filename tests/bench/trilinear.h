/* The baseline: what hydro codes use today, tuned as far as it will go.
 *
 * Logarithms of p, e and cs2, and s itself, are interpolated linearly in ln T, ln nb and Yq on an
 * even mesh. The four values of a node share a cache line, T runs fastest, nothing is checked, and
 * all of it is inlined into the loop over points. An inversion is Newton's method on the piecewise
 * linear function, kept in a bracket, so it is exact once it is in the right cell. */
#ifndef BENCH_TRILINEAR_H
#define BENCH_TRILINEAR_H

#include "tests/bench/points.h"

struct trilinear;

/* The table's mesh is even in ln T, ln nb and Yq. NULL without memory; release with free. */
struct trilinear *trilinear_create(const struct table *table, matter *model);

void trilinear_run(const struct trilinear *table, enum bench_task task,
                   const struct columns *columns, size_t count);

#endif
