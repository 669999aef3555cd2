/* A fraction's spline is held between zero and twice its linear interpolant, so it vanishes where
 * the table has none and cannot ring past a step. Mass fractions are then rescaled to the sum that
 * the table has there. Neither changes a value at a node. */
#include "thermo/columns.h"

#include "store/column.h"

enum { CORNERS = 1 << AXIS_COUNT };

static void find_corners(const struct evaluator *evaluator, const struct state *state,
                         struct column_point *point)
{
    const struct store_header *header = evaluator->store->header;
    double u[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const struct spline_cell *cell = &evaluator->cells[BASIS_COLUMN][axis][state->cell[axis]];
        const double x =
            map_forward(&header->axis_map[axis], evaluator_clamp(evaluator, axis, state->x[axis]));
        u[axis] = cell->width > 0 ? fmin(1, fmax(0, (x - cell->origin) / cell->width)) : 0;
    }
    for (int corner = 0; corner < CORNERS; corner++) {
        int index[AXIS_COUNT];
        point->weight[corner] = 1;
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const int upper = corner >> axis & 1;
            index[axis] = state->cell[axis] + (upper && evaluator->has_axis[axis]);
            point->weight[corner] *= upper ? u[axis] : 1 - u[axis];
        }
        point->corner[corner] = spline_offset(header->node_count, index);
    }
    point->ready = true;
}

static double linear(const struct column_point *point, const double *values)
{
    double sum = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        sum += point->weight[corner] * values[point->corner[corner]];
    return sum;
}

static double nearest(const struct column_point *point, const double *values)
{
    int best = 0;
    for (int corner = 1; corner < CORNERS; corner++)
        best = point->weight[corner] > point->weight[best] ? corner : best;
    return values[point->corner[best]];
}

/* A set's A or Z, from the corners that have the set; 0 if none has. */
static double set_mean(const struct store *store, const struct column_point *point, int id,
                       enum column_kind kind)
{
    const int count = store->header->column_count;
    const int of_mass = column_index(store->columns, count, COLUMN_SET_A, id);
    const int column = column_index(store->columns, count, kind, id);
    if (of_mass < 0 || !store->columns[of_mass].loaded)
        return NAN;
    const double *mass = store_column_nodes(store, of_mass),
                 *values = store_column_nodes(store, column);
    double sum = 0, weight = 0;
    for (int corner = 0; corner < CORNERS; corner++)
        if (mass[point->corner[corner]] > 0) {
            sum += point->weight[corner] * values[point->corner[corner]];
            weight += point->weight[corner];
        }
    return weight > 0 ? sum / weight : 0;
}

static double spline(const struct evaluator *evaluator, const struct state *state, int column)
{
    return evaluator->kernels->column(evaluator, state,
                                      store_column_coefficients(evaluator->store, column));
}

/* The floor keeps the sum of the mass fractions above zero. */
static double limited(const struct evaluator *evaluator, const struct state *state,
                      const struct column_point *point, int column)
{
    const double plain = fmax(0, linear(point, store_column_nodes(evaluator->store, column)));
    return plain > 0 ? fmin(fmax(spline(evaluator, state, column), 1e-30 * plain), 2 * plain) : 0;
}

static double baryons_in(const struct store_column *column)
{
    return column->kind == COLUMN_PARTICLE ? particle_baryon_number(column->id) : 1;
}

static double mass_rescale(const struct evaluator *evaluator, const struct state *state,
                           const struct column_point *point)
{
    const struct store *store = evaluator->store;
    double tabulated = 0, splined = 0;
    for (int c = 0; c < store->header->column_count; c++)
        if (store->columns[c].loaded && column_is_mass_fraction(&store->columns[c])) {
            tabulated +=
                baryons_in(&store->columns[c]) * linear(point, store_column_nodes(store, c));
            splined += baryons_in(&store->columns[c]) * limited(evaluator, state, point, c);
        }
    /* A sum that only rounding keeps from 1 is 1. */
    return splined > 0 ? (fabs(tabulated - 1) < 1e-4 ? 1 : tabulated) / splined : 1;
}

double column_value(const struct evaluator *evaluator, const struct state *state,
                    struct column_point *point, int column)
{
    const struct store *store = evaluator->store;
    const struct store_column *about = &store->columns[column];
    if (!point->ready)
        find_corners(evaluator, state, point);
    if (about->kind == COLUMN_PHASE)
        return nearest(point, store_column_nodes(store, column));
    if (!column_is_splined(about))
        return set_mean(store, point, about->id, (enum column_kind)about->kind);
    const bool is_fraction = about->kind <= COLUMN_SET_AMOUNT && about->non_negative;
    double value =
        is_fraction ? limited(evaluator, state, point, column) : spline(evaluator, state, column);
    if (column_is_mass_fraction(about)) {
        if (point->rescale == 0)
            point->rescale = mass_rescale(evaluator, state, point);
        value = fmin(value * point->rescale, 1 / baryons_in(about));
    }
    if (about->kind != COLUMN_SET_AMOUNT)
        return value;
    const double mass_number = set_mean(store, point, about->id, COLUMN_SET_A);
    return mass_number == 0 ? 0 : value / mass_number;
}
