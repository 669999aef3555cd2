/* A seeded generator (SplitMix64), so that every run sees the same points. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <math.h>
#include <stdint.h>

/* Uniform in [0, 1). */
static inline double random_unit(uint64_t *seed)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

static inline double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * random_unit(seed);
}

/* Uniform in the logarithm. */
static inline double random_scale(uint64_t *seed, double low, double high)
{
    return fmin(high, low * pow(high / low, random_unit(seed)));
}

#endif
