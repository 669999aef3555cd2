#include "store/plane_survey.h"

#include "store/roughness.h"
#include "support/statistics.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLED_NODES = 50000, LEAST_DIFFERENCE_NODES = 6, DEFECT_AVERAGES = 3 };

/* Eight digits, which is what CompOSE asks for. Tables that give their own derivatives agree with
 * them to about six. */
static const double best_rounding = 3e-8, rounding_with_derivatives = 1e-6;

/* Noise is taken as this multiple of the roughness that this share of the nodes stay below. */
static const double noise_over_roughness = 3, smoothest_share = 0.2;

/* A quadrature errs by this many times the roughness of what it sums. Where f is e - T s, it has
 * the second multiple of that of s. */
static const double quadrature_error = 4, entropy_error = 8;

/* Without a T axis the knots let p meet every node, and p is what such a table is used for. So its
 * roughness counts for no more than this times the step in ln n. */
static const double most_cold_roughness = 1e-4;

double table_rounding(const struct table *table)
{
    const double *const *field = (const double *const *)table->field;
    struct spread spread = {0};
    const double least = field[FIELD_CV] ? rounding_with_derivatives : best_rounding;
    if (!field[FIELD_F] || !field[FIELD_S])
        return least;
    for (size_t node = 0; node < table_size(table);
         node += (table_size(table) / SAMPLED_NODES) | 1) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double e = field[FIELD_E][node], f = field[FIELD_F][node],
                     heat = x[AXIS_T] * field[FIELD_S][node];
        if (table->present[node] && heat != 0)
            spread_add(&spread, (e - f - heat) / (fabs(e) + fabs(f) + fabs(heat)), node);
    }
    return fmax(least, 2 * spread_quantile(&spread, 0.8));
}

double node_spacing(const struct table *table, int axis, int at)
{
    const int low = at > 0 ? at - 1 : at, high = at + 1 < table->count[axis] ? at + 1 : at;
    return high > low ? (table->nodes[axis][high] - table->nodes[axis][low]) / (high - low) : 0;
}

/* How much a field changes over an e-fold along one axis; 0 if it is not tabulated. */
static double change_along(const struct plane_survey *survey, enum field field,
                           const int at[AXIS_COUNT], int axis)
{
    const struct table *table = survey->fitted->table;
    const int *side = survey->side[axis] + at[axis];
    const int down = at[axis] > 0 && side[-1] == side[0],
              up = at[axis] + 1 < table->count[axis] && side[1] == side[0];
    if (!table->field[field] || !(down || up))
        return 0;
    const ptrdiff_t stride = (ptrdiff_t)spline_stride(table->count, axis);
    const double *value = table->field[field] + spline_offset(table->count, at),
                 *x = table->nodes[axis] + at[axis];
    return fabs(value[up * stride] - value[-down * stride]) / (x[up] - x[-down]) *
           node_extent(table, axis, at[axis]);
}

static double change_of(const struct plane_survey *survey, enum field field,
                        const int at[AXIS_COUNT])
{
    return change_along(survey, field, at, AXIS_T) + change_along(survey, field, at, AXIS_N);
}

static double field_or_zero(const struct table *table, enum field field, size_t node)
{
    return table->field[field] ? table->field[field][node] : 0;
}

static void read_node(const struct plane_survey *survey, int i, int j)
{
    const struct table *table = survey->fitted->table;
    const int at[] = {i, j, survey->y};
    const size_t node = spline_offset(table->count, at),
                 k = (size_t)j * (size_t)survey->count[0] + (size_t)i;
    const double *conjugate = table_conjugate_potential(table);
    const double T = table->nodes[AXIS_T][i], n = table->nodes[AXIS_N][j];
    const double p = table->field[FIELD_P][node], e = table->field[FIELD_E][node],
                 s = field_or_zero(table, FIELD_S, node),
                 f = table->field[FIELD_F] ? table->field[FIELD_F][node] : e - T * s;
    const double mu_b = field_or_zero(table, FIELD_MU_B, node),
                 mu_y = conjugate ? table->nodes[AXIS_Y][survey->y] * conjugate[node] : 0;
    const double s_change = change_of(survey, FIELD_S, at),
                 heat = n * node_extent(table, AXIS_T, i) * s_change,
                 work = fabs(p) + 0.1 * change_along(survey, FIELD_P, at, AXIS_N);
    const double f_TT = T > 0 ? -n * field_or_zero(table, FIELD_CV, node) / T : 0,
                 f_nn = field_or_zero(table, FIELD_CHI_RHO, node) * p / (n * n),
                 p_T = T > 0 ? field_or_zero(table, FIELD_CHI_T, node) * p / T : 0;
    const double rows[DERIVED_COUNT][2] = {
        [DERIVED_P] = {p, work},
        [DERIVED_E] = {n * e, n * fabs(e) + heat + 0.1 * work},
        [DERIVED_S] = {n * s, n * (fabs(s) + 0.1 * s_change)},
        [DERIVED_MU] = {mu_b + mu_y, fabs(mu_b) + fabs(mu_y) + change_of(survey, FIELD_MU_B, at)},
        [DERIVED_F] = {n * f, n * fabs(f) + heat + work},
        [DERIVED_F_TT] = {f_TT, fabs(f_TT)},
        [DERIVED_F_NN] = {f_nn, work / (n * n)},
        [DERIVED_P_T] = {p_T, T > 0 ? fabs(p_T) + work / T : 0}};
    for (int row = 0; row < DERIVED_COUNT; row++)
        if (survey->value[row]) {
            survey->value[row][k] = rows[row][0];
            survey->scale[row][k] = rows[row][1];
        }
}

