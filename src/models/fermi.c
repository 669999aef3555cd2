/* The integrals are taken over rapidity, in which relativistic integrands are smooth, by
 * Gauss-Legendre panels that narrow towards the Fermi surface. */
#include "models/fermi.h"

#include "solvers/newton.h"
#include "support/constants.h"
#include "support/error.h"

/* The 12-point Gauss-Legendre rule on [-1, 1]: its positive abscissas and their weights. */
static const double gauss[6][2] = {
    {0.1252334085114689155, 0.2491470458134027850}, {0.3678314989981801938, 0.2334925365383548088},
    {0.5873179542866174473, 0.2031674267230659217}, {0.7699026741943046870, 0.1600783285433462263},
    {0.9041172563704748567, 0.1069393259953184310}, {0.9815606342467192506, 0.0471753363865118272}};

/* Panel edges in (E - mu) / T, above the Fermi surface and mirrored below it. */
static const double edges[] = {0, 2, 5, 10, 17, 27, 42};
static const double widest_panel = 0.8;

static const double states_per_momentum = 1 / (PI * PI * HBAR_C * HBAR_C * HBAR_C);

struct integral {
    double mass, T;
    double surface; /* the kinetic energy that distances are measured from: kinetic_mu, or 0 */
    double net;     /* 1 - exp(-2 mu / T) */
    struct fermi_gas gas;
};

struct occupation {
    double filled, empty, entropy;
};

static struct occupation occupation(double x)
{
    const double tail = exp(-fabs(x)), minor = tail / (1 + tail);
    return (struct occupation){x > 0 ? minor : 1 - minor, x > 0 ? 1 - minor : minor,
                               tail > 0 ? log1p(tail) + fabs(x) * minor : 0};
}

/* Adds the states at one rapidity, which is `offset` above that of the surface. */
static void add_states(struct integral *integral, double origin, double offset, double weight)
{
    struct fermi_gas *gas = &integral->gas;
    const double m = integral->mass, T = integral->T, half = sinh((origin + offset) / 2);
    const double kinetic = 2 * m * half * half, energy = m + kinetic;
    const double momentum2 = kinetic * (kinetic + 2 * m);
    const double states = weight * states_per_momentum * momentum2 * energy;
    /* A difference of hyperbolic cosines as a product keeps its digits in a thin shell. */
    const double above =
        (origin > 0 ? 2 * m * sinh(origin + offset / 2) * sinh(offset / 2) : kinetic) +
        (integral->surface - gas->kinetic_mu);
    const struct occupation particle = T > 0 ? occupation(above / T) : (struct occupation){1, 0, 0};
    const bool has_pairs = T > 0 && 2 * gas->mu < 80 * T;
    const struct occupation anti =
        has_pairs ? occupation((energy + gas->mu) / T) : (struct occupation){0, 1, 0};
    const double both = particle.filled + anti.filled;
    gas->density += states * particle.filled * anti.empty * integral->net;
    gas->pressure += states * both * momentum2 / (3 * energy);
    gas->energy += states * (both * kinetic + 2 * m * anti.filled);
    gas->entropy += states * (particle.entropy + anti.entropy);
    gas->scalar_density += states * both * m / energy;
    gas->susceptibility += states * both * (energy / momentum2 + 1 / energy);
    gas->entropy_by_mu +=
        states * (particle.entropy - anti.entropy) * (energy / momentum2 + 1 / energy);
    gas->scalar_by_mu += states * particle.filled * anti.empty * integral->net * m / momentum2;
    gas->scalar_by_mass += states * both * (momentum2 - m * m) / (energy * momentum2);
}

static void add_panels(struct integral *integral, double origin, double from, double to)
{
    const int panels = isfinite(to - from) ? (int)ceil((to - from) / widest_panel) : 1;
    for (int panel = 0; panel < panels; panel++) {
        const double half = (to - from) / (2 * panels), middle = from + (2 * panel + 1) * half;
        for (size_t k = 0; k < 2 * COUNT_OF(gauss); k++)
            add_states(integral, origin, middle + (k % 2 ? half : -half) * gauss[k / 2][0],
                       half * gauss[k / 2][1]);
    }
}

static double rapidity(double mass, double kinetic)
{
    return kinetic > 0 ? 2 * asinh(sqrt(kinetic / (2 * mass))) : 0;
}

