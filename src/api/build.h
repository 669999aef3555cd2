/* The options of a build, and the reading of its table. */
#ifndef API_BUILD_H
#define API_BUILD_H

#include "api/build_store.h"

/* Copies and checks a caller's options, which may be NULL. */
inveos_status build_options_copy(inveos_build_options *options, const inveos_build_options *given,
                                 inveos_error *error);

/* Reads a table as these options say. On failure there is nothing to free. */
inveos_status build_read_table(const char *const *paths, size_t count,
                               const inveos_build_options *options, struct table *table,
                               inveos_error *error);

/* Reads a table and fits it, or with no paths builds ionised matter. On failure there is no store
 * to free. */
inveos_status build_from_files(const char *const *paths, size_t count,
                               const inveos_build_options *options, struct store *store,
                               inveos_error *error);

#endif
