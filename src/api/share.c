#include "api/share.h"

#include "support/threads.h"

#include <stdint.h>

/* Threads take chunks as they come free. A failure is keyed by its chunk, so that the first one
 * wins. */
inveos_status share_points(range_job *job, const void *context, ptrdiff_t count, ptrdiff_t chunk,
                           int most_threads)
{
    enum { FAILURES = 64 };
    const ptrdiff_t chunks = (count + chunk - 1) / chunk, most = chunks / 2;
    const int allowed = most > 1 ? threads_for(most_threads) : 1,
              threads = allowed < most ? allowed : (int)most;
    if (threads <= 1)
        return job(context, 0, count);
    ptrdiff_t failure = PTRDIFF_MAX;
    int greatest = INVEOS_OK;
    /* clang-format off */
#pragma omp parallel for schedule(guided) num_threads(threads) reduction(min: failure) reduction(max: greatest)
    /* clang-format on */
    for (ptrdiff_t k = 0; k < chunks; k++) {
        const inveos_status status =
            job(context, k * chunk, k + 1 < chunks ? (k + 1) * chunk : count);
        greatest = status > greatest ? status : greatest;
        if (status < 0 && k * FAILURES - status < failure)
            failure = k * FAILURES - status;
    }
    return (inveos_status)(failure < PTRDIFF_MAX ? -(failure % FAILURES) : greatest);
}
