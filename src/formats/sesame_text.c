/* Reads one sub-table of a SESAME text file, in the style of LANL or of Sandia. */
#include "formats/node_array.h"
#include "support/constants.h"
#include "support/number.h"

#include <stdlib.h>
#include <string.h>

enum { TOTAL = 301, LINE_WORDS = 5, WIDEST_WORD = 32, TITLE_LINES = 3 };

/* GPa and MJ/kg are both this in cgs. */
static const double to_cgs = 1e10;

struct reader {
    struct text text;
    int material, sub_table, words; /* of the last heading */
    size_t width, taken;            /* of a word, and how many have been read */
};

/* Words are told apart by their columns, since signs and the line's mask touch them. */
static bool word_at(const char *line, size_t start, size_t width, double *value)
{
    char word[WIDEST_WORD + 1] = "";
    if (strnlen(line, start + 1) <= start)
        return false;
    snprintf(word, width + 1, "%s", line + start);
    const char *end = number_scan(word + strspn(word, " "), '.', value);
    return end && end[strspn(end, " ")] == '\0';
}

static int whole(double value)
{
    return value >= 0 && value <= 2e9 && value == floor(value) ? (int)value : -1;
}

static int number_after(const char *line, const char *label)
{
    const char *at = strstr(line, label);
    double value;
    if (!at)
        return -1;
    at += strlen(label);
    return number_scan(at + strspn(at, " ="), '.', &value) ? whole(value) : -1;
}

/* Whether the line starts a record, or Sandia's index of a material. */
static bool take_heading(struct reader *reader)
{
    const char *line = reader->text.line;
    double flag, values[3];
    if (number_after(line, "NWDS") >= 0 && (strstr(line, "INDEX") || strstr(line, "RECORD"))) {
        reader->material = strstr(line, "INDEX") ? number_after(line, "MATID") : reader->material;
        reader->sub_table = number_after(line, "TYPE");
        reader->words = number_after(line, "NWDS");
        return true;
    }
    bool is = word_at(line, 0, 2, &flag) && (flag == 0 || flag == 1);
    for (size_t k = 0; k < COUNT_OF(values) && is; k++)
        is = word_at(line, 2 + 6 * k, 6, &values[k]) && whole(values[k]) > 0;
    if (!is || strlen(line) < 24 || line[23] != 'r')
        return false;
    reader->material = whole(values[0]);
    reader->sub_table = whole(values[1]);
    reader->words = whole(values[2]);
    return true;
}

/* A record's first word is a small count, so its exponent shows how wide all of them are. */
static bool next_word(struct reader *reader, double *value)
{
    struct text *text = &reader->text;
    const size_t column = reader->taken % LINE_WORDS;
    if (column == 0 && (!text_line(text) || take_heading(reader)))
        return TEXT_FAIL(text, "the sub-table ends after only %zu numbers", reader->taken);
    if (reader->taken++ == 0)
        reader->width = strcspn(text->line, "EeDd") + strlen("E+00");
    if (reader->width > WIDEST_WORD || strlen(text->line) < (column + 1) * reader->width ||
        !word_at(text->line, column * reader->width, reader->width, value) || !isfinite(*value))
        return TEXT_FAIL(text, "expected a number in field %zu of the line", column + 1);
    return true;
}

/* The file's words are NR, NT, the densities, the temperatures, then P, E and perhaps F. */
static inveos_status read_mesh(struct reader *reader, struct table *table, int *arrays)
{
    struct text *text = &reader->text;
    const double words = reader->words;
    double densities = 0, temperatures = 0;
    if (!next_word(reader, &densities) || !next_word(reader, &temperatures))
        return text->status;
    const double count = (words - 2 - densities - temperatures) / (densities * temperatures);
    if (whole(densities) < 2 || whole(temperatures) < 1 || (count != 2 && count != 3)) {
        text_record(text, INVEOS_BAD_FILE,
                    "%g densities and %g temperatures, with two or three arrays, do not make the "
                    "%.0f numbers declared",
                    densities, temperatures, words);
        return text->status;
    }
    *arrays = (int)count;
    TRY(table_allocate(table, (int[]){whole(temperatures), whole(densities), 1}, text->name,
                       text->error));
    for (int axis = AXIS_N; axis >= AXIS_T; axis--)
        for (int k = 0; k < table->count[axis]; k++)
            if (!next_word(reader, &table->nodes[axis][k]))
                return text->status;
    return INVEOS_OK;
}

