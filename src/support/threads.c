#include "support/threads.h"

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The places, after the name, of two fields of Linux's /proc/self/stat, and a bit of the first. */
enum { FLAGS_FIELD = 7, THREADS_FIELD = 18, FORKED_WITHOUT_EXEC = 0x40 };

static bool forked;
static _Thread_local bool had_threads;

/* 0 on another system. */
static unsigned long process_field(int place)
{
    char line[1024];
    FILE *file = fopen("/proc/self/stat", "r");
    const char *at = file && fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    for (int field = 0; at && field < place; field++)
        at = strchr(at + 1, ' ');
    if (file)
        fclose(file);
    return at ? strtoul(at, NULL, 10) : 0;
}

static void before_fork(void)
{
    had_threads = process_field(THREADS_FIELD) != 1;
}

static void in_child(void)
{
    forked |= had_threads;
}

/* The host's own threads do not survive a fork either, so forks are watched from the start. One
 * from before the library was loaded is taken to have lost some. */
__attribute__((constructor)) static void watch_forks(void)
{
    forked = process_field(FLAGS_FIELD) & FORKED_WITHOUT_EXEC;
    pthread_atfork(before_fork, NULL, in_child);
}

int threads_for(int requested)
{
    return forked || omp_in_parallel() ? 1 : requested > 0 ? requested : omp_get_max_threads();
}
#else
int threads_for(int requested)
{
    (void)requested;
    return 1;
}
#endif
