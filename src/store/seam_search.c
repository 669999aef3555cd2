/* Each side's f is continued across a cell by the cubic through its last two tangents. At a phase
 * transition the two continuations cross or touch. At a jump they stay apart, by far more than
 * such a continuation errs in the cells nearby. */
#include "store/seam_search.h"

#include "store/bad_nodes.h"
#include "store/first_law.h"
#include "store/roughness.h"

#include <stdlib.h>

enum { LEAST_NODES = 6, LEAST_LINES = 3, WIDEST_SEAM = 12, SAMPLES = 16, WITNESS_CELLS = 2 };

/* A jump exceeds this many times the errors nearby, and this share of the range that stability
 * allows the step. A smaller one only bends the fit slightly. */
static const double jump_over_error = 8, least_jump = 0.05, least_pressure_jump = 1e-3;

/* It keeps this share of its height all across the cell. */
static const double least_kept_height = 0.1;

/* A seam costs consistency on every line that crosses it. So the jump must show on this share of
 * them, or on the second share if it is gross: this many times the range that stability allows. */
static const double least_line_share = 0.12, least_gross_share = 0.03, gross_jump = 3;

/* A seam is widened while a quantity rises across it by less than this share of the slopes beside
 * it. The last share of the lines are left to the fit's correction for stability. */
static const double least_rise = 0.1, outlying_lines = 0.003;

/* The table's f and slope at a node, less those that the two nodes beyond it on one side predict.
 */
struct mismatch {
    double f, slope;
};

struct evidence {
    size_t lines, jumps, gross_jumps, pressure_jumps;
    double greatest;
};

static struct mismatch mismatch_of(struct tangent far, struct tangent near, struct tangent next)
{
    const double step = near.x - far.x, secant = (near.f - far.f) / step, d = next.x - near.x;
    const double square = (near.slope - secant) / step,
                 cubic = (near.slope + far.slope - 2 * secant) / (step * step);
    return (struct mismatch){next.f - near.f - d * (near.slope + d * (square + (d + step) * cubic)),
                             next.slope - near.slope -
                                 d * (2 * square + (3 * d + 2 * step) * cubic)};
}

/* A line of the table: `count` consecutive usable nodes. */
struct line {
    const struct table *table;
    int axis, count;
    size_t first, stride;
    const struct tangent *tangents;
};

static struct mismatch from_below(const struct line *line, int cell)
{
    return mismatch_of(line->tangents[cell - 1], line->tangents[cell], line->tangents[cell + 1]);
}

static struct mismatch from_above(const struct line *line, int cell)
{
    return mismatch_of(line->tangents[cell + 2], line->tangents[cell + 1], line->tangents[cell]);
}

static double step_of(const struct line *line, int cell)
{
    return line->tangents[cell + 1].x - line->tangents[cell].x;
}

/* The least distance between the two sides' f within the cell, or 0 if they nearly meet. */
static double separation(const struct line *line, int cell)
{
    const double step = step_of(line, cell);
    const bool has_below = cell > 0, has_above = cell + 2 < line->count;
    struct mismatch low = {0}, high = {0}; /* the upper side less the lower, at the two ends */
    if (has_below)
        high = from_below(line, cell);
    if (has_above) {
        low = from_above(line, cell);
        low = (struct mismatch){-low.f, -low.slope};
    }
    if (!has_below)
        high = (struct mismatch){low.f + step * low.slope, low.slope};
    if (!has_above)
        low = (struct mismatch){high.f - step * high.slope, high.slope};
    const double rise = high.f - low.f, linear = step * low.slope,
                 cubic = linear + step * high.slope - 2 * rise;
    double least = INFINITY;
    for (int k = 0; k <= SAMPLES; k++) {
        const double u = (double)k / SAMPLES,
                     gap = low.f + u * (linear + u * (rise - linear - cubic + u * cubic));
        least = fmin(least, low.f < 0 ? -gap : gap);
    }
    return least > least_kept_height * fmax(fabs(low.f), fabs(high.f)) ? least : 0;
}

/* ln p at a node, less what the nodes beyond it on one side predict; 0 if that cannot be said. */
static double pressure_mismatch(const struct line *line, int node, int side)
{
    enum { SUPPORT = 4 };
    const int first = side < 0 ? node - SUPPORT : node + 1;
    if (first < 0 || first + SUPPORT > line->count)
        return 0;
    const struct tangent *from = line->tangents + first;
    const double x[] = {from[0].x, from[1].x, from[2].x, from[3].x};
    double mismatch = 0;
    for (int k = 0; k < SUPPORT; k++) {
        if (!(from[k].slope > 0 && line->tangents[node].slope > 0))
            return 0;
        mismatch += lagrange_weight(x, SUPPORT, k, line->tangents[node].x) *
                    log(line->tangents[node].slope / from[k].slope);
    }
    return mismatch;
}

