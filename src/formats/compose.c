/* Reads CompOSE's text tables: eos.thermo, eos.compo and eos.micro on the grid of compose_grid.h.
 */
#include "formats/compose_grid.h"
#include "support/size_limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_PER_PROGRESS = 1 << 16, Q_COUNT = 7 };

struct reader {
    struct compose_grid grid;
    struct table *table;
    const struct read_options *options;
    struct text text;
    size_t node; /* of the present row */
};

/* How the rows of one file covered the grid. */
struct coverage {
    uint8_t *seen;
    size_t rows, repeats;
    long first_repeat;
    int last[AXIS_COUNT];
};

/* Non-finite values are kept for the audit; the first one keeps the table from being built. */
static bool read_value(struct reader *reader, const char *what, double *value)
{
    if (!text_number(&reader->text, what, value))
        return false;
    if (!isfinite(*value) && reader->table->gap.status == INVEOS_OK)
        error_record(&reader->table->gap, INVEOS_BAD_FILE, "%s:%ld: %s is %s", reader->text.name,
                     reader->text.line_number, what, isnan(*value) ? "NaN" : "infinite");
    return true;
}

static bool read_count(struct reader *reader, const char *what, int *count)
{
    if (!text_integer(&reader->text, what, count))
        return false;
    if (*count < 0 || *count > LIMIT_COLUMNS)
        return TEXT_FAIL(&reader->text, "%s is %d; it must be from 0 to %d", what, *count,
                         LIMIT_COLUMNS);
    return true;
}

static bool set_column(struct reader *reader, enum column_kind kind, int id, double value)
{
    double *values;
    inveos_error error;
    if (table_add_column(reader->table, kind, id, &values, &error) < 0) {
        text_record(&reader->text, error.status, "%s", error.message);
        return false;
    }
    values[reader->node] = value;
    return true;
}

static bool read_column(struct reader *reader, enum column_kind kind, int id, const char *what)
{
    double value;
    return read_value(reader, what, &value) && set_column(reader, kind, id, value);
}

static bool read_thermo_header(struct reader *reader)
{
    struct text *text = &reader->text;
    struct table *table = reader->table;
    int leptons;
    if (!text_line(text))
        return TEXT_FAIL(text, "the file is empty");
    if (!text_finite(text, "the neutron mass", &table->baryon_mass) ||
        !text_finite(text, "the proton mass", &table->proton_mass) ||
        !text_integer(text, "the lepton flag", &leptons))
        return false;
    if (table->baryon_mass < 500 || table->baryon_mass > 2000)
        return TEXT_FAIL(text, "the neutron mass is %g MeV; is the header line missing?",
                         table->baryon_mass);
    table->has_leptons = leptons == 1;
    return true;
}

static bool read_thermo_row(struct reader *reader)
{
    static const char *const names[Q_COUNT] = {"Q1 (p/nb)", "Q2 (s)", "Q3 (mu_b)", "Q4 (mu_q)",
                                               "Q5 (mu_l)", "Q6 (f)", "Q7 (e)"};
    static const enum field fields[Q_COUNT] = {FIELD_P,    FIELD_S, FIELD_MU_B, FIELD_MU_Q,
                                               FIELD_MU_L, FIELD_F, FIELD_E};
    const struct table *table = reader->table;
    double x[AXIS_COUNT];
    table_position(table, reader->node, x);
    for (int q = 0; q < Q_COUNT; q++) {
        double value;
        if (!read_value(reader, names[q], &value))
            return false;
        table->field[fields[q]][reader->node] = value * (q == 0   ? x[AXIS_N]
                                                         : q == 1 ? 1
                                                                  : table->baryon_mass);
    }
    int additional;
    if (!read_count(reader, "the number of additional values", &additional))
        return false;
    for (int k = 1; k <= additional && !reader->options->thermo_only; k++)
        if (!read_column(reader, COLUMN_ADDITIONAL, k, "an additional value"))
            return false;
    return true;
}

