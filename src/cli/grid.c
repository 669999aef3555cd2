#include "cli/grid.h"

#include "formats/cold.h"
#include "formats/compose_write.h"
#include "formats/hydro_write.h"
#include "support/constants.h"
#include "support/hdf.h"
#include "support/threads.h"

#include <string.h>

enum { BATCH_VALUES = 1 << 17 };

/* Takes the points one at a time, in order. */
struct sink {
    const inveos_quantity *wanted;
    size_t count;
    void (*take)(void *context, size_t point, const double *values, inveos_status status);
    void *context;
    FILE *file; /* a failure of this one ends the run early */
};

static void grid_index(const struct grid *grid, size_t point, int index[COORDINATES])
{
    for (int axis = grid->axis_count - 1; axis >= 0; axis--) {
        index[axis] = (int)(point % (size_t)grid->count[axis]);
        point /= (size_t)grid->count[axis];
    }
}

static inveos_status grid_run(struct grid *grid, const struct sink *sink, inveos_error *error)
{
    static double values[BATCH_VALUES];
    static inveos_status statuses[BATCH_VALUES];
    const size_t capacity = BATCH_VALUES / (sink->count + 1);
    inveos_query *query;
    TRY(inveos_query_create(grid->store, grid->given, (size_t)grid->axis_count, sink->wanted,
                            sink->count, &query, error));
    for (size_t first = 0; first < grid->size && !(sink->file && ferror(sink->file));
         first += capacity) {
        const size_t count = grid->size - first < capacity ? grid->size - first : capacity;
#pragma omp parallel for schedule(dynamic, 64) num_threads(threads_for(grid->threads))
        for (size_t k = 0; k < count; k++) {
            double given[COORDINATES] = {0};
            int index[COORDINATES] = {0};
            grid_index(grid, first + k, index);
            for (int axis = 0; axis < grid->axis_count; axis++)
                given[axis] = grid->nodes[axis][index[axis]];
            statuses[k] = inveos_query_point(query, given, NULL, values + k * sink->count);
        }
        for (size_t k = 0; k < count; k++) {
            grid->tally[statuses[k] - INVEOS_UNDEFINED]++;
            sink->take(sink->context, first + k, values + k * sink->count, statuses[k]);
        }
        listener_progress(sink->file == stdout ? NULL : &terminal, "tabulating",
                          (double)first / (double)grid->size);
    }
    inveos_query_free(query);
    return INVEOS_OK;
}

struct text_sink {
    const struct grid *grid;
    const struct selection *selection;
    FILE *file;
};

/* The grid's own values lead each row, so that a failed one still says where it is. */
static void take_row(void *context, size_t point, const double *values, inveos_status status)
{
    const struct text_sink *sink = context;
    const struct grid *grid = sink->grid;
    int index[COORDINATES] = {0};
    grid_index(grid, point, index);
    if (point == 0)
        selection_print_header(grid->store, grid->given, (size_t)grid->axis_count, sink->selection,
                               sink->file);
    for (int axis = 0; axis < grid->axis_count; axis++) {
        print_number(grid->nodes[axis][index[axis]], sink->file);
        fputc(' ', sink->file);
    }
    selection_print_row(sink->selection, values, status, sink->file);
}

inveos_status grid_write_text(struct grid *grid, const struct selection *selection,
                              const char *path, inveos_error *error)
{
    struct output output = {0};
    if (path)
        TRY(output_begin(&output, NULL, path, error));
    struct text_sink text = {grid, selection, path ? output.file : stdout};
    const struct sink sink = {selection->numeric, selection->numeric_count, take_row, &text,
                              text.file};
    return output_end(&output, 1, grid_run(grid, &sink, error), error);
}

struct arrays {
    double *values;
    int *statuses;
    size_t size, count;
};

static void take_values(void *context, size_t point, const double *values, inveos_status status)
{
    const struct arrays *arrays = context;
    for (size_t k = 0; k < arrays->count; k++)
        arrays->values[k * arrays->size + point] = values[k];
    arrays->statuses[point] = status;
}

