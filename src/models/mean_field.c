#include "models/mean_field.h"

#include "formats/hempel.h"
#include "solvers/newton.h"
#include "support/constants.h"

#include <strings.h>

#define SQUARE(x) ((x) * (x))

/* From the meson masses and couplings of the nonlinear sigma-omega-rho model; g2 is in 1 / fm. */
#define SIGMA_OMEGA_RHO(m_sigma, m_omega, m_rho, g_sigma, g_omega, g_rho, g2, g3, c3)              \
    SQUARE((m_sigma) / (g_sigma)), -2 * (g2)*HEMPEL_HBAR_C / (SQUARE(g_sigma) * (g_sigma)),        \
        6 * (g3) / SQUARE(SQUARE(g_sigma)), SQUARE((m_omega) / (g_omega)),                         \
        6 * (c3) / SQUARE(SQUARE(g_omega)), SQUARE((m_rho) / (g_rho)), 0

/* Sugahara and Toki 1994; Toki et al. 1995; Todd-Rutel and Piekarewicz 2005, whose isovector field
 * is 2 R; Lalazissis, Koenig and Ring 1997. */
const struct interaction interactions[] = {
    {"TM1", 938,
     SIGMA_OMEGA_RHO(511.198, 783.0, 770.0, 10.0289, 12.6139, 4.6322, -7.2325, 0.6183, 71.3075)},
    {"TMA", 938.9,
     SIGMA_OMEGA_RHO(519.151, 781.950, 768.100, 10.055, 12.842, 3.800, -0.328, 38.862, 151.590)},
    {"FSUGold", 939, SQUARE(491.5) / 112.1996, 1.4203, 0.023762, SQUARE(782.5) / 204.5469, 0.06,
     4 * SQUARE(763.0) / 138.4701, 4 * 0.03},
    {"NL3", 939,
     SIGMA_OMEGA_RHO(508.194, 782.501, 763.0, 10.217, 12.868, 4.474, -10.431, -28.885, 0.0)}};
const size_t interaction_count = COUNT_OF(interactions);

const double nucleon_masses[NUCLEONS] = {HEMPEL_NEUTRON_MASS, HEMPEL_PROTON_MASS};

static const double hbar_c3 = HEMPEL_HBAR_C * HEMPEL_HBAR_C * HEMPEL_HBAR_C;

const struct interaction *interaction_find(const char *name)
{
    for (size_t k = 0; k < interaction_count; k++)
        if (strcasecmp(name, interactions[k].name) == 0)
            return &interactions[k];
    return NULL;
}

struct vector_fields {
    const struct interaction *c;
    double source, isovector_source, W, R;
    double by_WW, by_WR, by_RR; /* second derivatives of their pressure */
};

static struct solver_sample vector_residual(void *context, double W)
{
    struct vector_fields *v = context;
    const struct interaction *c = v->c;
    v->W = W;
    v->by_RR = c->isovector + 2 * c->mixing * W * W;
    v->R = v->isovector_source / v->by_RR;
    v->by_WR = 4 * c->mixing * W * v->R;
    const double linear = c->vector + 2 * c->mixing * v->R * v->R;
    v->by_WW = linear + c->zeta * W * W / 2;
    return (struct solver_sample){(linear + c->zeta * W * W / 6) * W - v->source,
                                  v->by_WW - v->by_WR * v->by_WR / v->by_RR};
}

static struct vector_fields vector_fields_of(const struct interaction *c, double neutrons,
                                             double protons)
{
    struct vector_fields v = {c, (neutrons + protons) * hbar_c3, (protons - neutrons) * hbar_c3};
    double W = v.source / c->vector;
    solver_newton(vector_residual, &v, (struct solver_bracket){0, 2 * W},
                  (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-9}, &W);
    vector_residual(&v, W);
    return v;
}

static void set_derivatives(const struct interaction *c, const struct vector_fields *v,
                            struct nucleons *m)
{
    const double S = m->x[UNKNOWN_S], determinant = v->by_WW * v->by_RR - v->by_WR * v->by_WR;
    m->imbalance_by[UNKNOWN_S] = 1 + (c->kappa + c->lambda * S / 2) * S / c->scalar;
    for (int i = 0; i < NUCLEONS; i++) {
        const struct fermi_gas *gas = &m->gas[i];
        m->density_by[i][i] = gas->susceptibility;
        m->density_by[i][1 - i] = 0;
        m->density_by[i][UNKNOWN_S] = gas->scalar_by_mu - gas->susceptibility;
        m->imbalance_by[i] = -gas->scalar_by_mu * hbar_c3 / c->scalar;
        m->imbalance_by[UNKNOWN_S] +=
            (gas->scalar_by_mu + gas->scalar_by_mass) * hbar_c3 / c->scalar;
    }
    for (int k = 0; k < UNKNOWNS; k++) {
        const double sum = (m->density_by[PROTON][k] + m->density_by[NEUTRON][k]) * hbar_c3,
                     difference = (m->density_by[PROTON][k] - m->density_by[NEUTRON][k]) * hbar_c3;
        const double W = (v->by_RR * sum - v->by_WR * difference) / determinant,
                     R = (v->by_WW * difference - v->by_WR * sum) / determinant;
        m->pressure_by[k] = k == UNKNOWN_S ? -m->imbalance * c->scalar / hbar_c3 : 0;
        for (int i = 0; i < NUCLEONS; i++) {
            m->mu_by[i][k] = (k == i) - (k == UNKNOWN_S) + W + (i == PROTON ? R : -R);
            m->pressure_by[k] += m->gas[i].density * m->mu_by[i][k];
        }
    }
}

