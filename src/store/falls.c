/* The nodes that stay are a longest rising subsequence, and the others lie on straight lines
 * between them. */
#include "store/falls.h"

#include <stdlib.h>

/* A node is beside a fall if it is this near to one of its ends. */
enum { FALL_REACH = 2 };

/* A value that only fills a hole gives way to any number of the table's own. */
static const double filler_weight = 1e-6;

/* Between equal counts, the nodes that stick out most are the ones to go. */
static const double tie_break = 0.3;

/* Nodes are levelled if that changes them by less than this share of what a straight line would. */
static const double level_share = 0.1;

struct line {
    const struct table *table;
    inveos_repair repair;
    const struct spline_shape *shape;
    const double *x;
    int count;
    size_t start, stride;
    uint8_t *marks;
    double *value, *weight;
    bool *stays;
};

static size_t node_of(const struct line *line, int k)
{
    return line->start + (size_t)k * line->stride;
}

static bool is_present(const struct line *line, int k)
{
    return line->table->present[node_of(line, k)];
}

static bool step_falls(const struct line *line, int k)
{
    return k >= 0 && k + 1 < line->count && line->value[k + 1] < line->value[k] &&
           is_present(line, k) && is_present(line, k + 1);
}

/* The straight line through nodes a and b, at node k. */
static double on_chord(const struct line *line, int a, int b, int k)
{
    return a == b ? line->value[a]
                  : line->value[a] + (line->value[b] - line->value[a]) * (line->x[k] - line->x[a]) /
                                         (line->x[b] - line->x[a]);
}

static double protrusion(const struct line *line, int k)
{
    if (k < 0 || k >= line->count || line->count < 3)
        return 0;
    const int middle = k == 0 ? 1 : k + 1 == line->count ? k - 1 : k;
    return fabs(on_chord(line, middle - 1, middle + 1, middle) - line->value[middle]);
}

static void weigh_nodes(const struct line *line)
{
    for (int k = 0; k < line->count; k++) {
        const double own = protrusion(line, k),
                     all = own + protrusion(line, k - 1) + protrusion(line, k + 1);
        line->weight[k] =
            !is_present(line, k) ? filler_weight : 1 - (all > 0 ? tie_break * own / all : 0);
    }
}

static bool may_change(const struct line *line, int k)
{
    bool may = !is_present(line, k) || line->repair == INVEOS_REPAIR_ALL;
    for (int step = k - FALL_REACH - 1; step <= k + FALL_REACH; step++)
        may |= step_falls(line, step);
    return may || node_is_near_fall(line->table, node_of(line, k));
}

static bool is_kept(const struct line *line, int k)
{
    return (line->marks[node_of(line, k)] >> line->shape->rising_axis & 1) && step_falls(line, k);
}

/* The step with the greatest fall among those that a run of nodes was to remove, or -1. */
static int greatest_fall(const struct line *line, int first, int last)
{
    int greatest = -1;
    for (int k = first - 1; k <= last; k++)
        if (step_falls(line, k) && !is_kept(line, k) &&
            (greatest < 0 || line->value[k] - line->value[k + 1] >
                                 line->value[greatest] - line->value[greatest + 1]))
            greatest = k;
    return greatest;
}

/* Keeps a fall for each run that may not change. Returns whether there was none. */
static bool runs_may_change(const struct line *line)
{
    bool all_may = true;
    for (int first = 0, last = 0; first < line->count; first = ++last) {
        if (line->stays[first])
            continue;
        bool may = may_change(line, first);
        while (last + 1 < line->count && !line->stays[last + 1] && !is_kept(line, last))
            may &= may_change(line, ++last);
        const int fall = may ? -1 : greatest_fall(line, first, last);
        if (fall >= 0)
            line->marks[node_of(line, fall)] |= 1 << line->shape->rising_axis;
        all_may &= fall < 0;
    }
    return all_may;
}

/* The last node before the next kept fall. */
static int end_of_stretch(const struct line *line, int first)
{
    while (first + 1 < line->count && !is_kept(line, first))
        first++;
    return first;
}

/* The nearest node that stays, from k onwards in one direction, or else `otherwise`. */
static int next_staying(const struct line *line, int k, int end, int direction, int otherwise)
{
    for (; (end - k) * direction >= 0; k += direction)
        if (line->stays[k])
            return k;
    return otherwise;
}

