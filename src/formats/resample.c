#include "formats/resample.h"

#include "spline/shape.h"
#include "support/memory.h"
#include "support/size_limits.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 12000, MOST_ROWS = 3000000, PASSES = 16, FIELDS = FIELD_S + 1 };

/* The first step in the logarithm. A cell is halved until a straight line across it meets the rows
 * in it this closely; the store's cubic then does better. */
static const double first_step = 0.2, tolerance = 3e-4;

/* A row, with the logarithm of its unknown coordinate, and of p and e where that can be taken. */
struct point {
    double u, value[FIELDS];
};

struct line {
    const struct scatter_row *row; /* its first, for the other coordinates */
    struct point *at;
    int count;
    bool is_logarithm[FIELDS];
    double low, high; /* the range of u that it must cover */
};

struct resampler {
    enum axis axis;
    enum field meshed;
    struct point *points;
    struct line *lines;
    size_t line_count, dropped;
    double *mesh;
    int mesh_count;
};

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int by_line(const struct scatter_row *a, const struct scatter_row *b, int fixed)
{
    const int in_Z = compare(a->x[AXIS_Z], b->x[AXIS_Z]),
              in_Y = compare(a->x[AXIS_Y], b->x[AXIS_Y]);
    return in_Z ? in_Z : in_Y || fixed < 0 ? in_Y : compare(a->x[fixed], b->x[fixed]);
}

static int by_isotherm(const void *a, const void *b)
{
    const struct scatter_row *first = a, *second = b;
    const int order = by_line(first, second, AXIS_T);
    return order ? order : compare(first->field[FIELD_P], second->field[FIELD_P]);
}

static int by_isochore(const void *a, const void *b)
{
    const struct scatter_row *first = a, *second = b;
    const int order = by_line(first, second, AXIS_N);
    return order ? order : compare(first->field[FIELD_E], second->field[FIELD_E]);
}

/* Keeps the most rows along which the unknown rises. */
static bool make_line(struct resampler *resampler, const struct scatter_row *rows, int count,
                      struct line *line)
{
    assert(count > 0);
    double *u = malloc(2 * (size_t)count * sizeof *u);
    bool *kept = malloc((size_t)count * sizeof *kept);
    line->is_logarithm[FIELD_P] = line->is_logarithm[FIELD_E] = true;
    for (int k = 0; u && k < count; k++) {
        u[k] = log(fmax(rows[k].x[resampler->axis], 1e-300));
        u[count + k] = 1;
        for (int field = FIELD_P; field <= FIELD_E; field++)
            line->is_logarithm[field] &= rows[k].field[field] > 0;
    }
    const bool is_ready = u && kept && spline_longest_rise(count, u, u + count, kept);
    for (int k = 0; is_ready && k < count; k++) {
        if (!kept[k] || rows[k].x[resampler->axis] == 0 ||
            (line->count > 0 && u[k] < line->at[line->count - 1].u + 1e-7))
            continue;
        struct point *point = &line->at[line->count++];
        point->u = u[k];
        for (int field = 0; field < FIELDS; field++)
            point->value[field] =
                line->is_logarithm[field] ? log(rows[k].field[field]) : rows[k].field[field];
    }
    line->count = line->count > 1 ? line->count : 0;
    resampler->dropped += (size_t)(count - line->count);
    free(u);
    free(kept);
    return is_ready;
}

static double chord(const struct point *at, int field)
{
    return (at[1].value[field] - at[0].value[field]) / (at[1].u - at[0].u);
}

/* Steffen's (1990, A&A 239, 443): that of a parabola, limited so that no cell overshoots. */
static double slope_at(const struct line *line, int k, int field)
{
    const struct point *at = line->at + k;
    if (k == 0 || k == line->count - 1)
        return chord(at - (k > 0), field);
    const double below = chord(at - 1, field), above = chord(at, field),
                 parabola = (below * (at[1].u - at[0].u) + above * (at[0].u - at[-1].u)) /
                            (at[1].u - at[-1].u);
    return below * above > 0
               ? copysign(fmin(2 * fmin(fabs(below), fabs(above)), fabs(parabola)), above)
               : 0;
}

