#include "store/direct.h"

#include "spline/interpolate.h"
#include "store/falls.h"
#include "store/maxwell.h"
#include "store/steep_cells.h"

#include <stdlib.h>
#include <string.h>

/* A kink at every node would multiply the coefficients by the degree along each axis. A table for
 * which that could pass this many gets continuous slopes instead. */
static const double most_kinked_coefficients = 4e6;

/* Coefficients that fall by this share are made to rise without further knots, which moves no node
 * by as much as 1e-8. */
static const double slight_share = 1.4e-8;

/* A spline through rounded values falls by up to this many times what they do. */
static const double rounding_gain = 16;

/* p rises with density, and e and s with T, unless a step in T is also one in density. In
 * degenerate matter p barely changes with T, and ringing in that change would swamp the sound
 * speed. */
static struct spline_shape shape_of(const struct mapped_table *mapped, enum field field,
                                    double slight)
{
    const struct table *table = mapped->table;
    const struct map *map = &mapped->field[field];
    const int axis = field == FIELD_P ? AXIS_N : AXIS_T;
    const bool rises =
        field <= FIELD_S && table->count[axis] > 1 && (field == FIELD_P || table->shear == 0);
    return (struct spline_shape){
        .rising_axis = rises ? axis : -1,
        .damped_axis = field == FIELD_P && table->count[AXIS_T] > 1 ? AXIS_T : -1,
        .bounded = field <= FIELD_S,
        .non_negative = table_is_non_negative(table, table->field[field]),
        .may_start_flat = rises && table->nodes[axis][0] == 0,
        .logarithmic = map->logarithmic,
        .zero = map->logarithmic && map->shift == 0 ? -INFINITY : map_forward(map, 0),
        .slight = slight};
}

static bool may_kink(const struct store_header *header)
{
    double coefficients = header->plane_count;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        coefficients *= header->degree[BASIS_FIELD][axis] * (header->node_count[axis] - 1) + 1;
    return coefficients <= most_kinked_coefficients;
}

/* Where no knot is added, the net is the not-a-knot spline, which has less rounding if it is found
 * directly. */
static enum spline_result fit_axis(struct field_spline *spline, struct spline_net *net,
                                   const struct map *map, const bool *is_steep)
{
    double *coefficients = NULL;
    struct spline_knots knots = {0};
    enum spline_result result = spline_net_fit(net, spline->count, spline->coefficients);
    if (result == SPLINE_OK && is_steep)
        result = steep_cells_fit(net, map, is_steep);
    if (result == SPLINE_OK)
        result = spline_net_coefficients(net, spline->count, &coefficients);
    free(net->points);
    if (result != SPLINE_OK || spline->count[net->axis] > net->node_count) {
        free(spline->coefficients);
        spline->coefficients = coefficients;
        return result;
    }
    free(coefficients);
    result =
        spline_knots_create(&knots, net->degree, net->x, net->node_count, net->multiplicity)
            ? spline_interpolate(&knots, net->x, spline->count, net->axis, spline->coefficients)
            : SPLINE_NO_MEMORY;
    free(knots.at);
    return result;
}

/* One axis at a time, and the rising axis last: each step hands the next lines that rise. */
static inveos_status fit_field(const struct direct_splines *splines, const struct fit *fit,
                               const struct mapped_table *mapped, int plane, enum field field,
                               struct store_header *header)
{
    const int *count = mapped->table->count, order[] = {AXIS_Y, field == FIELD_P ? AXIS_T : AXIS_N,
                                                        field == FIELD_P ? AXIS_N : AXIS_T};
    struct field_spline *spline = &splines->of[plane][field];
    struct spline_shape shape = shape_of(mapped, field, splines->slight);
    shape.only_sharp = splines->is_smooth;
    shape.may_kink = may_kink(header);
    memcpy(spline->count, count, sizeof spline->count);
    if (!(spline->coefficients = malloc(table_size(mapped->table) * sizeof(double))))
        return FAIL_MEMORY(fit->error);
    mapped_table_field(mapped, field, spline->coefficients);
    if (shape.rising_axis >= 0 &&
        !falls_remove(mapped, fit->options->repair, &shape, spline->coefficients,
                      splines->features[plane].marks))
        return FAIL_MEMORY(fit->error);
    for (int k = 0; k < AXIS_COUNT; k++) {
        const int axis = order[k];
        if (!(spline->multiplicity[axis] = calloc((size_t)count[axis], 1)))
            return FAIL_MEMORY(fit->error);
        if (count[axis] == 1)
            continue;
        struct spline_net net = {&shape,
                                 axis,
                                 header->degree[BASIS_FIELD][axis],
                                 count[axis],
                                 mapped->nodes[axis],
                                 spline->multiplicity[axis],
                                 shape.bounded ? NULL : splines->multiplicity[axis]};
        TRY(fit_status(fit,
                       fit_axis(spline, &net, &mapped->field[field],
                                field == FIELD_P && axis == AXIS_N ? splines->is_steep : NULL)));
        header->moved_coefficients += (int64_t)net.moved;
        for (int node = 0; node < count[axis]; node++)
            if (net.multiplicity[node] > splines->multiplicity[axis][node])
                splines->multiplicity[axis][node] = net.multiplicity[node];
    }
    return INVEOS_OK;
}

