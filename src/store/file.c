#include "store/file.h"

#include "store/column.h"
#include "support/hdf.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

static const char format_name[] = "inveos store";

enum kind { INTEGER, UNSIGNED, LONG, REAL, TEXT };

/* A member of the header, as an attribute of the root. */
struct attribute {
    const char *name;
    enum kind kind;
    size_t offset, size;
    int first_format; /* that has it; it is zero in a store from before that */
};

/* NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot be in parentheses */
#define SINCE(format, name, kind, member)                                                          \
    {                                                                                              \
        name, kind, offsetof(struct store_header, member),                                         \
            sizeof((struct store_header *)0)->member, format                                       \
    }
#define NAMED(name, kind, member) SINCE(1, name, kind, member)
#define PLAIN(kind, member) NAMED(#member, kind, member)
#define MAP_SINCE(format, name, member)                                                            \
    SINCE(format, name "_used", INTEGER, member.used),                                             \
        SINCE(format, name "_logarithmic", INTEGER, member.logarithmic),                           \
        SINCE(format, name "_shift", REAL, member.shift)
#define MAP(name, member) MAP_SINCE(1, name, member)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The version comes first, since it decides which of the others there are. */
static const struct attribute attributes[] = {
    PLAIN(INTEGER, format_version),
    PLAIN(INTEGER, scheme),
    PLAIN(INTEGER, node_count),
    PLAIN(INTEGER, degree),
    PLAIN(INTEGER, potential_count),
    PLAIN(INTEGER, column_count),
    PLAIN(INTEGER, plane_count),
    MAP("map_T", axis_map[AXIS_T]),
    MAP("map_density", axis_map[AXIS_N]),
    MAP("map_composition", axis_map[AXIS_Y]),
    MAP("map_p", field_map[FIELD_P]),
    MAP("map_e", field_map[FIELD_E]),
    MAP("map_s", field_map[FIELD_S]),
    MAP("map_mu_b", field_map[FIELD_MU_B]),
    MAP("map_mu_q", field_map[FIELD_MU_Q]),
    MAP("map_mu_l", field_map[FIELD_MU_L]),
    MAP("map_cv", field_map[FIELD_CV]),
    MAP("map_chi_rho", field_map[FIELD_CHI_RHO]),
    MAP("map_chi_T", field_map[FIELD_CHI_T]),
    PLAIN(REAL, baryon_mass),
    PLAIN(REAL, proton_mass),
    PLAIN(INTEGER, units),
    PLAIN(INTEGER, has_leptons),
    PLAIN(INTEGER, stellar),
    PLAIN(INTEGER, radiation),
    PLAIN(REAL, shear),
    PLAIN(REAL, least_enthalpy),
    PLAIN(INTEGER, requested_scheme),
    PLAIN(INTEGER, repair),
    PLAIN(INTEGER, allow_gaps),
    PLAIN(UNSIGNED, source_crc),
    PLAIN(TEXT, source),
    PLAIN(TEXT, source_format),
    PLAIN(TEXT, written_by),
    PLAIN(TEXT, choice),
    PLAIN(REAL, misfit),
    PLAIN(REAL, linear_error),
    PLAIN(REAL, worst_misfit_at),
    PLAIN(LONG, moved_coefficients),
    SINCE(2, "nodes_set_aside", LONG, nodes_set_aside),
    SINCE(2, "seam_count", INTEGER, seams.count),
    SINCE(2, "seams", INTEGER, seams.at),
    SINCE(2, "seam_jumps", REAL, seams.jump),
    SINCE(2, "seam_steepness", REAL, seams.steepness),
    SINCE(3, "field_count", INTEGER, field_count),
    SINCE(3, "column_bytes", INTEGER, column_bytes),
    SINCE(3, "table_zeros", REAL, zeros),
    SINCE(3, "smooth_in_Z", INTEGER, is_smooth_in_Z),
    SINCE(3, "break_in_Z", INTEGER, break_in_Z),
    SINCE(3, "ions", INTEGER, ions),
    MAP_SINCE(3, "map_mu", field_map[FIELD_WEIGHT]),
    MAP_SINCE(3, "map_lnfree_e", field_map[FIELD_LNFREE_E]),
    MAP_SINCE(3, "map_eta", field_map[FIELD_ETA]),
};

/* Moves data between a store and its file, in either direction. */
struct transfer {
    struct hdf hdf;
    bool writing;
};

static bool transfer_attribute(struct transfer *transfer, const char *object, const char *name,
                               hid_t type, size_t count, void *values)
{
    return transfer->writing
               ? hdf_write_attribute(&transfer->hdf, object, name, type, count, values)
               : hdf_read_attribute(&transfer->hdf, object, name, type, count, values);
}

