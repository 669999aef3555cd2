/* Reads Hempel's extended format: one Fortran record of doubles, shaped (T, Yp, nb, entry). It has
 * no header, so the mesh is found from the entries: nb, Yp, and T = (E - F) / S. */
#include "formats/hempel.h"

#include "formats/mesh_axis.h"
#include "formats/node_array.h"

#include <stdlib.h>

enum { MARKER_BYTES = 4, NODE_BYTES = EXTENDED_ENTRIES * sizeof(double) };

/* The manual allows nb and Yp to miss their nodes by 1e-8. */
static const double same_node = 1e-6;

const enum axis extended_order[AXIS_COUNT] = {AXIS_N, AXIS_Y, AXIS_T};
const struct column_id extended_composition[] = {
    {COLUMN_PARTICLE, ID_NEUTRON},        {COLUMN_PARTICLE, ID_PROTON},
    {COLUMN_PARTICLE, ID_DEUTERON},       {COLUMN_PARTICLE, ID_TRITON},
    {COLUMN_PARTICLE, ID_HELION},         {COLUMN_PARTICLE, ID_ALPHA},
    {COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI}, {COLUMN_SET_A, ID_HEAVY_NUCLEI},
    {COLUMN_SET_Z, ID_HEAVY_NUCLEI}};

struct reader {
    FILE *stream;
    const char *path;
    inveos_error *error;
    struct number_layout number;
    size_t size, temperatures; /* points in an entry, and in a line along T */
    double *entry[EXTENDED_COMPOSITION];
    size_t *node; /* of each point that has a solution */
    struct mesh_axis axes[AXIS_COUNT];
};

/* The bytes in the record, by its marker, or 0 if the file is not in this format. A file that was
 * cut short is known by a first density that is plausible and repeats. */
static size_t record_bytes(const struct source_file *file, bool *big_endian)
{
    unsigned char start[MARKER_BYTES + 2 * sizeof(double)];
    if (source_peek(file, start, sizeof start) < sizeof start)
        return 0;
    for (int big = 0; big < 2; big++) {
        const struct number_layout number = {sizeof(double), big};
        const size_t bytes =
            (size_t)unsigned_from_bytes(start, (struct number_layout){MARKER_BYTES, big});
        const uint64_t first = unsigned_from_bytes(start + MARKER_BYTES, number) >> 48,
                       second =
                           unsigned_from_bytes(start + MARKER_BYTES + sizeof(double), number) >> 48;
        *big_endian = big;
        if (bytes > 0 && bytes % NODE_BYTES == 0 &&
            (bytes + (size_t)2 * MARKER_BYTES == source_size(file) ||
             (first == second && first > 0x3b00 && first < 0x4030)))
            return bytes;
    }
    return 0;
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    (void)options;
    bool big_endian;
    return record_bytes(file, &big_endian) > 0;
}

static bool is_solved(const struct reader *reader, size_t point)
{
    return reader->entry[EXTENDED_NB][point] != 0 && reader->entry[EXTENDED_E][point] != 0;
}