static bool read_pairs(struct reader *reader, enum column_kind kind, const char *count_name,
                       const char *value_name)
{
    int count, id;
    if (!read_count(reader, count_name, &count))
        return false;
    for (int k = 0; k < count; k++)
        if (!text_integer(&reader->text, "an id", &id) ||
            !read_column(reader, kind, id, value_name))
            return false;
    return true;
}

static bool read_compo_row(struct reader *reader)
{
    int phase, sets, id;
    if (!text_integer(&reader->text, "the phase", &phase) ||
        !set_column(reader, COLUMN_PHASE, 0, phase) ||
        !read_pairs(reader, COLUMN_PARTICLE, "the number of particles", "a particle fraction") ||
        !read_count(reader, "the number of sets of nuclei", &sets))
        return false;
    for (int k = 0; k < sets; k++)
        if (!text_integer(&reader->text, "the id of a set", &id) ||
            !read_column(reader, COLUMN_SET_A, id, "the mean A of a set") ||
            !read_column(reader, COLUMN_SET_Z, id, "the mean Z of a set") ||
            !read_column(reader, COLUMN_SET_AMOUNT, id, "the fraction of a set"))
            return false;
    return true;
}

static bool read_micro_row(struct reader *reader)
{
    return read_pairs(reader, COLUMN_MICRO, "the number of quantities", "a microscopic value");
}

