#include "store/features.h"

#include <stdlib.h>

/* A fall is the table's meaning, not a seam or noise, if it lasts this many steps (or leads into
 * tension) and loses this share of the value. */
enum { SUSTAINED_STEPS = 3 };
static const double meant_fall[2] = {[AXIS_T] = 1e-4, [AXIS_N] = 1e-2};

/* Constraints are lifted this many nodes round a kept fall; splines feel that for as far again. */
enum { KEPT_REACH = 1, NEAR_KEPT_REACH = 4 };

static bool falls(const struct table *table, int axis, size_t node)
{
    const double *values = table->field[axis == AXIS_T ? FIELD_E : FIELD_P];
    const size_t stride = spline_stride(table->count, axis), next = node + stride;
    return (int)(node / stride % (size_t)table->count[axis]) + 1 < table->count[axis] &&
           table->present[node] && table->present[next] && values[next] < values[node];
}

bool node_is_near_fall(const struct table *table, size_t node)
{
    enum { BELOW = 3, WIDTH = BELOW + 3 }; /* a step is known by its lower node */
    int centre[AXIS_COUNT];
    spline_index(table->count, node, centre);
    for (size_t near = 0; near < (size_t)WIDTH * WIDTH * WIDTH; near++) {
        int at[AXIS_COUNT];
        bool inside = true;
        spline_index((int[]){WIDTH, WIDTH, WIDTH}, near, at);
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            at[axis] += centre[axis] - BELOW;
            inside &= at[axis] >= 0 && at[axis] < table->count[axis];
        }
        if (inside && (falls(table, AXIS_T, spline_offset(table->count, at)) ||
                       falls(table, AXIS_N, spline_offset(table->count, at))))
            return true;
    }
    return false;
}

/* Marks a falling step and all that touch it, such as a spinodal's tip near the critical point. */
static void keep_connected(const struct table *table, int axis, size_t seed, uint8_t *marks,
                           size_t *stack)
{
    size_t top = 0;
    marks[seed] |= 1 << axis;
    stack[top++] = seed;
    while (top > 0) {
        int index[AXIS_COUNT];
        spline_index(table->count, stack[--top], index);
        for (int near = 0; near < 27; near++) {
            const int at[] = {index[0] + near % 3 - 1, index[1] + near / 3 % 3 - 1,
                              index[2] + near / 9 - 1};
            bool inside = true;
            for (int a = 0; a < AXIS_COUNT; a++)
                inside &= at[a] >= 0 && at[a] < table->count[a];
            const size_t node = inside ? spline_offset(table->count, at) : 0;
            if (inside && !(marks[node] >> axis & 1) && falls(table, axis, node)) {
                marks[node] |= 1 << axis;
                stack[top++] = node;
            }
        }
    }
}

static void mark_kept(const struct table *table, int axis, uint8_t *marks, size_t *stack)
{
    const double *values = table->field[axis == AXIS_T ? FIELD_E : FIELD_P];
    const size_t stride = spline_stride(table->count, axis);
    for (size_t node = 0; node < table_size(table); node++) {
        if ((marks[node] >> axis & 1) || !falls(table, axis, node) ||
            (node >= stride && falls(table, axis, node - stride)))
            continue;
        size_t end = node;
        int steps = 0;
        for (; falls(table, axis, end); end += stride)
            steps++;
        const bool tension = axis == AXIS_N && values[end] < 0;
        const double size = fmax(fabs(values[node]), fabs(values[end]));
        if ((steps >= SUSTAINED_STEPS || tension) &&
            values[node] - values[end] > meant_fall[axis] * size)
            keep_connected(table, axis, node, marks, stack);
    }
}

/* Radiation is flat in density too, with a pressure of up to this many times that of photons. */
static bool may_be_radiation(const struct table *table, size_t node)
{
    const double most = 100, T = table->nodes[AXIS_T][node % (size_t)table->count[AXIS_T]],
                 p = table->field[FIELD_P][node];
    return p > 0 && p < most * radiation_constant(table->units) * T * T * T * T / 3;
}

/* A plateau is flat against the rise that led to it, or else flat from the start. */
static void mark_plateaus(const struct table *table, uint8_t *marks)
{
    const double *n = table->nodes[AXIS_N], *p = table->field[FIELD_P];
    const size_t stride = spline_stride(table->count, AXIS_N);
    for (size_t line = 0; line < table_size(table) / (size_t)table->count[AXIS_N]; line++) {
        size_t node = spline_line_start(table->count, AXIS_N, line);
        double steepest = 0;
        for (int j = 0; j + 1 < table->count[AXIS_N]; j++, node += stride) {
            if (!table->present[node] || !table->present[node + stride])
                continue;
            const double rise = p[node + stride] - p[node], slope = rise / (n[j + 1] - n[j]);
            const bool is_flat =
                steepest > 0 ? slope < 0.01 * steepest && slope * n[j] <= 0.05 * fabs(p[node])
                             : fabs(rise) <= 1e-3 * fabs(p[node]) * fmin(1, n[j + 1] / n[j] - 1) &&
                                   !may_be_radiation(table, node);
            if (is_flat && !(marks[node] & MARK_NEAR_KEPT)) {
                marks[node] |= MARK_PLATEAU;
                marks[node + stride] |= MARK_PLATEAU;
            }
            if (rise > 1e-3 * fabs(p[node]))
                steepest = fmax(steepest, slope);
        }
    }
}

/* dln p / dln n over a step, in a form that allows p to vanish. */
static double stiffness_of(const struct table *table, int step)
{
    const double *n = table->nodes[AXIS_N] + step, *p = table->field[FIELD_P] + step;
    if (p[0] > 0 && p[1] > 0)
        return log(p[1] / p[0]) / log(n[1] / n[0]);
    return p[1] == p[0] ? 0 : 2 * (p[1] - p[0]) / (fabs(p[1]) + fabs(p[0])) / log(n[1] / n[0]);
}

