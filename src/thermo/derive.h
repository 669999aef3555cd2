/* The engine's thermodynamics: from partial derivatives to states, over lanes. */
#ifndef THERMO_DERIVE_H
#define THERMO_DERIVE_H

#include "thermo/contract.h"
#include "thermo/ions.h"

/* The partials of one spline, and their slopes along Yq and Z. */
struct derivatives {
    lanes of[SPLINE_WIDTH], by_Y[SPLINE_WIDTH], by_Z[SPLINE_WIDTH];
};

SPLINE_INLINE struct derivatives take_set(const struct partials *partials, int set, int first,
                                          unsigned needs)
{
    struct derivatives d;
    take_row(&partials->of[set][0][first], d.of);
    SPLINE_UNROLL
    for (int m = 0; m < SPLINE_WIDTH; m++)
        d.by_Y[m] = d.by_Z[m] = lanes_splat(0);
    if (needs & NEED_Y_SLOPES)
        take_row(&partials->of[set][1][first], d.by_Y);
    if (needs & NEED_Z_SLOPES)
        take_row(&partials->of[set][2][first], d.by_Z);
    return d;
}

/* One of the partials, with its slopes in T and density as they are given. */
SPLINE_INLINE struct jet partial_jet(const struct derivatives *d, int place, lanes by_T, lanes by_n)
{
    return jet_with_Z(jet_of(d->of[place], by_T, by_n, d->by_Y[place]), d->by_Z[place]);
}

SPLINE_INLINE struct jet value_jet(const struct derivatives *d)
{
    return partial_jet(d, BY_NONE, d->of[BY_0], d->of[BY_1]);
}

SPLINE_INLINE struct jet slope_jet(const struct derivatives *d, int axis)
{
    return axis == AXIS_T ? partial_jet(d, BY_0, d->of[BY_00], d->of[BY_01])
                          : partial_jet(d, BY_1, d->of[BY_01], d->of[BY_11]);
}

/* From the free energy density f: s = -f_T / n, p = n f_n - f, and e = (f - T f_T) / n. It leaves
 * f_n in mu_b. Terms that cancel exactly are left out, since radiation or degeneracy makes them
 * huge. */
SPLINE_INLINE void derive_potential(const struct derivatives *d, struct state *state)
{
    const lanes *f = d->of, T = state->x[AXIS_T], n = state->x[AXIS_N], volume = state->volume;
    struct jet p = jet_subtract(jet_scale(slope_jet(d, AXIS_N), n), value_jet(d)),
               energy = jet_subtract(value_jet(d), jet_scale(slope_jet(d, AXIS_T), T));
    p.slope[AXIS_N] = n * f[BY_11];
    energy.slope[AXIS_T] = -T * f[BY_00];
    const struct jet e = jet_over_coordinate(energy, AXIS_N, volume),
                     s = jet_over_coordinate(jet_scale(slope_jet(d, AXIS_T), lanes_splat(-1)),
                                             AXIS_N, volume);
    state->field[FIELD_P] = p;
    state->field[FIELD_E] = e;
    state->field[FIELD_S] = s;
    state->field[FIELD_MU_B] = slope_jet(d, AXIS_N);
    state->p_T.value = p.slope[AXIS_T];
    state->p_n.value = p.slope[AXIS_N];
    state->cv.value = e.slope[AXIS_T];
}

SPLINE_OUTLINE void derive_potential_in_general(unsigned needs, const struct partials *partials,
                                                int first, struct state *state)
{
    const struct derivatives d = take_set(partials, SET_POTENTIAL, first, needs);
    const lanes T = state->x[AXIS_T], n = state->x[AXIS_N];
    lanes third[SPLINE_WIDTH];
    derive_potential(&d, state);
    if (!(needs & NEED_CURVATURE))
        return;
    take_row(&partials->third[first], third);
    const struct jet f_TT = partial_jet(&d, BY_00, third[BY_000], third[BY_001]),
                     f_Tn = partial_jet(&d, BY_01, third[BY_001], third[BY_011]),
                     f_nn = partial_jet(&d, BY_11, third[BY_011], third[BY_111]);
    state->p_T = jet_subtract(jet_times_coordinate(f_Tn, AXIS_N, n), slope_jet(&d, AXIS_T));
    state->p_n = jet_times_coordinate(f_nn, AXIS_N, n);
    state->e_n = jet_over_coordinate(
        jet_subtract(jet_subtract(slope_jet(&d, AXIS_N), jet_times_coordinate(f_Tn, AXIS_T, T)),
                     state->field[FIELD_E]),
        AXIS_N, state->volume);
    state->cv = jet_over_coordinate(
        jet_scale(jet_times_coordinate(f_TT, AXIS_T, T), lanes_splat(-1)), AXIS_N, state->volume);
}

