#include "formats/pycompose.h"

#include <string.h>

const enum axis pycompose_order[AXIS_COUNT] = {AXIS_N, AXIS_Y, AXIS_T};
const char *const pycompose_axes[AXIS_COUNT] = {"t", "nb", "yq"};

/* The fields come first, in the order of compose_fields. */
static const struct {
    const char *name;
    enum column_kind kind;
    int id;
} arrays[] = {{"Q1"},
              {"Q2"},
              {"Q3"},
              {"Q4"},
              {"Q5"},
              {"Q6"},
              {"Q7"},
              {"Y[e]", COLUMN_PARTICLE, 0},
              {"Y[mu]", COLUMN_PARTICLE, 1},
              {"Y[n]", COLUMN_PARTICLE, 10},
              {"Y[p]", COLUMN_PARTICLE, 11},
              {"Y[H2]", COLUMN_PARTICLE, 2001},
              {"Y[H3]", COLUMN_PARTICLE, 3001},
              {"Y[He3]", COLUMN_PARTICLE, 3002},
              {"Y[He4]", COLUMN_PARTICLE, 4002},
              {"A[N]", COLUMN_SET_A, ID_HEAVY_NUCLEI},
              {"Z[N]", COLUMN_SET_Z, ID_HEAVY_NUCLEI},
              {"Y[N]", COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI}};

inveos_status pycompose_array(const char *name, const struct read_options *options,
                              struct table *table, double **values, inveos_error *error)
{
    size_t k = 0;
    while (k < COUNT_OF(arrays) && strcmp(arrays[k].name, name) != 0)
        k++;
    *values = NULL;
    if (k < COMPOSE_FIELDS) {
        TRY(table_add_fields(table, 1U << compose_fields[k], error));
        *values = table->field[compose_fields[k]];
    } else if (k < COUNT_OF(arrays) && !options->thermo_only) {
        TRY(table_add_column(table, arrays[k].kind, arrays[k].id, values, error));
    }
    return INVEOS_OK;
}

/* Where there are no nuclei, their mean A and Z are written as 0 / 0. */
static inveos_status clear_absent_nuclei(struct table *table, const char *path, inveos_error *error)
{
    double *A = table_column(table, COLUMN_SET_A, ID_HEAVY_NUCLEI),
           *Z = table_column(table, COLUMN_SET_Z, ID_HEAVY_NUCLEI),
           *amount = table_column(table, COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI);
    if (!A && !Z && !amount)
        return INVEOS_OK;
    if (!A || !Z || !amount)
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: Y[N], A[N] and Z[N] must come together (--thermo-only leaves them out)",
                    path);
    for (size_t node = 0; node < table_size(table); node++)
        if (!isfinite(A[node] + Z[node]))
            A[node] = Z[node] = amount[node] = 0;
    return INVEOS_OK;
}

inveos_status pycompose_finish(struct table *table, const char *path, inveos_error *error)
{
    TRY(node_array_check_axes(table, path, error));
    for (int k = 0; k < COMPOSE_FIELDS; k++)
        if (!table->field[compose_fields[k]])
            return FAIL(error, INVEOS_BAD_FILE, "%s: there is no %s", path, arrays[k].name);
    if (!(is_baryon_mass(table->baryon_mass) && isfinite(table->proton_mass)))
        return FAIL(error, INVEOS_BAD_FILE, "%s: the masses mn and mp are missing, or not in MeV",
                    path);
    /* There is no flag. A table without leptons has no mu_l, and nor has one in beta equilibrium.
     */
    table->has_leptons = table->count[AXIS_Y] == 1 && table->nodes[AXIS_Y][0] == 0;
    for (size_t node = 0; node < table_size(table); node++)
        table->has_leptons |= table->field[FIELD_MU_L][node] != 0;
    table->units = INVEOS_UNITS_NUCLEAR;
    memset(table->present, 1, table_size(table));
    compose_scale_fields(table);
    return clear_absent_nuclei(table, path, error);
}

static inveos_status read_contents(struct hdf *hdf, const struct read_options *options,
                                   struct table *table)
{
    int count[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (!hdf_axis_length(hdf, pycompose_axes[axis], axis != AXIS_N, &count[axis]))
            return hdf->status;
    TRY(table_allocate(table, count, hdf->path, hdf->error));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (hdf_exists(hdf, pycompose_axes[axis]))
            hdf_read(hdf, pycompose_axes[axis], H5T_NATIVE_DOUBLE, (size_t)count[axis],
                     table->nodes[axis]);
    hdf_read(hdf, "mn", H5T_NATIVE_DOUBLE, 1, &table->baryon_mass);
    hdf_read(hdf, "mp", H5T_NATIVE_DOUBLE, 1, &table->proton_mass);
    for (size_t k = 0; k < COUNT_OF(arrays) && hdf->status >= 0; k++) {
        double *values = NULL;
        if (hdf_exists(hdf, arrays[k].name))
            TRY(pycompose_array(arrays[k].name, options, table, &values, hdf->error));
        if (values)
            hdf_read_nodes(hdf, arrays[k].name, table, pycompose_order, values);
    }
    return hdf->status < 0 ? hdf->status : pycompose_finish(table, hdf->path, hdf->error);
}

static bool recognises(const struct hdf *hdf)
{
    return hdf_exists(hdf, "nb") && hdf_exists(hdf, "Q1");
}

const struct format pycompose_format = {"pycompose", .recognises_hdf = recognises,
                                        .read_hdf = read_contents};
