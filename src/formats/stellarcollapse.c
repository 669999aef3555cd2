/* Reads the HDF5 tables of stellarcollapse.org. Their derivatives and sound speed are not used. */
#include "formats/stellarcollapse.h"
#include "formats/zeros.h"
#include "support/constants.h"
#include "support/statistics.h"

#include <stdlib.h>
#include <string.h>

enum { MASS_SAMPLES = 1001 };

const enum axis stellarcollapse_order[AXIS_COUNT] = {AXIS_Y, AXIS_T, AXIS_N};
const char *const stellarcollapse_axes[AXIS_COUNT] = {"logtemp", "logrho", "ye"};
const struct stellarcollapse_species stellarcollapse_species[] = {
    {"Xn", ID_NEUTRON},  {"Xp", ID_PROTON}, {"Xd", ID_DEUTERON}, {"Xt", ID_TRITON},
    {"X3he", ID_HELION}, {"Xa", ID_ALPHA},  {"X4li", 4003},      {NULL}};
const struct stellarcollapse_set stellarcollapse_sets[] = {
    {{"Xh", "Abar", "Zbar"}, 1}, {{"Xl", "Albar", "Zlbar"}, ID_LIGHT_NUCLEI}, {{NULL}}};

static const struct {
    const char *name;
    enum field field;
} fields[] = {{"logpress", FIELD_P}, {"logenergy", FIELD_E}, {"entropy", FIELD_S},
              {"mu_n", FIELD_MU_B},  {"mu_p", FIELD_MU_Q},   {"mu_e", FIELD_MU_L}};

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
    const double median = median_of(masses, count);
    *scatter = count > 0 ? masses[count * 3 / 4] - masses[count / 4] : 0;
    return median;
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

static inveos_status read_column(struct hdf *hdf, const char *name, struct table *table,
                                 enum column_kind kind, int id)
{
    double *values;
    TRY(table_add_column(table, kind, id, &values, hdf->error));
    hdf_read_nodes(hdf, name, table, stellarcollapse_order, values);
    return hdf->status;
}

static inveos_status read_composition(struct hdf *hdf, struct table *table)
{
    for (const struct stellarcollapse_species *one = stellarcollapse_species; one->name; one++)
        if (hdf_exists(hdf, one->name))
            TRY(read_column(hdf, one->name, table, COLUMN_PARTICLE, one->id));
    for (const struct stellarcollapse_set *set = stellarcollapse_sets; set->id; set++) {
        const char *const *names = set->names;
        for (int k = 0; k < 3 && hdf_exists(hdf, names[0]) && hdf_exists(hdf, names[1]) &&
                        hdf_exists(hdf, names[2]);
             k++)
            TRY(read_column(hdf, names[(k + 1) % 3], table, COLUMN_SET_AMOUNT + (k + 1) % 3,
                            set->id));
    }
    table_count_particles(table);
    return INVEOS_OK;
}

/* The user's, else that which our own files hold, else what the data imply. */
static inveos_status choose_mass(struct hdf *hdf, const struct read_options *options,
                                 struct table *table)
{
    table->baryon_mass = options->baryon_mass;
    if (table->baryon_mass == 0 && !hdf_exists(hdf, "baryon_mass"))
        table->baryon_mass = infer_mass(table, options->listener);
    else if (table->baryon_mass == 0 &&
             hdf_read(hdf, "baryon_mass", H5T_NATIVE_DOUBLE, 1, &table->baryon_mass) &&
             !is_baryon_mass(table->baryon_mass))
        hdf_record(hdf, "the baryon mass is not in MeV");
    return hdf->status;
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
        if (!hdf_axis_length(hdf, stellarcollapse_axes[axis], false, &count[axis]))
            return hdf->status;
    TRY(table_allocate(table, count, hdf->path, hdf->error));
    TRY(table_add_fields(table, (1U << field_count) - 1, hdf->error));
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        hdf_read(hdf, stellarcollapse_axes[axis], H5T_NATIVE_DOUBLE, (size_t)count[axis],
                 table->nodes[axis]);
        for (int k = 0; axis != AXIS_Y && k < count[axis]; k++)
            table->nodes[axis][k] = pow(10, table->nodes[axis][k]);
    }
    hdf_read(hdf, "energy_shift", H5T_NATIVE_DOUBLE, 1, &shift);
    TRY(hdf->status);
    TRY(node_array_check_axes(table, hdf->path, hdf->error));
    for (size_t k = 0; k < field_count; k++)
        if (!hdf_read_nodes(hdf, fields[k].name, table, stellarcollapse_order,
                            table->field[fields[k].field]))
            return hdf->status;
    for (size_t node = 0; node < table_size(table); node++) {
        table->field[FIELD_P][node] = pow(10, table->field[FIELD_P][node]);
        table->field[FIELD_E][node] = pow(10, table->field[FIELD_E][node]) - shift;
    }
    memset(table->present, 1, table_size(table));
    TRY(choose_mass(hdf, options, table));
    supernova_to_nuclear_units(table);
    table->zeros.energy_shift = shift * table->baryon_mass / LIGHT_SPEED2_CGS;
    zeros_apply(table, options->listener);
    return options->thermo_only ? INVEOS_OK : read_composition(hdf, table);
}

static bool recognises(const struct hdf *hdf)
{
    return hdf_exists(hdf, "logrho") && hdf_exists(hdf, "logpress");
}

const struct format stellarcollapse_format = {"stellarcollapse", .recognises_hdf = recognises,
                                              .read_hdf = read_contents, .takes_baryon_mass = true};