static bool transfer_header(struct transfer *transfer, struct store_header *header)
{
    const hid_t types[] = {H5T_NATIVE_INT32, H5T_NATIVE_UINT32, H5T_NATIVE_INT64, H5T_NATIVE_DOUBLE,
                           H5T_C_S1};
    for (size_t k = 0; k < COUNT_OF(attributes); k++) {
        const struct attribute *attribute = &attributes[k];
        const hid_t type = types[attribute->kind];
        if ((k == 0 || attribute->first_format <= header->format_version) &&
            !transfer_attribute(transfer, "/", attribute->name, type,
                                attribute->size / H5Tget_size(type),
                                (char *)header + attribute->offset))
            return false;
    }
    header->has_root_survey = header->format_version >= 3;
    if (header->format_version < 3) { /* a coefficient for each node, and columns of doubles */
        memcpy(header->field_count, header->node_count, sizeof header->field_count);
        header->column_bytes = sizeof(double);
    }
    return true;
}

/* CRC-32 of values of `item` bytes each, as a little-endian machine holds them. */
static uint32_t checksum(const void *values, size_t count, size_t item)
{
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    uLong crc = 0;
    for (size_t k = 0; k < count * item; k++)
        crc = crc32(crc, (const Bytef *)values + (k ^ (item - 1)), 1);
    return (uint32_t)crc;
#else
    return (uint32_t)crc32_z(0, values, count * item);
#endif
}

static bool transfer_values(struct transfer *transfer, const char *name, hid_t type, int rank,
                            const size_t *shape, void *values)
{
    size_t count = 1;
    for (int axis = 0; axis < rank; axis++)
        count *= shape[axis];
    if (!(transfer->writing ? hdf_write(&transfer->hdf, name, type, rank, shape, values)
                            : hdf_read(&transfer->hdf, name, type, count, values)))
        return false;
    const uint32_t actual = checksum(values, count, H5Tget_size(type));
    uint32_t recorded = actual;
    return transfer_attribute(transfer, name, "crc32", H5T_NATIVE_UINT32, 1, &recorded) &&
           (recorded == actual ||
            HDF_FAIL(&transfer->hdf, "damaged store: '%s' fails its checksum", name));
}

/* The directory has a row of kind, id and non_negative for each column. */
static bool transfer_directory(struct transfer *transfer, struct store_column *columns, int count)
{
    if (count == 0)
        return true;
    int32_t(*rows)[3] = malloc((size_t)count * sizeof *rows);
    if (!rows) {
        transfer->hdf.status = FAIL_MEMORY(transfer->hdf.error);
        return false;
    }
    for (int c = 0; c < count; c++)
        memcpy(rows[c], (int32_t[]){columns[c].kind, columns[c].id, columns[c].non_negative},
               sizeof *rows);
    bool done = transfer_values(transfer, "columns/directory", H5T_NATIVE_INT32, 2,
                                (size_t[]){(size_t)count, 3}, rows);
    for (int c = 0; done && !transfer->writing && c < count; c++) {
        columns[c] = (struct store_column){rows[c][0], rows[c][1], 0, rows[c][2]};
        if (rows[c][0] < 0 || rows[c][0] >= COLUMN_KINDS)
            done = HDF_FAIL(&transfer->hdf, "damaged store: unknown kind of column");
    }
    free(rows);
    return done;
}

/* In the file each column is alone, so that only those that are asked for are read. */
static void transfer_column_array(struct transfer *transfer, const struct store *store,
                                  const struct column_layout *column, const char *path, void *array,
                                  void *buffer)
{
    const int *count = store->header->node_count;
    const size_t shape[] = {(size_t)count[AXIS_Y], (size_t)count[AXIS_N], (size_t)count[AXIS_T]},
                 size = spline_tensor_size(count);
    const struct column_layout alone = {.spacing = 1, .bytes = column->bytes};
    for (size_t node = 0; transfer->writing && node < size; node++)
        column_set(&alone, buffer, node, column_get(column, array, node));
    const bool is_done = transfer_values(
        transfer, path, column->bytes == sizeof(float) ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE,
        AXIS_COUNT, shape, buffer);
    for (size_t node = 0; is_done && !transfer->writing && node < size; node++)
        column_set(column, array, node, column_get(&alone, buffer, node));
}

static void transfer_columns(struct transfer *transfer, const struct store *store)
{
    const int count = store->header->column_count;
    if (count == 0 || transfer->hdf.status < 0)
        return;
    struct column_layout *layouts = malloc((size_t)count * sizeof *layouts);
    void *buffer =
        malloc(spline_tensor_size(store->header->node_count) * (size_t)store->header->column_bytes);
    if (layouts && buffer)
        store_lay_out_columns(store, layouts);
    else
        transfer->hdf.status = FAIL_MEMORY(transfer->hdf.error);
    for (int k = 0; layouts && buffer && k < 2 * count; k++) {
        char name[COLUMN_NAME_BYTES], path[2 * COLUMN_NAME_BYTES];
        void *array = k % 2 ? layouts[k / 2].coefficients : layouts[k / 2].nodes;
        column_name(&store->columns[k / 2], true, name);
        snprintf(path, sizeof path, "columns/%s/%s", name, k % 2 ? "coefficients" : "values");
        if (array)
            transfer_column_array(transfer, store, &layouts[k / 2], path, array, buffer);
    }
    free(layouts);
    free(buffer);
}

