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

/* The cold part over the density coefficients of the cells, contracted along Yq. */
SPLINE_INLINE lanes cold_line(const struct evaluator *evaluator,
                              const struct spline_cell *const cell[AXIS_COUNT],
                              const struct spline_weights *along_y)
{
    const struct spline_tensor *cold = &evaluator->cold;
    return spline_gather(cold->coefficients + cell[AXIS_N]->first +
                             cell[AXIS_Y]->first * cold->stride[1],
                         cold->stride[1], along_y, SPLINE_WIDTH);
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
                                                   const struct spline_cell *const cell[AXIS_COUNT],
                                                   const struct potential_bases *bases, lanes hot)
{
    lanes rows[SPLINE_WIDTH];
    spline_rows(&evaluator->thermal, spline_block(&evaluator->thermal, cell), &bases->y,
                SPLINE_WIDTH, rows);
    return spline_weights_of(free_energy(bases, hot, cold_line(evaluator, cell, &bases->y), rows));
}

/* Sets p, e, s and cv, and leaves f_n in the value of mu_b. */
SPLINE_INLINE void potential_state(const struct evaluator *evaluator, bool y_slopes,
                                   struct state *state)
{
    const struct spline_cell *cell[AXIS_COUNT];
    struct potential_bases bases;
    lanes basis[3];
    SPLINE_UNROLL
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        cell[axis] = potential_cell(evaluator, axis, state->cell[axis]);
        spline_cell_basis(cell[axis], spline_local(cell[axis], state->x[axis]),
                          axis == AXIS_Y ? y_slopes : 2, basis);
        SPLINE_UNROLL
        for (int order = 0; order < 3; order++)
            if (axis != AXIS_Y)
                spline_set_weights(&bases.along[axis][order], basis[order]);
    }
    spline_set_weights(&bases.y, basis[0]);
    const double T = state->x[AXIS_T], n = state->x[AXIS_N], volume = 1 / n;
    const struct spline_weights all = free_energy_in(
        evaluator, cell, &bases, lanes_load(evaluator->store->hot + cell[AXIS_T]->first));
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
        const struct spline_weights by_y = free_energy_in(evaluator, cell, &bases, lanes_splat(0));
        state->field[FIELD_P].slope[AXIS_Y] = n * by_y.at[F_N] - by_y.at[F];
        state->field[FIELD_E].slope[AXIS_Y] = (by_y.at[F] - T * by_y.at[F_T]) * volume;
        state->field[FIELD_S].slope[AXIS_Y] = -by_y.at[F_T] * volume;
    }
}

/* From the third derivatives of f. */
SPLINE_INLINE void potential_response(const struct evaluator *evaluator, struct state *state)
{
    const struct spline_cell *cell[AXIS_COUNT];
    struct spline_frame frame;
    struct spline_partials partials;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        cell[axis] = potential_cell(evaluator, axis, state->cell[axis]);
    spline_frame_init(&frame, cell, state->x, 3);
    const lanes hot = lanes_load(evaluator->store->hot + cell[AXIS_T]->first);
    for (int y = 0; y < 2; y++) {
        lanes rows[SPLINE_WIDTH];
        spline_rows(&evaluator->thermal, spline_block(&evaluator->thermal, cell), &frame.outer[y],
                    SPLINE_WIDTH, rows);
        spline_rows_partials(rows, &frame, SPLINE_WIDTH, 3, y, &partials);
        const lanes cold = cold_line(evaluator, cell, &frame.outer[y]);
        for (int order = 0; order <= 3 - y; order++) {
            partials.at[y][order][0] +=
                lanes_sum(lanes_mul(cold, lanes_load(frame.across[order].at)));
            partials.at[y][0][order] += y == 0 ? lanes_sum(lanes_mul(hot, frame.along[order])) : 0;
        }
    }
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
    const struct spline_cell *cell[AXIS_COUNT];
    struct spline_weights along_n, along_y;
    lanes along_T;
    double target; /* p, or n times e or s; less the part of f that is constant on the line */
};

