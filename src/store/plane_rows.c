/* Turns what a table says at each node into weighted equations for the free energy density.
 *
 * Smoothness along one axis is asked of every coefficient (or difference of two) of the other axis.
 * Asked only at the nodes, it would leave free the shapes that vanish at all of them. */
#include "store/plane.h"

#include <stdlib.h>
#include <string.h>

/* What a kind of row takes of the spline along one axis. */
enum take {
    VALUE,
    MINUS_SLOPE,
    SLOPE,
    ENERGY,   /* f - x f' */
    PRESSURE, /* x f' - f */
    FOURTH_JUMP,
    FIFTH_JUMP,
    COEFFICIENT, /* this and the next come once for each coefficient, not for each node */
    DIFFERENCE,  /* x f' from two neighbouring coefficients */
    CONSTANT,    /* the part being fitted does not vary along this axis */
};

static const enum take takes[ROW_KINDS][2] = {
    [ROW_F] = {VALUE, VALUE},
    [ROW_S] = {MINUS_SLOPE, VALUE},
    [ROW_E] = {ENERGY, VALUE},
    [ROW_P] = {VALUE, PRESSURE},
    [ROW_MU] = {VALUE, SLOPE},
    [ROW_SMOOTH_T4] = {FOURTH_JUMP, COEFFICIENT},
    [ROW_SMOOTH_T5] = {FIFTH_JUMP, COEFFICIENT},
    [ROW_SMOOTH_N] = {DIFFERENCE, FIFTH_JUMP},
    [ROW_SLOPE_T4] = {FOURTH_JUMP, DIFFERENCE},
    [ROW_SLOPE_T5] = {FIFTH_JUMP, DIFFERENCE},
};

struct builder {
    struct plane *plane;
    const struct table *table;
    const struct store *store;
    enum part part;
    int y;
    int nodes[2];
    struct node_values *values; /* these two for each node */
    struct node_errors *errors;
    int *node_of[2];    /* these two for each equation of one kind, along each axis */
    double *earlier[2]; /* what it takes of the hot and of the cold part */
};

static bool varies(const struct builder *builder, int axis)
{
    return builder->part != (axis == AXIS_T ? PART_COLD : PART_HOT);
}

/* Whether a kind of row says anything about this part. */
static bool applies(const struct builder *builder, enum row row)
{
    if (row == ROW_MU && !builder->table->field[FIELD_MU_B])
        return false;
    if (builder->part == PART_HOT)
        return takes[row][AXIS_N] == VALUE || takes[row][AXIS_N] == COEFFICIENT;
    return builder->part == PART_THERMAL || takes[row][AXIS_T] == VALUE || row == ROW_SMOOTH_N;
}

static int equation_count(const struct builder *builder, enum row row, int axis)
{
    const enum take take = takes[row][axis];
    if (!applies(builder, row) || !varies(builder, axis))
        return applies(builder, row);
    return take < COEFFICIENT ? builder->nodes[axis]
                              : builder->plane->strip.count[axis] - (take == DIFFERENCE);
}

/* Equation k along an axis, which lies at or near `node`. */
static struct spline_stencil stencil_of(const struct builder *builder, enum take take, int axis,
                                        int k, int node)
{
    const struct spline_knots *knots = &builder->store->knots[BASIS_POTENTIAL][axis];
    const double x = builder->table->nodes[axis][node],
                 h = node_spacing(builder->table, axis, node);
    switch (take) {
    case VALUE:
        return spline_stencil_at(knots, x, 1, 0);
    case MINUS_SLOPE:
    case SLOPE:
        return spline_stencil_at(knots, x, 0, take == SLOPE ? 1 : -1);
    case ENERGY:
        return spline_stencil_at(knots, x, 1, -x);
    case PRESSURE:
        return spline_stencil_at(knots, x, -1, x);
    case FOURTH_JUMP:
        return spline_stencil_jump(knots, x, 4, pow(h, 4));
    case FIFTH_JUMP:
        return spline_stencil_jump(knots, x, 5, pow(h, 5));
    case DIFFERENCE: {
        const double factor = (axis == AXIS_T ? fmax(x, h) : h) / spline_greville_step(knots, k);
        return (struct spline_stencil){k, 2, {-factor, factor}};
    }
    default:
        return (struct spline_stencil){k, 1, {1}};
    }
}

