/* The quantities of a point's site: its columns, and what is known of its cell.
 *
 * A fraction's spline is held between zero and twice its linear interpolant, so it vanishes where
 * the table has none and cannot ring past a step. Mass fractions are then rescaled to the sum that
 * the table has there. Neither changes a value at a node. */
#ifndef THERMO_COLUMNS_H
#define THERMO_COLUMNS_H

#include "store/column.h"
#include "thermo/contract.h"

/* A limited fraction keeps this share of its linear interpolant, so that their sum is never zero.
 */
#define LEAST_FRACTION_SHARE 1e-30

/* A sum of mass fractions that is this near to 1 differs from it only by the table's rounding. */
#define FRACTION_SUM_ROUNDING 1e-4

enum { CORNERS = 1 << AXIS_COUNT };

/* What the columns of one point share. */
struct column_point {
    struct spline_frame frame;
    ptrdiff_t first, corner,
        stride[AXIS_COUNT]; /* in nodes: of the coefficients, and of the cell */
    double u[AXIS_COUNT];
    double rescale; /* of the mass fractions; 0 until it is known */
    int group;      /* whose limited fractions are below */
    double limited[COLUMN_GROUP], linear[COLUMN_GROUP];
};

SPLINE_INLINE void begin_columns(const struct evaluator *evaluator, const struct block *block,
                                 int k, struct column_point *point)
{
    point->first = point->corner = 0;
    point->rescale = 0;
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const int number = block->site[k].cell[axis];
        const struct spline_cell *cell = &evaluator->cells[BASIS_COLUMN][axis][number];
        const double u = spline_local(cell, block->mapped[axis][k]);
        spline_frame_set(&point->frame, axis, cell, block->mapped[axis][k], 0, CUBIC_WIDTH);
        point->stride[axis] =
            evaluator->has_axis[axis]
                ? (ptrdiff_t)spline_stride(evaluator->store->header->node_count, axis)
                : 0;
        point->first += cell->first * point->stride[axis];
        point->corner += number * point->stride[axis];
        point->u[axis] = u < 0 ? 0 : u > 1 ? 1 : u;
    }
}

