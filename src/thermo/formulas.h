/* The formula of each quantity, over lanes and in the store's units. */
#ifndef THERMO_FORMULAS_H
#define THERMO_FORMULAS_H

#include "thermo/evaluator.h"

/* cs2 in the extension is held to this, even where the table's edge is not causal. */
#define EXTENSION_FASTEST 0.999

SPLINE_INLINE struct jet state_enthalpy(const struct state *state)
{
    return jet_add(state->field[FIELD_E],
                   jet_over_coordinate(state->field[FIELD_P], AXIS_N, state->volume));
}

/* Whether the splines hold the gas alone, so that its pressure has all its digits. */
SPLINE_INLINE bool has_own_gas(const struct evaluator *evaluator, const struct state *state)
{
    return evaluator->added_radiation > 0 && !state->extended;
}

/* Any quantity that can be given in place of a coordinate. */
SPLINE_INLINE struct jet variable_jet(const struct evaluator *evaluator, const struct state *state,
                                      enum variable variable)
{
    switch (variable) {
    case VARIABLE_H:
        return state_enthalpy(state);
    case VARIABLE_DENSITY:
        return jet_coordinate(AXIS_N, state->x[AXIS_N]);
    case VARIABLE_P_GAS:
        return has_own_gas(evaluator, state)
                   ? state->p_gas
                   : jet_subtract(state->field[FIELD_P],
                                  radiation_pressure(evaluator->radiation, state->x[AXIS_T]));
    case VARIABLE_MU_B:
        return jet_add(state->field[FIELD_MU_B], jet_constant(evaluator->rest_energy));
    case VARIABLE_ENERGY_DENSITY:
        return jet_times_coordinate(
            jet_add(state->field[FIELD_E], jet_constant(evaluator->rest_energy)), AXIS_N,
            state->x[AXIS_N]);
    default:
        return state->field[variable];
    }
}

/* dp/dT over the density. */
SPLINE_INLINE struct jet state_tension(const struct state *state)
{
    return jet_over_coordinate(state->p_T, AXIS_N, state->volume);
}

/* dln T / dln n at constant entropy, which is gamma3 - 1. */
SPLINE_INLINE struct jet state_gruneisen(const struct state *state)
{
    return jet_divide(state_tension(state), state->cv);
}

/* dp/dn at constant entropy. In this form it is positive wherever cv and dp/dn are. */
SPLINE_INLINE struct jet state_stiffness(const struct state *state)
{
    const struct jet heat =
        jet_multiply(jet_times_coordinate(state_tension(state), AXIS_T, state->x[AXIS_T]),
                     state_gruneisen(state));
    struct jet stiffness = jet_add(state->p_n, heat);
    stiffness.value = lanes_select(state->cv.value == 0, state->p_n.value, stiffness.value);
    return stiffness;
}

SPLINE_INLINE lanes state_dp_de(const struct state *state)
{
    return state->field[FIELD_P].slope[AXIS_T] / state->field[FIELD_E].slope[AXIS_T];
}

/* dp/dn along de = p dn / n^2. It is the same where the first law holds. */
SPLINE_INLINE lanes state_hydro_stiffness(const struct state *state)
{
    const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E];
    const lanes heating = p->value * state->volume * state->volume - e->slope[AXIS_N];
    return p->slope[AXIS_N] + lanes_select((e->slope[AXIS_T] == 0) | (state->x[AXIS_T] == 0),
                                           lanes_splat(0), state_dp_de(state) * heating);
}

/* In units of c^2. */
SPLINE_INLINE lanes state_speed2(const struct evaluator *evaluator, const struct state *state,
                                 lanes stiffness)
{
    const lanes inertia = evaluator->rest_energy + state_enthalpy(state).value,
                speed2 = stiffness / inertia;
    return state->extended ? lanes_select(stiffness > EXTENSION_FASTEST * inertia,
                                          lanes_splat(EXTENSION_FASTEST), speed2)
                           : speed2;
}

/* dln p / dln x at a constant other coordinate, from dp/dx. */
SPLINE_INLINE struct jet state_exponent(const struct state *state, int axis, struct jet slope)
{
    return jet_divide(jet_times_coordinate(slope, axis, state->x[axis]), state->field[FIELD_P]);
}

SPLINE_INLINE struct jet state_gamma1(const struct state *state)
{
    return state_exponent(state, AXIS_N, state_stiffness(state));
}

/* -dln n / dT at constant p. */
SPLINE_INLINE struct jet state_expansion(const struct state *state)
{
    return jet_divide(state_tension(state), state->p_n);
}

SPLINE_INLINE struct jet state_delta(const struct state *state)
{
    return jet_times_coordinate(state_expansion(state), AXIS_T, state->x[AXIS_T]);
}

