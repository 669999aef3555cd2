/* Reads eoscompose.h5, the output of a compose job on a grid, in the current and the first layout.
 */
#include "formats/node_array.h"
#include "support/constants.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* The program's numbers for the quantities that are used. */
enum { P = 1, S, MU_B, MU_Q, MU_L, F_SCALED, E_SCALED, F_WHOLE = 20, E_WHOLE, ENERGY_DENSITY = 24 };

static const enum axis order[AXIS_COUNT] = {AXIS_Y, AXIS_T, AXIS_N};
static const char *const axes[AXIS_COUNT] = {"t", "nb", "yq"};

/* A dataset with an array of nodes for each of its indices. */
struct block {
    int count, index[LIMIT_COLUMNS];
    double *values;
    size_t nodes;
};

struct path {
    char text[64];
};

/* The first layout has no groups. */
static struct path path_of(const struct hdf *hdf, const char *group, const char *name)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/%s", hdf_exists(hdf, "Parameters") ? group : "",
             name);
    return path;
}

static size_t size_of(struct hdf *hdf, const char *name)
{
    size_t shape[HDF_MAX_RANK];
    int rank = 0;
    double size = hdf_shape(hdf, name, &rank, shape);
    for (int axis = 0; axis < rank && size > 0; axis++)
        size *= (double)shape[axis];
    return size < 1e15 ? (size_t)size : 0;
}

static bool read_index(struct hdf *hdf, const char *group, const char *name, struct block *block)
{
    const struct path path = path_of(hdf, group, name);
    const size_t count = size_of(hdf, path.text);
    if (count < 1 || count > LIMIT_COLUMNS)
        return HDF_FAIL(hdf, "'%s' must have from 1 to %d values", path.text, LIMIT_COLUMNS);
    block->count = (int)count;
    return hdf_read(hdf, path.text, H5T_NATIVE_INT, count, block->index);
}

static inveos_status read_values(struct hdf *hdf, const char *group, const char *name,
                                 struct block *block, struct table *table)
{
    const struct path path = path_of(hdf, group, name);
    const size_t count = (size_t)block->count * (block->nodes = table_size(table));
    if (size_of(hdf, path.text) != count)
        hdf_record(hdf, "'%s' does not have a value for each node and index", path.text);
    TRY(hdf->status);
    free(block->values);
    if (!(block->values = malloc(count * sizeof(double))))
        return FAIL_MEMORY(hdf->error);
    if (hdf_read(hdf, path.text, H5T_NATIVE_DOUBLE, count, block->values))
        table->source_crc = (uint32_t)crc32_z(table->source_crc, (const Bytef *)block->values,
                                              count * sizeof(double));
    return hdf->status;
}

static const double *array_of(const struct block *block, int index)
{
    for (int k = 0; k < block->count; k++)
        if (block->index[k] == index)
            return block->values + (size_t)k * block->nodes;
    return NULL;
}

/* A grid in beta equilibrium lists a Yq for each density, or for each point. */
static inveos_status read_mesh(struct hdf *hdf, const struct block *thermo, struct table *table)
{
    const struct path data = path_of(hdf, "Thermo_qty", "thermo");
    const size_t nodes = size_of(hdf, data.text) / (size_t)thermo->count,
                 fractions = size_of(hdf, path_of(hdf, "Parameters", "yq").text);
    size_t shape[HDF_MAX_RANK] = {0};
    int scheme = 0, rank = 0, count[AXIS_COUNT] = {1, 1, 1};
    if (hdf_exists(hdf, "Parameters")
            ? hdf_read_attribute(hdf, "Parameters", "tabulation_scheme", H5T_NATIVE_INT, 1, &scheme)
            : hdf_read(hdf, "itab", H5T_NATIVE_INT, 1, &scheme))
        hdf_shape(hdf, data.text, &rank, shape);
    if (scheme == 0 ||
        (rank == HDF_MAX_RANK && shape[2] != size_of(hdf, path_of(hdf, "Parameters", "t").text)))
        hdf_record(hdf, "it holds %s; a table needs a grid in T",
                   scheme == 0 ? "a list of points" : "a grid in entropy");
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        hdf_axis_length(hdf, path_of(hdf, "Parameters", axes[axis]).text, false, &count[axis]);
    const bool beta = fractions > 1 && nodes == (size_t)count[AXIS_T] * (size_t)count[AXIS_N];
    if (!beta)
        hdf_axis_length(hdf, path_of(hdf, "Parameters", "yq").text, false, &count[AXIS_Y]);
    TRY(hdf->status);
    TRY(table_allocate(table, count, hdf->path, hdf->error));
    for (int axis = 0; axis < AXIS_COUNT - beta; axis++)
        hdf_read(hdf, path_of(hdf, "Parameters", axes[axis]).text, H5T_NATIVE_DOUBLE,
                 (size_t)count[axis], table->nodes[axis]);
    table->has_leptons = beta;
    return hdf->status < 0 ? hdf->status : node_array_check_axes(table, hdf->path, hdf->error);
}

