/* Solves a block for its unknown. Part of routes.c.
 *
 * In each round, the points that are left get their level as a polynomial on one cell. Those whose
 * root is in it are solved, and the others choose another cell. */
#ifndef THERMO_ROUTE_ROOT_H
#define THERMO_ROUTE_ROOT_H

#include "solvers/halley.h"
#include "thermo/route_contract.h"

enum { TRUSTED_ROUNDS = 4, FARTHEST_JUMP = 8 };

/* A root this little beyond its cell is on the node. */
#define CELL_MARGIN 1e-13

struct hunt {
    /* By place in the round. */
    alignas(64) double origin[BLOCK_POINTS], width[BLOCK_POINTS], target[BLOCK_POINTS],
        u[BLOCK_POINTS], root[BLOCK_POINTS];
    int point[BLOCK_POINTS];
    uint64_t found, settled;
    /* By point: the cells that may hold the root. */
    int low[BLOCK_POINTS], high[BLOCK_POINTS];
};

/* What the guide goes by: an energy, mapped in a direct store, less the point's floor. */
SPLINE_INLINE int32_t block_key(const struct evaluator *evaluator, struct kind kind,
                                const struct block *block, int point, double energy)
{
    return guide_key(energy - (kind.potential ? potential_floor(evaluator, block, point)
                                              : direct_floor(evaluator, block, point)));
}

/* Gives these points the cell that the guide expects, among those that may hold their root. */
SPLINE_INLINE void follow_guide(const struct evaluator *evaluator, struct kind kind,
                                struct block *block, const struct hunt *hunt, const int *points,
                                int count)
{
    const struct guide *guide = &evaluator->guide;
    const int32_t *line[BLOCK_POINTS], *at[BLOCK_POINTS];
    int32_t key[BLOCK_POINTS];
    for (int k = 0; k < count; k++) {
        const int point = kind.lone ? 0 : points[k];
        key[k] = block_key(evaluator, kind, block, point, block_places(kind, block, AXIS_T)[point]);
        at[k] = line[k] = guide_line(guide, block->cell[AXIS_N][point], block->cell[AXIS_Y][point]);
    }
    for (int left = guide->length; left > 1; left -= left / 2)
        for (int k = 0; k < count; k++)
            at[k] += (left / 2) & -(at[k][left / 2] <= key[k]);
    for (int k = 0; k < count; k++) {
        const int point = kind.lone ? 0 : points[k], cell = (int)(at[k] - line[k]),
                  above = cell < hunt->low[point] ? hunt->low[point] : cell;
        block->cell[AXIS_T][point] = above > hunt->high[point] ? hunt->high[point] : above;
    }
}

SPLINE_INLINE void contract_pieces(const struct evaluator *evaluator, struct kind kind,
                                   struct block *block, struct hunt *hunt, int count,
                                   bool needs_bases)
{
    const int unknown = unknown_axis(kind.task);
    const unsigned fields = 1U << level_field(kind.task);
    struct visits visits;
    visits.count = count;
    visits.points = hunt->point;
    for (int k = 0; k < count || (!kind.lone && k % PACK_POINTS != 0); k++) {
        const int point = visited_point(kind, &visits, k < count ? k : count - 1);
        const struct spline_cell *piece = block_cell(evaluator, kind, block, unknown, point);
        block->first[unknown][point] = piece->first;
        hunt->origin[k] = piece->origin;
        hunt->width[k] = piece->width;
        hunt->target[k] = block_places(kind, block, unknown)[point] *
                          (kind.potential && unknown == AXIS_T ? block->x[AXIS_N][point] : 1);
    }
    plan_visits(evaluator, kind, fields, block, &visits);
    if (needs_bases)
        block_set_bases(evaluator, kind, block, unknown);
    contract(evaluator, kind, fields, block, &visits);
}

/* Leaves in u where the chord of each piece meets the target, or the root if that is in the cell.
 */
SPLINE_INLINE void solve_pieces(struct kind kind, const struct block *block, struct hunt *hunt,
                                int first)
{
    const pack origin = block_get(kind, hunt->origin + first),
               width = block_get(kind, hunt->width + first),
               target = block_get(kind, hunt->target + first);
    pack q[SPLINE_WIDTH];
    block_sums(kind, block->sums[first], q);
    if (kind.potential) {
        block_sums(kind, block->sums[first] + 2, q + 2);
        potential_levels(kind.task, origin, width, q);
    }
    q[0] = kind.potential ? pack_fma(-target, width, q[0]) : q[0] - target;
    const pack rise = kind.potential ? (q[1] + q[2]) + (q[3] + (q[4] + q[5])) : q[1] + q[2] + q[3];
    pack u = -q[0] / rise;
    /* Squares of the slope must stay within range. */
    const pack_test found = pack_at_most(q[0], CELL_MARGIN * rise) &
                            pack_at_most(-(1 + CELL_MARGIN) * rise, q[0]),
                    usable = pack_within(rise, 1e-120, 1e120);
    hunt->found |= (uint64_t)pack_bits(found | ~usable) << first;
    if (pack_bits(found)) {
        const pack_test settled =
            solver_halley(q, kind.potential ? 5 : 3, ROUTE_ITERATIONS, found & usable, &u);
        hunt->settled |=
            (uint64_t)pack_bits(settled & pack_within(u, -100 * CELL_MARGIN, 1 + 100 * CELL_MARGIN))
            << first;
    }
    block_put(kind, hunt->u + first, u);
    block_put(kind, hunt->root + first, pack_fma(u, width, origin));
}

