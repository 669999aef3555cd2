#include "models/nse.h"

#include "formats/hempel.h"
#include "support/constants.h"

#include <stdlib.h>
#include <string.h>

enum { NEWTON_STEPS = 60, FOLLOWING_STEPS = 25, BACKTRACKS = 12 };

/* Nuclei this many e-folds below the commonest are left out. */
static const double negligible = 42;

/* A step in ln n that fails at this size has met the end of its branch of solutions. */
static const double least_step = 1e-5;

/* Below this density, Newton's method needs no start. */
static const double dilute = 1e-7;

struct nse_species {
    double N, Z, A, excess; /* the last is Z - Y A */
    double binding, log_states,
        excitation;      /* the quantum concentration times g(T), and the mean energy in g */
    double screening[2]; /* the Coulomb energy is [1] y - [0] y^(1/3), with y = Y n / saturation */
    double base, exponent; /* ln of its density: without the nucleons' part, and whole */
};

inveos_status nse_model_init(struct nse_model *model, const char *interaction, const char *masses,
                             inveos_error *error)
{
    *model = (struct nse_model){interaction ? interaction_find(interaction) : interactions};
    if (!model->interaction)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "there is no interaction '%s': choose TM1, TMA, FSUGold or NL3", interaction);
    model->saturation = saturation_density(model->interaction);
    return masses_load(masses, &model->masses, error);
}

void nse_model_free(struct nse_model *model)
{
    free(model->masses.nuclei);
    *model = (struct nse_model){0};
}

/* The manual's equation 1, with u^2 for the energy: the moments J_k of exp(b u - u^2 / T) up to
 * sqrt(binding) follow from the error function by parts. Returns ln g(T), and sets T^2 g' / g. */
static double log_partition(const struct nucleus *nucleus, double T, double *excitation)
{
    const double A = nucleus->A, ground = nucleus->A == 2 ? 3 : 1 + nucleus->A % 2;
    const double centre = sqrt(A / 4 * (1 - 0.8 / cbrt(A))) * T / 2, top = sqrt(nucleus->binding),
                 root = sqrt(T);
    const double peak = centre * centre / T, at_top = exp(-(top - centre) * (top - centre) / T),
                 at_zero = exp(-peak);
    const double J0 = sqrt(PI * T) / 2 * (erfc((centre - top) / root) - erfc(centre / root));
    const double J1 = centre * J0 + T / 2 * (at_zero - at_top),
                 J2 = centre * J1 + T / 2 * (J0 - top * at_top),
                 J3 = centre * J2 + T / 2 * (2 * J1 - top * top * at_top);
    const double share = 2 * 0.2 / (A * cbrt(A * A)), whole = ground * at_zero + share * J1;
    *excitation = share * J3 / whole;
    return peak + log(whole);
}

bool nse_init(struct nse *nse, const struct nse_model *model, double T, double Y)
{
    const size_t count = model->masses.count;
    *nse = (struct nse){model, T, Y, calloc(count, sizeof *nse->species),
                        .amounts = calloc(count, sizeof(double))};
    const double coulomb =
        0.6 * HEMPEL_FINE_STRUCTURE * HEMPEL_HBAR_C * cbrt(4 * PI * model->saturation / 3);
    for (size_t k = 0; nse->species && k < count; k++) {
        const struct nucleus *nucleus = &model->masses.nuclei[k];
        const double A = nucleus->A, Z = nucleus->Z,
                     mass =
                         (A - Z) * HEMPEL_NEUTRON_MASS + Z * HEMPEL_PROTON_MASS - nucleus->binding;
        struct nse_species *species = &nse->species[k];
        *species = (struct nse_species){
            A - Z,
            Z,
            A,
            Z - Y * A,
            nucleus->binding,
            .screening = {1.5 * coulomb * Z * cbrt(Z * Z), 0.5 * coulomb * Z * cbrt(A * A)}};
        species->log_states = log_partition(nucleus, T, &species->excitation) +
                              1.5 * log(mass * T / (2 * PI * HEMPEL_HBAR_C * HEMPEL_HBAR_C));
    }
    return nse->species && nse->amounts;
}