static void put_quantity(struct hdf *hdf, const struct grid *grid, inveos_quantity quantity,
                         int rank, const size_t *shape, const double *values)
{
    const char *name = inveos_quantity_name(grid->store, quantity);
    if (!hdf_exists(hdf, name) && hdf_write(hdf, name, H5T_NATIVE_DOUBLE, rank, shape, values))
        hdf_write_attribute(hdf, name, "unit", H5T_C_S1, 0,
                            inveos_quantity_unit(grid->store, quantity));
}

static inveos_status put_arrays(const struct grid *grid, const struct selection *selection,
                                const struct arrays *arrays, const struct output *output,
                                inveos_error *error)
{
    struct hdf hdf;
    size_t shape[COORDINATES] = {0}, length = 0;
    char axes[COORDINATES * COLUMN_NAME_BYTES] = "";
    hdf_create(&hdf, output->path, error);
    for (int axis = 0; axis < grid->axis_count; axis++) {
        shape[axis] = (size_t)grid->count[axis];
        put_quantity(&hdf, grid, grid->given[axis], 1, &shape[axis], grid->nodes[axis]);
        length += (size_t)snprintf(axes + length, sizeof axes - length, "%s%s", axis ? "," : "",
                                   inveos_quantity_name(grid->store, grid->given[axis]));
    }
    hdf_write_attribute(&hdf, "/", "axes", H5T_C_S1, 0, axes);
    for (size_t k = 0; k < arrays->count; k++)
        put_quantity(&hdf, grid, selection->numeric[k], grid->axis_count, shape,
                     arrays->values + k * grid->size);
    hdf_write(&hdf, "status", H5T_NATIVE_INT, grid->axis_count, shape, arrays->statuses);
    return hdf_end(&hdf, output->file);
}

static inveos_status check_size(const struct grid *grid, size_t columns, inveos_error *error)
{
    return grid->size <= LIMIT_HDF_VALUES / columns
               ? INVEOS_OK
               : FAIL(error, INVEOS_TOO_LARGE,
                      "%zu points of %zu columns exceed the limit of %d values; text has none",
                      grid->size, columns, LIMIT_HDF_VALUES);
}

inveos_status grid_write_hdf(struct grid *grid, const struct selection *selection, const char *path,
                             inveos_error *error)
{
    const size_t count = selection->numeric_count;
    struct output output;
    TRY(check_size(grid, count + 1, error));
    TRY(output_begin(&output, NULL, path, error));
    struct arrays arrays = {calloc(grid->size * count + 1, sizeof(double)),
                            calloc(grid->size, sizeof(int)), grid->size, count};
    inveos_status status =
        arrays.values && arrays.statuses
            ? grid_run(grid, &(struct sink){selection->numeric, count, take_values, &arrays}, error)
            : FAIL_MEMORY(error);
    if (status >= 0)
        status = put_arrays(grid, selection, &arrays, &output, error);
    free(arrays.values);
    free(arrays.statuses);
    return output_end(&output, 1, status, error);
}

struct table_sink {
    const struct grid *grid;
    struct table table;
    inveos_quantity wanted[FIELD_COUNT + LIMIT_COLUMNS];
    double *arrays[FIELD_COUNT + LIMIT_COLUMNS];
    size_t count;
};

static void take_node(void *context, size_t point, const double *values, inveos_status status)
{
    const struct table_sink *sink = context;
    int index[COORDINATES] = {0}, place[AXIS_COUNT] = {0};
    grid_index(sink->grid, point, index);
    for (int axis = 0; axis < sink->grid->axis_count; axis++)
        if (axis_of(sink->grid->given[axis]) >= 0)
            place[axis_of(sink->grid->given[axis])] = index[axis];
    const size_t node = spline_offset(sink->table.count, place);
    sink->table.present[node] = status >= 0;
    for (size_t k = 0; k < sink->count; k++)
        sink->arrays[k][node] =
            values[k] - (sink->wanted[k] == INVEOS_MU_B ? sink->table.baryon_mass : 0);
}

