#include "thermo/kernels.h"

#include <stdlib.h>
#include <string.h>

const struct kernels *kernels_for_this_machine(void)
{
    static const struct kernels portable = {&point_portable, batch_portable};
    const struct kernels *runnable[4] = {&portable};
    int count = 1;
#if defined(KERNELS_avx2)
    static const struct kernels avx2 = {&point_avx2, batch_avx2};
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        runnable[count++] = &avx2;
#endif
#if defined(KERNELS_avx512)
    static const struct kernels avx512 = {&point_avx512, batch_avx512};
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        runnable[count++] = &avx512;
#endif
#if defined(KERNELS_neon)
    static const struct kernels neon = {&point_neon, batch_neon};
    runnable[count++] = &neon;
#endif
    const char *wish = getenv("INVEOS_KERNELS");
    for (int k = 0; wish && k < count; k++)
        if (strcmp(wish, runnable[k]->point->name) == 0)
            return runnable[k];
    return runnable[count - 1];
}
