/* States and roots from the free energy density f. Part of kernels.c.
 *
 * s = -f_T / n,  p = n f_n - f,  e = (f - T f_T) / n. */
#ifndef THERMO_KERNEL_POTENTIAL_H
#define THERMO_KERNEL_POTENTIAL_H

#include "solvers/rising.h"
#include "spline/kernel.h"
#include "thermo/evaluator.h"

SPLINE_INLINE const struct spline_cell *potential_cell(const struct evaluator *evaluator, int axis,
                                                       int cell)
{
    return &evaluator->cells[BASIS_POTENTIAL][axis][cell];
}

/* The cells of a point, and its place among the planes in Z, between which f is linear. */
struct potential_place {
    const struct spline_cell *cell[AXIS_COUNT];
    int plane;
    double upper_share;
};

SPLINE_INLINE struct potential_place place_of_state(const struct evaluator *evaluator,
                                                    const struct state *state)
{
    struct potential_place place = {.plane = state->cell[AXIS_Z],
                                    .upper_share = state->upper_share};
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        place.cell[axis] = potential_cell(evaluator, axis, state->cell[axis]);
    return place;
}

/* The hot part over the coefficients of the cell along T. */
SPLINE_INLINE lanes hot_line(const struct evaluator *evaluator, const struct potential_place *place)
{
    const double *from =
        evaluator->store->hot + place->plane * evaluator->hot_size + place->cell[AXIS_T]->first;
    return place->upper_share == 0
               ? lanes_load(from)
               : spline_mix(lanes_load(from), lanes_load(from + evaluator->hot_size),
                            place->upper_share);
}

/* The cold part over the density coefficients of the cells, contracted along Yq. */
SPLINE_INLINE lanes cold_line(const struct evaluator *evaluator,
                              const struct potential_place *place,
                              const struct spline_weights *along_y)
{
    const struct spline_tensor *cold = &evaluator->cold;
    const double *from = cold->coefficients + place->plane * evaluator->cold_size +
                         place->cell[AXIS_N]->first + place->cell[AXIS_Y]->first * cold->stride[1];
    const lanes lower = spline_gather(from, cold->stride[1], along_y, SPLINE_WIDTH);
    return place->upper_share == 0
               ? lower
               : spline_mix(lower,
                            spline_gather(from + evaluator->cold_size, cold->stride[1], along_y,
                                          SPLINE_WIDTH),
                            place->upper_share);
}

/* The thermal part, contracted along Yq. */
SPLINE_INLINE void thermal_rows(const struct evaluator *evaluator,
                                const struct potential_place *place,
                                const struct spline_weights *along_y, lanes rows[SPLINE_WIDTH])
{
    const struct spline_tensor *thermal = &evaluator->thermal;
    spline_mixed_rows(thermal,
                      spline_block(thermal, place->cell) + place->plane * evaluator->thermal_size,
                      evaluator->thermal_size, place->upper_share, along_y, SPLINE_WIDTH, rows);
}

/* A partial derivative in T and density, with its own gradient. */
SPLINE_INLINE struct jet jet_of_partials(const struct spline_partials *partials, int by_T, int by_n)
{
    return (struct jet){partials->at[0][by_n][by_T],
                        {partials->at[0][by_n][by_T + 1], partials->at[0][by_n + 1][by_T],
                         partials->at[1][by_n][by_T]}};
}

enum { F, F_T, F_TT, F_N, F_TN, F_NN };

/* The bases of a point: along Yq, and with two derivatives along T and density. */
struct potential_bases {
    struct spline_weights y, along[2][3];
};

/* f and its derivatives in T and density, from the three parts contracted along Yq. */
SPLINE_INLINE lanes free_energy(const struct potential_bases *bases, lanes hot, lanes cold,
                                const lanes rows[SPLINE_WIDTH])
{
    const struct spline_weights *T = bases->along[AXIS_T], *n = bases->along[AXIS_N];
    const lanes along_T = lanes_load(T[0].at), by_T = lanes_load(T[1].at);
    lanes line[3];
    SPLINE_UNROLL
    for (int order = 0; order < 3; order++)
        line[order] = spline_combine(rows, &n[order], SPLINE_WIDTH);
    line[0] = lanes_add(line[0], hot);
    const lanes terms[] = {
        [F] = lanes_fma(line[0], along_T, lanes_mul(cold, lanes_load(n[0].at))),
        [F_T] = lanes_mul(line[0], by_T),
        [F_TT] = lanes_mul(line[0], lanes_load(T[2].at)),
        [F_N] = lanes_fma(line[1], along_T, lanes_mul(cold, lanes_load(n[1].at))),
        [F_TN] = lanes_mul(line[1], by_T),
        [F_NN] = lanes_fma(line[2], along_T, lanes_mul(cold, lanes_load(n[2].at)))};
    return lanes_sums(terms);
}

