/* Recognises a table's format among those that are registered, and reads it. */
#ifndef FORMATS_REGISTRY_H
#define FORMATS_REGISTRY_H

#include "formats/format.h"

/* Reads a table in any format. On failure there is nothing to free. */
inveos_status table_read(const char *const *paths, size_t path_count,
                         const struct read_options *options, struct table *table,
                         inveos_error *error);

/* The same from files that are already listed, or in memory. */
inveos_status table_read_source(struct source *source, const struct read_options *options,
                                struct table *table, inveos_error *error);

#endif
