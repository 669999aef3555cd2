/* Chooses among the compiled sets of kernels. */
#include "thermo/kernels.h"

#include <stdlib.h>
#include <string.h>

const struct kernels *kernels_for_this_machine(void)
{
    const struct kernels *runnable[3] = {&kernels_portable};
    int count = 1;
#if defined(KERNELS_avx2)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        runnable[count++] = &kernels_avx2;
#endif
#if defined(KERNELS_avx512)
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        runnable[count++] = &kernels_avx512;
#endif
    const char *wish = getenv("INVEOS_KERNELS");
    for (int k = 0; wish && k < count; k++)
        if (strcmp(wish, runnable[k]->name) == 0)
            return runnable[k];
    return runnable[count - 1];
}
