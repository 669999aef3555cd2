/* Not-a-knot splines straight through the nodes: of a table's columns, of the fields beside a
 * potential, and of a direct store without repair. */
#include "spline/interpolate.h"
#include "store/column.h"
#include "store/fit.h"

#include <stdlib.h>
#include <string.h>

static inveos_status interpolate(const struct fit *fit, const struct spline_knots *knots,
                                 double *values)
{
    const struct mapped_table *mapped = fit->mapped;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        TRY(fit_status(fit, spline_interpolate(&knots[axis], mapped->nodes[axis],
                                               mapped->table->count, axis, values)));
    return INVEOS_OK;
}

inveos_status fit_plain_fields(const struct fit *fit, struct store *store)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        spline_knots_not_a_knot(&store->knots[BASIS_FIELD][axis], fit->mapped->nodes[axis]);
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!store->field[field])
            continue;
        listener_progress(fit->listener, "interpolating", (double)field / FIELD_COUNT);
        mapped_table_field(fit->mapped, field, store->field[field]);
        TRY(interpolate(fit, store->knots[BASIS_FIELD], store->field[field]));
    }
    return INVEOS_OK;
}

/* A set of nuclei is splined as its mass fraction, which adds up with those of the particles. */
static void copy_column(const struct table *table, const struct column *column, double *values)
{
    const double *mass_number =
        column->kind == COLUMN_SET_AMOUNT ? table_column(table, COLUMN_SET_A, column->id) : NULL;
    for (size_t node = 0; node < table_size(table); node++)
        values[node] = column->values[node] * (mass_number ? mass_number[node] : 1);
}

/* Floats hold nothing beyond the first with room to spare. A fraction below the second is held as
 * 0, since subnormal floats are slow. */
static const double greatest_float = 1e30, least_float_fraction = 1e-25;

static bool fits_floats(const struct table *table)
{
    for (int c = 0; c < table->column_count; c++)
        for (size_t node = 0; node < table_size(table); node++)
            if (fabs(table->columns[c].values[node]) > greatest_float)
                return false;
    return true;
}

static void put_column(const struct column_layout *column, void *array, const double *values,
                       size_t count)
{
    const double least = column->bytes == sizeof(float) && column->kind <= COLUMN_SET_AMOUNT
                             ? least_float_fraction
                             : 0;
    for (size_t node = 0; array && node < count; node++)
        column_set(column, array, node, fabs(values[node]) < least ? 0 : values[node]);
}

static inveos_status fill_columns(const struct fit *fit, const struct store *store,
                                  struct column_layout *layouts, double *values)
{
    const struct table *table = fit->mapped->table;
    store_lay_out_columns(store, layouts);
    for (int c = 0; c < table->column_count; c++) {
        listener_progress(fit->listener, "interpolating columns", (double)c / table->column_count);
        copy_column(table, &table->columns[c], values);
        put_column(&layouts[c], layouts[c].nodes, values, table_size(table));
        if (layouts[c].coefficients)
            TRY(interpolate(fit, store->knots[BASIS_COLUMN], values));
        put_column(&layouts[c], layouts[c].coefficients, values, table_size(table));
    }
    return INVEOS_OK;
}

inveos_status fit_columns(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    if (table->column_count == 0)
        return INVEOS_OK;
    struct store_column *columns = malloc((size_t)table->column_count * sizeof *columns);
    struct column_layout *layouts = malloc((size_t)table->column_count * sizeof *layouts);
    double *values = malloc(table_size(table) * sizeof *values);
    for (int c = 0; columns && c < table->column_count; c++) {
        const struct column *column = &table->columns[c];
        columns[c] = (struct store_column){(int32_t)column->kind, column->id, 1,
                                           table_is_non_negative(table, column->values)};
    }
    inveos_status status = columns && layouts && values
                               ? store_grow_columns(store, columns, table->column_count,
                                                    fits_floats(table), fit->error)
                               : FAIL_MEMORY(fit->error);
    if (status >= 0)
        status = fill_columns(fit, store, layouts, values);
    free(columns);
    free(layouts);
    free(values);
    return status;
}
