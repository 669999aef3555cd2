#include "thermo/evaluator.h"

#include "solvers/newton.h"

#include <stdlib.h>
#include <string.h>

static bool create_cells(struct evaluator *evaluator, int axis)
{
    const struct store *store = evaluator->store;
    const int count = store->header->node_count[axis];
    double *mapped = malloc((size_t)count * sizeof *mapped);
    bool created = mapped != NULL;
    for (int node = 0; created && node < count; node++)
        mapped[node] = map_forward(&store->header->axis_map[axis], store->nodes[axis][node]);
    for (int basis = 0; created && basis < BASIS_COUNT; basis++) {
        if ((basis == BASIS_POTENTIAL && !evaluator->potential) ||
            (basis == BASIS_COLUMN && store->header->column_count == 0))
            continue;
        evaluator->cells[basis][axis] =
            spline_cells_create(&store->knots[basis][axis],
                                basis == BASIS_POTENTIAL ? store->nodes[axis] : mapped, count);
        created = evaluator->cells[basis][axis] != NULL;
    }
    free(mapped);
    return created;
}

static bool create_blends(struct evaluator *evaluator, int axis)
{
    const struct store *store = evaluator->store;
    const size_t cells = (size_t)evaluator->cell_count[axis];
    if (store->header->seams.count == 0 || axis == AXIS_Y)
        return true;
    evaluator->blended[axis] =
        aligned_alloc(alignof(struct spline_cell), cells * sizeof *evaluator->blended[axis]);
    evaluator->in_seam[axis] = calloc(cells, sizeof(bool));
    if (!evaluator->blended[axis] || !evaluator->in_seam[axis])
        return false;
    for (int cell = 0; cell < (int)cells; cell++) {
        evaluator->in_seam[axis][cell] = seam_at(&store->header->seams, axis, cell) != NULL;
        for (int derived = 0; derived < BLENDED_COUNT; derived++)
            evaluator->blended[axis][cell][derived] = derived_basis(
                store, derived, axis, cell, &evaluator->cells[BASIS_POTENTIAL][axis][cell]);
    }
    return true;
}

/* The flags that evaluation heeds. */
enum { HEEDED_FLAGS = CELL_HOLE | CELL_UNPROVED | CELL_PLATEAU | CELL_SEAM | CELL_STEEP };

/* Holes at the ends of a line are left out, since what fills them need not be stable. */
static struct cell_line survey_line(struct evaluator *evaluator, int axis, size_t number)
{
    const int *count = evaluator->cell_count, last = count[axis] - 1;
    const size_t stride = spline_stride(count, axis);
    struct cell_line line = {{0, last}, 0};
    unsigned all = 0;
    for (int plane = 0; plane < evaluator->store->plane_count; plane++) {
        const uint8_t *flags = evaluator->store->flags + (size_t)plane * spline_tensor_size(count) +
                               spline_line_start(count, axis, number);
        struct solver_range own = {0, last};
        while (own.first <= last && (flags[(size_t)own.first * stride] & CELL_HOLE))
            own.first++;
        while (own.last > own.first && (flags[(size_t)own.last * stride] & CELL_HOLE))
            own.last--;
        for (int k = 0; k <= last; k++) {
            all |= flags[(size_t)k * stride] & HEEDED_FLAGS;
            line.flags |=
                k >= own.first && k <= own.last ? flags[(size_t)k * stride] & HEEDED_FLAGS : 0;
        }
        if (own.first > last) /* no point that draws on this plane is covered */
            continue;
        line.covered.first = own.first > line.covered.first ? own.first : line.covered.first;
        line.covered.last = own.last < line.covered.last ? own.last : line.covered.last;
    }
    evaluator->flags |= all;
    const bool is_proved = !(all & (axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N));
    return is_proved || line.covered.first > line.covered.last ? (struct cell_line){{0, last}, all}
                                                               : line;
}