/* mu is not negative. */
static struct fermi_gas integrate(double mass, double T, double mu, double kinetic_mu)
{
    struct integral integral = {
        mass, T, fmax(0, kinetic_mu), T > 0 ? -expm1(-2 * mu / T) : 1, {mu, kinetic_mu}};
    const int last = (int)COUNT_OF(edges) - 1;
    const double origin = rapidity(mass, integral.surface);
    double from = -origin;
    for (int k = -last; k <= last; k++) {
        const double to =
            rapidity(mass, integral.surface + T * (k < 0 ? -edges[-k] : edges[k])) - origin;
        add_panels(&integral, origin, from, to);
        from = to;
    }
    return integral.gas;
}

struct fermi_gas fermi_gas_at(double mass, double T, double kinetic_mu)
{
    if (kinetic_mu >= -mass)
        return integrate(mass, T, mass + kinetic_mu, kinetic_mu);
    struct fermi_gas gas = integrate(mass, T, -(mass + kinetic_mu), -(2 * mass + kinetic_mu));
    gas.energy += 2 * mass * gas.density; /* antiparticles are in the majority */
    gas.density = -gas.density;
    gas.scalar_by_mu = -gas.scalar_by_mu;
    gas.entropy_by_mu = -gas.entropy_by_mu;
    gas.mu = mass + kinetic_mu;
    gas.kinetic_mu = kinetic_mu;
    return gas;
}

struct inversion {
    double mass, T, density;
    bool whole_mu; /* the unknown is mu, which is small among pairs, and not mu less the mass */
    struct fermi_gas gas;
};

static struct solver_sample log_density_residual(void *context, double x)
{
    struct inversion *inversion = context;
    const double m = inversion->mass;
    inversion->gas = inversion->whole_mu ? integrate(m, inversion->T, x, x - m)
                                         : integrate(m, inversion->T, m + x, x);
    return (struct solver_sample){log(inversion->gas.density / inversion->density),
                                  inversion->gas.susceptibility / inversion->gas.density};
}

bool fermi_gas_from(double mass, double T, double density, struct fermi_gas *gas)
{
    const double momentum = cbrt(3 * density / states_per_momentum);
    const double fermi_energy = momentum * momentum / (hypot(momentum, mass) + mass);
    if (T == 0 || density == 0) {
        *gas = T == 0 ? integrate(mass, 0, mass + fermi_energy, fermi_energy)
                      : integrate(mass, T, 0, -mass);
        return true;
    }
    /* A classical gas has density = 2 n0 exp(-m / T) sinh(mu / T), and a lower mu than this one. */
    const double n0 =
        states_per_momentum * (sqrt(PI / 2 * mass * T) * (mass + 1.8 * T) * T + T * T * T);
    const double log_ratio = log(density / (2 * n0)) + mass / T;
    const double classical =
        log_ratio > 30 ? T * log(density / n0) : T * asinh(exp(log_ratio)) - mass;
    struct inversion inversion = {mass, T, density, classical < -mass / 2 && T > fermi_energy, {0}};
    const double margin = 1e-12 * fermi_energy, top = fermi_energy + margin;
    const struct solver_bracket bracket = inversion.whole_mu
                                              ? (struct solver_bracket){0, mass + top}
                                              : (struct solver_bracket){-mass, top};
    double x = inversion.whole_mu     ? T * asinh(exp(log_ratio))
               : T < fermi_energy / 2 ? fermi_energy
                                      : classical;
    if (gas->density > 0 && fabs(log(density / gas->density)) < 1) {
        const double change = log(density / gas->density) * gas->density / gas->susceptibility;
        x = inversion.whole_mu
                ? gas->mu + (gas->mu < T ? gas->mu * (density / gas->density - 1) : change)
                : gas->kinetic_mu + change;
    }
    const struct solver_limits limits = {SOLVER_ITERATIONS, inversion.whole_mu ? 0 : 1e-9 * T,
                                         1e-9};
    const bool found = solver_newton(log_density_residual, &inversion, bracket, limits, &x);
    if (!(fabs(inversion.gas.density / density - 1) < 2e-15))
        log_density_residual(&inversion, x);
    *gas = inversion.gas;
    return found;
}

bool fermi_gas_with_density(double mass, double T, double density, struct fermi_gas *gas)
{
    *gas = (struct fermi_gas){0};
    return fermi_gas_from(mass, T, density, gas);
}

void fermi_gas_scale(struct fermi_gas *gas, double factor)
{
    double *const members[] = {&gas->density,      &gas->pressure,       &gas->entropy,
                               &gas->energy,       &gas->scalar_density, &gas->susceptibility,
                               &gas->scalar_by_mu, &gas->scalar_by_mass, &gas->entropy_by_mu};
    for (size_t k = 0; k < COUNT_OF(members); k++)
        *members[k] *= factor;
}

double photon_pressure(double T)
{
    return PI * PI / 45 * T * T * T * T / (HBAR_C * HBAR_C * HBAR_C);
}
