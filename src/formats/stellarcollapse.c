/* Reads the HDF5 tables of stellarcollapse.org. Their derivatives and sound speed are not used. */
#include "formats/node_array.h"
#include "support/constants.h"

#include <stdlib.h>
#include <string.h>

enum { NUCLEI = 1, MASS_SAMPLES = 1001 };

static const enum axis order[AXIS_COUNT] = {AXIS_Y, AXIS_T, AXIS_N};
static const char *const axes[AXIS_COUNT] = {"logtemp", "logrho", "ye"};

static const struct {
    const char *name;
    enum field field;
} fields[] = {{"logpress", FIELD_P}, {"logenergy", FIELD_E}, {"entropy", FIELD_S},
              {"mu_n", FIELD_MU_B},  {"mu_p", FIELD_MU_Q},   {"mu_e", FIELD_MU_L}};

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The file has s per baryon but e per gram. Where radiation rules, T s = m (e + p / rho). */
static double measured_mass(const struct table *table, double *scatter)
{
    double masses[MASS_SAMPLES] = {0};
    size_t count = 0;
    for (size_t node = 0; node < table_size(table) && count < MASS_SAMPLES;
         node += 1 + table_size(table) / 50000 * 2) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double heat = x[AXIS_T] * table->field[FIELD_S][node];
        const double mass = heat * LIGHT_SPEED2_CGS /
                            (table->field[FIELD_E][node] + table->field[FIELD_P][node] / x[AXIS_N]);
        if (heat > 1e5 && isfinite(mass))
            masses[count++] = mass;
    }
    qsort(masses, count, sizeof *masses, by_value);
    *scatter = count > 0 ? masses[count * 3 / 4] - masses[count / 4] : 0;
    return count > 0 ? masses[count / 2] : NAN;
}

static double infer_mass(const struct table *table, const struct listener *listener)
{
    double scatter;
    const double measured = measured_mass(table, &scatter);
    const bool plausible = measured > 900 && measured < 960;
    const double usual =
        measured > (ATOMIC_MASS_UNIT + NEUTRON_MASS) / 2 ? NEUTRON_MASS : ATOMIC_MASS_UNIT;
    const double mass = !plausible                                 ? ATOMIC_MASS_UNIT
                        : fabs(measured - usual) < 1 + 2 * scatter ? usual
                                                                   : measured;
    listener_note(listener,
                  "the baryon mass is not stored: taking %.7g MeV, %s (--baryon-mass sets it)",
                  mass, plausible ? "as the radiation's entropy implies" : "the atomic mass unit");
    return mass;
}

/* The nucleons' potentials are counted from the baryon mass, unless they hold it. */
static void to_nuclear_units(struct table *table)
{
    const double mass = table->baryon_mass;
    double *const *field = table->field;
    const double held = field[FIELD_MU_B] && field[FIELD_MU_B][0] > 500 ? mass : 0;
    for (int k = 0; k < table->count[AXIS_N]; k++)
        table->nodes[AXIS_N][k] /= mass * GRAM_PER_MEV * FM3_PER_CM3;
    for (size_t node = 0; node < table_size(table); node++) {
        field[FIELD_P][node] /= ERG_PER_MEV * FM3_PER_CM3;
        field[FIELD_E][node] *= mass / LIGHT_SPEED2_CGS;
        if (!field[FIELD_MU_B])
            continue;
        field[FIELD_MU_Q][node] -= field[FIELD_MU_B][node];
        field[FIELD_MU_L][node] += field[FIELD_MU_Q][node];
        field[FIELD_MU_B][node] -= held;
    }
}

static inveos_status read_column(struct hdf *hdf, const char *name, struct table *table,
                                 enum column_kind kind, int id, double **values)
{
    TRY(table_add_column(table, kind, id, values, hdf->error));
    hdf_read_nodes(hdf, name, table, order, *values);
    return hdf->status;
}