/* f less its cold part, as a polynomial on a cell along T. */
SPLINE_INLINE const struct spline_cell *warm_piece(struct potential_line *line, int cell,
                                                   double f[SPLINE_ROW])
{
    const struct evaluator *evaluator = line->evaluator;
    const struct spline_cell *piece = line->cell[AXIS_T] = potential_cell(evaluator, AXIS_T, cell);
    lanes rows[SPLINE_WIDTH];
    spline_rows(&evaluator->thermal, spline_block(&evaluator->thermal, line->cell), &line->along_y,
                SPLINE_WIDTH, rows);
    spline_polynomial(piece,
                      lanes_add(spline_combine(rows, &line->along_n, SPLINE_WIDTH),
                                lanes_load(evaluator->store->hot + piece->first)),
                      f);
    return piece;
}

/* Turns the polynomial f into sign (x f' - f) - target. */
SPLINE_INLINE void legendre_residual(const struct spline_cell *piece, double sign, double target,
                                     double f[SPLINE_ROW])
{
    const double offset = piece->origin * piece->inverse_width;
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++)
        f[m] = sign * ((m - 1) * f[m] + (m < SPLINE_MAX_DEGREE ? offset * (m + 1) * f[m + 1] : 0));
    f[0] -= target;
}

SPLINE_INLINE void energy_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct potential_line *line = context;
    legendre_residual(warm_piece(line, cell, power), -1, line->target, power);
}

SPLINE_INLINE void entropy_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct potential_line *line = context;
    const double scale = -warm_piece(line, cell, power)->inverse_width;
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++)
        power[m] = m < SPLINE_MAX_DEGREE ? scale * (m + 1) * power[m + 1] : 0;
    power[0] -= line->target;
}

SPLINE_INLINE void pressure_piece(void *context, int cell, double power[SPLINE_ROW])
{
    struct potential_line *line = context;
    const struct evaluator *evaluator = line->evaluator;
    const struct spline_cell *piece = line->cell[AXIS_N] = potential_cell(evaluator, AXIS_N, cell);
    lanes rows[SPLINE_WIDTH];
    spline_rows(&evaluator->thermal, spline_block(&evaluator->thermal, line->cell), &line->along_y,
                SPLINE_WIDTH, rows);
    spline_polynomial(piece,
                      lanes_add(spline_across(rows, line->along_T),
                                cold_line(evaluator, line->cell, &line->along_y)),
                      power);
    legendre_residual(piece, 1, line->target, power);
}

SPLINE_INLINE enum solver_outcome potential_root(const struct evaluator *evaluator,
                                                 enum field field, double target,
                                                 double x[AXIS_COUNT], struct solver_place *place,
                                                 const int cell[AXIS_COUNT])
{
    const int unknown = field == FIELD_P ? AXIS_N : AXIS_T, fixed = AXIS_T + AXIS_N - unknown;
    const int last_cell = evaluator->cell_count[unknown] - 1;
    struct potential_line line;
    lanes along_fixed, along_y;
    line.evaluator = evaluator;
    line.cell[fixed] = potential_cell(evaluator, fixed, cell[fixed]);
    line.cell[AXIS_Y] = potential_cell(evaluator, AXIS_Y, cell[AXIS_Y]);
    spline_cell_basis(line.cell[fixed], spline_local(line.cell[fixed], x[fixed]), 0, &along_fixed);
    spline_cell_basis(line.cell[AXIS_Y], spline_local(line.cell[AXIS_Y], x[AXIS_Y]), 0, &along_y);
    line.along_y = spline_weights_of(along_y);

    enum solver_outcome outcome;
    if (field == FIELD_P) {
        const lanes hot = lanes_load(evaluator->store->hot + line.cell[AXIS_T]->first);
        line.along_T = along_fixed;
        line.target = target + lanes_sum(lanes_mul(hot, along_fixed));
        outcome =
            solver_rising_root(pressure_piece, &line, last_cell, evaluator->iterations, place);
    } else if (field == FIELD_E) {
        const lanes cold = cold_line(evaluator, line.cell, &line.along_y);
        line.along_n = spline_weights_of(along_fixed);
        line.target = x[AXIS_N] * target - lanes_sum(lanes_mul(cold, along_fixed));
        outcome = solver_rising_root(energy_piece, &line, last_cell, evaluator->iterations, place);
    } else {
        line.along_n = spline_weights_of(along_fixed);
        line.target = x[AXIS_N] * target;
        outcome = solver_rising_root(entropy_piece, &line, last_cell, evaluator->iterations, place);
    }
    const struct spline_cell *piece = potential_cell(evaluator, unknown, place->cell);
    x[unknown] = piece->origin + place->u * piece->width;
    return outcome;
}

#endif
