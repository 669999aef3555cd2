/* Plans a query: which input sets which axis, and where each result comes from. */
#include "api/handle.h"
#include "support/size_limits.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static enum variable given_variable(inveos_quantity quantity)
{
    switch (quantity) {
    case INVEOS_P:
        return VARIABLE_P;
    case INVEOS_E:
        return VARIABLE_E;
    case INVEOS_S:
        return VARIABLE_S;
    case INVEOS_H:
        return VARIABLE_H;
    case INVEOS_ENERGY_DENSITY:
        return VARIABLE_ENERGY_DENSITY;
    case INVEOS_MU_B:
        return VARIABLE_MU_B;
    case INVEOS_MU_L:
        return VARIABLE_MU_L;
    case INVEOS_P_GAS:
        return VARIABLE_P_GAS;
    default:
        return VARIABLE_COORDINATE;
    }
}

static inveos_status check_available(const inveos_store *handle, inveos_quantity quantity,
                                     inveos_error *error)
{
    const char *name = inveos_quantity_name(handle, quantity);
    if (!name)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "there is no quantity number %d", quantity);
    const int column = is_species(quantity) ? handle->evaluator.species[quantity - INVEOS_X_N]
                                            : quantity - INVEOS_FIRST_COLUMN;
    if (column >= 0)
        return handle->store.columns[column].loaded
                   ? INVEOS_OK
                   : FAIL(error, INVEOS_BAD_ARGUMENT,
                          "the column %s is not loaded: name it in the options of inveos_open",
                          name);
    const char *obstacle = quantity_obstacle(&handle->store, quantity);
    return obstacle ? FAIL(error, INVEOS_BAD_ARGUMENT, "%s needs %s, which this store lacks", name,
                           obstacle)
                    : INVEOS_OK;
}

static inveos_status refuse_given(const inveos_store *handle, const char *cause,
                                  inveos_error *error)
{
    const bool *has = handle->evaluator.is_given;
    char axes[32];
    snprintf(axes, sizeof axes, "%s%s%s%s%s%s", has[AXIS_T] ? ",T" : "", has[AXIS_N] ? "," : "",
             has[AXIS_N] ? quantities[handle_density(handle)].name : "", has[AXIS_Y] ? "," : "",
             has[AXIS_Y] ? quantities[handle_composition(handle)].name : "",
             !has[AXIS_Z]             ? ""
             : handle->evaluator.ions ? ",Zbar"
                                      : ",Z");
    return FAIL(error, INVEOS_BAD_ARGUMENT,
                "%s: give one quantity for each of this store's axes (%s), where p, e, s, h, "
                "energy_density or mu_b may "
                "stand for T or "
                "density, p and one of the others for both%s",
                cause, axes + 1,
                has[AXIS_Y] && handle_composition(handle) == INVEOS_YQ ? ", and mu_l for Yq" : "");
}

/* Coordinates choose first, then p, energy_density and mu_b, which take the density if that is
 * free. */
static int axis_for(const inveos_query *query, inveos_quantity quantity)
{
    const bool *has = query->handle->evaluator.is_given;
    const bool T_is_free = has[AXIS_T] && query->plan.axis[AXIS_T].input < 0;
    const bool n_is_free = has[AXIS_N] && query->plan.axis[AXIS_N].input < 0;
    switch (given_variable(quantity)) {
    case VARIABLE_COORDINATE:
        return axis_of(quantity);
    case VARIABLE_MU_L:
        return AXIS_Y;
    case VARIABLE_P_GAS:
        return T_is_free ? -1 : AXIS_N;
    case VARIABLE_P:
    case VARIABLE_ENERGY_DENSITY:
    case VARIABLE_MU_B:
        return n_is_free ? AXIS_N : AXIS_T;
    default:
        return T_is_free && n_is_free ? -1 : T_is_free ? AXIS_T : AXIS_N;
    }
}

