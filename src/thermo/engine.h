/* Runs a plan on a block of points:
 *
 *   locate -> solve for the unknown -> contract -> derive the state -> formulas -> units
 *
 * point.c compiles this for one lane, and batch.c for a vector. */
#ifndef THERMO_ENGINE_H
#define THERMO_ENGINE_H

#include "thermo/derive.h"
#include "thermo/formulas.h"
#include "thermo/solve.h"

#if !SPLINE_ON_DEVICE
#include "thermo/columns.h"
#endif

/* Within this share of a cell from a node, a root beside a plateau is left to the search. */
#define PLATEAU_MARGIN 1e-4

/* Where the results go: to one array for a lone point, or from `start` on in a batch's arrays. */
struct outputs {
    double *point;
    const inveos_output *arrays;
    ptrdiff_t start;
    unsigned undefined, superluminal; /* a bit for each point */
};

SPLINE_INLINE double *output_place(const struct outputs *outputs, int result, int k)
{
    return LANE_COUNT == 1 ? outputs->point + result
                           : outputs->arrays[result].values +
                                 (outputs->start + k) * outputs->arrays[result].stride;
}

/* A hole or an unproved cell needs a look at the state, and a plateau a status. */
SPLINE_OUTLINE void heed_flags(const struct evaluator *evaluator, enum task task,
                               struct block *block)
{
    for (int k = 0; k < block_count(block); k++) {
        const unsigned flags = site_flags(evaluator, &block->site[k]);
        block->deferred |= (unsigned)((flags & (CELL_HOLE | CELL_UNPROVED)) != 0) << k;
        if (task != TASK_N_FROM_P || !(evaluator->flags & CELL_PLATEAU))
            continue;
        const double *node = evaluator->locator[AXIS_N].nodes + block->site[k].cell[AXIS_N],
                     u = (block->x[AXIS_N][k] - node[0]) / (node[1] - node[0]);
        block->on_plateau |= (unsigned)((flags & CELL_PLATEAU) != 0) << k;
        block->deferred |= (unsigned)(u < PLATEAU_MARGIN || u > 1 - PLATEAU_MARGIN) << k;
    }
}

/* The Coulomb term can make matter unstable in any cell, so the state itself is looked at. */
SPLINE_INLINE void heed_coulomb(const struct evaluator *evaluator, unsigned needs,
                                const struct state *state, int first, struct block *block)
{
    if (evaluator->ions == IONS_COULOMB && needs)
        block_require(block, first, state->p_n.value > 0);
}

/* Solves for the unknown. Along T in a potential, the same lines then give its partials. */
SPLINE_OUTLINE bool solve_and_sum(const struct plan *plan, unsigned needs, struct block *block,
                                  struct partials *partials)
{
    const struct evaluator *evaluator = plan->evaluator;
    struct inversions all;
    all.stops_at_edges = plan->stops_at_edges;
    locate_cells(evaluator, task_axis(plan->task), block);
    solve_block(evaluator, plan->task, plan->axis[AXIS_N].variable == VARIABLE_P_GAS, needs, block,
                &all);
    if (all.order < 2)
        return false;
    for (int k = 0; k < block_count(block); k++) {
        struct root_line *line = &all.line[k];
        if (!is_plain(evaluator, needs, &block->site[k])) {
            contract_in_general(evaluator, needs, block, k, partials);
            continue;
        }
        set_potential_axis(evaluator, block, k, AXIS_T, 2, &line->frame);
        sum_potential(&line->frame, line->warm, line->cold, &partials->of[SET_POTENTIAL][0][k]);
    }
    return true;
}

/* A bit for each set of partials that these needs fill. */
SPLINE_INLINE unsigned partial_sets(const struct evaluator *evaluator, unsigned needs)
{
    const int potentials = LANE_COUNT == 1 && (evaluator->flags & CELL_SEAM) ? BLENDED_COUNT : 1;
    return (needs & evaluator->splined) |
           (evaluator->potential ? ((1U << potentials) - 1) << SET_POTENTIAL : 0);
}

/* Fills the last lanes of each row of partials, which no point owns, so that they are harmless. */
SPLINE_OUTLINE void fill_partials(unsigned sets, const struct block *block,
                                  struct partials *partials)
{
    for (int k = block_count(block); k % LANE_COUNT != 0; k++) {
        for (unsigned left = sets; left; left &= left - 1)
            for (int slope = 0; slope < 3; slope++)
                memset(&partials->of[lowest_bit(left)][slope][k], 0, sizeof(struct spline_weights));
        memset(&partials->third[k], 0, sizeof(struct spline_weights));
    }
}

/* Partials are linear in the shares of the planes, so the slopes of those give their slopes in Z.
 */
SPLINE_OUTLINE void contract_along_Z(const struct evaluator *evaluator, unsigned needs,
                                     struct block *block, struct partials *partials)
{
    for (int k = 0; k < block_count(block); k++)
        block->site[k].metals++;
    for (int k = 0; evaluator->potential && (needs & NEED_P) && k < block_count(block); k++)
        contract_in_general(evaluator, needs, block, k, partials);
    if (needs & evaluator->splined)
        contract_fields(evaluator, needs, block, partials);
    for (int k = 0; k < block_count(block); k++) {
        block->site[k].metals--;
        for (unsigned left = partial_sets(evaluator, needs); left; left &= left - 1)
            partials->of[lowest_bit(left)][2][k] = partials->of[lowest_bit(left)][0][k];
        if (site_is_steep(evaluator, &block->site[k])) /* where p is not linear in them */
            row_store(partials->of[FIELD_P][2][k].at, row_splat(NAN));
    }
}

