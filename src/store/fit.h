/* From a table to the coefficients of a store. */
#ifndef STORE_FIT_H
#define STORE_FIT_H

#include "spline/result.h"
#include "store/features.h"
#include "store/store.h"

/* A table whose holes are filled, and how to fit it. */
struct fit {
    const struct mapped_table *mapped; /* these two are the first of one for each plane in Z */
    const struct features *features;
    const inveos_build_options *options;
    const struct listener *listener;
    inveos_error *error;
    const struct seams *seams;
};

/* Why no free energy can be fitted to this table, or NULL. */
const char *potential_obstacle(const struct table *table);

/* Adds the table's composition, microscopic and additional columns. */
inveos_status fit_columns(const struct fit *fit, struct store *store);

/* The steps of store/schemes.h for each scheme. */
void potential_choose_basis(const struct fit *fit, struct store_header *header);
inveos_status potential_fit(const struct fit *fit, struct store *store);
inveos_status potential_stabilise(const struct fit *fit, struct store *store);
inveos_status fit_plain_fields(const struct fit *fit, struct store *store);
inveos_status direct_stabilise(const struct fit *fit, struct store *store);

static inline inveos_status fit_status(const struct fit *fit, enum spline_result result)
{
    if (result == SPLINE_NO_MEMORY)
        return FAIL_MEMORY(fit->error);
    if (result != SPLINE_OK)
        return FAIL(fit->error, INVEOS_FIT_FAILED,
                    "%s: the spline's equations are singular or overflow; are two nodes nearly "
                    "equal, or a value absurd?",
                    fit->mapped->table->source);
    return INVEOS_OK;
}

#endif
