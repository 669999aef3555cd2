/* A store from the caller's function, on a mesh that is refined until it meets a tolerance. */
#include "api/build.h"
#include "api/handle.h"
#include "api/options.h"
#include "models/function.h"
#include "support/output.h"
#include "support/size_limits.h"

enum { MOST_REFINED_NODES = 4000000 };

static inveos_status fit_on_mesh(const inveos_function *function, const int count[AXIS_COUNT],
                                 const inveos_build_options *options, inveos_store **store,
                                 inveos_error *error)
{
    struct table table = {0};
    struct store fitted;
    inveos_status status = function_tabulate(function, count, &table, error);
    if (status >= 0)
        status = build_store(&table, options, &fitted, error);
    table_free(&table);
    return status < 0 ? status : handle_create(&fitted, &(inveos_open_options){0}, store, error);
}

/* The worst error of p and e halfway between the nodes of one axis. Each is taken relative to its
 * size plus its change over an e-fold, so that a zero crossing does not count. */
static double worst_error(const inveos_function *function, const int count[AXIS_COUNT],
                          const inveos_store *store, int between)
{
    double worst = 0;
    for (size_t node = 0; node < spline_tensor_size(count); node++) {
        int index[AXIS_COUNT];
        double x[AXIS_COUNT], truth[FIELD_COUNT];
        inveos_state state;
        spline_index(count, node, index);
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            x[axis] =
                function_node(function, axis, count[axis], index[axis] + 0.5 * (axis == between));
        if (index[between] + 1 == count[between] || !function_at(function, count, x, truth) ||
            inveos_state_at(store, x[AXIS_T], x[AXIS_N], x[AXIS_Y], &state) < 0)
            continue;
        const double p_scale = fabs(truth[FIELD_P]) + fmax(0, fabs(state.gamma1 * state.p)),
                     e_scale = fabs(truth[FIELD_E]) + fmax(0, x[AXIS_T] * state.cv) +
                               fabs(truth[FIELD_P]) / x[AXIS_N];
        worst = fmax(worst, fmax(fabs(state.p - truth[FIELD_P]) / p_scale,
                                 fabs(state.e - truth[FIELD_E]) / e_scale));
    }
    return worst;
}

/* Halves the cells of the axes that hold most of the error. Returns the worst error. */
static double refine(const inveos_function *function, const inveos_store *store,
                     int count[AXIS_COUNT])
{
    double errors[AXIS_COUNT], worst = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        worst = fmax(worst, errors[axis] = worst_error(function, count, store, axis));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (errors[axis] > function->tolerance && errors[axis] > worst / 4)
            count[axis] = 2 * count[axis] - 1;
    return worst;
}

static inveos_status fit_function(const inveos_function *function,
                                  const inveos_build_options *options, inveos_store **store,
                                  inveos_error *error)
{
    int count[AXIS_COUNT];
    inveos_build_options quiet = *options;
    quiet.note = function->tolerance > 0 ? NULL : options->note;
    TRY(function_check(function, count, error));
    for (double previous = INFINITY;;) {
        TRY(fit_on_mesh(function, count, &quiet, store, error));
        const double worst = function->tolerance > 0 ? refine(function, *store, count) : 0;
        if (worst <= function->tolerance)
            return INVEOS_OK;
        inveos_close(*store);
        *store = NULL;
        const bool stalled = worst < 1e-6 && worst > previous / 2;
        if (stalled || spline_tensor_size(count) > MOST_REFINED_NODES ||
            count[AXIS_T] > LIMIT_AXIS_NODES / 10 || count[AXIS_N] > LIMIT_AXIS_NODES / 10)
            return FAIL(
                error, INVEOS_FIT_FAILED, "the function is matched to %.1e, not to %.1e: %s", worst,
                function->tolerance,
                stalled ? "a finer mesh no longer helps" : "a finer mesh would be too large");
        previous = worst;
    }
}

inveos_status inveos_tabulate(const inveos_function *function, const inveos_build_options *options,
                              inveos_store **store, inveos_error *error)
{
    HOLD_TRAPS;
    inveos_function own;
    inveos_build_options own_options;
    if (store)
        *store = NULL;
    if (!function || !store)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_tabulate is NULL");
    TRY(options_copy(&own, sizeof own, function, error));
    TRY(build_options_copy(&own_options, options, error));
    const locale_t locale = plain_locale_begin();
    const inveos_status status = fit_function(&own, &own_options, store, error);
    plain_locale_end(locale);
    return status;
}
