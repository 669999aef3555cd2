/* Stability as linear inequalities on one plane of a potential's coefficients.
 *
 * B-splines are not negative, so -f_TT > 0 and f_nn > 0 hold at every point if they hold for these
 * derivatives' coefficients. In a seam the blends of e, s and p must rise instead, which their
 * Bernstein coefficients show in the same way. */
#include "spline/constrain.h"
#include "store/join_planes.h"
#include "store/plane.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* A derivative must exceed this share of the terms that it is the sum of, which is several times
 * what the certificate asks for against rounding. */
static const double least_margin = 1024 * DBL_EPSILON, least_derivative = 1e-140;

/* It must also keep this share of the least slope that the table has nearby. A cv that came close
 * to zero would make the sound speed leap. */
static const double least_slope_share = 0.03;

/* On a plateau of a cold table, this dln p / dln n keeps n(p) to eight digits. */
static const double least_cold_stiffness = 3e-5;

/* A cell counts as repaired if cv or dp/dn changed by this share. */
static const double notable_change = 1e-2;

/* Times the error that a neighbouring plane is allowed. Coefficients ring more than values. */
static const double neighbour_share = 1.5;

/* The cells, from `first` to `last`, that a coefficient reaches. */
struct reach {
    int first, last;
};

/* One factor of an inequality, along one axis. */
struct factor {
    struct spline_stencil stencil;
    struct reach reach;
    double span; /* a second derivative of 1 gives the stencil this value; 0 for any other */
};

struct factors {
    int count;
    struct factor *at;
};

struct stabiliser {
    const struct fitted_table *fitted;
    struct store *store;
    int y, node_y;
    struct reach reach_y;
    struct spline_strip plane;
    struct spline_cell *cells[2];
    struct factors factors[2][2]; /* for the derivative along an axis, and then by axis */
    struct spline_equations inequalities[2];
};

/* The cells between two knots. */
static struct reach reach_between(const struct store *store, int axis, int low_knot, int high_knot)
{
    const double *knots = store->knots[BASIS_POTENTIAL][axis].at, *x = store->nodes[axis];
    struct reach reach = {0, 0};
    while (reach.first + 2 < store->header->node_count[axis] && x[reach.first] < knots[low_knot])
        reach.first++;
    for (reach.last = reach.first;
         reach.last + 2 < store->header->node_count[axis] && x[reach.last + 1] < knots[high_knot];)
        reach.last++;
    return reach;
}

/* The Bernstein coefficients of a blend, or of its slope, inside each cell of the axis's seams. */
static void add_blend(const struct stabiliser *stabiliser, enum derived derived, int axis,
                      int order, struct factors *factors)
{
    const struct store *store = stabiliser->store;
    for (int cell = 0; cell + 1 < store->header->node_count[axis]; cell++) {
        if (!seam_at(&store->header->seams, axis, cell))
            continue;
        const struct spline_cell basis =
            derived_basis(store, derived, axis, cell, &stabiliser->cells[axis][cell]);
        double bernstein[SPLINE_WIDTH][SPLINE_WIDTH];
        spline_cell_bernstein(&basis, SPLINE_MAX_DEGREE, order, bernstein);
        for (int b = 0; b < SPLINE_WIDTH - order; b++) {
            struct factor *factor = &factors->at[factors->count++];
            *factor = (struct factor){{basis.first, SPLINE_WIDTH}, {cell, cell}};
            memcpy(factor->stencil.weight, bernstein[b], sizeof bernstein[b]);
        }
    }
}

