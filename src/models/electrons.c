#include "models/electrons.h"

#include "models/model.h"
#include "support/constants.h"

static const double grams = ATOMIC_MASS_UNIT * GRAM_PER_MEV, pressure = ERG_PER_MEV * FM3_PER_CM3;

struct electron_gas electron_gas_at(double T, double density, struct fermi_gas *near)
{
    const double n = density / (grams * FM3_PER_CM3);
    if (!fermi_gas_from(ELECTRON_MASS, T / KELVIN_PER_MEV, n, near))
        return (struct electron_gas){NAN, NAN, NAN, NAN};
    return (struct electron_gas){pressure * (n * near->kinetic_mu - near->pressure),
                                 -pressure / KELVIN_PER_MEV * near->entropy,
                                 ERG_PER_MEV / grams * near->kinetic_mu,
                                 -GAS_CONSTANT_CGS * near->entropy_by_mu / near->susceptibility};
}

/* Cool, thin electrons have the eta of a classical gas, with the first corrections for relativity
 * and degeneracy. That is good to 1e-6. */
static bool fill_eta(const void *context, const struct table *table, size_t first)
{
    const double most_heat = 1e-2, most_filling = 1e-3;
    struct fermi_gas near = {0};
    (void)context;
    for (int k = 0; k < table->count[AXIS_N]; k++) {
        const size_t node = first + (size_t)k * spline_stride(table->count, AXIS_N);
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double T = x[AXIS_T] / KELVIN_PER_MEV, heat = T / ELECTRON_MASS;
        const double log_density =
                         log(table_density(table, node)) + table->field[FIELD_LNFREE_E][node],
                     states = 2 * grams * FM3_PER_CM3 *
                              pow(ELECTRON_MASS * T / (2 * PI * HBAR_C * HBAR_C), 1.5),
                     classical =
                         log_density - log(states * (1 + heat * (15.0 / 8 + 105.0 / 128 * heat)));
        if (table->present[node])
            table->field[FIELD_ETA][node] =
                heat < most_heat && classical < log(most_filling)
                    ? classical + exp(classical) / sqrt(8)
                    : electron_gas_at(x[AXIS_T], exp(log_density), &near).f_d /
                          (GAS_CONSTANT_CGS * x[AXIS_T]);
    }
    return true;
}

inveos_status electrons_add_eta(struct table *table, int threads, inveos_error *error)
{
    if (table->nodes[AXIS_T][0] == 0) /* where eta is infinite */
        return INVEOS_OK;
    TRY(table_add_fields(table, 1U << FIELD_ETA, error));
    model_fill(&(struct model){.fill_line = fill_eta}, NULL, table,
               &(struct model_options){.threads = threads}, "");
    table_drop_non_finite(table);
    return INVEOS_OK;
}
