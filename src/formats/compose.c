/* Reads CompOSE's text tables: eos.thermo, eos.compo and eos.micro on the grid of compose_grid.h.
 */
#include "formats/compose_grid.h"
#include "support/size_limits.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { ROWS_PER_PROGRESS = 1 << 16, Q_COUNT = 7, MOST_PARTS = 10, PENDING = 64 };

const enum field compose_fields[COMPOSE_FIELDS] = {FIELD_P,    FIELD_S, FIELD_MU_B, FIELD_MU_Q,
                                                   FIELD_MU_L, FIELD_F, FIELD_E};

void compose_scale_fields(struct table *table)
{
    const size_t length = (size_t)table->count[AXIS_T], lines = table_size(table) / length;
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        for (size_t line = 0; field != FIELD_S && line < lines; line++) {
            const double factor = field == FIELD_P
                                      ? table->nodes[AXIS_N][line % (size_t)table->count[AXIS_N]]
                                      : table->baryon_mass;
            for (size_t node = line * length; node < (line + 1) * length; node++)
                table->field[field][node] *= factor;
        }
}

struct reader {
    struct compose_grid grid;
    struct table *table;
    const struct read_options *options;
    struct text text;
    size_t node;     /* of the present row */
    int slot;        /* its pair or set that is being read */
    int last_column; /* rows repeat their ids, so the search starts after this one */
    struct {
        double *place, value;
    } pending[PENDING];
    size_t stores;
};

/* How the rows of one file covered the grid. */
struct coverage {
    uint8_t *seen;
    size_t rows, repeats;
    long first_repeat;
    int last[AXIS_COUNT];
};

/* Rows jump about in memory, so a value waits while its cache line is fetched. */
static void store_later(struct reader *reader, double *place, double value)
{
    const size_t k = reader->stores++ % PENDING;
    if (reader->pending[k].place)
        *reader->pending[k].place = reader->pending[k].value;
    __builtin_prefetch(place, 1);
    reader->pending[k].place = place;
    reader->pending[k].value = value;
}

static void finish_stores(struct reader *reader)
{
    for (int k = 0; k < PENDING; k++)
        store_later(reader, NULL, 0);
}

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
    struct table *table = reader->table;
    int c = reader->last_column, tried = 0;
    for (; tried < table->column_count; tried++) {
        c = c + 1 < table->column_count ? c + 1 : 0;
        if (table->columns[c].id == id && table->columns[c].kind == kind)
            break;
    }
    if (tried == table->column_count) {
        double *values;
        inveos_error error;
        if (table_add_column(table, kind, id, &values, &error) < 0) {
            text_record(&reader->text, error.status, "%s", error.message);
            return false;
        }
        c = tried;
    }
    struct column *column = &table->columns[reader->last_column = c];
    const size_t listed = (size_t)reader->slot * table_size(table) + reader->node + 1;
    if (column->first_listed == 0 || listed < column->first_listed)
        column->first_listed = listed;
    store_later(reader, column->values + reader->node, value);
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
    if (!is_baryon_mass(table->baryon_mass))
        return TEXT_FAIL(text, "the neutron mass is %g MeV; is the header line missing?",
                         table->baryon_mass);
    table->has_leptons = leptons == 1;
    return true;
}

