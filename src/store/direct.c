/* Scheme direct: a not-a-knot spline through each field, and through each of a table's columns. */
#include "spline/interpolate.h"
#include "store/column.h"
#include "store/stability.h"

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

static void map_field(const struct mapped_table *mapped, enum field field, double *values)
{
    for (size_t node = 0; node < table_size(mapped->table); node++)
        values[node] = map_forward(&mapped->field[field], mapped->table->field[field][node]);
}

inveos_status direct_fit(const struct fit *fit, struct store *store)
{
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!store->field[field])
            continue;
        listener_progress(fit->listener, "interpolating", (double)field / FIELD_COUNT);
        map_field(fit->mapped, field, store->field[field]);
        TRY(interpolate(fit, store->knots[BASIS_FIELD], store->field[field]));
    }
    return INVEOS_OK;
}

/* p rises with density, and e and s with T. */
inveos_status direct_stabilise(const struct fit *fit, struct store *store)
{
    const struct mapped_table *mapped = fit->mapped;
    struct rule rules[MISFIT_FIELDS];
    float *wanted[MISFIT_FIELDS] = {0};
    int count = 0;
    double *values = malloc(table_size(mapped->table) * sizeof *values);
    bool ready = values != NULL;
    for (int field = FIELD_P; ready && field <= FIELD_S; field++) {
        const int axis = field == FIELD_P ? AXIS_N : AXIS_T;
        if (!store->field[field] || !store_has_axis(store, axis))
            continue;
        map_field(mapped, field, values);
        wanted[field] = features_sure_slopes(mapped->table, fit->features, axis,
                                             mapped->nodes[axis], values, 0);
        ready = wanted[field] != NULL;
        rules[count++] = (struct rule){.axis = axis,
                                       .order = 1,
                                       .sign = 1,
                                       .basis = BASIS_FIELD,
                                       .coefficients = store->field[field],
                                       .least_size = mapped->field[field].logarithmic,
                                       .wanted = wanted[field],
                                       .shear = axis == AXIS_T ? mapped->table->shear : 0};
    }
    free(values);
    const inveos_status status =
        ready ? stability_impose(fit, store, rules, count) : FAIL_MEMORY(fit->error);
    for (int field = FIELD_P; field <= FIELD_S; field++)
        free(wanted[field]);
    return status;
}

static bool is_non_negative(const struct table *table, const double *values)
{
    for (size_t node = 0; node < table_size(table); node++)
        if (table->present[node] && values[node] < 0)
            return false;
    return true;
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
                                           is_non_negative(table, column->values)};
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
