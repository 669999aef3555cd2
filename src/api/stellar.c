/* The calls for stellar evolution codes. */
#include "thermo/stellar.h"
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
        if (store->evaluator.has_axis[axis])
            given[count++] = by_axis[axis];
    const double guesses[AXIS_COUNT] = {guess};
    return query_state(store->plain[call], given, guesses, needs, state);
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

inveos_status inveos_stellar_state_at(const inveos_store *store, double p, double T, double X,
                                      double Z, double guess, int derivatives,
                                      inveos_stellar_state *result)
{
    static const enum dimension dimensions[STELLAR_ROWS] = {
        DIMENSION_MASS, DIMENSION_ENERGY, DIMENSION_ONE, DIMENSION_ENTROPY, DIMENSION_ONE};
    struct state state;
    if (!result)
        return INVEOS_BAD_ARGUMENT;
    if (!store)
        return no_state(result, INVEOS_BAD_ARGUMENT);
    const double *unit = store->units.factor;
    if (guess > 0 && handle_density(store) == INVEOS_NB)
        guess *= unit[DIMENSION_NUMBER] / unit[DIMENSION_MASS];
    inveos_status status = find_state(store, PLAIN_STELLAR, (double[]){T, p, X, Z}, guess,
                                      derivatives ? NEED_CURVATURE : NEED_Y_SLOPES, &state);
    if (status >= 0 && derivatives && state.extended)
        status = INVEOS_UNDEFINED;
    if (status < 0)
        return no_state(result, status);
    const struct coefficients coefficients = coefficients_of(&state, derivatives);
    struct stellar_table table = stellar_table_of(&state, &coefficients);
    const double per[STELLAR_COLUMNS] = {1, 1 / unit[DIMENSION_PRESSURE],
                                         1 / unit[DIMENSION_TEMPERATURE],
                                         store->evaluator.has_axis[AXIS_Y] ? 1 : NAN};
    table.at[1][0] += store->units.energy_offset;
    for (int row = 0; row < STELLAR_ROWS; row++)
        for (int column = 0; column < STELLAR_COLUMNS; column++)
            table.at[row][column] *= unit[dimensions[row]] * per[column];
    memcpy(result, &table, sizeof table); /* the struct starts with the table's rows */
    result->alpha = 1 / coefficients.chi_rho.value;
    result->beta = quantity_value(&store->evaluator, &state, INVEOS_BETA);
    result->gamma1 = coefficients.gamma1.value;
    return isfinite(result->grad_ad + result->cp + result->alpha + result->beta)
               ? status
               : no_state(result, INVEOS_UNDEFINED);
}

/* With 1 / gamma1 = alpha - delta grad_ad, the terms in alpha cancel exactly. */
double inveos_brunt_vaisala(const inveos_stellar_state *state, double gravity, double dlnp_dr,
                            double gradient, double dX_dlnp)
{
    if (!state)
        return NAN;
    const double mixing = dX_dlnp == 0 ? 0 : state->drho_dX / state->rho * dX_dlnp;
    return gravity * dlnp_dr * (state->delta * (gradient - state->grad_ad) - mixing);
}

enum { MESA_ENTRIES = INVEOS_MESA_GAMMA3 + 1 };

static void mesa_entries(const inveos_store *store, const struct state *state, double energy_offset,
                         struct jet entries[MESA_ENTRIES])
{
    const double *unit = store->units.factor, entropy = unit[DIMENSION_ENTROPY];
    const struct coefficients c = coefficients_of(state, true);
    const struct jet T = jet_coordinate(AXIS_T, state->x[AXIS_T]),
                     n = jet_coordinate(AXIS_N, state->x[AXIS_N]);
    struct jet e = jet_scale(state->field[FIELD_E], unit[DIMENSION_ENERGY]);
    e.value += store->units.energy_offset * unit[DIMENSION_ENERGY] + energy_offset;
    entries[INVEOS_MESA_LNPGAS] = jet_log(
        jet_scale(level_jet(&store->evaluator, state, LEVEL_P_GAS), unit[DIMENSION_PRESSURE]));
    entries[INVEOS_MESA_LNE] = jet_log(e);
    entries[INVEOS_MESA_LNS] = jet_log(jet_scale(state->field[FIELD_S], entropy));
    entries[INVEOS_MESA_GRAD_AD] = c.grad_ad;
    entries[INVEOS_MESA_CHIRHO] = c.chi_rho;
    entries[INVEOS_MESA_CHIT] = c.chi_T;
    entries[INVEOS_MESA_CP] = jet_scale(c.cp, entropy);
    entries[INVEOS_MESA_CV] = jet_scale(c.cv, entropy);
    entries[INVEOS_MESA_DE_DRHO] =
        jet_scale(state->response.e_n, unit[DIMENSION_ENERGY] / unit[DIMENSION_MASS]);
    /* By the Maxwell relations, since tables give their entropy few digits or none. */
    entries[INVEOS_MESA_DS_DT] =
        jet_scale(jet_divide(c.cv, T), entropy / unit[DIMENSION_TEMPERATURE]);
    entries[INVEOS_MESA_DS_DRHO] = jet_scale(jet_divide(state->response.p_T, jet_multiply(n, n)),
                                             -entropy / unit[DIMENSION_MASS]);
    entries[INVEOS_MESA_GAMMA1] = c.gamma1;
    entries[INVEOS_MESA_GAMMA3] = c.gamma3;
}

inveos_status inveos_mesa_state_at(const inveos_store *store, double rho, double T, double X,
                                   double Z, double energy_offset, inveos_mesa_state *result)
{
    struct state state;
    struct jet entries[MESA_ENTRIES];
    if (!result)
        return INVEOS_BAD_ARGUMENT;
    fill_with_nan(result, sizeof *result);
    const inveos_status status =
        find_state(store, PLAIN_MESA, (double[]){T, rho, X, Z}, 0, NEED_CURVATURE, &state);
    if (status < 0)
        return status;
    mesa_entries(store, &state, energy_offset, entries);
    const bool has_entropy = !quantity_obstacle(&store->store, INVEOS_S);
    for (int k = 0; k < MESA_ENTRIES; k++)
        if ((k != INVEOS_MESA_LNS || has_entropy) &&
            !isfinite(entries[k].value + entries[k].slope[AXIS_T]))
            return INVEOS_UNDEFINED;
    for (int k = 0; k < MESA_ENTRIES; k++) {
        if (k == INVEOS_MESA_LNS && !has_entropy)
            continue;
        result->value[k] = entries[k].value;
        result->d_dlnd[k] = entries[k].slope[AXIS_N] * state.x[AXIS_N];
        result->d_dlnT[k] = entries[k].slope[AXIS_T] * state.x[AXIS_T];
        result->d_dX[k] = store->evaluator.has_axis[AXIS_Y] ? entries[k].slope[AXIS_Y] : NAN;
    }
    return status;
}