/* A cubic between the rows, and a straight line beyond them. */
static double value_at(const struct line *line, int field, double u)
{
    int low = 0, high = line->count - 1;
    while (high - low > 1)
        *(line->at[(low + high) / 2].u <= u ? &low : &high) = (low + high) / 2;
    const struct point *at = line->at + low;
    const double h = at[1].u - at[0].u, t = (u - at[0].u) / h, mean = chord(at, field);
    const double bulge = t <= 0 || t >= 1
                             ? 0
                             : (1 - t) * ((1 - t) * (slope_at(line, low, field) - mean) -
                                          t * (slope_at(line, high, field) - mean));
    return at[0].value[field] + t * h * (mean + bulge);
}

static double plain_value(const struct line *line, int field, double value)
{
    return line->is_logarithm[field] ? exp(value) : value;
}

/* The rows of two neighbouring lines with one meshed value lie at different u. A line is extended
 * that far, so that the cells between the two are covered. */
static void reach_to(const struct resampler *resampler, struct line *line, const struct line *other)
{
    const enum field field = resampler->meshed;
    if (line->count == 0 || other->count == 0 || by_line(line->row, other->row, -1) != 0)
        return;
    const double least = plain_value(line, field, line->at[0].value[field]),
                 most = plain_value(line, field, line->at[line->count - 1].value[field]);
    for (const struct point *point = other->at; point < other->at + other->count; point++) {
        const double value = plain_value(other, field, point->value[field]);
        if (value >= least - 1e-9 * fabs(least) && value <= most + 1e-9 * fabs(most)) {
            line->low = fmin(line->low, point->u);
            line->high = fmax(line->high, point->u);
        }
    }
}

static bool make_lines(struct resampler *resampler, const struct scatter *scatter)
{
    const int fixed = AXIS_T + AXIS_N - (int)resampler->axis;
    for (size_t first = 0, end = 0; first < scatter->count; first = end) {
        struct line *line = &resampler->lines[resampler->line_count++];
        while (end < scatter->count &&
               by_line(&scatter->rows[first], &scatter->rows[end], fixed) == 0)
            end++;
        *line = (struct line){&scatter->rows[first], resampler->points + first};
        if (!make_line(resampler, line->row, (int)(end - first), line))
            return false;
        line->low = line->count ? line->at[0].u : INFINITY;
        line->high = line->count ? line->at[line->count - 1].u : -INFINITY;
    }
    for (struct line *line = resampler->lines + 1; line < resampler->lines + resampler->line_count;
         line++) {
        reach_to(resampler, line, line - 1);
        reach_to(resampler, line - 1, line);
    }
    return true;
}

/* Raises each cell's miss to that of a straight line across it, at the rows of one line. The miss
 * in p is taken as one in u if that is less, as it is in a liquid. */
static void measure_misses(const struct resampler *resampler, const struct line *line, double *miss)
{
    const double *mesh = resampler->mesh;
    for (int k = 0, cell = 0; k < line->count; k++) {
        const struct point *point = &line->at[k];
        while (cell + 2 < resampler->mesh_count && mesh[cell + 1] <= point->u)
            cell++;
        const double h = mesh[cell + 1] - mesh[cell];
        for (int field = 0; field < FIELDS; field++) {
            const double a = value_at(line, field, mesh[cell]),
                         b = value_at(line, field, mesh[cell + 1]),
                         scale = line->is_logarithm[field] ? fmax(1, fabs(b - a) / h)
                                                           : fabs(a) + fabs(b - a) / h;
            miss[cell] = fmax(
                miss[cell], fabs(a + (b - a) * (point->u - mesh[cell]) / h - point->value[field]) /
                                (scale + 1e-300));
        }
    }
}

static void refine_mesh(struct resampler *resampler, int most)
{
    double *mesh = resampler->mesh, *miss = mesh + MOST_NODES;
    for (int pass = 0, added = 1; pass < PASSES && added > 0; pass++) {
        const int cells = resampler->mesh_count - 1;
        memset(miss, 0, (size_t)cells * sizeof *miss);
        for (size_t k = 0; k < resampler->line_count; k++)
            measure_misses(resampler, &resampler->lines[k], miss);
        double limit = tolerance / 2;
        for (added = most; cells + added >= most && isfinite(limit);) {
            limit *= 2;
            added = 0;
            for (int cell = 0; cell < cells; cell++)
                added += miss[cell] > limit;
        }
        resampler->mesh_count += added;
        for (int cell = cells - 1, to = cells + added; cell >= 0; cell--) {
            const double from = mesh[cell], end = mesh[cell + 1];
            mesh[to--] = end;
            if (miss[cell] > limit)
                mesh[to--] = (from + end) / 2;
        }
    }
}