void nse_free(struct nse *nse)
{
    free(nse->species);
    free(nse->amounts);
    nse->species = NULL;
    nse->amounts = NULL;
}

/* A weighted sum over particles, kept as exp(scale) times its members, with its derivatives. */
struct tally {
    double scale, sum, of_N, of_Z, by[UNKNOWNS];
};

/* All baryons; and the protons beyond Y A of those that have more, and lacking in those with fewer.
 */
enum { BARYONS, RICH, POOR, TALLIES };

/* The logarithms of ratios that are 1 in equilibrium, which stay well conditioned when one nucleus
 * has nearly all the mass; and the scalar field's imbalance over T. */
struct residual {
    double value[UNKNOWNS], by[UNKNOWNS][UNKNOWNS], size;
};

static void tally_nucleus(struct tally *tally, const struct nse_species *species, double weight)
{
    if (species->exponent < tally->scale - negligible)
        return;
    weight *= exp(species->exponent - tally->scale);
    tally->sum += weight;
    tally->of_N += weight * species->N;
    tally->of_Z += weight * species->Z;
}

/* `work` is what adding a neutron or proton to a nucleus gains, over T. */
static void tally_nuclei(const struct nse *nse, const double work[NUCLEONS],
                         struct tally tallies[TALLIES])
{
    struct nse_species *const first = nse->species, *const end = first + nse->model->masses.count;
    double top[] = {tallies[BARYONS].scale, tallies[RICH].scale, tallies[POOR].scale};
    for (struct nse_species *species = first; species < end; species++) {
        const double exponent = species->exponent =
            species->base + species->N * work[NEUTRON] + species->Z * work[PROTON];
        const int side = species->excess > 1e-9 ? RICH : species->excess < -1e-9 ? POOR : BARYONS;
        if (exponent > top[side])
            top[side] = exponent;
    }
    tallies[BARYONS].scale = fmax(top[BARYONS], fmax(top[RICH], top[POOR]));
    tallies[RICH].scale = top[RICH];
    tallies[POOR].scale = top[POOR];
    const double least = fmin(top[RICH], top[POOR]) - negligible;
    for (const struct nse_species *species = first; species < end; species++) {
        if (species->exponent < least)
            continue;
        tally_nucleus(&tallies[BARYONS], species, species->A);
        if (fabs(species->excess) > 1e-9)
            tally_nucleus(&tallies[species->excess > 0 ? RICH : POOR], species,
                          fabs(species->excess));
    }
}

/* Sets the nucleons at x. With `mu`, x first moves at constant S until it nearly has those
 * potentials. */
static bool place_nucleons(struct nse *nse, double x[UNKNOWNS], const double *mu)
{
    const struct nucleons *m = &nse->nucleons;
    for (int step = 0; fabs(x[UNKNOWN_S]) < 600 && fmax(x[NEUTRON], x[PROTON]) < 200 &&
                       fmin(x[NEUTRON], x[PROTON]) > x[UNKNOWN_S] - 900;
         step++) {
        nucleons_at(nse->model->interaction, nse->T, x, &nse->nucleons);
        const double a = mu ? m->mu[NEUTRON] - mu[NEUTRON] : 0,
                     b = mu ? m->mu[PROTON] - mu[PROTON] : 0;
        if (step == 3 || fabs(a) + fabs(b) < 1e-4 * nse->T)
            return true;
        const double(*by)[UNKNOWNS] = m->mu_by, size = by[0][0] * by[1][1] - by[0][1] * by[1][0];
        x[NEUTRON] -= (by[1][1] * a - by[0][1] * b) / size;
        x[PROTON] -= (by[0][0] * b - by[1][0] * a) / size;
    }
    return false;
}

