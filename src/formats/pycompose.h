/* PyCompOSE's arrays, which it writes as HDF5 and as AthenaK's .athtab. */
#ifndef FORMATS_PYCOMPOSE_H
#define FORMATS_PYCOMPOSE_H

#include "formats/node_array.h"

extern const enum axis pycompose_order[AXIS_COUNT];
extern const char *const pycompose_axes[AXIS_COUNT];

/* Adds the field or column of this name to the table. *values is NULL if it is not wanted. */
inveos_status pycompose_array(const char *name, const struct read_options *options,
                              struct table *table, double **values, inveos_error *error);

/* Checks what was read, and turns it into the table's units. */
inveos_status pycompose_finish(struct table *table, const char *path, inveos_error *error);

#endif