SPLINE_INLINE struct spline_weights free_energy_in(const struct evaluator *evaluator,
                                                   const struct potential_place *place,
                                                   const struct potential_bases *bases, lanes hot)
{
    lanes rows[SPLINE_WIDTH];
    thermal_rows(evaluator, place, &bases->y, rows);
    return spline_weights_of(free_energy(bases, hot, cold_line(evaluator, place, &bases->y), rows));
}

/* Sets p, e, s and cv, and leaves f_n in the value of mu_b. */
SPLINE_INLINE void potential_state(const struct evaluator *evaluator, bool y_slopes,
                                   struct state *state)
{
    const struct potential_place place = place_of_state(evaluator, state);
    const struct spline_cell *const *cell = place.cell;
    struct potential_bases bases;
    lanes basis[3];
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        spline_cell_basis(cell[axis], spline_local(cell[axis], state->x[axis]),
                          axis == AXIS_Y ? y_slopes : 2, basis);
        SPLINE_UNROLL
        for (int order = 0; order < 3; order++)
            if (axis != AXIS_Y)
                spline_set_weights(&bases.along[axis][order], basis[order]);
    }
    spline_set_weights(&bases.y, basis[0]);
    const double T = state->x[AXIS_T], n = state->x[AXIS_N], volume = 1 / n;
    const struct spline_weights all =
        free_energy_in(evaluator, &place, &bases, hot_line(evaluator, &place));
    const double *f = all.at;
    const double s = -f[F_T] * volume, e = (f[F] - T * f[F_T]) * volume, s_T = -f[F_TT] * volume;
    state->field[FIELD_P] = (struct jet){n * f[F_N] - f[F], {n * f[F_TN] - f[F_T], n * f[F_NN], 0}};
    state->field[FIELD_E] = (struct jet){e, {T * s_T, (f[F_N] - T * f[F_TN] - e) * volume, 0}};
    state->field[FIELD_S] = (struct jet){s, {s_T, -(f[F_TN] + s) * volume, 0}};
    state->field[FIELD_MU_B] = (struct jet){f[F_N], {0, 0, 0}};
    state->cv = T * s_T;
    state->p_T = state->field[FIELD_P].slope[AXIS_T];
    state->p_n = state->field[FIELD_P].slope[AXIS_N];
    if (y_slopes) {
        spline_set_weights(&bases.y, basis[1]);
        const struct spline_weights by_y =
            free_energy_in(evaluator, &place, &bases, lanes_splat(0));
        state->field[FIELD_P].slope[AXIS_Y] = n * by_y.at[F_N] - by_y.at[F];
        state->field[FIELD_E].slope[AXIS_Y] = (by_y.at[F] - T * by_y.at[F_T]) * volume;
        state->field[FIELD_S].slope[AXIS_Y] = -by_y.at[F_T] * volume;
    }
}

/* The partials up to `order` of what the place's bases make of the three parts. They take the
 * constant 1 to of_constant, exactly. */
SPLINE_INLINE void potential_partials(const struct evaluator *evaluator,
                                      const struct potential_place *place, const double *x,
                                      const double of_constant[2], int order, bool y_slopes,
                                      struct spline_partials *partials)
{
    struct spline_frame frame;
    spline_frame_init(&frame, place->cell, x, order);
    const lanes hot = hot_line(evaluator, place);
    for (int y = 0; y < (y_slopes ? 2 : 1); y++) {
        lanes rows[SPLINE_WIDTH];
        thermal_rows(evaluator, place, &frame.outer[y], rows);
        spline_rows_partials(rows, &frame, SPLINE_WIDTH, order, y, partials);
        const lanes cold = cold_line(evaluator, place, &frame.outer[y]);
        for (int d = 0; d <= order - y; d++) {
            partials->at[y][d][0] +=
                of_constant[AXIS_T] * lanes_sum(lanes_mul(cold, lanes_load(frame.across[d].at)));
            if (y == 0)
                partials->at[y][0][d] +=
                    of_constant[AXIS_N] * lanes_sum(lanes_mul(hot, frame.along[d]));
        }
    }
}

