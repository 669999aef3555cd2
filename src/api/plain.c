/* The plain calls, each a query that is planned at open. */
#include "api/handle.h"

/* Plans a call whose arguments stand for T, density and Yq. One that the store cannot answer is
 * left out, and so is each result that it cannot give. */
static inveos_status plan_call(inveos_store *handle, enum plain_call call,
                               const inveos_quantity by_axis[AXIS_COUNT],
                               const inveos_quantity *wanted, size_t wanted_count,
                               inveos_error *error)
{
    inveos_quantity given[COORDINATES];
    inveos_quantity possible[STATE_MEMBERS];
    size_t count = 0, results = 0;
    for (size_t k = 0; k < wanted_count; k++)
        if (!quantity_obstacle(&handle->store, wanted[k])) {
            handle->calls.members[call] |= 1U << k;
            possible[results++] = wanted[k];
        }
    if (results == 0 || (call > PLAIN_POTENTIALS && results < wanted_count))
        return INVEOS_OK;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (handle->evaluator.is_given[axis])
            given[count++] = by_axis[axis];
        else if (axis_of(by_axis[axis]) < 0)
            return INVEOS_OK;
    }
    if (handle->evaluator.is_given[AXIS_Z] && call >= PLAIN_STELLAR)
        given[count++] = handle_metals(handle);
    const inveos_status status =
        inveos_query_create(handle, given, count, possible, results, &handle->plain[call], NULL);
    handle->calls.plan[call] = status >= 0 ? &handle->plain[call]->plan : NULL;
    return status == INVEOS_NO_MEMORY ? FAIL_MEMORY(error) : INVEOS_OK;
}

/* Its state is in the order of thermo/recovery.h, and has the e that the table could reach. */
static inveos_status plan_recovery(inveos_store *handle, inveos_error *error)
{
    const inveos_quantity wanted[MATTER_VALUES] = {
        INVEOS_T, INVEOS_P, INVEOS_E, INVEOS_DP_DT, INVEOS_DP_DRHO, INVEOS_DE_DT, INVEOS_DE_DRHO};
    const struct evaluator *evaluator = &handle->evaluator;
    const double mass = handle->units.factor[DIMENSION_MASS],
                 margin = 0.99; /* any lower bound will do */
    if (handle->units.system != INVEOS_UNITS_GEOMETRIC || evaluator->shear != 0)
        return INVEOS_OK;
    handle->calls.recovery = (struct recovery_limits){
        evaluator->low[AXIS_N] * mass, evaluator->high[AXIS_N] * mass, evaluator->low[AXIS_Y],
        evaluator->high[AXIS_Y], margin * (1 + inveos_least_enthalpy(handle))};
    TRY(plan_call(handle, PLAIN_RECOVERY,
                  (inveos_quantity[]){INVEOS_E, INVEOS_RHO, handle_composition(handle)}, wanted,
                  MATTER_VALUES, error));
    if (handle->plain[PLAIN_RECOVERY]) {
        handle->plain[PLAIN_RECOVERY]->plan.stops_at_edges = true;
        handle->plain[PLAIN_RECOVERY]->results[MATTER_E].repeats = -1;
    }
    return INVEOS_OK;
}

inveos_status plain_calls_create(inveos_store *handle, inveos_error *error)
{
    const inveos_quantity T = INVEOS_T, density = handle_density(handle),
                          Yq = handle_composition(handle);
    const inveos_quantity members[STATE_MEMBERS] = {T,          density,      Yq,       INVEOS_P,
                                                    INVEOS_E,   INVEOS_S,     INVEOS_H, INVEOS_CV,
                                                    INVEOS_CS2, INVEOS_GAMMA1};
    const inveos_quantity potentials[POTENTIAL_MEMBERS] = {INVEOS_MU_B, INVEOS_MU_Q, INVEOS_MU_L,
                                                           INVEOS_MU_N, INVEOS_MU_P, INVEOS_MU_E};
    TRY(plan_call(handle, PLAIN_STATE, members, members, STATE_MEMBERS, error));
    TRY(plan_call(handle, PLAIN_POTENTIALS, members, potentials, POTENTIAL_MEMBERS, error));
    TRY(plan_call(handle, PLAIN_T_FROM_PRESSURE, (inveos_quantity[]){INVEOS_P, density, Yq}, &T, 1,
                  error));
    TRY(plan_call(handle, PLAIN_FROM_ENERGY, (inveos_quantity[]){INVEOS_E, density, Yq}, &T, 1,
                  error));
    TRY(plan_call(handle, PLAIN_FROM_ENTROPY, (inveos_quantity[]){INVEOS_S, density, Yq}, &T, 1,
                  error));
    TRY(plan_recovery(handle, error));
    TRY(plan_call(handle, PLAIN_STELLAR, (inveos_quantity[]){T, INVEOS_P, Yq},
                  &(inveos_quantity){INVEOS_DRHO_DP}, 1, error));
    TRY(plan_call(handle, PLAIN_MESA, (inveos_quantity[]){T, INVEOS_RHO, Yq},
                  &(inveos_quantity){INVEOS_DRHO_DP}, 1, error));
    return plan_call(handle, PLAIN_FROM_PRESSURE, (inveos_quantity[]){T, INVEOS_P, Yq}, &density, 1,
                     error);
}

inveos_status inveos_state_at(const inveos_store *store, double T, double density, double Yq,
                              inveos_state *state)
{
    HOLD_TRAPS;
    return call_state(handle_calls(store), T, density, Yq, state);
}

inveos_status inveos_temperature_from_energy(const inveos_store *store, double e, double density,
                                             double Yq, double guess, double *T)
{
    HOLD_TRAPS;
    return call_run(handle_calls(store), PLAIN_FROM_ENERGY, e, density, Yq, guess, 1, T);
}

inveos_status inveos_temperature_from_entropy(const inveos_store *store, double s, double density,
                                              double Yq, double guess, double *T)
{
    HOLD_TRAPS;
    return call_run(handle_calls(store), PLAIN_FROM_ENTROPY, s, density, Yq, guess, 1, T);
}

inveos_status inveos_density_from_pressure(const inveos_store *store, double p, double T, double Yq,
                                           double guess, double *density)
{
    HOLD_TRAPS;
    return call_run(handle_calls(store), PLAIN_FROM_PRESSURE, T, p, Yq, guess, 1, density);
}
