/* The calls for stellar evolution codes. */
#include "api/handle.h"

#include <string.h>

/* Finds the state for a call whose arguments stand for T, density, composition and Z. */
static inveos_status find_state(const inveos_store *store, enum plain_call call,
                                const double by_axis[COORDINATES], double guess, unsigned needs,
                                struct state *state)
{
    if (!store || !store->plain[call])
        return INVEOS_BAD_ARGUMENT;
    double given[COORDINATES] = {0};
    for (int axis = 0, count = 0; axis < COORDINATES; axis++)
        if (store->evaluator.is_given[axis])
            given[count++] = by_axis[axis];
    const double guesses[AXIS_COUNT] = {guess};
    return plan_state(&store->plain[call]->plan, given, guesses, needs, state);
}

static void fill_with_nan(void *members, size_t bytes)
{
    const double none = NAN;
    for (size_t at = 0; at < bytes; at += sizeof none)
        memcpy((char *)members + at, &none, sizeof none);
}

static inveos_status no_state(inveos_stellar_state *result, inveos_status status)
{
    fill_with_nan(result, offsetof(inveos_stellar_state, reserved));
    return status;
}

/* Writes a quantity and its slopes in p, T and X, which follow it in inveos_stellar_state. */
static inline char *put_with_slopes(char *to, struct jet jet, double unit,
                                    const double per[AXIS_COUNT])
{
    const double row[] = {jet.value * unit, jet.slope[AXIS_N] * unit * per[AXIS_N],
                          jet.slope[AXIS_T] * unit * per[AXIS_T],
                          jet.slope[AXIS_Y] * unit * per[AXIS_Y]};
    return (char *)memcpy(to, row, sizeof row) + sizeof row;
}

inveos_status inveos_stellar_state_at(const inveos_store *store, double p, double T, double X,
                                      double Z, double guess, int derivatives,
                                      inveos_stellar_state *result)
{
    HOLD_TRAPS;
    struct state state;
    if (!result)
        return INVEOS_BAD_ARGUMENT;
    if (!store)
        return no_state(result, INVEOS_BAD_ARGUMENT);
    const double *unit = store->units.factor;
    if (guess > 0 && handle_density(store) == INVEOS_NB)
        guess *= unit[DIMENSION_NUMBER] / unit[DIMENSION_MASS];
    inveos_status status = find_state(
        store, PLAIN_STELLAR, (double[]){T, p, X, Z}, guess,
        NEED_P | NEED_E | NEED_CV | NEED_Y_SLOPES | (derivatives ? NEED_CURVATURE : 0), &state);
    if (status >= 0 && derivatives && state.extended)
        status = INVEOS_UNDEFINED;
    if (status < 0)
        return no_state(result, status);
    for (int axis = 0; !derivatives && axis < AXIS_COUNT; axis++)
        state.p_T.slope[axis] = state.p_n.slope[axis] = state.cv.slope[axis] = NAN;
    const double per[AXIS_COUNT] = {1 / unit[DIMENSION_TEMPERATURE], 1 / unit[DIMENSION_PRESSURE],
                                    store->evaluator.is_given[AXIS_Y] ? 1 : NAN};
    struct jet e = state.field[FIELD_E];
    e.value += store->units.energy_offset;
    char *to = put_with_slopes((char *)result,
                               at_pressure(&state, jet_coordinate(AXIS_N, state.x[AXIS_N])),
                               unit[DIMENSION_MASS], per);
    to = put_with_slopes(to, at_pressure(&state, e), unit[DIMENSION_ENERGY], per);
    to = put_with_slopes(to, at_pressure(&state, state_delta(&state)), 1, per);
    to = put_with_slopes(to, at_pressure(&state, state_cp(&state)), unit[DIMENSION_ENTROPY], per);
    put_with_slopes(to, at_pressure(&state, state_grad_ad(&state)), 1, per);
    result->alpha = quantity_value(&store->evaluator, &state, INVEOS_ALPHA);
    result->beta = quantity_value(&store->evaluator, &state, INVEOS_BETA);
    result->gamma1 = state_gamma1(&state).value;
    return isfinite(result->grad_ad + result->cp + result->alpha + result->beta)
               ? status
               : no_state(result, INVEOS_UNDEFINED);
}

/* With 1 / gamma1 = alpha - delta grad_ad, the terms in alpha cancel exactly. */
double inveos_brunt_vaisala(const inveos_stellar_state *state, double gravity, double dlnp_dr,
                            double gradient, double dX_dlnp)
{
    HOLD_TRAPS;
    if (!state)
        return NAN;
    const double mixing = dX_dlnp == 0 ? 0 : state->drho_dX / state->rho * dX_dlnp;
    return gravity * dlnp_dr * (state->delta * (gradient - state->grad_ad) - mixing);
}

static struct jet jet_log(struct jet a)
{
    struct jet result = jet_scale(a, 1 / a.value);
    result.value = log(a.value);
    return result;
}

