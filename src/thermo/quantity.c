#include "thermo/quantity.h"

#include "thermo/solve.h"

#define ROW(symbol, number, name, above, below, requirement, meaning)                              \
    [number] = {name, DIMENSION_##above, DIMENSION_##below, REQUIRES_##requirement, meaning},
const struct quantity quantities[QUANTITY_COUNT] = {INVEOS_QUANTITIES(ROW)};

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
    if (!store_has_axis(store, AXIS_Y) &&
        (quantities[quantity].below == DIMENSION_FRACTION || requirement == REQUIRES_Y_AXIS))
        return "a composition axis";
    if (store->header->stellar ? requirement == REQUIRES_CHARGE
                               : requirement == REQUIRES_HYDROGEN || requirement == REQUIRES_METALS)
        return store->header->stellar ? "a nuclear table" : "a stellar table";
    if (!store_has_axis(store, AXIS_N) && (quantity == INVEOS_GAMMA || quantity == INVEOS_GRAD_AD))
        return "a density axis";
    if ((requirement == REQUIRES_ENTROPY || quantities[quantity].above == DIMENSION_ENTROPY) &&
        quantity != INVEOS_CV && quantity != INVEOS_CP && quantity != INVEOS_PI &&
        requirement != REQUIRES_STELLAR && !potential && !cold && !store->field[FIELD_S])
        return "entropy";
    if ((requirement == REQUIRES_MU_B && !potential && !store->field[FIELD_MU_B]) ||
        (requirement == REQUIRES_MU_Q && !store->field[FIELD_MU_Q]) ||
        (requirement == REQUIRES_MU_L && !store->field[FIELD_MU_L]))
        return "that chemical potential";
    return NULL;
}

unsigned quantity_needs(inveos_quantity quantity)
{
    switch (quantities[quantity].requirement) {
    case REQUIRES_MU_B:
        return NEED_MU_B;
    case REQUIRES_MU_Q:
        return NEED_MU_Q;
    case REQUIRES_MU_L:
        return NEED_MU_L;
    case REQUIRES_Y_AXIS:
        return NEED_Y_SLOPES;
    case REQUIRES_STELLAR:
        return quantity < INVEOS_DDELTA_DP ? NEED_Y_SLOPES : NEED_CURVATURE;
    default:
        return 0;
    }
}

static double cell_misfit(const struct evaluator *evaluator, const struct state *state)
{
    const struct store *store = evaluator->store;
    int steps = UINT8_MAX;
    for (int corner = 0; corner < 1 << COORDINATES; corner++) {
        int node[COORDINATES];
        for (int axis = 0; axis < COORDINATES; axis++)
            node[axis] = state->cell[axis] + (corner >> axis & evaluator->has_axis[axis]);
        const int here =
            store->misfit[(size_t)node[AXIS_Z] * spline_tensor_size(store->header->node_count) +
                          spline_offset(store->header->node_count, node)];
        steps = here < steps ? here : steps;
    }
    return steps == UINT8_MAX ? 0 : pow(10, -(double)steps / MISFIT_STEPS_PER_DECADE);
}

