/* The command, linked so that one allocation fails: the first whose chain of callers is not yet in
 * the file that STARVED_SITES names. It adds the chain there, and says on standard error what it
 * did. With the argument "library" it makes the calls that the command does not. */
#include "inveos.h"

#include <errno.h>
#include <execinfo.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SITES = 10000, MOST_LIVE = 10000, CALLERS = 4, LEAKED = 3 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static uint64_t sites[MOST_SITES];
static size_t site_count, live_count;
static void *live[MOST_LIVE];
static bool has_failed;

/* The linker chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
extern const char __executable_start[], etext[];

static uint64_t site_of_call(void)
{
    void *frames[CALLERS + 1];
    uint64_t site = 0;
    const int count = backtrace(frames, CALLERS + 1);
    for (int k = 0; k < count; k++) {
        const uintptr_t offset = (uintptr_t)frames[k] - (uintptr_t)__executable_start;
        if (offset < (uintptr_t)etext - (uintptr_t)__executable_start)
            site = site * 1000003 + offset;
    }
    return site;
}

static bool must_fail(void)
{
    pthread_mutex_lock(&lock);
    const uint64_t site = has_failed ? 0 : site_of_call();
    bool fails = !has_failed && site_count < MOST_SITES;
    for (size_t k = 0; fails && k < site_count; k++)
        fails = sites[k] != site;
    if (fails) {
        sites[site_count++] = site;
        has_failed = true;
    }
    pthread_mutex_unlock(&lock);
    if (fails)
        errno = ENOMEM;
    return fails;
}

static void *track(const void *gone, void *made)
{
    pthread_mutex_lock(&lock);
    for (size_t k = live_count; gone && k-- > 0;)
        if (live[k] == gone) {
            live[k] = live[--live_count];
            break;
        }
    if (made && live_count < MOST_LIVE)
        live[live_count++] = made;
    pthread_mutex_unlock(&lock);
    return made;
}

#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)
#define UNLESS_FAILING(call) (must_fail() ? NULL : track(NULL, call))

WRAP(void *, malloc, size_t size)
{
    return UNLESS_FAILING(__real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size)
{
    return UNLESS_FAILING(__real_calloc(count, size));
}

WRAP(void *, aligned_alloc, size_t alignment, size_t size)
{
    return UNLESS_FAILING(__real_aligned_alloc(alignment, size));
}

WRAP(char *, strdup, const char *text)
{
    return UNLESS_FAILING(__real_strdup(text));
}

WRAP(char *, strndup, const char *text, size_t size)
{
    return UNLESS_FAILING(__real_strndup(text, size));
}

WRAP(void *, realloc, void *old, size_t size)
{
    if (must_fail())
        return NULL;
    track(old, NULL);
    return track(NULL, __real_realloc(old, size));
}

WRAP(int, posix_memalign, void **memory, size_t alignment, size_t size)
{
    return must_fail() || __real_posix_memalign(memory, alignment, size) != 0 ||
                   !track(NULL, *memory)
               ? ENOMEM
               : 0;
}

WRAP(FILE *, open_memstream, char **text, size_t *size)
{
    return must_fail() ? NULL : __real_open_memstream(text, size);
}

WRAP(void, free, void *memory)
{
    track(memory, NULL);
    __real_free(memory);
}

static int gas(void *context, double T, double n, double Y, inveos_function_values *values)
{
    (void)context;
    values->f = (1 + Y) * T * (log(n) - 1.5 * log(T));
    return 0;
}

static int call_library(void)
{
    const inveos_function function = {sizeof function,     gas,        NULL, {1, 2, 6},
                                      {1e-3, 2e-3, 6},     {0.3, 0.3}, 1e-7, 0,
                                      INVEOS_UNITS_NUCLEAR};
    inveos_store *store = NULL, *attached = NULL;
    inveos_error error = {0};
    size_t size = 0;
    if (inveos_tabulate(&function, NULL, &store, &error) >= 0) {
        const void *image = inveos_image(store, &size);
        if (inveos_attach(image, size, NULL, &attached, &error) >= 0)
            inveos_save(attached, "out", &error);
    }
    inveos_close(attached);
    inveos_close(store);
    fputs(error.message, stderr);
    return error.status < 0 ? 2 : 0;
}

WRAP(int, main, int argc, char **argv)
{
    const char *path = getenv("STARVED_SITES");
    FILE *file = path ? fopen(path, "a+b") : NULL;
    if (file)
        rewind(file);
    site_count = file ? fread(sites, sizeof *sites, MOST_SITES, file) : MOST_SITES;
    const int exit_status =
        argc == 2 && strcmp(argv[1], "library") == 0 ? call_library() : __real_main(argc, argv);
    if (file && has_failed && fseek(file, 0, SEEK_END) == 0)
        fwrite(&sites[site_count - 1], sizeof *sites, 1, file);
    if (file)
        fclose(file);
    fprintf(stderr, "\n%s; %zu blocks leaked\n", has_failed ? "starved" : "fed", live_count);
    has_failed = true; /* spare what runs at exit */
    return live_count > 0 ? LEAKED : exit_status;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
