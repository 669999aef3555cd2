#include "thermo/units.h"

#include "support/constants.h"

/* The size in a unit system of the nuclear unit of each dimension, for this baryon mass. */
static void from_nuclear(inveos_units system, double mass, double factor[DIMENSION_COUNT])
{
    const bool cgs = system == INVEOS_UNITS_CGS || system == INVEOS_UNITS_CGS_MEV,
               has_kelvin = system == INVEOS_UNITS_CGS, nuclear = system == INVEOS_UNITS_NUCLEAR;
    const double grams = system == INVEOS_UNITS_GEOMETRIC ? GEOMETRIC_DENSITY : 1;
    factor[DIMENSION_ONE] = factor[DIMENSION_FRACTION] = factor[DIMENSION_CHEMICAL] = 1;
    factor[DIMENSION_TEMPERATURE] = has_kelvin ? KELVIN_PER_MEV : 1;
    factor[DIMENSION_NUMBER] = cgs ? FM3_PER_CM3 : 1;
    factor[DIMENSION_MASS] = TO_G_CM3(mass) * grams;
    factor[DIMENSION_PRESSURE] =
        nuclear ? 1 : (cgs ? ERG_PER_MEV : GRAM_PER_MEV * grams) * FM3_PER_CM3;
    factor[DIMENSION_SPEED2] = cgs ? LIGHT_SPEED2_CGS : 1;
    factor[DIMENSION_ENERGY] = nuclear ? 1 : factor[DIMENSION_SPEED2] / mass;
    factor[DIMENSION_ENTROPY] = has_kelvin ? factor[DIMENSION_ENERGY] / KELVIN_PER_MEV : 1;
    factor[DIMENSION_NEWTONIAN] = factor[DIMENSION_SPEED2] / mass;
}

void units_init(struct units *units, const struct store *store, inveos_units system,
                double baryon_mass)
{
    const inveos_units own_system = (inveos_units)store->header->units;
    const double own_mass = store->header->baryon_mass;
    double own[DIMENSION_COUNT];
    units->system = system == INVEOS_UNITS_NATIVE ? own_system : system;
    units->baryon_mass = baryon_mass > 0 ? baryon_mass : own_mass;
    from_nuclear(units->system, units->baryon_mass, units->factor);
    from_nuclear(own_system, own_mass, own);
    own[DIMENSION_NUMBER] = own[DIMENSION_MASS] =
        own_system == INVEOS_UNITS_CGS ? own[DIMENSION_MASS] : 1;
    own[DIMENSION_CHEMICAL] = own[DIMENSION_NEWTONIAN] = own[DIMENSION_ENERGY];
    own[DIMENSION_SPEED2] = 1;
    for (int dimension = 0; dimension < DIMENSION_COUNT; dimension++)
        units->factor[dimension] /= own[dimension];
    units->energy_offset = (own_mass - units->baryon_mass) * own[DIMENSION_ENERGY];
}

struct conversion units_conversion(const struct units *units, enum dimension above,
                                   enum dimension below)
{
    const double factor = units->factor[above] / units->factor[below];
    const bool has_zero = above == DIMENSION_ENERGY && below == DIMENSION_ONE;
    return (struct conversion){factor, has_zero ? units->energy_offset * factor : 0};
}

const char *units_name(inveos_units system, enum dimension above, enum dimension below)
{
#define UNIT(above, below, ...) [DIMENSION_##above][DIMENSION_##below] = { __VA_ARGS__ }
    static const char *const names[DIMENSION_COUNT][DIMENSION_COUNT][INVEOS_UNITS_CGS_MEV] = {
        UNIT(ONE, ONE, "1", "1", "1", "1"),
        UNIT(ONE, TEMPERATURE, "1/MeV", "1/K", "1/MeV", "1/MeV"),
        UNIT(ONE, PRESSURE, "fm^3/MeV", "cm^2/dyn", "Msun^2", "cm^2/dyn"),
        UNIT(TEMPERATURE, ONE, "MeV", "K", "MeV", "MeV"),
        UNIT(NUMBER, ONE, "fm^-3", "cm^-3", "fm^-3", "cm^-3"),
        UNIT(MASS, ONE, "g/cm^3", "g/cm^3", "Msun^-2", "g/cm^3"),
        UNIT(MASS, PRESSURE, "(g/cm^3)/(MeV/fm^3)", "g/erg", "1/c^2", "g/erg"),
        UNIT(MASS, TEMPERATURE, "g/cm^3/MeV", "g/cm^3/K", "Msun^-2/MeV", "g/cm^3/MeV"),
        UNIT(ENERGY, PRESSURE, "fm^3", "cm^3/g", "Msun^2", "cm^3/g"),
        UNIT(ENTROPY, PRESSURE, "k_B*fm^3/MeV", "cm^3/g/K", "k_B*Msun^2", "k_B*cm^2/dyn"),
        UNIT(PRESSURE, ONE, "MeV/fm^3", "dyn/cm^2", "Msun^-2", "dyn/cm^2"),
        UNIT(PRESSURE, TEMPERATURE, "fm^-3", "dyn/cm^2/K", "Msun^-2/MeV", "dyn/cm^2/MeV"),
        UNIT(PRESSURE, NUMBER, "MeV", "erg", "Msun^-2*fm^3", "erg"),
        UNIT(PRESSURE, MASS, "(MeV/fm^3)/(g/cm^3)", "erg/g", "c^2", "erg/g"),
        UNIT(PRESSURE, ENERGY, "fm^-3", "g/cm^3", "Msun^-2", "g/cm^3"),
        UNIT(ENERGY, ONE, "MeV", "erg/g", "c^2", "erg/g"),
        UNIT(ENERGY, TEMPERATURE, "k_B", "erg/g/K", "c^2/MeV", "erg/g/MeV"),
        UNIT(ENERGY, NUMBER, "MeV*fm^3", "erg*cm^3/g", "c^2*fm^3", "erg*cm^3/g"),
        UNIT(ENERGY, MASS, "MeV*cm^3/g", "erg*cm^3/g^2", "Msun^2", "erg*cm^3/g^2"),
        UNIT(ENTROPY, ONE, "k_B", "erg/g/K", "k_B", "k_B"),
        UNIT(ENTROPY, TEMPERATURE, "k_B/MeV", "erg/g/K^2", "k_B/MeV", "k_B/MeV"),
        UNIT(ENTROPY, NUMBER, "k_B*fm^3", "erg*cm^3/g/K", "k_B*fm^3", "k_B*cm^3"),
        UNIT(ENTROPY, MASS, "k_B*cm^3/g", "erg*cm^3/g^2/K", "k_B*Msun^2", "k_B*cm^3/g"),
        UNIT(CHEMICAL, ONE, "MeV", "MeV", "MeV", "MeV"),
        UNIT(SPEED2, ONE, "c^2", "cm^2/s^2", "c^2", "cm^2/s^2"),
        UNIT(NEWTONIAN, ONE, "c^2", "cm^2/s^2", "c^2", "cm^2/s^2"),
    };
    return names[above][below == DIMENSION_FRACTION ? DIMENSION_ONE : below]
                [system - INVEOS_UNITS_NUCLEAR];
}

const char *units_system_name(inveos_units system)
{
    static const char *const names[] = {"native", "nuclear", "cgs", "geometric", "cgs-mev"};
    return names[system];
}
