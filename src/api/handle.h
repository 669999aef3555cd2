/* What the public handles hold. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include "spline/shape.h"
#include "store/column.h"
#include "support/traps.h"
#include "thermo/calls.h"
#include "thermo/quantity.h"

struct inveos_store {
    struct store store;
    struct units units;
    int threads;
    char (*column_names)[COLUMN_NAME_BYTES];
    inveos_query *plain[PLAIN_CALLS]; /* which hold the plans of the calls */
    struct calls calls;
    struct evaluator evaluator;
};

struct inveos_query {
    const inveos_store *handle;
    struct plan plan;
    struct plan_result results[];
};

/* Makes a handle that takes over the store, which is freed on failure. */
inveos_status handle_create(struct store *store, const inveos_open_options *options,
                            inveos_store **handle, inveos_error *error);

enum { EDGE_DIGITS = 10 }; /* to which the ends of an axis are printed */

/* The values of a coordinate, times `factor`, that count as inside the table: those within a few
 * roundings of an edge, or of the edge as it is printed, do too. */
struct spline_interval handle_inside(const inveos_store *handle, int axis, double factor);

static inline const struct calls *handle_calls(const inveos_store *handle)
{
    return handle ? &handle->calls : NULL;
}

/* The quantity that `density` means in the plain calls. */
static inline inveos_quantity handle_density(const inveos_store *handle)
{
    return handle->units.system == INVEOS_UNITS_NUCLEAR ? INVEOS_NB : INVEOS_RHO;
}

static inline inveos_quantity handle_composition(const inveos_store *handle)
{
    return handle->evaluator.ions          ? INVEOS_ABAR
           : handle->store.header->stellar ? INVEOS_X
                                           : INVEOS_YQ;
}

/* The quantity of the fourth coordinate. */
static inline inveos_quantity handle_metals(const inveos_store *handle)
{
    return handle->evaluator.ions ? INVEOS_ZBAR : INVEOS_Z;
}

static inline struct conversion handle_conversion(const inveos_store *handle,
                                                  inveos_quantity quantity)
{
    return units_conversion(&handle->units, quantities[quantity].above, quantities[quantity].below);
}

/* The axis that a quantity is the coordinate of, or -1. */
static inline int axis_of(inveos_quantity quantity)
{
    return quantity == INVEOS_T                                                       ? AXIS_T
           : quantity == INVEOS_NB || quantity == INVEOS_RHO                          ? AXIS_N
           : quantity == INVEOS_YQ || quantity == INVEOS_X || quantity == INVEOS_ABAR ? AXIS_Y
           : quantity == INVEOS_Z || quantity == INVEOS_ZBAR                          ? AXIS_Z
                                                                                      : -1;
}

inveos_status plain_calls_create(inveos_store *handle, inveos_error *error);

#endif
