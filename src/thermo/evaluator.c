#include "thermo/evaluator.h"

#include "support/memory.h"
#include "thermo/kernels.h"

#include <assert.h>
#include <stdlib.h>

static void *own(struct evaluator *evaluator, void *array, size_t size)
{
    assert(evaluator->array_count < EVALUATOR_ARRAYS);
    evaluator->arrays[evaluator->array_count++] = (struct array){array, size};
    return array;
}

void *evaluator_allocate(struct evaluator *evaluator, size_t count, size_t size)
{
    return own(evaluator, allocate_large((count ? count : 1) * size), count * size);
}

static bool create_cells(struct evaluator *evaluator, int axis)
{
    const struct store *store = evaluator->store;
    const int count = store->header->node_count[axis];
    double *mapped = malloc((size_t)count * sizeof *mapped);
    bool created = mapped != NULL;
    for (int node = 0; created && node < count; node++)
        mapped[node] = map_forward(&evaluator->axis_map[axis], store->nodes[axis][node]);
    for (int basis = 0; created && basis < BASIS_COUNT; basis++) {
        if ((basis == BASIS_POTENTIAL && !evaluator->potential) ||
            (basis == BASIS_COLUMN && store->header->column_count == 0))
            continue;
        evaluator->cells[basis][axis] =
            own(evaluator,
                spline_cells_create(&store->knots[basis][axis],
                                    basis == BASIS_POTENTIAL ? store->nodes[axis] : mapped, count),
                (size_t)evaluator->cell_count[axis] * sizeof(struct spline_cell));
        created = evaluator->cells[basis][axis] != NULL;
    }
    free(mapped);
    return created;
}

static bool create_blends(struct evaluator *evaluator, int axis)
{
    const struct store *store = evaluator->store;
    const int cells = evaluator->cell_count[axis];
    if (!evaluator->potential || axis == AXIS_Y)
        return true;
    evaluator->blended[axis] =
        evaluator_allocate(evaluator, (size_t)cells * BLENDED_COUNT, sizeof(struct spline_cell));
    evaluator->in_seam[axis] = evaluator_allocate(evaluator, (size_t)cells, sizeof(bool));
    if (!evaluator->blended[axis] || !evaluator->in_seam[axis])
        return false;
    for (int cell = 0; cell < cells; cell++) {
        evaluator->in_seam[axis][cell] = seam_at(&store->header->seams, axis, cell) != NULL;
        for (int derived = 0; derived < BLENDED_COUNT; derived++)
            evaluator->blended[axis][cell * BLENDED_COUNT + derived] = derived_basis(
                store, derived, axis, cell, &evaluator->cells[BASIS_POTENTIAL][axis][cell]);
    }
    return true;
}

static bool gather_flags(struct evaluator *evaluator)
{
    const struct store *store = evaluator->store;
    const int *count = evaluator->cell_count;
    unsigned flags = 0;
    for (size_t cell = spline_tensor_size(count) * (size_t)store->plane_count; cell-- > 0;)
        flags |= store->flags[cell];
    evaluator->flags = (flags & ~(unsigned)(CELL_SEAM | (evaluator->potential ? CELL_STEEP : 0))) |
                       (store->header->seams.count > 0 ? CELL_SEAM : 0);
    evaluator->is_steep = evaluator_allocate(evaluator, (size_t)count[AXIS_N], sizeof(bool));
    for (ptrdiff_t cell = 0; evaluator->is_steep && cell < count[AXIS_N]; cell++)
        evaluator->is_steep[cell] = store->flags[cell * count[AXIS_T]] & CELL_STEEP;
    return evaluator->is_steep != NULL;
}

static bool lay_out_columns(struct evaluator *evaluator)
{
    const struct store *store = evaluator->store;
    const int count = store->header->column_count;
    evaluator->columns = evaluator_allocate(evaluator, (size_t)count, sizeof(struct column_layout));
    evaluator->mass_fractions = evaluator_allocate(evaluator, (size_t)count, sizeof(int));
    if (!evaluator->columns || !evaluator->mass_fractions)
        return false;
    store_lay_out_columns(store, evaluator->columns);
    for (int k = 0; k < SPECIES_COUNT; k++)
        evaluator->species[k] = column_of_species(store->columns, count, INVEOS_X_N + k);
    for (int c = 0; c < count; c++)
        if (store->columns[c].loaded && evaluator->columns[c].baryons > 0)
            evaluator->mass_fractions[evaluator->mass_fraction_count++] = c;
    return true;
}