enum { TURNS = 4 };

static int turn_of(inveos_quantity quantity)
{
    return axis_of(quantity) >= 0                                         ? 0
           : quantity == INVEOS_P                                         ? 1
           : quantity == INVEOS_ENERGY_DENSITY || quantity == INVEOS_MU_B ? 2
                                                                          : 3;
}

static double as_printed(double edge)
{
    char text[32];
    snprintf(text, sizeof text, "%.*g", EDGE_DIGITS, edge);
    return strtod(text, NULL);
}

struct spline_interval handle_inside(const inveos_store *handle, int axis, double factor)
{
    const double roundings = 16 * DBL_EPSILON, low = handle->evaluator.low[axis] * factor,
                 high = handle->evaluator.high[axis] * factor;
    return (struct spline_interval){fmin(low, as_printed(low)) -
                                        roundings * fabs(axis < AXIS_Y ? low : high),
                                    fmax(high, as_printed(high)) + roundings * fabs(high)};
}

static inveos_status plan_given(inveos_query *query, const inveos_quantity *given,
                                inveos_error *error)
{
    const inveos_store *handle = query->handle;
    for (int k = 0; k < TURNS * query->plan.given_count; k++) {
        const int input = k % query->plan.given_count;
        if (turn_of(given[input]) != k / query->plan.given_count)
            continue;
        TRY(check_available(handle, given[input], error));
        const int axis = axis_for(query, given[input]);
        bool repeated = false;
        for (int before = 0; before < input; before++)
            repeated |= given[before] == given[input];
        if (repeated || axis < 0 || !handle->evaluator.is_given[axis] ||
            query->plan.axis[axis].input >= 0) {
            char cause[2 * COLUMN_NAME_BYTES];
            snprintf(cause, sizeof cause, "%s cannot be given here",
                     inveos_quantity_name(handle, given[input]));
            return refuse_given(handle, cause, error);
        }
        struct plan_axis *about = &query->plan.axis[axis];
        query->plan.axis[axis].variable = given_variable(given[input]);
        about->input = input;
        const struct conversion conversion = handle_conversion(handle, given[input]);
        const struct spline_interval inside =
            about->variable == VARIABLE_COORDINATE &&
                    (axis != AXIS_N || !handle->evaluator.scales_density)
                ? handle_inside(handle, axis, conversion.factor)
                : (struct spline_interval){-DBL_MAX, DBL_MAX};
        about->offset = conversion.offset;
        about->factor = 1 / conversion.factor;
        about->low = inside.low;
        about->high = inside.high;
    }
    if (query->plan.axis[AXIS_Y].variable == VARIABLE_MU_L && !handle->store.header->has_leptons)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "mu_l cannot be given: the table has no leptons");
    return INVEOS_OK;
}

/* On a sheared mesh a given density is no coordinate unless T is given too. It then sets T at each
 * place on the density axis, along which the other quantity is sought. */
static void plan_shear(inveos_query *query)
{
    if (query->handle->evaluator.shear == 0 ||
        query->plan.axis[AXIS_T].variable == VARIABLE_COORDINATE ||
        query->plan.axis[AXIS_N].variable != VARIABLE_COORDINATE)
        return;
    const struct plan_axis density = query->plan.axis[AXIS_N];
    query->plan.axis[AXIS_N] = query->plan.axis[AXIS_T];
    query->plan.axis[AXIS_T] = density;
    query->plan.axis[AXIS_T].variable = VARIABLE_DENSITY;
    query->plan.axis[AXIS_T].guess = query->plan.axis[AXIS_N].guess = -1;
}

static void plan_guesses(inveos_query *query)
{
    const inveos_quantity coordinates[AXIS_COUNT] = {INVEOS_T, handle_density(query->handle),
                                                     INVEOS_YQ};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        query->plan.axis[axis].guess =
            query->plan.axis[axis].variable == VARIABLE_COORDINATE ? -1 : query->plan.guess_count++;
        query->plan.axis[axis].guess_factor =
            1 / handle_conversion(query->handle, coordinates[axis]).factor;
    }
}

