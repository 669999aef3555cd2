/* The error that each equation is first allowed: its number's rounding, or the smoothness that
 * matter usually has. Reweighting raises these where the table turns out to be worse. */
#include "store/plane.h"
#include "support/statistics.h"

enum { SAMPLED_NODES = 50000 };

/* Eight digits, which is what CompOSE asks for; and the error of a value that only fills a hole. */
static const double best_rounding = 3e-8, filler_error = 1e-5;

/* A jump of h^m f^(m) is expected to be this times h^6 times the local scale, for steps h in the
 * logarithm. x ln x has about 20 in its fifth derivative, and next to nothing in its fourth. */
static const double fourth_jump = 4, fifth_jump = 20;

/* Where fourth differences reach this share of a quantity's change over an e-fold, the table does
 * not resolve it. Smoothness then starts weak, or the fit would give up the data instead. */
static const double rough_share = 1e-2, rough_start = 1e-3;

double plane_rounding(const struct table *table)
{
    const double *const *field = (const double *const *)table->field;
    struct spread spread = {0};
    if (!field[FIELD_F] || !field[FIELD_S])
        return best_rounding;
    for (size_t node = 0; node < table_size(table);
         node += (table_size(table) / SAMPLED_NODES) | 1) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double e = field[FIELD_E][node], f = field[FIELD_F][node],
                     heat = x[AXIS_T] * field[FIELD_S][node];
        if (table->present[node] && heat != 0)
            spread_add(&spread, (e - f - heat) / (fabs(e) + fabs(f) + fabs(heat)), node);
    }
    return fmax(best_rounding, 2 * spread_quantile(&spread, 0.8));
}

double node_spacing(const struct table *table, int axis, int at)
{
    const int low = at > 0 ? at - 1 : at, high = at + 1 < table->count[axis] ? at + 1 : at;
    return high > low ? (table->nodes[axis][high] - table->nodes[axis][low]) / (high - low) : 0;
}

/* The coordinate, or the step where that is larger, as at T = 0. */
static double extent(const struct table *table, int axis, int at)
{
    return fmax(table->nodes[axis][at], node_spacing(table, axis, at));
}

/* How much a field changes over an e-fold along one axis; 0 if it is not tabulated. */
static double change_along(const struct table *table, enum field field, const int at[AXIS_COUNT],
                           int axis)
{
    const int down = at[axis] > 0, up = at[axis] + 1 < table->count[axis];
    if (!table->field[field] || !(down || up))
        return 0;
    const ptrdiff_t stride = (ptrdiff_t)spline_stride(table->count, axis);
    const double *value = table->field[field] + spline_offset(table->count, at),
                 *x = table->nodes[axis] + at[axis];
    return fabs(value[up * stride] - value[-down * stride]) / (x[up] - x[-down]) *
           extent(table, axis, at[axis]);
}

static double change_of(const struct table *table, enum field field, const int at[AXIS_COUNT])
{
    return change_along(table, field, at, AXIS_T) + change_along(table, field, at, AXIS_N);
}

static bool is_rough(const struct table *table, enum field field, const int at[AXIS_COUNT],
                     double scale)
{
    for (int k = 0; k < 6 && table->field[field]; k++) {
        const int axis = k / 3, count = table->count[axis], centre = at[axis] + 2 * (k % 3 - 1);
        if (count < 5)
            continue;
        const ptrdiff_t stride = (ptrdiff_t)spline_stride(table->count, axis);
        const int shift = (centre < 2 ? 2 : centre > count - 3 ? count - 3 : centre) - at[axis];
        const double *v = table->field[field] + spline_offset(table->count, at) + shift * stride;
        if (fabs(v[-2 * stride] + v[2 * stride] - 4 * (v[-stride] + v[stride]) + 6 * v[0]) >
            rough_share * scale)
            return true;
    }
    return false;
}

/* h^6 for the step in the logarithm. Finer meshes are not trusted to be smoother still, and on
 * coarser ones the weights would vanish in the rounding of the normal equations. */
static double mesh_factor(const struct table *table, int axis, int at)
{
    const double step =
        fmin(0.25, fmax(0.04, node_spacing(table, axis, at) / extent(table, axis, at)));
    return step * step * step * step * step * step;
}

struct node_errors plane_errors(const struct table *table, double rounding, enum part part,
                                const int at[AXIS_COUNT], const struct node_values *values)
{
    const double n = table->nodes[AXIS_N][at[AXIS_N]], *value = values->row;

    /* Energy densities that set the scale: a number near zero is no better known than these. */
    const double s_change = change_of(table, FIELD_S, at),
                 mu_change = change_of(table, FIELD_MU_B, at);
    const double heat = n * extent(table, AXIS_T, at[AXIS_T]) * s_change;
    const double work = fabs(value[ROW_P]) + 0.1 * change_along(table, FIELD_P, at, AXIS_N);
    /* Radiation adds nothing to mu, which therefore shows the scale of the matter under it. */
    const double matter =
        table->field[FIELD_MU_B] ? n * (values->mu_size + mu_change) : heat + work;
    const bool radiant = part == PART_THERMAL && heat > 2 * matter;

    const double relative =
        table->present[spline_offset(table->count, at)] ? rounding : filler_error;
    const double along_T = mesh_factor(table, AXIS_T, at[AXIS_T]),
                 along_n = mesh_factor(table, AXIS_N, at[AXIS_N]);
    const double of_slope = radiant ? along_T * matter : INFINITY;
    const bool rough = is_rough(table, FIELD_S, at, s_change) ||
                       is_rough(table, FIELD_MU_B, at, values->mu_size + mu_change);
    return (struct node_errors){
        .row = {[ROW_F] = relative * (fabs(value[ROW_F]) + heat + work),
                [ROW_S] = relative * (fabs(value[ROW_S]) + 0.1 * n * s_change),
                [ROW_E] = relative * (fabs(value[ROW_E]) + heat + 0.1 * work),
                [ROW_P] = relative * work,
                [ROW_MU] = relative * matter / n,
                [ROW_SMOOTH_T4] = fourth_jump * along_T * heat,
                [ROW_SMOOTH_T5] = fifth_jump * along_T * heat,
                [ROW_SMOOTH_N] =
                    fifth_jump * along_n * fmin(part == PART_COLD ? work : heat, matter),
                [ROW_SLOPE_T4] = fourth_jump * of_slope,
                [ROW_SLOPE_T5] = fifth_jump * of_slope},
        .smoothness_start = rough || part != PART_THERMAL ? rough_start : 1};
}
