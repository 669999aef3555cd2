/* Reads WeakLib's HDF5 tables, which hold log10(value + offset) for every quantity. */
#include "formats/node_array.h"
#include "formats/zeros.h"
#include "support/constants.h"

#include <stdlib.h>
#include <string.h>

enum { NAME_BYTES = 64, MOST_VARIABLES = 200 };

/* In MeV: what the energy is raised by, and what mu_n is counted from beyond the neutron mass. */
static const double energy_offset = 8.9, neutron_excess = 1.29333;

static const enum axis order[AXIS_COUNT] = {AXIS_Y, AXIS_T, AXIS_N};
static const char *const axes[AXIS_COUNT] = {"ThermoState/Temperature", "ThermoState/Density",
                                             "ThermoState/Electron Fraction"};

/* In the order of the fields. The last three hold mu_n, mu_p and mu_e at first. */
static const char *const fields[] = {"Pressure",
                                     "InternalEnergyDensity",
                                     "EntropyPerBaryon",
                                     "NeutronChemicalPotential",
                                     "ProtonChemicalPotential",
                                     "ElectronChemicalPotential"};

static const struct {
    const char *name;
    enum column_kind kind;
    int id;
} columns[] = {{"NeutronMassFraction", COLUMN_PARTICLE, ID_NEUTRON},
               {"ProtonMassFraction", COLUMN_PARTICLE, ID_PROTON},
               {"AlphaMassFraction", COLUMN_PARTICLE, ID_ALPHA},
               {"HeavyMassFraction", COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI},
               {"HeavyMassNumber", COLUMN_SET_A, ID_HEAVY_NUCLEI},
               {"HeavyChargeNumber", COLUMN_SET_Z, ID_HEAVY_NUCLEI}};

struct variables {
    int count;
    char names[MOST_VARIABLES][NAME_BYTES];
    double offsets[MOST_VARIABLES];
};

/* The dataset iNAME gives the place, from 1, of a variable's name and offset. */
static inveos_status read_variable(struct hdf *hdf, const struct variables *variables,
                                   const char *name, struct table *table, double *values)
{
    char path[2 * NAME_BYTES];
    int place = 0;
    snprintf(path, sizeof path, "DependentVariables/i%s", name);
    if (hdf_read(hdf, path, H5T_NATIVE_INT, 1, &place) && (place < 1 || place > variables->count))
        hdf_record(hdf, "'%s' is not the number of a variable", path);
    TRY(hdf->status);
    snprintf(path, sizeof path, "DependentVariables/%s", variables->names[place - 1]);
    hdf_read_nodes(hdf, path, table, order, values);
    for (size_t node = 0; hdf->status >= 0 && node < table_size(table); node++)
        values[node] = (values[node] > -99 || isnan(values[node]) ? pow(10, values[node]) : 0) -
                       variables->offsets[place - 1];
    return hdf->status;
}

static inveos_status read_mesh(struct hdf *hdf, struct variables *variables, struct table *table)
{
    int count[AXIS_COUNT];
    if (!hdf_exists(hdf, "DependentVariables/Offsets"))
        hdf_record(hdf, "this WeakLib table has no Offsets, so its values cannot be restored");
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        hdf_axis_length(hdf, axes[axis], false, &count[axis]);
    if (hdf_axis_length(hdf, "DependentVariables/Offsets", false, &variables->count) &&
        variables->count > MOST_VARIABLES)
        hdf_record(hdf, "there are more than the limit of %d variables", MOST_VARIABLES);
    TRY(hdf->status);
    TRY(table_allocate(table, count, hdf->path, hdf->error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        hdf_read(hdf, axes[axis], H5T_NATIVE_DOUBLE, (size_t)count[axis], table->nodes[axis]);
    hdf_read(hdf, "DependentVariables/Offsets", H5T_NATIVE_DOUBLE, (size_t)variables->count,
             variables->offsets);
    hdf_read_strings(hdf, "DependentVariables/Names", (size_t)variables->count, NAME_BYTES,
                     variables->names[0]);
    TRY(hdf->status);
    return node_array_check_axes(table, hdf->path, hdf->error);
}

/* `Repaired` is -1 where the model failed and no value was put in its place. */
static inveos_status find_holes(struct hdf *hdf, struct table *table)
{
    double *marks = table->field[FIELD_P]; /* which is not yet read */
    if (hdf_exists(hdf, "DependentVariables/Repaired"))
        hdf_read_nodes(hdf, "DependentVariables/Repaired", table, order, marks);
    for (size_t node = 0; node < table_size(table); node++)
        table->present[node] = marks[node] >= 0;
    return hdf->status;
}

static inveos_status read_weaklib(struct hdf *hdf, const struct read_options *options,
                                  struct table *table)
{
    const double zero = NEUTRON_MASS - ATOMIC_MASS_UNIT;
    struct variables variables = {0};
    TRY(read_mesh(hdf, &variables, table));
    TRY(table_add_fields(table, (1U << COUNT_OF(fields)) - 1, hdf->error));
    TRY(find_holes(hdf, table));
    for (size_t k = 0; k < COUNT_OF(fields); k++)
        TRY(read_variable(hdf, &variables, fields[k], table, table->field[k]));
    for (size_t k = 0; !options->thermo_only && k < COUNT_OF(columns); k++) {
        double *values;
        TRY(table_add_column(table, columns[k].kind, columns[k].id, &values, hdf->error));
        TRY(read_variable(hdf, &variables, columns[k].name, table, values));
    }
    table_count_particles(table);
    table->baryon_mass = ATOMIC_MASS_UNIT;
    for (int k = 0; k < table->count[AXIS_T]; k++)
        table->nodes[AXIS_T][k] /= KELVIN_PER_MEV;
    for (size_t node = 0; node < table_size(table); node++) {
        table->field[FIELD_MU_B][node] += zero + neutron_excess;
        table->field[FIELD_MU_Q][node] += zero;
    }
    supernova_to_nuclear_units(table);
    for (size_t node = 0; node < table_size(table); node++)
        table->field[FIELD_E][node] += zero - energy_offset;
    return INVEOS_OK;
}

static bool recognises(const struct hdf *hdf)
{
    return hdf_exists(hdf, "ThermoState") && hdf_exists(hdf, "DependentVariables");
}

const struct format weaklib_format = {"weaklib", .recognises_hdf = recognises,
                                      .read_hdf = read_weaklib};
