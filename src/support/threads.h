/* How many threads a parallel loop gets. The library also builds without OpenMP. */
#ifndef SUPPORT_THREADS_H
#define SUPPORT_THREADS_H

#include "support/error.h"
#include "support/size_limits.h"

/* `requested`, or OpenMP's default for 0. It is always 1 inside the host's own parallel region, and
 * in a process that was forked from one with threads, where OpenMP may hang. */
int threads_for(int requested);

static inline inveos_status threads_check(int requested, inveos_error *error)
{
    return requested >= 0 && requested <= LIMIT_THREADS
               ? INVEOS_OK
               : FAIL(error, INVEOS_BAD_ARGUMENT, "the number of threads must be from 0 to %d",
                      LIMIT_THREADS);
}

#endif