/* Asks the cache for the first group of mass fractions round a site. */
SPLINE_OUTLINE void prefetch_fractions(const struct evaluator *evaluator, const struct site *site)
{
    const struct column_layout *group = &evaluator->columns[evaluator->mass_fractions[0]];
    const int *count = evaluator->store->header->node_count;
    const ptrdiff_t node = group->spacing * group->bytes, line = sizeof(struct spline_weights);
    int first[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        first[axis] = evaluator->cells[BASIS_COLUMN][axis][site->cell[axis]].first;
    for (int pass = 0; pass < 2; pass++) {
        const int width = pass ? 2 : CUBIC_WIDTH;
        const char *from = (const char *)(pass ? group->nodes : group->coefficients) +
                           node * (ptrdiff_t)spline_offset(count, pass ? site->cell : first);
        for (int row = 0; row < width * width; row++)
            for (ptrdiff_t at = 0; at < width * node + line - 1; at += line)
                prefetch_line(from +
                              node * count[AXIS_T] *
                                  (row % width + (ptrdiff_t)(row / width) * count[AXIS_N]) +
                              (at < width * node ? at : width * node - 1));
    }
}

/* Contracts `width` nodes on each axis, of one column or of a group that lies side by side. The
 * nodes along T are next to each other, so a `pair` holds two of them, and T is contracted last. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types */
#define DEFINE_COLUMN_SUM(name, number, count)                                                     \
    SPLINE_INLINE void name(const void *array, ptrdiff_t spacing, const ptrdiff_t *stride,         \
                            const double *const *weights, int width, double *sums)                 \
    {                                                                                              \
        typedef number pair __attribute__((vector_size(sizeof(number) * 2 * count)));              \
        pair line[CUBIC_WIDTH / 2] = {{0}}, values;                                                \
        number across[CUBIC_WIDTH], nodes[CUBIC_WIDTH][count], sum[count] = {0};                   \
        SPLINE_UNROLL                                                                              \
        for (int j = 0; j < width; j++)                                                            \
            across[j] = (number)weights[AXIS_N][j];                                                \
        for (int l = 0; l < width; l++) {                                                          \
            SPLINE_UNROLL                                                                          \
            for (ptrdiff_t i = 0; i < width / 2; i++) {                                            \
                const number *row = (const number *)array +                                        \
                                    spacing * (l * stride[AXIS_Y] + 2 * i * stride[AXIS_T]);       \
                pair plane = {0};                                                                  \
                SPLINE_UNROLL                                                                      \
                for (int j = 0; j < width; j++) {                                                  \
                    memcpy(&values, row + spacing * j * stride[AXIS_N], sizeof values);            \
                    plane = j == 0 ? across[0] * values : plane + across[j] * values;              \
                }                                                                                  \
                line[i] += (number)weights[AXIS_Y][l] * plane;                                     \
            }                                                                                      \
        }                                                                                          \
        memcpy(nodes, line, sizeof line);                                                          \
        SPLINE_UNROLL                                                                              \
        for (ptrdiff_t i = 0; i < width; i++) {                                                    \
            const number *node =                                                                   \
                (const number *)nodes + i / 2 * 2 * count + i % 2 * spacing * stride[AXIS_T];      \
            for (int c = 0; c < count; c++)                                                        \
                sum[c] += (number)weights[AXIS_T][i] * node[c];                                    \
        }                                                                                          \
        for (int c = 0; c < count; c++)                                                            \
            sums[c] = sum[c];                                                                      \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_COLUMN_SUM(sum_float, float, 1)
DEFINE_COLUMN_SUM(sum_floats, float, COLUMN_GROUP)
DEFINE_COLUMN_SUM(sum_double, double, 1)
DEFINE_COLUMN_SUM(sum_doubles, double, COLUMN_GROUP)

/* The spline of a column's coefficients, or the linear interpolant of its nodes. For a mass
 * fraction it is those of its whole group, which it must be the first of. */
SPLINE_INLINE void interpolate(const struct column_layout *column, bool is_spline, bool is_group,
                               const struct column_point *point, double *sums)
{
    const double *u = point->u,
                 ends[AXIS_COUNT][2] = {{1 - u[0], u[0]}, {1 - u[1], u[1]}, {1 - u[2], u[2]}};
    const double *weights[AXIS_COUNT];
    const int width = is_spline ? CUBIC_WIDTH : 2;
    const char *from = (const char *)(is_spline ? column->coefficients : column->nodes) +
                       (is_spline ? point->first : point->corner) * column->spacing * column->bytes;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        weights[axis] = is_spline ? point->frame.along[axis][0].at : ends[axis];
    if (column->bytes == sizeof(float) && is_group)
        sum_floats(from, column->spacing, point->stride, weights, width, sums);
    else if (is_group)
        sum_doubles(from, column->spacing, point->stride, weights, width, sums);
    else if (column->bytes == sizeof(float))
        sum_float(from, column->spacing, point->stride, weights, width, sums);
    else
        sum_double(from, column->spacing, point->stride, weights, width, sums);
}

SPLINE_INLINE double limit_fraction(double spline, double linear)
{
    const double least = LEAST_FRACTION_SHARE * linear, above = spline > least ? spline : least;
    return above < 2 * linear ? above : 2 * linear;
}

SPLINE_OUTLINE void limit_group(const struct evaluator *evaluator, int group,
                                struct column_point *point)
{
    const struct column_layout *first =
        &evaluator->columns[evaluator->mass_fractions[(ptrdiff_t)group * COLUMN_GROUP]];
    double spline[COLUMN_GROUP];
    interpolate(first, true, true, point, spline);
    interpolate(first, false, true, point, point->linear);
    for (int c = 0; c < COLUMN_GROUP; c++)
        point->limited[c] = limit_fraction(spline[c], point->linear[c]);
    point->group = group;
}

SPLINE_INLINE double mass_fraction(const struct evaluator *evaluator,
                                   const struct column_layout *column, struct column_point *point)
{
    if (point->rescale == 0) {
        double tabulated = 0, splined = 0;
        for (int rank = 0; rank < evaluator->mass_fraction_count; rank++) {
            const double baryons = evaluator->columns[evaluator->mass_fractions[rank]].baryons;
            if (rank % COLUMN_GROUP == 0)
                limit_group(evaluator, rank / COLUMN_GROUP, point);
            tabulated += baryons * point->linear[rank % COLUMN_GROUP];
            splined += baryons * point->limited[rank % COLUMN_GROUP];
        }
        point->rescale =
            splined > 0 ? (fabs(tabulated - 1) < FRACTION_SUM_ROUNDING ? 1 : tabulated) / splined
                        : 1;
    }
    if (point->group != column->rank / COLUMN_GROUP)
        limit_group(evaluator, column->rank / COLUMN_GROUP, point);
    const double value = point->limited[column->rank % COLUMN_GROUP] * point->rescale;
    return value * column->baryons < 1 ? value : 1 / column->baryons;
}

/* The mean of a column's nodes over the corners at which `presence` is positive; 0 if there is
 * none. Without `presence`, it is the value at the nearest corner. */
SPLINE_OUTLINE double corner_mean(const struct column_layout *column,
                                  const struct column_layout *presence,
                                  const struct column_point *point)
{
    double sum = 0, total = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        ptrdiff_t node = point->corner;
        double weight = 1;
        SPLINE_UNROLL
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const double u = presence ? point->u[axis] : point->u[axis] > 0.5;
            node += corner >> axis & 1 ? point->stride[axis] : 0;
            weight *= corner >> axis & 1 ? u : 1 - u;
        }
        weight = !presence || column_get(presence, presence->nodes, (size_t)node) > 0 ? weight : 0;
        sum += weight * column_get(column, column->nodes, (size_t)node);
        total += weight;
    }
    return total > 0 ? sum / total : 0;
}