/* What a row of data takes of the constant 1, exactly. */
static double of_constant(enum take take)
{
    return take == VALUE || take == ENERGY ? 1 : take == PRESSURE ? -1 : 0;
}

static void set_stencils(const struct builder *builder, enum row row, int axis)
{
    const struct store *store = builder->store;
    const struct spline_knots *knots = &store->knots[BASIS_POTENTIAL][axis];
    const struct spline_equations *equations = &builder->plane->rows[row];
    const enum take take = takes[row][axis];
    const bool has_earlier =
        row < DATA_ROWS && builder->part > (axis == AXIS_T ? PART_HOT : PART_COLD);
    const double *earlier =
        axis == AXIS_T ? store->hot : store->cold + (size_t)builder->y * (size_t)knots->count;
    const double *x = builder->table->nodes[axis];
    for (int k = 0, node = 0; k < equations->count[axis]; k++) {
        node =
            take < COEFFICIENT ? k : spline_nearest_node(knots, k, x, builder->nodes[axis], node);
        builder->node_of[axis][k] = node;
        equations->stencils[axis][k] =
            stencil_of(builder, varies(builder, axis) ? take : CONSTANT, axis, k, node);
        const struct spline_stencil whole =
            has_earlier ? stencil_of(builder, take, axis, k, node) : (struct spline_stencil){0};
        builder->earlier[axis][k] = spline_stencil_apply(&whole, earlier);
    }
}

static void set_row(const struct builder *builder, enum row row)
{
    const struct spline_equations *equations = &builder->plane->rows[row];
    set_stencils(builder, row, AXIS_T);
    set_stencils(builder, row, AXIS_N);
    for (int j = 0, at = 0; j < equations->count[AXIS_N]; j++)
        for (int i = 0; i < equations->count[AXIS_T]; i++, at++) {
            const int node =
                builder->node_of[AXIS_N][j] * builder->nodes[AXIS_T] + builder->node_of[AXIS_T][i];
            const struct node_errors *errors = &builder->errors[node];
            /* A number that is exactly zero, with all round it, has no scale to be weighed by. */
            const double trust = errors->row[row] > 1e-140 ? 1 / errors->row[row] : 0;
            builder->plane->trust[row][at] = trust;
            equations->weight[at] = trust * (row < DATA_ROWS ? 1 : errors->smoothness_start);
            if (row < DATA_ROWS)
                equations->target[at] =
                    builder->values[node].row[row] -
                    builder->earlier[AXIS_T][i] * of_constant(takes[row][AXIS_N]) -
                    builder->earlier[AXIS_N][j] * of_constant(takes[row][AXIS_T]);
        }
}

static struct node_values values_at(const struct table *table, const int at[AXIS_COUNT])
{
    const size_t node = spline_offset(table->count, at);
    const double *const *field = (const double *const *)table->field;
    const double *conjugate = table_conjugate_potential(table);
    const double T = table->nodes[AXIS_T][at[AXIS_T]], n = table->nodes[AXIS_N][at[AXIS_N]];
    const double e = field[FIELD_E][node], s = field[FIELD_S] ? field[FIELD_S][node] : 0;
    const double f = field[FIELD_F] ? field[FIELD_F][node] : e - T * s;
    const double mu_b = field[FIELD_MU_B] ? field[FIELD_MU_B][node] : 0;
    const double mu_y = conjugate ? table->nodes[AXIS_Y][at[AXIS_Y]] * conjugate[node] : 0;
    return (struct node_values){{n * f, n * s, n * e, field[FIELD_P][node], mu_b + mu_y},
                                fabs(mu_b) + fabs(mu_y)};
}