/* Narrows a point's cells after a miss, and follows the chord while that is near and trusted.
 * Returns whether the root seemed within two cells. The point strays if no cell is left. */
SPLINE_INLINE bool choose_next(struct block *block, struct hunt *hunt, int *cell, int point,
                               double u, int round)
{
    const int low = hunt->low[point] = u > 0 ? *cell + 1 : hunt->low[point],
              high = hunt->high[point] = u > 0 ? hunt->high[point] : *cell - 1;
    const bool near = round < TRUSTED_ROUNDS && fabs(u) < FARTHEST_JUMP;
    const int next = !near ? (low + high) / 2 : *cell + (int)(u > 0 ? u : u - 1),
              above = next < low ? low : next;
    block->strays |= (uint64_t)(low > high) << point;
    *cell = low > high ? *cell : above > high ? high : above;
    return fabs(u - 0.5) < 2.5;
}

/* Takes the cell of the guess. Returns how many points have none, and lists them. */
SPLINE_INLINE int start_hunt(const struct route *route, struct kind kind, struct block *block,
                             struct hunt *hunt, int *unguessed)
{
    const struct evaluator *evaluator = route->evaluator;
    const int axis = unknown_axis(kind.task), last = evaluator->cell_count[axis] - 1;
    int count = 0;
    for (int k = 0; k < block_count(kind, block); k++) {
        const double guess = block->guess[k] * route->guess_factor;
        hunt->point[k] = k;
        hunt->low[k] = 0;
        hunt->high[k] = last;
        if (guess > evaluator->low[axis] / 2 && guess < 2 * evaluator->high[axis]) {
            block->cell[axis][k] =
                spline_locate(&evaluator->locator[axis], evaluator_clamp(evaluator, axis, guess));
        } else {
            block->cell[axis][k] = last / 2;
            unguessed[count++] = k;
        }
    }
    return count;
}

/* Leaves the root in the unknown's x, or in `mapped` in a direct store, and its cell. */
SPLINE_INLINE void find_roots(const struct route *route, struct kind kind, struct block *block)
{
    const struct evaluator *evaluator = route->evaluator;
    const int axis = unknown_axis(kind.task);
    double *roots = block_places(kind, block, axis);
    struct hunt hunt;
    int lost[BLOCK_POINTS], lost_count = start_hunt(route, kind, block, &hunt, lost);
    const bool guided = kind.task == ROUTE_FROM_ENERGY && lost_count > 0;
    if (guided)
        block_set_bases(evaluator, kind, block, axis);
    for (int round = 0, count = block_count(kind, block); count > 0; round++) {
        if (kind.task == ROUTE_FROM_ENERGY && round < 2 && lost_count > 0)
            follow_guide(evaluator, kind, block, &hunt, lost, kind.lone ? 1 : lost_count);
        contract_pieces(evaluator, kind, block, &hunt, kind.lone ? 1 : count,
                        round == 0 && !guided);
        hunt.found = hunt.settled = 0;
        for (int first = 0; first < (kind.lone ? 1 : count); first += PACK_POINTS)
            solve_pieces(kind, block, &hunt, first);
        const uint64_t all = UINT64_MAX >> (64 - (kind.lone ? 1 : count));
        for (uint64_t left = hunt.found & all; left; left &= left - 1) {
            const int k = kind.lone ? 0 : __builtin_ctzll(left),
                      point = kind.lone ? 0 : hunt.point[k];
            roots[point] = hunt.root[k];
            block->strays |= (~hunt.settled >> k & 1) << point;
        }
        count = lost_count = 0;
        for (uint64_t left = ~hunt.found & all; left; left &= left - 1) {
            const int k = kind.lone ? 0 : __builtin_ctzll(left),
                      point = kind.lone ? 0 : hunt.point[k];
            const bool near = choose_next(block, &hunt, &block->cell[axis][point], point, hunt.u[k],
                                          round),
                       stays = !(block->strays >> point & 1);
            hunt.point[count] = lost[lost_count] = point;
            count += stays;
            lost_count += stays && !near;
        }
    }
}

#endif
