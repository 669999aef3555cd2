/* Reads plain tables: a header of names and units, then a row for each node, in any order. */
#include "formats/format.h"
#include "formats/heading.h"
#include "formats/scatter.h"
#include "support/constants.h"
#include "support/number.h"
#include "support/sheet.h"

#include <string.h>

enum { TITLE_LINES = 100 };

static const double usual_shear = 2.25;

struct reader {
    struct text text;
    struct sheet_row cells;
    struct heading headings[SHEET_CELLS];
    char names[ROLE_COUNT][32];
    int column_of[ROLE_COUNT], width;
    char separator;
    double shear; /* from a comment, or 0 */
};

static bool has(const struct reader *reader, int role)
{
    return reader->column_of[role] >= 0;
}

/* Whether the line, which may be a comment, names at least T, a density and the pressure. */
static bool try_header(struct reader *reader)
{
    struct text *text = &reader->text;
    text->at += strspn(text->at, " \t#!%");
    if (strncmp(text->at, "shear", strlen("shear")) == 0)
        number_scan(text->at + strspn(text->at, "shear =:"), '.', &reader->shear);
    reader->separator = sheet_separator(text, 0);
    if (!sheet_split(text, reader->separator, &reader->cells))
        return false;
    memset(reader->column_of, -1, sizeof reader->column_of);
    reader->width = reader->cells.count;
    int twice = ROLE_NONE;
    for (int k = 0; k < reader->width; k++) {
        const int role = (reader->headings[k] = heading_parse(reader->cells.cell[k])).role;
        if (role == ROLE_NONE)
            continue;
        twice = has(reader, role) ? role : twice;
        reader->column_of[role] = k;
        snprintf(reader->names[role], sizeof reader->names[role], "%s", reader->cells.cell[k]);
    }
    const bool is_header = has(reader, ROLE_T) && (has(reader, ROLE_RHO) || has(reader, ROLE_Q)) &&
                           has(reader, FIELD_P);
    if (is_header && twice != ROLE_NONE)
        text_record(text, INVEOS_BAD_FILE, "'%s' repeats an earlier column", reader->names[twice]);
    return is_header;
}

static bool find_header(struct reader *reader)
{
    while (reader->text.line_number < TITLE_LINES && text_any_line(&reader->text))
        if (try_header(reader))
            return true;
    return false;
}

static bool check_headings(struct reader *reader)
{
    if (!has(reader, FIELD_E))
        return TEXT_FAIL(&reader->text, "there is no column U, the specific internal energy");
    for (int role = 0; role < ROLE_COUNT; role++)
        if (has(reader, role) && isnan(reader->headings[reader->column_of[role]].factor))
            return TEXT_FAIL(&reader->text,
                             "the unit of '%s' is not one of those in docs/formats.md",
                             reader->names[role]);
    return true;
}

/* Whether the cells hold a known unit under T, the density or the pressure. */
static bool is_line_of_units(const struct reader *reader)
{
    static const int telling[] = {ROLE_T, ROLE_RHO, ROLE_Q, FIELD_P};
    bool is = false;
    for (size_t k = 0; k < COUNT_OF(telling); k++) {
        struct heading probe = {.role = telling[k]};
        if (has(reader, telling[k]) && reader->column_of[telling[k]] < reader->cells.count)
            heading_set_unit(&probe, reader->cells.cell[reader->column_of[telling[k]]]);
        is |= probe.has_unit && !isnan(probe.factor);
    }
    return is;
}

/* Moves to the next row of numbers, taking in a line of units on the way to the first. */
static bool next_row(struct reader *reader, bool first)
{
    struct text *text = &reader->text;
    double value;
    while (text_any_line(text)) {
        const bool commented = !text_more(text);
        if (commented && !first)
            continue;
        text->at += commented ? strspn(text->at, "#") : 0;
        const char separator = (char)(reader->separator == ';' || reader->separator == ','
                                          ? reader->separator
                                          : sheet_separator(text, reader->width));
        if (!sheet_split(text, separator, &reader->cells) || reader->cells.count == 0)
            continue;
        if (!commented &&
            (!first || sheet_is_number(&reader->cells, reader->column_of[ROLE_T], &value)))
            return true;
        const bool gives_units = is_line_of_units(reader);
        if (!gives_units && !commented)
            return true;
        for (int k = 0; gives_units && k < reader->cells.count && k < reader->width; k++)
            heading_set_unit(&reader->headings[k], reader->cells.cell[k]);
    }
    return false;
}

static bool read_row(struct reader *reader, struct scatter *scatter, struct table *table)
{
    double values[ROLE_COUNT] = {0};
    if (reader->cells.count > reader->width ||
        (reader->cells.separator == ' ' && reader->cells.count != reader->width))
        return TEXT_FAIL(&reader->text, "the row has %d values, but the header has %d names",
                         reader->cells.count, reader->width);
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (!has(reader, role))
            continue;
        if (!sheet_number(&reader->text, &reader->cells, reader->column_of[role],
                          reader->names[role], &values[role]))
            return false;
        values[role] = heading_value(&reader->headings[reader->column_of[role]], values[role]);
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
    const double shear = !has(reader, ROLE_Q) ? 0
                         : options->shear > 0 ? options->shear
                         : reader->shear > 0  ? reader->shear
                                              : usual_shear;
    if (shear > 10 ||
        (scatter->count > 0 && (fields != scatter->fields || shear != table->shear))) {
        text_record(&reader->text, INVEOS_BAD_FILE,
                    shear > 10 ? "the shear is above 10"
                               : "the columns differ from those of the earlier files");
        return;
    }
    scatter->fields = fields;
    table->shear = shear;
    for (bool more = next_row(reader, true) && check_headings(reader); more;)
        more = read_row(reader, scatter, table) && next_row(reader, false);
}

static bool recognises(const struct source *source)
{
    bool found = false;
    for (int k = 0; k < source->count && !found; k++) {
        struct reader reader = {0};
        if (source->files[k].beside || !source_look_begin(&source->files[k], &reader.text))
            continue;
        found = find_header(&reader);
        source_look_end(&source->files[k], &reader.text);
    }
    return found;
}

static inveos_status read_columns(const struct source *source, const struct read_options *options,
                                  struct table *table, inveos_error *error)
{
    struct scatter scatter = {0};
    inveos_status status = INVEOS_OK;
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    table->stellar = true;
    for (int k = 0; k < source->count && status >= 0; k++) {
        struct reader reader = {0};
        if (source->files[k].beside ||
            (status = source_text_begin(&source->files[k], &reader.text, error)) < 0)
            continue;
        const bool is_table = find_header(&reader);
        if (is_table)
            read_rows(&reader, options, &scatter, table);
        else if (reader.text.status != INVEOS_NO_MEMORY && reader.text.status != INVEOS_IO_ERROR)
            listener_note(options->listener,
                          "%s is left out: it has no header with T, rho or Q, and P",
                          source->files[k].path);
        status = source_text_end(&reader.text, is_table ? &table->source_crc : NULL);
        if (!is_table && (status == INVEOS_BAD_FILE || status == INVEOS_TOO_LARGE))
            status = INVEOS_OK;
    }
    return scatter_finish(&scatter, status, table, error);
}

const struct format columns_format = {"columns", recognises, read_columns};
