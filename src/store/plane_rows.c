/* Turns what a table says at each node into weighted equations for the free energy density. */
#include "store/plane.h"

#include <stdlib.h>
#include <string.h>

struct builder {
    struct plane *plane;
    const struct table *table;
    double rounding;
    const struct store *store;
    enum part part;
    int y;
};

static const struct spline_stencil whole = {.first = 0, .width = 1, .weight = {1}};

static int jump_order_along_T(enum row row)
{
    return row == ROW_SMOOTH_T4 || row == ROW_SLOPE_T4 ? 4 : row == ROW_SMOOTH_T5 || row == ROW_SLOPE_T5 ? 5 : 0;
}

/* What a kind of row takes of a spline along one axis, at one node. */
static struct spline_stencil stencil_of(const struct builder *builder, enum row row, int axis, int at)
{
    const struct spline_knots *knots = &builder->store->knots[BASIS_POTENTIAL][axis];
    const double x = builder->table->nodes[axis][at], h = node_spacing(builder->table, axis, at);
    const int order = jump_order_along_T(row);
    if (axis == AXIS_T && order > 0)
        return spline_stencil_jump(knots, x, order, pow(h, order));
    if (axis == AXIS_N && row == ROW_SMOOTH_N)
        return spline_stencil_jump(knots, x, 5, pow(h, 5));
    if (axis == AXIS_N && row == ROW_SLOPE_T4)
        return spline_stencil_at(knots, x, 0, h);
    if (axis == AXIS_N && row == ROW_SLOPE_T5) /* off the node, to see what is flat at every node */
        return spline_stencil_at(knots, x + (at + 1 < builder->table->count[axis] ? 0.4 : -0.2) * h, 0, h);
    if (axis == AXIS_T && (row == ROW_S || row == ROW_E))
        return spline_stencil_at(knots, x, row == ROW_E, row == ROW_E ? -x : -1);
    if (axis == AXIS_N && (row == ROW_P || row == ROW_MU))
        return spline_stencil_at(knots, x, row == ROW_P ? -1 : 0, row == ROW_P ? x : 1);
    /* The thermal part is smoothed in its T derivative, out of reach of the cold part's size. */
    if (axis == AXIS_T && row == ROW_SMOOTH_N && builder->part == PART_THERMAL)
        return spline_stencil_at(knots, x, 0, fmax(x, h));
    return spline_stencil_at(knots, x, 1, 0);
}

/* What such a stencil gives for the constant 1, exactly. */
static double of_constant(enum row row, int axis)
{
    if (row >= DATA_ROWS)
        return 0;
    return axis == AXIS_T ? row != ROW_S : row == ROW_MU ? 0 : row == ROW_P ? -1 : 1;
}

/* Whether a kind of row says anything about this part. */
static bool applies(const struct builder *builder, enum row row)
{
    const bool needs_T = row == ROW_S || row == ROW_E || jump_order_along_T(row) > 0;
    const bool needs_n = row == ROW_P || row == ROW_MU || row == ROW_SMOOTH_N;
    if (row >= ROW_SLOPE_T4)
        return builder->part == PART_THERMAL;
    if (row == ROW_MU && !builder->table->field[FIELD_MU_B])
        return false;
    return !(builder->part == PART_HOT && needs_n) && !(builder->part == PART_COLD && needs_T);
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
    return (struct node_values){{n * f, n * s, n * e, field[FIELD_P][node], mu_b + mu_y}, fabs(mu_b) + fabs(mu_y)};
}

