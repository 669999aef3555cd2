/* What the public handles hold. */
#ifndef API_HANDLE_H
#define API_HANDLE_H

#include "spline/shape.h"
#include "store/column.h"
#include "thermo/quantity.h"
#include "thermo/solve.h"

enum plain_call {
    PLAIN_STATE,
    PLAIN_FROM_ENERGY,
    PLAIN_FROM_ENTROPY,
    PLAIN_FROM_PRESSURE,
    PLAIN_STELLAR,
    PLAIN_MESA,
    PLAIN_CALLS
};

struct inveos_store {
    struct store store;
    struct units units;
    int threads;
    char (*column_names)[COLUMN_NAME_BYTES];
    inveos_query *plain[PLAIN_CALLS]; /* NULL for a call that this store cannot answer */
    unsigned state_members;           /* a bit for each member of inveos_state that it gives */
    struct evaluator evaluator;
};

/* How one axis is set: by which of the caller's inputs, and in what unit. */
struct query_axis {
    int input;                    /* -1 for an axis that the store lacks */
    int guess;                    /* -1 for an axis that is given */
    struct conversion conversion; /* of the input */
    double inverse_factor, guess_factor;
    double low, high; /* of a given coordinate, in the caller's unit */
};

struct query_result {
    inveos_quantity quantity;
    int input; /* that it repeats, or -1 */
    struct conversion conversion;
};

struct inveos_query {
    const inveos_store *handle;
    enum level level[COORDINATES];
    struct query_axis axis[COORDINATES];
    int given_count, guess_count, result_count;
    unsigned needs;
    bool needs_state; /* rather than only the point */
    bool needs_stellar;
    const struct route_runner *runner; /* NULL if the query has no route */
    struct route route;
    struct query_result results[];
};

/* Makes a handle that takes over the store, which is freed on failure. */
inveos_status handle_create(struct store *store, const inveos_open_options *options,
                            inveos_store **handle, inveos_error *error);

enum { EDGE_DIGITS = 10 }; /* to which the ends of an axis are printed */

/* The values of a coordinate, times `factor`, that count as inside the table: those within a few
 * roundings of an edge, or of the edge as it is printed, do too. */
struct spline_interval handle_inside(const inveos_store *handle, int axis, double factor);

/* The quantity that `density` means in the plain calls. */
static inline inveos_quantity handle_density(const inveos_store *handle)
{
    return handle->units.system == INVEOS_UNITS_CGS ? INVEOS_RHO : INVEOS_NB;
}

static inline inveos_quantity handle_composition(const inveos_store *handle)
{
    return handle->store.header->stellar ? INVEOS_X : INVEOS_YQ;
}

static inline struct conversion handle_conversion(const inveos_store *handle,
                                                  inveos_quantity quantity)
{
    return units_conversion(&handle->units, quantities[quantity].above, quantities[quantity].below);
}

/* The axis that a quantity is the coordinate of, or -1. */
static inline int axis_of(inveos_quantity quantity)
{
    return quantity == INVEOS_T                              ? AXIS_T
           : quantity == INVEOS_NB || quantity == INVEOS_RHO ? AXIS_N
           : quantity == INVEOS_YQ || quantity == INVEOS_X   ? AXIS_Y
           : quantity == INVEOS_Z                            ? AXIS_Z
                                                             : -1;
}

/* A given coordinate in the store's unit. One that counts as inside is moved there. */
static inline double query_coordinate(const inveos_query *query, int axis, double given)
{
    const struct query_axis *about = &query->axis[axis];
    const struct evaluator *evaluator = &query->handle->evaluator;
    const double x = given * about->inverse_factor;
    if (axis == AXIS_N && evaluator->shear != 0)
        return x; /* its range depends on T */
    return given >= about->low && given <= about->high ? evaluator_clamp(evaluator, axis, x) : x;
}

/* The state that a query's inputs give, with at least these needs. */
inveos_status query_state(const inveos_query *query, const double *given, const double *guesses,
                          unsigned needs, struct state *state);

/* The general way to answer a query at one point. */
inveos_status query_detour(const inveos_query *query, const double *given, const double *guesses,
                           double *results);

/* Gives a planned query a route, if there is one for it. */
void query_find_route(inveos_query *query);

inveos_status plain_calls_create(inveos_store *handle, inveos_error *error);

#endif
