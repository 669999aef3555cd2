/* A route's steps in a potential store; kernel_potential.h has the physics. Part of routes.c. */
#ifndef THERMO_ROUTE_POTENTIAL_H
#define THERMO_ROUTE_POTENTIAL_H

#include "thermo/route_block.h"

SPLINE_INLINE lanes block_hot(const struct evaluator *evaluator, const struct block *block,
                              int point)
{
    return lanes_load(evaluator->store->hot + block->first[AXIS_T][point]);
}

SPLINE_INLINE lanes block_cold(const struct evaluator *evaluator, const struct block *block,
                               int point)
{
    return spline_gather(block_on_floor(&evaluator->cold, block, point), evaluator->cold.stride[1],
                         &block->bases.potential[point].y, SPLINE_WIDTH);
}

/* The sums are f and its derivatives, in the terms of the bases. */
SPLINE_INLINE void potential_state_sums(const struct evaluator *evaluator, struct block *block,
                                        int point, const lanes rows[SPLINE_WIDTH])
{
    lanes_store(block->sums[point],
                free_energy(&block->bases.potential[point], block_hot(evaluator, block, point),
                            block_cold(evaluator, block, point), rows));
}

SPLINE_INLINE struct states potential_states(struct kind kind, const struct block *block, int first,
                                             pack T, pack n)
{
    const double *row = block->sums[first];
    const pack by_T = block_get(kind, block->inverse_width[AXIS_T] + first),
               by_n = block_get(kind, block->inverse_width[AXIS_N] + first);
    pack f[SPLINE_ROW];
    block_sums(kind, row, f + F);
    block_sums(kind, row + 2, f + 2);
    f[F_T] *= by_T;
    f[F_TT] *= 2 * by_T * by_T;
    f[F_N] *= by_n;
    f[F_TN] *= by_T * by_n;
    f[F_NN] *= 2 * by_n * by_n;
    const pack volume = 1 / n, e = pack_fma(-T, f[F_T], f[F]) * volume, cv = -T * volume * f[F_TT];
    return (struct states){pack_fma(n, f[F_N], -f[F]),
                           pack_fma(n, f[F_TN], -f[F_T]),
                           n * f[F_NN],
                           e,
                           cv,
                           (pack_fma(-T, f[F_TN], f[F_N]) - e) * volume,
                           -f[F_T] * volume,
                           cv,
                           pack_at_most(n, n)};
}

/* The sums are f as a polynomial on the cell along the unknown axis. */
SPLINE_INLINE void potential_piece_sums(const struct evaluator *evaluator, enum route_task task,
                                        const struct block *block, int point,
                                        const lanes rows[SPLINE_WIDTH],
                                        const struct spline_cell *piece, double sums[SUMS])
{
    const bool along_T = unknown_axis(task) == AXIS_T;
    const struct potential_bases *bases = &block->bases.potential[point];
    const struct spline_weights *fixed = bases->along[along_T ? AXIS_N : AXIS_T];
    const lanes hot = block_hot(evaluator, block, point),
                cold = task == ROUTE_FROM_ENTROPY ? lanes_splat(0)
                                                  : block_cold(evaluator, block, point);
    lanes terms[SPLINE_WIDTH];

    const lanes line = along_T ? lanes_add(spline_combine(rows, fixed, SPLINE_WIDTH), hot)
                               : lanes_add(spline_across(rows, lanes_load(fixed->at)), cold);
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++)
        terms[m] = lanes_mul(line, lanes_load(piece->power[m]));
    terms[0] = lanes_fma(along_T ? cold : hot, lanes_load(fixed->at), terms[0]);
    lanes_store(sums, lanes_sums(terms));
}

/* Turns f into the level, n e, n s or p, times the cell's width. */
SPLINE_INLINE void potential_levels(enum route_task task, pack origin, pack width,
                                    pack q[SPLINE_WIDTH])
{
    const double sign = task == ROUTE_FROM_PRESSURE ? 1 : -1;
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++) {
        const pack slope = m < SPLINE_MAX_DEGREE ? sign * (m + 1) * q[m + 1] : pack_splat(0);
        q[m] = task == ROUTE_FROM_ENTROPY ? slope
                                          : pack_fma(origin, slope, sign * (m - 1) * width * q[m]);
    }
}

/* The part of e that does not change along T. */
SPLINE_INLINE double potential_floor(const struct evaluator *evaluator, const struct block *block,
                                     int point)
{
    return lanes_sum(lanes_mul(block_cold(evaluator, block, point),
                               lanes_load(block->bases.potential[point].along[AXIS_N]->at))) /
           block->x[AXIS_N][point];
}

#endif