static struct residual residual_at(struct nse *nse, double n, double x[UNKNOWNS], const double *mu)
{
    const struct nucleons *m = &nse->nucleons;
    const double T = nse->T, n0 = nse->model->saturation;
    struct residual residual = {.size = INFINITY};
    if (!place_nucleons(nse, x, mu))
        return residual;
    const double room = n0 - m->gas[NEUTRON].density - m->gas[PROTON].density;
    if (!(room > 0))
        return residual;
    nse->filling = (n0 - n) / room;
    double work[NUCLEONS], unbound[NUCLEONS];
    for (int i = 0; i < NUCLEONS; i++) {
        work[i] = (m->mu[i] - m->pressure / n0) / T;
        unbound[i] = m->gas[i].density > 1e-280 ? log(nse->filling * m->gas[i].density) : x[i] / T;
    }
    struct tally tallies[TALLIES] = {{-INFINITY}, {unbound[PROTON]}, {unbound[NEUTRON]}};
    const double weights[TALLIES][NUCLEONS] = {{1, 1}, {0, 1 - nse->Y}, {nse->Y, 0}};
    tally_nuclei(nse, work, tallies);
    for (int t = 0; t < TALLIES; t++) {
        struct tally *tally = &tallies[t];
        for (int i = 0; i < NUCLEONS; i++) {
            const double weight =
                weights[t][i] > 0 ? weights[t][i] * exp(unbound[i] - tally->scale) : 0;
            tally->sum += weight;
            for (int k = 0; k < UNKNOWNS; k++)
                tally->by[k] +=
                    (i == NEUTRON ? tally->of_N : tally->of_Z) *
                        (m->mu_by[i][k] - m->pressure_by[k] / n0) / T +
                    weight * ((m->gas[i].density > 1e-280 ? m->density_by[i][k] / m->gas[i].density
                                                          : (k == i) / T) +
                              (m->density_by[NEUTRON][k] + m->density_by[PROTON][k]) / room);
        }
    }
    residual = (struct residual){
        {tallies[BARYONS].scale + log(tallies[BARYONS].sum / n),
         tallies[RICH].scale - tallies[POOR].scale + log(tallies[RICH].sum / tallies[POOR].sum),
         m->imbalance / T}};
    for (int k = 0; k < UNKNOWNS; k++) {
        residual.by[0][k] = tallies[BARYONS].by[k] / tallies[BARYONS].sum;
        residual.by[1][k] =
            tallies[RICH].by[k] / tallies[RICH].sum - tallies[POOR].by[k] / tallies[POOR].sum;
        residual.by[2][k] = m->imbalance_by[k] / T;
        residual.size += fabs(residual.value[k]);
    }
    return residual;
}

static double determinant(const double a[UNKNOWNS], const double b[UNKNOWNS],
                          const double c[UNKNOWNS])
{
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
}

static void newton_step(const struct residual *residual, double step[UNKNOWNS])
{
    for (int k = 0; k < UNKNOWNS; k++) {
        double rows[UNKNOWNS][UNKNOWNS];
        memcpy(rows, residual->by, sizeof rows);
        for (int row = 0; row < UNKNOWNS; row++)
            rows[row][k] = residual->value[row];
        step[k] = determinant(rows[0], rows[1], rows[2]) /
                  determinant(residual->by[0], residual->by[1], residual->by[2]);
    }
}

/* The step down the gradient that most lowers the residuals' squares, were they linear. */
static void gradient_step(const struct residual *residual, double step[UNKNOWNS])
{
    double length = 0, change = 0;
    for (int k = 0; k < UNKNOWNS; k++) {
        step[k] = residual->by[0][k] * residual->value[0] +
                  residual->by[1][k] * residual->value[1] + residual->by[2][k] * residual->value[2];
        length += step[k] * step[k];
    }
    for (int row = 0; row < UNKNOWNS; row++)
        change += pow(residual->by[row][0] * step[0] + residual->by[row][1] * step[1] +
                          residual->by[row][2] * step[2],
                      2);
    for (int k = 0; k < UNKNOWNS; k++)
        step[k] *= length / change;
}

/* Takes the nucleons back by this step from `from`, and returns the residual there. The step is
 * bent so that the chemical potentials change linearly, since nuclei magnify any curvature by A /
 * T. */
