/* A block of points on a route. Part of routes.c.
 *
 * The work on a point is one long chain of dependent steps, so a block takes each step for all of
 * its points before the next, and in packs where it can. A single point is a block that is `lone`:
 * the same arithmetic, with every place of a pack holding that point. */
#ifndef THERMO_ROUTE_BLOCK_H
#define THERMO_ROUTE_BLOCK_H

#include "spline/cubic.h"
#include "spline/pack.h"
#include "thermo/kernel_potential.h"

enum { BLOCK_POINTS = 64, SUMS = 12 };

/* Constants, for which each kernel is compiled. */
struct kind {
    bool potential;
    enum route_task task;
    bool lone;
};

/* The bases of a point in a direct store: along Yq, and with their slopes along T and density. */
struct direct_bases {
    struct cubic_weights y, along[2][2];
};

/* The arrays are filled to a whole pack with copies of the last point. */
struct block {
    alignas(64) double input[AXIS_COUNT][BLOCK_POINTS], guess[BLOCK_POINTS];
    double x[AXIS_COUNT][BLOCK_POINTS]; /* in the store's units; an unknown's holds its target */
    double mapped[AXIS_COUNT][BLOCK_POINTS]; /* the same in a direct store's coordinates */
    double local[AXIS_COUNT][BLOCK_POINTS],
        inverse_width[AXIS_COUNT][BLOCK_POINTS]; /* of the cell */
    double sums[BLOCK_POINTS][SUMS]; /* what a point's coefficients were contracted to */
    union {
        struct potential_bases potential[BLOCK_POINTS];
        struct direct_bases direct[BLOCK_POINTS];
    } bases;
    int cell[AXIS_COUNT][BLOCK_POINTS];
    int first[AXIS_COUNT][BLOCK_POINTS]; /* the cell's first coefficient */
    int count;
    uint64_t strays; /* a bit for each point that must take the general way */
};

/* A state for each point of a pack. */
struct states {
    pack p, p_T, p_n, e, e_T, e_n, s, cv;
    pack_test sound;
};

SPLINE_INLINE int unknown_axis(enum route_task task)
{
    return task == ROUTE_FORWARD ? -1 : task == ROUTE_FROM_PRESSURE ? AXIS_N : AXIS_T;
}

SPLINE_INLINE enum field level_field(enum route_task task)
{
    return task == ROUTE_FROM_PRESSURE ? FIELD_P : task == ROUTE_FROM_ENERGY ? FIELD_E : FIELD_S;
}

SPLINE_INLINE pack block_get(struct kind kind, const double *values)
{
    return kind.lone ? pack_splat(*values) : pack_load(values);
}

SPLINE_INLINE void block_put(struct kind kind, double *values, pack a)
{
    if (kind.lone)
        *values = a[0];
    else
        pack_store(values, a);
}

/* Four of the sums of the points from this row on. */
SPLINE_INLINE void block_sums(struct kind kind, const double *row, pack columns[4])
{
    if (!kind.lone)
        pack_columns(row, SUMS, columns);
    SPLINE_UNROLL
    for (int m = 0; m < 4; m++)
        columns[m] = kind.lone ? pack_splat(row[m]) : columns[m];
}

SPLINE_INLINE void block_require(struct block *block, int first, pack_test test)
{
    block->strays |= (uint64_t)(pack_bits(test) ^ PACK_ALL) << first;
}

SPLINE_INLINE int block_count(struct kind kind, const struct block *block)
{
    return kind.lone ? 1 : block->count;
}

/* The coordinates that the splines are in. */
SPLINE_INLINE double *block_places(struct kind kind, struct block *block, int axis)
{
    return (kind.potential ? block->x : block->mapped)[axis];
}

SPLINE_INLINE const struct spline_cell *block_cell(const struct evaluator *evaluator,
                                                   struct kind kind, const struct block *block,
                                                   int axis, int point)
{
    return &evaluator->cells[kind.potential ? BASIS_POTENTIAL : BASIS_FIELD][axis]
                            [block->cell[axis][point]];
}

