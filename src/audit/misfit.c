#include "audit/survey.h"
#include "support/statistics.h"

#include <stdlib.h>

struct spreads {
    struct spread misfit[MISFIT_FIELDS], linear[MISFIT_FIELDS];
    struct fidelity fidelity;
};

static const double notable_misfit = 1e-2;

/* Nuclear tables give the energy as a share of the rest mass, and so no better than this. */
static const double least_energy_scale = 1e-6;

double survey_scale(const struct table *table, const double *values, size_t node)
{
    int index[AXIS_COUNT];
    double scale = fabs(values[node]);
    spline_index(table->count, node, index);
    for (int side = 0; side < 2 * AXIS_COUNT; side++) {
        const int axis = side / 2, step = side % 2 ? 1 : -1, at = index[axis] + step;
        const size_t other = node + (size_t)step * spline_stride(table->count, axis);
        if (at >= 0 && at < table->count[axis] && table->present[other] &&
            values[other] * values[node] <= 0)
            scale = fmax(scale, fabs(values[other]));
    }
    return scale;
}

/* A line through a node's neighbours misses it by four times what it would miss mid-cell. */
static double linear_error(const struct mapped_table *mapped, enum field field, size_t node)
{
    const struct table *table = mapped->table;
    const struct map *map = &mapped->field[field];
    int index[AXIS_COUNT];
    double error = 0;
    spline_index(table->count, node, index);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (table->count[axis] < 3)
            continue;
        const int shift = (index[axis] == 0) - (index[axis] == table->count[axis] - 1);
        const ptrdiff_t stride = (ptrdiff_t)spline_stride(table->count, axis);
        const double *x = mapped->nodes[axis] + index[axis] + shift;
        const double *v = table->field[field] + node + shift * stride;
        const double u = (x[0] - x[-1]) / (x[1] - x[-1]);
        error += fabs((1 - u) * map_forward(map, v[-stride]) + u * map_forward(map, v[stride]) -
                      map_forward(map, v[0])) /
                 4;
    }
    return error / map_slope(map, table->field[field][node]);
}

/* The range of a field over a node and its neighbours along T and density. */
static double local_range(const struct table *table, const double *values, size_t node)
{
    int index[AXIS_COUNT];
    double range = 0;
    spline_index(table->count, node, index);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const size_t stride = spline_stride(table->count, axis),
                     below =
                         index[axis] > 0 && table->present[node - stride] ? node - stride : node,
                     above = index[axis] + 1 < table->count[axis] && table->present[node + stride]
                                 ? node + stride
                                 : node;
        range += fabs(values[above] - values[below]);
    }
    return range;
}

static void judge_node(const struct table *table, enum field field, size_t node, double error,
                       double scale, struct fidelity *fidelity)
{
    if (!(error > notable_misfit * scale))
        return;
    if (field != FIELD_P)
        scale += local_range(table, table->field[field], node);
    if (field == FIELD_E && table->units == INVEOS_UNITS_NUCLEAR)
        scale += least_energy_scale * table->baryon_mass;
    fidelity->missed_share[field] += error > notable_misfit * scale;
    if (error > fidelity->worst_regular[field] * scale && !node_is_near_fall(table, node))
        fidelity->worst_regular[field] = error / scale;
}

static uint8_t misfit_code(double misfit)
{
    const double code = -MISFIT_STEPS_PER_DECADE * log10(fmax(misfit, 1e-300));
    return code >= UINT8_MAX ? UINT8_MAX : code > 0 ? (uint8_t)lround(code) : 0;
}

static void survey_node(const struct mapped_table *mapped, const struct evaluator *evaluator,
                        size_t plane, size_t node, bool left_out, struct spreads *spreads)
{
    const struct table *table = mapped->table;
    struct state state;
    const size_t stacked = plane * table_size(table) + node;
    double x[COORDINATES] = {[AXIS_Z] = table->Z}, worst = 0;
    table_position(table, node, x);
    evaluate_state(evaluator, x, 0, &state);
    const bool counts = table->present[node] && state_is_covered(evaluator, &state);
    for (int field = 0; counts && field < MISFIT_FIELDS; field++) {
        if (!table->field[field])
            continue;
        const double scale = survey_scale(table, table->field[field], node);
        if (scale == 0)
            continue;
        const double misfit = fabs(state.field[field].value - table->field[field][node]) / scale;
        worst = fmax(worst, misfit);
        if (left_out)
            continue;
        judge_node(table, field, node, isnan(misfit) ? INFINITY : misfit * scale, scale,
                   &spreads->fidelity);
        spread_add(&spreads->misfit[field], misfit, stacked);
        spread_add(&spreads->linear[field], linear_error(mapped, field, node) / scale, node);
    }
    evaluator->store->misfit[stacked] = misfit_code(worst);
}

static void summarise(const struct spread *spread, double figures[SPREAD_FIGURES])
{
    figures[SPREAD_MEDIAN] = spread_quantile(spread, 0.5);
    figures[SPREAD_99] = spread_quantile(spread, 0.99);
    figures[SPREAD_WORST] = spread->worst;
}

/* Whether a potential was fitted without this node. */
static bool is_left_out(const struct store *store, const struct features *features, size_t node)
{
    int at[AXIS_COUNT];
    spline_index(store->header->node_count, node, at);
    return store_is_potential(store) && ((features->marks[node] & MARK_SET_ASIDE) ||
                                         seam_swallows(&store->header->seams, AXIS_T, at[AXIS_T]) ||
                                         seam_swallows(&store->header->seams, AXIS_N, at[AXIS_N]));
}

inveos_status survey_misfit(const struct mapped_table *mapped, const struct features *features,
                            struct store *store, struct fidelity *fidelity, inveos_error *error)
{
    struct evaluator evaluator;
    TRY(evaluator_init(&evaluator, store, error));
    struct spreads *spreads = calloc(1, sizeof *spreads);
    const inveos_status status = spreads ? INVEOS_OK : FAIL_MEMORY(error);
    const size_t size = table_size(mapped->table);
    for (size_t plane = 0; spreads && plane < (size_t)store->plane_count; plane++)
        for (size_t node = 0; node < size; node++)
            survey_node(&mapped[plane], &evaluator, plane, node,
                        is_left_out(store, &features[plane], node), spreads);
    for (int field = 0; spreads && size > 0 && field < MISFIT_FIELDS; field++) {
        fidelity->worst_regular[field] = spreads->fidelity.worst_regular[field];
        fidelity->missed_share[field] =
            spreads->fidelity.missed_share[field] / fmax(1, (double)spreads->misfit[field].count);
        summarise(&spreads->misfit[field], store->header->misfit[field]);
        summarise(&spreads->linear[field], store->header->linear_error[field]);
        const size_t worst = spreads->misfit[field].worst_at;
        table_position(mapped->table, worst % size, store->header->worst_misfit_at[field]);
        store->header->worst_misfit_at[field][AXIS_Z] = store->nodes[AXIS_Z][worst / size];
    }
    free(spreads);
    evaluator_free(&evaluator);
    return status;
}