static inveos_status read_composition(struct hdf *hdf, struct table *table)
{
    static const struct {
        const char *name;
        int id, baryons;
    } species[] = {{"Xn", 10, 1},     {"Xp", 11, 1},   {"Xd", 2001, 2},  {"Xt", 3001, 3},
                   {"X3he", 3002, 3}, {"Xa", 4002, 4}, {"X4li", 4003, 4}};
    double *amount, *A, *Z;
    for (size_t k = 0; k < COUNT_OF(species); k++) {
        if (!hdf_exists(hdf, species[k].name))
            continue;
        TRY(read_column(hdf, species[k].name, table, COLUMN_PARTICLE, species[k].id, &amount));
        for (size_t node = 0; node < table_size(table); node++)
            amount[node] /= species[k].baryons;
    }
    if (!hdf_exists(hdf, "Xh") || !hdf_exists(hdf, "Abar") || !hdf_exists(hdf, "Zbar"))
        return INVEOS_OK;
    TRY(read_column(hdf, "Abar", table, COLUMN_SET_A, NUCLEI, &A));
    TRY(read_column(hdf, "Zbar", table, COLUMN_SET_Z, NUCLEI, &Z));
    TRY(read_column(hdf, "Xh", table, COLUMN_SET_AMOUNT, NUCLEI, &amount));
    for (size_t node = 0; node < table_size(table); node++)
        if (A[node] > 0 && amount[node] > 0)
            amount[node] /= A[node];
        else
            amount[node] = A[node] = Z[node] = 0;
    return INVEOS_OK;
}

static inveos_status read_contents(struct hdf *hdf, const struct read_options *options,
                                   struct table *table)
{
    const size_t field_count =
        hdf_exists(hdf, "mu_n") && hdf_exists(hdf, "mu_p") && hdf_exists(hdf, "mu_e")
            ? COUNT_OF(fields)
            : 3;
    int count[AXIS_COUNT];
    double shift = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (!hdf_axis_length(hdf, axes[axis], false, &count[axis]))
            return hdf->status;
    TRY(table_allocate(table, count, hdf->path, hdf->error));
    TRY(table_add_fields(table, (1U << field_count) - 1, hdf->error));
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        hdf_read(hdf, axes[axis], H5T_NATIVE_DOUBLE, (size_t)count[axis], table->nodes[axis]);
        for (int k = 0; axis != AXIS_Y && k < count[axis]; k++)
            table->nodes[axis][k] = pow(10, table->nodes[axis][k]);
    }
    hdf_read(hdf, "energy_shift", H5T_NATIVE_DOUBLE, 1, &shift);
    TRY(hdf->status);
    TRY(node_array_check_axes(table, hdf->path, hdf->error));
    for (size_t k = 0; k < field_count; k++)
        if (!hdf_read_nodes(hdf, fields[k].name, table, order, table->field[fields[k].field]))
            return hdf->status;
    for (size_t node = 0; node < table_size(table); node++) {
        table->field[FIELD_P][node] = pow(10, table->field[FIELD_P][node]);
        table->field[FIELD_E][node] = pow(10, table->field[FIELD_E][node]) - shift;
    }
    memset(table->present, 1, table_size(table));
    table->units = INVEOS_UNITS_NUCLEAR;
    table->has_leptons = true;
    table->baryon_mass =
        options->baryon_mass > 0 ? options->baryon_mass : infer_mass(table, options->listener);
    to_nuclear_units(table);
    return options->thermo_only ? INVEOS_OK : read_composition(hdf, table);
}

static const struct source_file *find_file(const struct source *source)
{
    return source_find_hdf(source, "logrho", "logpress");
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct hdf hdf;
    if (source_open_hdf(file, &hdf, error))
        hdf.status = read_contents(&hdf, options, table);
    return hdf_end(&hdf, NULL);
}

const struct format stellarcollapse_format = {"stellarcollapse", .find = find_file,
                                              .read_file = read_table, .takes_baryon_mass = true};
