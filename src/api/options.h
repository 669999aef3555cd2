/* Reads a caller's struct that may be older or newer than the library. */
#ifndef API_OPTIONS_H
#define API_OPTIONS_H

#include "support/error.h"

#include <stdbool.h>
#include <string.h>

enum { LARGEST_OPTIONS = 4096 };

/* Copies `given`, which starts with its size and may be NULL, over the defaults in `own`. */
static inline inveos_status options_copy(void *own, size_t own_size, const void *given,
                                         inveos_error *error)
{
    size_t size = 0;
    memset(own, 0, own_size);
    if (!given)
        return INVEOS_OK;
    memcpy(&size, given, sizeof size);
    if (size < sizeof size || size > LARGEST_OPTIONS)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the options' size is not set: initialise them with INVEOS_INIT");
    for (size_t k = own_size; k < size; k++)
        if (((const char *)given)[k] != 0)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "an option is set that inveos " INVEOS_VERSION " does not have");
    memcpy(own, given, size < own_size ? size : own_size);
    return INVEOS_OK;
}

static inline bool paths_are_given(const char *const *paths, size_t count)
{
    for (size_t k = 0; paths && k < count; k++)
        if (!paths[k])
            return false;
    return paths && count > 0;
}

#endif
