/* Blends the free energies of two stores across a window, so that the result is one too. */
#include "join/join.h"
#include "models/model.h"
#include "support/constants.h"

#include <stdio.h>
#include <stdlib.h>

enum { WINDOW_CELLS = 20, METAL_RICH_PLANES = 3 };

/* The ratios of a window's ends: along T, along density with ionised matter, and for a crust. */
static const double usual_ratio = 3, ionised_ratio = 30, crust_ratio = 2;

/* A greater root mean square of the mismatch is refused. Crusts and cores are further apart. */
static const double gross = 0.2, gross_for_crust = 0.7;

/* The mesh of ionised matter ends here, and has these steps in ln T and ln rho. */
static const double ionised_top[2] = {2e10, 1e11}, ionised_step[2] = {0.06, 0.2};

/* Matter with more metals than the lower store has counts as ionised above this T. */
static const double metals_ionised = 5e6;

struct blend {
    struct overlap overlap;
    bool upper_keeps_zero;
    struct mismatch common, *zeros; /* the second is for each node in X of the present plane */
    bool is_metal_rich;
};

static struct sample moved(struct sample sample, double T, double energy, double entropy)
{
    sample.field[FIELD_E] += energy;
    sample.field[FIELD_S] += entropy;
    sample.field[FIELD_F] += energy - T * entropy;
    sample.field[FIELD_MU_B] += energy - T * entropy;
    return sample;
}

/* The derivatives of f = a + w (b - a). */
static void blend_samples(const struct sample *a, const struct sample *b, struct share w,
                          const double *x, double *field)
{
    const double T = x[AXIS_T], n = x[AXIS_N], f = b->field[FIELD_F] - a->field[FIELD_F],
                 p = b->field[FIELD_P] - a->field[FIELD_P],
                 s = b->field[FIELD_S] - a->field[FIELD_S];
    for (int k = 0; k < FIELD_COUNT; k++)
        field[k] = (1 - w.value) * a->field[k] + w.value * b->field[k];
    field[FIELD_P] += n * n * w.slope[AXIS_N] * f;
    field[FIELD_E] -= T * w.slope[AXIS_T] * f;
    field[FIELD_S] -= w.slope[AXIS_T] * f;
    field[FIELD_MU_B] += n * w.slope[AXIS_N] * f;
    field[FIELD_CV] += T * (2 * w.slope[AXIS_T] * s - w.bend[AXIS_T] * f);
    field[FIELD_CHI_T] = T / field[FIELD_P] *
                         (a->p_T + w.value * (b->p_T - a->p_T) + w.slope[AXIS_T] * p +
                          n * n * (w.mixed * f - w.slope[AXIS_N] * s));
    field[FIELD_CHI_RHO] = n / field[FIELD_P] *
                           (a->p_n + w.value * (b->p_n - a->p_n) +
                            2 * w.slope[AXIS_N] * (p + n * f) + n * n * w.bend[AXIS_N] * f);
}

static bool blend_at(const struct blend *blend, const struct mismatch *zeros,
                     const double x[COORDINATES], double *field)
{
    struct share share = window_share(&blend->overlap.window, x);
    const double sign = blend->upper_keeps_zero ? 1 : -1;
    if (zeros->count == 0 ||
        (blend->is_metal_rich && share.value < 1 && x[AXIS_T] < metals_ionised))
        return false;
    if (blend->is_metal_rich)
        share = (struct share){1};
    struct sample sides[2];
    if (share.value < 1)
        sides[0] = side_sample(blend->overlap.lower, x);
    if (share.value > 0)
        sides[1] = overlap_upper(&blend->overlap, x);
    const int shifted = !blend->upper_keeps_zero;
    if (shifted ? share.value > 0 : share.value < 1)
        sides[shifted] =
            moved(sides[shifted], x[AXIS_T], sign * zeros->energy, sign * zeros->entropy);
    const struct sample *a = &sides[share.value == 1], *b = &sides[share.value > 0];
    blend_samples(a, b, share, x, field);
    return a->is_covered && b->is_covered;
}

static bool fill_line(const void *context, const struct table *table, size_t first)
{
    const struct blend *blend = context;
    const struct mismatch *zeros = &blend->zeros[first / spline_stride(table->count, AXIS_Y)];
    for (int j = 0; j < table->count[AXIS_N]; j++) {
        const size_t node = first + (size_t)j * spline_stride(table->count, AXIS_N);
        double x[COORDINATES] = {[AXIS_Z] = table->Z}, field[FIELD_COUNT] = {0};
        table_position(table, node, x);
        table->present[node] = blend_at(blend, zeros, x, field);
        const bool is_filler = table->has_filler && x[AXIS_N] >= blend->overlap.window.to[AXIS_N];
        for (int k = 0; (table->present[node] || is_filler) && k < FIELD_COUNT; k++)
            if (table->field[k])
                table->field[k][node] = field[k];
    }
    return true;
}

