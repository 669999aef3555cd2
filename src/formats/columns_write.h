/* Writes a table in cgs as a plain column file. */
#ifndef FORMATS_COLUMNS_WRITE_H
#define FORMATS_COLUMNS_WRITE_H

#include "formats/table.h"

inveos_status columns_write(const struct table *table, const char *path, int digits,
                            inveos_error *error);

#endif
