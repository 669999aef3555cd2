#include "compose/parameters.h"

#include "support/size_limits.h"

#include <limits.h>
#include <string.h>

static bool begin_after_comment(struct record *record, struct text *text, const char *what)
{
    return record_skip_line(text, what) && record_begin(record, text, what);
}

/* Entry 0 to 3 is the minimum, the maximum, the count or the spacing. */
static bool read_grid_entry(struct record *record, int entry, int axis, struct grid_axis *grid)
{
    static const char *const entries[] = {"minimum", "maximum", "number of points", "spacing flag"};
    char what[64];
    snprintf(what, sizeof what, "the %s of %s", entries[entry], nuclear_axis_names[axis]);
    if (entry >= 2)
        return record_integer(record, what, INT_MIN, INT_MAX,
                              entry == 2 ? &grid->count : &grid->logarithmic);
    grid->line = record->text->line_number;
    return record_number(record, what, entry == 0 ? &grid->min : &grid->max);
}

static bool check_grid(struct parameters *parameters)
{
    double count = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        struct grid_axis *grid = &parameters->grid[axis];
        if (grid->count < 1 || (axis == AXIS_Y && parameters->beta))
            grid->count = 1;
        count *= grid->count;
        if (grid->count == 1 || (grid->max >= grid->min && (!grid->logarithmic || grid->min > 0)))
            continue;
        parameters->text.line_number = grid->line;
        return grid->max < grid->min
                   ? TEXT_FAIL(&parameters->text, "the maximum of %s, %g, is below its minimum, %g",
                               nuclear_axis_names[axis], grid->max, grid->min)
                   : TEXT_FAIL(&parameters->text, "logarithmic steps need a minimum of %s above 0",
                               nuclear_axis_names[axis]);
    }
    if (count > LIMIT_ROWS)
        text_record(&parameters->text, INVEOS_TOO_LARGE,
                    "the grid has %.3g points; the limit is %d", count, LIMIT_ROWS);
    else
        parameters->count = (size_t)count;
    return parameters->text.status >= 0;
}

/* The first layout has a line for each axis, and the current one a line for each entry. */
static bool read_grid(struct parameters *parameters, struct record *record, bool first_layout)
{
    const int lines = !first_layout ? 4 : parameters->beta ? 2 : AXIS_COUNT;
    for (int line = 0; line < lines; line++) {
        if (line > 0 && !record_begin(record, &parameters->text, "the next line of the grid"))
            return false;
        for (int k = 0; k < (first_layout ? 4 : AXIS_COUNT); k++) {
            const int axis = first_layout ? line : k;
            if (!read_grid_entry(record, first_layout ? k : line, axis, &parameters->grid[axis]))
                return false;
        }
    }
    return check_grid(parameters);
}

static bool read_head(struct parameters *parameters, const struct listener *listener)
{
    struct text *text = &parameters->text;
    struct record record;
    int beta, entropy = 0, count;
    if (!begin_after_comment(&record, text, "the three orders"))
        return false;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (!record_integer(&record, "an order of interpolation", 1, 3, &parameters->order[axis]))
            return false;
    if (!begin_after_comment(&record, text, "the beta flag"))
        return false;
    const bool first_layout = record_count(&record) == 1;
    parameters->flags_line = text->line_number;
    if (!record_integer(&record, "the beta flag", INT_MIN, INT_MAX, &beta) ||
        (!first_layout && !record_integer(&record, "the entropy flag", INT_MIN, INT_MAX, &entropy)))
        return false;
    if (beta != 0 && beta != 1)
        listener_note(listener,
                      "%s:%ld: a beta flag of %d means no; the official program would "
                      "also put Yq = 0 in a grid",
                      text->name, text->line_number, beta);
    parameters->beta = beta == 1;
    parameters->entropy = entropy == 1;
    if (!begin_after_comment(&record, text, "the tabulation scheme") ||
        !record_integer(&record, "the tabulation scheme", INT_MIN, INT_MAX, &parameters->scheme) ||
        !begin_after_comment(&record, text,
                             parameters->scheme ? "the grid" : "the number of points"))
        return false;
    if (parameters->scheme != 0)
        return read_grid(parameters, &record, first_layout && record_count(&record) != AXIS_COUNT);
    if (!record_integer(&record, "the number of points", 1, LIMIT_ROWS, &count))
        return false;
    parameters->count = (size_t)count;
    return true;
}

inveos_status parameters_open(struct parameters *parameters, const char *path,
                              const struct listener *listener, inveos_error *error)
{
    *parameters = (struct parameters){text_begin(fopen(path, "rb"), path, error)};
    if (!parameters->text.file)
        return FAIL_ERRNO(error, path, "cannot open (task 2 writes one)");
    read_head(parameters, listener);
    return parameters->text.status;
}

double grid_value(const struct grid_axis *axis, int step)
{
    if (step == 0)
        return axis->min;
    const double share = (double)step / (axis->count - 1);
    return step + 1 == axis->count ? axis->max
           : axis->logarithmic     ? axis->min * exp(share * log(axis->max / axis->min))
                               : axis->min + step * ((axis->max - axis->min) / (axis->count - 1));
}

bool parameters_next(struct parameters *parameters, double x[AXIS_COUNT], long *line)
{
    size_t rest = parameters->taken++;
    struct record record;
    if (parameters->scheme == 0 &&
        !record_begin(&record, &parameters->text, "another point of the list"))
        return false;
    *line = parameters->text.line_number;
    for (int axis = 0; parameters->scheme == 0 && axis < AXIS_COUNT; axis++)
        if (!record_number(&record, nuclear_axis_names[axis], &x[axis]))
            return false;
    for (int axis = AXIS_Y; parameters->scheme != 0 && axis >= 0; axis--) {
        const struct grid_axis *grid = &parameters->grid[axis];
        x[axis] = grid_value(grid, (int)(rest % (size_t)grid->count));
        rest /= (size_t)grid->count;
    }
    return true;
}

void parameters_close(struct parameters *parameters)
{
    if (parameters->text.file)
        fclose(parameters->text.file);
    text_end(&parameters->text);
    parameters->text.file = NULL;
}
