/* Writes a table of the built-in Hempel model in the two formats of its manual. */
#ifndef FORMATS_HEMPEL_WRITE_H
#define FORMATS_HEMPEL_WRITE_H

#include "formats/table.h"

/* The extended format, of a table with leptons. */
inveos_status hempel_write(const struct table *table, const char *path, inveos_error *error);

/* The Shen 98 format, of a table without. */
inveos_status shen_write(const struct table *table, const char *path, int digits,
                         inveos_error *error);

#endif