SPLINE_OUTLINE double lone_column(const struct column_layout *column,
                                  const struct column_point *point)
{
    double spline, linear;
    interpolate(column, true, false, point, &spline);
    if (!column->nodes)
        return spline;
    interpolate(column, false, false, point, &linear);
    return limit_fraction(spline, linear);
}

/* What a splined column holds, which for a set of nuclei is its mass fraction. */
SPLINE_OUTLINE double held_value(const struct evaluator *evaluator,
                                 const struct column_layout *column, struct column_point *point)
{
    return column->baryons > 0 ? mass_fraction(evaluator, column, point)
                               : lone_column(column, point);
}

/* The value of a loaded column. */
SPLINE_OUTLINE double column_value(const struct evaluator *evaluator, int number,
                                   struct column_point *point)
{
    const struct column_layout *column = &evaluator->columns[number],
                               *mass = column->mass_number < 0
                                           ? NULL
                                           : &evaluator->columns[column->mass_number];
    if (column->kind >= COLUMN_SET_AMOUNT && column->kind <= COLUMN_SET_Z && !mass)
        return NAN;
    if (!column->coefficients)
        return corner_mean(column, mass, point);
    const double value = held_value(evaluator, column, point);
    if (!mass)
        return value;
    const double mass_number = corner_mean(mass, mass, point);
    return mass_number == 0 ? 0 : value / mass_number;
}

SPLINE_INLINE double species_value(const struct evaluator *evaluator, inveos_quantity quantity,
                                   struct column_point *point)
{
    enum { ALPHA_BARYONS = 4 };
    const int number = evaluator->species[quantity - INVEOS_X_N];
    return number < 0                  ? 0
           : quantity > INVEOS_X_HEAVY ? column_value(evaluator, number, point)
                                       : held_value(evaluator, &evaluator->columns[number], point) *
                                             (quantity == INVEOS_X_ALPHA ? ALPHA_BARYONS : 1);
}

SPLINE_OUTLINE double cell_value(const struct evaluator *evaluator, const struct site *site,
                                 inveos_quantity quantity)
{
    const struct store *store = evaluator->store;
    int steps = UINT8_MAX;
    if (quantity != INVEOS_MISFIT)
        return (site_flags(evaluator, site) &
                (quantity == INVEOS_REPAIRED ? CELL_REPAIRED : CELL_UNPROVED)) != 0;
    for (int corner = 0; corner < 1 << COORDINATES; corner++) {
        int node[COORDINATES];
        for (int axis = 0; axis < COORDINATES; axis++)
            node[axis] = site->cell[axis] + (corner >> axis & evaluator->has_axis[axis]);
        const int here =
            store->misfit[(size_t)node[AXIS_Z] * spline_tensor_size(store->header->node_count) +
                          spline_offset(store->header->node_count, node)];
        steps = here < steps ? here : steps;
    }
    return steps == UINT8_MAX ? 0 : pow(10, -(double)steps / MISFIT_STEPS_PER_DECADE);
}

#endif
