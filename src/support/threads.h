/* How many threads a parallel loop gets. The library also builds without OpenMP. */
#ifndef SUPPORT_THREADS_H
#define SUPPORT_THREADS_H

#include "support/error.h"
#include "support/size_limits.h"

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

static inline inveos_status threads_check(int requested, inveos_error *error)
{
    return requested >= 0 && requested <= LIMIT_THREADS
               ? INVEOS_OK
               : FAIL(error, INVEOS_BAD_ARGUMENT, "the number of threads must be from 0 to %d",
                      LIMIT_THREADS);
}

#endif
