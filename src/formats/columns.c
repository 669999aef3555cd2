/* Reads plain tables: a header of names and units, then a row for each node, in any order. */
#include "formats/format.h"
#include "formats/header.h"
#include "formats/scatter.h"

#include <string.h>

static const double usual_shear = 2.25;

struct reader {
    struct text text;
    struct sheet_row cells;
    struct header header;
};

static bool has(const struct reader *reader, int role)
{
    return reader->header.column_of[role] >= 0;
}

static const struct heading *heading_of(const struct reader *reader, int role)
{
    return &reader->header.headings[reader->header.column_of[role]];
}

static bool names_hot_matter(const struct header *header)
{
    const int *at = header->column_of;
    return at[ROLE_T] >= 0 && (at[ROLE_RHO] >= 0 || at[ROLE_Q] >= 0) && at[FIELD_P] >= 0;
}

static bool is_used(int role)
{
    return role != ROLE_NONE && role < ROLE_NB;
}

static bool check_headings(struct reader *reader)
{
    const struct header *header = &reader->header;
    if (header->repeated >= 0 && is_used(header->headings[header->repeated].role)) {
        reader->text.line_number = header->line;
        return TEXT_FAIL(&reader->text, "'%s' repeats an earlier column",
                         header->headings[header->repeated].name);
    }
    if (!has(reader, FIELD_E))
        return TEXT_FAIL(&reader->text, "there is no column U, the specific internal energy");
    for (int role = 0; is_used(role); role++)
        if (has(reader, role) && isnan(heading_of(reader, role)->factor))
            return TEXT_FAIL(&reader->text,
                             "the unit of '%s' is not one of those in docs/formats.md",
                             heading_of(reader, role)->name);
    return true;
}

/* Splits the present line. Returns false if it is empty, or on failure. */
static bool split_row(struct reader *reader)
{
    const char usual = reader->header.separator;
    return sheet_split(&reader->text,
                       (char)(usual == ';' || usual == ','
                                  ? usual
                                  : sheet_separator(&reader->text, reader->header.width)),
                       &reader->cells) &&
           reader->cells.count > 0;
}

static bool read_row(struct reader *reader, struct scatter *scatter, struct table *table)
{
    double values[ROLE_COUNT] = {0};
    if (reader->cells.count > reader->header.width ||
        (reader->cells.separator == ' ' && reader->cells.count != reader->header.width))
        return TEXT_FAIL(&reader->text, "the row has %d values, but the header has %d names",
                         reader->cells.count, reader->header.width);
    for (int role = 0; is_used(role); role++) {
        if (!has(reader, role))
            continue;
        if (!sheet_number(&reader->text, &reader->cells, reader->header.column_of[role],
                          heading_of(reader, role)->name, &values[role]))
            return false;
        values[role] = heading_value(heading_of(reader, role), values[role]);
    }
    if (has(reader, ROLE_Q) && !(values[ROLE_T] > 0))
        return TEXT_FAIL(&reader->text, "Q has no meaning at T = %g", values[ROLE_T]);
    if (has(reader, ROLE_Q) && has(reader, ROLE_RHO) &&
        !(fabs(values[ROLE_Q] * shear_factor(table->shear, values[ROLE_T]) / values[ROLE_RHO] - 1) <
          1e-3))
        return TEXT_FAIL(&reader->text, "Q is not rho / T6^%g; give the power with --shear",
                         table->shear);
    struct scatter_row row = {{values[ROLE_T], values[has(reader, ROLE_Q) ? ROLE_Q : ROLE_RHO],
                               values[ROLE_X], values[ROLE_Z]}};
    memcpy(row.field, values, sizeof row.field);
    return scatter_add(scatter, &row, &reader->text, table);
}

static void read_rows(struct reader *reader, const struct read_options *options,
                      struct scatter *scatter, struct table *table)
{
    unsigned fields = 0;
    for (int field = 0; field < FIELD_COUNT; field++)
        fields |= (unsigned)has(reader, field) << field;
    const double shear = !has(reader, ROLE_Q)       ? 0
                         : options->shear > 0       ? options->shear
                         : reader->header.shear > 0 ? reader->header.shear
                                                    : usual_shear;
    if (shear > 10 ||
        (scatter->count > 0 && (fields != scatter->fields || shear != table->shear))) {
        text_record(&reader->text, INVEOS_BAD_FILE,
                    shear > 10 ? "the shear is above 10"
                               : "the columns differ from those of the earlier files");
        return;
    }
    for (int k = 0; scatter->count == 0 && k < reader->header.width; k++)
        if (!is_used(reader->header.headings[k].role))
            header_note_unused(&reader->header, k, options->listener);
    scatter->fields = fields;
    table->shear = shear;
    for (bool more = check_headings(reader); more; more = text_line(&reader->text))
        if (split_row(reader))
            read_row(reader, scatter, table);
}

/* A long header with no rows under it is more likely a sentence. */
static bool recognises(const struct source *source, const struct read_options *options)
{
    struct header header;
    for (int k = 0; k < source->count; k++)
        if (!source->files[k].beside &&
            header_look(&source->files[k], options->header, names_hot_matter, &header) &&
            (header.first_row > 0 || (header.width < 8 && !options->header)))
            return true;
    return false;
}

static inveos_status read_columns(const struct source *source, const struct read_options *options,
                                  struct table *table, inveos_error *error)
{
    struct scatter scatter = scatter_of_material(options->listener, false, table);
    inveos_status status = INVEOS_OK;
    table->stellar = true;
    for (int k = 0; k < source->count && status >= 0; k++) {
        struct reader reader = {0};
        if (source->files[k].beside ||
            (status = source_text_begin(&source->files[k], &reader.text, error)) < 0)
            continue;
        const bool is_table =
            header_find(&reader.text, options->header, names_hot_matter, &reader.header) &&
            reader.header.first_row > 0;
        if (is_table)
            read_rows(&reader, options, &scatter, table);
        else if (reader.text.status != INVEOS_NO_MEMORY && reader.text.status != INVEOS_IO_ERROR)
            listener_note(options->listener,
                          "%s is left out: it has no rows under a header with T, rho or Q, and P",
                          source->files[k].path);
        status = source_text_end(&reader.text, is_table ? &table->source_crc : NULL);
        if (!is_table && (status == INVEOS_BAD_FILE || status == INVEOS_TOO_LARGE))
            status = INVEOS_OK;
    }
    return scatter_finish(&scatter, status, table, error);
}

const struct format columns_format = {"columns", recognises, read_columns, .takes_header = true};
