/* Shares the points of a batch among threads. */
#ifndef API_SHARE_H
#define API_SHARE_H

#include "inveos.h"

#include <stdbool.h>

/* Returns the status of the first point that failed, or else the greatest. */
typedef inveos_status range_job(const void *context, ptrdiff_t begin, ptrdiff_t end);

/* Runs a job on `count` points, in chunks of a size that outweighs the cost of a thread's turn. */
inveos_status share_points(range_job *job, const void *context, ptrdiff_t count, ptrdiff_t chunk,
                           int most_threads);

static inline bool inputs_are_set(const inveos_input *arrays, int count)
{
    for (int k = 0; k < count; k++)
        if (!arrays || !arrays[k].values)
            return false;
    return true;
}

#endif