static bool make_mesh(struct resampler *resampler)
{
    const int most =
        (int)fmax(3, fmin(MOST_NODES, (double)MOST_ROWS / (double)resampler->line_count));
    double low = INFINITY, high = -INFINITY;
    for (const struct line *line = resampler->lines;
         line < resampler->lines + resampler->line_count; line++) {
        low = fmin(low, line->low - 1e-9);
        high = fmax(high, line->high + 1e-9);
    }
    if (!(high > low))
        return false;
    const int cells = (int)fmin(most - 2, ceil((high - low) / first_step));
    for (int k = 0; k <= cells; k++)
        resampler->mesh[k] = low + (high - low) * k / cells;
    resampler->mesh_count = cells + 1;
    refine_mesh(resampler, most);
    return true;
}

static bool add_rows(const struct resampler *resampler, const struct line *line, struct scatter *to)
{
    const double *mesh = resampler->mesh;
    for (int k = 0; line->count > 0 && k < resampler->mesh_count; k++) {
        if ((k + 1 < resampler->mesh_count && mesh[k + 1] < line->low) ||
            (k > 0 && mesh[k - 1] > line->high))
            continue;
        struct scatter_row row = *line->row;
        row.x[resampler->axis] = exp(mesh[k]);
        for (int field = 0; field < FIELDS; field++)
            row.field[field] = plain_value(line, field, value_at(line, field, mesh[k]));
        if (!isfinite(row.field[FIELD_P] + row.field[FIELD_E] + row.field[FIELD_S]))
            continue;
        if (!memory_make_room(&to->rows, sizeof row, to->count, &to->capacity))
            return false;
        to->rows[to->count++] = row;
    }
    return true;
}

static inveos_status replace_rows(struct resampler *resampler, struct scatter *scatter,
                                  inveos_error *error)
{
    struct scatter made = {.fields = scatter->fields & ((1U << FIELDS) - 1),
                           .listener = scatter->listener};
    const char *file = scatter->rows->file, *unknown = resampler->axis == AXIS_N ? "density" : "T",
               *meshed = resampler->axis == AXIS_N ? "T and p" : "density and e";
    bool is_ready = make_lines(resampler, scatter);
    if (is_ready && !make_mesh(resampler))
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: the mesh is in %s, but the %s rises on none of its lines", file, meshed,
                    unknown);
    for (size_t k = 0; is_ready && k < resampler->line_count; k++)
        is_ready = add_rows(resampler, &resampler->lines[k], &made);
    free(scatter->rows);
    *scatter = made;
    if (!is_ready)
        return FAIL_MEMORY(error);
    listener_note(made.listener,
                  "the mesh is in %s, so p, e and s are interpolated to %d values of %s", meshed,
                  resampler->mesh_count, unknown);
    if (resampler->dropped > 0)
        listener_note(made.listener, "rows left out, since the %s does not rise at them: %zu",
                      unknown, resampler->dropped);
    return INVEOS_OK;
}

inveos_status resample(struct scatter *scatter, enum axis axis, struct table *table,
                       inveos_error *error)
{
    size_t count = 0;
    for (const struct scatter_row *row = scatter->rows; row < scatter->rows + scatter->count; row++)
        if (isfinite(row->field[FIELD_P] + row->field[FIELD_E] + row->field[FIELD_S]))
            scatter->rows[count++] = *row;
    scatter->count = count;
    if (count == 0)
        return INVEOS_OK;
    qsort(scatter->rows, count, sizeof *scatter->rows, axis == AXIS_N ? by_isotherm : by_isochore);
    struct resampler resampler = {
        axis, axis == AXIS_N ? FIELD_P : FIELD_E, calloc(count, sizeof(struct point)),
        calloc(count, sizeof(struct line)), .mesh = calloc(MOST_NODES, 2 * sizeof(double))};
    const inveos_status status = resampler.points && resampler.lines && resampler.mesh
                                     ? replace_rows(&resampler, scatter, error)
                                     : FAIL_MEMORY(error);
    table->is_resampled = true;
    free(resampler.points);
    free(resampler.lines);
    free(resampler.mesh);
    return status;
}
