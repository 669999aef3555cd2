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
    static const inveos_quantity of_state[] = {
        INVEOS_P,   INVEOS_E,          INVEOS_S,      INVEOS_H,     INVEOS_CV,
        INVEOS_CS2, INVEOS_CS2_NEWTON, INVEOS_GAMMA1, INVEOS_DP_DE, INVEOS_DP_DNB_E};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (result->input >= 0 && query->axis[axis].input == result->input)
            return SLOT_INPUT + axis;
    for (size_t k = 0; k < COUNT_OF(of_state); k++)
        if (result->quantity == of_state[k])
            return SLOT_P + (int)k;
    if (result->quantity == INVEOS_DP_DRHO_E)
        return SLOT_DP_DN_E;
    const int axis = axis_of(result->quantity);
    return axis < 0 || axis == AXIS_Z ? -1 : SLOT_COORDINATE + axis;
}

static unsigned fields_of(const struct evaluator *evaluator, int slot)
{
    const unsigned p_and_e = 1U << FIELD_P | 1U << FIELD_E,
                   heat = 1U << heat_capacity_source(evaluator);
    if (slot <= SLOT_S)
        return slot < SLOT_P ? 0 : 1U << (slot - SLOT_P);
    return slot == SLOT_CV ? heat : slot == SLOT_H || slot >= SLOT_DP_DE ? p_and_e : p_and_e | heat;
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
    if (task < 0 || !evaluator_has_routes(evaluator) ||
        (task != ROUTE_FORWARD && evaluator->iterations < ROUTE_ITERATIONS) ||
        query->result_count > ROUTE_RESULTS)
        return;
    *route = (struct route){.evaluator = evaluator,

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
        route->slots |= 1U << slot;
        route->fields |= fields_of(evaluator, slot);
    }
    for (int field = 0; field < FIELD_COUNT && !evaluator->potential && route->fields; field++)
        if (evaluator->field[field].coefficients ? field >= FIELD_CV : route->fields >> field & 1)
            return; /* the table's own derivatives, and a field that it lacks, are not on routes */
    query->runner = &evaluator->kernels->routes->runners[evaluator->potential][task];
}
