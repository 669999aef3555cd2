/* What the two formats of Hempel's manual, and H. Shen's, have in common. */
#ifndef FORMATS_HEMPEL_H
#define FORMATS_HEMPEL_H

#include "formats/table.h"

/* The manual's masses, and the two zeros of energy that it takes from Shen, in MeV. */
#define HEMPEL_NEUTRON_MASS 939.565346
#define HEMPEL_PROTON_MASS 938.272013
#define HEMPEL_ELECTRON_MASS 0.51099891
#define SHEN_MASS_UNIT 931.49432
#define SHEN_NUCLEON_MASS 938.0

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