static void set_splines(struct evaluator *evaluator)
{
    const struct store *store = evaluator->store;
    const struct store_header *header = store->header;
    const int *count = header->potential_count, *degree = header->degree[BASIS_FIELD];
    if (evaluator->potential) {
        evaluator->thermal = spline_tensor_of(store->thermal, count);
        evaluator->cold = spline_tensor_of(store->cold, (int[]){count[AXIS_N], count[AXIS_Y], 1});
        evaluator->hot = store->hot;
        evaluator->hot_size = count[AXIS_T];
        evaluator->cold_size = (ptrdiff_t)count[AXIS_N] * count[AXIS_Y];
        evaluator->thermal_size = (ptrdiff_t)spline_tensor_size(count);
    }
    evaluator->field_size = (ptrdiff_t)spline_tensor_size(header->field_count);
    evaluator->is_cubic = degree[AXIS_T] <= 3 && degree[AXIS_N] <= 3 && degree[AXIS_Y] <= 3;
    for (int field = 0; field < FIELD_COUNT; field++) {
        evaluator->field[field] = spline_tensor_of(store->field[field], header->field_count);
        evaluator->field_map[field] = header->field_map[field];
        evaluator->splined |= store->field[field] ? 1U << field : 0;
    }
    evaluator->conjugate = header->has_leptons ? FIELD_MU_L : FIELD_MU_Q;
    /* The entropy keeps its digits in degenerate nuclear matter, where the energy loses them.
     * Stellar tables give their energy more digits. */
    evaluator->heat_source = store->field[FIELD_CV]                      ? FIELD_CV
                             : store->field[FIELD_S] && !header->stellar ? FIELD_S
                                                                         : FIELD_E;
}

static void set_ions(struct evaluator *evaluator)
{
    static const double ranges[][2] = {{1, 500}, {0.01, 150}}; /* of Abar and Zbar */
    evaluator->ions = (enum ions)evaluator->store->header->ions;
    evaluator->scales_density = evaluator->shear != 0 || evaluator->ions;
    for (int axis = AXIS_Y; evaluator->ions && axis < COORDINATES; axis++) {
        evaluator->is_given[axis] = true;
        evaluator->low[axis] = ranges[axis - AXIS_Y][0];
        evaluator->high[axis] = ranges[axis - AXIS_Y][1];
    }
}

static bool create_metal_cells(struct evaluator *evaluator)
{
    if (!evaluator->has_axis[AXIS_Z])
        return true;
    evaluator->metal_cells = evaluator_allocate(
        evaluator, 2 * (size_t)evaluator->store->plane_count, sizeof(struct metal_cell));
    return evaluator->metal_cells && metal_cells_fill(evaluator->store, evaluator->metal_cells);
}

inveos_status evaluator_init(struct evaluator *evaluator, const struct store *store,
                             inveos_error *error)
{
    const struct store_header *header = store->header;
    memset(evaluator, 0, sizeof *evaluator);
    evaluator->store = store;
    evaluator->kernels = kernels_for_this_machine();
    evaluator->iterations = SOLVER_ITERATIONS;
    evaluator->potential = store_is_potential(store);
    evaluator->rest_energy = store_rest_energy(store);
    evaluator->shear = header->shear;
    evaluator->radiation =
        header->radiation == RADIATION_ABSENT ? 0 : radiation_constant((inveos_units)header->units);
    evaluator->added_radiation = header->radiation == RADIATION_ADDED ? evaluator->radiation : 0;
    for (int axis = 0; axis < COORDINATES; axis++) {
        const int count = axis == AXIS_Z ? store->plane_count : header->node_count[axis];
        evaluator->is_given[axis] = evaluator->has_axis[axis] = count > 1;
        evaluator->low[axis] = store->nodes[axis][0];
        evaluator->high[axis] = store->nodes[axis][count - 1];
    }
    store_cell_count(store, evaluator->cell_count);
    set_splines(evaluator);
    set_ions(evaluator);
    bool ready =
        create_metal_cells(evaluator) && gather_flags(evaluator) && lay_out_columns(evaluator);
    for (int axis = 0; ready && axis < AXIS_COUNT; axis++) {
        evaluator->axis_map[axis] = header->axis_map[axis];
        spline_locator_init(&evaluator->locator[axis], store->nodes[axis],
                            header->node_count[axis]);
        ready = create_cells(evaluator, axis) && create_blends(evaluator, axis);
    }
    if (ready)
        return INVEOS_OK;
    evaluator_free(evaluator);
    return FAIL_MEMORY(error);
}

void evaluator_free(struct evaluator *evaluator)
{
    for (int k = 0; k < evaluator->array_count; k++)
        free(evaluator->arrays[k].start);
    memset(evaluator, 0, sizeof *evaluator);
}