/* A table in beta equilibrium has the one Yq of 0. */
static inveos_status lay_out_axes(const struct grid *grid, struct table *table, inveos_error *error)
{
    int count[] = {1, 1, 1};
    const double *nodes[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        nodes[axis] = grid->store->store.nodes[axis];
    for (int k = 0; k < grid->axis_count; k++) {
        const inveos_quantity given = grid->given[k];
        const bool is_beta = given == INVEOS_MU_L && grid->count[k] == 1 && grid->nodes[k][0] == 0;
        if ((given != INVEOS_T && axis_of(given) != AXIS_N && given != INVEOS_YQ && !is_beta) ||
            grid->store->units.system != INVEOS_UNITS_NUCLEAR)
            return FAIL(
                error, INVEOS_BAD_ARGUMENT,
                "this format is made in nuclear units, on --T, --nb or --rho, and --Yq or --beta");
        count[is_beta ? AXIS_Y : axis_of(given)] = grid->count[k];
        nodes[is_beta ? AXIS_Y : axis_of(given)] = grid->nodes[k];
    }
    TRY(table_allocate(table, count, "the grid", error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        memcpy(table->nodes[axis], nodes[axis], (size_t)count[axis] * sizeof(double));
    for (int k = 0; k < grid->axis_count; k++)
        for (int j = 0; grid->given[k] == INVEOS_RHO && j < count[AXIS_N]; j++)
            table->nodes[AXIS_N][j] /= TO_G_CM3(grid->store->units.baryon_mass);
    return INVEOS_OK;
}

static inveos_status fill_table(struct grid *grid, struct table_sink *sink, int field_count,
                                inveos_error *error)
{
    static const inveos_quantity fields[] = {INVEOS_P,       INVEOS_E,    INVEOS_S, INVEOS_MU_B,
                                             INVEOS_MU_Q,    INVEOS_MU_L, INVEOS_F, INVEOS_CV,
                                             INVEOS_CHI_RHO, INVEOS_CHI_T};
    const struct store *store = &grid->store->store;
    struct table *table = &sink->table;
    TRY(check_size(grid, (size_t)field_count + (size_t)store->header->column_count, error));
    TRY(lay_out_axes(grid, table, error));
    TRY(table_add_fields(table, (1U << field_count) - 1, error));
    table->baryon_mass = grid->store->units.baryon_mass;
    table->proton_mass = store->header->proton_mass;
    table->has_leptons = store->header->has_leptons;
    for (int field = 0; field < field_count; field++)
        if (!quantity_obstacle(store, fields[field])) {
            sink->arrays[sink->count] = table->field[field];
            sink->wanted[sink->count++] = fields[field];
        }
    for (int c = 0; c < store->header->column_count; c++) {
        TRY(table_add_column(table, store->columns[c].kind, store->columns[c].id,
                             &sink->arrays[sink->count], error));
        sink->wanted[sink->count++] = INVEOS_FIRST_COLUMN + c;
    }
    TRY(grid_run(grid, &(struct sink){sink->wanted, sink->count, take_node, sink}, error));
    return table_absent_count(table) < table_size(table)
               ? INVEOS_OK
               : FAIL(error, INVEOS_OUTSIDE, "no point of the grid is in the store");
}

inveos_status grid_write_table(struct grid *grid, enum grid_format format, const char *path,
                               inveos_error *error)
{
    static const enum cold_code codes[] = {
        [GRID_RNS] = COLD_RNS, [GRID_LORENE] = COLD_LORENE, [GRID_LAL] = COLD_LAL};
    const bool is_for_hydro = format == GRID_STELLARCOLLAPSE || format == GRID_ATHTAB;
    struct table_sink sink = {grid};
    const char *obstacle = quantity_obstacle(&grid->store->store, INVEOS_S);
    if (is_for_hydro && obstacle)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "this format needs a store with %s", obstacle);
    inveos_status status = fill_table(grid, &sink, is_for_hydro ? FIELD_WEIGHT : FIELD_F, error);
    if (status >= 0)
        status = format == GRID_COMPOSE  ? compose_write(&sink.table, path, 15, error)
                 : !is_for_hydro         ? cold_write(&sink.table, codes[format], path, error)
                 : format == GRID_ATHTAB ? athtab_write(&sink.table, path, error)
                                         : stellarcollapse_write(&sink.table, path, error);
    table_free(&sink.table);
    return status;
}
