/* The engine's first step: from a caller's inputs to places and cells in the mesh.
 *
 * The work on a point is one long chain of dependent steps. So the engine takes each step for a
 * whole block of points before the next, and over lanes where it can. With one lane, a block is one
 * point. */
#ifndef THERMO_LOCATE_H
#define THERMO_LOCATE_H

#include "thermo/kernels.h"
#include "thermo/plan.h"

enum { BLOCK_POINTS = LANE_COUNT > 1 ? BATCH_BLOCK : 1 };

/* Within this share of an end of a sheared axis, a density is at that end. */
#define SHEAR_ROUNDING 1e-13

/* The arrays are filled to whole lanes with copies of the last point. */
struct block {
    alignas(sizeof(lanes)) double input[COORDINATES][BLOCK_POINTS], guess[BLOCK_POINTS];
    double x[COORDINATES][BLOCK_POINTS]; /* on the mesh; an unknown's holds its target at first */
    double mapped[AXIS_COUNT][BLOCK_POINTS]; /* the same in the coordinates of the fields */
    struct site site[BLOCK_POINTS];
    int count;
    unsigned deferred, several_roots, on_plateau; /* a bit for each point */
};

SPLINE_INLINE int block_count(const struct block *block)
{
    return BLOCK_POINTS == 1 ? 1 : block->count;
}

SPLINE_INLINE void block_require(struct block *block, int first, lanes_mask mask)
{
    block->deferred |= (lanes_bits(mask) ^ ALL_LANES) << first;
}

/* Converts the inputs. One that is beyond its range is deferred, and moved inside. */
SPLINE_INLINE void convert_inputs(const struct plan *plan, struct block *block)
{
    const struct evaluator *evaluator = plan->evaluator;
    block->deferred = block->several_roots = block->on_plateau = 0;
    for (int k = 0; k < block_count(block); k += LANE_COUNT) {
        SPLINE_UNROLL
        for (int turn = 0; turn < COORDINATES; turn++) {
            const int axis = (turn + AXIS_Y) % COORDINATES; /* the density last */
            const struct plan_axis *about = &plan->axis[axis];
            const double low = evaluator->low[axis], high = evaluator->high[axis];
            if (axis == AXIS_Z && !evaluator->is_given[AXIS_Z]) {
                lanes_store(block->x[axis] + k, lanes_splat(low));
                continue;
            }
            const lanes input = lanes_load(block->input[axis] + k);
            lanes x = (input - about->offset) * about->factor;
            block_require(block, k, lanes_within(input, about->low, about->high));
            if (axis == AXIS_N && evaluator->scales_density && about->guess < 0) {
                x /= density_factor(evaluator, lanes_load(block->x[AXIS_T] + k),
                                    lanes_load(block->x[AXIS_Y] + k),
                                    lanes_load(block->x[AXIS_Z] + k));
                block_require(
                    block, k,
                    lanes_within(x, low * (1 - SHEAR_ROUNDING), high * (1 + SHEAR_ROUNDING)));
            }
            lanes_store(block->x[axis] + k, about->guess < 0 ? lanes_clamp(x, low, high) : x);
        }
    }
}

/* Sets the plane at or below Z, and the share of the next one. */
SPLINE_INLINE void locate_plane(const struct evaluator *evaluator, double Z, struct site *site)
{
    const double *planes = evaluator->store->nodes[AXIS_Z];
    int plane = 0;
    while (plane + 2 < evaluator->store->plane_count && Z >= planes[plane + 1])
        plane++;
    site->cell[AXIS_Z] = plane;
    site->metals = &evaluator->metal_cells[(ptrdiff_t)2 * plane];
    site->upper_share = (Z - planes[plane]) / (planes[plane + 1] - planes[plane]);
}

SPLINE_INLINE bool are_in_cell(lanes x, const double *ends)
{
    return lanes_bits((x >= ends[0]) & (x < ends[1])) == ALL_LANES;
}

/* Finds the cells along every axis but the unknown one, which is -1 if there is none. */
SPLINE_INLINE void locate_cells(const struct evaluator *evaluator, int unknown, struct block *block)
{
    for (int k = 0; k < block_count(block); k += LANE_COUNT) {
        struct site *site = &block->site[k];
        SPLINE_UNROLL
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const struct spline_locator *locator = &evaluator->locator[axis];
            const double *x = block->x[axis] + k;
            if (axis == unknown)
                continue;
            const int cell = spline_locate(locator, x[0]);
            const bool is_shared = /* as neighbours in a host's mesh most often are */
                LANE_COUNT == 1 || locator->last_cell == 0 ||
                are_in_cell(lanes_load(x), locator->nodes + cell);
            SPLINE_UNROLL
            for (int lane = 0; lane < LANE_COUNT; lane++)
                site[lane].cell[axis] = cell;
            for (int lane = 1; !is_shared && lane < LANE_COUNT; lane++)
                site[lane].cell[axis] = spline_locate(locator, x[lane]);
        }
        SPLINE_UNROLL
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            site[lane].cell[AXIS_Z] = 0;
            site[lane].upper_share = 0;
            site[lane].metals = NULL;
        }
        for (int lane = 0; evaluator->has_axis[AXIS_Z] && lane < LANE_COUNT; lane++)
            locate_plane(evaluator, block->x[AXIS_Z][k + lane], &site[lane]);
    }
}

/* Maps the places along the axes that have their bit set. */
SPLINE_OUTLINE void map_places(const struct evaluator *evaluator, unsigned axes,
                               struct block *block)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; (axes >> axis & 1) && k < block_count(block); k += LANE_COUNT)
            lanes_store(block->mapped[axis] + k,
                        map_forward(&evaluator->axis_map[axis], lanes_load(block->x[axis] + k)));
}

enum { ALL_AXES = (1 << AXIS_COUNT) - 1 };

#endif