/* The factors along `axis` of the inequalities for the derivative along `along`. */
static bool list_factors(struct stabiliser *stabiliser, int along, int axis)
{
    const struct store *store = stabiliser->store;
    const struct spline_knots *knots = &store->knots[BASIS_POTENTIAL][axis];
    const struct seams *seams = &store->header->seams;
    struct factors *factors = &stabiliser->factors[along][axis];
    size_t room = (size_t)knots->count;
    for (int k = 0; k < seams->count; k++)
        room += (size_t)(seams->at[k].high - seams->at[k].low) * 2 * SPLINE_WIDTH;
    factors->at = calloc(room, sizeof *factors->at);
    if (!factors->at)
        return false;
    if (axis != along) {
        for (int k = 0; k < knots->count; k++)
            factors->at[factors->count++] =
                (struct factor){{k, 1, {1}}, reach_between(store, axis, k, k + knots->degree + 1)};
        add_blend(stabiliser, along == AXIS_T ? DERIVED_S : DERIVED_P, axis, 0, factors);
        return true;
    }
    for (int k = 0; k + 2 < knots->count; k++) {
        struct factor factor = {spline_stencil_curvature(knots, k),
                                reach_between(store, axis, k + 2, k + knots->degree + 1),
                                (knots->at[k + knots->degree + 1] - knots->at[k + 2]) /
                                    (knots->degree - 1)};
        const struct seam *seam = seam_at(seams, axis, factor.reach.first);
        for (int m = 0; axis == AXIS_T && m < factor.stencil.width; m++)
            factor.stencil.weight[m] *= -1;
        if (!seam || factor.reach.last >= seam->high)
            factors->at[factors->count++] = factor;
    }
    for (int derived = DERIVED_P; derived <= DERIVED_S; derived++)
        if ((derived == DERIVED_P) == (axis == AXIS_N))
            add_blend(stabiliser, derived, axis, 1, factors);
    return true;
}

/* The least -f_TT or f_nn that an inequality allows, or -INFINITY at a kept instability. */
static double least_curvature(const struct stabiliser *stabiliser, int along,
                              const struct reach reach[2])
{
    const struct table *table = stabiliser->fitted->table;
    int middle[AXIS_COUNT] = {0, 0, stabiliser->node_y};
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        middle[axis] = table->count[axis] > 1 ? (reach[axis].first + reach[axis].last + 1) / 2 : 0;
    const size_t node = spline_offset(table->count, middle);
    const double slope = stabiliser->fitted->sure_slopes[along][node],
                 n = table->nodes[AXIS_N][middle[AXIS_N]];
    if (slope >= 0 && table->count[AXIS_T] == 1)
        return fmax(least_slope_share * slope,
                    least_cold_stiffness * table->field[FIELD_P][node] / n) /
               n;
    return slope > 0 && !table->present[node]
               ? 0
               : least_slope_share * slope * (along == AXIS_T ? n : 1 / n);
}

/* An inequality that reaches only holes is left out. */
static bool reaches_table(const struct stabiliser *stabiliser, const struct reach reach[2])
{
    const struct reach reaches[] = {reach[AXIS_T], reach[AXIS_N], stabiliser->reach_y};
    int cells[AXIS_COUNT], at[AXIS_COUNT];
    store_cell_count(stabiliser->store, cells);
    const uint8_t *covered = stabiliser->fitted->covered;
    for (at[AXIS_Y] = reaches[AXIS_Y].first; at[AXIS_Y] <= reaches[AXIS_Y].last; at[AXIS_Y]++)
        for (at[AXIS_N] = reach[AXIS_N].first; at[AXIS_N] <= reach[AXIS_N].last; at[AXIS_N]++)
            for (at[AXIS_T] = reach[AXIS_T].first; at[AXIS_T] <= reach[AXIS_T].last; at[AXIS_T]++)
                if (covered[spline_offset(cells, at)])
                    return true;
    return false;
}

static double sum_of_magnitudes(const struct spline_stencil *stencil, const double *coefficients)
{
    double sum = 0;
    for (int k = 0; k < stencil->width; k++)
        sum += fabs(stencil->weight[k] * coefficients[stencil->first + k]);
    return sum;
}

