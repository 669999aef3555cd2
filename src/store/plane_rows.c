/* Turns what a table says at each node into weighted equations for the free energy density.
 *
 * Smoothness along one axis is asked of every coefficient (or difference of two) of the other axis.
 * Asked only at the nodes, it would leave free the shapes that vanish at all of them. */
#include "store/plane.h"

#include <stdlib.h>
#include <string.h>

/* What a kind of row takes of the spline along one axis. */
enum take {
    OPERATOR, /* that of its derived quantity */
    THIRD_JUMP,
    FOURTH_JUMP,
    FIFTH_JUMP,
    COEFFICIENT, /* this and the next come once for each coefficient, not for each node */
    DIFFERENCE,  /* x f' from two neighbouring coefficients */
};

static const enum take takes[ROW_KINDS][2] = {
    [ROW_SMOOTH_T4] = {FOURTH_JUMP, COEFFICIENT}, [ROW_SMOOTH_T5] = {FIFTH_JUMP, COEFFICIENT},
    [ROW_SMOOTH_N3] = {COEFFICIENT, THIRD_JUMP},  [ROW_SMOOTH_N4] = {COEFFICIENT, FOURTH_JUMP},
    [ROW_SMOOTH_N5] = {COEFFICIENT, FIFTH_JUMP},  [ROW_SMOOTH_TN5] = {DIFFERENCE, FIFTH_JUMP},
    [ROW_SLOPE_T4] = {FOURTH_JUMP, DIFFERENCE},   [ROW_SLOPE_T5] = {FIFTH_JUMP, DIFFERENCE},
};

/* A number that is exactly zero, with all round it, has no scale to be weighed by. */
static const double least_tolerance = 1e-140;

struct builder {
    struct plane *plane;
    const struct table *table;
    const struct seams *seams;
    const uint8_t *marks;
    const struct plane_data *data;
    const struct store *store;
    enum part part;
    int y;
    int *node_of[2];    /* these two for each equation of one kind, along each axis */
    double *earlier[2]; /* what it takes of the hot and of the cold part */
};

static bool varies(const struct builder *builder, int axis)
{
    return builder->part != (axis == AXIS_T ? PART_COLD : PART_HOT);
}

/* What a kind of row takes of the constant 1, exactly. */
static double of_constant(int row, int axis)
{
    const enum take take = takes[row][axis];
    return take == OPERATOR ? derived_operators[row][axis].value : take == COEFFICIENT;
}

/* Whether a kind of row says anything about this part. */
static bool applies(const struct builder *builder, int row)
{
    if (!builder->data->tolerance[row])
        return false;
    if (builder->part == PART_THERMAL)
        return row < ROW_SMOOTH_N3 || row > ROW_SMOOTH_N5;
    const int fixed = builder->part == PART_HOT ? AXIS_N : AXIS_T;
    return of_constant(row, fixed) == 1 &&
           (row >= DATA_ROWS || derived_operators[row][fixed].x_slope == 0);
}

static int equation_count(const struct builder *builder, int row, int axis)
{
    const enum take take = takes[row][axis];
    if (!applies(builder, row) || !varies(builder, axis))
        return applies(builder, row);
    return take < COEFFICIENT ? builder->table->count[axis]
                              : builder->plane->strip.count[axis] - (take == DIFFERENCE);
}

/* h^order times a derivative on one cell, at x. */
static struct spline_stencil derivative_on(const struct builder *builder, int axis, int cell,
                                           double x, int order, double h)
{
    const struct spline_knots *knots = &builder->store->knots[BASIS_POTENTIAL][axis];
    struct spline_stencil stencil = {spline_first(knots, builder->table->nodes[axis][cell]),
                                     knots->degree + 1};
    spline_basis(knots, stencil.first, x, order, stencil.weight);
    for (int k = 0; k < stencil.width; k++)
        stencil.weight[k] *= pow(h, order);
    return stencil;
}

/* Whether the spline's smooth pieces end at a node: at the table's edge, a corner or a seam. */
static bool is_break(const struct builder *builder, int axis, int node)
{
    return node == 0 || node == builder->table->count[axis] - 1 ||
           (axis == AXIS_N && (builder->marks[node] & MARK_CORNER)) ||
           seam_at(builder->seams, axis, node - 1) || seam_at(builder->seams, axis, node);
}

