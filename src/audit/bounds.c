/* Bounds of the interpolant itself, which can pass those of its nodes. */
#include "audit/survey.h"
#include "thermo/solve.h"

#include <stdlib.h>

enum { CORNERS = 1 << AXIS_COUNT, HALVINGS = 24 };

/* A cell is searched if its corners' slopes, times this, could take h below the least so far. */
static const double slope_safety = 1.5;

/* What the corners and the middle of one cell show. */
struct cell_survey {
    double least_h;
    double floor_h; /* the lowest that the slopes could take it */
    double least_p, greatest_p;
    bool may_fall;
};

/* The state at local coordinates u in [0, 1] of a cell. */
static void state_in_cell(const struct evaluator *evaluator, const int cell[AXIS_COUNT],
                          const double u[AXIS_COUNT], struct state *state)
{
    double x[COORDINATES] = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double *node = evaluator->store->nodes[axis] + cell[axis];
        x[axis] = evaluator->has_axis[axis] ? fmin(node[0] + u[axis] * (node[1] - node[0]), node[1])
                                            : node[0];
    }
    evaluate_state(evaluator, x, NEED_Y_SLOPES, state);
}

/* Whether p is near to falling with density at fixed T, e, s or h. */
static bool is_near_fold(const struct evaluator *evaluator, const struct state *state)
{
    static const enum level levels[] = {LEVEL_E, LEVEL_S, LEVEL_H};
    const struct jet *p = &state->field[FIELD_P];
    bool near = !(p->slope[AXIS_N] > 0);
    for (size_t k = 0; k < COUNT_OF(levels); k++) {
        const struct jet level = level_jet(evaluator, state, levels[k]);
        if (level.slope[AXIS_T] == 0)
            continue;
        const double thermal = p->slope[AXIS_T] * level.slope[AXIS_N] / level.slope[AXIS_T];
        near |= !(level.slope[AXIS_T] > 0 && thermal < 0.9 * p->slope[AXIS_N]);
    }
    return near;
}

/* What is kept of a node. */
struct node_survey {
    struct jet h;
    double p;
    bool near_fold;
};

static struct node_survey survey_state(const struct evaluator *evaluator, const struct state *state)
{
    return (struct node_survey){level_along_mesh(evaluator, state, LEVEL_H),
                                state->field[FIELD_P].value, is_near_fold(evaluator, state)};
}

/* `planes` has the nodes of the cell's lower and upper plane of Yq. */
static struct cell_survey survey_cell(const struct evaluator *evaluator, const int cell[AXIS_COUNT],
                                      struct node_survey *const planes[2])
{
    const struct store *store = evaluator->store;
    struct cell_survey survey = {INFINITY, INFINITY, INFINITY, -INFINITY, false};
    for (int corner = 0; corner < CORNERS; corner++) {
        int at[AXIS_COUNT] = {0, 0, 0};
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            at[axis] = cell[axis] + (corner >> axis & evaluator->has_axis[axis]);
        const struct node_survey *node =
            &planes[corner >> AXIS_Y][spline_offset(store->header->node_count, at)];
        double reach = 0;
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const double *x = store->nodes[axis] + cell[axis];
            const double inwards = !evaluator->has_axis[axis] ? 0
                                   : corner >> axis & 1       ? x[0] - x[1]
                                                              : x[1] - x[0];
            reach += fmax(0, -inwards * node->h.slope[axis]);
        }
        survey.floor_h = fmin(survey.floor_h, node->h.value - slope_safety * reach);
        survey.least_h = fmin(survey.least_h, node->h.value);
        survey.least_p = fmin(survey.least_p, node->p);
        survey.greatest_p = fmax(survey.greatest_p, node->p);
        survey.may_fall |= node->near_fold;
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
        state_in_cell(evaluator, cell, u, &state);
        for (int axis = 0; axis < AXIS_COUNT && state_enthalpy(&state) < least; axis++)
            best[axis] = u[axis];
        least = fmin(least, state_enthalpy(&state));
    }
    for (int halving = 2; halving < HALVINGS; halving++)
        for (int move = 0; move < 4 * AXIS_COUNT; move++) {
            const int axis = move / 2 % AXIS_COUNT;
            const double before = best[axis];
            best[axis] = fmin(1, fmax(0, before + ldexp(move % 2 ? 1 : -1, -halving)));
            if (best[axis] != before && evaluator->has_axis[axis])
                state_in_cell(evaluator, cell, best, &state);
            if (state_enthalpy(&state) < least)
                least = state_enthalpy(&state);
            else
                best[axis] = before;
        }
    return least;
}