/* No matter has a jump in p with density, even where that in f is too small to show. A flat step is
 * a phase transition, though, and is not one. */
static bool pressure_jumps(const struct line *line, int cell)
{
    const double *p = line->table->field[FIELD_P] + line->first + (size_t)cell * line->stride;
    const double by_below = pressure_mismatch(line, cell + 1, -1);
    if (!(fabs(by_below) > least_pressure_jump))
        return false;
    const double by_above = -pressure_mismatch(line, cell, 1);
    const bool falls = p[line->stride] < p[0] * (1 - least_pressure_jump);
    const double jump = falls ? -fmax(by_below, by_above) : fmin(by_below, by_above);
    double error = 0;
    for (int k = 0; jump > least_pressure_jump && k < WITNESS_CELLS; k++)
        error = fmax(error, fmax(fabs(pressure_mismatch(line, cell - k, -1)),
                                 fabs(pressure_mismatch(line, cell + 1 + k, 1))));
    return jump > fmax(least_pressure_jump, jump_over_error * error);
}

static void examine_cell(const struct line *line, int cell, struct evidence *evidence)
{
    const double jump = separation(line, cell);
    evidence->lines++;
    if (line->axis == AXIS_N && pressure_jumps(line, cell)) {
        evidence->pressure_jumps++;
        evidence->greatest = fmax(evidence->greatest, jump);
    }
    double error = 0;
    for (int k = 1; jump > 0 && k <= WITNESS_CELLS; k++) {
        if (cell - k > 0)
            error = fmax(error, fabs(from_below(line, cell - k).f));
        if (cell + k + 2 < line->count)
            error = fmax(error, fabs(from_above(line, cell + k).f));
    }
    if (!(jump > jump_over_error * error))
        return;
    const struct step_bounds bounds =
        step_bounds_at(line->table, line->axis, line->first + (size_t)cell * line->stride);
    if (jump < bounds.noise || jump < least_jump * bounds.width)
        return;
    evidence->jumps++;
    evidence->gross_jumps += jump > gross_jump * bounds.width;
    evidence->greatest = fmax(evidence->greatest, jump);
}

static void gather_evidence(const struct table *table, const struct features *features, int axis,
                            struct tangent *tangents, struct evidence *evidence)
{
    const int count = table->count[axis];
    const size_t stride = spline_stride(table->count, axis);
    for (size_t number = 0; number < table_size(table) / (size_t)count; number++) {
        const size_t start = spline_line_start(table->count, axis, number);
        for (int first = 0, end = 0; first < count; first = ++end) {
            for (; end < count && node_is_usable(table, features, start + (size_t)end * stride);
                 end++)
                tangents[end - first] = tangent_at(table, axis, start + (size_t)end * stride);
            const struct line line = {table,  axis,    end - first, start + (size_t)first * stride,
                                      stride, tangents};
            for (int cell = 0; line.count >= LEAST_NODES && cell + 1 < line.count; cell++)
                examine_cell(&line, cell, &evidence[first + cell]);
        }
    }
}

/* A quantity's mean slope across a seam, as a share of the slopes beside it; 1 where those are
 * flat.
 */
static double relative_rise(const struct table *table, const double *values, size_t start,
                            struct seam seam)
{
    const double *x = table->nodes[seam.axis], rounding = 1e-5;
    const size_t stride = spline_stride(table->count, seam.axis);
    const int cells[][2] = {
        {seam.low, seam.high}, {seam.low - 1, seam.low}, {seam.high, seam.high + 1}};
    double slopes[] = {NAN, NAN, NAN};
    for (int k = 0; k < 3; k++) {
        const size_t from = start + (size_t)cells[k][0] * stride,
                     to = start + (size_t)cells[k][1] * stride;
        if (cells[k][0] >= 0 && cells[k][1] < table->count[seam.axis] && table->present[from] &&
            table->present[to])
            slopes[k] =
                (values[to] - values[from] + (k ? -rounding : rounding) * fabs(values[to])) /
                (x[cells[k][1]] - x[cells[k][0]]);
    }
    const double lesser = fmin(slopes[1], slopes[2]), greater = fmax(slopes[1], slopes[2]);
    return lesser > 0 && !isnan(slopes[0]) ? 2 * slopes[0] / (lesser + greater) : 1;
}

