#include "support/statistics.h"

#include <math.h>
#include <stdlib.h>

enum { BINS = SPREAD_OCTAVES * SPREAD_BINS_PER_OCTAVE, LOWEST_OCTAVE = -SPREAD_OCTAVES / 2 };

static int bin_of(double size)
{
    if (size == 0 || isinf(size))
        return size == 0 ? 0 : BINS - 1;
    int octave;
    const double mantissa = frexp(size, &octave);
    const int bin = (octave - 1 - LOWEST_OCTAVE) * SPREAD_BINS_PER_OCTAVE +
                    (int)((2 * mantissa - 1) * SPREAD_BINS_PER_OCTAVE);
    return bin < 0 ? 0 : bin < BINS ? bin : BINS - 1;
}

void spread_add(struct spread *spread, double value, size_t at)
{
    const double size = isnan(value) ? INFINITY : fabs(value);
    if (spread->count++ == 0 || size > spread->worst) {
        spread->worst = size;
        spread->worst_at = at;
    }
    spread->bins[bin_of(size)]++;
}

double spread_quantile(const struct spread *spread, double share)
{
    int bin = 0;
    size_t below = spread->bins[0];
    while (bin < BINS - 1 && (double)below < share * (double)spread->count)
        below += spread->bins[++bin];
    if (bin == 0)
        return 0;
    const double mantissa = 1 + (bin % SPREAD_BINS_PER_OCTAVE + 0.5) / SPREAD_BINS_PER_OCTAVE;
    return fmin(spread->worst, ldexp(mantissa, bin / SPREAD_BINS_PER_OCTAVE + LOWEST_OCTAVE));
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_values(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
}

double median_of(double *values, size_t count)
{
    sort_values(values, count);
    return count > 0 ? values[count / 2] : NAN;
}
