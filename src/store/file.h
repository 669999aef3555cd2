/* The store on disk: versioned HDF5, laid out in docs/store-format.md. */
#ifndef STORE_FILE_H
#define STORE_FILE_H

#include "store/store.h"

#include <stdio.h>

/* Writes the file to a stream. `path` is for errors. */
inveos_status store_write(const struct store *store, FILE *to, const char *path,
                          inveos_error *error);

/* Writes the file, whole or not at all. */
inveos_status store_save(const struct store *store, const char *path, inveos_error *error);

/* Loads the store with the columns that `columns` names (see column_select). On failure there is
 * nothing to free. */
inveos_status store_read(struct store *store, const char *path, const char *columns,
                         inveos_error *error);

/* Whether the file says that it is a store, of any version. */
bool store_recognise(const char *path);

#endif
