#include "store/fill.h"

#include <limits.h>
#include <stdlib.h>

/* The first layers round a hole get a polynomial through up to REACH nodes on each side, which
 * acts as a not-a-knot end for the splines. Deeper layers only need to stay tame. */
enum { REACH = 4, SMOOTH_LAYERS = 7 };
static const double slope_damping = 0.9;

/* The absent nodes, in layers of their distance from a present one. */
struct layers {
    const struct mapped_table *mapped;
    int *depth;
    size_t *order, count;
};

struct estimate {
    double sum, weight;
};

static bool neighbour(const struct table *table, const int index[AXIS_COUNT], int axis, int step,
                      size_t *node)
{
    int other[AXIS_COUNT] = {index[0], index[1], index[2]};
    other[axis] += step;
    if (other[axis] < 0 || other[axis] >= table->count[axis])
        return false;
    *node = spline_offset(table->count, other);
    return true;
}

static void add_neighbours(struct layers *layers, size_t node)
{
    const struct table *table = layers->mapped->table;
    int index[AXIS_COUNT];
    size_t other;
    spline_index(table->count, node, index);
    for (int side = 0; side < 2 * AXIS_COUNT; side++)
        if (neighbour(table, index, side / 2, side % 2 ? 1 : -1, &other) &&
            layers->depth[other] == INT_MAX) {
            layers->depth[other] = layers->depth[node] + 1;
            layers->order[layers->count++] = other;
        }
}

static void find_layers(struct layers *layers)
{
    const struct table *table = layers->mapped->table;
    for (size_t node = 0; node < table_size(table); node++)
        layers->depth[node] = table_has_values(table, node) ? 0 : INT_MAX;
    for (size_t node = 0; node < table_size(table); node++)
        if (layers->depth[node] == 0)
            add_neighbours(layers, node);
    for (size_t k = 0; k < layers->count; k++)
        add_neighbours(layers, layers->order[k]);
}

/* Sums Newton's series at x while its terms shrink. The last of them estimates the error. */
static double extrapolate(const double *at, double *values, int count, double x, double *error)
{
    double sum = values[0], product = 1;
    *error = INFINITY;
    for (int order = 1; order < count; order++) {
        for (int k = count - 1; k >= order; k--)
            values[k] = (values[k] - values[k - 1]) / (at[k] - at[k - order]);
        product *= x - at[order - 1];
        const double term = values[order] * product;
        if (order > 2 && fabs(term) > *error)
            break;
        sum += term;
        *error = fabs(term);
    }
    return sum;
}

static void add_estimate(const struct layers *layers, const double *values, const struct map *map,
                         size_t node, int axis, struct estimate *estimate)
{
    const struct table *table = layers->mapped->table;
    const double *x = layers->mapped->nodes[axis];
    const int depth = layers->depth[node];
    int index[AXIS_COUNT], count = 0;
    double at[2 * REACH], known[2 * REACH];
    bool open[2] = {true, true};
    spline_index(table->count, node, index);
    for (int k = 0; k < 2 * REACH; k++) {
        const int step = (k / 2 + 1) * (k % 2 ? 1 : -1);
        size_t other = 0;
        open[k % 2] &= neighbour(table, index, axis, step, &other) && layers->depth[other] < depth;
        if (open[k % 2]) {
            at[count] = x[index[axis] + step];
            known[count++] = values[other];
        }
    }
    if (count == 0)
        return;
    double value = known[0], weight = count > 1 ? 1 : 1e-100;
    if (count > 1 && depth > SMOOTH_LAYERS) {
        const double reach = (x[index[axis]] - at[0]) / (at[1] - at[0]);
        value += slope_damping * fmax(-2, reach) * (known[1] - known[0]);
    } else if (count > 1) {
        double error;
        /* A mixture is nearly linear in its composition, which its logarithm is not. */
        const struct map *undone = axis == AXIS_Y ? map : &(struct map){0};
        for (int k = 0; k < count; k++)
            known[k] = map_back(undone, known[k]);
        const double plain = extrapolate(at, known, count, x[index[axis]], &error);
        const bool mappable = !undone->logarithmic || plain + undone->shift > 0;
        value = mappable ? map_forward(undone, plain) : value;
        error = mappable ? error * map_slope(undone, plain) : 1;
        error += 1e-15 * fabs(value) + 1e-40;
        weight = 1 / (error * error);
    }
    estimate->sum += weight * value;
    estimate->weight += weight;
}

static void fill_array(const struct layers *layers, double *values, const struct map *map,
                       double *work)
{
    const struct table *table = layers->mapped->table;
    double low = INFINITY, high = -INFINITY;
    for (size_t node = 0; node < table_size(table); node++)
        if (layers->depth[node] == 0) {
            work[node] = map_forward(map, values[node]);
            low = fmin(low, work[node]);
            high = fmax(high, work[node]);
        }
    for (size_t k = 0; k < layers->count; k++) {
        const size_t node = layers->order[k];
        struct estimate estimate = {0, 0};
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            add_estimate(layers, work, map, node, axis, &estimate);
        const double margin = map->logarithmic ? fmin(high - low, 10) : high - low;
        work[node] = fmin(fmax(estimate.sum / estimate.weight, low - margin), high + margin);
        values[node] = map_back(map, work[node]);
    }
}

inveos_status fill_holes(const struct mapped_table *mapped, inveos_error *error)
{
    const struct table *table = mapped->table;
    const size_t absent = table_absent_count(table);
    if (absent == 0)
        return INVEOS_OK;
    struct layers layers = {.mapped = mapped,
                            .depth = calloc(table_size(table), sizeof(int)),
                            .order = malloc(absent * sizeof(size_t))};
    double *work = calloc(table_size(table), sizeof *work);
    const bool allocated = layers.depth && layers.order && work;
    if (allocated) {
        find_layers(&layers);
        for (int field = 0; field < FIELD_COUNT; field++)
            if (table->field[field])
                fill_array(&layers, table->field[field], &mapped->field[field], work);
        for (int c = 0; c < table->column_count; c++)
            fill_array(&layers, table->columns[c].values, &(struct map){0}, work);
    }
    free(layers.depth);
    free(layers.order);
    free(work);
    return allocated ? INVEOS_OK : FAIL_MEMORY(error);
}
