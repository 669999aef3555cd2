/* Memory for large arrays, and for those that grow. */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, aligned to a cache line, and on huge pages where the system has them. Release it with
 * free. */
void *allocate_large(size_t size);

/* Grows an array of `count` elements, so that it holds one more. `array` is the address of its
 * pointer. Returns false without memory, and leaves it as it was. */
bool memory_make_room(void *array, size_t size, size_t count, size_t *capacity);

#endif