static bool read_thermo_row(struct reader *reader)
{
    static const char *const names[Q_COUNT] = {"Q1 (p/nb)", "Q2 (s)", "Q3 (mu_b)", "Q4 (mu_q)",
                                               "Q5 (mu_l)", "Q6 (f)", "Q7 (e)"};
    for (int q = 0; q < Q_COUNT; q++) {
        double value;
        if (!read_value(reader, names[q], &value))
            return false;
        store_later(reader, reader->table->field[compose_fields[q]] + reader->node, value);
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
    for (reader->slot = 0; reader->slot < count; reader->slot++)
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
    for (reader->slot = 0; reader->slot < sets; reader->slot++)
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
        store_later(reader, reader->table->columns[c].values + reader->node, 0);
}

static void read_rows(struct reader *reader, struct coverage *coverage, int first_column,
                      bool (*read_row)(struct reader *))
{
    while (text_line(&reader->text) &&
           compose_read_node(&reader->grid, &reader->text, &reader->node)) {
        if (coverage->seen[reader->node])
            note_repeat(reader, coverage, first_column);
        else if (++coverage->rows % ROWS_PER_PROGRESS == 0)
            listener_progress(reader->options->listener, "reading",
                              (double)coverage->rows / (double)table_size(reader->table));
        coverage->seen[reader->node] = 1;
        read_row(reader);
    }
    finish_stores(reader);
    spline_index(reader->table->count, reader->node, coverage->last);
}

/* The file with this ending, or else its parts, which have a digit after it. Returns how many. */
static int find_parts(const struct source *source, const struct source_file *thermo,
                      const char *ending, const struct source_file *parts[MOST_PARTS])
{
    int count = 0;
    if ((parts[0] = source_sibling(source, thermo, ending)) != NULL)
        return 1;
    for (int digit = 0; digit < MOST_PARTS; digit++) {
        char numbered[16];
        snprintf(numbered, sizeof numbered, "%s%d", ending, digit);
        count += (parts[count] = source_sibling(source, thermo, numbered)) != NULL;
    }
    return count;
}

static inveos_status read_file(struct reader *reader, const struct source *source,
                               const struct source_file *thermo, const char *ending,
                               bool (*read_row)(struct reader *), inveos_error *error)
{
    const struct source_file *parts[MOST_PARTS];
    const int count = find_parts(source, thermo, ending, parts);
    const int first_column = reader->table->column_count;
    struct coverage coverage = {.seen = calloc(table_size(reader->table), 1)};
    inveos_status status = coverage.seen ? INVEOS_OK : FAIL_MEMORY(error);
    for (int k = 0; k < count && status >= 0; k++) {
        if ((status = source_text_begin(parts[k], &reader->text, error)) < 0)
            break;
        if (read_row != read_thermo_row || read_thermo_header(reader))
            read_rows(reader, &coverage, first_column, read_row);
        if (reader->text.status >= 0 && k + 1 == count)
            apply_coverage(reader, &coverage);
        status = source_text_end(&reader->text, &reader->table->source_crc);
    }
    free(coverage.seen);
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

static bool starts_table(const struct source *source, const struct source_file *file)
{
    const struct source_file *parts[MOST_PARTS];
    const char *dot = strrchr(file->name, '.');
    return dot && strncasecmp(dot, ".thermo", strlen(".thermo")) == 0 &&
           find_parts(source, file, "thermo", parts) > 0 && parts[0] == file;
}

/* The first .thermo file after `previous`, which may be NULL. */
static const struct source_file *find_thermo(const struct source *source,
                                             const struct source_file *previous)
{
    for (int k = previous ? (int)(previous - source->files) + 1 : 0; k < source->count; k++)
        if (starts_table(source, &source->files[k]))
            return &source->files[k];
    return NULL;
}

/* Any of a table's files stands for it, but not another file that merely shares their stem. */
static bool is_of_table(const struct source_file *file)
{
    static const char *const endings[] = {".thermo", ".compo", ".micro", ".t", ".nb", ".yq"};
    const char *dot = strrchr(file->name, '.');
    for (size_t k = 0; dot && k < COUNT_OF(endings); k++) {
        const size_t length = strlen(endings[k]);
        if (strncasecmp(dot, endings[k], length) == 0 && !isalpha((unsigned char)dot[length]))
            return true;
    }
    return false;
}

static bool recognises(const struct source *source, const struct read_options *options)
{
    (void)options;
    for (int k = 0; k < source->count; k++)
        if (!source->files[k].beside && is_of_table(&source->files[k]))
            return find_thermo(source, NULL) != NULL;
    return false;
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
    TRY(read_file(&reader, source, thermo, "thermo", read_thermo_row, error));
    if (!options->thermo_only) {
        TRY(read_file(&reader, source, thermo, "compo", read_compo_row, error));
        TRY(read_file(&reader, source, thermo, "micro", read_micro_row, error));
    }
    if (!options->as_written)
        compose_scale_fields(table);
    return check_missing_axes(&reader, thermo, error);
}

const struct format compose_format = {"compose", recognises, read_compose};
