/* Reads the OPAL equation of state of 2001 and 2005: a file for each X and Z, in blocks of one
 * density whose cold rows drop out as it rises. */
#include "formats/format.h"
#include "formats/scatter.h"
#include "support/constants.h"
#include "support/number.h"

#include <string.h>

enum { MOST_VALUES = 12 };

/* The place in a row of P, E, S, Cv, chi_rho and chi_T, by the number of values that it has. */
static const enum field fields[] = {FIELD_P,  FIELD_E,       FIELD_S,
                                    FIELD_CV, FIELD_CHI_RHO, FIELD_CHI_T};
static const int places[2][COUNT_OF(fields)] = {{2, 3, 4, 5, 6, 7}, {3, 4, 5, 7, 8, 9}};

static const unsigned ionisation = 1U << FIELD_WEIGHT | 1U << FIELD_LNFREE_E;

struct reader {
    struct text text;
    struct scatter *scatter;
    struct table *table;
    struct scatter_row row;
    double cv_unit;
    bool has_log_R;
    size_t earlier, block, fillers; /* where the rows of the last block and of this one start */
};

static bool is_heading(const char *line)
{
    return strstr(line, "X=") && strstr(line, "Z=") && strstr(line, "moles=") &&
           strstr(line, "mass/mole");
}

/* The number that follows a label, anywhere on the line. */
static bool read_labelled(struct text *text, const char *label, double *value)
{
    const char *at = strstr(text->line, label);
    if (at)
        at += strlen(label) + strspn(at + strlen(label), " ");
    return (at && number_scan(at, '.', value) && isfinite(*value)) ||
           TEXT_FAIL(text, "expected a number after '%s'", label);
}

static bool read_heading(struct reader *reader)
{
    struct text *text = &reader->text;
    if (!text_line(text) || !read_labelled(text, "X=", &reader->row.x[AXIS_Y]) ||
        !read_labelled(text, "Z=", &reader->row.x[AXIS_Z]))
        return false;
    if (strstr(text->line, "eground"))
        return TEXT_FAIL(text, "this is a merged OPAL file, whose columns are scaled; give the "
                               "files of one X and Z each");
    return text_line(text) || TEXT_FAIL(text, "the file ends in its heading");
}

/* The files of 2001 fill out some blocks with rows of the block before. Their log R, which is
 * log10(rho / T6^3), shows that too, if the block's first row has it right. */
static bool is_filler(struct reader *reader, const double *values, int count)
{
    const struct scatter_row *row = &reader->row, *rows = reader->scatter->rows;
    const bool agrees =
        count < MOST_VALUES && fabs(values[1] - log10(row->x[AXIS_N] / pow(values[0], 3))) < 0.02;
    if (reader->scatter->count == reader->block)
        reader->has_log_R = agrees;
    bool is = reader->has_log_R && !agrees;
    for (size_t k = reader->earlier; k < reader->block; k++)
        is |= rows[k].x[AXIS_T] == row->x[AXIS_T] &&
              rows[k].field[FIELD_P] == row->field[FIELD_P] &&
              rows[k].field[FIELD_E] == row->field[FIELD_E];
    return is;
}

static bool read_row(struct reader *reader)
{
    struct text *text = &reader->text;
    double values[MOST_VALUES] = {0};
    int count = 0;
    if (!text_line(text))
        return TEXT_FAIL(text, "the file ends inside a block, so it looks truncated");
    while (count < MOST_VALUES && (count < MOST_VALUES - 1 || text_more(text)))
        if (!text_number(text, "a value of the row", &values[count++]))
            return false;
    reader->row.x[AXIS_T] = round(1e12 * values[0]) / 1e6; /* so that 0.00187 is exactly 1870 K */
    /* Cv is in units of the fully ionised gas's P / (rho T), which the hot, thin first row gives.
     * The heading's `moles` would too, but that of the published pure hydrogen file omits the
     * electron. */
    if (reader->cv_unit == 0)
        reader->cv_unit = 1e12 * values[places[count == MOST_VALUES][0]] /
                          (reader->row.x[AXIS_N] * reader->row.x[AXIS_T]);
    const double units[COUNT_OF(fields)] = {1e12, 1e12, 1e6, reader->cv_unit, 1, 1};
    for (size_t k = 0; k < COUNT_OF(fields); k++)
        reader->row.field[fields[k]] = units[k] * values[places[count == MOST_VALUES][k]];
    if (is_filler(reader, values, count)) {
        reader->fillers++;
        return true;
    }
    if (count == MOST_VALUES) { /* the mean weight, and log10 of the electrons in a cm^3 */
        reader->row.field[FIELD_WEIGHT] = values[1];
        reader->row.field[FIELD_LNFREE_E] =
            log(10) * values[2] + log(ATOMIC_MASS_UNIT * GRAM_PER_MEV / reader->row.x[AXIS_N]);
    } else {
        reader->scatter->fields &= ~ionisation;
    }
    return scatter_add(reader->scatter, &reader->row, text, reader->table);
}

/* Returns false at the closing line, or on failure. */
static bool read_block(struct reader *reader)
{
    struct text *text = &reader->text;
    int number, rows;
    if (!text_line(text))
        return TEXT_FAIL(text, "the file ends without its closing line, so it looks truncated");
    if (!text_integer(text, "the block's number", &number) || number == 0 ||
        !text_integer(text, "the number of rows", &rows) ||
        !read_labelled(text, "density(g/cc)=", &reader->row.x[AXIS_N]))
        return false;
    if (!text_line(text) || !strstr(text->line, "T6"))
        return TEXT_FAIL(text, "expected the names of the columns");
    reader->earlier = reader->block;
    reader->block = reader->scatter->count;
    for (int row = 0; row < rows; row++)
        if (!read_row(reader))
            return false;
    return true;
}

static bool is_opal(const struct source_file *file)
{
    struct text text;
    if (!source_look_begin(file, &text))
        return false;
    const bool is = text_line(&text) && is_heading(text.line);
    source_look_end(file, &text);
    return is;
}

static bool recognises(const struct source *source, const struct read_options *options)
{
    (void)options;
    for (int k = 0; k < source->count; k++)
        if (is_opal(&source->files[k]))
            return true;
    return false;
}

static inveos_status read_opal(const struct source *source, const struct read_options *options,
                               struct table *table, inveos_error *error)
{
    struct scatter scatter = scatter_of_material(options->listener, true, table);
    inveos_status status = INVEOS_OK;
    scatter.fields |= options->thermo_only ? 0 : ionisation;
    for (size_t k = 0; k < COUNT_OF(fields); k++)
        scatter.fields |= 1U << fields[k];
    table->stellar = table->lacks_radiation = true;
    for (int k = 0; k < source->count && status >= 0; k++) {
        struct reader reader = {.scatter = &scatter, .table = table, .block = scatter.count};
        listener_progress(options->listener, "reading", (double)k / source->count);
        if (!is_opal(&source->files[k]) ||
            (status = source_text_begin(&source->files[k], &reader.text, error)) < 0)
            continue;
        for (bool more = read_heading(&reader); more;)
            more = read_block(&reader);
        if (reader.fillers > 0)
            listener_note(options->listener,
                          "%s: rows left out, since they belong to another density: %zu",
                          source->files[k].path, reader.fillers);
        status = source_text_end(&reader.text, &table->source_crc);
    }
    return scatter_finish(&scatter, status, table, error);
}

const struct format opal_format = {"opal", recognises, read_opal};
