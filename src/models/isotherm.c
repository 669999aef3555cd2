#include "models/isotherm.h"

#include "formats/hempel.h"
#include "solvers/newton.h"

static const double uniform_from = 20; /* MeV */

/* The transition is sought above this density, in these steps of ln(n / (saturation - n)). */
static const double least_transition = 0.004, search_step = 0.2;

inveos_status isotherm_check(int axis, double low, double high, bool uniform, inveos_error *error)
{
    const double ranges[AXIS_COUNT][2] = {{uniform ? 0 : 0.05, 160}, {1e-16, 10}, {0, 0.7}};
    return low >= ranges[axis][0] && high <= ranges[axis][1]
               ? INVEOS_OK
               : FAIL(error, INVEOS_BAD_ARGUMENT, "the model has %s from %g to %g",
                      nuclear_axis_names[axis], ranges[axis][0], ranges[axis][1]);
}

bool isotherm_init(struct isotherm *isotherm, const struct nse_model *model, double T, double Y,
                   bool uniform)
{
    *isotherm = (struct isotherm){model, T, Y, !uniform && T < uniform_from && Y > 0};
    isotherm->leptons = (struct lepton_gas){HEMPEL_ELECTRON_MASS, HEMPEL_STATES};
    return !isotherm->has_nuclei || nse_init(&isotherm->nse, model, T, Y);
}

void isotherm_free(struct isotherm *isotherm)
{
    nse_free(&isotherm->nse);
}

static bool describe(struct isotherm *isotherm, double n, const struct baryons *baryons,
                     const struct nucleons *nucleons, double filling, struct supernova_state *state)
{
    const double volume = 1 / baryons->density;
    *state = (struct supernova_state){PHASE_UNIFORM,
                                      .baryonic = {[FIELD_P] = baryons->pressure,
                                                   [FIELD_E] = baryons->energy * volume,
                                                   [FIELD_S] = baryons->entropy * volume,
                                                   [FIELD_MU_B] = baryons->mu_n,
                                                   [FIELD_MU_Q] = baryons->mu_q,
                                                   [FIELD_F] = baryons->free_energy * volume},
                                      .scalar_field = nucleons->x[UNKNOWN_S]};
    for (int i = 0; i < NUCLEONS; i++) {
        state->unbound[i] = filling * nucleons->gas[i].density * volume;
        state->potential[i] = nucleons->potential[i];
    }
    if (!lepton_gas_move(&isotherm->leptons, isotherm->T, n, isotherm->Y))
        return false;
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        state->field[field] = state->baryonic[field] + isotherm->leptons.field[field];
    state->field[FIELD_MU_L] += baryons->mu_q;
    return true;
}

static bool uniform_at(struct isotherm *isotherm, double n, struct supernova_state *state)
{
    if (!nucleons_with_density(isotherm->model->interaction, isotherm->T, n, isotherm->Y,
                               &isotherm->uniform))
        return false;
    const struct baryons baryons = uniform_baryons(&isotherm->uniform);
    return describe(isotherm, n, &baryons, &isotherm->uniform, 1, state);
}

static bool nse_at(struct isotherm *isotherm, double n, struct supernova_state *state)
{
    if (!nse_move(&isotherm->nse, n))
        return false;
    const struct baryons baryons = nse_baryons(&isotherm->nse);
    const bool found =
        describe(isotherm, n, &baryons, &isotherm->nse.nucleons, isotherm->nse.filling, state);
    state->phase = PHASE_NSE;
    state->nuclei_per_density = 1 / baryons.density;
    return found;
}

static double gibbs(const struct isotherm *isotherm, const struct supernova_state *state)
{
    return state->field[FIELD_MU_B] + isotherm->Y * state->field[FIELD_MU_L];
}

/* The slope of the Gibbs energy with density in the uniform state that was found last. */
static double uniform_stiffness(const struct isotherm *isotherm)
{
    const struct nucleons *m = &isotherm->uniform;
    const double shares[NUCLEONS] = {1 - isotherm->Y, isotherm->Y};
    double push = 0, resistance = m->imbalance_by[UNKNOWN_S], x[UNKNOWNS], slope = 0;
    for (int i = 0; i < NUCLEONS; i++) {
        push -= m->imbalance_by[i] * shares[i] / m->density_by[i][i];
        resistance -= m->imbalance_by[i] * m->density_by[i][UNKNOWN_S] / m->density_by[i][i];
    }
    x[UNKNOWN_S] = push / resistance;
    for (int i = 0; i < NUCLEONS; i++)
        x[i] = (shares[i] - m->density_by[i][UNKNOWN_S] * x[UNKNOWN_S]) / m->density_by[i][i];
    for (int k = 0; k < UNKNOWNS; k++)
        slope +=
            (shares[NEUTRON] * m->mu_by[NEUTRON][k] + shares[PROTON] * m->mu_by[PROTON][k]) * x[k];
    return slope + isotherm->Y * isotherm->Y / isotherm->leptons.electrons.susceptibility;
}