/* The least of those rises, but for a few outlying lines. */
static double rise_across(const struct table *table, struct seam seam)
{
    enum { BINS = 100 };
    size_t lines = 0, in_bin[BINS + 1] = {0};
    for (; table; table = table->next)
        for (size_t k = 0; k < table_size(table) / (size_t)table->count[seam.axis]; k++, lines++) {
            const size_t start = spline_line_start(table->count, seam.axis, k);
            const double rise =
                seam.axis == AXIS_N
                    ? relative_rise(table, table->field[FIELD_P], start, seam)
                    : fmin(relative_rise(table, table->field[FIELD_E], start, seam),
                           relative_rise(table, table->field[FIELD_S], start, seam));
            in_bin[(int)(BINS * fmin(1, fmax(0, rise)))]++;
        }
    int bin = 0;
    for (size_t below = in_bin[0]; bin < BINS && (double)below <= outlying_lines * (double)lines;)
        below += in_bin[++bin];
    return (double)bin / BINS;
}

/* The blend's least Bernstein slope is rise - steepness (1 - rise). This leaves it a third. */
static double steepness_for(double rise)
{
    return rise < 0.6 ? 2 * rise / (3 * (1 - rise)) : 1;
}

static void add_seam(const struct table *table, struct seam seam, double jump, struct seams *seams)
{
    const int cell = seam.low, last = table->count[seam.axis] - 1;
    while (seam.high - seam.low < WIDEST_SEAM && seam.high - seam.low < last / 2 &&
           rise_across(table, seam) < least_rise) {
        if (seam.high < last && (seam.low == 0 || seam.high - cell - 1 <= cell - seam.low))
            seam.high++;
        else
            seam.low--;
    }
    while (seams->count > 0 && seams->at[seams->count - 1].axis == seam.axis &&
           seams->at[seams->count - 1].high >= seam.low) {
        const struct seam before = seams->at[--seams->count];
        seam.low = before.low < seam.low ? before.low : seam.low;
        seam.high = before.high > seam.high ? before.high : seam.high;
        jump = fmax(jump, seams->jump[seams->count]);
    }
    if (seams->count < MAX_SEAMS) {
        seams->at[seams->count] = seam;
        seams->steepness[seams->count] = steepness_for(rise_across(table, seam));
        seams->jump[seams->count++] = jump;
    }
}

static bool shows_on(size_t lines, double share, const struct evidence *evidence)
{
    return lines > 0 && (lines >= LEAST_LINES || lines == evidence->lines) &&
           (double)lines >= share * (double)evidence->lines;
}

static bool is_seam(const struct evidence *evidence)
{
    return shows_on(evidence->jumps, least_line_share, evidence) ||
           shows_on(evidence->gross_jumps, least_gross_share, evidence) ||
           shows_on(evidence->pressure_jumps, least_line_share, evidence);
}

static const struct known_jump *known_jump_in(const struct table *table, int axis, int cell)
{
    const double *ends = table->nodes[axis] + cell, margin = 1e-6 * (ends[1] - ends[0]);
    for (int k = 0; k < table->known_jump_count; k++) {
        const struct known_jump *jump = &table->known_jumps[k];
        if (jump->axis == axis && jump->from < ends[1] - margin && jump->to > ends[0] + margin)
            return jump;
    }
    return NULL;
}

static inveos_status find_among_good_nodes(const struct table *table,
                                           const struct features *features, struct seams *seams,
                                           inveos_error *error)
{
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const int count = table->count[axis];
        struct tangent *tangents = calloc((size_t)count, sizeof *tangents);
        struct evidence *evidence = calloc((size_t)count, sizeof *evidence);
        const bool ready = tangents && evidence;
        int plane = 0;
        for (const struct table *at = table; ready && at && count >= LEAST_NODES; at = at->next)
            gather_evidence(at, &features[plane++], axis, tangents, evidence);
        for (int cell = 0; ready && cell + 1 < count; cell++) {
            const struct evidence found = evidence[cell];
            const struct known_jump *known = known_jump_in(table, axis, cell);
            if (known || is_seam(&found))
                add_seam(table, (struct seam){axis, cell, cell + 1},
                         fmax(found.greatest, known ? known->height : 0), seams);
        }
        free(tangents);
        free(evidence);
        if (!ready)
            return FAIL_MEMORY(error);
    }
    return INVEOS_OK;
}

inveos_status seams_find(const struct mapped_table *mapped, const struct features *features,
                         struct seams *seams, inveos_error *error)
{
    const int planes = table_plane_count(mapped->table);
    *seams = (struct seams){0};
    for (int plane = 0; plane < planes; plane++)
        bad_nodes_mark(&mapped[plane], seams, features[plane].marks);
    TRY(find_among_good_nodes(mapped->table, features, seams, error));
    for (int plane = 0; plane < planes && seams->count > 0; plane++)
        bad_nodes_mark(&mapped[plane], seams, features[plane].marks);
    return INVEOS_OK;
}
