/* Builds a store in memory, for callers inside the project that already have a table. */
#ifndef API_BUILD_H
#define API_BUILD_H

#include "store/store.h"

/* Trims the table and fills its holes on the way. On failure there is no store to free. */
inveos_status build_store(struct table *table, const inveos_build_options *options,
                          struct store *store, inveos_error *error);

#endif
