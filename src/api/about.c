/* What a store holds: its description, the names of its quantities, and its bounds. */
#include "api/handle.h"
#include "api/options.h"
#include "thermo/search.h"

#include <strings.h>

inveos_status inveos_get_info(const inveos_store *store, inveos_info *info)
{
    HOLD_TRAPS;
    if (!store || !info || info->size < sizeof info->size || info->size > LARGEST_OPTIONS)
        return INVEOS_BAD_ARGUMENT;
    const struct store_header *header = store->store.header;
    const double energy = store->units.factor[DIMENSION_ENERGY];
    const inveos_info own = {
        .size = info->size,
        .scheme = (inveos_scheme)header->scheme,
        .units = store->units.system,
        .baryon_mass = store->units.baryon_mass,
        .temperature_nodes = header->node_count[AXIS_T],
        .density_nodes = header->node_count[AXIS_N],
        .composition_nodes = header->node_count[AXIS_Y],
        .certified = store_is_certified(&store->store),
        .column_count = header->column_count,
        .format_version = header->format_version,
        .metal_nodes = header->plane_count,
        .stellar = header->stellar,
        .shear = header->shear,
        .ionised = header->ions != IONS_NONE,
        .table_energy_per_charge = header->zeros.energy_per_charge * energy,
        .table_energy_shift = header->zeros.energy_shift * energy,
        .table_mu_zero = header->zeros.is_known != 0 ? header->zeros.mu : store->units.baryon_mass};
    memcpy(info, &own, info->size < sizeof own ? info->size : sizeof own);
    return INVEOS_OK;
}

inveos_quantity inveos_find_quantity(const inveos_store *store, const char *name)
{
    if (!name)
        return -1;
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        if (strcasecmp(name, quantities[quantity].name) == 0)
            return quantity;
    const int column = store ? column_find(store->store.columns, store->store.header->column_count,
                                           name, strlen(name))
                             : -1;
    return column < 0 ? -1 : INVEOS_FIRST_COLUMN + column;
}

static bool is_column(const inveos_store *store, inveos_quantity quantity)
{
    return store && quantity >= INVEOS_FIRST_COLUMN &&
           quantity - INVEOS_FIRST_COLUMN < store->store.header->column_count;
}

const char *inveos_quantity_name(const inveos_store *store, inveos_quantity quantity)
{
    if (is_column(store, quantity))
        return store->column_names[quantity - INVEOS_FIRST_COLUMN];
    return quantity >= 0 && quantity < QUANTITY_COUNT ? quantities[quantity].name : NULL;
}

const char *inveos_quantity_unit(const inveos_store *store, inveos_quantity quantity)
{
    if (is_column(store, quantity))
        return store->store.columns[quantity - INVEOS_FIRST_COLUMN].kind < COLUMN_MICRO
                   ? "1"
                   : "as_tabulated";
    if (!store || quantity < 0 || quantity >= QUANTITY_COUNT)
        return NULL;
    return units_name(store->units.system, quantities[quantity].above, quantities[quantity].below);
}

inveos_status inveos_axis_range(const inveos_store *store, inveos_quantity axis, double *low,
                                double *high)
{
    HOLD_TRAPS;
    const int which = axis_of(axis);
    if (!store || !low || !high || which < 0 || quantity_obstacle(&store->store, axis))
        return INVEOS_BAD_ARGUMENT;
    const double factor = handle_conversion(store, axis).factor;
    *low = store->evaluator.low[which] * factor;
    *high = store->evaluator.high[which] * factor;
    return INVEOS_OK;
}

inveos_status inveos_energy_range(const inveos_store *store, double density, double Yq, double *low,
                                  double *high)
{
    HOLD_TRAPS;
    if (!store || !low || !high || !store->plain[PLAIN_STATE] || store->evaluator.scales_density)
        return INVEOS_BAD_ARGUMENT;
    const struct evaluator *evaluator = &store->evaluator;
    const double given[COORDINATES] = {0, density, Yq};
    struct problem problem = {.variable = {VARIABLE_COORDINATE, VARIABLE_COORDINATE,
                                           VARIABLE_COORDINATE, VARIABLE_COORDINATE}};
    for (int axis = 0; axis < COORDINATES; axis++)
        problem.target[axis] =
            axis != AXIS_T && evaluator->has_axis[axis]
                ? plan_coordinate(&store->plain[PLAIN_STATE]->plan, axis, given[axis])
                : evaluator->low[axis];
    double x[COORDINATES];
    inveos_status status = solve_point(evaluator, &problem, x);
    if (status >= 0)
        status = status_join(status, energy_range(evaluator, x, low, high));
    const struct conversion conversion = handle_conversion(store, INVEOS_E);
    *low = status < 0 ? NAN : *low * conversion.factor + conversion.offset;
    *high = status < 0 ? NAN : *high * conversion.factor + conversion.offset;
    return status;
}

double inveos_least_enthalpy(const inveos_store *store)
{
    HOLD_TRAPS;
    if (!store)
        return NAN;
    const struct conversion conversion = handle_conversion(store, INVEOS_H);
    return store->store.header->least_enthalpy * conversion.factor + conversion.offset;
}
