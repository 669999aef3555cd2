/* How many threads a parallel loop gets. The library also builds without OpenMP. */
#ifndef SUPPORT_THREADS_H
#define SUPPORT_THREADS_H

#ifdef _OPENMP
#include <omp.h>
#endif

/* `requested`, or OpenMP's default for 0; but always 1 inside the host's own parallel region. */
static inline int threads_for(int requested)
{
#ifdef _OPENMP
    if (!omp_in_parallel())
        return requested > 0 ? requested : omp_get_max_threads();
#endif
    (void)requested;
    return 1;
}

#endif