/* Adds the roughness at node `at` of the line that begins at `start`, from nodes low to end - 1. */
static void add_roughness(const struct plane_survey *survey, int axis, size_t start, int at,
                          int low, int end)
{
    const ptrdiff_t stride = axis == AXIS_T ? 1 : survey->count[AXIS_T];
    const int width = end - low < DIFFERENCE_NODES ? end - low : DIFFERENCE_NODES;
    const int centred = at - width / 2, first = centred < low           ? low
                                                : centred > end - width ? end - width
                                                                        : centred;
    double weight[DIFFERENCE_NODES];
    difference_weights(survey->fitted->table->nodes[axis] + first, width, weight);
    for (int row = 0; row < DERIVED_COUNT; row++)
        if (survey->value[row])
            survey->roughness[row][start + (size_t)(at * stride)] +=
                relative_roughness(weight, survey->value[row] + start + first * stride,
                                   survey->scale[row] + start + first * stride, width, stride);
}

/* Whether a run of nodes that holds `from` and `end` may go on past `end`, by one step. */
static bool continues(const struct plane_survey *survey, int axis, int from, int end, int step)
{
    return end + step >= 0 && end + step < survey->count[axis] &&
           survey->side[axis][end + step] == survey->side[axis][from] &&
           !(axis == AXIS_N && (survey->fitted->features->marks[end] & MARK_CORNER));
}

/* No difference crosses a corner or a seam, and that of a node which is present stays out of holes.
 */
static void measure_line(const struct plane_survey *survey, int axis, size_t start)
{
    const size_t stride = axis == AXIS_T ? 1 : (size_t)survey->count[AXIS_T];
    const int count = survey->count[axis];
    const uint8_t *present = survey->present + start;
    for (int at = 0; at < count; at++) {
        const bool in_hole = !present[(size_t)at * stride];
        int low = at, end = at + 1;
        while (at - low < DIFFERENCE_NODES && continues(survey, axis, at, low, -1) &&
               (in_hole || present[(size_t)(low - 1) * stride]))
            low--;
        while (end - at < DIFFERENCE_NODES && continues(survey, axis, at, end - 1, 1) &&
               (in_hole || present[(size_t)end * stride]))
            end++;
        if (end - low >= LEAST_DIFFERENCE_NODES)
            add_roughness(survey, axis, start, at, low, end);
    }
}

/* The weights that integrate the polynomial through some nodes from x0 to x1 (Gauss-Legendre). */
static void quadrature_weights(const double *x, int count, double x0, double x1, double *weight)
{
    const double middle = (x0 + x1) / 2, half = (x1 - x0) / 2, offset = half * sqrt(0.6);
    for (int k = 0; k < count; k++)
        weight[k] = half / 9 *
                    (8 * lagrange_weight(x, count, k, middle) +
                     5 * (lagrange_weight(x, count, k, middle - offset) +
                          lagrange_weight(x, count, k, middle + offset)));
}

/* The error of a sum over a step from a node, in the free energy density. */
static double step_error(const struct plane_survey *survey, enum derived slope, size_t node,
                         double step)
{
    const struct table *table = survey->fitted->table;
    const double T = table->nodes[AXIS_T][node % (size_t)survey->count[AXIS_T]];
    const double of_entropy =
        entropy_error * T * survey->roughness[DERIVED_S][node] * survey->scale[DERIVED_S][node];
    return quadrature_error * step * survey->roughness[slope][node] * survey->scale[slope][node] +
           survey->rounding[DERIVED_F] * survey->scale[DERIVED_F][node] +
           (table->field[FIELD_F] ? 0 : of_entropy);
}