/* Whether a cell is a smooth piece by itself, which its two nodes leave undetermined. */
static bool is_lone_cell(const struct builder *builder, int axis, int cell)
{
    return cell >= 0 && cell + 1 < builder->table->count[axis] && builder->table->count[axis] > 2 &&
           !seam_at(builder->seams, axis, cell) && is_break(builder, axis, cell) &&
           is_break(builder, axis, cell + 1);
}

/* Smoothness at a break. A piece of three nodes or more needs none. One of two is asked to be
 * of low degree, and a lone node beyond a seam to have the curvature of the seam's other end. */
static struct spline_stencil at_break(const struct builder *builder, enum take take, int axis,
                                      int node)
{
    const double *x = builder->table->nodes[axis];
    const int last = builder->table->count[axis] - 1, cell = node - (node == last);
    const struct seam *seam = seam_at(builder->seams, axis, cell);
    const bool has_fourth_jumps = axis == AXIS_T || builder->part == PART_COLD;
    if (take == FIFTH_JUMP && seam && (node == 0 || node == last)) {
        const double h = x[seam->high] - x[seam->low];
        struct spline_stencil stencil = derivative_on(builder, axis, cell, x[seam->low], 2, h);
        const struct spline_stencil other = derivative_on(builder, axis, cell, x[seam->high], 2, h);
        for (int k = 0; k < stencil.width; k++)
            stencil.weight[k] -= other.weight[k];
        return stencil;
    }
    if (take == THIRD_JUMP && is_lone_cell(builder, axis, node))
        return derivative_on(builder, axis, node, x[node], 3, x[node + 1] - x[node]);
    if (take == (has_fourth_jumps ? FOURTH_JUMP : FIFTH_JUMP) && is_lone_cell(builder, axis, node))
        return derivative_on(builder, axis, node, x[node], 4, x[node + 1] - x[node]);
    if (take == FIFTH_JUMP && is_lone_cell(builder, axis, node - 1))
        return derivative_on(builder, axis, node - 1, x[node], 5, x[node] - x[node - 1]);
    return derivative_on(builder, axis, cell, x[node], SPLINE_WIDTH, 1); /* zero */
}

static struct spline_stencil jump_at(const struct builder *builder, enum take take, int axis,
                                     int node)
{
    const int order = 3 + (int)(take - THIRD_JUMP);
    if (is_break(builder, axis, node))
        return at_break(builder, take, axis, node);
    return spline_stencil_jump(&builder->store->knots[BASIS_POTENTIAL][axis],
                               builder->table->nodes[axis][node], order,
                               pow(node_spacing(builder->table, axis, node), order));
}

/* Whether two neighbouring coefficients belong to different sides of a seam. */
static bool is_parted(const struct builder *builder, int axis, int k)
{
    const struct spline_knots *knots = &builder->store->knots[BASIS_POTENTIAL][axis];
    for (const struct seam *seam = builder->seams->at;
         seam < builder->seams->at + builder->seams->count; seam++)
        if (seam->axis == axis &&
            spline_first(knots, builder->table->nodes[axis][seam->low]) + SEAM_KNOT_MULTIPLICITY ==
                k + 1)
            return true;
    return false;
}

/* Equation k along an axis, which lies at or near `node`. */
static struct spline_stencil stencil_of(const struct builder *builder, int row, int axis, int k,
                                        int node)
{
    const struct spline_knots *knots = &builder->store->knots[BASIS_POTENTIAL][axis];
    switch (takes[row][axis]) {
    case OPERATOR:
        return spline_stencil_at(knots, builder->table->nodes[axis][node],
                                 derived_operators[row][axis]);
    case DIFFERENCE: {
        const double h = node_spacing(builder->table, axis, node),
                     length = axis == AXIS_T ? fmax(builder->table->nodes[axis][node], h) : h,
                     factor =
                         is_parted(builder, axis, k) ? 0 : length / spline_greville_step(knots, k);
        return (struct spline_stencil){k, 2, {-factor, factor}};
    }
    case COEFFICIENT:
        return (struct spline_stencil){k, 1, {1}};
    default:
        return jump_at(builder, takes[row][axis], axis, node);
    }
}

