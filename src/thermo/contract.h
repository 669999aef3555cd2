/* The engine's contraction: from the coefficients round each point to partial derivatives there.
 * This works point by point, on rows of coefficients along T. */
#ifndef THERMO_CONTRACT_H
#define THERMO_CONTRACT_H

#include "spline/kernel.h"
#include "thermo/locate.h"

/* A set for each field, and then for the potential or, in a seam, for each blended quantity. */
enum { SET_POTENTIAL = FIELD_COUNT, PARTIAL_SETS = SET_POTENTIAL + BLENDED_COUNT };

/* Rows of partial derivatives in T and density, in the order of spline/kernel.h. */
struct partials {
    struct spline_weights of[PARTIAL_SETS][3][BLOCK_POINTS]; /* and their slopes along Yq and Z */
    struct spline_weights third[BLOCK_POINTS];               /* of the potential */
};

/* The rows of a vector's points, as lanes. */
SPLINE_INLINE void take_row(const struct spline_weights *rows, lanes *values)
{
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m += 2)
        lanes_transpose((const double *)rows + m, values + m);
}

/* Points ahead of the present one whose coefficients are asked of the cache. */
enum { PREFETCH_AHEAD = 3 };

/* A site in a store that has one plane in Z. In its place, the compiler drops all that mixes
 * planes. */
#define LONE_PLANE NULL
#define HAS_PLANES(site) ((site) && (site)->metals)

SPLINE_INLINE ptrdiff_t plane_of(const struct site *site)
{
    return HAS_PLANES(site) ? site->metals->basis.first : 0;
}

/* The share of one of the planes that a site draws on, in every place of a row. */
SPLINE_INLINE spline_row plane_share(const struct site *site, int plane)
{
    const double(*power)[SPLINE_ROW] = site->metals->basis.power, u = site->upper_share;
    return row_splat(power[0][plane] +
                     u * (power[1][plane] + u * (power[2][plane] + u * power[3][plane])));
}

/* Contracts `outer`, which is a basis followed by its slope if there are two sets, and the planes
 * in Z. */
SPLINE_INLINE void contract_rows(const struct spline_tensor *tensor, const double *block,
                                 ptrdiff_t size, const struct site *site,
                                 const struct spline_weights (*outer)[SPLINE_ORDERS], int sets,
                                 int width, spline_row rows[][SPLINE_WIDTH])
{
    struct spline_weights shared[CUBIC_WIDTH][SPLINE_ORDERS];
    struct spline_stack stack = {outer, size, 1};
    if (HAS_PLANES(site)) {
        stack.outer = (const struct spline_weights(*)[SPLINE_ORDERS])shared;
        stack.count = site->metals->planes;
        int plane = 0;
        do {
            const spline_row share = plane_share(site, plane);
            SPLINE_UNROLL
            for (int set = 0; set < sets; set++)
                spline_set_weights(&shared[plane][set], row_mul(row_load((*outer)[set].at), share));
        } while (++plane < stack.count);
    }
    spline_rows(tensor, block + plane_of(site) * size, stack, sets, width, rows);
}

/* Lines along T for each derivative in density. */
SPLINE_INLINE void contract_lines(const struct spline_tensor *tensor, ptrdiff_t size,
                                  const struct site *site, const struct spline_frame *frame,
                                  int order, int width, spline_row *line)
{
    spline_row rows[1][SPLINE_WIDTH];
    contract_rows(tensor, spline_block(tensor, frame->cell), size, site, &frame->along[AXIS_Y], 1,
                  width, rows);
    spline_lines(rows[0], frame->along[AXIS_N], order, width, line);
}

/* The rows of a spline, and those of its slope along Yq if `y_slopes`. */
SPLINE_OUTLINE void contract_with_slopes(const struct spline_tensor *tensor, ptrdiff_t size,
                                         const struct site *site, const struct spline_frame *frame,
                                         bool y_slopes, spline_row rows[2][SPLINE_WIDTH])
{
    const struct spline_tensor own = *tensor;
    if (y_slopes)
        contract_rows(&own, spline_block(&own, frame->cell), size, site, &frame->along[AXIS_Y], 2,
                      SPLINE_WIDTH, rows);
    else
        contract_rows(&own, spline_block(&own, frame->cell), size, site, &frame->along[AXIS_Y], 1,
                      SPLINE_WIDTH, rows);
}

