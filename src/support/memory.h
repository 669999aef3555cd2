/* Memory for large arrays that are read at random. */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <stddef.h>

/* Zeroed, aligned to a cache line, and on huge pages where the system has them. Release it with
 * free. */
void *allocate_large(size_t size);

#endif
