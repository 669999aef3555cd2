/* What is learnt of a table before it is fitted. */
#ifndef STORE_STUDY_H
#define STORE_STUDY_H

#include "store/features.h"
#include "store/seams.h"

struct study {
    int planes;
    struct mapped_table *mapped; /* these two have an element for each plane in Z */
    struct features *features;
    struct seams seams;
};

/* Gives all planes the same maps, fills their holes, and finds their features. With `for_potential`
 * it also finds seams and bad nodes. On failure there is nothing to free. */
inveos_status study_table(struct study *study, const struct table *table, inveos_repair repair,
                          bool for_potential, inveos_error *error);
void study_free(struct study *study);

#endif