/* A fold may reach a cell further than the nodes that show it. */
static void widen_folds(const struct evaluator *evaluator, int cell,
                        const struct cell_survey *survey)
{
    const double margin = survey->greatest_p - survey->least_p;
    for (int near = cell > 0 ? cell - 1 : 0;
         near <= cell + 1 && near < evaluator->cell_count[AXIS_N]; near++) {
        double *range = evaluator->store->folds + 2 * (ptrdiff_t)near;
        range[0] = fmin(range[0], survey->least_p > 0
                                      ? survey->least_p * survey->least_p / survey->greatest_p
                                      : survey->least_p - margin);
        range[1] = fmax(range[1], survey->greatest_p + margin);
    }
}

static void survey_plane(const struct evaluator *evaluator, int y, struct node_survey *plane)
{
    const struct store *store = evaluator->store;
    const int *count = store->header->node_count;
    for (int j = 0; j < count[AXIS_N]; j++)
        for (int i = 0; i < count[AXIS_T]; i++) {
            struct state state;
            const double x[COORDINATES] = {store->nodes[AXIS_T][i], store->nodes[AXIS_N][j],
                                           store->nodes[AXIS_Y][y]};
            evaluate_state(evaluator, x, NEED_Y_SLOPES, &state);
            *plane++ = survey_state(evaluator, &state);
        }
}

/* Where smoothness gave way, the slopes in the middle of a cell may be far from those at its nodes.
 */
static bool folds_inside(const struct evaluator *evaluator, const int cell[AXIS_COUNT])
{
    const struct store_header *header = evaluator->store->header;
    struct state state;
    if (evaluator->potential ||
        memcmp(header->field_count, header->node_count, sizeof header->node_count) == 0)
        return false;
    state_in_cell(evaluator, cell, (double[]){0.5, 0.5, 0.5}, &state);
    return is_near_fold(evaluator, &state);
}

/* Sets the folds and each cell's lower estimate of h. Returns the least h at a node. */
static double survey_cells(const struct evaluator *evaluator, struct node_survey *planes[2],
                           double *floors)
{
    const struct store *store = evaluator->store;
    double least = INFINITY;
    survey_plane(evaluator, 0, planes[1]);
    for (size_t number = 0; number < spline_tensor_size(evaluator->cell_count); number++) {
        int cell[AXIS_COUNT];
        spline_index(evaluator->cell_count, number, cell);
        if (cell[AXIS_T] == 0 && cell[AXIS_N] == 0) {
            struct node_survey *spare = planes[0];
            planes[0] = planes[1];
            planes[1] = spare;
            survey_plane(evaluator, cell[AXIS_Y] + evaluator->has_axis[AXIS_Y], planes[1]);
        }
        const struct cell_survey survey = survey_cell(evaluator, cell, planes);
        /* A repair leaves slopes near zero between the nodes, where a fold is close by. */
        if (survey.may_fall || folds_inside(evaluator, cell) ||
            (store->flags[number] & (CELL_UNPROVED | CELL_REPAIRED | CELL_HOLE | CELL_SEAM)))
            widen_folds(evaluator, cell[AXIS_N], &survey);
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
    TRY(evaluator_init(&evaluator, store, INVEOS_OUTSIDE_ERROR, 0, error));
    const size_t plane_nodes = spline_stride(store->header->node_count, AXIS_Y);
    struct node_survey *nodes = calloc(2 * plane_nodes, sizeof *nodes);
    double *floors = calloc(spline_tensor_size(evaluator.cell_count), sizeof *floors);
    const inveos_status status = nodes && floors ? INVEOS_OK : FAIL_MEMORY(error);
    if (status >= 0) {
        const double at_nodes =
            survey_cells(&evaluator, (struct node_survey *[]){nodes, nodes + plane_nodes}, floors);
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
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    for (int k = 0; k < 2 * cells[AXIS_N]; k++)
        store->folds[k] = k % 2 ? -INFINITY : INFINITY;
    store->header->least_enthalpy = INFINITY;
    for (int plane = 0; plane < store->plane_count; plane++) {
        const struct store view = store_plane(store, plane);
        TRY(survey_metal_plane(&view, error));
    }
    return INVEOS_OK;
}
