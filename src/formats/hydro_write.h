/* Writes a table in the formats that hydro codes read. It is in nuclear units, has every node, and
 * has cv, chi_rho and chi_T beside CompOSE's fields; chemical potentials that it lacks are 0. */
#ifndef FORMATS_HYDRO_WRITE_H
#define FORMATS_HYDRO_WRITE_H

#include "formats/table.h"

inveos_status stellarcollapse_write(const struct table *table, const char *path,
                                    inveos_error *error);
inveos_status athtab_write(const struct table *table, const char *path, inveos_error *error);

#endif
