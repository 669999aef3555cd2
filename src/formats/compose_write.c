#include "formats/compose_write.h"

#include "support/output.h"

#include <stdlib.h>
#include <unistd.h>

enum { THERMO = AXIS_COUNT, COMPO, MICRO, FILE_COUNT };

struct row {
    FILE *file;
    const struct table *table;
    size_t node;
    int digits;
};

static void put(const struct row *row, double value)
{
    fprintf(row->file, " %.*E", row->digits - 1, value);
}

/* Rows are sparse in the fractions, so a species that is absent from a node is left out. */
static bool is_listed(const struct row *row, const struct column *column, enum column_kind kind)
{
    const bool sparse = kind == COLUMN_PARTICLE || kind == COLUMN_SET_AMOUNT;
    return column->kind == kind && !(sparse && column->values[row->node] == 0);
}

static void put_columns(const struct row *row, enum column_kind kind)
{
    const struct table *table = row->table;
    int count = 0;
    for (int c = 0; c < table->column_count; c++)
        count += is_listed(row, &table->columns[c], kind);
    fprintf(row->file, " %d", count);
    for (int c = 0; c < table->column_count; c++) {
        const struct column *column = &table->columns[c];
        if (!is_listed(row, column, kind))
            continue;
        if (kind != COLUMN_ADDITIONAL)
            fprintf(row->file, " %d", column->id);
        if (kind == COLUMN_SET_AMOUNT) {
            put(row, table_column(table, COLUMN_SET_A, column->id)[row->node]);
            put(row, table_column(table, COLUMN_SET_Z, column->id)[row->node]);
        }
        put(row, column->values[row->node]);
    }
}

static double field_at(const struct row *row, enum field field)
{
    return row->table->field[field] ? row->table->field[field][row->node] : 0;
}

static void put_thermo(const struct row *row)
{
    const double mass = row->table->baryon_mass;
    double x[AXIS_COUNT];
    table_position(row->table, row->node, x);
    put(row, field_at(row, FIELD_P) / x[AXIS_N]);
    put(row, field_at(row, FIELD_S));
    for (int field = FIELD_MU_B; field <= FIELD_MU_L; field++)
        put(row, field_at(row, field) / mass);
    put(row,
        (row->table->field[FIELD_F] ? field_at(row, FIELD_F)
                                    : field_at(row, FIELD_E) - x[AXIS_T] * field_at(row, FIELD_S)) /
            mass);
    put(row, field_at(row, FIELD_E) / mass);
    put_columns(row, COLUMN_ADDITIONAL);
}

static void put_compo(const struct row *row)
{
    const double *phase = table_column(row->table, COLUMN_PHASE, 0);
    fprintf(row->file, " %d", phase ? (int)phase[row->node] : 0);
    put_columns(row, COLUMN_PARTICLE);
    put_columns(row, COLUMN_SET_AMOUNT);
}

static void put_micro(const struct row *row)
{
    put_columns(row, COLUMN_MICRO);
}

static void put_rows(struct row row, void (*put_row)(const struct row *))
{
    const int *count = row.table->count;
    for (int i = 0; i < count[AXIS_T]; i++)
        for (int j = 0; j < count[AXIS_N]; j++)
            for (int k = 0; k < count[AXIS_Y]; k++) {
                row.node = spline_offset(count, (int[]){i, j, k});
                if (!row.table->present[row.node])
                    continue;
                fprintf(row.file, "%d %d %d", i + 1, j + 1, k + 1);
                put_row(&row);
                fputc('\n', row.file);
            }
}

static void put_file(const struct table *table, int which, FILE *file, int digits)
{
    const struct row row = {.file = file, .table = table, .digits = digits};
    if (which < AXIS_COUNT) {
        fprintf(file, "1\n%d\n", table->count[which]);
        for (int node = 0; node < table->count[which]; node++)
            fprintf(file, "%.16E\n", table->nodes[which][node]);
        return;
    }
    if (which == THERMO)
        fprintf(file, "%.15g %.15g %d\n", table->baryon_mass,
                table->proton_mass > 0 ? table->proton_mass : table->baryon_mass,
                table->has_leptons);
    put_rows(row, which == THERMO ? put_thermo : which == COMPO ? put_compo : put_micro);
}

static bool is_needed(const struct table *table, int which)
{
    bool needed = which <= THERMO;
    for (int c = 0; c < table->column_count; c++) {
        const enum column_kind kind = table->columns[c].kind;
        needed |= which == (kind == COLUMN_MICRO ? MICRO : kind <= COLUMN_PHASE ? COMPO : THERMO);
    }
    return needed;
}

/* A file left from another table would be read as part of this one. */
static inveos_status refuse_leftover(const char *folder, const char *name, inveos_error *error)
{
    char *path = path_join(folder, name);
    if (!path)
        return FAIL_MEMORY(error);
    const inveos_status status =
        access(path, F_OK) != 0
            ? INVEOS_OK
            : FAIL(error, INVEOS_IO_ERROR,
                   "%s belongs to another table: remove it, or write to another folder", path);
    free(path);
    return status;
}

inveos_status compose_write(const struct table *table, const char *folder, int digits,
                            inveos_error *error)
{
    static const char *const names[FILE_COUNT] = {"eos.t",      "eos.nb",    "eos.yq",
                                                  "eos.thermo", "eos.compo", "eos.micro"};
    TRY(output_folder(folder, error));
    struct output outputs[FILE_COUNT] = {0};
    inveos_status status = INVEOS_OK;
    for (int which = 0; which < FILE_COUNT && status >= 0; which++)
        status = is_needed(table, which)
                     ? output_begin(&outputs[which], folder, names[which], error)
                     : refuse_leftover(folder, names[which], error);
    const locale_t locale = plain_locale_begin();
    for (int which = 0; which < FILE_COUNT && status >= 0; which++)
        if (outputs[which].file)
            put_file(table, which, outputs[which].file, digits);
    plain_locale_end(locale);
    return output_end(outputs, FILE_COUNT, status, error);
}