/* cp / cv. */
SPLINE_INLINE struct jet state_gamma(const struct state *state)
{
    return jet_divide(state_stiffness(state), state->p_n);
}

SPLINE_INLINE struct jet state_cp(const struct state *state)
{
    return jet_multiply(state->cv, state_gamma(state));
}

SPLINE_INLINE struct jet state_grad_ad(const struct state *state)
{
    return jet_divide(state_gruneisen(state), state_gamma1(state));
}

/* The same quantity with its slopes in the variables of stellar codes: p in place of the density.
 */
SPLINE_INLINE struct jet at_pressure(const struct state *state, struct jet jet)
{
    const lanes *p = state->field[FIELD_P].slope, by_p = jet.slope[AXIS_N] * (1 / p[AXIS_N]);
    return jet_with_Z(jet_of(jet.value, jet.slope[AXIS_T] - by_p * p[AXIS_T], by_p,
                             jet.slope[AXIS_Y] - by_p * p[AXIS_Y]),
                      jet.slope[AXIS_Z] - by_p * p[AXIS_Z]);
}

/* lanes_exp takes NaN for a number, and the last term keeps it. */
SPLINE_INLINE lanes electron_density(const struct state *state)
{
    const lanes logarithm = state->field[FIELD_LNFREE_E].value;
    return state->x[AXIS_N] * lanes_exp(logarithm) + 0 * logarithm;
}