/* It is not stored, but follows from an energy that is there both scaled and whole. */
static double choose_mass(const struct block *thermo, const struct read_options *options)
{
    if (options->baryon_mass > 0)
        return options->baryon_mass;
    for (int k = 0; k < 2; k++) {
        const double *scaled = array_of(thermo, F_SCALED + k),
                     *whole = array_of(thermo, F_WHOLE + k);
        for (size_t node = 0; scaled && whole && node < thermo->nodes; node++)
            if (is_baryon_mass(whole[node] / (1 + scaled[node])))
                return whole[node] / (1 + scaled[node]);
    }
    listener_note(options->listener,
                  "the neutron mass is not stored: taking %.10g MeV (--baryon-mass sets it)",
                  NEUTRON_MASS);
    return NEUTRON_MASS;
}

/* Sets a field from the first of these quantities that is there. */
static inveos_status take_field(const struct block *thermo, enum field field, const int *indices,
                                struct table *table, inveos_error *error)
{
    while (*indices && !array_of(thermo, *indices))
        indices++;
    if (!*indices)
        return INVEOS_OK;
    TRY(table_add_fields(table, 1U << field, error));
    double *values = table->field[field];
    node_array_place(table, order, array_of(thermo, *indices), values);
    for (size_t node = 0; *indices >= F_SCALED && node < table_size(table); node++)
        values[node] =
            *indices <= E_SCALED
                ? values[node] * table->baryon_mass
                : values[node] / (*indices == ENERGY_DENSITY ? table_density(table, node) : 1) -
                      table->baryon_mass;
    return INVEOS_OK;
}

static inveos_status take_fields(struct hdf *hdf, const struct block *thermo, struct table *table)
{
    static const int sources[COMPOSE_FIELDS][4] = {[FIELD_P] = {P},
                                                   [FIELD_E] = {E_SCALED, E_WHOLE, ENERGY_DENSITY},
                                                   [FIELD_S] = {S},
                                                   [FIELD_MU_B] = {MU_B},
                                                   [FIELD_MU_Q] = {MU_Q},
                                                   [FIELD_MU_L] = {MU_L},
                                                   [FIELD_F] = {F_SCALED, F_WHOLE}};
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        TRY(take_field(thermo, field, sources[field], table, hdf->error));
    if (!table->field[FIELD_P] || !table->field[FIELD_E]) {
        hdf_record(hdf, "a table needs quantity 1, the pressure, and an energy: 7, 21 or 24");
        return hdf->status;
    }
    const double *mu_l = table->field[FIELD_MU_L];
    table->has_leptons |= !mu_l || (table->count[AXIS_Y] == 1 && table->nodes[AXIS_Y][0] == 0);
    for (size_t node = 0; node < table_size(table); node++) {
        table->has_leptons |= mu_l && mu_l[node] != 0;
        table->present[node] = table->field[FIELD_P][node] != 0 ||
                               (table->field[FIELD_E][node] != 0 &&
                                table->field[FIELD_E][node] != -table->baryon_mass);
    }
    return INVEOS_OK;
}

static inveos_status read_columns(struct hdf *hdf, struct block *block, struct table *table)
{
    static const struct {
        const char *group, *index, *data;
        enum column_kind kind;
    } blocks[] = {{"Thermo_add", "index_thermo_add", "thermo_add", COLUMN_ADDITIONAL},
                  {"Composition_pairs", "index_yi", "yi", COLUMN_PARTICLE},
                  {"Composition_quadrupels", "index_av", "aav", COLUMN_SET_A},
                  {"Composition_quadrupels", "index_av", "zav", COLUMN_SET_Z},
                  {"Composition_quadrupels", "index_av", "yav", COLUMN_SET_AMOUNT},
                  {"Micro_qty", "index_micro", "micro", COLUMN_MICRO}};
    for (size_t b = 0; b < COUNT_OF(blocks); b++) {
        if (!hdf_exists(hdf, path_of(hdf, blocks[b].group, blocks[b].index).text))
            continue;
        if (!read_index(hdf, blocks[b].group, blocks[b].index, block))
            return hdf->status;
        TRY(read_values(hdf, blocks[b].group, blocks[b].data, block, table));
        for (int k = 0; k < block->count; k++) {
            double *values;
            TRY(table_add_column(table, blocks[b].kind, block->index[k], &values, hdf->error));
            node_array_place(table, order, block->values + (size_t)k * block->nodes, values);
        }
    }
    return INVEOS_OK;
}

static inveos_status read_blocks(struct hdf *hdf, struct block *block,
                                 const struct read_options *options, struct table *table)
{
    if (!read_index(hdf, "Thermo_qty", "index_thermo", block))
        return hdf->status;
    TRY(read_mesh(hdf, block, table));
    TRY(read_values(hdf, "Thermo_qty", "thermo", block, table));
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = choose_mass(block, options);
    TRY(take_fields(hdf, block, table));
    return options->thermo_only ? INVEOS_OK : read_columns(hdf, block, table);
}

static bool recognises(const struct hdf *hdf)
{
    return hdf_exists(hdf, "Parameters") ? hdf_exists(hdf, "Parameters/nb")
                                         : hdf_exists(hdf, "itab");
}

static inveos_status read_contents(struct hdf *hdf, const struct read_options *options,
                                   struct table *table)
{
    struct block block = {0};
    const inveos_status status = read_blocks(hdf, &block, options, table);
    free(block.values);
    return status;
}

const struct format eoscompose_format = {"eoscompose", .recognises_hdf = recognises,
                                         .read_hdf = read_contents, .takes_baryon_mass = true};
