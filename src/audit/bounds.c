/* The least enthalpy of the interpolant itself, which can pass that of its nodes. */
#include "audit/survey.h"

#include <stdlib.h>

enum { CORNERS = 1 << AXIS_COUNT, HALVINGS = 24 };

/* A cell is searched if its corners' slopes, times this, could take h below the least so far. */
static const double slope_safety = 1.5;

/* What the corners of one cell show. */
struct cell_survey {
    double least_h;
    double floor_h; /* the lowest that the slopes could take it */
};

/* `planes` has the nodes of the cell's lower and upper plane of Yq. */
static struct cell_survey survey_cell(const struct evaluator *evaluator, const int cell[AXIS_COUNT],
                                      struct jet *const planes[2])
{
    const struct store *store = evaluator->store;
    struct cell_survey survey = {INFINITY, INFINITY};
    for (int corner = 0; corner < CORNERS; corner++) {
        int at[AXIS_COUNT] = {0, 0, 0};
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            at[axis] = cell[axis] + (corner >> axis & evaluator->has_axis[axis]);
        const struct jet *node =
            &planes[corner >> AXIS_Y][spline_offset(store->header->node_count, at)];
        double reach = 0;
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const double *x = store->nodes[axis] + cell[axis];
            const double inwards = !evaluator->has_axis[axis] ? 0
                                   : corner >> axis & 1       ? x[0] - x[1]
                                                              : x[1] - x[0];
            reach += fmax(0, -inwards * node->slope[axis]);
        }
        survey.floor_h = fmin(survey.floor_h, node->value - slope_safety * reach);
        survey.least_h = fmin(survey.least_h, node->value);
    }
    return survey;
}

/* A compass search from the best of the cell's 27 corners and midpoints. */
static double least_in_cell(const struct evaluator *evaluator, const int cell[AXIS_COUNT])
{
    struct state state;
    double best[AXIS_COUNT] = {0}, least = INFINITY;
    for (int k = 0; k < 27; k++) {
        const int thirds[] = {k % 3, k / 3 % 3, k / 9};
        const double u[] = {thirds[0] / 2.0, thirds[1] / 2.0, thirds[2] / 2.0};
        survey_state_in_cell(evaluator, cell, u, 0, &state);
        for (int axis = 0; axis < AXIS_COUNT && state_enthalpy(&state).value < least; axis++)
            best[axis] = u[axis];
        least = fmin(least, state_enthalpy(&state).value);
    }
    for (int halving = 2; halving < HALVINGS; halving++)
        for (int move = 0; move < 4 * AXIS_COUNT; move++) {
            const int axis = move / 2 % AXIS_COUNT;
            const double before = best[axis];
            best[axis] = fmin(1, fmax(0, before + ldexp(move % 2 ? 1 : -1, -halving)));
            if (best[axis] != before && evaluator->has_axis[axis])
                survey_state_in_cell(evaluator, cell, best, 0, &state);
            if (state_enthalpy(&state).value < least)
                least = state_enthalpy(&state).value;
            else
                best[axis] = before;
        }
    return least;
}

static void survey_plane(const struct evaluator *evaluator, int y, struct jet *plane)
{
    const struct store *store = evaluator->store;
    const int *count = store->header->node_count;
    for (int j = 0; j < count[AXIS_N]; j++)
        for (int i = 0; i < count[AXIS_T]; i++) {
            struct state state;
            const double x[COORDINATES] = {store->nodes[AXIS_T][i], store->nodes[AXIS_N][j],
                                           store->nodes[AXIS_Y][y]};
            evaluate_state(evaluator, x, NEED_Y_SLOPES, &state);
            *plane++ = variable_along_mesh(evaluator, &state, VARIABLE_H);
        }
}

/* Sets each cell's lower estimate of h. Returns the least h at a node. */
static double survey_cells(const struct evaluator *evaluator, struct jet *planes[2], double *floors)
{
    const struct store *store = evaluator->store;
    double least = INFINITY;
    survey_plane(evaluator, 0, planes[1]);
    for (size_t number = 0; number < spline_tensor_size(evaluator->cell_count); number++) {
        int cell[AXIS_COUNT];
        spline_index(evaluator->cell_count, number, cell);
        if (cell[AXIS_T] == 0 && cell[AXIS_N] == 0) {
            struct jet *spare = planes[0];
            planes[0] = planes[1];
            planes[1] = spare;
            survey_plane(evaluator, cell[AXIS_Y] + evaluator->has_axis[AXIS_Y], planes[1]);
        }
        const struct cell_survey survey = survey_cell(evaluator, cell, planes);
        floors[number] = store->flags[number] & CELL_HOLE ? INFINITY : survey.floor_h;
        least = store->flags[number] & CELL_HOLE ? least : fmin(least, survey.least_h);
    }
    return least;
}

static double least_enthalpy(const struct evaluator *evaluator, const double *floors, double least)
{
    const double slack = 1e-7;
    for (size_t number = 0; number < spline_tensor_size(evaluator->cell_count); number++) {
        int cell[AXIS_COUNT];
        if (!(floors[number] < least - slack * fabs(least) / 2))
            continue;
        spline_index(evaluator->cell_count, number, cell);
        least = fmin(least, least_in_cell(evaluator, cell));
    }
    return least - slack * fabs(least);
}

static inveos_status survey_metal_plane(const struct store *store, inveos_error *error)
{
    struct evaluator evaluator;
    TRY(evaluator_init(&evaluator, store, error));
    const size_t plane_nodes = spline_stride(store->header->node_count, AXIS_Y);
    struct jet *nodes = calloc(2 * plane_nodes, sizeof *nodes);
    double *floors = calloc(spline_tensor_size(evaluator.cell_count), sizeof *floors);
    const inveos_status status = nodes && floors ? INVEOS_OK : FAIL_MEMORY(error);
    if (status >= 0) {
        const double at_nodes =
            survey_cells(&evaluator, (struct jet *[]){nodes, nodes + plane_nodes}, floors);
        store->header->least_enthalpy =
            fmin(store->header->least_enthalpy, least_enthalpy(&evaluator, floors, at_nodes));
    }
    free(nodes);
    free(floors);
    evaluator_free(&evaluator);
    return status;
}

inveos_status survey_bounds(struct store *store, inveos_error *error)
{
    store->header->least_enthalpy = INFINITY;
    for (int plane = 0; plane < store->plane_count; plane++) {
        const struct store view = store_plane(store, plane);
        TRY(survey_metal_plane(&view, error));
    }
    return INVEOS_OK;
}
