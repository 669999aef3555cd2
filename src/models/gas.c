/* Free neutrons and protons as ideal Fermi gases, with electrons, positrons and photons. */
#include "models/fermi.h"
#include "models/leptons.h"
#include "models/model.h"
#include "support/constants.h"

static inveos_status prepare(struct table *table, const struct model_options *options,
                             void **context, inveos_error *error)
{
    (void)context;
    if (table->nodes[AXIS_T][0] < 0 || !(table->nodes[AXIS_N][0] > 0) ||
        !(table->nodes[AXIS_Y][0] > 0) || !(table->nodes[AXIS_Y][table->count[AXIS_Y] - 1] < 1))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the gas model needs T >= 0, nb > 0 and 0 < Yq < 1");
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = NEUTRON_MASS;
    table->proton_mass = PROTON_MASS;
    table->has_leptons = !options->no_leptons;
    return table_add_fields(table, (1U << COMPOSE_FIELDS) - 1, error);
}

static bool fill(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    struct fermi_gas neutrons, protons;
    table_position(table, node, x);
    const double T = x[AXIS_T], n = x[AXIS_N], Y = x[AXIS_Y], lighter = PROTON_MASS - NEUTRON_MASS;
    if (!fermi_gas_with_density(NEUTRON_MASS, T, n * (1 - Y), &neutrons) ||
        !fermi_gas_with_density(PROTON_MASS, T, n * Y, &protons))
        return false;
    double *const *field = table->field;
    field[FIELD_P][node] = neutrons.pressure + protons.pressure;
    field[FIELD_E][node] = (neutrons.energy + protons.energy) / n + Y * lighter;
    field[FIELD_S][node] = (neutrons.entropy + protons.entropy) / n;
    field[FIELD_MU_B][node] = neutrons.kinetic_mu;
    field[FIELD_MU_Q][node] = protons.kinetic_mu + lighter - neutrons.kinetic_mu;
    field[FIELD_F][node] =
        neutrons.kinetic_mu + Y * field[FIELD_MU_Q][node] - field[FIELD_P][node] / n;
    return !table->has_leptons || leptons_add_at(table, node);
}

const struct model gas_model = {"gas",
                                "ideal nucleons, electrons, positrons and photons",
                                {"T", "nb", "Yq"},
                                {"0.1,100,46", "1e-12,1,121", "0.05,0.55,11"},
                                prepare,
                                fill};
