#include "formats/hydro_write.h"

#include "formats/pycompose.h"
#include "formats/stellarcollapse.h"
#include "support/constants.h"

#include <stdlib.h>

/* These formats' readers find a cell by dividing, and take the logarithm of the pressure. */
static inveos_status check_table(const struct table *table, const char *path, inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double *x = table->nodes[axis];
        bool even = table->count[axis] > 1 && (axis == AXIS_Y || x[0] > 0);
        for (int k = 2; k < table->count[axis]; k++)
            even &= fabs(axis == AXIS_Y ? (x[k] - x[k - 1]) / (x[1] - x[0]) - 1
                                        : log(x[k] / x[k - 1]) / log(x[1] / x[0]) - 1) < 1e-8;
        if (!even)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "%s: this format needs a range of %s in %s steps", path,
                        nuclear_axis_names[axis], axis == AXIS_Y ? "even" : "logarithmic");
    }
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        if (!table->present[node] || !(table->field[FIELD_P][node] > 0))
            return FAIL(error, INVEOS_OUTSIDE,
                        "%s: this format needs a positive pressure at every node, and there is "
                        "none at T = %g, nb = %g, Yq = %g",
                        path, x[0], x[1], x[2]);
    }
    return INVEOS_OK;
}

struct node_state {
    double T, n, v[FIELD_COUNT];
    double gamma1, dp_de;
};

static struct node_state state_of(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    struct node_state state = {x[AXIS_T], x[AXIS_N]};
    for (int field = 0; field < FIELD_COUNT; field++)
        state.v[field] = table->field[field] ? table->field[field][node] : 0;
    state.dp_de = state.v[FIELD_P] * state.v[FIELD_CHI_T] / (state.T * state.v[FIELD_CV]);
    state.gamma1 = state.v[FIELD_CHI_RHO] + state.v[FIELD_CHI_T] * state.dp_de / state.n;
    return state;
}

/* ---- stellarcollapse ---- */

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
    const struct node_state s = state_of(writer->table, node);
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

/* All sets of nuclei are summed into one. Returns their number per baryon, A or Z, times that. */
static double sum_of_sets(const struct table *table, enum column_kind kind, size_t node)
{
    double sum = 0;
    for (const struct column *set = table->columns; set < table->columns + table->column_count;
         set++)
        if (set->kind == COLUMN_SET_AMOUNT)
            sum += set->values[node] *
                   (kind == COLUMN_SET_AMOUNT ? 1 : table_column(table, kind, set->id)[node]);
    return sum;
}

/* Drivers insist on the nucleons, alphas and heavy nuclei, so these are 0 if the table lacks them.
 */
static void put_composition(struct writer *writer)
{
    static const char *const nuclei[] = {"Xh", "Abar", "Zbar"};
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
    for (size_t k = 0; k < COUNT_OF(nuclei); k++) {
        for (size_t place = 0; place < table_size(table); place++) {
            const size_t node = node_array_node(table, stellarcollapse_order, place);
            const double sum = sum_of_sets(table, k == 2 ? COLUMN_SET_Z : COLUMN_SET_A, node);
            writer->values[place] =
                k == 0 || sum == 0 ? sum : sum / sum_of_sets(table, COLUMN_SET_AMOUNT, node);
        }
        put_values(writer, nuclei[k]);
    }
}

static void put_header(struct writer *writer)
{
    static const char *const counts[AXIS_COUNT] = {"pointstemp", "pointsrho", "pointsye"};
    const struct table *table = writer->table;
    const size_t one = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double unit = axis == AXIS_N ? table->baryon_mass * GRAM_PER_MEV * FM3_PER_CM3 : 1;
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
    TRY(check_table(table, path, error));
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

/* ---- athtab ---- */

/* Q1 to Q7, and then cs2. */
static double athtab_value(const struct table *table, int q, size_t node)
{
    struct node_state s = state_of(table, node);
    const double work = s.v[FIELD_P] / s.n;
    s.v[FIELD_F] = s.v[FIELD_E] - s.T * s.v[FIELD_S];
    if (q == COMPOSE_FIELDS)
        return s.gamma1 * work / (table->baryon_mass + s.v[FIELD_E] + work);
    return q == 0 ? work : s.v[compose_fields[q]] / (q == 1 ? 1 : table->baryon_mass);
}

inveos_status athtab_write(const struct table *table, const char *path, inveos_error *error)
{
    const int one = 1;
    struct output output;
    TRY(check_table(table, path, error));
    TRY(output_begin(&output, NULL, path, error));
    const locale_t locale = plain_locale_begin();
    fprintf(output.file,
            "<metadatabegin>\nversion=1.0\nendianness=%s\nprecision=double\n<metadataend>\n"
            "<scalarsbegin>\nmn=%.15g\nmp=%.15g\n<scalarsend>\n"
            "<pointsbegin>\nnb=%d\nyq=%d\nt=%d\n<pointsend>\n"
            "<fieldsbegin>\nQ1\nQ2\nQ3\nQ4\nQ5\nQ6\nQ7\ncs2\n<fieldsend>\n",
            *(const char *)&one ? "little" : "big", table->baryon_mass,
            table->proton_mass > 0 ? table->proton_mass : PROTON_MASS, table->count[AXIS_N],
            table->count[AXIS_Y], table->count[AXIS_T]);
    plain_locale_end(locale);
    for (int k = 0; k < AXIS_COUNT; k++)
        fwrite(table->nodes[pycompose_order[k]], sizeof(double),
               (size_t)table->count[pycompose_order[k]], output.file);
    for (int q = 0; q <= COMPOSE_FIELDS; q++)
        for (size_t place = 0; place < table_size(table); place++)
            fwrite(
                &(double){athtab_value(table, q, node_array_node(table, pycompose_order, place))},
                sizeof(double), 1, output.file);
    return output_end(&output, 1, INVEOS_OK, error);
}
