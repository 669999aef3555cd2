/* The error that each equation is allowed: its number's rounding, plus a share of the table's own
 * roughness there. A feature that the mesh does not resolve then cannot spoil the rest, and a
 * correction for stability goes where the data are least sure. */
#include "store/plane.h"

#include <stdlib.h>

/* A row of data is allowed this share of the roughness. The energies, which sum what p and s do,
 * are also allowed this multiple of the first law's defect. */
static const double roughness_share = 0.15, defect_multiple = 2;

/* A jump of h^m f^(m) is allowed these multiples of the error that the data leave in f over a step.
 */
static const double low_jump = 1500, fifth_jump = 7500;

/* A front may bend the spline, but noise may not. So in that error roughness counts many times as
 * much as in a row of data, but not up to the share of the rounding that noise has. And the
 * rounding of a table with few digits counts only so far. */
static const double roughness_in_jump = 2.5, noise_share = 0.3, most_rounding_in_jump = 1e-6;

/* The relative error of a tabulated cv, chi_rho or chi_T. */
static const double derivative_error = 1e-4;

/* An ideal gas has p and e that are polynomials, and so show no roughness, but an f that is not. A
 * quintic follows x ln x only to about this times h^5, and p at the nodes to the second times h^6.
 * Held closer, the fit ripples between the nodes. CompOSE's mesh is fine enough to need little of
 * either, and the estimates fail on meshes coarser than the last. */
static const double logarithm_error = 0.05, nodal_pressure_error = 0.2;
static const double fine_step = 0.1, coarse_step = 0.25;

/* In a table without a T axis, f gives way to p by this share, and p may ripple within a cell by
 * this share of its rise. What the first law fails by then goes into e, not the sound speed. */
static const double cold_energy_error = 1e-3, cold_ripple = 0.005;

/* What fills a hole has this relative error, by depth, and these multiples of its own roughness
 * and defect. */
static const double filler_error[MAX_DEPTH + 1] = {1e-5, 1e-5, 1e-4, 1e-2, 1};
static const double filler_roughness = 10, filler_defect = 5;

/* One node of the plane. */
struct node {
    const struct plane_survey *survey;
    const struct table *table;
    int at[2], depth;
    size_t k;
    double T, n, step[2]; /* the steps are in the logarithm */
    double scale[DATA_ROWS], roughness[DATA_ROWS];
};

static struct node node_of(const struct plane_survey *survey, size_t k)
{
    const struct table *table = survey->fitted->table;
    struct node node = {survey,
                        table,
                        {(int)(k % (size_t)survey->count[0]), (int)(k / (size_t)survey->count[0])},
                        survey->fitted->features->depth[(size_t)survey->y * survey->size + k],
                        k};
    node.T = table->nodes[AXIS_T][node.at[AXIS_T]];
    node.n = table->nodes[AXIS_N][node.at[AXIS_N]];
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        node.step[axis] = table->count[axis] > 1 ? node_spacing(table, axis, node.at[axis]) /
                                                       node_extent(table, axis, node.at[axis])
                                                 : 0;
    for (int row = 0; row < DATA_ROWS; row++) {
        if (!survey->value[row])
            continue;
        node.scale[row] = survey->scale[row][k];
        node.roughness[row] = survey->roughness[row][k];
        if (survey->present[k])
            continue;
        const double defect = filler_defect * node.n * survey->defect[k],
                     work = survey->scale[DERIVED_P][k];
        node.roughness[row] =
            filler_roughness * node.roughness[row] +
            (defect < work ? fmin(1, filler_error[node.depth] + defect / work) : 1);
    }
    return node;
}

/* What a relation between the table's own numbers fails by, beyond what they are allowed. */
static double unexplained(double defect, double allowed)
{
    return fmax(0, fabs(defect) - 3 * allowed);
}

static void allow_for_data(const struct node *node, double allowed[ROW_KINDS])
{
    const struct plane_survey *survey = node->survey;
    double value[DATA_ROWS];
    for (int row = 0; row < DATA_ROWS; row++) {
        value[row] = survey->value[row] ? survey->value[row][node->k] : 0;
        allowed[row] =
            node->scale[row] * (survey->rounding[row] + roughness_share * node->roughness[row] +
                                (row >= DERIVED_F_TT ? derivative_error : 0));
    }
    const double matter = survey->value[DERIVED_MU] ? node->n * node->scale[DERIVED_MU] : INFINITY;
    if (survey->value[DERIVED_F_NN])
        allowed[DERIVED_P] += logarithm_error * pow(node->step[AXIS_N], 5) * node->scale[DERIVED_P];
    else if (survey->count[AXIS_T] > 1)
        allowed[DERIVED_P] += nodal_pressure_error * pow(fmin(fine_step, node->step[AXIS_N]), 6) *
                              fmin(node->scale[DERIVED_P], matter);
    const double defect =
        defect_multiple * node->n * survey->defect[node->k] +
        (survey->count[AXIS_T] == 1 ? cold_energy_error * node->scale[DERIVED_F] : 0);
    allowed[DERIVED_E] += defect;
    allowed[DERIVED_MU] += defect / node->n;
    allowed[DERIVED_F] += defect + node_spacing(node->table, AXIS_T, node->at[AXIS_T]) *
                                       roughness_share * node->roughness[DERIVED_S] *
                                       node->scale[DERIVED_S];
    allowed[DERIVED_F] +=
        unexplained(value[DERIVED_E] - node->T * value[DERIVED_S] - value[DERIVED_F],
                    allowed[DERIVED_F] + allowed[DERIVED_E] + node->T * allowed[DERIVED_S]);
    allowed[DERIVED_MU] +=
        unexplained(node->n * value[DERIVED_MU] - value[DERIVED_F] - value[DERIVED_P],
                    node->n * allowed[DERIVED_MU] + allowed[DERIVED_F] + allowed[DERIVED_P]) /
        node->n;
    const struct seams *seams = survey->fitted->seams;
    const bool is_swallowed = seam_swallows(seams, AXIS_T, node->at[AXIS_T]) ||
                              seam_swallows(seams, AXIS_N, node->at[AXIS_N]);
    for (int row = 0; row < DATA_ROWS; row++)
        if (is_swallowed || (row >= DERIVED_F_TT && node->depth > 0))
            allowed[row] = INFINITY;
}