/* The lower side's nodes, then those of the window, and then the upper side's. */
static void lay_out_axis(const struct overlap *overlap, int which, struct new_axis *axis)
{
    const double from = which < AXIS_Y ? overlap->window.from[which] : 0,
                 to = from > 0 ? overlap->window.to[which] : 0;
    if (from == 0) {
        const struct spline_interval range =
            overlap->upper->evaluator.ions || !overlap->lower->evaluator.has_axis[which]
                ? (struct spline_interval){0, INFINITY}
                : overlap_range(overlap, which);
        axis_add_own(axis, overlap->lower, which, range.low, range.high);
        return;
    }
    const double step = pow(to / from, 1.0 / WINDOW_CELLS);
    axis_add_own(axis, overlap->lower, which, 0, from / sqrt(step));
    for (int k = 0; k <= WINDOW_CELLS; k++)
        axis_add(axis, k == WINDOW_CELLS ? to : from * pow(step, k));
    if (!overlap->upper->evaluator.ions) {
        axis_add_own(axis, overlap->upper, which, to * sqrt(step), INFINITY);
        return;
    }
    while (axis->nodes[axis->count - 1] < ionised_top[which]) { /* pairs come as exp(-m / kT) */
        const double x = axis->nodes[axis->count - 1],
                     pairs = fmax(0.02, 0.4 * x / (ELECTRON_MASS * KELVIN_PER_MEV));
        const double next =
            x * exp(which == AXIS_T ? fmin(pairs, ionised_step[which]) : ionised_step[which]);
        axis_add(axis, next * sqrt(next / x) > ionised_top[which] ? ionised_top[which] : next);
    }
}

static inveos_status fill_planes(const struct join *join, struct blend *blend, struct table *table)
{
    const struct evaluator *lower = &blend->overlap.lower->evaluator,
                           *upper = &blend->overlap.upper->evaluator;
    const double *Z = lower->store->nodes[AXIS_Z],
                 top = upper->ions ? lower->high[AXIS_Z]
                                   : fmin(lower->high[AXIS_Z], upper->high[AXIS_Z]);
    const int own = lower->store->plane_count,
              planes = own + (upper->ions && own > 1 && top < 0.5 ? METAL_RICH_PLANES : 0);
    for (int plane = 0; plane < planes && (plane == 0 || plane >= own || Z[plane] <= top);
         plane++) {
        blend->is_metal_rich = plane >= own;
        if (plane > 0) {
            table->is_break_in_Z = plane == own;
            TRY(table_add_plane(
                table,
                plane < own ? Z[plane] : 1 - (1 - top) * (planes - 1 - plane) / METAL_RICH_PLANES,
                join->error));
            table = table->next;
            table->is_break_in_Z = false;
        }
        /* Cold, dense matter is not covered, but anchors the fit of all the hot matter above it. */
        table->has_filler = upper->ions && !blend->is_metal_rich;
        for (int y = 0; plane < own && y < table->count[AXIS_Y]; y++)
            blend->zeros[y] =
                table->stellar
                    ? overlap_mismatch(&blend->overlap,
                                       (double[]){0, 0, table->nodes[AXIS_Y][y], table->Z})
                    : blend->common;
        model_fill(&(struct model){.fill_line = fill_line}, blend, table,
                   &(struct model_options){.threads = join->threads, .listener = join->listener},
                   "blending");
    }
    return INVEOS_OK;
}

/* The axis along which one side reaches furthest below the other, with that side as the lower. */
static int order_sides(struct overlap *overlap)
{
    double furthest = 0;
    int chosen = AXIS_N;
    const struct side *const sides[] = {overlap->lower, overlap->upper};
    for (int k = 0; k < 4; k++) {
        const int axis = k / 2;
        const struct side *lower = sides[k % 2], *upper = sides[1 - k % 2];
        const double reach = side_low(upper, axis) / side_low(lower, axis) *
                             fmin(1, side_high(upper, axis) / side_high(lower, axis) * 4);
        if (lower->evaluator.has_axis[axis] && reach > furthest) {
            furthest = reach;
            chosen = axis;
            *overlap = (struct overlap){lower, upper, overlap->window};
        }
    }
    return chosen;
}

static inveos_status find_window(const struct join *join, struct overlap *overlap,
                                 const double *composition)
{
    static const char *const names[] = {"T", "density", "composition"};
    const bool has_ions = overlap->upper->evaluator.ions,
               is_cold = !overlap->lower->evaluator.has_axis[AXIS_T];
    const int along = has_ions ? -1 : order_sides(overlap);
    const bool is_given = join->window.from[AXIS_T] > 0 || join->window.from[AXIS_N] > 0;
    for (int axis = 0; axis < (has_ions ? AXIS_Y : AXIS_COUNT); axis++) {
        const struct spline_interval range = overlap_range(overlap, axis);
        const double from = axis < AXIS_Y ? join->window.from[axis] : 0, rounding = 1e-9;
        if (overlap->lower->evaluator.has_axis[axis] ? !(range.low < range.high)
                                                     : range.low > range.high * (1 + rounding))
            return FAIL(
                join->error, INVEOS_OUTSIDE,
                "%s and %s do not overlap in %s: one ends at %g, and the other starts at %g",
                overlap->lower->name, overlap->upper->name, names[axis], range.high, range.low);
        if (from > 0 && (from < range.low * (1 - rounding) ||
                         join->window.to[axis] > range.high * (1 + rounding)))
            return FAIL(join->error, INVEOS_OUTSIDE,
                        "the window in %s must lie where both stores have values, from %g to %g",
                        names[axis], range.low, range.high);
    }
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        if ((has_ions ? overlap->window.from[axis] == 0 : axis == along && !is_given) &&
            !overlap_choose(overlap, axis,
                            is_cold                      ? crust_ratio
                            : has_ions && axis == AXIS_N ? ionised_ratio
                                                         : usual_ratio,
                            composition))
            return FAIL(join->error, INVEOS_OUTSIDE,
                        "%s and %s share no window in %s in which both have values",
                        overlap->lower->name, overlap->upper->name, names[axis]);
    }
    return INVEOS_OK;
}

