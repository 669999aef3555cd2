#include "formats/hempel_write.h"

#include "formats/hempel.h"
#include "formats/node_array.h"
#include "support/constants.h"
#include "support/output.h"

/* Nuclei per baryon, with their nucleons and protons. */
struct group {
    double amount, A, Z;
};

static double column_at(const struct table *table, enum column_kind kind, int id, size_t node)
{
    return table_column(table, kind, id)[node];
}

static void add_to_group(const struct table *table, int id, size_t node, struct group *group)
{
    const bool is_set = id == ID_LIGHT_NUCLEI || id == ID_HEAVY_NUCLEI;
    const double amount = column_at(table, is_set ? COLUMN_SET_AMOUNT : COLUMN_PARTICLE, id, node);
    group->amount += amount;
    group->A +=
        amount * (is_set ? column_at(table, COLUMN_SET_A, id, node) : particle_baryon_number(id));
    group->Z += amount * (is_set ? column_at(table, COLUMN_SET_Z, id, node) : id % 1000);
}

static double mean(double sum, const struct group *group)
{
    return group->amount > 0 ? sum / group->amount : 0;
}

/* The proton's chemical potential, less its mass. */
static double proton_potential(const struct table *table, size_t node)
{
    return table->field[FIELD_MU_B][node] + table->field[FIELD_MU_Q][node] +
           (HEMPEL_NEUTRON_MASS - HEMPEL_PROTON_MASS);
}

static double extended_entry(const struct table *table, int entry, size_t node)
{
    double *const *field = table->field, x[AXIS_COUNT];
    if (entry >= EXTENDED_COMPOSITION) {
        const struct column_id id = extended_composition[entry - EXTENDED_COMPOSITION];
        struct group heavy = {0};
        if (id.kind == COLUMN_PARTICLE)
            return particle_baryon_number(id.id) * column_at(table, id.kind, id.id, node);
        add_to_group(table, ID_LIGHT_NUCLEI, node, &heavy);
        add_to_group(table, ID_HEAVY_NUCLEI, node, &heavy);
        return id.kind == COLUMN_SET_AMOUNT
                   ? heavy.A
                   : mean(id.kind == COLUMN_SET_A ? heavy.A : heavy.Z, &heavy);
    }
    table_position(table, node, x);
    const double entries[EXTENDED_COMPOSITION] = {
        x[AXIS_N],
        x[AXIS_Y],
        field[FIELD_E][node] + HEMPEL_NEUTRON_MASS,
        field[FIELD_P][node],
        field[FIELD_S][node],
        field[FIELD_MU_B][node],
        proton_potential(table, node),
        field[FIELD_MU_L][node] - field[FIELD_MU_Q][node] - HEMPEL_ELECTRON_MASS,
        field[FIELD_F][node] + HEMPEL_NEUTRON_MASS};
    return entries[entry];
}

inveos_status hempel_write(const struct table *table, const char *path, inveos_error *error)
{
    const size_t bytes = table_size(table) * EXTENDED_ENTRIES * sizeof(double);
    const uint32_t marker = (uint32_t)bytes;
    struct output output;
    if (bytes > INT32_MAX)
        return FAIL(error, INVEOS_TOO_LARGE, "%s: the format's limit is 2 GiB", path);
    TRY(output_begin(&output, NULL, path, error));
    fwrite(&marker, sizeof marker, 1, output.file);
    for (int entry = 0; entry < EXTENDED_ENTRIES; entry++)
        for (size_t place = 0; place < table_size(table); place++) {
            const size_t node = node_array_node(table, extended_order, place);
            fwrite(&(double){table->present[node] ? extended_entry(table, entry, node) : 0},
                   sizeof(double), 1, output.file);
        }
    fwrite(&marker, sizeof marker, 1, output.file);
    return output_end(&output, 1, INVEOS_OK, error);
}

static void put_shen_row(const struct table *table, size_t node, int digits, FILE *file)
{
    static const int lights[] = {ID_DEUTERON, ID_TRITON, ID_HELION, ID_ALPHA, ID_LIGHT_NUCLEI};
    double *const *field = table->field, x[AXIS_COUNT];
    struct group light = {0}, heavy = {0};
    table_position(table, node, x);
    for (size_t k = 0; k < COUNT_OF(lights); k++)
        add_to_group(table, lights[k], node, &light);
    add_to_group(table, ID_HEAVY_NUCLEI, node, &heavy);
    const double row[] = {log10(TO_G_CM3(x[AXIS_N] * SHEN_MASS_UNIT)),
                          x[AXIS_N],
                          log10(x[AXIS_Y]),
                          x[AXIS_Y],
                          field[FIELD_F][node] + (HEMPEL_NEUTRON_MASS - SHEN_NUCLEON_MASS),
                          field[FIELD_E][node] + (HEMPEL_NEUTRON_MASS - SHEN_MASS_UNIT),
                          field[FIELD_S][node],
                          mean(heavy.A, &heavy),
                          mean(heavy.Z, &heavy),
                          column_at(table, COLUMN_ADDITIONAL, 1, node),
                          column_at(table, COLUMN_PARTICLE, ID_NEUTRON, node),
                          column_at(table, COLUMN_PARTICLE, ID_PROTON, node),
                          light.A,
                          heavy.A,
                          field[FIELD_P][node],
                          field[FIELD_MU_B][node],
                          proton_potential(table, node),
                          mean(light.A, &light),
                          mean(light.Z, &light)};
    for (size_t k = 0; k < COUNT_OF(row); k++)
        fprintf(file, " % .*E", digits - 1, table->present[node] ? row[k] : 0);
    fputc('\n', file);
}

inveos_status shen_write(const struct table *table, const char *path, int digits,
                         inveos_error *error)
{
    struct output output;
    if (table->nodes[AXIS_Y][0] <= 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: the Shen 98 format has no Yq = 0", path);
    TRY(output_begin(&output, NULL, path, error));
    const locale_t locale = plain_locale_begin();
    for (int i = 0; i < table->count[AXIS_T]; i++) {
        fprintf(output.file, " cccccccccccccccccccccccccccccccccccccccc\n T= %.16E\n\n",
                table->nodes[AXIS_T][i]);
        for (int k = 0; k < table->count[AXIS_Y]; k++) {
            for (int j = 0; j < table->count[AXIS_N]; j++)
                put_shen_row(table, spline_offset(table->count, (int[]){i, j, k}), digits,
                             output.file);
            fputc('\n', output.file);
        }
    }
    plain_locale_end(locale);
    return output_end(&output, 1, INVEOS_OK, error);
}