/* Contracts what is needed at the places of a block. `has_potential` says that a solve has done
 * that part. */
SPLINE_INLINE void contract_block(const struct evaluator *evaluator, unsigned needs,
                                  bool has_potential, unsigned unmapped_axes, struct block *block,
                                  struct partials *partials)
{
    const bool along_Z = needs & NEED_Z_SLOPES;
    if (unmapped_axes)
        map_places(evaluator, unmapped_axes, block);
    if (along_Z)
        contract_along_Z(evaluator, needs, block, partials);
    if (evaluator->potential && (needs & NEED_P) && (!has_potential || along_Z))
        contract_potential(evaluator, needs, block, partials);
    if (needs & evaluator->splined)
        contract_fields(evaluator, needs, block, partials);
    if (block_count(block) % LANE_COUNT != 0)
        fill_partials(partial_sets(evaluator, needs), block, partials);
}

/* From the inputs of a block to its partials. */
SPLINE_INLINE void find_partials(const struct plan *plan, unsigned needs, struct block *block,
                                 struct partials *partials)
{
    const struct evaluator *evaluator = plan->evaluator;
    unsigned unmapped_axes = (needs & evaluator->splined) || plan->needs_site ? ALL_AXES : 0;
    bool has_potential = false;
    convert_inputs(plan, block);
    if (plan->task == TASKS) {
        locate_cells(evaluator, -1, block);
    } else {
        has_potential = solve_and_sum(plan, needs, block, partials);
        unmapped_axes &=
            solves_potential(evaluator, plan->task) ? ALL_AXES : 1U << task_axis(plan->task);
    }
    if (evaluator->flags &
        (CELL_HOLE | CELL_UNPROVED | (plan->task == TASK_N_FROM_P ? CELL_PLATEAU : 0)))
        heed_flags(evaluator, plan->task, block);
    contract_block(evaluator, needs, has_potential, unmapped_axes, block, partials);
}

/* The results that are formulas, for the lanes from point `first` on. */
SPLINE_OUTLINE void write_formulas(const struct plan *plan, const struct block *block, int first,
                                   bool has_inputs, const struct state *state,
                                   struct outputs *outputs)
{
    lanes zero = lanes_splat(0); /* unless a result is not finite */
    lanes_mask too_fast = zero > 0;
    for (int r = 0; r < plan->result_count; r++) {
        const struct plan_result *result = &plan->results[r];
        lanes value;
        if (result->is_of_site)
            continue;
        if (result->repeats >= 0 && has_inputs) {
            value = lanes_load(block->input[result->repeats] + first);
        } else {
            const lanes own = quantity_value(plan->evaluator, state, result->quantity);
            too_fast |= own > result->causal;
            value = own * result->factor + result->offset;
            zero += 0 * value;
        }
        if (LANE_COUNT == 1 ||
            (outputs->arrays[r].stride == 1 && first + LANE_COUNT <= block->count)) {
            lanes_store(output_place(outputs, r, first), value);
            continue;
        }
        double values[LANE_COUNT];
        lanes_store(values, value);
        for (int lane = 0; lane < LANE_COUNT && first + lane < block->count; lane++)
            *output_place(outputs, r, first + lane) = values[lane];
    }
    outputs->undefined |= (lanes_bits(zero == 0) ^ ALL_LANES) << first;
    outputs->superluminal |= lanes_bits(too_fast) << first;
}

#if !SPLINE_ON_DEVICE
SPLINE_OUTLINE void write_site_results(const struct plan *plan, const struct block *block,
                                       struct outputs *outputs)
{
    const struct evaluator *evaluator = plan->evaluator;
    for (int k = 0; k < block_count(block); k++) {
        struct column_point point;
        if (evaluator->mass_fraction_count > 0 && is_worth_prefetching(block, k + 1))
            prefetch_fractions(evaluator, &block->site[k + 1]);
        if (evaluator->cells[BASIS_COLUMN][AXIS_T])
            begin_columns(evaluator, block, k, &point);
        for (int r = 0; r < plan->result_count; r++) {
            const inveos_quantity quantity = plan->results[r].quantity;
            if (!plan->results[r].is_of_site)
                continue;
            const double value =
                is_species(quantity) ? species_value(evaluator, quantity, &point)
                : quantity < INVEOS_FIRST_COLUMN
                    ? cell_value(evaluator, &block->site[k], quantity)
                    : column_value(evaluator, quantity - INVEOS_FIRST_COLUMN, &point);
            *output_place(outputs, r, k) = value;
            outputs->undefined |= (unsigned)!isfinite(value) << k;
        }
    }
}
#endif

/* The status of point k, once its results are written. A failure makes them all NaN. */
SPLINE_INLINE inveos_status conclude_point(const struct plan *plan, const struct block *block,
                                           int k, const struct outputs *outputs)
{
    for (int r = 0; (outputs->undefined >> k & 1) && r < plan->result_count; r++)
        *output_place(outputs, r, k) = NAN;
    return outputs->undefined >> k & 1      ? INVEOS_UNDEFINED
           : block->several_roots >> k & 1  ? INVEOS_MULTIPLE_ROOTS
           : block->on_plateau >> k & 1     ? INVEOS_PLATEAU
           : outputs->superluminal >> k & 1 ? INVEOS_SUPERLUMINAL
                                            : INVEOS_OK;
}

#endif
