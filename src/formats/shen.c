/* Reads H. Shen's eos2 and eos3, and Hempel's Shen 98 format: blocks of one temperature, each after
 * a rule of the letter c. The file is read twice, for its mesh and then for its values. */
#include "formats/format.h"
#include "formats/hempel.h"
#include "formats/mesh_axis.h"
#include "support/number.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_VALUES = 19,
    MOST_COLUMNS = 11,
    RULE_LETTERS = 3,
    TITLE_LINES = 8,
    ROWS_PER_PROGRESS = 1 << 16
};

/* Seven digits are printed. Rows that fill less of their mesh than the second do not lie on one. */
static const double same_node = 1e-5, least_filling = 0.05;

/* Where the values are in a row. nb is second, E and S follow F, and mu_n and mu_p follow p. */
struct layout {
    int width, Y, F, p;
    double mass_unit, neutron, proton; /* the zeros of E, mu_n and mu_p */
    struct {
        int at; /* 0 after the last */
        struct column_id id;
    } columns[MOST_COLUMNS + 1];
};

/* clang-format off */
#define NUCLEI(first) \
    {first, {COLUMN_SET_A, ID_HEAVY_NUCLEI}}, {(first) + 1, {COLUMN_SET_Z, ID_HEAVY_NUCLEI}}, \
    {(first) + 2, {COLUMN_ADDITIONAL, 1}}, {(first) + 3, {COLUMN_PARTICLE, ID_NEUTRON}}, \
    {(first) + 4, {COLUMN_PARTICLE, ID_PROTON}}, {(first) + 6, {COLUMN_SET_AMOUNT, ID_HEAVY_NUCLEI}}

static const struct layout layouts[] = {
    {16, 2, 3, 13, 931.494, SHEN_NUCLEON_MASS, SHEN_NUCLEON_MASS,
     {NUCLEI(6), {11, {COLUMN_PARTICLE, ID_ALPHA}}}},
    {18, 2, 3, 13, 931.494, SHEN_NUCLEON_MASS, SHEN_NUCLEON_MASS,
     {NUCLEI(6), {11, {COLUMN_PARTICLE, ID_ALPHA}}, {16, {COLUMN_ADDITIONAL, 2}},
      {17, {COLUMN_PARTICLE, ID_LAMBDA}}}},
    {19, 3, 4, 14, SHEN_MASS_UNIT, HEMPEL_NEUTRON_MASS, HEMPEL_PROTON_MASS,
     {NUCLEI(7), {12, {COLUMN_SET_AMOUNT, ID_LIGHT_NUCLEI}}, {17, {COLUMN_SET_A, ID_LIGHT_NUCLEI}},
      {18, {COLUMN_SET_Z, ID_LIGHT_NUCLEI}}}}};
/* clang-format on */

struct reader {
    struct text text;
    const struct layout *layout;
    double T;                              /* NaN until the block's heading gives it */
    size_t rows, in_block, in_first_block; /* with those that are all zero */
    double row[MOST_VALUES];
    struct mesh_axis axes[AXIS_COUNT];
};

static bool is_rule(const char *at)
{
    const size_t letters = strspn(at, "cC");
    return letters >= RULE_LETTERS && at[letters + strspn(at + letters, " \t")] == '\0';
}

/* A heading such as "T= 0.1", or the logarithm and then T. */
static void take_heading(struct reader *reader)
{
    const char *line = reader->text.at, *start = NULL;
    double T;
    for (const char *at = line; *at; at++)
        if (!strchr(" \t=,", *at) && (at == line || strchr(" \t=,", at[-1])) &&
            number_scan(at, '.', &T))
            start = at;
    if (start && number_scan(start, '.', &T))
        reader->T = T;
}

static bool read_row(struct reader *reader)
{
    struct text *text = &reader->text;
    int count = 0;
    for (double extra; text_more(text); count++)
        if (!text_number(text, "a value of the row",
                         count < MOST_VALUES ? &reader->row[count] : &extra))
            return false;
    for (size_t k = 0; k < COUNT_OF(layouts) && !reader->layout; k++)
        reader->layout = layouts[k].width == count ? &layouts[k] : NULL;
    if (!reader->layout)
        return TEXT_FAIL(text, "the row has %d numbers; eos2 has 16, eos3 18 and Shen 98 19",
                         count);
    return count == reader->layout->width ||
           TEXT_FAIL(text, "the row has %d numbers, not %d", count, reader->layout->width);
}

/* Moves to the next row that has a solution, and gives its coordinates. */
static bool next_row(struct reader *reader, double x[AXIS_COUNT])
{
    struct text *text = &reader->text;
    while (text_line(text)) {
        double first;
        if (is_rule(text->at)) {
            reader->in_first_block =
                reader->in_first_block ? reader->in_first_block : reader->in_block;
            reader->T = reader->in_block > 0 || reader->rows == 0 ? NAN : reader->T;
            reader->in_block = 0;
        } else if (isnan(reader->T) && strlen(text->at) < 80) {
            take_heading(reader);
        } else if ((reader->in_block > 0 || number_scan(text->at, '.', &first)) &&
                   read_row(reader)) {
            reader->rows++;
            reader->in_block++;
            memcpy(x, (double[]){reader->T, reader->row[1], reader->row[reader->layout->Y]},
                   AXIS_COUNT * sizeof *x);
            if (reader->row[reader->layout->F] == 0 && reader->row[reader->layout->F + 1] == 0)
                continue;
            return (x[AXIS_T] >= 0 && x[AXIS_N] > 0 && isfinite(x[AXIS_T] + x[AXIS_N]) &&
                    x[AXIS_Y] >= 0 && x[AXIS_Y] <= 1) ||
                   TEXT_FAIL(text, "T = %g, nb = %g and Yp = %g are impossible", x[0], x[1], x[2]);
        }
    }
    return false;
}

