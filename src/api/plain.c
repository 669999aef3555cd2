/* The plain calls, each a query that is planned at open. */
#include "api/handle.h"

enum { STATE_MEMBERS = 10 };

/* Plans a call whose arguments stand for T, density and Yq. One that the store cannot answer is
 * left out. */
static inveos_status plan_call(inveos_store *handle, enum plain_call call,
                               const inveos_quantity by_axis[AXIS_COUNT],
                               const inveos_quantity *wanted, size_t wanted_count,
                               inveos_error *error)
{
    inveos_quantity given[COORDINATES];
    size_t count = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (handle->evaluator.is_given[axis])
            given[count++] = by_axis[axis];
        else if (axis_of(by_axis[axis]) < 0)
            return INVEOS_OK;
    }
    if (handle->evaluator.is_given[AXIS_Z] && call >= PLAIN_STELLAR)
        given[count++] = handle_metals(handle);
    const inveos_status status =
        inveos_query_create(handle, given, count, wanted, wanted_count, &handle->plain[call], NULL);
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
    handle->recovery = (struct recovery_limits){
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
    inveos_quantity wanted[STATE_MEMBERS];
    size_t count = 0;
    for (int k = 0; k < STATE_MEMBERS; k++)
        if (!quantity_obstacle(&handle->store, members[k])) {
            handle->state_members |= 1U << k;
            wanted[count++] = members[k];
        }
    TRY(plan_call(handle, PLAIN_STATE, members, wanted, count, error));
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

static inveos_status run_call(const inveos_store *handle, enum plain_call call,
                              const double by_axis[AXIS_COUNT], double guess, double *results)
{
    if (!handle || !handle->plain[call]) {
        if (results)
            results[0] = NAN;
        return INVEOS_BAD_ARGUMENT;
    }
    double given[AXIS_COUNT] = {0}, guesses[AXIS_COUNT] = {guess};
    for (int axis = 0, count = 0; axis < AXIS_COUNT; axis++)
        if (handle->evaluator.is_given[axis])
            given[count++] = by_axis[axis];
    return inveos_query_point(handle->plain[call], given, guesses, results);
}

inveos_status inveos_state_at(const inveos_store *store, double T, double density, double Yq,
                              inveos_state *state)
{
    if (!state)
        return INVEOS_BAD_ARGUMENT;
    double results[STATE_MEMBERS] = {0};
    const inveos_status status =
        run_call(store, PLAIN_STATE, (double[]){T, density, Yq}, 0, results);
    double *const members[STATE_MEMBERS] = {&state->T,   &state->density, &state->Yq, &state->p,
                                            &state->e,   &state->s,       &state->h,  &state->cv,
                                            &state->cs2, &state->gamma1};
    for (int k = 0, next = 0; k < STATE_MEMBERS; k++)
        *members[k] = status >= 0 && (store->state_members >> k & 1) ? results[next++] : NAN;
    return status;
}

inveos_status inveos_temperature_from_energy(const inveos_store *store, double e, double density,
                                             double Yq, double guess, double *T)
{
    return run_call(store, PLAIN_FROM_ENERGY, (double[]){e, density, Yq}, guess, T);
}

inveos_status inveos_temperature_from_entropy(const inveos_store *store, double s, double density,
                                              double Yq, double guess, double *T)
{
    return run_call(store, PLAIN_FROM_ENTROPY, (double[]){s, density, Yq}, guess, T);
}

inveos_status inveos_density_from_pressure(const inveos_store *store, double p, double T, double Yq,
                                           double guess, double *density)
{
    return run_call(store, PLAIN_FROM_PRESSURE, (double[]){T, p, Yq}, guess, density);
}