static bool create_splines(struct direct_splines *splines, const struct fit *fit, int planes)
{
    const struct table *table = fit->mapped->table;
    *splines =
        (struct direct_splines){planes, calloc((size_t)planes, sizeof *splines->of),
                                calloc((size_t)planes, sizeof *splines->features),
                                .is_steep = calloc((size_t)table->count[AXIS_N], sizeof(bool))};
    bool created = splines->of && splines->features && splines->is_steep;
    for (int axis = 0; created && axis < AXIS_COUNT; axis++)
        created = (splines->multiplicity[axis] = calloc((size_t)table->count[axis], 1)) != NULL;
    for (int plane = 0; created && plane < planes; plane++) {
        uint8_t *marks = splines->features[plane].marks = malloc(table_size(table));
        created = marks != NULL;
        for (size_t node = 0; created && node < table_size(table); node++)
            marks[node] = fit->features[plane].marks[node] & (uint8_t)~MARK_SET_ASIDE;
        steep_cells_find(&fit->mapped[plane], splines->is_steep);
    }
    return created;
}

static bool count_coefficients(const struct direct_splines *splines, struct store_header *header)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        header->field_count[axis] =
            spline_count_of(header->degree[BASIS_FIELD][axis], header->node_count[axis],
                            splines->multiplicity[axis]);
    return memcmp(header->field_count, header->node_count, sizeof header->node_count) != 0;
}

/* A table that is tried as smooth is given up at the first added knot. */
static bool is_given_up(const struct direct_splines *splines)
{
    return splines->is_smooth && splines->has_added_knots;
}

static inveos_status fit_plane(struct direct_splines *splines, const struct fit *fit,
                               const struct mapped_table *mapped, int plane,
                               struct store_header *header)
{
    const struct table *table = mapped->table;
    uint8_t *marks = splines->features[plane].marks;
    for (int field = 0; field < FIELD_COUNT && !is_given_up(splines); field++) {
        listener_progress(fit->listener, "interpolating", (double)field / FIELD_COUNT);
        if (header->field_map[field].used)
            TRY(fit_field(splines, fit, mapped, plane, field, header));
        splines->has_added_knots = count_coefficients(splines, header);
    }
    for (size_t node = 0; node < table_size(table); node++) {
        if (table->field[FIELD_P][node] != fit->mapped[plane].table->field[FIELD_P][node])
            marks[node] |= MARK_SET_ASIDE;
        header->nodes_set_aside += (marks[node] & MARK_SET_ASIDE) != 0;
    }
    return features_mark_near_kept(table, marks) ? INVEOS_OK : FAIL_MEMORY(fit->error);
}

/* On request, a spinodal gives way to Maxwell's construction. */
static inveos_status fit_flattened_plane(struct direct_splines *splines, const struct fit *fit,
                                         int plane, struct store_header *header)
{
    struct mapped_table mapped = fit->mapped[plane];
    struct table copy;
    if (fit->options->repair != INVEOS_REPAIR_ALL || !table_has_free_energy(mapped.table))
        return fit_plane(splines, fit, &mapped, plane, header);
    void *values = table_copy_fields(mapped.table, &copy);
    mapped.table = &copy;
    const inveos_status status = values && maxwell_construct(&copy)
                                     ? fit_plane(splines, fit, &mapped, plane, header)
                                     : FAIL_MEMORY(fit->error);
    free(values);
    return status;
}