static void set_stencils(const struct builder *builder, int row, int axis)
{
    const struct store *store = builder->store;
    const struct spline_knots *knots = &store->knots[BASIS_POTENTIAL][axis];
    const struct spline_equations *equations = &builder->plane->rows[row];
    const bool has_earlier =
        row < DATA_ROWS && builder->part > (axis == AXIS_T ? PART_HOT : PART_COLD);
    const double *earlier =
        plane_coefficients(store, axis == AXIS_T ? PART_HOT : PART_COLD, builder->y).coefficients;
    for (int k = 0, node = 0; k < equations->count[axis]; k++) {
        node = takes[row][axis] < COEFFICIENT || !varies(builder, axis)
                   ? k
                   : spline_nearest_node(knots, k, builder->table->nodes[axis],
                                         builder->table->count[axis], node);
        const struct spline_stencil whole = stencil_of(builder, row, axis, k, node);
        builder->node_of[axis][k] = node;
        equations->stencils[axis][k] =
            varies(builder, axis) ? whole : (struct spline_stencil){0, 1, {1}};
        builder->earlier[axis][k] = has_earlier ? spline_stencil_apply(&whole, earlier) : 0;
    }
}

static void set_row(const struct builder *builder, int row)
{
    const struct spline_equations *equations = &builder->plane->rows[row];
    set_stencils(builder, row, AXIS_T);
    set_stencils(builder, row, AXIS_N);
    for (int j = 0, at = 0; j < equations->count[AXIS_N]; j++)
        for (int i = 0; i < equations->count[AXIS_T]; i++, at++) {
            const int node = builder->node_of[AXIS_N][j] * builder->table->count[AXIS_T] +
                             builder->node_of[AXIS_T][i];
            const double tolerance = builder->data->tolerance[row][node];
            equations->weight[at] = tolerance > least_tolerance ? 1 / tolerance : 0;
            if (row < DATA_ROWS)
                equations->target[at] = builder->data->survey.value[row][node] -
                                        builder->earlier[AXIS_T][i] * of_constant(row, AXIS_N) -
                                        builder->earlier[AXIS_N][j] * of_constant(row, AXIS_T);
        }
}

struct spline_strip plane_coefficients(const struct store *store, enum part part, int y)
{
    const int along_T = part == PART_COLD ? 1 : store->header->potential_count[AXIS_T],
              along_n = part == PART_HOT ? 1 : store->header->potential_count[AXIS_N];
    const size_t offset = (size_t)y * (size_t)along_T * (size_t)along_n;
    return (struct spline_strip){{along_T, along_n},
                                 0,
                                 along_T,
                                 part == PART_HOT
                                     ? store->hot
                                     : (part == PART_COLD ? store->cold : store->thermal) + offset};
}

bool plane_create(struct plane *plane, const struct fitted_table *fitted,
                  const struct plane_data *data, const struct store *store, enum part part, int y)
{
    const struct table *table = fitted->table;
    struct builder builder = {plane, table, fitted->seams, fitted->features->marks,
                              data,  store, part,          y};
    *plane = (struct plane){plane_coefficients(store, part, y)};
    const size_t along = (size_t)plane->strip.count[AXIS_T] + (size_t)table->count[AXIS_T],
                 across = (size_t)plane->strip.count[AXIS_N] + (size_t)table->count[AXIS_N];
    int *node_of = calloc(along + across, sizeof *node_of);
    double *earlier = calloc(along + across, sizeof *earlier);
    bool ready = node_of && earlier;
    for (int axis = AXIS_T; ready && axis <= AXIS_N; axis++) {
        builder.node_of[axis] = node_of + (axis == AXIS_N ? along : 0);
        builder.earlier[axis] = earlier + (axis == AXIS_N ? along : 0);
    }
    for (int row = 0; ready && row < ROW_KINDS; row++) {
        ready = spline_equations_create(&plane->rows[row], equation_count(&builder, row, AXIS_T),
                                        equation_count(&builder, row, AXIS_N));
        if (ready)
            set_row(&builder, row);
    }
    free(node_of);
    free(earlier);
    if (!ready)
        plane_free(plane);
    return ready;
}

void plane_free(struct plane *plane)
{
    for (int row = 0; row < ROW_KINDS; row++)
        spline_equations_free(&plane->rows[row]);
}