/* The part that varies only along the derivative's axis goes to the right side, with the margin. */
static double right_side(const struct stabiliser *stabiliser, int along,
                         const struct spline_stencil *const stencil[2])
{
    const struct spline_strip *plane = &stabiliser->plane;
    const struct spline_stencil *across = stencil[AXIS_N];
    double base = 0, size = 0;
    for (int b = 0; b < across->width; b++)
        size += fabs(across->weight[b]) *
                sum_of_magnitudes(stencil[AXIS_T],
                                  plane->coefficients +
                                      (ptrdiff_t)(across->first + b) * plane->count[0]);
    if (store_has_axis(stabiliser->store, AXIS_T)) {
        const double *part =
            plane_coefficients(stabiliser->store, along == AXIS_T ? PART_HOT : PART_COLD,
                               stabiliser->y)
                .coefficients;
        base = spline_stencil_apply(stencil[along], part);
        size += sum_of_magnitudes(stencil[along], part);
    }
    return least_margin * size + least_derivative - base;
}

static bool set_inequalities(struct stabiliser *stabiliser, int along)
{
    const struct factors *factors = stabiliser->factors[along];
    struct spline_equations *set = &stabiliser->inequalities[along];
    if (!list_factors(stabiliser, along, AXIS_T) || !list_factors(stabiliser, along, AXIS_N) ||
        !spline_equations_create(set, factors[AXIS_T].count, factors[AXIS_N].count))
        return false;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        for (int k = 0; k < factors[axis].count; k++)
            set->stencils[axis][k] = factors[axis].at[k].stencil;
    for (int j = 0, at = 0; j < set->count[AXIS_N]; j++)
        for (int i = 0; i < set->count[AXIS_T]; i++, at++) {
            const struct factor *of_T = &factors[AXIS_T].at[i], *of_n = &factors[AXIS_N].at[j];
            const struct reach reach[] = {of_T->reach, of_n->reach};
            const double least = least_curvature(stabiliser, along, reach);
            set->weight[at] = least >= 0 && reaches_table(stabiliser, reach);
            set->target[at] =
                fmax(0, least) * (of_T->span + of_n->span) +
                right_side(stabiliser, along,
                           (const struct spline_stencil *[]){&of_T->stencil, &of_n->stencil});
        }
    return true;
}

static void flag_reach(const struct stabiliser *stabiliser, struct reach along_T,
                       struct reach along_n)
{
    int cells[AXIS_COUNT], at[AXIS_COUNT];
    store_cell_count(stabiliser->store, cells);
    for (at[AXIS_Y] = stabiliser->reach_y.first; at[AXIS_Y] <= stabiliser->reach_y.last;
         at[AXIS_Y]++)
        for (at[AXIS_N] = along_n.first; at[AXIS_N] <= along_n.last; at[AXIS_N]++)
            for (at[AXIS_T] = along_T.first; at[AXIS_T] <= along_T.last; at[AXIS_T]++)
                stabiliser->store->flags[spline_offset(cells, at)] |= CELL_REPAIRED;
}

/* `before` has the plane's coefficients, and then the residuals of each set of inequalities. */
static void record_changes(const struct stabiliser *stabiliser, const double *before)
{
    const struct spline_strip *plane = &stabiliser->plane;
    for (int k = 0; k < plane->count[AXIS_T] * plane->count[AXIS_N]; k++)
        stabiliser->store->header->moved_coefficients += *before++ != plane->coefficients[k];
    for (int along = AXIS_T; along <= AXIS_N; along++) {
        const struct spline_equations *set = &stabiliser->inequalities[along];
        for (int j = 0, at = 0; j < set->count[AXIS_N]; j++)
            for (int i = 0; i < set->count[AXIS_T]; i++, at++, before++)
                if (set->weight[at] != 0 &&
                    fabs(set->residual[at] - *before) > notable_change * fabs(*before))
                    flag_reach(stabiliser, stabiliser->factors[along][AXIS_T].at[i].reach,
                               stabiliser->factors[along][AXIS_N].at[j].reach);
    }
}

static double *copy_state(const struct stabiliser *stabiliser)
{
    const struct spline_equations *sets = stabiliser->inequalities;
    const double *arrays[] = {stabiliser->plane.coefficients, sets[0].residual, sets[1].residual};
    const int *counts[] = {stabiliser->plane.count, sets[0].count, sets[1].count};
    size_t starts[COUNT_OF(arrays) + 1] = {0};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        starts[k + 1] = starts[k] + (size_t)counts[k][0] * (size_t)counts[k][1];
    double *copy = calloc(starts[COUNT_OF(arrays)], sizeof *copy);
    for (size_t k = 0; copy && k < COUNT_OF(arrays); k++)
        memcpy(copy + starts[k], arrays[k], (starts[k + 1] - starts[k]) * sizeof *copy);
    return copy;
}

