/* Finds out whether a query is one of the common ones that have a route, and lays it. */
#include "api/handle.h"

#include <float.h>

static int task_of(const inveos_query *query)
{
    const enum level *level = query->level;
    if (level[AXIS_Y] != LEVEL_COORDINATE || query->guess_count > 1)
        return -1;
    if (level[AXIS_N] != LEVEL_COORDINATE)
        return level[AXIS_N] == LEVEL_P ? ROUTE_FROM_PRESSURE : -1;
    return level[AXIS_T] == LEVEL_COORDINATE ? ROUTE_FORWARD
           : level[AXIS_T] == LEVEL_E        ? ROUTE_FROM_ENERGY
           : level[AXIS_T] == LEVEL_S        ? ROUTE_FROM_ENTROPY
                                             : -1;
}

static int slot_of(const inveos_query *query, const struct query_result *result)
{
    static const inveos_quantity of_state[] = {INVEOS_P,          INVEOS_E,     INVEOS_S,
                                               INVEOS_H,          INVEOS_CV,    INVEOS_CS2,
                                               INVEOS_CS2_NEWTON, INVEOS_GAMMA1};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (result->input >= 0 && query->axis[axis].input == result->input)
            return SLOT_INPUT + axis;
    for (size_t k = 0; k < COUNT_OF(of_state); k++)
        if (result->quantity == of_state[k])
            return SLOT_P + (int)k;
    const int axis = axis_of(result->quantity);
    return axis < 0 || axis == AXIS_Z ? -1 : SLOT_COORDINATE + axis;
}

static void lay_axes(const inveos_query *query, struct route *route)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const struct query_axis *about = &query->axis[axis];
        const bool bounded = about->input >= 0 && about->guess < 0;
        route->axis[axis].input = about->input < 0 ? 0 : about->input;
        route->axis[axis].low = bounded ? about->low : -DBL_MAX;
        route->axis[axis].high = bounded ? about->high : DBL_MAX;
        route->axis[axis].offset = about->conversion.offset;
        route->axis[axis].factor = about->inverse_factor;
        if (about->guess >= 0)
            route->guess_factor = about->guess_factor;
    }
}

void query_find_route(inveos_query *query)
{
    const struct evaluator *evaluator = &query->handle->evaluator;
    struct route *route = &query->route;
    const int task = task_of(query);
    const bool has_kernel = evaluator->potential ? !evaluator->field[FIELD_S].coefficients
                                                 : fields_are_narrow(evaluator);
    const bool is_plain =
        evaluator->shear == 0 && evaluator->added_radiation == 0 && !evaluator->has_axis[AXIS_Z];
    if (task < 0 || !has_kernel || !is_plain || query->result_count > ROUTE_RESULTS)
        return;
    *route = (struct route){.evaluator = evaluator,
                            .input_count = query->given_count,
                            .result_count = query->result_count,
                            .detour = query_detour,
                            .query = query};
    lay_axes(query, route);
    for (int k = 0; k < query->result_count; k++) {
        const int slot = slot_of(query, &query->results[k]);
        if (slot < 0)
            return;
        route->results[k].slot = (enum route_slot)slot;
        route->results[k].factor = slot < SLOT_COORDINATE ? 1 : query->results[k].conversion.factor;
        route->results[k].offset =
            slot < SLOT_COORDINATE ? -0.0 : query->results[k].conversion.offset;
        route->needs_state |= slot >= SLOT_P;
        route->needs_gamma1 |= slot == SLOT_GAMMA1;
    }
    query->runner = &evaluator->kernels->runners[evaluator->potential][task];
}