static bool allocate_row(const struct builder *builder, enum row row)
{
    struct spline_equations *equations = &builder->plane->rows[row];
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        equations->count[axis] = equation_count(builder, row, axis);
    const size_t along = (size_t)equations->count[AXIS_T],
                 across = (size_t)equations->count[AXIS_N];
    equations->stencils[AXIS_T] = calloc(along + across + 1, sizeof(struct spline_stencil));
    equations->target = calloc(4 * along * across + 1, sizeof(double));
    if (!equations->stencils[AXIS_T] || !equations->target)
        return false;
    equations->stencils[AXIS_N] = equations->stencils[AXIS_T] + along;
    equations->weight = equations->target + along * across;
    equations->residual = equations->weight + along * across;
    builder->plane->trust[row] = equations->residual + along * across;
    return true;
}

static bool set_rows(struct builder *builder, double rounding)
{
    struct plane *plane = builder->plane;
    const size_t nodes = (size_t)builder->nodes[AXIS_T] * (size_t)builder->nodes[AXIS_N];
    const size_t along = (size_t)plane->strip.count[AXIS_T] + (size_t)builder->nodes[AXIS_T];
    const size_t across = (size_t)plane->strip.count[AXIS_N] + (size_t)builder->nodes[AXIS_N];
    builder->values = calloc(nodes, sizeof *builder->values);
    builder->errors = calloc(nodes, sizeof *builder->errors);
    builder->node_of[AXIS_T] = calloc(along + across, sizeof(int));
    plane->scratch = calloc(along * across, sizeof(double));
    bool ready = builder->values && builder->errors && builder->node_of[AXIS_T] && plane->scratch;
    for (size_t node = 0; ready && node < nodes; node++) {
        const int at[] = {(int)(node % (size_t)builder->nodes[AXIS_T]),
                          (int)(node / (size_t)builder->nodes[AXIS_T]), builder->y};
        builder->values[node] = values_at(builder->table, at);
        builder->errors[node] =
            plane_errors(builder->table, rounding, builder->part, at, &builder->values[node]);
    }
    for (int row = 0; ready && row < ROW_KINDS; row++) {
        builder->node_of[AXIS_N] = builder->node_of[AXIS_T] + along;
        builder->earlier[AXIS_T] = plane->scratch;
        builder->earlier[AXIS_N] = plane->scratch + along;
        ready = allocate_row(builder, row);
        if (ready)
            set_row(builder, row);
    }
    free(builder->values);
    free(builder->errors);
    free(builder->node_of[AXIS_T]);
    return ready;
}

bool plane_create(struct plane *plane, const struct table *table, double rounding,
                  const struct store *store, enum part part, int y)
{
    struct builder builder = {plane, table, store, part, y};
    memset(plane, 0, sizeof *plane);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        builder.nodes[axis] = varies(&builder, axis) ? table->count[axis] : 1;
        plane->strip.count[axis] =
            varies(&builder, axis) ? store->header->potential_count[axis] : 1;
    }
    const size_t offset =
        (size_t)y * (size_t)plane->strip.count[AXIS_T] * (size_t)plane->strip.count[AXIS_N];
    plane->strip.coefficients =
        part == PART_HOT ? store->hot : (part == PART_COLD ? store->cold : store->thermal) + offset;
    if (set_rows(&builder, rounding))
        return true;
    plane_free(plane);
    return false;
}

void plane_free(struct plane *plane)
{
    for (int row = 0; row < ROW_KINDS; row++) {
        free(plane->rows[row].stencils[AXIS_T]);
        free(plane->rows[row].target);
    }
    free(plane->scratch);
    memset(plane, 0, sizeof *plane);
}