/* A front that moves with Yq makes the spline ring in the planes beside it, where the table itself
 * is smooth. So a plane of coefficients is at least as unsure as the nodes' planes on either side.
 */
static bool allow_for_neighbours(const struct stabiliser *stabiliser, const struct plane_data *data)
{
    const struct table *table = stabiliser->fitted->table;
    const size_t size = spline_stride(table->count, AXIS_Y);
    for (int y = stabiliser->node_y - 1; y <= stabiliser->node_y + 1; y += 2) {
        struct plane_data beside;
        if (y < 0 || y >= table->count[AXIS_Y])
            continue;
        if (!plane_data_create(&beside, stabiliser->fitted, y))
            return false;
        for (int row = 0; row < ROW_KINDS; row++)
            for (size_t k = 0; data->tolerance[row] && k < size; k++)
                if (table->present[(size_t)y * size + k])
                    data->tolerance[row][k] =
                        fmax(data->tolerance[row][k], neighbour_share * beside.tolerance[row][k]);
        plane_data_free(&beside);
    }
    return true;
}

static enum spline_result correct(const struct stabiliser *stabiliser, enum part part)
{
    struct plane_data data;
    struct plane plane = {0};
    double *before = copy_state(stabiliser);
    if (!before || !plane_data_create(&data, stabiliser->fitted, stabiliser->node_y)) {
        free(before);
        return SPLINE_NO_MEMORY;
    }
    const bool ready =
        allow_for_neighbours(stabiliser, &data) &&
        plane_create(&plane, stabiliser->fitted, &data, stabiliser->store, part, stabiliser->y);
    plane_data_free(&data);
    enum spline_result result = SPLINE_NO_MEMORY;
    if (ready) {
        result = spline_constrain(&stabiliser->plane, plane.rows, ROW_KINDS,
                                  stabiliser->inequalities, 2);
        plane_free(&plane);
        spline_count_violations(&stabiliser->plane, stabiliser->inequalities, 2);
#pragma omp critical(inveos_flags)
        record_changes(stabiliser, before);
    }
    free(before);
    return result;
}

enum spline_result plane_stabilise(const struct fitted_table *fitted, struct store *store, int y)
{
    const struct spline_knots *knots = store->knots[BASIS_POTENTIAL];
    const int *nodes = store->header->node_count;
    const enum part part = store_has_axis(store, AXIS_T) ? PART_THERMAL : PART_COLD;
    struct stabiliser stabiliser = {
        .fitted = fitted,
        .store = store,
        .y = y,
        .node_y = nearest_present_plane(fitted->table, spline_greville(&knots[AXIS_Y], y)),
        .reach_y = reach_between(store, AXIS_Y, y, y + knots[AXIS_Y].degree + 1),
        .plane = plane_coefficients(store, part, y)};
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        stabiliser.cells[axis] = spline_cells_create(&knots[axis], store->nodes[axis], nodes[axis]);
    enum spline_result result = SPLINE_NO_MEMORY;
    if (stabiliser.cells[AXIS_T] && stabiliser.cells[AXIS_N] &&
        set_inequalities(&stabiliser, AXIS_T) && set_inequalities(&stabiliser, AXIS_N))
        result = spline_count_violations(&stabiliser.plane, stabiliser.inequalities, 2) > 0
                     ? correct(&stabiliser, part)
                     : SPLINE_OK;
    for (int along = AXIS_T; along <= AXIS_N; along++) {
        free(stabiliser.cells[along]);
        free(stabiliser.factors[along][AXIS_T].at);
        free(stabiliser.factors[along][AXIS_N].at);
        spline_equations_free(&stabiliser.inequalities[along]);
    }
    return result;
}