/* The most that h^3 times the third derivative of f may be on a cell of a cold table. A long cell
 * needs more, since f is no polynomial in n. */
static double ripple_on(const struct node *node, int cell)
{
    if (cell < 0 || cell + 1 >= node->table->count[AXIS_N])
        return INFINITY;
    const double *n = node->table->nodes[AXIS_N] + cell, *p = node->survey->value[DERIVED_P] + cell;
    const double step = n[1] / n[0] - 1, flat = 1e-6;
    return step * ((cold_ripple + step * step / 10) * fabs(p[1] - p[0]) + flat * fabs(p[0]));
}

/* At a corner, the rows of the third and fourth derivative are those of the cell above, and that of
 * the fifth is that of the cell below. */
static void limit_ripple(const struct node *node, double allowed[ROW_KINDS])
{
    const int at = node->at[AXIS_N];
    const double below = ripple_on(node, at - 1), above = ripple_on(node, at), growth = 5;
    const bool is_corner = node->survey->fitted->features->marks[at] & MARK_CORNER;
    const double of_fourth = growth * (is_corner ? above : fmin(below, above)),
                 of_fifth = growth * growth * (is_corner ? below : fmin(below, above));
    allowed[ROW_SMOOTH_N3] = above;
    allowed[ROW_SMOOTH_N4] = is_corner ? of_fourth : fmin(allowed[ROW_SMOOTH_N4], of_fourth);
    allowed[ROW_SMOOTH_N5] = is_corner ? of_fifth : fmin(allowed[ROW_SMOOTH_N5], of_fifth);
}

/* Smoothness is as loose as the surest data that bear on it. */
static void allow_for_smoothness(const struct node *node, double allowed[ROW_KINDS])
{
    const double *rounding = node->survey->rounding, *step = node->step;
    double error[BLENDED_COUNT];
    for (int row = 0; row < BLENDED_COUNT; row++)
        error[row] = !node->survey->value[row]
                         ? INFINITY
                         : node->scale[row] *
                               (fmin(rounding[row], most_rounding_in_jump) +
                                roughness_in_jump *
                                    fmax(0, node->roughness[row] - noise_share * rounding[row]));
    const double T = node_extent(node->table, AXIS_T, node->at[AXIS_T]);
    const double coarseness = fmax(0, pow(fmin(step[AXIS_T], coarse_step), 5) - pow(fine_step, 5));
    const double heat =
        fmin(T * error[DERIVED_S], error[DERIVED_E]) +
        2 * logarithm_error * coarseness * fmin(T * node->scale[DERIVED_S], node->scale[DERIVED_E]);
    /* Radiation adds nothing to mu, which therefore shows the matter under it. */
    const double matter = node->n * error[DERIVED_MU], work = fmin(error[DERIVED_P], matter);
    const double of_slope = heat > 2 * matter ? step[AXIS_T] * step[AXIS_N] * matter : INFINITY;
    allowed[ROW_SMOOTH_T4] = low_jump * step[AXIS_T] * heat;
    allowed[ROW_SMOOTH_T5] = fifth_jump * step[AXIS_T] * heat;
    allowed[ROW_SMOOTH_N3] = INFINITY;
    allowed[ROW_SMOOTH_N4] = low_jump * step[AXIS_N] * work;
    allowed[ROW_SMOOTH_N5] = fifth_jump * step[AXIS_N] * work;
    allowed[ROW_SMOOTH_TN5] = fifth_jump * step[AXIS_N] * fmin(T * error[DERIVED_S], matter);
    allowed[ROW_SLOPE_T4] = low_jump * of_slope;
    allowed[ROW_SLOPE_T5] = fifth_jump * of_slope;
    if (node->survey->count[AXIS_T] == 1)
        limit_ripple(node, allowed);
}

bool plane_data_create(struct plane_data *data, const struct fitted_table *fitted, int y)
{
    *data = (struct plane_data){0};
    if (!plane_survey_create(&data->survey, fitted, y))
        return false;
    const struct plane_survey *survey = &data->survey;
    double *block = calloc(ROW_KINDS * survey->size, sizeof *block);
    if (!block) {
        plane_survey_free(&data->survey);
        return false;
    }
    for (int row = 0; row < ROW_KINDS; row++)
        if (survey->value[row < DATA_ROWS ? row : row >= ROW_SLOPE_T4 ? DERIVED_MU : DERIVED_F])
            data->tolerance[row] = block + (size_t)row * survey->size;
    for (size_t k = 0; k < survey->size; k++) {
        const struct node node = node_of(survey, k);
        double allowed[ROW_KINDS];
        allow_for_data(&node, allowed);
        allow_for_smoothness(&node, allowed);
        for (int row = 0; row < ROW_KINDS; row++)
            block[(size_t)row * survey->size + k] = allowed[row];
    }
    data->block = block;
    return true;
}

void plane_data_free(struct plane_data *data)
{
    plane_survey_free(&data->survey);
    free(data->block);
    *data = (struct plane_data){0};
}
