#include "support/blas.h"

enum { OPENBLAS_OWN_THREADS = 1 };

/* Other libraries lack OpenBLAS's calls. Apple's linker wants a definition even of a weak symbol.
 */
#ifdef __APPLE__
#include <dlfcn.h>
#define FIND(type, name) (__extension__(type) dlsym(RTLD_DEFAULT, #name))
#else
extern int openblas_get_parallel(void) __attribute__((weak));
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));
#define FIND(type, name) name
#endif

int blas_swap_threads(int count)
{
    int (*const variant)(void) = FIND(int (*)(void), openblas_get_parallel);
    int (*const get)(void) = FIND(int (*)(void), openblas_get_num_threads);
    void (*const set)(int) = FIND(void (*)(int), openblas_set_num_threads);
    if (!variant || !get || !set || variant() != OPENBLAS_OWN_THREADS)
        return 1;
    const int before = get();
    if (before != count)
        set(count);
    return before;
}