static void describe(struct join *join, const struct blend *blend)
{
    const struct window *window = &blend->overlap.window;
    const inveos_units units = blend->overlap.lower->units.system;
    const bool is_nuclear = units == INVEOS_UNITS_NUCLEAR;
    char parts[2][JOIN_REPORT_BYTES / 3] = {"", ""};
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        if (window->from[axis] > 0)
            snprintf(parts[axis], sizeof parts[axis], "%s%s = %.4g to %.4g %s",
                     axis == AXIS_N && *parts[AXIS_T] ? " and " : "",
                     axis == AXIS_T ? "T"
                     : is_nuclear   ? "nb"
                                    : "rho",
                     window->from[axis], window->to[axis],
                     units_name(units,
                                axis == AXIS_T ? DIMENSION_TEMPERATURE
                                : is_nuclear   ? DIMENSION_NUMBER
                                               : DIMENSION_MASS,
                                DIMENSION_ONE));
    snprintf(join->report, sizeof join->report,
             "the window is %s%s, where the mismatch is %.2g, and at worst %.2g in p and %.2g in f",
             parts[AXIS_T], parts[AXIS_N], blend->common.rms, blend->common.worst_p,
             blend->common.worst_f);
}

static inveos_status fill_table(const struct join *join, struct blend *blend, struct table *table)
{
    const struct side *lower = blend->overlap.lower, *upper = blend->overlap.upper;
    const bool gives_slopes = side_header(lower)->stellar && lower->evaluator.potential &&
                              upper->evaluator.potential && side_low(lower, AXIS_T) > 0;
    const unsigned fields = (side_fields(lower) & side_fields(upper)) |
                            (gives_slopes ? NEED_CV | 1U << FIELD_CHI_RHO | 1U << FIELD_CHI_T : 0);
    struct new_axis *axes = calloc(AXIS_COUNT, sizeof *axes);
    blend->zeros = calloc((size_t)side_header(lower)->node_count[AXIS_Y], sizeof *blend->zeros);
    for (int axis = 0; axes && axis < AXIS_COUNT; axis++)
        lay_out_axis(&blend->overlap, axis, &axes[axis]);
    inveos_status status = axes && blend->zeros
                               ? table_for_join(table, axes, lower, fields, join->error)
                               : FAIL_MEMORY(join->error);
    const struct window *window = &blend->overlap.window;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        table_keep_seams(table, lower, axis, 0,
                         window->from[axis] > 0 ? window->to[axis] : INFINITY);
        table_keep_seams(table, upper, axis, window->from[axis], INFINITY);
    }
    if (status >= 0)
        status = fill_planes(join, blend, table);
    free(axes);
    free(blend->zeros);
    return status;
}

inveos_status join_by_blend(struct join *join, struct table *table)
{
    const struct store *store = join->first->evaluator.store;
    const bool is_cold = !store_has_axis(store, AXIS_T);
    const double composition[COORDINATES] = {
        0, 0, store->nodes[AXIS_Y][store->header->node_count[AXIS_Y] / 2],
        store->nodes[AXIS_Z][store->plane_count / 2]};
    struct blend blend = {{join->first, join->second, join->window}};
    TRY(find_window(join, &blend.overlap, composition));
    blend.upper_keeps_zero = is_cold || blend.overlap.upper == join->first;
    blend.common = overlap_mismatch(&blend.overlap, composition);
    describe(join, &blend);
    if (!(blend.common.rms <= (is_cold ? gross_for_crust : gross)))
        return FAIL(join->error, INVEOS_FIT_FAILED, "%s and %s disagree too much to be joined: %s",
                    join->first->name, join->second->name,
                    blend.common.count ? join->report : "they share no values in the window");
    const double sign = blend.upper_keeps_zero ? 1 : -1;
    const inveos_units units = join->first->units.system;
    listener_note(join->listener, "the zeros of %s are moved by %.4g %s in e and %.4g %s in s",
                  (blend.upper_keeps_zero ? blend.overlap.lower : blend.overlap.upper)->name,
                  sign * blend.common.energy, units_name(units, DIMENSION_ENERGY, DIMENSION_ONE),
                  sign * blend.common.entropy, units_name(units, DIMENSION_ENTROPY, DIMENSION_ONE));
    return fill_table(join, &blend, table);
}