static inveos_status plan_results(inveos_query *query, const inveos_quantity *given,
                                  const inveos_quantity *wanted, inveos_error *error)
{
    struct plan *plan = &query->plan;
    for (int k = 0; k < plan->result_count; k++) {
        struct plan_result *result = &query->results[k];
        TRY(check_available(query->handle, wanted[k], error));
        const struct conversion conversion = wanted[k] < INVEOS_FIRST_COLUMN
                                                 ? handle_conversion(query->handle, wanted[k])
                                                 : (struct conversion){1, 0};
        *result = (struct plan_result){
            wanted[k],
            -1,
            quantity_is_of_site(wanted[k]),
            conversion.factor,
            conversion.offset,
            wanted[k] == INVEOS_CS2 || wanted[k] == INVEOS_CS2_HYDRO ? 1 : INFINITY};
        for (int axis = 0; axis < COORDINATES; axis++)
            if (plan->axis[axis].input >= 0 && given[plan->axis[axis].input] == wanted[k])
                result->repeats = axis;
        plan->needs |= evaluator_needs(plan->evaluator, quantity_needs(wanted[k]));
        plan->needs_site |= result->is_of_site;
    }
    return INVEOS_OK;
}

/* The engine takes no unknown, or one whose variable is a polynomial. */
static void plan_engine(struct plan *plan)
{
    plan->task = TASKS;
    for (int axis = 0; axis < COORDINATES; axis++) {
        struct plan_axis *about = &plan->axis[axis];
        if (about->variable != VARIABLE_COORDINATE)
            plan->task = evaluator_task(plan->evaluator, axis, about->variable);
        if (about->input < 0)
            *about = (struct plan_axis){VARIABLE_COORDINATE, 0, -1, -DBL_MAX, DBL_MAX};
    }
    plan->needs_search = plan->guess_count > (plan->task != TASKS) ||
                         plan->axis[AXIS_T].variable == VARIABLE_DENSITY;
}

inveos_status inveos_query_create(const inveos_store *store, const inveos_quantity *given,
                                  size_t given_count, const inveos_quantity *wanted,
                                  size_t wanted_count, inveos_query **query, inveos_error *error)
{
    HOLD_TRAPS;
    if (query)
        *query = NULL;
    if (!store || !given || !query || (!wanted && wanted_count > 0))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_query_create is NULL");
    if (wanted_count > LIMIT_WANTED)
        return FAIL(error, INVEOS_TOO_LARGE, "more than the limit of %d quantities are wanted",
                    LIMIT_WANTED);
    const bool *has = store->evaluator.is_given;
    if (given_count != (size_t)has[AXIS_T] + has[AXIS_N] + has[AXIS_Y] + has[AXIS_Z])
        return refuse_given(store, "wrong number of given quantities", error);
    inveos_query *made = calloc(1, sizeof *made + wanted_count * sizeof made->results[0]);
    if (!made)
        return FAIL_MEMORY(error);
    made->handle = store;
    made->plan = (struct plan){&store->evaluator, .given_count = (int)given_count,
                               .result_count = (int)wanted_count, .results = made->results};
    for (int axis = 0; axis < COORDINATES; axis++)
        made->plan.axis[axis] = (struct plan_axis){VARIABLE_COORDINATE, -1, -1};
    inveos_status status = plan_given(made, given, error);
    if (status >= 0) {
        plan_guesses(made);
        plan_shear(made);
        status = plan_results(made, given, wanted, error);
    }
    if (status < 0) {
        free(made);
        return status;
    }
    plan_engine(&made->plan);
    *query = made;
    return INVEOS_OK;
}

void inveos_query_free(inveos_query *query)
{
    free(query);
}