/* Puts a point, whose place is set, in a cell. */
SPLINE_INLINE void block_enter(const struct evaluator *evaluator, struct kind kind,
                               struct block *block, int axis, int point, int index)
{
    block->cell[axis][point] = index;
    const struct spline_cell *cell = block_cell(evaluator, kind, block, axis, point);
    block->first[axis][point] = cell->first;
    block->inverse_width[axis][point] = cell->inverse_width;
    block->local[axis][point] = spline_local(cell, block_places(kind, block, axis)[point]);
}

/* Whether a pack is all in one cell, as it most often is. */
SPLINE_INLINE bool pack_is_in_cell(const struct spline_locator *locator, int cell, pack x)
{
    return locator->last_cell == 0 ||
           pack_bits(pack_at_most(pack_splat(locator->nodes[cell]), x) &
                     ~pack_at_most(pack_splat(locator->nodes[cell + 1]), x)) == PACK_ALL;
}

SPLINE_INLINE void block_locate(const struct evaluator *evaluator, struct kind kind,
                                struct block *block, int axis, int first)
{
    const struct spline_locator *locator = &evaluator->locator[axis];
    const double *x = block->x[axis];
    const int index = spline_locate(locator, x[first]);
    if (kind.lone || !pack_is_in_cell(locator, index, pack_load(x + first))) {
        for (int k = first; k < first + (kind.lone ? 1 : PACK_POINTS); k++)
            block_enter(evaluator, kind, block, axis, k,
                        k == first ? index : spline_locate(locator, x[k]));
        return;
    }
    const struct spline_cell *cell =
        &evaluator->cells[kind.potential ? BASIS_POTENTIAL : BASIS_FIELD][axis][index];
    pack_store(block->local[axis] + first,
               (pack_load(block_places(kind, block, axis) + first) - cell->origin) *
                   cell->inverse_width);
    pack_store(block->inverse_width[axis] + first, pack_splat(cell->inverse_width));
    const int coefficient = cell->first;
    for (int k = 0; k < PACK_POINTS; k++) {
        block->cell[axis][first + k] = index;
        block->first[axis][first + k] = coefficient;
    }
}

/* Sets the bases of every axis but the unknown one. If there is none, they get the derivatives that
 * a state needs, in the cell's own coordinate. */
SPLINE_INLINE void block_set_bases(const struct evaluator *evaluator, struct kind kind,
                                   struct block *block, int unknown)
{
    for (int k = 0, count = block_count(kind, block); k < count; k++) {
        struct potential_bases *wide = &block->bases.potential[k];
        struct direct_bases *narrow = &block->bases.direct[k];
        SPLINE_UNROLL
        for (int axis = AXIS_Y; axis >= 0; axis--) {
            if (axis == unknown)
                continue;
            const struct spline_cell *cell = block_cell(evaluator, kind, block, axis, k);
            const int order = axis == AXIS_Y || unknown >= 0 ? 0 : 1 + kind.potential;
            lanes basis[3];
            if (!kind.potential) {
                cubic_basis(cell, block->local[axis][k], order,
                            axis == AXIS_Y ? &narrow->y : narrow->along[axis]);
                continue;
            }
            spline_cell_taylor(cell, block->local[axis][k], order, basis);
            SPLINE_UNROLL
            for (int d = 0; d <= order; d++)
                spline_set_weights(axis == AXIS_Y ? &wide->y : &wide->along[axis][d], basis[d]);
        }
    }
}

SPLINE_INLINE const struct spline_tensor *route_tensor(const struct evaluator *evaluator,
                                                       struct kind kind, int field)
{
    return kind.potential ? &evaluator->thermal : &evaluator->field[field];
}

/* Of a point's first coefficient. */
SPLINE_INLINE ptrdiff_t block_offset(const struct evaluator *evaluator, struct kind kind,
                                     const struct block *block, int point)
{
    const ptrdiff_t *stride = route_tensor(evaluator, kind, FIELD_P)->stride;
    return block->first[AXIS_T][point] + block->first[AXIS_N][point] * stride[AXIS_N] +
           block->first[AXIS_Y][point] * stride[AXIS_Y];
}

/* The same in a tensor over density and Yq alone. */
SPLINE_INLINE const double *block_on_floor(const struct spline_tensor *floor,
                                           const struct block *block, int point)
{
    return floor->coefficients + block->first[AXIS_N][point] +
           block->first[AXIS_Y][point] * floor->stride[1];
}

#endif
