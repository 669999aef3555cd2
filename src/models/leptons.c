#include "models/leptons.h"

#include "models/fermi.h"
#include "models/model.h"
#include "support/constants.h"

bool leptons_add_at(const struct table *table, size_t node)
{
    double x[AXIS_COUNT];
    struct fermi_gas electrons;
    table_position(table, node, x);
    const double T = x[AXIS_T], n = x[AXIS_N], light = photon_pressure(T);
    if (!fermi_gas_with_density(ELECTRON_MASS, T, n * x[AXIS_Y], &electrons))
        return false;
    const double pressure = electrons.pressure + light;
    const double added[FIELD_COUNT] = {
        [FIELD_P] = pressure,
        [FIELD_E] = (electrons.energy + 3 * light) / n + ELECTRON_MASS * x[AXIS_Y],
        [FIELD_S] = (electrons.entropy + (T > 0 ? 4 * light / T : 0)) / n,
        [FIELD_F] = electrons.mu * x[AXIS_Y] - pressure / n,
    };
    for (int field = 0; field < FIELD_COUNT; field++)
        if (table->field[field])
            table->field[field][node] += added[field];
    if (table->field[FIELD_MU_L] && table->field[FIELD_MU_Q])
        table->field[FIELD_MU_L][node] = electrons.mu + table->field[FIELD_MU_Q][node];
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
    model_fill(table, add_if_present,
               &(struct model_options){.threads = threads, .listener = listener}, "adding leptons");
    table->has_leptons = true;
    return table_absent_count(table) == absent
               ? INVEOS_OK
               : FAIL(error, INVEOS_FIT_FAILED, "%s: the electrons have no solution at %zu nodes",
                      table->source, table_absent_count(table) - absent);
}