/* Under radiation, the rounding of p may outweigh its rise with density. A smooth table is followed
 * to within that rounding, rather than given knots for it. */
static inveos_status fit_fields(struct direct_splines *splines, const struct fit *fit,
                                bool is_smooth, struct store_header *header)
{
    if (!create_splines(splines, fit, header->plane_count))
        return FAIL_MEMORY(fit->error);
    splines->is_smooth = is_smooth;
    splines->slight =
        fmax(slight_share, is_smooth ? rounding_gain * falls_of_rounding(fit->mapped->table) : 0);
    header->moved_coefficients = header->nodes_set_aside = 0;
    for (int plane = 0; plane < splines->planes && !is_given_up(splines); plane++)
        TRY(fit_flattened_plane(splines, fit, plane, header));
    return INVEOS_OK;
}

inveos_status direct_splines_fit(struct direct_splines *splines, const struct fit *fit,
                                 struct store_header *header)
{
    TRY(fit_fields(splines, fit, true, header));
    if (!splines->has_added_knots)
        return INVEOS_OK;
    direct_splines_free(splines);
    return fit_fields(splines, fit, false, header);
}

void direct_splines_free(struct direct_splines *splines)
{
    for (int k = 0; splines->of && k < splines->planes * FIELD_COUNT; k++) {
        struct field_spline *spline = &splines->of[k / FIELD_COUNT][k % FIELD_COUNT];
        free(spline->coefficients);
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            free(spline->multiplicity[axis]);
    }
    for (int plane = 0; splines->features && plane < splines->planes; plane++)
        features_free(&splines->features[plane]);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(splines->multiplicity[axis]);
    free(splines->of);
    free(splines->features);
    free(splines->is_steep);
}

/* Inserts the knots that only other fields need, which changes neither the function nor the order
 * of its coefficients. */
static enum spline_result refine(struct field_spline *spline, const struct mapped_table *mapped,
                                 const struct spline_knots *common, int axis)
{
    struct spline_knots own;
    if (spline->count[axis] == common->count)
        return SPLINE_OK;
    double *refined = malloc(spline_tensor_size(spline->count) / (size_t)spline->count[axis] *
                             (size_t)common->count * sizeof *refined);
    const enum spline_result result =
        spline_knots_create(&own, common->degree, mapped->nodes[axis], mapped->table->count[axis],
                            spline->multiplicity[axis]) &&
                refined
            ? spline_change_knots(&own, common, spline->count, axis, spline->coefficients, refined)
            : SPLINE_NO_MEMORY;
    free(own.at);
    free(spline->coefficients);
    spline->coefficients = refined;
    spline->count[axis] = common->count;
    return result;
}

inveos_status direct_splines_place(const struct direct_splines *splines, const struct fit *fit,
                                   struct store *store)
{
    struct spline_knots *knots = store->knots[BASIS_FIELD];
    int cells[AXIS_COUNT];
    store_cell_count(store, cells);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        spline_knots_repeated(&knots[axis], fit->mapped->nodes[axis],
                              store->header->node_count[axis], splines->multiplicity[axis]);
    for (int k = 0; k < splines->planes * FIELD_COUNT; k++) {
        const int plane = k / FIELD_COUNT, field = k % FIELD_COUNT;
        struct field_spline *spline = &splines->of[plane][field];
        if (!spline->coefficients)
            continue;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            TRY(fit_status(fit, refine(spline, fit->mapped, &knots[axis], axis)));
        const struct store view = store_plane(store, plane);
        const struct spline_shape shape = shape_of(&fit->mapped[plane], field, splines->slight);
        memcpy(view.field[field], spline->coefficients,
               spline_tensor_size(spline->count) * sizeof(double));
        free(spline->coefficients);
        spline->coefficients = NULL;
        if (shape.rising_axis >= 0 && !direct_tilt_flats(&view, field, &shape))
            return FAIL_MEMORY(fit->error);
    }
    for (size_t cell = 0; cell < spline_tensor_size(cells) * (size_t)splines->planes; cell++)
        if (splines->is_steep[cell / (size_t)cells[AXIS_T] % (size_t)cells[AXIS_N]])
            store->flags[cell] |= CELL_STEEP;
    return INVEOS_OK;
}
