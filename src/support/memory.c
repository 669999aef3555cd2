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

bool memory_make_room(void *array, size_t size, size_t count, size_t *capacity)
{
    void *elements;
    if (count < *capacity)
        return true;
    memcpy((void *)&elements, array, sizeof elements);
    const size_t grown = *capacity + *capacity / 4 + 64;
    void *moved = realloc(elements, grown * size);
    if (!moved)
        return false;
    memcpy(array, (const void *)&moved, sizeof moved);
    *capacity = grown;
    /* cppcheck-suppress memleak ; the caller's pointer now holds it */
    return true;
}
