#include "store/maxwell.h"

#include "store/first_law.h"

#include <stdlib.h>

struct isotherm {
    const struct table *table;
    size_t start, stride;
};

static size_t node_of(const struct isotherm *line, int k)
{
    return line->start + (size_t)k * line->stride;
}

/* -df/dv along the chord between two nodes. */
static double chord_pressure(const struct isotherm *line, int low, int high)
{
    const double *n = line->table->nodes[AXIS_N];
    return (tangent_at(line->table, AXIS_N, node_of(line, high)).f -
            tangent_at(line->table, AXIS_N, node_of(line, low)).f) /
           (1 / n[low] - 1 / n[high]);
}

/* Under radiation, rounding alone makes p fall, by far less than this share. */
static const double least_fall = 1e-4;

static bool is_unstable_between(const struct isotherm *line, int low, int high)
{
    const double *p = line->table->field[FIELD_P];
    bool falls = false;
    for (int k = low; k < high; k++) {
        const size_t node = node_of(line, k), next = node_of(line, k + 1);
        if (!line->table->present[node] || !line->table->present[next])
            return false;
        falls |= p[next] < p[node] - least_fall * fabs(p[node]);
    }
    return falls;
}

/* The lever rule. */
static void mix(const struct isotherm *line, int low, int high)
{
    const struct table *table = line->table;
    const double *n = table->nodes[AXIS_N], p = chord_pressure(line, low, high);
    for (int k = low + 1; k < high; k++) {
        const double dense_share = (1 / n[low] - 1 / n[k]) / (1 / n[low] - 1 / n[high]);
        for (int field = 0; field < FIELD_COUNT; field++) {
            double *value = table->field[field];
            if (value)
                value[node_of(line, k)] = field == FIELD_P ? p
                                          : field == FIELD_CHI_RHO
                                              ? 0
                                              : (1 - dense_share) * value[node_of(line, low)] +
                                                    dense_share * value[node_of(line, high)];
        }
    }
}

bool maxwell_construct(const struct table *table)
{
    const int count = table->count[AXIS_N];
    int *hull = calloc((size_t)count, sizeof *hull);
    for (size_t number = 0; hull && number < table_size(table) / (size_t)count; number++) {
        const struct isotherm line = {table, spline_line_start(table->count, AXIS_N, number),
                                      spline_stride(table->count, AXIS_N)};
        int size = 0; /* the lower convex hull of f(v), by Andrew's monotone chain */
        for (int k = 0; k < count; k++) {
            while (size > 1 && chord_pressure(&line, hull[size - 2], hull[size - 1]) >=
                                   chord_pressure(&line, hull[size - 1], k))
                size--;
            hull[size++] = k;
        }
        for (int k = 0; k + 1 < size; k++)
            if (is_unstable_between(&line, hull[k], hull[k + 1]))
                mix(&line, hull[k], hull[k + 1]);
    }
    const bool done = hull != NULL;
    free(hull);
    return done;
}
