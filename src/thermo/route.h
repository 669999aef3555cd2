/* The short way through the commonest queries: a state at (T, density, Yq), T from e or s, or
 * density from p, in a cell that has no flags. Any other point takes the general way instead. */
#ifndef THERMO_ROUTE_H
#define THERMO_ROUTE_H

#include "thermo/state.h"

enum route_task {
    ROUTE_FORWARD,
    ROUTE_FROM_ENERGY,
    ROUTE_FROM_ENTROPY,
    ROUTE_FROM_PRESSURE,
    ROUTE_TASKS
};

/* What a route can give. The inputs and the coordinates are by axis. */
enum route_slot {
    SLOT_INPUT,
    SLOT_COORDINATE = SLOT_INPUT + AXIS_COUNT,
    SLOT_P = SLOT_COORDINATE + AXIS_COUNT, /* the first that needs a state */
    SLOT_E,
    SLOT_S,
    SLOT_H,
    SLOT_CV,
    SLOT_CS2,
    SLOT_STIFFNESS,
    SLOT_GAMMA1,
    SLOT_DP_DE,
    SLOT_DP_DN_E,
    ROUTE_SLOTS
};

enum { ROUTE_RESULTS = 12, ROUTE_ITERATIONS = 6 };

struct route {
    const struct evaluator *evaluator;
    struct {
        int input;             /* for an axis that the store lacks, any that is set */
        double low, high;      /* of the input, in the caller's unit */
        double offset, factor; /* the store's value is (input - offset) x factor */
    } axis[AXIS_COUNT];
    double guess_factor;
    int result_count;
    struct {
        enum route_slot slot;
        double factor, offset;
    } results[ROUTE_RESULTS];
    unsigned slots, fields; /* bits for the slots that are wanted, and the fields that they need */

    /* The general way. */
    inveos_status (*detour)(const inveos_query *query, const double *given, const double *guesses,
                            double *results);
    const inveos_query *query;
};

/* The arrays of a batch. `guess` and `statuses` may be NULL. */
struct batch {
    const inveos_input *given, *guess;
    const inveos_output *results;
    int *statuses;
};

struct route_runner {
    inveos_status (*point)(const struct route *route, const double *given, const double *guess,
                           double *results);

    /* Points begin to end. Returns the first failure, or else the greatest status. */
    inveos_status (*batch)(const struct route *route, const struct batch *batch, ptrdiff_t begin,
                           ptrdiff_t end);
};

#endif