static size_t common_divisor(size_t a, size_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* Gathers nb and Yp. A line along T can start only where one of them changes. */
static inveos_status find_lines(struct reader *reader)
{
    const double *n = reader->entry[EXTENDED_NB];
    double *Y = reader->entry[EXTENDED_YP];
    reader->temperatures = reader->size;
    for (size_t point = 0; point < reader->size; point++) {
        if (!is_solved(reader, point))
            continue;
        Y[point] = fabs(Y[point]) < 1e-8 ? 0 : Y[point];
        if (!(n[point] > 0 && isfinite(n[point]) && Y[point] >= 0 && Y[point] <= 1))
            return FAIL(reader->error, INVEOS_BAD_FILE, "%s: point %zu has nb = %g and Yp = %g",
                        reader->path, point + 1, n[point], Y[point]);
        if (!mesh_axis_add(&reader->axes[AXIS_N], n[point]) ||
            !mesh_axis_add(&reader->axes[AXIS_Y], Y[point]))
            return FAIL(reader->error, INVEOS_BAD_FILE, "%s: point %zu is off the mesh",
                        reader->path, point + 1);
        if (point > 0 && is_solved(reader, point - 1) &&
            (fabs(n[point] - n[point - 1]) > same_node * n[point] ||
             fabs(Y[point] - Y[point - 1]) > same_node * Y[point]))
            reader->temperatures = common_divisor(reader->temperatures, point);
    }
    const double nodes =
        (double)reader->temperatures * reader->axes[AXIS_N].count * reader->axes[AXIS_Y].count;
    return nodes > 0 && nodes <= (double)reader->size && reader->temperatures <= LIMIT_AXIS_NODES
               ? INVEOS_OK
               : FAIL(reader->error, INVEOS_BAD_FILE,
                      "%s: its values of nb and Yp do not make a mesh", reader->path);
}

/* Each is measured where the entropy is greatest. Those with no solution at all are left out. */
static inveos_status place_points(struct reader *reader)
{
    double *const *entry = reader->entry;
    struct mesh_axis *axis = &reader->axes[AXIS_T];
    for (size_t first = 0; first < reader->temperatures; first++) {
        size_t best = reader->size;
        for (size_t point = first; point < reader->size; point += reader->temperatures) {
            reader->node[point] = (size_t)axis->count;
            if (is_solved(reader, point) &&
                (best == reader->size || entry[EXTENDED_S][point] > entry[EXTENDED_S][best]))
                best = point;
        }
        if (best < reader->size)
            axis->nodes[axis->count++] =
                entry[EXTENDED_S][best] == 0
                    ? 0
                    : (entry[EXTENDED_E][best] - entry[EXTENDED_F][best]) / entry[EXTENDED_S][best];
    }
    for (size_t point = 0; point < reader->size; point++) {
        if (!is_solved(reader, point))
            continue;
        const int j = mesh_axis_find(&reader->axes[AXIS_N], entry[EXTENDED_NB][point]),
                  k = mesh_axis_find(&reader->axes[AXIS_Y], entry[EXTENDED_YP][point]);
        if (j == reader->axes[AXIS_N].count || k == reader->axes[AXIS_Y].count)
            return FAIL(reader->error, INVEOS_BAD_FILE, "%s: point %zu is off the mesh",
                        reader->path, point + 1);
        reader->node[point] +=
            (size_t)axis->count * ((size_t)j + (size_t)reader->axes[AXIS_N].count * (size_t)k);
    }
    return INVEOS_OK;
}

static void fill_node(const struct reader *reader, size_t point, const struct table *table)
{
    double v[EXTENDED_COMPOSITION];
    for (int k = 0; k < EXTENDED_COMPOSITION; k++)
        v[k] = reader->entry[k][point];
    const double mu_q =
        v[EXTENDED_MU_P] - v[EXTENDED_MU_N] + (HEMPEL_PROTON_MASS - HEMPEL_NEUTRON_MASS);
    const double values[COMPOSE_FIELDS] = {[FIELD_P] = v[EXTENDED_P],
                                           [FIELD_E] = v[EXTENDED_E] - HEMPEL_NEUTRON_MASS,
                                           [FIELD_S] = v[EXTENDED_S],
                                           [FIELD_MU_B] = v[EXTENDED_MU_N],
                                           [FIELD_MU_Q] = mu_q,
                                           [FIELD_MU_L] =
                                               mu_q + v[EXTENDED_MU_E] + HEMPEL_ELECTRON_MASS,
                                           [FIELD_F] = v[EXTENDED_F] - HEMPEL_NEUTRON_MASS};
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        table->field[field][reader->node[point]] = values[field];
    table->present[reader->node[point]] = 1;
}

static inveos_status read_entry(struct reader *reader, double *values, struct table *table)
{
    return node_array_read(reader->stream, reader->number, reader->size, values, &table->source_crc)
               ? INVEOS_OK
               : FAIL_ERRNO(reader->error, reader->path, "cannot read");
}

static inveos_status read_composition(struct reader *reader, struct table *table)
{
    double *entry = reader->entry[EXTENDED_P], *column; /* the pressure's room is free by now */
    for (size_t k = 0; k < COUNT_OF(extended_composition); k++) {
        TRY(table_add_column(table, extended_composition[k].kind, extended_composition[k].id,
                             &column, reader->error));
        TRY(read_entry(reader, entry, table));
        for (size_t point = 0; point < reader->size; point++)
            if (is_solved(reader, point))
                column[reader->node[point]] = entry[point];
    }
    table_count_particles(table);
    return INVEOS_OK;
}

static inveos_status read_record(struct reader *reader, const struct read_options *options,
                                 struct table *table)
{
    if (!reader->stream || fseek(reader->stream, MARKER_BYTES, SEEK_SET) != 0)
        return FAIL_ERRNO(reader->error, reader->path, "cannot read");
    for (int k = 0; k < EXTENDED_COMPOSITION; k++) {
        if (!(reader->entry[k] = malloc(reader->size * sizeof(double))))
            return FAIL_MEMORY(reader->error);
        TRY(read_entry(reader, reader->entry[k], table));
    }
    if (!(reader->node = calloc(reader->size, sizeof *reader->node)))
        return FAIL_MEMORY(reader->error);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        reader->axes[axis].tolerance = same_node;
    TRY(find_lines(reader));
    TRY(place_points(reader));
    TRY(table_allocate_mesh(table, reader->axes, true, reader->path, reader->error));
    TRY(node_array_check_axes(table, reader->path, reader->error));
    TRY(table_add_fields(table, (1U << COMPOSE_FIELDS) - 1, reader->error));
    for (size_t point = 0; point < reader->size; point++) {
        if (is_solved(reader, point) && table->present[reader->node[point]])
            return FAIL(reader->error, INVEOS_BAD_FILE, "%s: point %zu repeats an earlier one",
                        reader->path, point + 1);
        if (is_solved(reader, point))
            fill_node(reader, point, table);
    }
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = HEMPEL_NEUTRON_MASS;
    table->proton_mass = HEMPEL_PROTON_MASS;
    table->has_leptons = true;
    return options->thermo_only ? INVEOS_OK : read_composition(reader, table);
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct number_layout number = {sizeof(double)};
    const size_t bytes = record_bytes(file, &number.big_endian),
                 whole = bytes + (size_t)2 * MARKER_BYTES;
    if (bytes == 0 || whole != source_size(file))
        return FAIL(error, INVEOS_BAD_FILE, "%s: its record needs %zu bytes, but the file has %zu",
                    file->path, whole, source_size(file));
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return FAIL_MEMORY(error);
    reader->path = file->path;
    reader->error = error;
    reader->number = number;
    reader->size = bytes / NODE_BYTES;
    reader->stream = source_stream(file);
    const inveos_status status = read_record(reader, options, table);
    if (reader->stream)
        fclose(reader->stream);
    for (int k = 0; k < EXTENDED_COMPOSITION; k++)
        free(reader->entry[k]);
    free(reader->node);
    free(reader);
    return status;
}

const struct format hempel_format = {"hempel", .recognises_file = recognises,
                                     .read_file = read_table};