static bool gather_flags(struct evaluator *evaluator)
{
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const size_t lines =
            spline_tensor_size(evaluator->cell_count) / (size_t)evaluator->cell_count[axis];
        evaluator->lines[axis] = calloc(lines, sizeof(struct cell_line));
        if (!evaluator->lines[axis])
            return false;
        for (size_t number = 0; number < lines; number++)
            evaluator->lines[axis][number] = survey_line(evaluator, axis, number);
    }
    return true;
}

static void set_tensors(struct evaluator *evaluator)
{
    const struct store *store = evaluator->store;
    const int *count = store->header->potential_count;
    if (evaluator->potential) {
        evaluator->thermal = spline_tensor_of(store->thermal, count);
        evaluator->cold = spline_tensor_of(store->cold, (int[]){count[AXIS_N], count[AXIS_Y], 1});
        evaluator->hot_size = count[AXIS_T];
        evaluator->cold_size = (ptrdiff_t)count[AXIS_N] * count[AXIS_Y];
        evaluator->thermal_size = (ptrdiff_t)spline_tensor_size(count);
    }
    for (int field = 0; field < FIELD_COUNT; field++)
        evaluator->field[field] = spline_tensor_of(store->field[field], store->header->field_count);
}

inveos_status evaluator_init(struct evaluator *evaluator, const struct store *store,
                             inveos_outside outside, int max_iterations, inveos_error *error)
{
    memset(evaluator, 0, sizeof *evaluator);
    evaluator->store = store;
    evaluator->kernels = kernels_for_this_machine();
    evaluator->outside = outside;
    evaluator->iterations = max_iterations > 0 ? max_iterations : SOLVER_ITERATIONS;
    evaluator->potential = store_is_potential(store);
    evaluator->rest_energy = store_rest_energy(store);
    evaluator->shear = store->header->shear;
    evaluator->radiation = store->header->radiation == RADIATION_ABSENT
                               ? 0
                               : radiation_constant((inveos_units)store->header->units);
    evaluator->added_radiation =
        store->header->radiation == RADIATION_ADDED ? evaluator->radiation : 0;
    evaluator->plane_size = (ptrdiff_t)spline_tensor_size(store->header->field_count);
    evaluator->has_axis[AXIS_Z] = store->plane_count > 1;
    evaluator->low[AXIS_Z] = store->nodes[AXIS_Z][0];
    evaluator->high[AXIS_Z] = store->nodes[AXIS_Z][store->plane_count - 1];
    store_cell_count(store, evaluator->cell_count);
    set_tensors(evaluator);
    bool ready = gather_flags(evaluator);
    for (int axis = 0; ready && axis < AXIS_COUNT; axis++) {
        const int count = store->header->node_count[axis];
        evaluator->has_axis[axis] = count > 1;
        evaluator->low[axis] = store->nodes[axis][0];
        evaluator->high[axis] = store->nodes[axis][count - 1];
        spline_locator_init(&evaluator->locator[axis], store->nodes[axis], count);
        ready = create_cells(evaluator, axis) && create_blends(evaluator, axis);
    }
    if (!ready || !guide_create(evaluator)) {
        evaluator_free(evaluator);
        return FAIL_MEMORY(error);
    }
    if (outside == INVEOS_OUTSIDE_EXTEND)
        extension_init(evaluator);
    return INVEOS_OK;
}

void evaluator_free(struct evaluator *evaluator)
{
    for (int basis = 0; basis < BASIS_COUNT; basis++)
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            free(evaluator->cells[basis][axis]);
    guide_free(&evaluator->guide);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        free(evaluator->lines[axis]);
        free(evaluator->blended[axis]);
        free(evaluator->in_seam[axis]);
    }
    memset(evaluator, 0, sizeof *evaluator);
}

