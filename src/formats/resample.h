/* Rows on a mesh in T and p, or in density and e, have no mesh in T and density. This gives them
 * one, by interpolating along each of their lines. */
#ifndef FORMATS_RESAMPLE_H
#define FORMATS_RESAMPLE_H

#include "formats/scatter_rows.h"

/* Replaces the rows by ones with a common mesh along `axis`. For AXIS_N the lines are isotherms on
 * a mesh in p, and for AXIS_T isochores on a mesh in e. */
inveos_status resample(struct scatter *scatter, enum axis axis, struct table *table,
                       inveos_error *error);

#endif
