/* What the two formats of Hempel's manual, and H. Shen's, have in common. */
#ifndef FORMATS_HEMPEL_H
#define FORMATS_HEMPEL_H

#include "formats/table.h"
#include "support/constants.h"

/* The manual's constants, and the two zeros of energy that it takes from Shen, in MeV and fm. */
#define HEMPEL_NEUTRON_MASS 939.565346
#define HEMPEL_PROTON_MASS 938.272013
#define HEMPEL_ELECTRON_MASS 0.51099891
#define HEMPEL_HBAR_C 197.3269631
#define HEMPEL_FINE_STRUCTURE 7.2973525376e-3
#define SHEN_MASS_UNIT 931.49432
#define SHEN_NUCLEON_MASS 938.0

/* Densities of states with its hbar c, over those with today's. */
#define HEMPEL_STATES (HBAR_C * HBAR_C * HBAR_C / (HEMPEL_HBAR_C * HEMPEL_HBAR_C * HEMPEL_HBAR_C))

/* The entries of the extended format; those of the composition follow the last. */
enum {
    EXTENDED_NB,
    EXTENDED_YP,
    EXTENDED_E,
    EXTENDED_P,
    EXTENDED_S,
    EXTENDED_MU_N,
    EXTENDED_MU_P,
    EXTENDED_MU_E,
    EXTENDED_F,
    EXTENDED_COMPOSITION,
    EXTENDED_ENTRIES = 18
};

struct column_id {
    enum column_kind kind;
    int id;
};

extern const struct column_id extended_composition[EXTENDED_ENTRIES - EXTENDED_COMPOSITION];
extern const enum axis extended_order[AXIS_COUNT];

#endif