static void find_mesh(struct reader *reader, struct table *table)
{
    struct text *text = &reader->text;
    const struct mesh_axis *axes = reader->axes;
    for (double x[AXIS_COUNT]; next_row(reader, x);)
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            if (!mesh_axis_add(&reader->axes[axis], x[axis]) || reader->rows > LIMIT_TABLE_NODES)
                text_record(text, INVEOS_TOO_LARGE,
                            "the limits are %d nodes on an axis and %d in all", LIMIT_AXIS_NODES,
                            LIMIT_TABLE_NODES);
    if (axes[AXIS_T].count == 0)
        text_record(text, INVEOS_BAD_FILE, "the file has no rows");
    if ((double)reader->rows < least_filling * axes[0].count * axes[1].count * axes[2].count)
        text_record(text, INVEOS_BAD_FILE,
                    "the %zu rows do not lie on a mesh: they have %d densities and %d values of Yp",
                    reader->rows, axes[AXIS_N].count, axes[AXIS_Y].count);
    if (reader->in_block < reader->in_first_block)
        error_record(
            &table->gap, INVEOS_BAD_FILE,
            "%s:%ld: the last temperature has %zu of %zu rows, so the file looks truncated",
            text->name, text->line_number, reader->in_block, reader->in_first_block);
}

static void fill_node(const struct reader *reader, size_t node, struct table *table)
{
    const struct layout *layout = reader->layout;
    const double *row = reader->row, *mu = row + layout->p + 1;
    table->field[FIELD_P][node] = row[layout->p];
    table->field[FIELD_F][node] = row[layout->F] + (SHEN_NUCLEON_MASS - layout->mass_unit);
    table->field[FIELD_E][node] = row[layout->F + 1];
    table->field[FIELD_S][node] = row[layout->F + 2];
    table->field[FIELD_MU_B][node] = mu[0] + (layout->neutron - layout->mass_unit);
    table->field[FIELD_MU_Q][node] = mu[1] - mu[0] + (layout->proton - layout->neutron);
    for (int c = 0; c < table->column_count; c++)
        table->columns[c].values[node] = row[layout->columns[c].at];
    table->present[node] = 1;
    for (int k = layout->F; k < layout->width && table->gap.status == INVEOS_OK; k++)
        if (!isfinite(row[k]))
            error_record(&table->gap, INVEOS_BAD_FILE, "%s:%ld: value %d is not finite",
                         reader->text.name, reader->text.line_number, k + 1);
}

static void fill_nodes(struct reader *reader, const struct read_options *options,
                       struct table *table)
{
    for (double x[AXIS_COUNT]; next_row(reader, x);) {
        int index[AXIS_COUNT];
        bool inside = true;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            inside &=
                (index[axis] = mesh_axis_find(&reader->axes[axis], x[axis])) < table->count[axis];
        if (!inside || table->present[spline_offset(table->count, index)])
            text_record(&reader->text, INVEOS_BAD_FILE,
                        inside ? "an earlier row has the same T, nb and Yp"
                               : "the row is off the mesh");
        else
            fill_node(reader, spline_offset(table->count, index), table);
        if (reader->rows % ROWS_PER_PROGRESS == 0)
            listener_progress(options->listener, "reading",
                              (double)index[AXIS_T] / table->count[AXIS_T]);
    }
}

static inveos_status begin_pass(struct reader *reader, const struct source_file *file,
                                inveos_error *error)
{
    reader->T = NAN;
    reader->rows = reader->in_block = reader->in_first_block = 0;
    return source_text_begin(file, &reader->text, error);
}

static inveos_status read_twice(struct reader *reader, const struct source_file *file,
                                const struct read_options *options, struct table *table,
                                inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        reader->axes[axis].tolerance = same_node;
    TRY(begin_pass(reader, file, error));
    find_mesh(reader, table);
    TRY(source_text_end(&reader->text, &table->source_crc));
    TRY(table_allocate_mesh(table, reader->axes, true, file->path, error));
    TRY(table_add_fields(table, ((1U << COMPOSE_FIELDS) - 1) & ~(1U << FIELD_MU_L), error));
    const struct layout *layout = reader->layout;
    double *column;
    for (int c = 0; !options->thermo_only && layout->columns[c].at > 0; c++)
        TRY(table_add_column(table, layout->columns[c].id.kind, layout->columns[c].id.id, &column,
                             error));
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = layout->mass_unit;
    TRY(begin_pass(reader, file, error));
    fill_nodes(reader, options, table);
    table_count_particles(table);
    return source_text_end(&reader->text, NULL);
}

static bool recognises(const struct source_file *file, const struct read_options *options)
{
    (void)options;
    struct text text;
    bool is = false;
    if (!source_look_begin(file, &text))
        return false;
    for (int lines = 0; !is && lines < TITLE_LINES && text_line(&text); lines++)
        is = is_rule(text.at);
    source_look_end(file, &text);
    return is;
}

static inveos_status read_table(const struct source_file *file, const struct read_options *options,
                                struct table *table, inveos_error *error)
{
    struct reader *reader = calloc(1, sizeof *reader);
    const inveos_status status =
        reader ? read_twice(reader, file, options, table, error) : FAIL_MEMORY(error);
    free(reader);
    return status;
}

const struct format shen_format = {"shen", .recognises_file = recognises, .read_file = read_table};