/* The line along axis 1 of the tensor instead, with the frame's `outer` axis as its axis 2. */
SPLINE_OUTLINE spline_row contract_across(const struct spline_tensor *tensor, const double *block,
                                          ptrdiff_t size, const struct site *site,
                                          const struct spline_frame *frame, int outer,
                                          bool is_cubic)
{
    spline_row rows[1][SPLINE_WIDTH];
    if (is_cubic) {
        contract_rows(tensor, block, size, site, &frame->along[outer], 1, CUBIC_WIDTH, rows);
        return spline_line_across(rows[0], frame->along[AXIS_T], CUBIC_WIDTH);
    }
    contract_rows(tensor, block, size, site, &frame->along[outer], 1, SPLINE_WIDTH, rows);
    return spline_line_across(rows[0], frame->along[AXIS_T], SPLINE_WIDTH);
}

/* The potential's hot part, along T. */
SPLINE_INLINE spline_row hot_line(const struct evaluator *evaluator, const struct site *site,
                                  const struct spline_frame *frame)
{
    const double *from =
        evaluator->hot + plane_of(site) * evaluator->hot_size + frame->cell[AXIS_T]->first;
    spline_row line =
        HAS_PLANES(site) ? row_mul(row_load(from), plane_share(site, 0)) : row_load(from);
    for (int plane = 1; HAS_PLANES(site) && plane < site->metals->planes; plane++)
        line =
            row_fma(row_load(from + plane * evaluator->hot_size), plane_share(site, plane), line);
    return line;
}

/* Its cold part, along density. */
SPLINE_INLINE spline_row cold_line(const struct evaluator *evaluator, const struct site *site,
                                   const struct spline_frame *frame, int by_Y)
{
    const ptrdiff_t stride = evaluator->cold.stride[1];
    const struct spline_weights *outer = &frame->along[AXIS_Y][by_Y];
    const double *from = evaluator->cold.coefficients + plane_of(site) * evaluator->cold_size +
                         frame->cell[AXIS_N]->first + frame->cell[AXIS_Y]->first * stride;
    spline_row line = spline_gather(from, stride, outer, SPLINE_WIDTH);
    line = HAS_PLANES(site) ? row_mul(line, plane_share(site, 0)) : line;
    for (int plane = 1; HAS_PLANES(site) && plane < site->metals->planes; plane++)
        line =
            row_fma(spline_gather(from + plane * evaluator->cold_size, stride, outer, SPLINE_WIDTH),
                    plane_share(site, plane), line);
    return line;
}

/* The lines of its thermal and hot parts together. */
SPLINE_INLINE void warm_lines(const struct evaluator *evaluator, const struct site *site,
                              const struct spline_frame *frame, int order, spline_row *line)
{
    contract_lines(&evaluator->thermal, evaluator->thermal_size, site, frame, order, SPLINE_WIDTH,
                   line);
    line[0] = row_add(line[0], hot_line(evaluator, site, frame));
}

SPLINE_INLINE void sum_potential(const struct spline_frame *frame, const spline_row *line,
                                 spline_row cold, struct spline_weights *partials)
{
    const struct spline_weights *along_n = frame->along[AXIS_N];
    spline_row terms[SPLINE_WIDTH];
    spline_partial_terms(line, frame->along[AXIS_T], 2, SPLINE_WIDTH, terms);
    terms[BY_NONE] = row_fma(cold, row_load(along_n[0].at), terms[BY_NONE]);
    terms[BY_1] = row_fma(cold, row_load(along_n[1].at), terms[BY_1]);
    terms[BY_11] = row_fma(cold, row_load(along_n[2].at), terms[BY_11]);
    row_store(partials->at, row_sums(terms));
}

SPLINE_INLINE void set_potential_axis(const struct evaluator *evaluator, const struct block *block,
                                      int k, int axis, int order, struct spline_frame *frame)
{
    spline_frame_set(frame, axis,
                     &evaluator->cells[BASIS_POTENTIAL][axis][block->site[k].cell[axis]],
                     block->x[axis][k], order, SPLINE_WIDTH);
}

SPLINE_INLINE void set_field_axis(const struct evaluator *evaluator, const struct block *block,
                                  int k, int axis, int order, int width, struct spline_frame *frame)
{
    spline_frame_set(frame, axis, &evaluator->cells[BASIS_FIELD][axis][block->site[k].cell[axis]],
                     block->mapped[axis][k], order, width);
}

