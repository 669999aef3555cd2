/* The engine for one point. The build compiles this once for each instruction set. */
#include "thermo/engine.h"
#include "thermo/solve_ions.h"

SPLINE_INLINE void take_inputs(const struct plan *plan, const double *given, struct block *block)
{
    SPLINE_UNROLL
    for (int axis = 0; axis < COORDINATES; axis++)
        block->input[axis][0] = given[plan->axis[axis].input];
}

/* Returns false if the point is deferred. */
SPLINE_INLINE bool run_to_state(const struct plan *plan, const double *given, const double *guess,
                                unsigned needs, struct block *block, struct state *state)
{
    struct partials partials;
    take_inputs(plan, given, block);
    if (plan->task != TASKS)
        block->guess[0] = guess ? *guess * plan->axis[task_axis(plan->task)].guess_factor : 0;
    find_partials(plan, needs, block, &partials);
    derive_state(plan->evaluator, needs, block, &partials, 0, state);
    heed_coulomb(plan->evaluator, needs, state, 0, block);
    return !block->deferred;
}

SPLINE_INLINE inveos_status write_point(const struct plan *plan, const struct block *block,
                                        bool has_inputs, const struct state *state, double *results)
{
    struct outputs outputs = {NULL, NULL, 0, 0, 0};
    outputs.point = results;
    write_formulas(plan, block, 0, has_inputs, state, &outputs);
#if !SPLINE_ON_DEVICE
    if (plan->needs_site)
        write_site_results(plan, block, &outputs);
#endif
    return conclude_point(plan, block, 0, &outputs);
}

static inveos_status run(const struct plan *plan, const double *given, const double *guess,
                         double *results)
{
    struct block block;
    struct state state;
    return run_to_state(plan, given, guess, plan->needs, &block, &state)
               ? write_point(plan, &block, true, &state, results)
               : STATUS_DEFERRED;
}

static inveos_status find_state(const struct plan *plan, const double *given, const double *guess,
                                unsigned needs, struct state *state)
{
    const struct outputs none = {0};
    struct block block;
    return run_to_state(plan, given, guess, needs, &block, state)
               ? conclude_point(plan, &block, 0, &none)
               : STATUS_DEFERRED;
}

SPLINE_INLINE void take_place(const double *place, struct block *block)
{
    block->deferred = block->several_roots = block->on_plateau = 0;
    SPLINE_UNROLL
    for (int axis = 0; axis < COORDINATES; axis++)
        block->x[axis][0] = place[axis];
}

static void state_at(const struct evaluator *evaluator, const double *place, unsigned needs,
                     struct state *state)
{
    struct block block;
    struct partials partials;
    take_place(place, &block);
    locate_cells(evaluator, -1, &block);
    contract_block(evaluator, needs, false, (needs & evaluator->splined) ? ALL_AXES : 0, &block,
                   &partials);
    derive_state(evaluator, needs, &block, &partials, 0, state);
}

/* Each task is compiled apart, so that it keeps only its own part of the ions' formulas. */
static bool root_with_ions(const struct evaluator *evaluator, struct root_request *request)
{
    const enum task task = request->task;
    struct block block;
    take_place(request->x, &block);
    block.guess[0] = request->guess;
    const bool is_found =
        task == TASK_T_FROM_E   ? solve_with_ions(evaluator, TASK_T_FROM_E, false, &block)
        : task == TASK_T_FROM_S ? solve_with_ions(evaluator, TASK_T_FROM_S, false, &block)
        : task == TASK_T_FROM_P ? solve_with_ions(evaluator, TASK_T_FROM_P, false, &block)
                                : task == TASK_N_FROM_P && solve_with_ions(evaluator, TASK_N_FROM_P,
                                                                           request->of_gas, &block);
    request->x[task_axis(task)] = block.x[task_axis(task)][0];
    return is_found;
}

static void root(const struct evaluator *evaluator, struct root_request *request)
{
    const int axis = task_axis(request->task);
    struct block block;
    struct inversions all;
    take_place(request->x, &block);
    block.guess[0] = request->guess;
    all.stops_at_edges = false;
    locate_cells(evaluator, axis, &block);
    solve_block(evaluator, request->task, request->of_gas, 0, &block, &all);
    request->x[axis] = block.x[axis][0];
    request->site = block.site[0];
    request->outcome = all.line[0].outcome;
}

/* A state in the extension keeps the site of the edge that it extends. */
static void take_site(const struct evaluator *evaluator, const struct state *state,
                      struct block *block)
{
    take_place(state->x, block);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        block->x[axis][0] = evaluator_clamp(evaluator, axis, state->x[axis]);
    block->site[0] = state->site;
    map_places(evaluator, ALL_AXES, block);
}

static inveos_status results_of(const struct plan *plan, const struct state *state,
                                const double *given, double *results)
{
    struct block block;
    take_place(state->x, &block);
    if (plan->needs_site)
        take_site(plan->evaluator, state, &block);
    if (given)
        take_inputs(plan, given, &block);
    return write_point(plan, &block, given != NULL, state, results);
}

/* A device has no columns, and its guides come from the host. */
#if !SPLINE_ON_DEVICE
static double column(const struct evaluator *evaluator, const struct state *state, int number)
{
    struct block block;
    struct column_point point;
    take_site(evaluator, state, &block);
    begin_columns(evaluator, &block, 0, &point);
    return column_value(evaluator, number, &point);
}

static void measure_guide(const struct evaluator *evaluator, const struct root_request *request,
                          int32_t *keys)
{
    const int axis = task_axis(request->task);
    struct block block;
    struct inversions all;
    double floor = 0;
    take_place(request->x, &block);
    map_places(evaluator, ALL_AXES, &block);
    locate_cells(evaluator, axis, &block);
    all.task = request->task;
    all.order = evaluator->potential && has_pressure(all.task);
    begin_line(evaluator, &block, 0, &all);
    all.line[0].target = block.x[axis][0] = 0;
    for (int cell = 0; cell < evaluator->cell_count[axis]; cell++) {
        block.site[0].cell[axis] = cell;
        find_piece(evaluator, &block, 0, &all);
        double variable = all.polynomial[0].at[0];
        if (axis == AXIS_N && site_is_steep(evaluator, block.site))
            variable = map_forward(&evaluator->field_map[FIELD_P], variable);
        if (cell == 0 && !evaluator->potential && axis == AXIS_T)
            floor = variable;
        keys[cell] = variable_key(evaluator, all.task, &block, 0, variable - floor);
    }
}

const struct point_kernels OF_THIS_SET(point_) = {NAME_OF_THIS_SET, run,    find_state,
                                                  state_at,         root,   root_with_ions,
                                                  results_of,       column, measure_guide};
#endif