/* In a seam, p, n e, n s and f_n each have bases of their own. Order 2 also gives the response. */
SPLINE_INLINE void blended_state(const struct evaluator *evaluator, unsigned needs, int order,
                                 struct state *state)
{
    struct potential_place place = place_of_state(evaluator, state);
    struct spline_partials of[BLENDED_COUNT];
    const struct jet T = jet_coordinate(AXIS_T, state->x[AXIS_T]),
                     n = jet_coordinate(AXIS_N, state->x[AXIS_N]);
    for (int derived = 0; derived < (needs & NEED_MU_B ? BLENDED_COUNT : DERIVED_MU); derived++) {
        const struct spline_operator *operators = derived_operators[derived];
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            place.cell[axis] = &evaluator->blended[axis][state->cell[axis]][derived];
        of[derived].at[1][0][0] = 0;
        potential_partials(evaluator, &place, state->x,
                           (double[]){operators[AXIS_T].value, operators[AXIS_N].value}, order,
                           needs & (NEED_Y_SLOPES | NEED_CURVATURE), &of[derived]);
    }
    state->field[FIELD_P] = jet_of_partials(&of[DERIVED_P], 0, 0);
    state->field[FIELD_E] = jet_divide(jet_of_partials(&of[DERIVED_E], 0, 0), n);
    state->field[FIELD_S] = jet_divide(jet_of_partials(&of[DERIVED_S], 0, 0), n);
    state->field[FIELD_MU_B] = (struct jet){needs & NEED_MU_B ? of[DERIVED_MU].at[0][0][0] : 0};
    state->cv = T.value * state->field[FIELD_S].slope[AXIS_T];
    state->p_T = state->field[FIELD_P].slope[AXIS_T];
    state->p_n = state->field[FIELD_P].slope[AXIS_N];
    if (order > 1)
        state->response = (struct response){
            .p_T = jet_of_partials(&of[DERIVED_P], 1, 0),
            .p_n = jet_of_partials(&of[DERIVED_P], 0, 1),
            .e_n = jet_divide(
                jet_subtract(jet_of_partials(&of[DERIVED_E], 0, 1), state->field[FIELD_E]), n),
            .cv = jet_divide(jet_multiply(T, jet_of_partials(&of[DERIVED_S], 1, 0)), n)};
}

/* From the third derivatives of f. */
SPLINE_INLINE void potential_response(const struct evaluator *evaluator, struct state *state)
{
    const struct potential_place place = place_of_state(evaluator, state);
    struct spline_partials partials;
    potential_partials(evaluator, &place, state->x, (double[]){1, 1}, 3, true, &partials);
    const struct jet T = jet_coordinate(AXIS_T, state->x[AXIS_T]),
                     n = jet_coordinate(AXIS_N, state->x[AXIS_N]);
    const struct jet f_T = jet_of_partials(&partials, 1, 0), f_n = jet_of_partials(&partials, 0, 1),
                     f_Tn = jet_of_partials(&partials, 1, 1);
    state->response = (struct response){
        .p_T = jet_subtract(jet_multiply(n, f_Tn), f_T),
        .p_n = jet_multiply(n, jet_of_partials(&partials, 0, 2)),
        .e_n = jet_divide(
            jet_subtract(jet_subtract(f_n, jet_multiply(T, f_Tn)), state->field[FIELD_E]), n),
        .cv = jet_scale(jet_divide(jet_multiply(T, jet_of_partials(&partials, 2, 0)), n), -1)};
}

/* The line through a point along T or density, with the other two axes' bases evaluated once. */
struct potential_line {
    const struct evaluator *evaluator;
    struct potential_place place;
    struct spline_weights along_n, along_y;
    lanes along_T;
    double target; /* p, or n times e or s; less the part of f that is constant on the line */
};

/* The residual on a cell of the unknown's axis, from the coefficients of f along that axis. */
SPLINE_INLINE void residual_piece(const struct potential_line *line, enum derived derived, int cell,
                                  lanes coefficients, double q[SPLINE_ROW])
{
    const int axis = derived == DERIVED_P ? AXIS_N : AXIS_T;
    const struct spline_cell *piece = line->place.cell[axis];
    if (evaluator_in_seam(line->evaluator, axis, cell)) {
        spline_polynomial(&line->evaluator->blended[axis][cell][derived], coefficients, q);
    } else {
        const double offset = piece->origin * piece->inverse_width,
                     sign = derived == DERIVED_P ? 1 : -1;
        spline_polynomial(piece, coefficients, q);
        SPLINE_UNROLL
        for (int m = 0; m < SPLINE_WIDTH; m++) {
            const double next = m < SPLINE_MAX_DEGREE ? q[m + 1] : 0;
            q[m] = derived == DERIVED_S ? -piece->inverse_width * (m + 1) * next
                                        : sign * ((m - 1) * q[m] + offset * (m + 1) * next);
        }
    }
    q[0] -= line->target;
}

