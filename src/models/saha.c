#include "models/saha.h"

#include "models/fermi.h"
#include "models/model.h"
#include "solvers/newton.h"
#include "support/constants.h"

enum { ELEMENTS = 3, MOST_STAGES = 9 };

/* The metal is oxygen. Energies [eV] are those of each ionisation, and weights of each ground term.
 */
static const struct element {
    double mass; /* in atomic mass units */
    int charge;
    double energy[MOST_STAGES - 1], weight[MOST_STAGES];
} elements[ELEMENTS] = {
    {1.00794, 1, {13.598}, {2, 1}},
    {4.002602, 2, {24.587, 54.418}, {1, 2, 1}},
    {15.9994,
     8,
     {13.618, 35.121, 54.936, 77.414, 113.899, 138.120, 739.327, 871.410},
     {9, 4, 9, 6, 1, 2, 1, 2, 1}},
};

/* Work is in MeV and fm, with eta = (electrons' chemical potential less their mass) / T. */
struct plasma {
    double T, nuclei[ELEMENTS];
    bool classical; /* take the electrons as a Boltzmann gas, for a first estimate */
    struct fermi_gas electrons;
    double ion_energy, ion_entropy; /* of ionisation, and of its spread over the stages */
};

static double quantum_density(double mass, double T)
{
    return pow(mass * T / (2 * PI * HBAR_C * HBAR_C), 1.5);
}

/* Sets the ions' share of the state, and returns their charge density with its slope in eta. */
static struct solver_sample ionise(struct plasma *plasma, double eta)
{
    struct solver_sample charge = {0, 0};
    plasma->ion_energy = plasma->ion_entropy = 0;
    for (int k = 0; k < ELEMENTS; k++) {
        const struct element *element = &elements[k];
        double energy[MOST_STAGES] = {0}, exponent[MOST_STAGES] = {0}, greatest = 0, sum = 0,
               mean = 0, square = 0;
        for (int stage = 1; stage <= element->charge; stage++) {
            energy[stage] = energy[stage - 1] + 1e-6 * element->energy[stage - 1];
            exponent[stage] = -energy[stage] / plasma->T - stage * eta;
            greatest = fmax(greatest, exponent[stage]);
        }
        double share[MOST_STAGES];
        for (int stage = 0; stage <= element->charge; stage++)
            sum += share[stage] = element->weight[stage] * exp(exponent[stage] - greatest);
        for (int stage = 0; stage <= element->charge; stage++) {
            const double fraction = share[stage] / sum;
            mean += stage * fraction;
            square += stage * stage * fraction;
            plasma->ion_energy += plasma->nuclei[k] * fraction * energy[stage];
            plasma->ion_entropy +=
                plasma->nuclei[k] * fraction * (log(sum) + greatest - exponent[stage]);
        }
        charge.value += plasma->nuclei[k] * mean;
        charge.slope -= plasma->nuclei[k] * (square - mean * mean);
    }
    return charge;
}

static struct solver_sample excess_of_electrons(void *context, double eta)
{
    struct plasma *plasma = context;
    const struct solver_sample charge = ionise(plasma, eta);
    if (plasma->classical)
        return (struct solver_sample){log(2 * quantum_density(ELECTRON_MASS, plasma->T)) + eta -
                                          log(charge.value),
                                      1 - charge.slope / charge.value};
    const struct fermi_gas *gas = &plasma->electrons;
    plasma->electrons = fermi_gas_at(ELECTRON_MASS, plasma->T, eta * plasma->T);
    return (struct solver_sample){log(fmax(0, gas->density) / charge.value),
                                  plasma->T * gas->susceptibility / gas->density -
                                      charge.slope / charge.value};
}

bool saha_state_at(double T, double rho, double X, double Z, struct saha_state *state)
{
    const double fractions[ELEMENTS] = {X, fmax(0, 1 - X - Z), Z};
    struct plasma plasma = {.T = T / KELVIN_PER_MEV, .classical = true};
    double eta = 0, nuclei = 0, entropy = 0;
    for (int k = 0; k < ELEMENTS; k++) {
        const double mass = elements[k].mass * ATOMIC_MASS_UNIT;
        const double n = plasma.nuclei[k] = rho * fractions[k] / TO_G_CM3(mass);
        nuclei += n;
        entropy +=
            n > 0 ? n * (2.5 + log(quantum_density(mass, plasma.T) / n)) : 0; /* Sackur-Tetrode */
    }
    const struct solver_bracket bracket = {-500, 500};
    bool found = solver_newton(excess_of_electrons, &plasma, bracket,
                               (struct solver_limits){SOLVER_ITERATIONS, 1e-6, 0}, &eta);
    plasma.classical = false;
    found = found && solver_newton(excess_of_electrons, &plasma, bracket,
                                   (struct solver_limits){SOLVER_ITERATIONS, 1e-7, 0}, &eta);
    excess_of_electrons(&plasma, eta);
    const double light = photon_pressure(plasma.T), cgs = ERG_PER_MEV * FM3_PER_CM3;
    state->p = cgs * (nuclei * plasma.T + plasma.electrons.pressure + light);
    state->e = cgs *
               (1.5 * nuclei * plasma.T + plasma.ion_energy + plasma.electrons.energy + 3 * light) /
               rho;
    state->s = cgs *
               (entropy + plasma.ion_entropy + plasma.electrons.entropy + 4 * light / plasma.T) /
               (rho * KELVIN_PER_MEV);
    const double nucleons = rho / TO_G_CM3(ATOMIC_MASS_UNIT);
    state->weight = nucleons / (nuclei + plasma.electrons.density);
    state->lnfree_e = log(plasma.electrons.density / nucleons);
    state->eta = eta;
    return found;
}

static inveos_status prepare(struct table *table, const struct model_options *options,
                             void **context, inveos_error *error)
{
    (void)context;
    const double *X = table->nodes[AXIS_Y];
    if (table->nodes[AXIS_T][0] < 1000 || table->nodes[AXIS_T][table->count[AXIS_T] - 1] > 3e8 ||
        !(table->nodes[AXIS_N][0] > 0) || X[0] < 0 || X[table->count[AXIS_Y] - 1] > 1 ||
        table->Z < 0 || options->no_leptons)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the saha model needs T from 1000 to 3e8 K, Q > 0, X and Z from 0 to 1, and "
                    "its electrons");
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    table->stellar = true;
    table->shear = options->shear;
    return table_add_fields(table,
                            1U << FIELD_P | 1U << FIELD_E | 1U << FIELD_S | 1U << FIELD_WEIGHT |
                                1U << FIELD_LNFREE_E | 1U << FIELD_ETA,
                            error);
}

static bool fill(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    struct saha_state state;
    table_position(table, node, x);
    if (x[AXIS_Y] + table->Z > 1 + 1e-12 ||
        !saha_state_at(x[AXIS_T], table_density(table, node), x[AXIS_Y], table->Z, &state))
        return false;
    table->field[FIELD_P][node] = state.p;
    table->field[FIELD_E][node] = state.e;
    table->field[FIELD_S][node] = state.s;
    table->field[FIELD_WEIGHT][node] = state.weight;
    table->field[FIELD_LNFREE_E][node] = state.lnfree_e;
    table->field[FIELD_ETA][node] = state.eta;
    return true;
}

const struct model saha_model = {
    "saha",
    "stellar matter: Saha ionisation, degenerate electrons and radiation",
    {"T", "Q", "X", "Z"},
    {"3000,3e7,461", "1e-4,3,31", "0,0.9,10", "0.01,0.03,2"},
    prepare,
    fill};
