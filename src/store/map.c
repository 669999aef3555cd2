#include "store/map.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLED_NODES = 20000 };

static const struct map identity = {.used = 1};

static struct map logarithm(double shift)
{
    return (struct map){.shift = shift, .logarithmic = MAP_LOG, .used = 1};
}

/* Logarithmic for T and density over a wide range, unless T is spaced evenly from near zero. */
static struct map choose_axis_map(const struct table *table, enum axis axis)
{
    const double *x = table->nodes[axis];
    const int last = table->count[axis] - 1;
    if (axis == AXIS_Y || last == 0)
        return identity;
    if (x[0] > 0)
        return logarithm(0);
    const bool spreads = last > 2 && x[last] - x[last - 1] > 4 * (x[2] - x[1]);
    return spreads ? logarithm(fmin(x[1], x[2] - x[1])) : identity;
}

/* How far the cubic through four neighbours along `axis` misses the node; -1 without them. */
static double prediction_error(const struct mapped_table *mapped, const double *values,
                               const struct map *map, size_t node, int axis)
{
    const struct table *table = mapped->table;
    const ptrdiff_t stride = (ptrdiff_t)spline_stride(table->count, axis);
    int index[AXIS_COUNT];
    spline_index(table->count, node, index);
    const int at = index[axis], count = table->count[axis], width = count < 5 ? count : 5;
    const int first = at < 2 ? 0 : at + 3 > count ? count - width : at - 2;
    const double *x = mapped->nodes[axis];
    double predicted = 0;
    for (int k = first; k < first + width; k++) {
        const size_t other = (size_t)((ptrdiff_t)node + (k - at) * stride);
        if (width < 3 || !table->present[other])
            return -1;
        double weight = k != at;
        for (int m = first; m < first + width; m++)
            weight *= m == k || m == at ? 1 : (x[at] - x[m]) / (x[k] - x[m]);
        predicted += weight * map_forward(map, values[other]);
    }
    return fabs(predicted - map_forward(map, values[node])) / map_slope(map, values[node]);
}

/* The mean logarithm of the prediction error, which is free of the values' own scale. */
static double roughness(const struct mapped_table *mapped, const double *values,
                        const struct map *map)
{
    const size_t size = table_size(mapped->table), step = (size / SAMPLED_NODES) | 1;
    double sum = 0;
    for (size_t node = 0; node < size; node += step) {
        if (!mapped->table->present[node])
            continue;
        double error = 1e-12 * fabs(values[node]) + 1e-300;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            error += fmax(0, prediction_error(mapped, values, map, node, axis));
        sum += log(error);
    }
    return sum;
}

/* The largest step from a node to a neighbour. */
static double local_step(const struct table *table, const double *values, size_t node)
{
    int index[AXIS_COUNT];
    double step = 0;
    spline_index(table->count, node, index);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const size_t stride = spline_stride(table->count, axis);
        if (index[axis] > 0 && table->present[node - stride])
            step = fmax(step, fabs(values[node - stride] - values[node]));
        if (index[axis] + 1 < table->count[axis] && table->present[node + stride])
            step = fmax(step, fabs(values[node + stride] - values[node]));
    }
    return step;
}

static struct map choose_field_map(const struct mapped_table *mapped, enum field field)
{
    const struct table *table = mapped->table;
    const double *values = table->field[field];
    if (!values)
        return (struct map){0};
    if (field > FIELD_S && field != FIELD_CV && field != FIELD_CHI_RHO)
        return identity;
    size_t lowest = table_size(table);
    for (size_t node = 0; node < table_size(table); node++)
        if (table_has_values(table, node) &&
            (lowest == table_size(table) || values[node] < values[lowest]))
            lowest = node;
    const double least = values[lowest];
    if (field != FIELD_E && field != FIELD_S && least > 0)
        return logarithm(0);
    if (field > FIELD_S) /* not positive, so no spline of it could be stable */
        return (struct map){0};

    /* A shift keeps the logarithm's singularity a step or more below the least value. */
    const double clearance = fmax(fabs(least), local_step(table, values, lowest));
    const struct map candidates[] = {logarithm(least > 0 ? 0 : clearance - least),
                                     logarithm(clearance - least), identity};
    struct map best = identity;
    double least_roughness = INFINITY;
    for (size_t k = 0; k < COUNT_OF(candidates) && clearance > 0; k++) {
        const double rough = roughness(mapped, values, &candidates[k]);
        if (rough < least_roughness) {
            least_roughness = rough;
            best = candidates[k];
        }
    }
    return best;
}

inveos_status mapped_table_init(struct mapped_table *mapped, const struct table *table,
                                inveos_error *error)
{
    *mapped = (struct mapped_table){.table = table};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double *nodes = calloc((size_t)table->count[axis], sizeof *nodes);
        if (!nodes) {
            mapped_table_free(mapped);
            return FAIL_MEMORY(error);
        }
        mapped->nodes[axis] = nodes;
        mapped->axis[axis] = choose_axis_map(table, axis);
        for (int node = 0; node < table->count[axis]; node++)
            nodes[node] = map_forward(&mapped->axis[axis], table->nodes[axis][node]);
    }
    for (int field = 0; field < FIELD_COUNT; field++)
        mapped->field[field] = choose_field_map(mapped, field);
    return INVEOS_OK;
}

void mapped_table_agree(struct mapped_table *a, struct mapped_table *b)
{
    for (int field = 0; field < FIELD_COUNT; field++) {
        struct map *map = &a->field[field];
        map->used &= b->field[field].used;
        const bool logarithmic = map->logarithmic && b->field[field].logarithmic;
        map->shift = logarithmic ? fmax(map->shift, b->field[field].shift) : 0;
        map->logarithmic = !logarithmic                         ? MAP_IDENTITY
                           : field == FIELD_P && map->shift > 0 ? MAP_LOG1P
                                                                : MAP_LOG;
        b->field[field] = *map;
    }
}

void mapped_table_field(const struct mapped_table *mapped, enum field field, double *values)
{
    for (size_t node = 0; node < table_size(mapped->table); node++)
        values[node] = map_forward(&mapped->field[field], mapped->table->field[field][node]);
}

void mapped_table_free(struct mapped_table *mapped)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(mapped->nodes[axis]);
    memset(mapped, 0, sizeof *mapped);
}