/* Replaces a run of nodes in the stretch from `first` to `last`. Nodes that are all but level with
 * a neighbour, as on a noisy plateau, are only moved to that level. */
static void replace_run(const struct line *line, int first, int last, int from, int to,
                        double *values)
{
    const struct spline_interval between = {from > first ? line->value[from - 1] : -INFINITY,
                                            to < last ? line->value[to + 1] : INFINITY};
    const int a = from > first ? from - 1 : next_staying(line, to + 2, last, 1, to + 1),
              b = to < last ? to + 1 : next_staying(line, from - 2, first, -1, from - 1);
    double to_level = 0, to_chord = 0, level = between.low;
    for (int k = from; k <= to; k++) {
        level = fmax(level, spline_clamp(line->value[k], between));
        to_level += fabs(level - line->value[k]);
        to_chord += fabs(on_chord(line, a, b, k) - line->value[k]);
    }
    level = between.low;
    for (int k = from; k <= to; k++) {
        const double old = line->value[k];
        level = fmax(level, spline_clamp(old, between));
        values[node_of(line, k)] =
            to_level < level_share * to_chord ? level : on_chord(line, a, b, k);
        if (is_present(line, k) &&
            fabs(values[node_of(line, k)] - old) > spline_slight_fall(line->shape, old))
            line->marks[node_of(line, k)] |= MARK_SET_ASIDE;
    }
}

static void replace_nodes(const struct line *line, int first, int last, double *values)
{
    for (int from = first, to = first; from <= last; from = ++to)
        if (!line->stays[from]) {
            to = next_staying(line, from, last, 1, last + 1) - 1;
            replace_run(line, first, last, from, to, values);
        }
}

static bool mend_line(const struct line *line, double *values)
{
    weigh_nodes(line);
    do
        for (int first = 0, last; first < line->count; first = last + 1) {
            last = end_of_stretch(line, first);
            if (!spline_longest_rise(last + 1 - first, line->value + first, line->weight + first,
                                     line->stays + first))
                return false;
        }
    while (!runs_may_change(line));
    for (int first = 0, last; first < line->count; first = last + 1) {
        last = end_of_stretch(line, first);
        replace_nodes(line, first, last, values);
    }
    return true;
}

bool falls_remove(const struct mapped_table *mapped, inveos_repair repair,
                  const struct spline_shape *shape, double *values, uint8_t *marks)
{
    const int axis = shape->rising_axis, *count = mapped->table->count;
    const size_t length = (size_t)count[axis];
    struct line line = {mapped->table,
                        repair,
                        shape,
                        mapped->nodes[axis],
                        count[axis],
                        0,
                        spline_stride(count, axis),
                        marks,
                        calloc(length, sizeof(double)),
                        calloc(length, sizeof(double)),
                        calloc(length, sizeof(bool))};
    bool done = line.value && line.weight && line.stays;
    for (size_t number = 0; done && number < spline_tensor_size(count) / length; number++) {
        bool rises = true;
        line.start = spline_line_start(count, axis, number);
        for (int k = 0; k < line.count; k++) {
            line.value[k] = values[node_of(&line, k)];
            if (k > 0 && spline_falls(shape, line.value[k - 1], line.value[k]))
                rises = false;
            else if (k > 0) /* a slight fall counts as level */
                line.value[k] = fmax(line.value[k], line.value[k - 1]);
        }
        done = rises || mend_line(&line, values);
    }
    free(line.value);
    free(line.weight);
    free(line.stays);
    return done;
}

double falls_of_rounding(const struct table *table)
{
    enum { FEWEST = 10 };
    const double most_rounding = 2e-7, *p = table->field[FIELD_P];
    const size_t stride = spline_stride(table->count, AXIS_N);
    double greatest = 0;
    size_t found = 0;
    for (size_t node = 0; node < table_size(table); node++) {
        if (node / stride % (size_t)table->count[AXIS_N] == 0 || !table->present[node] ||
            !table->present[node - stride] || !(p[node] < p[node - stride]))
            continue;
        const double fall = p[node - stride] - p[node];
        if (fall > most_rounding * fabs(p[node]))
            return 0;
        greatest = fmax(greatest, fall / fabs(p[node]));
        found++;
    }
    return found >= FEWEST ? greatest : 0;
}
