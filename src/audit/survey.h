/* Measures a freshly fitted store against its table, and records what it finds in the store. */
#ifndef AUDIT_SURVEY_H
#define AUDIT_SURVEY_H

#include "thermo/evaluator.h"

/* The misfit of p, e and s at the nodes, beside the error of linear interpolation in the table. */
inveos_status survey_misfit(const struct mapped_table *mapped, struct store *store,
                            inveos_error *error);

/* The least enthalpy, and the pressures at which an inversion may have several roots. */
inveos_status survey_bounds(struct store *store, inveos_error *error);

/* The size against which an error in a tabulated value is measured: the value, or its neighbours'
 * where it passes through zero. */
double survey_scale(const struct table *table, const double *values, size_t node);

#endif