static void transfer_arrays(struct transfer *transfer, const struct store *store)
{
    struct store_array arrays[STORE_MAX_ARRAYS];
    for (int k = 0, count = store_arrays(store, arrays); k < count; k++)
        if (transfer->writing || arrays[k].first_format <= store->header->format_version)
            transfer_values(transfer, arrays[k].name,
                            arrays[k].bytes ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE, arrays[k].rank,
                            arrays[k].shape, arrays[k].data);
    transfer_columns(transfer, store);
}

inveos_status store_write(const struct store *store, FILE *to, const char *path,
                          inveos_error *error)
{
    struct transfer transfer = {.writing = true};
    struct store_header header = *store->header;
    if (header.format_version < STORE_FORMAT_VERSION) /* it was migrated at open */
        header.format_version = STORE_FORMAT_VERSION;
    if (hdf_create(&transfer.hdf, path, error) &&
        hdf_write_attribute(&transfer.hdf, "/", "format", H5T_C_S1, 0, format_name) &&
        transfer_header(&transfer, &header) &&
        transfer_directory(&transfer, store->columns, store->header->column_count))
        transfer_arrays(&transfer, store);
    return hdf_end(&transfer.hdf, to);
}

inveos_status store_save(const struct store *store, const char *path, inveos_error *error)
{
    struct output output;
    TRY(output_begin(&output, NULL, path, error));
    return output_end(&output, 1, store_write(store, output.file, path, error), error);
}

static const char not_a_store[] = "not an inveos store; make one from a table with 'inveos build'";

static bool says_store(struct hdf *hdf)
{
    char format[sizeof format_name + 1];
    const htri_t exists = H5Aexists(hdf->file, "format");
    if (exists < 0)
        return HDF_FAIL(hdf, "the HDF5 file is truncated or damaged");
    return exists && hdf_read_attribute(hdf, "/", "format", H5T_C_S1, sizeof format, format) &&
           strcmp(format, format_name) == 0;
}

bool store_recognise(const char *path)
{
    struct hdf hdf;
    const bool is_store = hdf_open(&hdf, path, NULL) && says_store(&hdf);
    hdf_end(&hdf, NULL);
    return is_store;
}

static bool read_header(struct transfer *transfer, struct store_header *header)
{
    struct hdf *hdf = &transfer->hdf;
    int32_t version;
    memset(header, 0, sizeof *header);
    if (!says_store(hdf))
        return HDF_FAIL(hdf, "%s", not_a_store);
    if (!hdf_read_attribute(hdf, "/", "format_version", H5T_NATIVE_INT32, 1, &version))
        return false;
    if (version < 1)
        return HDF_FAIL(hdf, "damaged store: impossible format version %d", (int)version);
    if (version > STORE_FORMAT_VERSION)
        hdf->status =
            FAIL(hdf->error, INVEOS_NEWER_FORMAT,
                 "%s: store format %d needs a newer inveos; this one reads up to format %d",
                 hdf->path, (int)version, STORE_FORMAT_VERSION);
    else if (transfer_header(transfer, header))
        hdf->status = store_check_header(header, hdf->path, hdf->error);
    return hdf->status >= 0;
}

/* The header's sizes are held against a dataset before any memory is spent on them. */
static bool holds_claimed_nodes(struct hdf *hdf, const struct store_header *header)
{
    hsize_t file_size = 0;
    H5Fget_filesize(hdf->file, &file_size);
    return file_size / sizeof(double) >=
               spline_tensor_size(header->field_count) * (size_t)header->plane_count ||
           HDF_FAIL(hdf, "damaged store: the file is too small for the nodes that it declares");
}

static void read_contents(struct transfer *transfer, struct store *store,
                          const struct store_header *header, const char *names)
{
    struct hdf *hdf = &transfer->hdf;
    struct store_column *columns = calloc((size_t)header->column_count + 1, sizeof *columns);
    if (!columns)
        hdf->status = FAIL_MEMORY(hdf->error);
    else if (transfer_directory(transfer, columns, header->column_count))
        hdf->status = column_select(columns, header->column_count, names, hdf->path, hdf->error);
    if (hdf->status >= 0)
        hdf->status = store_create(store, header, columns, hdf->error);
    free(columns);
    if (hdf->status < 0)
        return;
    transfer_arrays(transfer, store);
    if (hdf->status >= 0)
        hdf->status = store_check_contents(store, hdf->path, hdf->error);
}

inveos_status store_read(struct store *store, const char *path, const char *columns,
                         inveos_error *error)
{
    struct transfer transfer = {.writing = false};
    struct store_header header;
    *store = (struct store){0};
    if (access(path, R_OK) == 0 && !hdf_has_signature(path))
        return FAIL(error, INVEOS_BAD_FILE, "%s: %s", path, not_a_store);
    if (hdf_open(&transfer.hdf, path, error) && read_header(&transfer, &header) &&
        holds_claimed_nodes(&transfer.hdf, &header))
        read_contents(&transfer, store, &header, columns);
    const inveos_status status = hdf_end(&transfer.hdf, NULL);
    if (status < 0)
        store_free(store);
    return status;
}