/* The sum of a slope over one step, in T or ln n, from the nodes `first` to end - 1. */
struct quadrature {
    int first, end;
    double step, weight[SPLINE_WIDTH];
    double error_weight[SPLINE_WIDTH]; /* those less the weights without the furthest node */
};

static struct quadrature quadrature_of(const struct plane_survey *survey, int axis, int cell)
{
    const double *nodes = survey->fitted->table->nodes[axis];
    struct quadrature rule = {cell, cell + 2};
    for (int k = 0; rule.end - rule.first < SPLINE_WIDTH && k < 2 * SPLINE_WIDTH; k++) {
        rule.first -= k % 2 == 0 && continues(survey, axis, cell, rule.first, -1);
        rule.end += k % 2 == 1 && continues(survey, axis, cell, rule.end - 1, 1);
    }
    const int count = rule.end - rule.first, own = cell - rule.first, skipped = 2 * own + 2 > count;
    double x[SPLINE_WIDTH] = {0};
    for (int k = 0; k < count; k++)
        x[k] = axis == AXIS_T ? nodes[rule.first + k] : log(nodes[rule.first + k]);
    rule.step = x[own + 1] - x[own];
    if (axis == AXIS_N && count == 2) { /* the trapezoid in volume is exact on a plateau */
        rule.weight[0] = -expm1(-rule.step) / 2;
        rule.weight[1] = expm1(rule.step) / 2;
        return rule;
    }
    quadrature_weights(x, count, x[own], x[own + 1], rule.weight);
    quadrature_weights(x + skipped, count - 1, x[own], x[own + 1], rule.error_weight + skipped);
    for (int k = 0; k < count; k++)
        rule.error_weight[k] -= rule.weight[k];
    return rule;
}

/* Holds each line's change of f over one step against the integral of its slope. */
static void measure_step(const struct plane_survey *survey, int axis, int cell)
{
    const enum derived slope = axis == AXIS_T ? DERIVED_S : DERIVED_P;
    const size_t stride = axis == AXIS_T ? 1 : (size_t)survey->count[AXIS_T];
    const double *n = survey->fitted->table->nodes[AXIS_N], *f = survey->value[DERIVED_F];
    const struct quadrature rule = quadrature_of(survey, axis, cell);
    for (int line = 0; line < survey->count[AXIS_T + AXIS_N - axis]; line++) {
        const size_t start = (size_t)line * (axis == AXIS_T ? (size_t)survey->count[AXIS_T] : 1),
                     low = start + (size_t)cell * stride, high = low + stride;
        const double n_low = n[axis == AXIS_T ? line : cell];
        double defect = f[high] / n[axis == AXIS_T ? line : cell + 1] - f[low] / n_low;
        bool is_real = true; /* a hole's filler says nothing against the nodes beside it */
        double error = 0;
        for (int k = rule.first; k < rule.end; k++) {
            const size_t node = start + (size_t)k * stride;
            const double value = survey->value[slope][node] / (axis == AXIS_T ? -n_low : n[k]);
            defect -= rule.weight[k - rule.first] * value;
            error += rule.error_weight[k - rule.first] * value;
            is_real &= survey->present[node] != 0;
        }
        defect = fabs(defect) - 2 * fabs(error) - step_error(survey, slope, low, rule.step) / n_low;
        for (size_t k = low; k <= high; k += stride)
            if (is_real || !survey->present[k])
                survey->defect[k] = fmax(survey->defect[k], defect);
    }
}

/* A difference can vanish by chance, so each takes the mean of its neighbours along an axis. */
static void average_along(const struct plane_survey *survey, int axis, double *rough)
{
    const size_t stride = axis == AXIS_T ? 1 : (size_t)survey->count[AXIS_T];
    memcpy(survey->scratch, rough, survey->size * sizeof *rough);
    for (size_t k = 0; k < survey->size; k++) {
        const int at = (int)(k / stride % (size_t)survey->count[axis]), *side = survey->side[axis];
        int terms = 1;
        for (int step = -1; step <= 1; step += 2) {
            const size_t near = k + (size_t)step * stride;
            if (at + step < 0 || at + step >= survey->count[axis] || side[at + step] != side[at] ||
                survey->present[near] < survey->present[k])
                continue;
            rough[k] += survey->scratch[near];
            terms++;
        }
        rough[k] /= terms;
    }
}

