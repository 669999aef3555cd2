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

inveos_status fit_columns(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    if (table->column_count == 0)
        return INVEOS_OK;
    struct store_column *columns = malloc((size_t)table->column_count * sizeof *columns);
    if (!columns)
        return FAIL_MEMORY(fit->error);
    for (int c = 0; c < table->column_count; c++) {
        const struct column *column = &table->columns[c];
        columns[c] = (struct store_column){(int32_t)column->kind, column->id, 1,
                                           table_is_non_negative(table, column->values)};
    }
    const inveos_status status =
        store_grow_columns(store, columns, table->column_count, fit->error);
    free(columns);
    for (int c = 0; status >= 0 && c < table->column_count; c++) {
        double *coefficients = store_column_coefficients(store, c);
        listener_progress(fit->listener, "interpolating columns", (double)c / table->column_count);
        copy_column(table, &table->columns[c], store_column_nodes(store, c));
        if (!column_is_splined(&store->columns[c]))
            continue;
        memcpy(coefficients, store_column_nodes(store, c), table_size(table) * sizeof(double));
        TRY(interpolate(fit, store->knots[BASIS_COLUMN], coefficients));
    }
    return status;
}