/* The general form: with the slopes along Yq and the third derivatives that are needed. `derived`
 * is DERIVED_F, or a quantity that a seam blends, which has bases of its own. */
SPLINE_OUTLINE void contract_derived(const struct evaluator *evaluator, unsigned needs,
                                     enum derived derived, const struct block *block, int k,
                                     struct partials *partials)
{
    const struct site *site = &block->site[k];
    const int set = SET_POTENTIAL + (derived == DERIVED_F ? 0 : (int)derived);
    struct spline_frame frame;
    set_potential_axis(evaluator, block, k, AXIS_Y, 1, &frame);
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        spline_frame_set(
            &frame, axis,
            derived == DERIVED_F
                ? &evaluator->cells[BASIS_POTENTIAL][axis][site->cell[axis]]
                : &evaluator->blended[axis][site->cell[axis] * BLENDED_COUNT + derived],
            block->x[axis][k], 3, SPLINE_WIDTH);
    spline_row rows[2][SPLINE_WIDTH];
    contract_with_slopes(&evaluator->thermal, evaluator->thermal_size, site, &frame,
                         needs & NEED_Y_SLOPES, rows);
    for (int by_Y = 0; by_Y < ((needs & NEED_Y_SLOPES) ? 2 : 1); by_Y++) {
        /* A part that is constant along an axis takes its operator's factor on constants, exactly.
         */
        const double of_hot = by_Y ? 0 : derived_of_constant(derived, AXIS_N);
        const spline_row cold = row_mul(cold_line(evaluator, site, &frame, by_Y),
                                        row_splat(derived_of_constant(derived, AXIS_T)));
        spline_row line[SPLINE_ORDERS], terms[SPLINE_WIDTH];
        spline_lines(rows[by_Y], frame.along[AXIS_N], 3, SPLINE_WIDTH, line);
        line[0] = row_add(line[0], row_mul(hot_line(evaluator, site, &frame), row_splat(of_hot)));
        sum_potential(&frame, line, cold, &partials->of[set][by_Y][k]);
        if (by_Y > 0 || !(needs & NEED_CURVATURE))
            continue;
        SPLINE_UNROLL
        for (int d = 0; d < SPLINE_WIDTH; d++)
            terms[d] = d <= BY_111
                           ? spline_terms(line[d], &frame.along[AXIS_T][BY_111 - d], SPLINE_WIDTH)
                           : row_splat(0);
        terms[BY_111] = row_fma(cold, row_load(frame.along[AXIS_N][3].at), terms[BY_111]);
        row_store(partials->third[k].at, row_sums(terms));
    }
}

/* Whether the plain contraction of the potential gives all that is needed at a site. */
SPLINE_INLINE bool is_plain(const struct evaluator *evaluator, unsigned needs,
                            const struct site *site)
{
    return !(needs & (NEED_Y_SLOPES | NEED_CURVATURE)) && !evaluator->has_axis[AXIS_Z] &&
           !site_is_in_seam(evaluator, site);
}

/* Whether point k is in a block, and far enough from the one before it that its data are new. */
SPLINE_INLINE bool is_worth_prefetching(const struct block *block, int k)
{
    if (BLOCK_POINTS == 1 || k >= block->count)
        return false;
    const int *cell = block->site[k].cell,
              *before = block->site[k > 0 ? k - 1 : block->count > 1].cell;
    return (unsigned)(cell[AXIS_T] - before[AXIS_T] + 1) > 2 || cell[AXIS_N] != before[AXIS_N] ||
           cell[AXIS_Y] != before[AXIS_Y];
}

SPLINE_OUTLINE void prefetch_point(const struct evaluator *evaluator, bool potential,
                                   unsigned fields, const int *cell)
{
    const struct spline_cell *cells[AXIS_COUNT];
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        cells[axis] =
            &evaluator->cells[potential ? BASIS_POTENTIAL : BASIS_FIELD][axis][cell[axis]];
    if (potential)
        spline_prefetch(&evaluator->thermal, spline_block(&evaluator->thermal, cells),
                        SPLINE_WIDTH);
    for (unsigned left = potential ? 0 : fields; left; left &= left - 1) {
        const struct spline_tensor *tensor = &evaluator->field[lowest_bit(left)];
        if (evaluator->is_cubic)
            spline_prefetch(tensor, spline_block(tensor, cells), CUBIC_WIDTH);
        else
            spline_prefetch(tensor, spline_block(tensor, cells), SPLINE_WIDTH);
    }
}