/* At a corner the stiffness changes by a good share of itself, and by far more than at one of the
 * two nodes beside it. So a kink within a cell makes corners of both its ends. A node at which the
 * mesh changes its step many times over is one too, since tables are joined at such places. */
static void mark_corners(const struct table *table, uint8_t *marks)
{
    const double least_change = 0.1, over_neighbour = 4, step_ratio = 8, *n = table->nodes[AXIS_N];
    const int last = table->count[AXIS_N] - 1;
    for (int node = 1; node < last; node++) {
        const double below = stiffness_of(table, node - 1), above = stiffness_of(table, node);
        const double beside =
            fmin(node > 1 ? fabs(below - stiffness_of(table, node - 2)) : INFINITY,
                 node + 1 < last ? fabs(above - stiffness_of(table, node + 1)) : INFINITY);
        const double steps = log(n[node + 1] / n[node]) / log(n[node] / n[node - 1]);
        if (fabs(above - below) >
                fmax(least_change * fmax(1, fmax(below, above)), over_neighbour * beside) ||
            steps > step_ratio || steps < 1 / step_ratio)
            marks[node] |= MARK_CORNER;
    }
}

/* Replaces each value by the least within `reach` nodes of it along every axis. */
static bool spread_least(const int count[AXIS_COUNT], int reach, float *values)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const size_t stride = spline_stride(count, axis);
        float *copy = calloc((size_t)count[axis], sizeof *copy);
        if (!copy)
            return false;
        for (size_t line = 0; line < spline_tensor_size(count) / (size_t)count[axis]; line++) {
            float *at = values + spline_line_start(count, axis, line);
            for (int k = 0; k < count[axis]; k++)
                copy[k] = at[(size_t)k * stride];
            for (int k = 0; k < count[axis]; k++, at += stride)
                for (int m = k > reach ? k - reach : 0; m <= k + reach && m < count[axis]; m++)
                    *at = copy[m] < *at ? copy[m] : *at;
        }
        free(copy);
    }
    return true;
}

bool features_mark_near_kept(const struct table *table, uint8_t *marks)
{
    float *clear = calloc(table_size(table), sizeof *clear);
    for (size_t node = 0; clear && node < table_size(table); node++)
        clear[node] = (marks[node] & (MARK_KEPT_T | MARK_KEPT_N)) ? 0 : 1;
    const bool done = clear && spread_least(table->count, NEAR_KEPT_REACH, clear);
    for (size_t node = 0; done && node < table_size(table); node++)
        marks[node] |= clear[node] > 0 ? 0 : MARK_NEAR_KEPT;
    free(clear);
    return done;
}

static bool measure_depth(const struct table *table, uint8_t *depth)
{
    if (table_absent_count(table) == 0)
        return true;
    float *hollow = calloc(table_size(table), sizeof *hollow);
    bool done = hollow != NULL;
    for (int layer = 0; done && layer < MAX_DEPTH; layer++) {
        for (size_t node = 0; node < table_size(table); node++) {
            hollow[node] = layer > 0 ? hollow[node] : (float)!table->present[node];
            depth[node] += hollow[node] > 0;
        }
        done = spread_least(table->count, 1, hollow);
    }
    free(hollow);
    return done;
}

inveos_status features_find(const struct table *table, inveos_repair repair,
                            struct features *features, inveos_error *error)
{
    features->marks = calloc(table_size(table), 1);
    features->depth = calloc(table_size(table), 1);
    size_t *stack = malloc(table_size(table) * sizeof *stack);
    bool done =
        features->marks && features->depth && stack && measure_depth(table, features->depth);
    /* With shear, a step along T is also one in density, so a fall there means nothing. */
    for (int axis = table->shear == 0 ? AXIS_T : AXIS_N;
         done && axis <= AXIS_N && repair != INVEOS_REPAIR_ALL; axis++)
        mark_kept(table, axis, features->marks, stack);
    free(stack);
    done = done && features_mark_near_kept(table, features->marks);
    if (!done) {
        features_free(features);
        return FAIL_MEMORY(error);
    }
    mark_plateaus(table, features->marks);
    if (table_size(table) == (size_t)table->count[AXIS_N] && table->count[AXIS_N] >= SPLINE_WIDTH &&
        !table->next)
        mark_corners(table, features->marks);
    return INVEOS_OK;
}

void features_free(struct features *features)
{
    free(features->marks);
    free(features->depth);
    *features = (struct features){0};
}

float *features_sure_slopes(const struct table *table, const struct features *features, int axis,
                            const double *x, const double *values, double rounding)
{
    const size_t stride = spline_stride(table->count, axis);
    float *slopes = calloc(table_size(table), sizeof *slopes);
    for (size_t node = 0; slopes && node < table_size(table); node++) {
        const int at = (int)(node / stride % (size_t)table->count[axis]);
        double least = 1e38;
        for (int step = at > 0 ? at - 1 : 0; step <= at && step + 1 < table->count[axis]; step++) {
            const size_t from = step < at ? node - stride : node;
            const double rise =
                values[from + stride] - values[from] - rounding * fabs(values[from]);
            const bool kept = features->marks[from] >> axis & 1;
            least = fmin(least, kept ? -INFINITY : fmax(0, rise) / (x[step + 1] - x[step]));
        }
        slopes[node] = (float)least;
    }
    if (slopes && !spread_least(table->count, KEPT_REACH, slopes)) {
        free(slopes);
        return NULL;
    }
    return slopes;
}