double quantity_value(const struct evaluator *evaluator, const struct state *state,
                      inveos_quantity quantity)
{
    const struct jet *p = &state->field[FIELD_P], *e = &state->field[FIELD_E],
                     *s = &state->field[FIELD_S];
    const double T = state->x[AXIS_T], n = state->x[AXIS_N], cv = state->cv;
    const double p_T = state->p_T, p_n = state->p_n;
    /* clang-format off */
    switch (quantity) {
    case INVEOS_T:              return T;
    case INVEOS_NB:
    case INVEOS_RHO:            return n;
    case INVEOS_X:
    case INVEOS_YQ:             return state->x[AXIS_Y];
    case INVEOS_Z:              return state->x[AXIS_Z];
    case INVEOS_P_GAS:          return level_jet(evaluator, state, LEVEL_P_GAS).value;
    case INVEOS_BETA:           return level_jet(evaluator, state, LEVEL_P_GAS).value / p->value;
    case INVEOS_ALPHA:          return p->value / (n * p_n);
    case INVEOS_P:              return p->value;
    case INVEOS_E:              return e->value;
    case INVEOS_S:              return s->value;
    case INVEOS_F:              return e->value - T * s->value;
    case INVEOS_H:              return state_enthalpy(state);
    case INVEOS_G:              return state_enthalpy(state) - T * s->value;
    case INVEOS_ENERGY_DENSITY: return level_jet(evaluator, state, LEVEL_ENERGY_DENSITY).value;
    case INVEOS_MU_B:           return evaluator->rest_energy + state->field[FIELD_MU_B].value;
    case INVEOS_MU_Q:           return state->field[FIELD_MU_Q].value;
    case INVEOS_MU_L:           return state->field[FIELD_MU_L].value;
    case INVEOS_CV:             return cv;
    case INVEOS_CP:             return cv * state_stiffness(state) / p_n;
    case INVEOS_CS2:            return state_sound_speed2(state, evaluator->rest_energy);
    case INVEOS_CS2_NEWTON:     return state_stiffness(state);
    case INVEOS_CS2_HYDRO:      return state_speed2_of(state, state_hydro_stiffness(state), evaluator->rest_energy);
    case INVEOS_GAMMA1_HYDRO:   return n * state_hydro_stiffness(state) / p->value;
    case INVEOS_GAMMA:          return state_stiffness(state) / p_n;
    case INVEOS_GAMMA1:         return n * state_stiffness(state) / p->value;
    case INVEOS_GAMMA3:         return cv != 0 ? 1 + p_T / (n * cv) : NAN;
    case INVEOS_GRAD_AD:        return cv != 0 ? p_T * p->value / (n * n * cv * state_stiffness(state)) : NAN;
    case INVEOS_CHI_RHO:        return n * p_n / p->value;
    case INVEOS_CHI_T:          return T * p_T / p->value;
    case INVEOS_CHI_X:
    case INVEOS_CHI_YQ:         return state->x[AXIS_Y] * p->slope[AXIS_Y] / p->value;
    case INVEOS_DELTA:          return T * p_T / (n * p_n);
    case INVEOS_PI:             return p->value / (n * T);
    case INVEOS_BETA_V:         return p_T;
    case INVEOS_DP_DT:          return p->slope[AXIS_T];
    case INVEOS_ALPHA_P:        return p_T / (n * p_n);
    case INVEOS_KAPPA_T:        return 1 / (n * p_n);
    case INVEOS_KAPPA_S:        return 1 / (n * state_stiffness(state));
    case INVEOS_DP_DNB:
    case INVEOS_DP_DRHO:        return p->slope[AXIS_N];
    case INVEOS_DP_DX:
    case INVEOS_DP_DYQ:         return p->slope[AXIS_Y];
    case INVEOS_DE_DT:          return e->slope[AXIS_T];
    case INVEOS_DE_DNB:
    case INVEOS_DE_DRHO:        return e->slope[AXIS_N];
    case INVEOS_DE_DX:
    case INVEOS_DE_DYQ:         return e->slope[AXIS_Y];
    case INVEOS_DS_DT:          return s->slope[AXIS_T];
    case INVEOS_DS_DNB:
    case INVEOS_DS_DRHO:        return s->slope[AXIS_N];
    case INVEOS_DS_DX:
    case INVEOS_DS_DYQ:         return s->slope[AXIS_Y];
    case INVEOS_DP_DE:          return p->slope[AXIS_T] / e->slope[AXIS_T];
    case INVEOS_DP_DNB_E:
    case INVEOS_DP_DRHO_E:      return p->slope[AXIS_N] - p->slope[AXIS_T] * e->slope[AXIS_N] / e->slope[AXIS_T];
    case INVEOS_MISFIT:         return cell_misfit(evaluator, state);
    case INVEOS_REPAIRED:       return (state_flags(evaluator, state, state->cell) & CELL_REPAIRED) != 0;
    case INVEOS_UNPROVED:       return (state_flags(evaluator, state, state->cell) & CELL_UNPROVED) != 0;
    default:                    return NAN;
    }
    /* clang-format on */
}