/* Keeps the cache PREFETCH_AHEAD points ahead of point k. */
SPLINE_INLINE void prefetch_ahead(const struct evaluator *evaluator, bool potential,
                                  unsigned fields, const struct block *block, int k)
{
    for (int ahead = k ? k + PREFETCH_AHEAD : 0; ahead <= k + PREFETCH_AHEAD; ahead++)
        if (is_worth_prefetching(block, ahead))
            prefetch_point(evaluator, potential, fields, block->site[ahead].cell);
}

/* The lanes of a vector share one formula, so a batch leaves a seam to the one-lane form. */
SPLINE_OUTLINE void contract_in_general(const struct evaluator *evaluator, unsigned needs,
                                        struct block *block, int k, struct partials *partials)
{
    const bool in_seam = site_is_in_seam(evaluator, &block->site[k]);
    block->deferred |= (unsigned)(in_seam && LANE_COUNT > 1) << k;
    if (!in_seam)
        contract_derived(evaluator, needs, DERIVED_F, block, k, partials);
    else if (LANE_COUNT > 1)
        memset(&partials->of[SET_POTENTIAL][0][k], 0, sizeof(struct spline_weights));
    for (int derived = 0;
         in_seam && LANE_COUNT == 1 && derived < (needs & NEED_MU_B ? BLENDED_COUNT : DERIVED_MU);
         derived++)
        contract_derived(evaluator, needs, (enum derived)derived, block, k, partials);
}

/* The bases of all points come first, so that no contraction waits for its weights. */
SPLINE_INLINE void contract_potential(const struct evaluator *evaluator, unsigned needs,
                                      struct block *block, struct partials *partials)
{
    struct spline_frame frames[BLOCK_POINTS];
    for (int k = 0; k < block_count(block); k++) {
        set_potential_axis(evaluator, block, k, AXIS_Y, 0, &frames[k]);
        set_potential_axis(evaluator, block, k, AXIS_N, 2, &frames[k]);
        set_potential_axis(evaluator, block, k, AXIS_T, 2, &frames[k]);
    }
    for (int k = 0; k < block_count(block); k++) {
        struct spline_weights cold;
        spline_row line[3];
        prefetch_ahead(evaluator, true, 0, block, k);
        if (!is_plain(evaluator, needs, &block->site[k])) {
            contract_in_general(evaluator, needs, block, k, partials);
            continue;
        }
        spline_set_weights(&cold, cold_line(evaluator, LONE_PLANE, &frames[k], 0));
        warm_lines(evaluator, LONE_PLANE, &frames[k], 2, line);
        sum_potential(&frames[k], line, row_load(cold.at), &partials->of[SET_POTENTIAL][0][k]);
    }
}

/* The partials of p itself in a steep cell, where each coefficient along density is unmapped before
 * they are combined. */
SPLINE_OUTLINE void contract_steep(const struct evaluator *evaluator, const struct block *block,
                                   struct partials *partials)
{
    struct spline_frame frame;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        set_field_axis(evaluator, block, 0, axis, 2, SPLINE_WIDTH, &frame);
    struct spline_weights m[2][3], p[2][3] = {{{{0}}}}; /* by Yq and by T */
    spline_row rows[2][SPLINE_WIDTH];
    contract_with_slopes(&evaluator->field[FIELD_P], evaluator->field_size, block->site, &frame,
                         true, rows);
    for (int k = 0; k < 2 * 3; k++)
        row_store(m[k / 3][k % 3].at,
                  spline_line_across(rows[k / 3], &frame.along[AXIS_T][k % 3], SPLINE_WIDTH));
    for (int j = 0; j <= evaluator->store->header->degree[BASIS_FIELD][AXIS_N]; j++) {
        lanes slopes;
        p[0][0].at[j] = lanes_first(map_back_with_slope(&evaluator->field_map[FIELD_P],
                                                        lanes_splat(m[0][0].at[j]), &slopes));
        const double slope = lanes_first(slopes), by_T = m[0][1].at[j], by_Y = m[1][0].at[j];
        p[0][1].at[j] = slope * by_T;
        p[0][2].at[j] = slope * (m[0][2].at[j] + by_T * by_T);
        p[1][0].at[j] = slope * by_Y;
        p[1][1].at[j] = slope * (m[1][1].at[j] + by_Y * by_T);
    }
    const int by_T[SPLINE_WIDTH] = {0, 1, 0, 2, 1, 0}, by_n[SPLINE_WIDTH] = {0, 0, 1, 0, 1, 2};
    for (int by_Y = 0; by_Y < 2; by_Y++)
        for (int k = 0; k < SPLINE_WIDTH; k++)
            partials->of[FIELD_P][by_Y][0].at[k] = row_sum(spline_terms(
                row_load(p[by_Y][by_T[k]].at), &frame.along[AXIS_N][by_n[k]], SPLINE_WIDTH));
}

