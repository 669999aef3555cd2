#include "support/threads.h"

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>

static bool forked;

static void note_fork(void)
{
    forked = true;
}

static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, note_fork);
}

int threads_for(int requested)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const int threads = forked || omp_in_parallel() ? 1
                        : requested > 0             ? requested
                                                    : omp_get_max_threads();
    if (threads > 1)
        pthread_once(&once, watch_forks);
    return threads;
}
#else
int threads_for(int requested)
{
    (void)requested;
    return 1;
}
#endif
