/* The engine's entry points. It is compiled once for each instruction set, and chosen at run time.
 */
#ifndef THERMO_KERNELS_H
#define THERMO_KERNELS_H

#include "inveos.h"
#include "spline/inline.h"

#include <stdbool.h>
#include <stdint.h>

struct batch;
struct evaluator;
struct plan;
struct root_request;
struct state;

/* The engine's status for a point that needs a policy or a search. It has then written nothing. */
#define STATUS_DEFERRED ((inveos_status)INT8_MAX)

enum { BATCH_BLOCK = 16, MOST_INPUTS = 4 };

/* Points that a batch leaves to the one-lane form, with the inputs that it may have overwritten. */
struct deferred_points {
    int count;
    struct deferred_point {
        ptrdiff_t index;
        double given[MOST_INPUTS], guess;
    } at[BATCH_BLOCK];
};

struct point_kernels {
    const char *name;

    /* A plan at one point: its results, or its state with these needs. */
    inveos_status (*run)(const struct plan *plan, const double *given, const double *guess,
                         double *results);
    inveos_status (*find_state)(const struct plan *plan, const double *given, const double *guess,
                                unsigned needs, struct state *state);

    /* The steps that a search uses. A place is on the mesh, and inside the table. `given` is NULL
     * for a state that does not have the given values. */
    void (*state_at)(const struct evaluator *evaluator, const double *place, unsigned needs,
                     struct state *state);
    void (*root)(const struct evaluator *evaluator, struct root_request *request);
    bool (*root_with_ions)(const struct evaluator *evaluator, struct root_request *request);
    inveos_status (*results_of)(const struct plan *plan, const struct state *state,
                                const double *given, double *results);
    double (*column)(const struct evaluator *evaluator, const struct state *state, int column);

    /* The guide's keys for the line through the request's place. */
    void (*measure_guide)(const struct evaluator *evaluator, const struct root_request *request,
                          int32_t *keys);
};

/* Up to BATCH_BLOCK points. Returns the greatest status of those that it does not defer. */
typedef inveos_status batch_kernel(const struct plan *plan, const struct batch *batch,
                                   ptrdiff_t start, int count, struct deferred_points *deferred);

struct kernels {
    const struct point_kernels *point;
    batch_kernel *batch;
};

extern const struct point_kernels point_portable, point_avx2, point_avx512, point_neon;
batch_kernel batch_portable, batch_avx2, batch_avx512, batch_neon;

/* A device has only its own kernels, which it calls directly. */
#if SPLINE_ON_DEVICE
#define POINT_KERNEL(evaluator, name) name
#else
#define POINT_KERNEL(evaluator, name) (evaluator)->kernels->point->name
#endif

#ifndef KERNEL_SET
#define KERNEL_SET portable
#endif
#define KERNEL_JOIN(prefix, set) prefix##set
#define KERNEL_QUOTE(prefix, set) #set
#define KERNEL_APPLY(macro, prefix, set) macro(prefix, set)
#define OF_THIS_SET(prefix) KERNEL_APPLY(KERNEL_JOIN, prefix, KERNEL_SET)
#define NAME_OF_THIS_SET KERNEL_APPLY(KERNEL_QUOTE, , KERNEL_SET)

/* The fastest set that the processor runs, or the one that INVEOS_KERNELS names if it runs that. */
const struct kernels *kernels_for_this_machine(void);

#endif
