#include "models/leptons.h"

#include "models/model.h"
#include "support/constants.h"

bool lepton_gas_move(struct lepton_gas *gas, double T, double n, double Y)
{
    struct fermi_gas *electrons = &gas->electrons;
    if (!fermi_gas_from(gas->mass, T, n * Y / gas->states, electrons))
        return false;
    fermi_gas_scale(electrons, gas->states);
    const double light = gas->states * photon_pressure(T);
    gas->field[FIELD_P] = electrons->pressure + light;
    gas->field[FIELD_E] = (electrons->energy + 3 * light) / n + gas->mass * Y;
    gas->field[FIELD_S] = (electrons->entropy + (T > 0 ? 4 * light / T : 0)) / n;
    gas->field[FIELD_MU_L] = electrons->mu;
    gas->field[FIELD_F] = electrons->mu * Y - gas->field[FIELD_P] / n;
    return true;
}

bool leptons_add_at(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    struct lepton_gas gas = {ELECTRON_MASS, 1};
    table_position(table, node, x);
    if (!lepton_gas_move(&gas, x[AXIS_T], x[AXIS_N], x[AXIS_Y]))
        return false;
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        if (table->field[field])
            table->field[field][node] += gas.field[field];
    if (table->field[FIELD_MU_L] && table->field[FIELD_MU_Q])
        table->field[FIELD_MU_L][node] = gas.electrons.mu + table->field[FIELD_MU_Q][node];
    return true;
}

static bool add_if_present(const struct table *table, size_t node)
{
    return table->present[node] && leptons_add_at(table, node);
}

inveos_status leptons_add(struct table *table, int threads, const struct listener *listener,
                          inveos_error *error)
{
    if (table->units != INVEOS_UNITS_NUCLEAR || table->has_leptons || table->nodes[AXIS_Y][0] < 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: leptons cannot be added, since %s",
                    table->source,
                    table->units != INVEOS_UNITS_NUCLEAR ? "it is not a nuclear table"
                    : table->has_leptons                 ? "it has them already"
                                                         : "it has a negative Yq");
    double *electrons = NULL;
    if (table->field[FIELD_MU_Q])
        TRY(table_add_fields(table, 1U << FIELD_MU_L, error));
    if (table_column(table, COLUMN_PARTICLE, ID_PROTON))
        TRY(table_add_column(table, COLUMN_PARTICLE, ID_ELECTRON, &electrons, error));
    const size_t plane = table_size(table) / (size_t)table->count[AXIS_Y],
                 absent = table_absent_count(table);
    for (size_t node = 0; electrons && node < table_size(table); node++)
        electrons[node] = table->nodes[AXIS_Y][node / plane];
    model_fill(&(struct model){.fill = add_if_present}, NULL, table,
               &(struct model_options){.threads = threads, .listener = listener}, "adding leptons");
    table->has_leptons = true;
    return table_absent_count(table) == absent
               ? INVEOS_OK
               : FAIL(error, INVEOS_FIT_FAILED, "%s: the electrons have no solution at %zu nodes",
                      table->source, table_absent_count(table) - absent);
}
