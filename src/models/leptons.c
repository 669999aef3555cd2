#include "models/leptons.h"

#include "models/fermi.h"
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
