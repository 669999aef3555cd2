/* Reads AthenaK's .athtab: a text header in blocks, then raw axes and fields. */
#include "formats/pycompose.h"
#include "support/number.h"
#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

enum { LINE_BYTES = 128, MOST_LINES = 2 * LIMIT_COLUMNS };

struct header {
    char block[LINE_BYTES];
    struct number_layout number;
    bool listed[AXIS_COUNT];
    int count[AXIS_COUNT], next_axis, field_count;
    char fields[LIMIT_COLUMNS][LINE_BYTES];
};

/* These return what was expected instead, or NULL. */
static const char *take_points(struct header *header, const char *key, const char *value)
{
    double count;
    while (header->next_axis < AXIS_COUNT &&
           strcmp(key, pycompose_axes[pycompose_order[header->next_axis]]) != 0)
        header->next_axis++;
    if (header->next_axis == AXIS_COUNT)
        return "the axes nb, yq and t, in this order";
    if (!number_parse(value, &count) || !(count >= 1 && count <= LIMIT_AXIS_NODES) ||
        count != floor(count))
        return "a count from 1 to the limit of 50000";
    const enum axis axis = pycompose_order[header->next_axis++];
    header->listed[axis] = true;
    header->count[axis] = (int)count;
    return NULL;
}

static const char *take_line(struct header *header, char *line, struct table *table)
{
    if (line[0] == '<')
        snprintf(header->block, sizeof header->block, "%s", line);
    if (line[0] == '<' || line[0] == '\0')
        return NULL;
    if (strcmp(header->block, "<fieldsbegin>") == 0) {
        if (header->field_count == LIMIT_COLUMNS)
            return "no more than the limit of 1000 fields";
        snprintf(header->fields[header->field_count++], LINE_BYTES, "%s", line);
        return NULL;
    }
    char *value = strchr(line, '=');
    if (!value)
        return "key=value";
    value += 1 + strspn(value + 1, " ");
    line[strcspn(line, " =")] = '\0';
    if (strcmp(header->block, "<pointsbegin>") == 0)
        return take_points(header, line, value);
    if (strcmp(line, "endianness") == 0) {
        header->number.big_endian = strcmp(value, "big") == 0;
        return header->number.big_endian || strcmp(value, "little") == 0 ? NULL : "little or big";
    }
    if (strcmp(line, "precision") == 0) {
        header->number.width = strcmp(value, "single") == 0 ? sizeof(float) : sizeof(double);
        return header->number.width == sizeof(float) || strcmp(value, "double") == 0
                   ? NULL
                   : "single or double";
    }
    double *mass = strcmp(line, "mn") == 0   ? &table->baryon_mass
                   : strcmp(line, "mp") == 0 ? &table->proton_mass
                                             : NULL;
    return !mass || number_parse(value, mass) ? NULL : "a number";
}

static inveos_status read_header(FILE *stream, const char *path, struct header *header,
                                 struct table *table, inveos_error *error)
{
    for (int number = 1; strcmp(header->block, "<fieldsend>") != 0; number++) {
        char line[LINE_BYTES];
        if (number > MOST_LINES || !fgets(line, sizeof line, stream) || !strchr(line, '\n'))
            return FAIL(error, INVEOS_BAD_FILE, "%s:%d: the header ends before <fieldsend>", path,
                        number);
        line[strcspn(line, "\r\n")] = '\0';
        const char *expected = take_line(header, line, table);
        if (expected)
            return FAIL(error, INVEOS_BAD_FILE, "%s:%d: expected %s", path, number, expected);
    }
    return INVEOS_OK;
}

static inveos_status check_size(FILE *stream, const struct source_file *file,
                                const struct header *header, inveos_error *error)
{
    double numbers =
        (double)header->field_count * header->count[0] * header->count[1] * header->count[2];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        numbers += header->listed[axis] ? header->count[axis] : 0;
    const double left = (double)source_size(file) - (double)ftell(stream);
    if (header->field_count < COMPOSE_FIELDS)
        return FAIL(error, INVEOS_BAD_FILE, "%s: the fields Q1 to Q7 are not all there",
                    file->path);
    if (left != numbers * (double)header->number.width)
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: the header declares %.0f bytes of numbers, but there are %.0f", file->path,
                    numbers * (double)header->number.width, left);
    return INVEOS_OK;
}

static inveos_status read_contents(FILE *stream, const struct source_file *file,
                                   struct header *header, const struct read_options *options,
                                   struct table *table, inveos_error *error)
{
    TRY(read_header(stream, file->path, header, table, error));
    TRY(check_size(stream, file, header, error));
    TRY(table_allocate(table, header->count, file->path, error));
    for (int k = 0; k < AXIS_COUNT; k++) {
        const enum axis axis = pycompose_order[k];
        if (header->listed[axis] &&
            !node_array_read(stream, header->number, (size_t)header->count[axis],
                             table->nodes[axis], &table->source_crc))
            return FAIL_ERRNO(error, file->path, "cannot read");
    }
    double *raw = malloc(table_size(table) * sizeof *raw), *values;
    inveos_status status = raw ? INVEOS_OK : FAIL_MEMORY(error);
    for (int k = 0; k < header->field_count && status >= 0; k++)
        if (!node_array_read(stream, header->number, table_size(table), raw, &table->source_crc))
            status = FAIL_ERRNO(error, file->path, "cannot read");
        else if ((status = pycompose_array(header->fields[k], options, table, &values, error)) >=
                     0 &&
                 values)
            node_array_place(table, pycompose_order, raw, values);
    free(raw);
    return status < 0 ? status : pycompose_finish(table, file->path, error);
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    (void)options;
    return source_starts_with(file, "<metadatabegin>");
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    FILE *stream = source_stream(file);
    if (!stream)
        return FAIL_ERRNO(error, file->path, "cannot open");
    struct header *header = malloc(sizeof *header);
    if (header)
        *header = (struct header){.number = {sizeof(double)}, .count = {1, 1, 1}};
    const inveos_status status =
        header ? read_contents(stream, file, header, options, table, error) : FAIL_MEMORY(error);
    free(header);
    fclose(stream);
    return status;
}

const struct format athtab_format = {"athtab", .recognises_file = recognises,
                                     .read_file = read_table};
