/* What the writers for hydro codes share. */
#ifndef FORMATS_HYDRO_TABLE_H
#define FORMATS_HYDRO_TABLE_H

#include "formats/table.h"

/* These formats' readers find a cell by dividing, and take the logarithm of the pressure. */
inveos_status hydro_table_check(const struct table *table, const char *path, inveos_error *error);

struct hydro_node {
    double T, n, v[FIELD_COUNT];
    double gamma1, dp_de;
};

struct hydro_node hydro_node_state(const struct table *table, size_t node);

#endif
