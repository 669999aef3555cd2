#include "formats/scatter.h"

#include "formats/mesh_axis.h"
#include "formats/resample.h"
#include "support/constants.h"
#include "support/memory.h"

#include <stdlib.h>

/* Coordinates that differ by less than this share are one node, printed twice. */
static const double same_node = 2e-7;

/* Rows that fill less of their mesh than this do not lie on one. */
static const double least_filling = 0.05;

struct scatter scatter_of_material(const struct listener *listener, bool has_entropy,
                                   struct table *table)
{
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    return (struct scatter){.fields =
                                1U << FIELD_P | 1U << FIELD_E | (unsigned)has_entropy << FIELD_S,
                            .listener = listener};
}

bool scatter_add(struct scatter *scatter, struct scatter_row *row, struct text *text,
                 struct table *table)
{
    const double *x = row->x;
    if (!(x[AXIS_T] >= 0 && x[AXIS_N] > 0 && isfinite(x[AXIS_T] + x[AXIS_N])))
        return TEXT_FAIL(text, "T = %g and density = %g are impossible", x[AXIS_T], x[AXIS_N]);
    if (!(x[AXIS_Y] >= 0 && x[AXIS_Y] <= 1 && x[AXIS_Z] >= 0 && x[AXIS_Z] <= 1))
        return TEXT_FAIL(text, "a fraction is %g; it must be from 0 to 1",
                         x[AXIS_Y] >= 0 && x[AXIS_Y] <= 1 ? x[AXIS_Z] : x[AXIS_Y]);
    for (int field = 0; field < FIELD_COUNT; field++)
        if (!isfinite(row->field[field]) && table->gap.status == INVEOS_OK)
            error_record(&table->gap, INVEOS_BAD_FILE, "%s:%ld: %s is not finite", text->name,
                         text->line_number, field_names[field]);
    if (scatter->count == LIMIT_TABLE_NODES) {
        text_record(text, INVEOS_TOO_LARGE, "more than the limit of %d rows", LIMIT_TABLE_NODES);
        return false;
    }
    if (!memory_make_room(&scatter->rows, sizeof *row, scatter->count, &scatter->capacity)) {
        text->status = FAIL_MEMORY(text->error);
        return false;
    }
    row->file = text->name;
    row->line = text->line_number;
    scatter->rows[scatter->count++] = *row;
    return true;
}

/* Whether the pressures, and not the densities, repeat from one isotherm to the next. */
static bool is_on_pressure(const struct scatter *scatter, const struct table *table,
                           struct mesh_axis *axes)
{
    bool fits = table->shear == 0 && !table->is_resampled;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        axes[axis].tolerance = same_node;
    for (const struct scatter_row *row = scatter->rows;
         fits && row < scatter->rows + scatter->count; row++) {
        const double p = row->field[FIELD_P];
        mesh_axis_add(&axes[1], row->x[AXIS_N]);
        fits = mesh_axis_add(&axes[0], row->x[AXIS_T]) &&
               (!isfinite(p) || mesh_axis_add(&axes[2], fabs(p)));
    }
    const bool is = fits && axes[0].count > 1 && axes[2].count < axes[1].count &&
                    (double)scatter->count > 1.5 * axes[2].count &&
                    (double)scatter->count < 0.9 * axes[0].count * axes[1].count;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        axes[axis].count = 0;
    return is;
}

static inveos_status find_mesh(const struct scatter *scatter, bool is_resampled,
                               struct mesh_axis *axes, inveos_error *error)
{
    bool fits = true;
    double nodes = 1;
    for (int axis = 0; axis < COORDINATES; axis++) {
        axes[axis].tolerance = same_node;
        for (size_t k = 0; k < scatter->count && fits; k++)
            fits = mesh_axis_add(&axes[axis], scatter->rows[k].x[axis]);
        nodes *= axes[axis].count;
    }
    const char *file = scatter->rows->file;
    if (!fits || (!is_resampled && (double)scatter->count < least_filling * nodes))
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: the %zu rows do not lie on a mesh: they have %d temperatures and %s%d "
                    "densities. For a sheared mesh, give Q in place of rho",
                    file, scatter->count, axes[AXIS_T].count, fits ? "" : "over ",
                    axes[AXIS_N].count);
    if (nodes > LIMIT_TABLE_NODES || axes[AXIS_Z].count > LIMIT_PLANES)
        return FAIL(error, INVEOS_TOO_LARGE, "%s: the limits are %d nodes and %d values of Z", file,
                    LIMIT_TABLE_NODES, LIMIT_PLANES);
    return INVEOS_OK;
}

static inveos_status place_row(const struct scatter *scatter, const struct scatter_row *row,
                               const struct mesh_axis *axes, struct table *table,
                               inveos_error *error)
{
    int index[AXIS_COUNT];
    for (int plane = mesh_axis_find(&axes[AXIS_Z], row->x[AXIS_Z]); plane > 0; plane--)
        table = table->next;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        index[axis] = mesh_axis_find(&axes[axis], row->x[axis]);
    const size_t node = spline_offset(table->count, index);
    for (int field = 0; field < FIELD_COUNT; field++) {
        if (!(scatter->fields >> field & 1))
            continue;
        if (table->present[node] && table->field[field][node] != row->field[field])
            return FAIL(error, INVEOS_BAD_FILE,
                        "%s:%ld: an earlier row has the same coordinates and another %s", row->file,
                        row->line, field_names[field]);
        table->field[field][node] = row->field[field];
    }
    table->present[node] = 1;
    return INVEOS_OK;
}

static inveos_status gather(const struct scatter *scatter, struct mesh_axis *axes,
                            struct table *table, inveos_error *error)
{
    TRY(find_mesh(scatter, table->is_resampled, axes, error));
    TRY(table_allocate_mesh(table, axes, false, scatter->rows->file, error));
    TRY(table_add_fields(table, scatter->fields, error));
    table->Z = axes[AXIS_Z].nodes[0];
    struct table *last = table;
    for (int plane = 1; plane < axes[AXIS_Z].count; plane++, last = last->next)
        TRY(table_add_plane(last, axes[AXIS_Z].nodes[plane], error));
    for (size_t k = 0; k < scatter->count; k++)
        TRY(place_row(scatter, &scatter->rows[k], axes, table, error));
    return INVEOS_OK;
}

inveos_status scatter_finish(struct scatter *scatter, inveos_status status, struct table *table,
                             inveos_error *error)
{
    struct mesh_axis *axes = calloc(COORDINATES, sizeof *axes);
    if (status >= 0 && axes && scatter->count > 0 && is_on_pressure(scatter, table, axes))
        status = resample(scatter, AXIS_N, table, error);
    if (status >= 0 && scatter->count == 0)
        status = FAIL(error, INVEOS_BAD_FILE, "%s: the table has no rows", table->source);
    if (status >= 0)
        status = axes ? gather(scatter, axes, table, error) : FAIL_MEMORY(error);
    free(axes);
    free(scatter->rows);
    *scatter = (struct scatter){0};
    return status;
}
