/* The distribution of nuclei in the built-in Hempel model. */
#include "models/isotherm.h"
#include "support/traps.h"

#include <stdlib.h>

struct inveos_nse {
    struct nse_model model;
};

inveos_status inveos_nse_open(const char *interaction, const char *masses_path, inveos_nse **nse,
                              inveos_error *error)
{
    HOLD_TRAPS;
    if (!nse)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the place for the handle is NULL");
    *nse = malloc(sizeof **nse);
    const inveos_status status =
        *nse ? nse_model_init(&(*nse)->model, interaction, masses_path, error) : FAIL_MEMORY(error);
    if (status < 0) {
        inveos_nse_close(*nse);
        *nse = NULL;
    }
    return status;
}

void inveos_nse_close(inveos_nse *nse)
{
    if (nse)
        nse_model_free(&nse->model);
    free(nse);
}

size_t inveos_nse_count(const inveos_nse *nse)
{
    return nse ? NUCLEONS + nse->model.masses.count : 0;
}

static void list_nuclei(const struct isotherm *isotherm, const struct supernova_state *state,
                        double nb, inveos_nucleus *nuclei)
{
    const struct masses *masses = &isotherm->model->masses;
    for (int i = 0; i < NUCLEONS; i++)
        nuclei[i] = (inveos_nucleus){1, i == PROTON, nb * state->unbound[i], state->unbound[i]};
    for (size_t k = 0; k < masses->count; k++) {
        const struct nucleus *nucleus = &masses->nuclei[k];
        const double amount = state->phase == PHASE_UNIFORM
                                  ? 0
                                  : isotherm->nse.amounts[k] * state->nuclei_per_density;
        nuclei[NUCLEONS + k] =
            (inveos_nucleus){nucleus->A, nucleus->Z, nb * amount, nucleus->A * amount};
    }
}

inveos_status inveos_nse_nuclei(const inveos_nse *nse, double T, double nb, double Yq,
                                inveos_nucleus *nuclei, inveos_error *error)
{
    HOLD_TRAPS;
    const double x[AXIS_COUNT] = {T, nb, Yq};
    struct isotherm isotherm;
    struct supernova_state state;
    if (!nse || !nuclei)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_nse_nuclei is NULL");
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        TRY(isotherm_check(axis, x[axis], x[axis], false, error));
    const inveos_status status =
        !isotherm_init(&isotherm, &nse->model, T, Yq, false) ? FAIL_MEMORY(error)
        : !isotherm_at(&isotherm, nb, &state)
            ? FAIL(error, INVEOS_NOT_CONVERGED, "the model has no solution at this point")
            : INVEOS_OK;
    if (status >= 0)
        list_nuclei(&isotherm, &state, nb, nuclei);
    isotherm_free(&isotherm);
    return status;
}