static struct residual step_back(struct nse *nse, double n, const struct nucleons *from,
                                 const double step[UNKNOWNS], double share)
{
    double x[UNKNOWNS], mu[NUCLEONS] = {from->mu[NEUTRON], from->mu[PROTON]};
    for (int k = 0; k < UNKNOWNS; k++) {
        x[k] = from->x[k] - share * step[k];
        for (int i = 0; i < NUCLEONS; i++)
            mu[i] -= share * step[k] * from->mu_by[i][k];
    }
    return residual_at(nse, n, x, mu);
}

/* Newton's method with backtracking, from x, or as near as has the potentials `mu`. Far from the
 * root a gradient step is tried first, which settles the nuclei without moving the nucleons much.
 */
static bool solve(struct nse *nse, double n, int steps, double x[UNKNOWNS], const double *mu)
{
    const double y = nse->Y * n / nse->model->saturation, root = cbrt(y),
                 free_volume = log1p(-n / nse->model->saturation);
    for (struct nse_species *s = nse->species; s < nse->species + nse->model->masses.count; s++)
        s->base = s->log_states + free_volume +
                  (s->binding + s->screening[0] * root - s->screening[1] * y) / nse->T;
    /* Exponents are of order A mu / T, and are rounded as such. */
    const double tolerance = 2e-12 + 4e-11 / nse->T;
    struct residual here = residual_at(nse, n, x, mu);
    for (; steps > 0 && here.size > tolerance && isfinite(here.size); steps--) {
        const struct nucleons from = nse->nucleons;
        const struct residual before = here;
        double step[UNKNOWNS];
        gradient_step(&before, step);
        if (before.size > 0.3 &&
            (here = step_back(nse, n, &from, step, 1)).size < 0.7 * before.size)
            continue;
        newton_step(&before, step);
        for (int tries = 0; tries == 0 || !(here.size < before.size); tries++) {
            if (tries == BACKTRACKS)
                return before.size < 100 * tolerance &&
                       step_back(nse, n, &from, step, 0).size < 200 * tolerance;
            here = step_back(nse, n, &from, step, ldexp(1, -tries));
        }
    }
    return here.size <= tolerance;
}

/* From free nucleons, or from nuclei that are bound by 8 MeV a nucleon if those have less. */
static bool start(struct nse *nse, double n)
{
    const double T = nse->T,
                 states =
                     2 *
                     pow(HEMPEL_NEUTRON_MASS * T / (2 * PI * HEMPEL_HBAR_C * HEMPEL_HBAR_C), 1.5);
    for (int attempt = 0; attempt < 3; attempt++) {
        const double ceiling = (double[]){-9, -12, 0}[attempt];
        double x[UNKNOWNS] = {fmin(ceiling, T * log(n * (1 - nse->Y) / states)),
                              fmin(ceiling, T * log(n * nse->Y / states))};
        if (solve(nse, n, NEWTON_STEPS, x, NULL)) {
            memset(nse->drift, 0, sizeof nse->drift);
            memset(nse->mu_drift, 0, sizeof nse->mu_drift);
            nse->n = n;
            return true;
        }
    }
    return false;
}

static double bound_share(const struct nse *nse, const struct nucleons *m, double n)
{
    const double n0 = nse->model->saturation,
                 unbound = m->gas[NEUTRON].density + m->gas[PROTON].density;
    return 1 - (n0 - n) / (n0 - unbound) * unbound / n;
}

/* Dense matter can have a second solution, with few nuclei, to which a long step may leap. */
static bool has_leapt(const struct nse *nse, const struct nucleons *from, double n)
{
    const double before = bound_share(nse, from, nse->n),
                 after = bound_share(nse, &nse->nucleons, n);
    return n > 0.01 && fabs(after - before) > 0.15 * fmax(before, after) + 0.02 * nse->Y;
}

