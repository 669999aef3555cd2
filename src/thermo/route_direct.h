/* A route's steps in a direct store that is at most cubic. Part of routes.c. */
#ifndef THERMO_ROUTE_DIRECT_H
#define THERMO_ROUTE_DIRECT_H

#include "thermo/route_block.h"

#include <float.h>

/* A shifted p below this share of its shift would lose digits here. */
#define LEAST_LOG1P 1e-2

/* Takes points that have no logarithm off the route. */
SPLINE_INLINE pack map_pack(const struct map *map, pack x, struct block *block, int first)
{
    if (!map->logarithmic)
        return x;
    block_require(block, first, pack_within(x + map->shift, DBL_MIN, DBL_MAX));
    if (map->logarithmic != MAP_LOG1P)
        return pack_log(x + map->shift);
    block_require(block, first, pack_at_most(pack_splat(LEAST_LOG1P * map->shift), pack_abs(x)));
    return pack_log((x + map->shift) / map->shift);
}

/* For each of `fields`, four sums: its mapped value, and its slopes along mapped T and density. */
SPLINE_INLINE void direct_state_sums(const struct evaluator *evaluator, unsigned fields,
                                     struct block *block, int point, ptrdiff_t offset)
{
    const struct direct_bases *bases = &block->bases.direct[point];
    const struct spline_tensor shape = evaluator->field[FIELD_P];
    const struct cubic_weights y = bases->y;
    const quad along_T = quad_load(bases->along[AXIS_T][0].at),
               by_T = quad_load(bases->along[AXIS_T][1].at);
    SPLINE_UNROLL
    for (int field = FIELD_P; field <= FIELD_S; field++) {
        quad rows[CUBIC_WIDTH];
        if (!(fields >> field & 1))
            continue;
        cubic_rows(&shape, evaluator->field[field].coefficients + offset, &y, rows);
        const quad line = cubic_combine(rows, &bases->along[AXIS_N][0]),
                   across = field == FIELD_S
                                ? line
                                : quad_mul(cubic_combine(rows, &bases->along[AXIS_N][1]), along_T);
        quad_store(block->sums[point] + (ptrdiff_t)field * CUBIC_WIDTH,
                   quad_sums(quad_mul(line, along_T), quad_mul(line, by_T), across, across));
    }
}

SPLINE_INLINE struct states direct_states(const struct evaluator *evaluator, unsigned fields,
                                          struct kind kind, const struct block *block, int first,
                                          pack T, pack n)
{
    const double *row = block->sums[first];
    const struct map *axes = evaluator->store->header->axis_map,
                     *maps = evaluator->store->header->field_map;
    const pack by_T = block_get(kind, block->inverse_width[AXIS_T] + first) /
                      (axes[AXIS_T].logarithmic ? T + axes[AXIS_T].shift : pack_splat(1)),
               by_n = block_get(kind, block->inverse_width[AXIS_N] + first) /
                      (axes[AXIS_N].logarithmic ? n + axes[AXIS_N].shift : pack_splat(1));
    pack v[FIELD_S + 1][CUBIC_WIDTH] = {{{0}}};
    pack_test sound = pack_at_most(n, n);
    SPLINE_UNROLL
    for (int field = FIELD_P; field <= FIELD_S; field++) {
        if (!(fields >> field & 1))
            continue;
        block_sums(kind, row + (ptrdiff_t)field * CUBIC_WIDTH, v[field]);
        v[field][1] *= by_T;
        v[field][2] *= by_n;
        if (!maps[field].logarithmic)
            continue;
        const bool is_log1p = maps[field].logarithmic == MAP_LOG1P;
        const pack scale = pack_exp(v[field][0]) * (is_log1p ? maps[field].shift : 1);
        sound &= pack_within(pack_abs(v[field][0]), is_log1p ? LEAST_LOG1P : 0, 700);
        v[field][0] = scale - maps[field].shift;
        v[field][1] *= scale;
        v[field][2] *= scale;
    }
    return (struct states){
        v[FIELD_P][0],
        v[FIELD_P][1],
        v[FIELD_P][2],
        v[FIELD_E][0],
        v[FIELD_E][1],
        v[FIELD_E][2],
        v[FIELD_S][0],
        heat_capacity_source(evaluator) == FIELD_S ? T * v[FIELD_S][1] : v[FIELD_E][1],
        sound};
}

/* The sums are the mapped level as a polynomial on the cell along the unknown axis. */
SPLINE_INLINE void direct_piece_sums(const struct evaluator *evaluator, enum route_task task,
                                     const struct block *block, int point, ptrdiff_t offset,
                                     const struct spline_cell *piece, double sums[SUMS])
{
    const struct spline_tensor *tensor = &evaluator->field[level_field(task)];
    const struct direct_bases *bases = &block->bases.direct[point];
    quad rows[CUBIC_WIDTH];
    cubic_rows(tensor, tensor->coefficients + offset, &bases->y, rows);
    quad_store(sums, cubic_polynomial(
                         piece, unknown_axis(task) == AXIS_T
                                    ? cubic_combine(rows, bases->along[AXIS_N])
                                    : cubic_across(rows, quad_load(bases->along[AXIS_T]->at))));
}

/* The mapped e at the lowest T. */
SPLINE_INLINE double direct_floor(const struct evaluator *evaluator, const struct block *block,
                                  int point)
{
    const struct spline_tensor *floor = &evaluator->guide.floor;
    const struct direct_bases *bases = &block->bases.direct[point];
    quad planes[CUBIC_WIDTH];
    SPLINE_UNROLL
    for (int k = 0; k < CUBIC_WIDTH; k++)
        planes[k] = quad_load(block_on_floor(floor, block, point) + k * floor->stride[1]);
    return quad_sum(
        quad_mul(cubic_combine(planes, &bases->y), quad_load(bases->along[AXIS_N]->at)));
}

#endif
