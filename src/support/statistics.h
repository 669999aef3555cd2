/* Summaries of a set of errors. */
#ifndef SUPPORT_STATISTICS_H
#define SUPPORT_STATISTICS_H

#include <stddef.h>

enum { SPREAD_BINS_PER_OCTAVE = 16, SPREAD_OCTAVES = 128 };

/* A histogram of magnitudes from 2^-64 to 2^64, good to 3% in any quantile. Starts zeroed. */
struct spread {
    size_t count;
    double worst;
    size_t worst_at;
    size_t bins[SPREAD_OCTAVES * SPREAD_BINS_PER_OCTAVE];
};

/* Adds |value|, found at the caller's position `at`. NaN counts as infinite. */
void spread_add(struct spread *spread, double value, size_t at);

/* The magnitude below which this share of the values lies; 0 if there are none. */
double spread_quantile(const struct spread *spread, double share);

/* Into rising order. None may be NaN. */
void sort_values(double *values, size_t count);

/* Sorts the values, and returns the middle one, or NaN if there are none. */
double median_of(double *values, size_t count);

#endif