/* Whether the rows are exactly the start of the grid in some order of nested loops. */
static bool looks_cut_off(const struct table *table, const struct coverage *coverage)
{
    static const int loops[][AXIS_COUNT] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                            {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    for (size_t order = 0; order < COUNT_OF(loops); order++) {
        bool is_start = true;
        for (size_t row = 0; row < coverage->rows && is_start; row++) {
            int index[AXIS_COUNT];
            size_t rest = row;
            for (int depth = 0; depth < AXIS_COUNT; depth++) {
                const int axis = loops[order][depth];
                index[axis] = (int)(rest % (size_t)table->count[axis]);
                rest /= (size_t)table->count[axis];
            }
            is_start =
                coverage->seen[spline_offset(table->count, index)] &&
                (row + 1 < coverage->rows || memcmp(index, coverage->last, sizeof index) == 0);
        }
        if (is_start)
            return true;
    }
    return false;
}

/* A node is present only if every file has its row. */
static void apply_coverage(struct reader *reader, const struct coverage *coverage)
{
    struct table *table = reader->table;
    const size_t size = table_size(table);
    if (coverage->rows == 0) {
        text_record(&reader->text, INVEOS_BAD_FILE, "the file has no rows");
        return;
    }
    if (coverage->repeats > 0)
        listener_note(reader->options->listener,
                      "%s:%ld: this row and %zu more repeat a node; the later rows are used",
                      reader->text.name, coverage->first_repeat, coverage->repeats - 1);
    if (coverage->rows < size && table->gap.status == INVEOS_OK && looks_cut_off(table, coverage))
        error_record(&table->gap, INVEOS_BAD_FILE,
                     "%s:%ld: the file ends after %zu of %zu rows, so it looks truncated",
                     reader->text.name, reader->text.line_number, coverage->rows, size);
    for (size_t node = 0; node < size; node++)
        table->present[node] &= coverage->seen[node];
}

/* A repeated row replaces the earlier one, also in the columns from `first_column` that it omits.
 */
static void note_repeat(struct reader *reader, struct coverage *coverage, int first_column)
{
    if (coverage->repeats++ == 0)
        coverage->first_repeat = reader->text.line_number;
    for (int c = first_column; c < reader->table->column_count; c++)
        reader->table->columns[c].values[reader->node] = 0;
}

static void read_rows(struct reader *reader, const char *stage, bool (*read_row)(struct reader *))
{
    const size_t size = table_size(reader->table);
    const int first_column = reader->table->column_count;
    struct coverage coverage = {.seen = calloc(size, 1)};
    if (!coverage.seen) {
        reader->text.status = FAIL_MEMORY(reader->text.error);
        return;
    }
    while (text_line(&reader->text) &&
           compose_read_node(&reader->grid, &reader->text, &reader->node)) {
        if (coverage.seen[reader->node])
            note_repeat(reader, &coverage, first_column);
        else if (++coverage.rows % ROWS_PER_PROGRESS == 0)
            listener_progress(reader->options->listener, stage,
                              (double)coverage.rows / (double)size);
        coverage.seen[reader->node] = 1;
        read_row(reader);
    }
    spline_index(reader->table->count, reader->node, coverage.last);
    if (reader->text.status >= 0)
        apply_coverage(reader, &coverage);
    free(coverage.seen);
}

static inveos_status read_file(struct reader *reader, const struct source_file *file,
                               bool (*read_row)(struct reader *), inveos_error *error)
{
    if (!file)
        return INVEOS_OK;
    TRY(source_text_begin(file, &reader->text, error));
    if (read_row != read_thermo_row || read_thermo_header(reader))
        read_rows(reader, "reading", read_row);
    const inveos_status status = source_text_end(&reader->text, &reader->table->source_crc);
    const char *miscount = reader->grid.miscount.message;
    if (reader->grid.miscount.status < 0 && status < 0 && error)
        return FAIL(error, INVEOS_BAD_FILE, "%s; also %s", miscount, error->message);
    return reader->grid.miscount.status < 0 ? FAIL(error, INVEOS_BAD_FILE, "%s", miscount) : status;
}

/* Without eos.t the table must be cold; without eos.yq its one charge fraction is called 0. */
static inveos_status check_missing_axes(const struct reader *reader,
                                        const struct source_file *thermo, inveos_error *error)
{
    const struct table *table = reader->table;
    for (size_t node = 0; !reader->grid.file[AXIS_T] && node < table_size(table); node++)
        if (fabs(table->field[FIELD_S][node]) > 0)
            return FAIL(
                error, INVEOS_IO_ERROR,
                "%s: the entropy is not zero, but there is no eos.t to give the temperature",
                thermo->path);
    if (!reader->grid.file[AXIS_T] || !reader->grid.file[AXIS_Y])
        listener_note(reader->options->listener, "%s: %s", thermo->path,
                      reader->grid.file[AXIS_T]   ? "no eos.yq: taking one composition, Yq = 0"
                      : reader->grid.file[AXIS_Y] ? "no eos.t: taking T = 0"
                                                  : "no eos.t or eos.yq: taking T = 0 and Yq = 0");
    return INVEOS_OK;
}

/* The first .thermo file after `previous`, which may be NULL. */
static const struct source_file *find_thermo(const struct source *source,
                                             const struct source_file *previous)
{
    for (int k = previous ? (int)(previous - source->files) + 1 : 0; k < source->count; k++)
        if (source_has_suffix(&source->files[k], ".thermo"))
            return &source->files[k];
    return NULL;
}

static bool recognises(const struct source *source)
{
    return find_thermo(source, NULL) != NULL;
}

static inveos_status read_compose(const struct source *source, const struct read_options *options,
                                  struct table *table, inveos_error *error)
{
    const struct source_file *thermo = find_thermo(source, NULL);
    const struct source_file *other = find_thermo(source, thermo);
    if (other)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s holds several tables (%s, %s): name one file",
                    source->title, thermo->name, other->name);
    struct reader reader = {.table = table, .options = options};
    table->units = INVEOS_UNITS_NUCLEAR;
    TRY(compose_read_grid(source, thermo, &reader.grid, table, error));
    TRY(table_add_fields(table, (1U << COMPOSE_FIELDS) - 1, error));
    memset(table->present, 1, table_size(table));
    TRY(read_file(&reader, thermo, read_thermo_row, error));
    if (!options->thermo_only) {
        TRY(read_file(&reader, source_sibling(source, thermo, "compo"), read_compo_row, error));
        TRY(read_file(&reader, source_sibling(source, thermo, "micro"), read_micro_row, error));
    }
    return check_missing_axes(&reader, thermo, error);
}

const struct format compose_format = {"compose", recognises, read_compose};