void state_add_radiation(double a, unsigned needs, struct state *state)
{
    const double T = state->x[AXIS_T], volume = 1 / state->x[AXIS_N], cube = a * T * T * T;
    const double e = cube * T * volume, s = 4 * cube * volume / 3, cv = 3 * s;
    const struct jet added[] = {[FIELD_P] = {cube * T / 3, {4 * cube / 3}},
                                [FIELD_E] = {e, {cv, -e * volume}},
                                [FIELD_S] = {s, {4 * a * T * T * volume, -s * volume}}};
    for (int field = FIELD_P; field <= FIELD_S; field++)
        state->field[field] = jet_add(state->field[field], added[field]);
    state->cv += cv;
    state->p_T += added[FIELD_P].slope[AXIS_T];
    if (!(needs & NEED_CURVATURE))
        return;
    struct response *response = &state->response;
    response->p_T = jet_add(response->p_T, (struct jet){4 * cube / 3, {4 * a * T * T}});
    response->e_n =
        jet_add(response->e_n, (struct jet){-e * volume, {-cv * volume, 2 * e * volume * volume}});
    response->cv = jet_add(response->cv, (struct jet){cv, {3 * cv / T, -cv * volume}});
}

void evaluate_state(const struct evaluator *evaluator, const double x[COORDINATES], unsigned needs,
                    struct state *state)
{
    for (int axis = 0; axis < COORDINATES; axis++)
        state->x[axis] = evaluator_clamp(evaluator, axis, x[axis]);
    state->extended = state->x[AXIS_T] != x[AXIS_T] || state->x[AXIS_N] != x[AXIS_N];
    state->along_mesh = state->x[AXIS_N];
    state->x[AXIS_N] *= shear_factor(evaluator->shear, state->x[AXIS_T]);
    state->cell[AXIS_Z] = evaluator_plane(evaluator, state->x[AXIS_Z], &state->upper_share);
    evaluator->kernels->state(evaluator, needs, state);
    state->p_gas = state->field[FIELD_P];
    if (evaluator->added_radiation > 0 && state->x[AXIS_T] > 0)
        state_add_radiation(evaluator->added_radiation, needs, state);
    if (state->extended)
        extend_state(evaluator, x, state);
}

unsigned state_flags(const struct evaluator *evaluator, const struct state *state,
                     const int cell[AXIS_COUNT])
{
    const size_t cells = spline_tensor_size(evaluator->cell_count);
    const uint8_t *flags = evaluator->store->flags + (size_t)state->cell[AXIS_Z] * cells +
                           spline_offset(evaluator->cell_count, cell);
    return (state->upper_share < 1 ? flags[0] : 0U) | (state->upper_share > 0 ? flags[cells] : 0U);
}

int state_shared_side(const struct evaluator *evaluator, const struct state *state, int axis)
{
    const int cell = state->cell[axis];
    if (!evaluator->has_axis[axis])
        return 0;
    const double *node = evaluator->store->nodes[axis] + cell, slack = 1e-9 * (node[1] - node[0]);
    const double x = axis == AXIS_N ? state->along_mesh : state->x[axis];
    if (cell > 0 && fabs(x - node[0]) <= slack)
        return -1;
    return cell + 1 < evaluator->cell_count[axis] && fabs(x - node[1]) <= slack;
}

bool state_is_covered(const struct evaluator *evaluator, const struct state *state)
{
    if (!(evaluator->flags & CELL_HOLE))
        return true;
    for (int sides = 0; sides < 1 << AXIS_COUNT; sides++) {
        int cell[AXIS_COUNT];
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            cell[axis] = state->cell[axis] +
                         (sides >> axis & 1 ? state_shared_side(evaluator, state, axis) : 0);
        if (!(state_flags(evaluator, state, cell) & CELL_HOLE))
            return true;
    }
    return false;
}

bool state_is_stable(const struct evaluator *evaluator, const struct state *state)
{
    return (!evaluator->has_axis[AXIS_T] || state->x[AXIS_T] == 0 ||
            (state->cv > 0 && state->field[FIELD_E].slope[AXIS_T] > 0)) &&
           (!evaluator->has_axis[AXIS_N] || state->field[FIELD_P].slope[AXIS_N] > 0);
}
