/* Runs a route at one point or along a batch. Part of kernels.c. */
#ifndef THERMO_KERNEL_ROUTE_H
#define THERMO_KERNEL_ROUTE_H

#include "thermo/kernel_direct.h"
#include "thermo/kernel_potential.h"
#include "thermo/solve.h"

#include <stdlib.h>

/* A point in the store's units, with its cells. */
struct stop {
    double input[AXIS_COUNT], x[COORDINATES], guess;
    int cell[AXIS_COUNT];
    bool on_route;
};

SPLINE_INLINE int unknown_axis(enum route_task task)
{
    return task == ROUTE_FORWARD ? -1 : task == ROUTE_FROM_PRESSURE ? AXIS_N : AXIS_T;
}

SPLINE_INLINE enum field level_field(enum route_task task)
{
    return task == ROUTE_FROM_PRESSURE ? FIELD_P : task == ROUTE_FROM_ENERGY ? FIELD_E : FIELD_S;
}

/* Converts the stop's inputs and finds its cells. The unknown's x holds the target. */
SPLINE_INLINE void approach(const struct route *route, enum route_task task, struct stop *stop)
{
    const struct evaluator *evaluator = route->evaluator;
    const int unknown = unknown_axis(task);
    bool inside = true;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double input = stop->input[axis];
        inside &= (input >= route->axis[axis].low) & (input <= route->axis[axis].high);
        stop->x[axis] = (input - route->axis[axis].offset) * route->axis[axis].factor;
    }
    stop->x[AXIS_Z] = 0;
    stop->on_route = inside;
    if (!inside)
        return;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (axis != unknown) {
            stop->x[axis] = evaluator_clamp(evaluator, axis, stop->x[axis]);
            stop->cell[axis] = spline_locate(&evaluator->locator[axis], stop->x[axis]);
            continue;
        }
        const double guess = stop->guess * route->guess_factor;
        stop->cell[axis] = evaluator_contains(evaluator, axis, guess)
                               ? spline_locate(&evaluator->locator[axis], guess)
                               : evaluator->cell_count[axis] / 2;
    }
}

SPLINE_INLINE bool is_flagged(const struct evaluator *evaluator, const int cell[AXIS_COUNT])
{
    return evaluator->flags &&
           (evaluator->store->flags[spline_offset(evaluator->cell_count, cell)] & evaluator->flags);
}

SPLINE_INLINE bool solve_stop(const struct evaluator *evaluator, bool potential,
                              enum route_task task, struct stop *stop)
{
    const int axis = unknown_axis(task);
    const unsigned unproved = axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N;
    if ((evaluator->flags & unproved) &&
        (evaluator_line_flags(evaluator, axis, stop->cell) & unproved))
        return false;
    struct solver_place place = {stop->cell[axis], 0};
    const enum solver_outcome outcome =
        potential ? potential_root(evaluator, level_field(task), stop->x[axis], stop->x, &place,
                                   stop->cell)
                  : direct_root(evaluator, level_field(task), stop->x[axis], 4, stop->x, &place,
                                stop->cell);
    stop->cell[axis] = place.cell;
    stop->x[axis] = evaluator_clamp(evaluator, axis, stop->x[axis]);
    return outcome == SOLVER_FOUND;
}

/* Returns false if a value is not finite or needs a caveat. */
SPLINE_INLINE bool fill_slots(const struct route *route, bool potential, const struct stop *stop,
                              double slots[ROUTE_SLOTS])
{
    const struct evaluator *evaluator = route->evaluator;
    struct state state;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        state.x[axis] = stop->x[axis];
        state.cell[axis] = stop->cell[axis];
    }
    state.extended = false;
    state.along_mesh = state.x[AXIS_N];
    state.cell[AXIS_Z] = 0;
    state.upper_share = 0;
    if (potential)
        potential_state(evaluator, false, &state);
    else {
        direct_fields(evaluator, STATE_FIELDS, 4, 1, &state);
        direct_coefficients(evaluator, &state);
    }
    slots[SLOT_P] = state.field[FIELD_P].value;
    slots[SLOT_E] = state.field[FIELD_E].value;
    slots[SLOT_S] = state.field[FIELD_S].value;
    slots[SLOT_H] = state_enthalpy(&state);
    slots[SLOT_CV] = state.cv;
    slots[SLOT_STIFFNESS] = state_stiffness(&state);
    slots[SLOT_CS2] = state_sound_speed2(&state, evaluator->rest_energy);
    slots[SLOT_GAMMA1] =
        route->needs_gamma1 ? state.x[AXIS_N] * slots[SLOT_STIFFNESS] / slots[SLOT_P] : 0;
    return fabs(slots[SLOT_CS2]) <= 1 && fabs(slots[SLOT_GAMMA1]) < INFINITY;
}

