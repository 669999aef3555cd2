/* Writes a table in nuclear units as CompOSE text files. */
#ifndef FORMATS_COMPOSE_WRITE_H
#define FORMATS_COMPOSE_WRITE_H

#include "formats/table.h"

/* Makes the folder if need be. `digits` is the number of significant digits, 1 to 17. */
inveos_status compose_write(const struct table *table, const char *folder, int digits,
                            inveos_error *error);

#endif