SPLINE_INLINE void sum_field(const spline_row *line, const struct spline_frame *frame, int order,
                             int width, struct spline_weights *partials)
{
    spline_row terms[SPLINE_WIDTH];
    spline_partial_terms(line, frame->along[AXIS_T], order, width, terms);
    row_store(partials->at, row_sums(terms));
}

/* Order 2 is the general form, with planes in Z and slopes along Yq. */
SPLINE_INLINE void contract_fields_as(const struct evaluator *evaluator, unsigned needs, int order,
                                      int width, struct block *block, struct partials *partials)
{
    const unsigned fields = needs & evaluator->splined;
    struct spline_frame frames[BLOCK_POINTS];
    for (int k = 0; k < block_count(block); k++) {
        set_field_axis(evaluator, block, k, AXIS_Y, order / 2, width, &frames[k]);
        set_field_axis(evaluator, block, k, AXIS_N, order, width, &frames[k]);
        set_field_axis(evaluator, block, k, AXIS_T, order, width, &frames[k]);
    }
    for (int k = 0; k < block_count(block); k++) {
        const struct site *site = &block->site[k];
        const bool is_steep = order > 0 && (fields & NEED_P) && site_is_steep(evaluator, site);
        const struct spline_frame *frame = &frames[k];
        prefetch_ahead(evaluator, false, fields, block, k);
        for (unsigned left = fields; left; left &= left - 1) {
            const int field = lowest_bit(left);
            spline_row line[3], rows[2][SPLINE_WIDTH];
            if (order < 2) {
                contract_lines(&evaluator->field[field], 0, LONE_PLANE, frame, order, width, line);
            } else {
                contract_with_slopes(&evaluator->field[field], evaluator->field_size, site, frame,
                                     needs & NEED_Y_SLOPES, rows);
                spline_lines(rows[0], frame->along[AXIS_N], order, width, line);
            }
            sum_field(line, frame, order, width, &partials->of[field][0][k]);
            if (order == 2 && (needs & NEED_Y_SLOPES)) {
                spline_lines(rows[1], frame->along[AXIS_N], 1, width, line);
                sum_field(line, frame, 1, width, &partials->of[field][1][k]);
            }
        }
        block->deferred |= (unsigned)(is_steep && LANE_COUNT > 1) << k;
        if (is_steep && LANE_COUNT == 1)
            contract_steep(evaluator, block, partials);
    }
}

/* Whether the values of the splined fields are enough. */
SPLINE_INLINE bool needs_only_values(const struct evaluator *evaluator, unsigned needs)
{
    return !(needs & evaluator->splined & ~(unsigned)(NEED_MU | NEED_GAS)) &&
           !(needs & NEED_MU_SLOPES);
}

/* Every form gives the same bits for what they have in common. */
SPLINE_OUTLINE void contract_fields(const struct evaluator *evaluator, unsigned needs,
                                    struct block *block, struct partials *partials)
{
    const bool only_values = needs_only_values(evaluator, needs);
    if (evaluator->has_axis[AXIS_Z] || (!only_values && (needs & (NEED_CURVATURE | NEED_Y_SLOPES))))
        contract_fields_as(evaluator, needs, 2, SPLINE_WIDTH, block, partials);
    else if (evaluator->is_cubic)
        contract_fields_as(evaluator, needs, 1, CUBIC_WIDTH, block, partials);
    else if (only_values)
        contract_fields_as(evaluator, needs, 0, SPLINE_WIDTH, block, partials);
    else
        contract_fields_as(evaluator, needs, 1, SPLINE_WIDTH, block, partials);
}

#endif
