/* What both schemes share: the header, the knots and the flags that come from the table. */
#include "store/schemes.h"

#include "store/direct.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_DEGREE = 3 };

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static bool needs_spline(const struct table *table, inveos_scheme scheme, int field)
{
    /* The table's own cv and chi are left out, so that all derivatives are those of p and e. */
    if (!table->field[field] || field >= FIELD_F)
        return table->field[field] && field >= FIELD_WEIGHT;
    /* A free energy at one temperature does not hold the entropy. */
    const bool isothermal = table->count[AXIS_T] == 1 && table->nodes[AXIS_T][0] > 0;
    return scheme == INVEOS_SCHEME_DIRECT || field == FIELD_MU_Q || field == FIELD_MU_L ||
           (field == FIELD_S && isothermal);
}

static void describe(const struct fit *fit, inveos_scheme scheme, struct store_header *header)
{
    const struct table *table = fit->mapped->table;
    const inveos_build_options *options = fit->options;
    const int degree = scheme == INVEOS_SCHEME_POTENTIAL ? SPLINE_MAX_DEGREE
                       : options->degree                 ? options->degree
                                                         : DEFAULT_DEGREE;
    memset(header, 0, sizeof *header);
    header->format_version = STORE_FORMAT_VERSION;
    header->scheme = (int32_t)scheme;
    header->column_bytes = sizeof(double);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        header->node_count[axis] = header->field_count[axis] = table->count[axis];
        header->axis_map[axis] = fit->mapped->axis[axis];
        header->degree[BASIS_FIELD][axis] = smaller(degree, table->count[axis] - 1);
        header->degree[BASIS_COLUMN][axis] = smaller(3, header->degree[BASIS_FIELD][axis]);
    }
    for (int field = 0; field < FIELD_COUNT; field++)
        if (needs_spline(table, scheme, field))
            header->field_map[field] = fit->mapped->field[field];
    if (scheme == INVEOS_SCHEME_POTENTIAL)
        potential_choose_basis(fit, header);
    header->baryon_mass = table->baryon_mass;
    header->proton_mass = table->proton_mass;
    header->zeros = table->zeros;
    header->units = (int32_t)table->units;
    header->has_leptons = table->has_leptons;
    header->stellar = table->stellar;
    header->shear = table->shear;
    header->plane_count = table_plane_count(table);
    for (int plane = 0; plane < header->plane_count; plane++)
        header->break_in_Z = fit->mapped[plane].table->is_break_in_Z ? plane : header->break_in_Z;
    header->requested_scheme = (int32_t)options->scheme;
    header->repair = (int32_t)options->repair;
    header->allow_gaps = options->allow_gaps != 0;
    header->source_crc = table->source_crc;
    snprintf(header->source, sizeof header->source, "%s", table->source);
    snprintf(header->source_format, sizeof header->source_format, "%s", table->format);
    snprintf(header->written_by, sizeof header->written_by, "inveos %s", INVEOS_VERSION);
}

static void set_axes(const struct mapped_table *mapped, struct store *store)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        memcpy(store->nodes[axis], mapped->table->nodes[axis],
               (size_t)mapped->table->count[axis] * sizeof(double));
        spline_knots_not_a_knot(&store->knots[BASIS_COLUMN][axis], mapped->nodes[axis]);
    }
}