/* Finds the densest uniform matter that has the Gibbs energy of ends[0], as ends[1] and `to`.
 * Returns its excess of pressure, which is positive where it is the stable phase; -1 if there is
 * none above `from`. */
static double uniform_excess(struct isotherm *isotherm, double tolerance)
{
    const double wanted = gibbs(isotherm, &isotherm->ends[0]),
                 densest = 2 * isotherm->model->saturation;
    double n = isotherm->to > isotherm->from ? isotherm->to : densest;
    for (int step = 0; step < SOLVER_ITERATIONS && n >= isotherm->from * (1 - 1e-9) &&
                       uniform_at(isotherm, n, &isotherm->ends[1]);
         step++) {
        const double gap = wanted - gibbs(isotherm, &isotherm->ends[1]),
                     slope = uniform_stiffness(isotherm);
        if (!(slope > 0))
            break;
        if (fabs(gap) <= tolerance * n * slope) {
            isotherm->to = n;
            return isotherm->ends[1].field[FIELD_P] + n * gap - isotherm->ends[0].field[FIELD_P];
        }
        n = fmin(densest, n + gap / slope);
    }
    isotherm->to = 0;
    return -1;
}

struct search {
    struct isotherm *isotherm;
    double tolerance, last_n, last_excess;
};

/* Where the equilibrium has ended, uniform matter is the stable phase. The slope is the secant's.
 */
static struct solver_sample excess_at(void *context, double n)
{
    struct search *search = context;
    struct isotherm *isotherm = search->isotherm;
    isotherm->from = n;
    const double excess =
        nse_at(isotherm, n, &isotherm->ends[0]) ? uniform_excess(isotherm, search->tolerance) : 1;
    const double slope = fabs(excess) == 1 || fabs(search->last_excess) == 1
                             ? 0
                             : (excess - search->last_excess) / (n - search->last_n);
    *search = (struct search){isotherm, search->tolerance, n, excess};
    return (struct solver_sample){excess, slope};
}

static bool find_transition(struct isotherm *isotherm)
{
    const double n0 = isotherm->model->saturation;
    struct search search = {isotherm, 1e-7, .last_excess = -1};
    double below = least_transition, odds = below / (n0 - below);
    while (excess_at(&search, n0 * odds / (1 + odds)).value <= 0) {
        below = isotherm->from;
        odds *= exp(search_step);
        const double *unbound = isotherm->ends[0].unbound;
        if ((below > n0 / 4 && unbound[NEUTRON] + unbound[PROTON] > 1 - 1e-11) || odds > 1e5) {
            isotherm->to = below; /* the nuclei have faded away */
            return true;
        }
    }
    const struct solver_bracket bracket = {below, isotherm->from};
    double n = (below + isotherm->from) / 2;
    search.tolerance = 1e-12;
    if (!solver_newton(excess_at, &search, bracket,
                       (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-11}, &n))
        return false;
    /* The equilibrium may end before the pressures meet. The phases then join with a jump. */
    const double excess = excess_at(&search, n).value;
    if (fabs(excess) > 1e-7 * fabs(isotherm->ends[0].field[FIELD_P]))
        isotherm->to = isotherm->from = n * (1 - 1e-4);
    return true;
}

/* Every quantity per baryon is the mean over the baryons of the two phases. */
static bool mixture_at(struct isotherm *isotherm, double n, struct supernova_state *state)
{
    const struct supernova_state *thin = &isotherm->ends[0], *dense = &isotherm->ends[1];
    const double share = (1 / n - 1 / isotherm->to) / (1 / isotherm->from - 1 / isotherm->to);
    if (!nse_at(isotherm, isotherm->from, &isotherm->ends[0]) ||
        !lepton_gas_move(&isotherm->leptons, isotherm->T, n, isotherm->Y))
        return false;
    *state = (struct supernova_state){
        PHASE_MIXED, .scalar_field = share * thin->scalar_field + (1 - share) * dense->scalar_field,
        .nuclei_per_density = share * thin->nuclei_per_density};
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        state->field[field] = share * thin->field[field] + (1 - share) * dense->field[field];
    state->field[FIELD_MU_Q] = state->field[FIELD_MU_L] - isotherm->leptons.field[FIELD_MU_L];
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        state->baryonic[field] =
            field == FIELD_MU_L ? 0 : state->field[field] - isotherm->leptons.field[field];
    for (int i = 0; i < NUCLEONS; i++) {
        state->unbound[i] = share * thin->unbound[i] + (1 - share) * dense->unbound[i];
        state->potential[i] = share * thin->potential[i] + (1 - share) * dense->potential[i];
    }
    return true;
}

bool isotherm_at(struct isotherm *isotherm, double n, struct supernova_state *state)
{
    if (isotherm->has_nuclei && n > least_transition && isotherm->from == 0 &&
        !find_transition(isotherm))
        isotherm->from = isotherm->to = NAN;
    if (isotherm->has_nuclei && (n <= least_transition || n <= isotherm->from))
        return nse_at(isotherm, n, state);
    if (!isotherm->has_nuclei || n >= isotherm->to)
        return uniform_at(isotherm, n, state);
    return n < isotherm->to && mixture_at(isotherm, n, state);
}
