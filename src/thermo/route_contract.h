/* Contracts the coefficients of a block's points to their sums. Part of routes.c. */
#ifndef THERMO_ROUTE_CONTRACT_H
#define THERMO_ROUTE_CONTRACT_H

#include "thermo/route_direct.h"
#include "thermo/route_potential.h"

enum { FETCH_AHEAD = 3 };

/* Points, and where their coefficients start. `fresh` has those places with repeats left out. */
struct visits {
    int count, fresh_count;
    const int *points; /* NULL for all, in order */
    ptrdiff_t offset[BLOCK_POINTS], fresh[BLOCK_POINTS];
};

SPLINE_INLINE int visited_point(struct kind kind, const struct visits *visits, int k)
{
    return kind.lone ? 0 : visits->points ? visits->points[k] : k;
}

/* Asks the cache for the coefficients at one of the fresh places. */
SPLINE_INLINE void fetch_coefficients(const struct evaluator *evaluator, struct kind kind,
                                      unsigned fields, const struct visits *visits, int k)
{
    if (kind.lone || k >= visits->fresh_count)
        return;
    for (int field = FIELD_P; field <= (kind.potential ? FIELD_P : FIELD_S); field++) {
        const struct spline_tensor *tensor = route_tensor(evaluator, kind, field);
        if (kind.potential || (fields >> field & 1))
            spline_prefetch(tensor, tensor->coefficients + visits->fresh[k],
                            kind.potential ? SPLINE_WIDTH : CUBIC_WIDTH);
    }
}

SPLINE_INLINE void plan_visits(const struct evaluator *evaluator, struct kind kind, unsigned fields,
                               const struct block *block, struct visits *visits)
{
    ptrdiff_t last = -1, before = -1;
    int fresh_count = 0;
    for (int k = 0; k < visits->count; k++) {
        const ptrdiff_t offset =
            block_offset(evaluator, kind, block, visited_point(kind, visits, k));
        visits->offset[k] = visits->fresh[fresh_count] = offset;
        fresh_count += (offset != last) & (offset != before);
        before = last;
        last = offset;
    }
    visits->fresh_count = fresh_count;
    for (int k = 0; k < FETCH_AHEAD; k++)
        fetch_coefficients(evaluator, kind, fields, visits, k);
}

SPLINE_INLINE void potential_sums(const struct evaluator *evaluator, struct kind kind,
                                  struct block *block, int k, int point,
                                  const lanes rows[SPLINE_WIDTH])
{
    if (kind.task == ROUTE_FORWARD)
        potential_state_sums(evaluator, block, point, rows);
    else
        potential_piece_sums(evaluator, kind.task, block, point, rows,
                             block_cell(evaluator, kind, block, unknown_axis(kind.task), point),
                             block->sums[k]);
}

/* Visit k fills row k of the sums: with a state's if the task is forward, else with a piece's. */
SPLINE_INLINE void contract(const struct evaluator *evaluator, struct kind kind, unsigned fields,
                            struct block *block, const struct visits *visits)
{
    const struct spline_tensor thermal = evaluator->thermal;
    const int count = visits->count;
    for (int k = 0, fetched = FETCH_AHEAD; k < count; k++) {
        const int point = visited_point(kind, visits, k);
        const ptrdiff_t offset = visits->offset[k];
        lanes rows[2][SPLINE_WIDTH];
        fetch_coefficients(evaluator, kind, fields, visits, fetched++);
        if (!kind.potential && kind.task == ROUTE_FORWARD) {
            direct_state_sums(evaluator, fields, block, point, offset);
        } else if (!kind.potential) {
            direct_piece_sums(evaluator, kind.task, block, point, offset,
                              block_cell(evaluator, kind, block, unknown_axis(kind.task), point),
                              block->sums[k]);
        } else if (LANES_HOLD_TWINS && !kind.lone && k + 1 < count &&
                   visits->offset[k + 1] == offset) {
            const int twin = visited_point(kind, visits, k + 1);
            spline_twin_rows(&thermal, thermal.coefficients + offset,
                             (const struct spline_weights *[]){&block->bases.potential[point].y,
                                                               &block->bases.potential[twin].y},
                             rows);
            potential_sums(evaluator, kind, block, k, point, rows[0]);
            potential_sums(evaluator, kind, block, ++k, twin, rows[1]);
        } else {
            spline_rows(&thermal, thermal.coefficients + offset, &block->bases.potential[point].y,
                        SPLINE_WIDTH, rows[0]);
            potential_sums(evaluator, kind, block, k, point, rows[0]);
        }
    }
    for (int k = count; !kind.lone && k % PACK_POINTS != 0; k++)
        memcpy(block->sums[k], block->sums[count - 1], sizeof block->sums[k]);
}

#endif
