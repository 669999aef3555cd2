/* From a table in memory to a store: prepares the table, chooses the scheme, and says what it did.
 */
#ifndef API_BUILD_STORE_H
#define API_BUILD_STORE_H

#include "store/store.h"

static inline struct listener listener_of(const inveos_build_options *options)
{
    return (struct listener){options->progress, options->note, options->context};
}

/* Trims the table and fills its holes on the way. On failure there is no store to free. */
inveos_status build_store(struct table *table, const inveos_build_options *options,
                          struct store *store, inveos_error *error);

#endif