/* Sets the stencils of a kind of row, and starts its targets at minus the earlier parts. */
static void begin_row(const struct builder *builder, enum row row, double *earlier[2])
{
    const struct store *store = builder->store;
    struct spline_equations *equations = &builder->plane->rows[row];
    const double *parts[2] = {
        store->hot, store->cold + (size_t)builder->y * (size_t)store->header->potential_count[AXIS_N]};
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const enum part own = axis == AXIS_T ? PART_HOT : PART_COLD;
        equations->count[axis] = builder->plane->nodes[axis];
        for (int at = 0; at < equations->count[axis]; at++) {
            const struct spline_stencil stencil = stencil_of(builder, row, axis, at);
            const bool varies = builder->part == own || builder->part == PART_THERMAL;
            equations->stencils[axis][at] = varies ? stencil : whole;
            earlier[axis][at] = own < builder->part ? spline_stencil_apply(&stencil, parts[axis]) : 0;
        }
    }
    for (int j = 0; j < equations->count[AXIS_N]; j++)
        for (int i = 0; i < equations->count[AXIS_T]; i++)
            equations->target[j * equations->count[AXIS_T] + i] =
                row >= DATA_ROWS ? 0
                                 : -(earlier[AXIS_T][i] * of_constant(row, AXIS_N) +
                                     earlier[AXIS_N][j] * of_constant(row, AXIS_T));
}

static void set_rows(const struct builder *builder)
{
    struct plane *plane = builder->plane;
    double *earlier[2] = {plane->scratch, plane->scratch + plane->nodes[AXIS_T]};
    for (int row = 0; row < ROW_KINDS; row++)
        if (applies(builder, row))
            begin_row(builder, row, earlier);
    for (int j = 0; j < plane->nodes[AXIS_N]; j++)
        for (int i = 0; i < plane->nodes[AXIS_T]; i++) {
            const int node[] = {i, j, builder->y}, at = j * plane->nodes[AXIS_T] + i;
            const struct node_values values = values_at(builder->table, node);
            const struct node_errors errors = plane_errors(builder->table, builder->rounding, builder->part, node, &values);
            for (int row = 0; row < ROW_KINDS; row++) {
                /* A number that is exactly zero, with all round it, has no scale to be weighed by. */
                const double trust = errors.row[row] > 1e-140 ? 1 / errors.row[row] : 0;
                plane->rows[row].target[at] += row < DATA_ROWS ? values.row[row] : 0;
                plane->rows[row].weight[at] = trust * (row < DATA_ROWS ? 1 : errors.smoothness_start);
                plane->trust[row][at] = trust;
            }
        }
}

static bool allocate(struct plane *plane)
{
    const size_t along = (size_t)plane->nodes[AXIS_T], across = (size_t)plane->nodes[AXIS_N];
    const size_t nodes = along * across, stencils = ROW_KINDS * (along + across);
    const size_t doubles = (4 * ROW_KINDS + 1) * nodes + 1;
    plane->memory = calloc(1, stencils * sizeof(struct spline_stencil) + doubles * sizeof(double));
    if (!plane->memory)
        return false;
    struct spline_stencil *stencil = plane->memory;
    double *values = (double *)(void *)(stencil + stencils);
    for (int row = 0; row < ROW_KINDS; row++, stencil += along + across, values += 4 * nodes) {
        plane->rows[row] = (struct spline_equations){.stencils = {stencil, stencil + along},
                                                     .target = values,
                                                     .weight = values + nodes,
                                                     .residual = values + 2 * nodes};
        plane->trust[row] = values + 3 * nodes;
    }
    plane->scratch = values;
    return true;
}

bool plane_create(struct plane *plane, const struct table *table, double rounding, const struct store *store,
                  enum part part, int y)
{
    const int *count = store->header->potential_count;
    memset(plane, 0, sizeof *plane);
    plane->nodes[AXIS_T] = part == PART_COLD ? 1 : table->count[AXIS_T];
    plane->nodes[AXIS_N] = part == PART_HOT ? 1 : table->count[AXIS_N];
    plane->strip.count[AXIS_T] = part == PART_COLD ? 1 : count[AXIS_T];
    plane->strip.count[AXIS_N] = part == PART_HOT ? 1 : count[AXIS_N];
    const size_t offset = (size_t)y * (size_t)plane->strip.count[0] * (size_t)plane->strip.count[1];
    plane->strip.coefficients =
        part == PART_HOT ? store->hot : (part == PART_COLD ? store->cold : store->thermal) + offset;
    if (!allocate(plane))
        return false;
    set_rows(&(struct builder){plane, table, rounding, store, part, y});
    return true;
}

void plane_free(struct plane *plane)
{
    free(plane->memory);
    plane->memory = NULL;
}