/* The coefficients of f less its cold part, on a cell along T. */
SPLINE_INLINE lanes warm_coefficients(struct potential_line *line, int cell)
{
    lanes rows[SPLINE_WIDTH];
    line->place.cell[AXIS_T] = potential_cell(line->evaluator, AXIS_T, cell);
    thermal_rows(line->evaluator, &line->place, &line->along_y, rows);
    return lanes_add(spline_combine(rows, &line->along_n, SPLINE_WIDTH),
                     hot_line(line->evaluator, &line->place));
}

SPLINE_INLINE void energy_piece(void *context, int cell, double power[SPLINE_ROW])
{
    residual_piece(context, DERIVED_E, cell, warm_coefficients(context, cell), power);
}

SPLINE_INLINE void entropy_piece(void *context, int cell, double power[SPLINE_ROW])
{
    residual_piece(context, DERIVED_S, cell, warm_coefficients(context, cell), power);
}

SPLINE_INLINE void pressure_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct potential_line *line = context;
    lanes rows[SPLINE_WIDTH];
    line->place.cell[AXIS_N] = potential_cell(line->evaluator, AXIS_N, cell);
    thermal_rows(line->evaluator, &line->place, &line->along_y, rows);
    residual_piece(line, DERIVED_P, cell,
                   lanes_add(spline_across(rows, line->along_T),
                             cold_line(line->evaluator, &line->place, &line->along_y)),
                   power);
}

SPLINE_INLINE enum solver_outcome potential_root(const struct evaluator *evaluator,
                                                 enum field field, double target,
                                                 double x[COORDINATES], struct solver_range cells,
                                                 struct solver_place *place,
                                                 const int cell[AXIS_COUNT])
{
    const int unknown = field == FIELD_P ? AXIS_N : AXIS_T, fixed = AXIS_T + AXIS_N - unknown;
    const struct spline_cell *of_y = potential_cell(evaluator, AXIS_Y, cell[AXIS_Y]);
    const struct spline_cell *of_fixed =
        evaluator_in_seam(evaluator, fixed, cell[fixed])
            ? &evaluator->blended[fixed][cell[fixed]][field == FIELD_P ? DERIVED_P : DERIVED_S]
            : potential_cell(evaluator, fixed, cell[fixed]);
    struct potential_line line;
    lanes along_fixed, along_y;
    line.evaluator = evaluator;
    line.place.cell[fixed] = of_fixed;
    line.place.cell[AXIS_Y] = of_y;
    line.place.plane = evaluator_plane(evaluator, x[AXIS_Z], &line.place.upper_share);
    spline_cell_basis(of_fixed, spline_local(of_fixed, x[fixed]), 0, &along_fixed);
    spline_cell_basis(of_y, spline_local(of_y, x[AXIS_Y]), 0, &along_y);
    line.along_y = spline_weights_of(along_y);

    enum solver_outcome outcome;
    if (field == FIELD_P) {
        line.along_T = along_fixed;
        line.target = target + lanes_sum(lanes_mul(hot_line(evaluator, &line.place), along_fixed));
        outcome = solver_rising_root(pressure_piece, &line, cells, evaluator->iterations, place);
    } else if (field == FIELD_E) {
        const lanes cold = cold_line(evaluator, &line.place, &line.along_y);
        line.along_n = spline_weights_of(along_fixed);
        line.target = x[AXIS_N] * target - lanes_sum(lanes_mul(cold, along_fixed));
        outcome = solver_rising_root(energy_piece, &line, cells, evaluator->iterations, place);
    } else {
        line.along_n = spline_weights_of(along_fixed);
        line.target = x[AXIS_N] * target;
        outcome = solver_rising_root(entropy_piece, &line, cells, evaluator->iterations, place);
    }
    const struct spline_cell *piece = potential_cell(evaluator, unknown, place->cell);
    x[unknown] = piece->origin + place->u * piece->width;
    return outcome;
}

#endif