/* A cell has the marks of all its corners. */
static void flag_cells(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    for (size_t cell = 0; cell < spline_tensor_size(cells); cell++) {
        int index[AXIS_COUNT];
        spline_index(cells, cell, index);
        for (int corner = 0; corner < 1 << AXIS_COUNT; corner++) {
            int at[AXIS_COUNT];
            for (int axis = 0; axis < AXIS_COUNT; axis++)
                at[axis] = index[axis] + (corner >> axis & store_has_axis(store, axis));
            const size_t node = spline_offset(table->count, at);
            unsigned marks = fit->features->marks[node];
            at[AXIS_N] = index[AXIS_N] + (~corner >> AXIS_N & store_has_axis(store, AXIS_N));
            if (!store_is_potential(store)) /* its plateaus end at their nodes */
                marks &=
                    fit->features->marks[spline_offset(table->count, at)] | ~(unsigned)MARK_PLATEAU;
            store->flags[cell] |= (table->present[node] ? 0 : CELL_HOLE) |
                                  (marks & MARK_NEAR_KEPT ? CELL_KEPT : 0) |
                                  (marks & MARK_PLATEAU ? CELL_PLATEAU : 0) |
                                  (marks & MARK_SET_ASIDE ? CELL_REPAIRED : 0);
        }
        if (seam_at(&store->header->seams, AXIS_T, index[AXIS_T]) ||
            seam_at(&store->header->seams, AXIS_N, index[AXIS_N]))
            store->flags[cell] |= CELL_SEAM;
        if (seam_at(&store->header->seams, AXIS_N,
                    index[AXIS_N])) /* the blend rises where p fell */
            store->flags[cell] &= (uint8_t)~CELL_PLATEAU;
    }
}

static bool is_finite(const struct store *store)
{
    struct store_array arrays[STORE_MAX_ARRAYS];
    for (int k = store_arrays(store, arrays) - 1; k >= 0; k--) {
        size_t size = !arrays[k].bytes;
        for (int axis = 0; axis < arrays[k].rank; axis++)
            size *= arrays[k].shape[axis];
        for (size_t at = 0; at < size; at++)
            if (!isfinite(((const double *)arrays[k].data)[at]))
                return false;
    }
    return true;
}

static inveos_status fill_store(const struct fit *fit, struct store *store)
{
    const char *source = fit->mapped->table->source;
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    set_axes(fit->mapped, store);
    flag_cells(fit, store);
    if (store_count_cells(store, CELL_HOLE, 0) == spline_tensor_size(cells))
        return FAIL(fit->error, INVEOS_BAD_FILE, "%s: no cell of the table has all its corners",
                    source);
    if (store_is_potential(store))
        TRY(potential_fit(fit, store));
    const inveos_status checked =
        is_finite(store) ? store_check_contents(store, source, NULL) : INVEOS_FIT_FAILED;
    if (checked < 0)
        return fit_status(fit, checked == INVEOS_NO_MEMORY ? SPLINE_NO_MEMORY : SPLINE_SINGULAR);
    return INVEOS_OK;
}

static inveos_status on_each_plane(const struct fit *fit, const struct store *store,
                                   inveos_status (*job)(const struct fit *, struct store *))
{
    for (int plane = 0; plane < store->plane_count; plane++) {
        struct store view = store_plane(store, plane);
        struct fit of_plane = *fit;
        of_plane.mapped += plane;
        of_plane.features += plane;
        TRY(job(&of_plane, &view));
    }
    return INVEOS_OK;
}

inveos_status stabilise_store(const struct fit *fit, struct store *store)
{
    return on_each_plane(fit, store,
                         store_is_potential(store) ? potential_stabilise : direct_stabilise);
}

/* `splines` are those of a direct store that keeps the table's shape, or NULL. */
static inveos_status create_store(const struct fit *fit, const struct store_header *header,
                                  const struct direct_splines *splines, struct store *store)
{
    TRY(store_create(store, header, NULL, fit->error));
    for (int plane = 0; plane < store->plane_count; plane++)
        store->nodes[AXIS_Z][plane] = fit->mapped[plane].table->Z;
    inveos_status status = splines ? direct_splines_place(splines, fit, store)
                                   : on_each_plane(fit, store, fit_plain_fields);
    if (status >= 0)
        status = on_each_plane(fit, store, fill_store);
    if (status < 0)
        store_free(store);
    return status;
}

inveos_status fit_store(const struct fit *fit, inveos_scheme scheme, struct store *store)
{
    struct store_header header;
    describe(fit, scheme, &header);
    if (scheme == INVEOS_SCHEME_POTENTIAL || fit->options->repair == INVEOS_REPAIR_NONE)
        return create_store(fit, &header, NULL, store);
    struct direct_splines splines;
    struct fit marked = *fit;
    inveos_status status = direct_splines_fit(&splines, fit, &header);
    marked.features = splines.features;
    if (status >= 0)
        status = create_store(&marked, &header, &splines, store);
    direct_splines_free(&splines);
    return status;
}
