#include "thermo/quantity.h"

#include "thermo/formulas.h"

#define ROW(symbol, number, name, above, below, requirement, meaning)                              \
    [number] = {name, DIMENSION_##above, DIMENSION_##below, REQUIRES_##requirement, meaning},
const struct quantity quantities[QUANTITY_COUNT] = {INVEOS_QUANTITIES(ROW)};

static const char *composition_obstacle(const struct store *store, const struct quantity *quantity)
{
    const enum requirement requirement = quantity->requirement;
    const bool has_ions = store->header->ions != IONS_NONE, stellar = store->header->stellar;
    if (requirement == REQUIRES_IONS)
        return has_ions ? NULL : "ionised matter of any composition";
    if (requirement == REQUIRES_Z_AXIS)
        return store->plane_count > 1 && store_has_axis(store, AXIS_N) ? NULL : "planes in Z";
    if (requirement >= REQUIRES_WEIGHT && requirement <= REQUIRES_ETA)
        return has_ions || store->field[FIELD_WEIGHT + (requirement - REQUIRES_WEIGHT)]
                   ? NULL
                   : "a table that gives its ionisation";
    if (!store_has_axis(store, AXIS_Y) &&
        (quantity->below == DIMENSION_FRACTION || requirement == REQUIRES_Y_AXIS))
        return "a composition axis";
    if (requirement == REQUIRES_CHARGE && stellar)
        return "a nuclear table";
    if ((requirement == REQUIRES_HYDROGEN || requirement == REQUIRES_METALS) &&
        (!stellar || has_ions))
        return "a stellar table";
    if (requirement == REQUIRES_SPECIES &&
        !columns_have_species(store->columns, store->header->column_count))
        return "a composition";
    return NULL;
}

const char *quantity_obstacle(const struct store *store, inveos_quantity quantity)
{
    const enum requirement requirement = quantities[quantity].requirement;
    const bool has_T = store_has_axis(store, AXIS_T), cold = !has_T && store->nodes[AXIS_T][0] == 0;
    const bool both = requirement == REQUIRES_BOTH_AXES || requirement == REQUIRES_STELLAR,
               response = requirement == REQUIRES_RESPONSE;
    const bool potential = store_is_potential(store);
    if (!has_T && (requirement == REQUIRES_T_AXIS || both || (response && !cold)))
        return "a temperature axis";
    if (!store_has_axis(store, AXIS_N) && (requirement == REQUIRES_N_AXIS || both ||
                                           (response && quantity != INVEOS_CV &&
                                            quantity != INVEOS_CHI_T && quantity != INVEOS_BETA_V)))
        return "a density axis";
    if (!store_has_axis(store, AXIS_N) && (quantity == INVEOS_GAMMA || quantity == INVEOS_GRAD_AD))
        return "a density axis";
    if ((requirement == REQUIRES_ENTROPY || quantities[quantity].above == DIMENSION_ENTROPY) &&
        quantity != INVEOS_CV && quantity != INVEOS_CP && quantity != INVEOS_PI &&
        requirement != REQUIRES_STELLAR && !potential && !cold && !store->field[FIELD_S])
        return "entropy";
    const bool has_mu_b = potential || store->field[FIELD_MU_B],
               has_mu_q = store->field[FIELD_MU_Q], has_mu_l = store->field[FIELD_MU_L];
    if ((requirement == REQUIRES_MU_B && !has_mu_b) ||
        (requirement == REQUIRES_MU_Q && !has_mu_q) ||
        (requirement == REQUIRES_MU_L && !has_mu_l) ||
        (requirement == REQUIRES_MU_P && !(has_mu_b && has_mu_q)) ||
        (requirement == REQUIRES_MU_E && !(has_mu_q && has_mu_l && store->header->has_leptons)))
        return "that chemical potential";
    return composition_obstacle(store, &quantities[quantity]);
}

/* Makes the parts of a state that one need supplies NaN. */
static void withhold(unsigned need, struct state *state)
{
    const struct jet none = jet_with_Z(jet_of(NAN, NAN, NAN, NAN), NAN);
    struct jet *const slopes[] = {&state->p_T, &state->p_n, &state->e_n, &state->cv};
    const unsigned sources[] = {NEED_P, NEED_P, NEED_E, NEED_CV};
    for (int field = 0; field < FIELD_COUNT; field++) {
        state->field[field] = need == 1U << field ? none : state->field[field];
        state->field[field].slope[AXIS_Y] *= need == NEED_Y_SLOPES ? NAN : 1;
        state->field[field].slope[AXIS_Z] *= need == NEED_Z_SLOPES ? NAN : 1;
    }
    for (size_t k = 0; k < COUNT_OF(slopes); k++) {
        *slopes[k] = need == sources[k]       ? none
                     : need == NEED_CURVATURE ? jet_of(slopes[k]->value, NAN, NAN, NAN)
                                              : *slopes[k];
        slopes[k]->slope[AXIS_Y] *= need == NEED_Y_SLOPES ? NAN : 1;
    }
}

/* A formula needs each part of a state without which it gives NaN. */
unsigned quantity_needs(inveos_quantity quantity)
{
    static const struct evaluator plain = {.rest_energy = 1};
    const struct jet ones = jet_of(1, 1, 1, 1);
    unsigned needs = 0;
    for (unsigned need = 1; need <= NEED_CURVATURE && !quantity_is_of_site(quantity); need <<= 1) {
        struct state state = {{1, 1, 1, 1}, 1,           1,         .p_T = ones,
                              .p_n = ones,  .e_n = ones, .cv = ones};
        for (int field = 0; field < FIELD_COUNT; field++)
            state.field[field] = ones;
        withhold(need, &state);
        needs |= isnan(quantity_value(&plain, &state, quantity)) ? need : 0;
    }
    return needs;
}