/* In a seam, p, n e, n s and f_n are each a spline of their own. */
SPLINE_OUTLINE void derive_seam(unsigned needs, const struct partials *partials,
                                struct state *state)
{
    struct derivatives d[BLENDED_COUNT];
    for (int derived = 0; derived < (needs & NEED_MU_B ? BLENDED_COUNT : DERIVED_MU); derived++)
        d[derived] = take_set(partials, SET_POTENTIAL + derived, 0, needs);
    state->field[FIELD_P] = value_jet(&d[DERIVED_P]);
    state->field[FIELD_E] = jet_over_coordinate(value_jet(&d[DERIVED_E]), AXIS_N, state->volume);
    state->field[FIELD_S] = jet_over_coordinate(value_jet(&d[DERIVED_S]), AXIS_N, state->volume);
    state->field[FIELD_MU_B] = needs & NEED_MU_B ? value_jet(&d[DERIVED_MU]) : jet_constant(0);
    state->p_T = slope_jet(&d[DERIVED_P], AXIS_T);
    state->p_n = slope_jet(&d[DERIVED_P], AXIS_N);
    state->e_n =
        jet_over_coordinate(jet_subtract(slope_jet(&d[DERIVED_E], AXIS_N), state->field[FIELD_E]),
                            AXIS_N, state->volume);
    state->cv = jet_over_coordinate(
        jet_times_coordinate(slope_jet(&d[DERIVED_S], AXIS_T), AXIS_T, state->x[AXIS_T]), AXIS_N,
        state->volume);
}

/* Turns partials at a constant place on a sheared axis into ones at constant density. */
SPLINE_INLINE void unshear(double shear, struct derivatives *d)
{
    d->of[BY_0] -= shear * d->of[BY_1];
    d->of[BY_00] += shear * (shear * d->of[BY_11] - 2 * d->of[BY_01]);
    d->of[BY_01] -= shear * d->of[BY_11];
    d->by_Y[BY_0] -= shear * d->by_Y[BY_1];
    d->by_Z[BY_0] -= shear * d->by_Z[BY_1];
}

/* A gradient in the mapped coordinates, as one in T, density and composition. */
SPLINE_INLINE struct jet unmapped(lanes value, lanes scale, struct jet mapped, const lanes *stretch)
{
    return jet_with_Z(jet_of(value, scale * stretch[AXIS_T] * mapped.slope[AXIS_T],
                             scale * stretch[AXIS_N] * mapped.slope[AXIS_N],
                             scale * stretch[AXIS_Y] * mapped.slope[AXIS_Y]),
                      scale * mapped.slope[AXIS_Z]);
}

/* A field's slope along T or density, with that slope's own gradient. */
SPLINE_INLINE struct jet unmapped_slope(const struct evaluator *evaluator,
                                        const struct derivatives *d, bool is_logarithm, lanes scale,
                                        const lanes *stretch, int axis)
{
    const struct jet own = slope_jet(d, axis);
    const lanes factor = scale * stretch[axis];
    struct jet slope =
        unmapped(factor * own.value, factor,
                 is_logarithm ? jet_add(own, jet_scale(value_jet(d), own.value)) : own, stretch);
    if (evaluator->axis_map[axis].logarithmic)
        slope.slope[axis] -= slope.value * stretch[axis];
    return slope;
}