/* All else, from the two gases and S. */
static void add_fields(const struct interaction *c, struct nucleons *m)
{
    const struct vector_fields v =
        vector_fields_of(c, m->gas[NEUTRON].density, m->gas[PROTON].density);
    const double S = m->x[UNKNOWN_S], W2 = v.W * v.W, R2 = v.R * v.R;
    m->pressure =
        ((c->vector / 2 + c->zeta * W2 / 24 + c->mixing * R2) * W2 + c->isovector * R2 / 2 -
         (c->scalar / 2 + (c->kappa / 6 + c->lambda * S / 24) * S) * S * S) /
        hbar_c3;
    m->energy = -m->pressure;
    m->entropy = 0;
    m->imbalance = S + (c->kappa / 2 + c->lambda * S / 6) * S * S / c->scalar;
    for (int i = 0; i < NUCLEONS; i++) {
        const struct fermi_gas *gas = &m->gas[i];
        m->x[i] = gas->kinetic_mu;
        m->potential[i] = v.W + (i == PROTON ? v.R : -v.R);
        m->mu[i] = gas->kinetic_mu + (m->potential[i] - S);
        m->pressure += gas->pressure;
        m->energy += gas->energy + gas->density * (m->potential[i] - S);
        m->entropy += gas->entropy;
        m->imbalance -= gas->scalar_density * hbar_c3 / c->scalar;
    }
    set_derivatives(c, &v, m);
}

void nucleons_at(const struct interaction *interaction, double T, const double x[UNKNOWNS],
                 struct nucleons *nucleons)
{
    nucleons->x[UNKNOWN_S] = x[UNKNOWN_S];
    for (int i = 0; i < NUCLEONS; i++) {
        nucleons->gas[i] = fermi_gas_at(nucleon_masses[i] - x[UNKNOWN_S], T, x[i]);
        fermi_gas_scale(&nucleons->gas[i], HEMPEL_STATES);
    }
    add_fields(interaction, nucleons);
}

struct filling {
    const struct interaction *interaction;
    double T, density[NUCLEONS];
    struct nucleons *nucleons;
};

/* The slope is at constant densities. */
static struct solver_sample scalar_residual(void *context, double S)
{
    const struct filling *filling = context;
    struct nucleons *m = filling->nucleons;
    m->x[UNKNOWN_S] = S;
    for (int i = 0; i < NUCLEONS; i++) {
        if (!fermi_gas_from(nucleon_masses[i] - S, filling->T, filling->density[i] / HEMPEL_STATES,
                            &m->gas[i]))
            return (struct solver_sample){NAN, NAN};
        fermi_gas_scale(&m->gas[i], HEMPEL_STATES);
        m->gas[i].density = filling->density[i];
    }
    add_fields(filling->interaction, m);
    double slope = m->imbalance_by[UNKNOWN_S];
    for (int i = 0; i < NUCLEONS; i++)
        if (m->density_by[i][i] > 0)
            slope -= m->imbalance_by[i] * m->density_by[i][UNKNOWN_S] / m->density_by[i][i];
    return (struct solver_sample){m->imbalance, slope};
}

bool nucleons_with_density(const struct interaction *interaction, double T, double n, double Y,
                           struct nucleons *nucleons)
{
    struct filling filling = {interaction, T, {n * (1 - Y), n * Y}, nucleons};
    double S = nucleons->x[UNKNOWN_S];
    return solver_newton(scalar_residual, &filling,
                         (struct solver_bracket){0, HEMPEL_PROTON_MASS - 1e-3},
                         (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-8}, &S) &&
           !isnan(scalar_residual(&filling, S).value);
}

double saturation_density(const struct interaction *interaction)
{
    struct nucleons matter = {0};
    double low = 0.12, high = 0.2;
    while (high - low > 1e-13) {
        nucleons_with_density(interaction, 0, (low + high) / 2, 0.5, &matter);
        *(matter.pressure < 0 ? &low : &high) = (low + high) / 2;
    }
    return low;
}