/* One step in ln n, from the last two solutions. After a failure the nucleons are as they were. */
static bool follow(struct nse *nse, double n)
{
    const struct nucleons from = nse->nucleons;
    const double step = log(n / nse->n);
    double x[UNKNOWNS], mu[NUCLEONS];
    for (int k = 0; k < UNKNOWNS; k++)
        x[k] = from.x[k] + step * nse->drift[k];
    for (int i = 0; i < NUCLEONS; i++)
        mu[i] = from.mu[i] + step * nse->mu_drift[i];
    if (!solve(nse, n, FOLLOWING_STEPS, x, mu) || has_leapt(nse, &from, n)) {
        nse->nucleons = from;
        return false;
    }
    for (int k = 0; k < UNKNOWNS && fabs(step) > 1e-7; k++)
        nse->drift[k] = (nse->nucleons.x[k] - from.x[k]) / step;
    for (int i = 0; i < NUCLEONS && fabs(step) > 1e-7; i++)
        nse->mu_drift[i] = (nse->nucleons.mu[i] - from.mu[i]) / step;
    nse->n = n;
    return true;
}

bool nse_move(struct nse *nse, double n)
{
    if ((nse->n == 0 || n < nse->n / 4) && !start(nse, fmin(n, dilute)))
        return false;
    for (double reach = 1; nse->n != n;) {
        const double whole = log(n / nse->n), most = fmin(reach, nse->n < 1e-3 ? 1 : 0.3);
        if (follow(nse, fabs(whole) <= most ? n : nse->n * exp(copysign(most, whole)))) {
            reach = 1.5 * most;
            continue;
        }
        reach = fmin(fabs(whole), most) / 2;
        if (reach < least_step) {
            nse->n = follow(nse, nse->n) ? nse->n : 0;
            break;
        }
    }
    const double least = log(nse->n) - 2 * negligible;
    for (size_t k = 0; k < nse->model->masses.count; k++)
        nse->amounts[k] = nse->species[k].exponent < least ? 0 : exp(nse->species[k].exponent);
    return nse->n == n;
}

static struct baryons unbound_baryons(const struct nucleons *m, double filling)
{
    const double lighter = HEMPEL_PROTON_MASS - HEMPEL_NEUTRON_MASS,
                 energy = filling * (m->energy + lighter * m->gas[PROTON].density);
    const double free_energy = m->mu[NEUTRON] * m->gas[NEUTRON].density +
                               (m->mu[PROTON] + lighter) * m->gas[PROTON].density - m->pressure;
    return (struct baryons){filling * (m->gas[NEUTRON].density + m->gas[PROTON].density),
                            m->pressure,
                            energy,
                            filling * m->entropy,
                            filling * free_energy,
                            m->mu[NEUTRON],
                            m->mu[PROTON] + lighter - m->mu[NEUTRON]};
}

struct baryons uniform_baryons(const struct nucleons *nucleons)
{
    return unbound_baryons(nucleons, 1);
}

/* The manual's equations 7 to 20. */
struct baryons nse_baryons(const struct nse *nse)
{
    const double T = nse->T, n0 = nse->model->saturation, y = nse->Y * nse->n / n0, root = cbrt(y),
                 free_volume = 1 - nse->n / n0, log_volume = log(free_volume);
    struct baryons all = unbound_baryons(&nse->nucleons, nse->filling);
    double nuclei = 0, coulomb_pressure = 0;
    for (size_t k = 0; k < nse->model->masses.count; k++) {
        const struct nse_species *s = &nse->species[k];
        const double amount = nse->amounts[k];
        if (amount == 0)
            continue;
        const double rest = s->Z * (HEMPEL_PROTON_MASS - HEMPEL_NEUTRON_MASS) - s->binding +
                            s->screening[1] * y - s->screening[0] * root,
                     crowding = s->exponent - s->log_states - log_volume;
        nuclei += amount;
        coulomb_pressure += amount * (s->screening[1] * y - s->screening[0] * root / 3);
        all.density += amount * s->A;
        all.energy += amount * (rest + 1.5 * T + s->excitation);
        all.entropy += amount * (2.5 - crowding + s->excitation / T);
        all.free_energy += amount * (rest + T * (crowding - 1));
    }
    all.pressure += T * nuclei / free_volume + coulomb_pressure;
    all.mu_n += T * nuclei / (n0 * free_volume);
    all.mu_q += coulomb_pressure / (nse->Y * nse->n);
    return all;
}