/* Returns false if the point must take the detour. */
SPLINE_INLINE bool arrive(const struct route *route, bool potential, enum route_task task,
                          struct stop *stop, double slots[ROUTE_SLOTS])
{
    if (!stop->on_route ||
        (task != ROUTE_FORWARD && !solve_stop(route->evaluator, potential, task, stop)) ||
        is_flagged(route->evaluator, stop->cell))
        return false;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        slots[SLOT_INPUT + axis] = stop->input[axis];
        slots[SLOT_COORDINATE + axis] = stop->x[axis];
    }
    return !route->needs_state || fill_slots(route, potential, stop, slots);
}

SPLINE_INLINE double route_result(const struct route *route, const double slots[ROUTE_SLOTS], int k)
{
    return slots[route->results[k].slot] * route->results[k].factor + route->results[k].offset;
}

SPLINE_INLINE inveos_status route_point(const struct route *route, bool potential,
                                        enum route_task task, const double *given,
                                        const double *guess, double *results)
{
    struct stop stop;
    double slots[ROUTE_SLOTS];
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        stop.input[axis] = given[route->axis[axis].input];
    stop.guess = task != ROUTE_FORWARD && guess ? *guess : NAN;
    approach(route, task, &stop);
    if (!arrive(route, potential, task, &stop, slots))
        return route->detour(route->query, given, guess, results);
    for (int k = 0; k < route->result_count; k++)
        results[k] = route_result(route, slots, k);
    return INVEOS_OK;
}

static inveos_status batch_detour(const struct route *route, const struct batch *batch,
                                  ptrdiff_t point, double guess)
{
    double given[AXIS_COUNT] = {0}, results[ROUTE_RESULTS];
    for (int k = 0; k < route->input_count; k++)
        given[k] = batch->given[k].values[point * batch->given[k].stride];
    const inveos_status status = route->detour(route->query, given, &guess, results);
    for (int k = 0; k < route->result_count; k++)
        batch->results[k].values[point * batch->results[k].stride] = results[k];
    return status;
}

/* Points are approached this far ahead of their arrival, so that their coefficients can be fetched.
 */
enum { LOOKAHEAD = 4 };

SPLINE_INLINE inveos_status route_batch(const struct route *route, bool potential,
                                        enum route_task task, const struct batch *batch,
                                        ptrdiff_t begin, ptrdiff_t end)
{
    struct stop stops[LOOKAHEAD];
    inveos_status overall = INVEOS_OK;
    int fetched[AXIS_COUNT] = {0};
    for (ptrdiff_t ahead = begin; ahead < end + LOOKAHEAD; ahead++) {
        struct stop *stop = &stops[(size_t)ahead % LOOKAHEAD];
        const ptrdiff_t point = ahead - LOOKAHEAD;
        if (point >= begin) {
            double slots[ROUTE_SLOTS];
            inveos_status status = INVEOS_OK;
            if (arrive(route, potential, task, stop, slots)) {
                for (int k = 0; k < route->result_count; k++)
                    batch->results[k].values[point * batch->results[k].stride] =
                        route_result(route, slots, k);
            } else {
                status = batch_detour(route, batch, point, stop->guess);
                overall = status_join(overall, status);
            }
            if (batch->statuses)
                batch->statuses[point] = status;
        }
        if (ahead >= end)
            continue;
        SPLINE_UNROLL
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const inveos_input *input = &batch->given[route->axis[axis].input];
            stop->input[axis] = input->values[ahead * input->stride];
        }
        stop->guess = task != ROUTE_FORWARD && batch->guess
                          ? batch->guess->values[ahead * batch->guess->stride]
                          : NAN;
        approach(route, task, stop);
        if (!stop->on_route)
            continue;
        int distance = 0;
        SPLINE_UNROLL
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            distance += abs(stop->cell[axis] - fetched[axis]);
            fetched[axis] = stop->cell[axis];
        }
        if (distance > AXIS_COUNT && potential)
            potential_prefetch(route->evaluator, stop->cell);
    }
    return overall;
}

#endif