/* A free energy that is all zero is a placeholder. */
static inveos_status derive_entropy(struct table *table, inveos_error *error)
{
    const double *f = table->field[FIELD_F];
    size_t node = 0;
    while (f && node < table_size(table) && f[node] == 0)
        node++;
    if (!f || node == table_size(table)) {
        free(table->field[FIELD_F]);
        table->field[FIELD_F] = NULL;
        return INVEOS_OK;
    }
    TRY(table_add_fields(table, 1U << FIELD_S, error));
    for (node = 0; node < table_size(table); node++) {
        const double T = table->nodes[AXIS_T][node % (size_t)table->count[AXIS_T]];
        table->field[FIELD_S][node] = T > 0 ? (table->field[FIELD_E][node] - f[node]) / T : 0;
    }
    return INVEOS_OK;
}

static inveos_status read_sub_table(struct reader *reader, struct table *table)
{
    static const enum field fields[] = {FIELD_P, FIELD_E, FIELD_F};
    int arrays = 0;
    TRY(read_mesh(reader, table, &arrays));
    const int vacuum = table->nodes[AXIS_N][0] == 0; /* is left out: it has no state */
    table->count[AXIS_N] -= vacuum;
    memmove(table->nodes[AXIS_N], table->nodes[AXIS_N] + vacuum,
            (size_t)table->count[AXIS_N] * sizeof(double));
    TRY(node_array_check_axes(table, reader->text.name, reader->text.error));
    for (int k = 0; k < arrays && k < (int)COUNT_OF(fields); k++) {
        TRY(table_add_fields(table, 1U << fields[k], reader->text.error));
        for (int i = 0; i < table->count[AXIS_T]; i++)
            for (int j = -vacuum; j < table->count[AXIS_N]; j++) {
                double value;
                if (!next_word(reader, &value))
                    return reader->text.status;
                if (j >= 0)
                    table->field[fields[k]][spline_offset(table->count, (int[]){i, j, 0})] =
                        to_cgs * value;
            }
    }
    memset(table->present, 1, table_size(table));
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    return derive_entropy(table, reader->text.error);
}

static void read_records(struct reader *reader, const struct read_options *options,
                         struct table *table)
{
    const int wanted = options->sub_table > 0 ? options->sub_table : TOTAL;
    int found = 0;
    while (text_any_line(&reader->text)) {
        if (!take_heading(reader) || reader->sub_table != wanted ||
            (options->material > 0 && reader->material != options->material))
            continue;
        if (found != 0) {
            text_record(&reader->text, INVEOS_BAD_ARGUMENT,
                        "there are materials %d and %d: choose one with --material", found,
                        reader->material);
            return;
        }
        found = reader->material != 0 ? reader->material : -1;
        reader->text.status = read_sub_table(reader, table);
    }
    if (found == 0)
        text_record(&reader->text, INVEOS_BAD_FILE, "the file ends with no sub-table %d%s", wanted,
                    options->material > 0 ? " of that material" : "");
}

static bool recognises(const struct source_file *file)
{
    struct reader reader = {0};
    bool is = false;
    if (!source_look_begin(file, &reader.text))
        return false;
    while (!is && reader.text.line_number < TITLE_LINES && text_any_line(&reader.text))
        is = take_heading(&reader);
    source_look_end(file, &reader.text);
    return is;
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct reader reader = {0};
    TRY(source_text_begin(file, &reader.text, error));
    read_records(&reader, options, table);
    return source_text_end(&reader.text, &table->source_crc);
}

const struct format sesame_format = {"sesame", .recognises_file = recognises,
                                     .read_file = read_table, .has_sub_tables = true};