static void mesa_entries(const inveos_store *store, const struct state *state, double energy_offset,
                         struct jet entries[INVEOS_MESA_ROOM])
{
    const double *unit = store->units.factor, entropy = unit[DIMENSION_ENTROPY];
    const struct jet T = jet_coordinate(AXIS_T, state->x[AXIS_T]),
                     n = jet_coordinate(AXIS_N, state->x[AXIS_N]);
    struct jet e = jet_scale(state->field[FIELD_E], unit[DIMENSION_ENERGY]);
    e.value += store->units.energy_offset * unit[DIMENSION_ENERGY] + energy_offset;
    entries[INVEOS_MESA_LNPGAS] = jet_log(jet_scale(
        variable_jet(&store->evaluator, state, VARIABLE_P_GAS), unit[DIMENSION_PRESSURE]));
    entries[INVEOS_MESA_LNE] = jet_log(e);
    entries[INVEOS_MESA_LNS] = jet_log(jet_scale(state->field[FIELD_S], entropy));
    entries[INVEOS_MESA_GRAD_AD] = state_grad_ad(state);
    entries[INVEOS_MESA_CHIRHO] = state_exponent(state, AXIS_N, state->p_n);
    entries[INVEOS_MESA_CHIT] = state_exponent(state, AXIS_T, state->p_T);
    entries[INVEOS_MESA_CP] = jet_scale(state_cp(state), entropy);
    entries[INVEOS_MESA_CV] = jet_scale(state->cv, entropy);
    entries[INVEOS_MESA_DE_DRHO] =
        jet_scale(state->e_n, unit[DIMENSION_ENERGY] / unit[DIMENSION_MASS]);
    /* By the Maxwell relations, since tables give their entropy few digits or none. */
    entries[INVEOS_MESA_DS_DT] =
        jet_scale(jet_divide(state->cv, T), entropy / unit[DIMENSION_TEMPERATURE]);
    entries[INVEOS_MESA_DS_DRHO] =
        jet_scale(jet_divide(state->p_T, jet_multiply(n, n)), -entropy / unit[DIMENSION_MASS]);
    entries[INVEOS_MESA_GAMMA1] = state_gamma1(state);
    entries[INVEOS_MESA_GAMMA3] = jet_add(state_gruneisen(state), jet_constant(1));
    entries[INVEOS_MESA_MU] = state->field[FIELD_WEIGHT];
    entries[INVEOS_MESA_LNFREE_E] = state->field[FIELD_LNFREE_E];
    entries[INVEOS_MESA_ETA] = state->field[FIELD_ETA];
}

/* A bit for each entry that the store cannot give. */
static unsigned absent_entries(const struct store *store)
{
    static const int optional[][2] = {{INVEOS_MESA_LNS, INVEOS_S},
                                      {INVEOS_MESA_MU, INVEOS_MU},
                                      {INVEOS_MESA_LNFREE_E, INVEOS_LNFREE_E},
                                      {INVEOS_MESA_ETA, INVEOS_ETA}};
    unsigned absent = 0;
    for (size_t k = 0; k < COUNT_OF(optional); k++)
        absent |= (unsigned)(quantity_obstacle(store, optional[k][1]) != NULL) << optional[k][0];
    return absent;
}

static inveos_status mesa_state(const inveos_store *store, const double x[COORDINATES],
                                double energy_offset, inveos_mesa_state *result, double *d_dZ)
{
    HOLD_TRAPS;
    struct state state;
    struct jet entries[INVEOS_MESA_ROOM];
    if (d_dZ)
        fill_with_nan(d_dZ, INVEOS_MESA_ROOM * sizeof *d_dZ);
    if (result)
        fill_with_nan(result, sizeof *result);
    if (!result || !store)
        return INVEOS_BAD_ARGUMENT;
    const bool *varies = store->evaluator.is_given, in_Z = d_dZ && varies[AXIS_Z];
    const unsigned absent = absent_entries(&store->store);
    const inveos_status status =
        find_state(store, PLAIN_MESA, x, 0,
                   NEED_THERMAL | NEED_CURVATURE | NEED_Y_SLOPES | NEED_MU_SLOPES |
                       (in_Z ? NEED_Z_SLOPES : 0) |
                       (store->evaluator.ions ? NEED_GAS : store->evaluator.splined & NEED_GAS),
                   &state);
    if (status < 0)
        return status;
    mesa_entries(store, &state, energy_offset, entries);
    for (int k = 0; k <= INVEOS_MESA_GAMMA3; k++)
        if (!(absent >> k & 1) && !isfinite(entries[k].value + entries[k].slope[AXIS_T]))
            return INVEOS_UNDEFINED;
    for (int k = 0; k < INVEOS_MESA_ROOM; k++) {
        if (absent >> k & 1)
            continue;
        result->value[k] = entries[k].value;
        result->d_dlnd[k] = entries[k].slope[AXIS_N] * state.x[AXIS_N];
        result->d_dlnT[k] = entries[k].slope[AXIS_T] * state.x[AXIS_T];
        result->d_dX[k] = varies[AXIS_Y] ? entries[k].slope[AXIS_Y] : NAN;
        if (in_Z)
            d_dZ[k] = entries[k].slope[AXIS_Z];
    }
    return status;
}

inveos_status inveos_mesa_state_at(const inveos_store *store, double rho, double T, double X,
                                   double Z, double energy_offset, inveos_mesa_state *state)
{
    return mesa_state(store, (double[]){T, rho, X, Z}, energy_offset, state, NULL);
}

inveos_status inveos_mesa_state_with_dZ(const inveos_store *store, double rho, double T, double X,
                                        double Z, double energy_offset, inveos_mesa_state *state,
                                        double d_dZ[INVEOS_MESA_ROOM])
{
    return mesa_state(store, (double[]){T, rho, X, Z}, energy_offset, state, d_dZ);
}
