/* Builds a store in memory, for callers inside the project that already have a table. */
#ifndef API_BUILD_H
#define API_BUILD_H

#include "store/store.h"

/* Copies and checks a caller's options, which may be NULL. */
inveos_status build_options_copy(inveos_build_options *options, const inveos_build_options *given,
                                 inveos_error *error);

/* Reads a table as these options say. On failure there is nothing to free. */
inveos_status build_read_table(const char *const *paths, size_t count,
                               const inveos_build_options *options, struct table *table,
                               inveos_error *error);

/* Trims the table and fills its holes on the way. On failure there is no store to free. */
inveos_status build_store(struct table *table, const inveos_build_options *options,
                          struct store *store, inveos_error *error);

#endif
