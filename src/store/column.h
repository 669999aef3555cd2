/* The names and natures of composition, microscopic and additional columns. */
#ifndef STORE_COLUMN_H
#define STORE_COLUMN_H

#include "store/store.h"

enum { COLUMN_NAME_BYTES = 40 };

/* The column's name in words where there are any (Y_n), or with its id (Y_10). */
void column_name(const struct store_column *column, bool by_id, char name[COLUMN_NAME_BYTES]);

/* The index of the column that has this name in either form, or -1. */
int column_find(const struct store_column *columns, int count, const char *name, size_t length);

/* The column of this kind and id, or -1. */
int column_index(const struct store_column *columns, int count, enum column_kind kind, int id);

/* Whether it is one of the fractions that share the baryons between them. */
bool column_is_mass_fraction(const struct store_column *column);

/* Phases and the A and Z of sets are read from the nearest nodes instead. */
bool column_is_splined(const struct store_column *column);

/* Marks as loaded the columns in a list of names with commas between, or "all", and those that
 * they are computed from. `path` is for the error. */
inveos_status column_select(struct store_column *columns, int count, const char *names,
                            const char *path, inveos_error *error);

#endif