/* Any quantity but those of the site, which columns.h has. */
/* NOLINTNEXTLINE(readability-function-size): a line for each quantity */
SPLINE_INLINE lanes quantity_value(const struct evaluator *evaluator, const struct state *state,
                                   inveos_quantity quantity)
{
    const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
                     *s = &state->field[FIELD_S];
    const lanes *x = state->x;
    /* clang-format off */
    switch (quantity) {
    case INVEOS_T:              return x[AXIS_T];
    case INVEOS_NB:
    case INVEOS_RHO:            return x[AXIS_N];
    case INVEOS_ABAR:
    case INVEOS_X:
    case INVEOS_YQ:             return x[AXIS_Y];
    case INVEOS_ZBAR:
    case INVEOS_Z:              return x[AXIS_Z];
    case INVEOS_P:              return p->value;
    case INVEOS_E:              return e->value;
    case INVEOS_S:              return s->value;
    case INVEOS_F:              return e->value - x[AXIS_T] * s->value;
    case INVEOS_H:              return state_enthalpy(state).value;
    case INVEOS_G:              return state_enthalpy(state).value - x[AXIS_T] * s->value;
    case INVEOS_P_GAS:          return variable_jet(evaluator, state, VARIABLE_P_GAS).value;
    case INVEOS_BETA:           return variable_jet(evaluator, state, VARIABLE_P_GAS).value / p->value;
    case INVEOS_ENERGY_DENSITY: return variable_jet(evaluator, state, VARIABLE_ENERGY_DENSITY).value;
    case INVEOS_MU_N:
    case INVEOS_MU_B:           return variable_jet(evaluator, state, VARIABLE_MU_B).value;
    case INVEOS_MU_Q:           return state->field[FIELD_MU_Q].value;
    case INVEOS_MU_L:           return state->field[FIELD_MU_L].value;
    case INVEOS_MU_P:           return variable_jet(evaluator, state, VARIABLE_MU_B).value + state->field[FIELD_MU_Q].value;
    case INVEOS_MU_E:           return state->field[FIELD_MU_L].value - state->field[FIELD_MU_Q].value;
    case INVEOS_CV:             return state->cv.value;
    case INVEOS_CP:             return state_cp(state).value;
    case INVEOS_CS2:            return state_speed2(evaluator, state, state_stiffness(state).value);
    case INVEOS_CS2_NEWTON:     return state_stiffness(state).value;
    case INVEOS_CS2_HYDRO:      return state_speed2(evaluator, state, state_hydro_stiffness(state));
    case INVEOS_GAMMA:          return state_gamma(state).value;
    case INVEOS_GAMMA1:         return state_gamma1(state).value;
    case INVEOS_GAMMA1_HYDRO:   return state_exponent(state, AXIS_N, jet_plain(state_hydro_stiffness(state))).value;
    case INVEOS_GAMMA3:         return 1 + state_gruneisen(state).value;
    case INVEOS_GRAD_AD:        return state_grad_ad(state).value;
    case INVEOS_CHI_RHO:        return state_exponent(state, AXIS_N, state->p_n).value;
    case INVEOS_CHI_T:          return state_exponent(state, AXIS_T, state->p_T).value;
    case INVEOS_CHI_X:
    case INVEOS_CHI_YQ:         return x[AXIS_Y] * p->slope[AXIS_Y] / p->value;
    case INVEOS_ALPHA:          return p->value / (x[AXIS_N] * state->p_n.value);
    case INVEOS_DELTA:          return state_delta(state).value;
    case INVEOS_PI:             return p->value / (x[AXIS_N] * x[AXIS_T]);
    case INVEOS_BETA_V:         return state->p_T.value;
    case INVEOS_ALPHA_P:        return state_expansion(state).value;
    case INVEOS_KAPPA_T:        return state->volume / state->p_n.value;
    case INVEOS_KAPPA_S:        return state->volume / state_stiffness(state).value;
    case INVEOS_DP_DT:          return p->slope[AXIS_T];
    case INVEOS_DP_DNB:
    case INVEOS_DP_DRHO:        return p->slope[AXIS_N];
    case INVEOS_DP_DABAR:
    case INVEOS_DP_DX:
    case INVEOS_DP_DYQ:         return p->slope[AXIS_Y];
    case INVEOS_DE_DT:          return e->slope[AXIS_T];
    case INVEOS_DE_DNB:
    case INVEOS_DE_DRHO:        return e->slope[AXIS_N];
    case INVEOS_DE_DABAR:
    case INVEOS_DE_DX:
    case INVEOS_DE_DYQ:         return e->slope[AXIS_Y];
    case INVEOS_DS_DT:          return s->slope[AXIS_T];
    case INVEOS_DS_DNB:
    case INVEOS_DS_DRHO:        return s->slope[AXIS_N];
    case INVEOS_DS_DABAR:
    case INVEOS_DS_DX:
    case INVEOS_DS_DYQ:         return s->slope[AXIS_Y];
    case INVEOS_DP_DE:          return state_dp_de(state);
    case INVEOS_DP_DNB_E:
    case INVEOS_DP_DRHO_E:      return p->slope[AXIS_N] - state_dp_de(state) * e->slope[AXIS_N];
    case INVEOS_DRHO_DP:        return at_pressure(state, jet_coordinate(AXIS_N, x[AXIS_N])).slope[AXIS_N];
    case INVEOS_DRHO_DT_P:      return at_pressure(state, jet_coordinate(AXIS_N, x[AXIS_N])).slope[AXIS_T];
    case INVEOS_DRHO_DX_P:      return at_pressure(state, jet_coordinate(AXIS_N, x[AXIS_N])).slope[AXIS_Y];
    case INVEOS_DE_DP:          return at_pressure(state, *e).slope[AXIS_N];
    case INVEOS_DE_DT_P:        return at_pressure(state, *e).slope[AXIS_T];
    case INVEOS_DE_DX_P:        return at_pressure(state, *e).slope[AXIS_Y];
    case INVEOS_DDELTA_DP:      return at_pressure(state, state_delta(state)).slope[AXIS_N];
    case INVEOS_DDELTA_DT_P:    return at_pressure(state, state_delta(state)).slope[AXIS_T];
    case INVEOS_DDELTA_DX_P:    return at_pressure(state, state_delta(state)).slope[AXIS_Y];
    case INVEOS_DCP_DP:         return at_pressure(state, state_cp(state)).slope[AXIS_N];
    case INVEOS_DCP_DT_P:       return at_pressure(state, state_cp(state)).slope[AXIS_T];
    case INVEOS_DCP_DX_P:       return at_pressure(state, state_cp(state)).slope[AXIS_Y];
    case INVEOS_DGRAD_AD_DP:    return at_pressure(state, state_grad_ad(state)).slope[AXIS_N];
    case INVEOS_DGRAD_AD_DT_P:  return at_pressure(state, state_grad_ad(state)).slope[AXIS_T];
    case INVEOS_DGRAD_AD_DX_P:  return at_pressure(state, state_grad_ad(state)).slope[AXIS_Y];
    case INVEOS_DP_DZBAR:
    case INVEOS_DP_DZ:          return p->slope[AXIS_Z];
    case INVEOS_DE_DZBAR:
    case INVEOS_DE_DZ:          return e->slope[AXIS_Z];
    case INVEOS_DS_DZBAR:
    case INVEOS_DS_DZ:          return s->slope[AXIS_Z];
    case INVEOS_DRHO_DZ_P:      return at_pressure(state, jet_coordinate(AXIS_N, x[AXIS_N])).slope[AXIS_Z];
    case INVEOS_DE_DZ_P:        return at_pressure(state, *e).slope[AXIS_Z];
    case INVEOS_MU:             return state->field[FIELD_WEIGHT].value;
    case INVEOS_LNFREE_E:       return state->field[FIELD_LNFREE_E].value;
    case INVEOS_N_E:            return electron_density(state);
    case INVEOS_ETA:            return state->field[FIELD_ETA].value;
    default:                    return lanes_splat(NAN);
    }
    /* clang-format on */
}

#endif
