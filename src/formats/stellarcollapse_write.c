/* Writes a table for the stellarcollapse drivers. */
#include "formats/hydro_write.h"

#include "formats/hydro_table.h"
#include "formats/stellarcollapse.h"
#include "support/constants.h"

#include <stdlib.h>

static const char *const datasets[] = {"logpress", "logenergy", "entropy", "mu_n", "mu_p",
                                       "mu_e",     "muhat",     "munu",    "cs2",  "gamma",
                                       "dedt",     "dpderho",   "dpdrhoe"};

struct writer {
    struct hdf hdf;
    const struct table *table;
    double shift; /* MeV */
    double *values;
};

static double dataset_value(const struct writer *writer, size_t dataset, size_t node)
{
    const struct hydro_node s = hydro_node_state(writer->table, node);
    const double *v = s.v, work = v[FIELD_P] / s.n, pressure = ERG_PER_MEV * FM3_PER_CM3,
                 energy = LIGHT_SPEED2_CGS / writer->table->baryon_mass;
    const double values[COUNT_OF(datasets)] = {log10(v[FIELD_P] * pressure),
                                               log10((v[FIELD_E] + writer->shift) * energy),
                                               v[FIELD_S],
                                               v[FIELD_MU_B],
                                               v[FIELD_MU_B] + v[FIELD_MU_Q],
                                               v[FIELD_MU_L] - v[FIELD_MU_Q],
                                               -v[FIELD_MU_Q],
                                               v[FIELD_MU_L],
                                               s.gamma1 * work * energy,
                                               s.gamma1,
                                               v[FIELD_CV] * energy,
                                               s.dp_de * pressure / energy,
                                               (s.gamma1 - s.dp_de / s.n) * work * energy};
    return values[dataset];
}

static void put_values(struct writer *writer, const char *name)
{
    size_t shape[AXIS_COUNT];
    for (int k = 0; k < AXIS_COUNT; k++)
        shape[k] = (size_t)writer->table->count[stellarcollapse_order[k]];
    hdf_write(&writer->hdf, name, H5T_NATIVE_DOUBLE, AXIS_COUNT, shape, writer->values);
}

/* All sets of nuclei but the light one are summed into one. Returns their number per baryon, or
 * that times A or Z. */
static double sum_of_sets(const struct table *table, bool light, enum column_kind kind, size_t node)
{
    double sum = 0;
    for (const struct column *set = table->columns; set < table->columns + table->column_count;
         set++)
        if (set->kind == COLUMN_SET_AMOUNT && light == (set->id == ID_LIGHT_NUCLEI))
            sum += set->values[node] *
                   (kind == COLUMN_SET_AMOUNT ? 1 : table_column(table, kind, set->id)[node]);
    return sum;
}

/* Hosts divide by A, so it is 1 where there are no nuclei, as in the published files. Z is too. */
static void put_set(struct writer *writer, const struct stellarcollapse_set *set)
{
    const struct table *table = writer->table;
    const bool light = set->id == ID_LIGHT_NUCLEI;
    for (size_t k = 0; k < COUNT_OF(set->names); k++) {
        for (size_t place = 0; place < table_size(table); place++) {
            const size_t node = node_array_node(table, stellarcollapse_order, place);
            const double sum =
                             sum_of_sets(table, light, k == 2 ? COLUMN_SET_Z : COLUMN_SET_A, node),
                         amount = sum_of_sets(table, light, COLUMN_SET_AMOUNT, node);
            writer->values[place] = k == 0 ? sum : amount > 0 ? sum / amount : 1;
        }
        put_values(writer, set->names[k]);
    }
}

/* Drivers insist on the nucleons, alphas and heavy nuclei, so these are 0 if the table lacks them.
 */
static void put_composition(struct writer *writer)
{
    const struct table *table = writer->table;
    for (const struct stellarcollapse_species *one = stellarcollapse_species; one->name; one++) {
        const double *amount = table_column(table, COLUMN_PARTICLE, one->id);
        if (!amount && one->id != ID_NEUTRON && one->id != ID_PROTON && one->id != ID_ALPHA)
            continue;
        for (size_t place = 0; place < table_size(table); place++)
            writer->values[place] =
                amount ? particle_baryon_number(one->id) *
                             amount[node_array_node(table, stellarcollapse_order, place)]
                       : 0;
        put_values(writer, one->name);
    }
    for (const struct stellarcollapse_set *set = stellarcollapse_sets; set->id; set++)
        if (set->id != ID_LIGHT_NUCLEI || table_column(table, COLUMN_SET_AMOUNT, set->id))
            put_set(writer, set);
}

static void put_header(struct writer *writer)
{
    static const char *const counts[AXIS_COUNT] = {"pointstemp", "pointsrho", "pointsye"};
    const struct table *table = writer->table;
    const size_t one = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double unit = axis == AXIS_N ? TO_G_CM3(table->baryon_mass) : 1;
        for (int k = 0; k < table->count[axis]; k++)
            writer->values[k] =
                axis == AXIS_Y ? table->nodes[axis][k] : log10(unit * table->nodes[axis][k]);
        const size_t count = (size_t)table->count[axis];
        hdf_write(&writer->hdf, stellarcollapse_axes[axis], H5T_NATIVE_DOUBLE, 1, &count,
                  writer->values);
        hdf_write(&writer->hdf, counts[axis], H5T_NATIVE_INT, 1, &one, &table->count[axis]);
    }
    const double shift = writer->shift * LIGHT_SPEED2_CGS / table->baryon_mass;
    hdf_write(&writer->hdf, "energy_shift", H5T_NATIVE_DOUBLE, 1, &one, &shift);
    hdf_write(&writer->hdf, "have_rel_cs2", H5T_NATIVE_INT, 1, &one, &(int){0});
    hdf_write(&writer->hdf, "baryon_mass", H5T_NATIVE_DOUBLE, 1, &one, &table->baryon_mass);
}

inveos_status stellarcollapse_write(const struct table *table, const char *path,
                                    inveos_error *error)
{
    struct output output;
    struct writer writer = {.table = table};
    TRY(hydro_table_check(table, path, error));
    TRY(output_begin(&output, NULL, path, error));
    if (!(writer.values = malloc(table_size(table) * sizeof(double))))
        return output_end(&output, 1, FAIL_MEMORY(error), error);
    for (size_t node = 0; node < table_size(table); node++)
        if (table->field[FIELD_E][node] <= 0)
            writer.shift = fmax(writer.shift, ceil(1 - table->field[FIELD_E][node]));
    hdf_create(&writer.hdf, path, error);
    put_header(&writer);
    for (size_t k = 0; k < COUNT_OF(datasets); k++) {
        for (size_t place = 0; place < table_size(table); place++)
            writer.values[place] =
                dataset_value(&writer, k, node_array_node(table, stellarcollapse_order, place));
        put_values(&writer, datasets[k]);
    }
    put_composition(&writer);
    free(writer.values);
    return output_end(&output, 1, hdf_end(&writer.hdf, output.file), error);
}