/* One splined field, and those of p_T, p_n, e_n and cv that are its slopes. */
SPLINE_INLINE void derive_field(const struct evaluator *evaluator, unsigned needs, int field,
                                struct derivatives d, const lanes *stretch, struct state *state)
{
    const struct map identity = {0, MAP_IDENTITY, 1};
    const bool is_unmapped =
        LANE_COUNT == 1 && field == FIELD_P && site_is_steep(evaluator, &state->site);
    const struct map *map = is_unmapped ? &identity : &evaluator->field_map[field];
    lanes scale;
    if (evaluator->shear != 0)
        unshear(evaluator->shear, &d);
    const lanes value = map_back_with_slope(map, d.of[BY_NONE], &scale);
    const struct jet jet = state->field[field] = unmapped(value, scale, value_jet(&d), stretch);
    if (evaluator->potential || field >= FIELD_WEIGHT)
        return;
    struct jet by_T = jet_plain(jet.slope[AXIS_T]), by_n = jet_plain(jet.slope[AXIS_N]);
    if (needs & NEED_CURVATURE) {
        by_T = unmapped_slope(evaluator, &d, map->logarithmic, scale, stretch, AXIS_T);
        by_n = unmapped_slope(evaluator, &d, map->logarithmic, scale, stretch, AXIS_N);
    }
    if (field == FIELD_P) {
        state->p_T = by_T;
        state->p_n = by_n;
    } else if (field == FIELD_E) {
        state->e_n = by_n;
    } else if (field == FIELD_CHI_T || field == FIELD_CHI_RHO) {
        const int axis = field == FIELD_CHI_T ? AXIS_T : AXIS_N;
        *(axis == AXIS_T ? &state->p_T : &state->p_n) = jet_divide(
            jet_multiply(jet, state->field[FIELD_P]), jet_coordinate(axis, state->x[axis]));
    }
    if (field == (int)evaluator->heat_source)
        state->cv = field == FIELD_CV  ? jet
                    : field == FIELD_S ? jet_times_coordinate(by_T, AXIS_T, state->x[AXIS_T])
                                       : by_T;
}

/* The splined fields. One that is needed but that the store lacks is zero. */
SPLINE_OUTLINE void derive_fields(const struct evaluator *evaluator, unsigned needs,
                                  const struct partials *partials, int first, struct state *state)
{
    const unsigned optional = evaluator->potential ? NEED_MU_Q | NEED_MU_L : NEED_S | NEED_MU;
    const bool only_values = needs_only_values(evaluator, needs);
    lanes stretch[AXIS_COUNT];
    for (unsigned left = needs & optional & ~evaluator->splined; left; left &= left - 1)
        state->field[lowest_bit(left)] = jet_constant(0);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        stretch[axis] =
            only_values ? lanes_splat(0) : map_slope(&evaluator->axis_map[axis], state->x[axis]);
    for (unsigned left = needs & evaluator->splined; left; left &= left - 1) {
        const int field = lowest_bit(left);
        const struct derivatives d = take_set(partials, field, first, only_values ? 0 : needs);
        if (only_values)
            state->field[field] = jet_plain(map_back(&evaluator->field_map[field], d.of[BY_NONE]));
        else
            derive_field(evaluator, needs, field, d, stretch, state);
    }
    if (!evaluator->potential)
        return;
    if (needs & NEED_MU_B) /* f_n = mu_b + Yq mu */
        state->field[FIELD_MU_B] = jet_subtract(
            state->field[FIELD_MU_B],
            jet_times_coordinate(state->field[evaluator->conjugate], AXIS_Y, state->x[AXIS_Y]));
    if (needs & evaluator->splined & NEED_S) { /* at a lone T, the potential's e is e - T s */
        struct jet heat = jet_scale(state->field[FIELD_S], state->x[AXIS_T]);
        heat.slope[AXIS_T] = lanes_splat(0);
        state->field[FIELD_E] = jet_add(state->field[FIELD_E], heat);
    }
}

/* The state of the lanes from point `first` on. */
SPLINE_INLINE void derive_state(const struct evaluator *evaluator, unsigned needs,
                                const struct block *block, const struct partials *partials,
                                int first, struct state *state)
{
    SPLINE_UNROLL
    for (int axis = 0; axis < COORDINATES; axis++)
        state->x[axis] = lanes_load(block->x[axis] + first);
    state->along_mesh = state->x[AXIS_N];
    state->site = block->site[first];
    state->extended = false;
    if (evaluator->shear != 0)
        state->x[AXIS_N] *= shear_factor(evaluator->shear, state->x[AXIS_T]);
    if (!needs)
        return;
    state->volume = 1 / state->x[AXIS_N];
    if (evaluator->potential && (needs & NEED_P)) {
        if (LANE_COUNT == 1 && site_is_in_seam(evaluator, &state->site)) {
            derive_seam(needs, partials, state);
        } else if (needs & (NEED_SLOPES | NEED_CURVATURE)) {
            derive_potential_in_general(needs, partials, first, state);
        } else {
            const struct derivatives d = take_set(partials, SET_POTENTIAL, first, 0);
            derive_potential(&d, state);
        }
    }
    if (needs & (evaluator->splined | NEED_MU))
        derive_fields(evaluator, needs, partials, first, state);
    if (evaluator->ions)
        state_add_ions(needs, evaluator->ions == IONS_COULOMB, state);
    if (evaluator->added_radiation > 0) {
        state->p_gas = state->field[FIELD_P];
        state_add_radiation(evaluator->added_radiation, state);
    }
}

#endif
