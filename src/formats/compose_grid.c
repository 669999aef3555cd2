#include "formats/compose_grid.h"

#include "support/size_limits.h"

#include <stdlib.h>
#include <string.h>

static const char *const endings[AXIS_COUNT] = {"t", "nb", "yq"};

/* Moves to the next value, which may be on the same line. */
static bool next_value(struct text *text)
{
    return text_more(text) || text_line(text);
}

static bool read_header(struct text *text, int *first, int *declared)
{
    int last;
    if (!next_value(text) || !text_integer(text, "the first index", first) || !next_value(text) ||
        !text_integer(text, "the last index", &last))
        return TEXT_FAIL(text, "the file ends before its first and last index");
    const long long count = (long long)last - *first + 1;
    if (count < 1)
        return TEXT_FAIL(text, "the last index, %d, is below the first, %d", last, *first);
    if (count > LIMIT_AXIS_NODES) {
        text_record(text, INVEOS_TOO_LARGE, "%lld nodes are declared; the limit is %d", count,
                    LIMIT_AXIS_NODES);
        return false;
    }
    *declared = (int)count;
    return true;
}

static bool read_axis(struct text *text, enum axis axis, struct compose_grid *grid, double *nodes)
{
    int declared, count = 0;
    if (!read_header(text, &grid->first[axis], &declared))
        return false;
    for (; count < LIMIT_AXIS_NODES && next_value(text); count++) {
        if (!text_finite(text, nuclear_axis_names[axis], &nodes[count]))
            return false;
        if (count > 0 && nodes[count] <= nodes[count - 1])
            return TEXT_FAIL(text, "%s must rise, but %.9g follows %.9g", nuclear_axis_names[axis],
                             nodes[count], nodes[count - 1]);
        if ((axis == AXIS_T && nodes[count] < 0) || (axis == AXIS_N && nodes[count] <= 0))
            return TEXT_FAIL(text, "%s cannot be %.9g", nuclear_axis_names[axis], nodes[count]);
    }
    if (count < declared)
        return TEXT_FAIL(text, "the file ends after %d of the %d values that it declares", count,
                         declared);
    /* The rows are still read, so that one message can name their defects too. */
    if (count > declared)
        error_record(&grid->miscount, INVEOS_BAD_FILE,
                     "%s:%ld: %d values, but the first and last index declare %d", text->name,
                     text->line_number, count, declared);
    grid->count[axis] = count;
    return text->status >= 0;
}

static inveos_status read_axes(struct compose_grid *grid, double *nodes, uint32_t *crc,
                               inveos_error *error)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        struct text text;
        grid->count[axis] = 1;
        if (!grid->file[axis])
            continue;
        TRY(source_text_begin(grid->file[axis], &text, error));
        read_axis(&text, axis, grid, nodes + (size_t)axis * LIMIT_AXIS_NODES);
        TRY(source_text_end(&text, crc));
    }
    return INVEOS_OK;
}

static inveos_status refuse_magnetic_axis(const struct source_file *file, inveos_error *error)
{
    struct text text;
    int first, count;
    if (!file)
        return INVEOS_OK;
    TRY(source_text_begin(file, &text, error));
    if (read_header(&text, &first, &count) && count > 1)
        text_record(&text, INVEOS_BAD_FILE,
                    "a table that varies in the magnetic field is not supported");
    return source_text_end(&text, NULL);
}

inveos_status compose_read_grid(const struct source *source, const struct source_file *thermo,
                                struct compose_grid *grid, struct table *table, inveos_error *error)
{
    memset(grid, 0, sizeof *grid);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        grid->file[axis] = source_sibling(source, thermo, endings[axis]);
    if (!grid->file[AXIS_N])
        return FAIL(error, INVEOS_IO_ERROR, "%s: its densities, %.*snb, are missing", thermo->path,
                    (int)(strrchr(thermo->name, '.') + 1 - thermo->name), thermo->name);
    TRY(refuse_magnetic_axis(source_sibling(source, thermo, "b"), error));
    double *nodes = calloc((size_t)AXIS_COUNT * LIMIT_AXIS_NODES, sizeof *nodes);
    if (!nodes)
        return FAIL_MEMORY(error);
    inveos_status status = read_axes(grid, nodes, &table->source_crc, error);
    if (status >= 0)
        status = table_allocate(table, grid->count, thermo->path, error);
    for (int axis = 0; axis < AXIS_COUNT && status >= 0; axis++)
        memcpy(table->nodes[axis], nodes + (size_t)axis * LIMIT_AXIS_NODES,
               (size_t)grid->count[axis] * sizeof *nodes);
    free(nodes);
    return status;
}

bool compose_read_node(struct compose_grid *grid, struct text *text, size_t *node)
{
    static const char *const names[AXIS_COUNT] = {"the T index", "the nb index", "the Yq index"};
    int index[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        int given;
        if (!text_integer(text, names[axis], &given))
            return false;
        if (grid->count[axis] == 1 && !grid->pinned[axis])
            grid->first[axis] = given;
        grid->pinned[axis] = true;
        const long long offset = (long long)given - grid->first[axis];
        if (offset != 0 && !grid->file[axis])
            return TEXT_FAIL(
                text, "%s changes from %d to %d, but there is no eos.%s with %s values",
                names[axis], grid->first[axis], given, endings[axis], nuclear_axis_names[axis]);
        if (offset < 0 || offset >= grid->count[axis])
            return TEXT_FAIL(text, "%s is %d, outside the %d to %lld of %s", names[axis], given,
                             grid->first[axis],
                             (long long)grid->first[axis] + grid->count[axis] - 1,
                             grid->file[axis]->name);
        index[axis] = (int)offset;
    }
    *node = spline_offset(grid->count, index);
    return true;
}
