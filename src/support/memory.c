#define _DEFAULT_SOURCE /* NOLINT: the C library's switch for madvise */
#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 1 << 21 };

void *allocate_large(size_t size)
{
    void *memory;
    if (posix_memalign(&memory, size < 2 * (size_t)HUGE_PAGE ? CACHE_LINE : HUGE_PAGE, size) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (size >= 2 * (size_t)HUGE_PAGE)
        madvise(memory, size - size % HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return memset(memory, 0, size);
}