/* Without f, a table's rounding cannot be measured, and some such tables give their entropy only
 * four digits. The noise that even the smoothest part shows stands in for it. */
static double rounding_of(const struct plane_survey *survey, int row)
{
    struct spread spread = {0};
    for (size_t k = 0; !survey->fitted->table->field[FIELD_F] && k < survey->size; k++)
        if (survey->present[k])
            spread_add(&spread, survey->roughness[row][k], k);
    return fmax(survey->fitted->rounding,
                noise_over_roughness * spread_quantile(&spread, smoothest_share));
}

static void measure_roughness(struct plane_survey *survey)
{
    const struct table *table = survey->fitted->table;
    for (int j = 0; j < survey->count[AXIS_N]; j++)
        measure_line(survey, AXIS_T, (size_t)j * (size_t)survey->count[AXIS_T]);
    for (int i = 0; i < survey->count[AXIS_T]; i++)
        measure_line(survey, AXIS_N, (size_t)i);
    for (int row = 0; row < DERIVED_COUNT; row++) {
        if (!survey->value[row])
            continue;
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            average_along(survey, axis, survey->roughness[row]);
        survey->rounding[row] = rounding_of(survey, row);
    }
    for (int j = 0; survey->count[AXIS_T] == 1 && j < survey->count[AXIS_N]; j++)
        survey->roughness[DERIVED_P][j] = fmin(
            survey->roughness[DERIVED_P][j],
            most_cold_roughness * node_spacing(table, AXIS_N, j) / node_extent(table, AXIS_N, j));
}

static void survey_plane(struct plane_survey *survey)
{
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        for (int k = 1; k < survey->count[axis]; k++)
            survey->side[axis][k] =
                survey->side[axis][k - 1] + (seam_at(survey->fitted->seams, axis, k - 1) != NULL);
    for (int j = 0; j < survey->count[AXIS_N]; j++)
        for (int i = 0; i < survey->count[AXIS_T]; i++)
            read_node(survey, i, j);
    measure_roughness(survey);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        for (int cell = 0; cell + 1 < survey->count[axis]; cell++)
            if (survey->side[axis][cell] == survey->side[axis][cell + 1])
                measure_step(survey, axis, cell);
    for (int pass = 0; pass < 2 * DEFECT_AVERAGES; pass++)
        average_along(survey, pass % 2, survey->defect);
}

static bool is_tabulated(const struct table *table, enum derived derived)
{
    const bool has_T = table->count[AXIS_T] > 1;
    return derived == DERIVED_MU     ? table->field[FIELD_MU_B] != NULL
           : derived == DERIVED_F_TT ? has_T && table->field[FIELD_CV]
           : derived == DERIVED_F_NN ? table->field[FIELD_CHI_RHO] != NULL
           : derived == DERIVED_P_T  ? has_T && table->field[FIELD_CHI_T]
                                     : true;
}

bool plane_survey_create(struct plane_survey *survey, const struct fitted_table *fitted, int y)
{
    const struct table *table = fitted->table;
    const size_t size = spline_stride(table->count, AXIS_Y);
    *survey = (struct plane_survey){fitted,
                                    y,
                                    {table->count[AXIS_T], table->count[AXIS_N]},
                                    size,
                                    table->present + (size_t)y * size};
    survey->scratch = calloc((3 * DERIVED_COUNT + 2) * size, sizeof(double));
    survey->side[AXIS_T] = calloc((size_t)survey->count[0] + (size_t)survey->count[1], sizeof(int));
    if (!survey->scratch || !survey->side[AXIS_T]) {
        plane_survey_free(survey);
        return false;
    }
    survey->side[AXIS_N] = survey->side[AXIS_T] + survey->count[AXIS_T];
    survey->defect = survey->scratch + size;
    for (int row = 0; row < DERIVED_COUNT; row++)
        if (is_tabulated(table, row)) {
            survey->value[row] = survey->scratch + (size_t)(2 + 3 * row) * size;
            survey->scale[row] = survey->value[row] + size;
            survey->roughness[row] = survey->scale[row] + size;
        }
    survey_plane(survey);
    return true;
}

void plane_survey_free(struct plane_survey *survey)
{
    free(survey->scratch);
    free(survey->side[AXIS_T]);
    *survey = (struct plane_survey){0};
}
