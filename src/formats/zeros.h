/* From the units and zeros of supernova codes' tables to ours. */
#ifndef FORMATS_ZEROS_H
#define FORMATS_ZEROS_H

#include "formats/table.h"

/* From rho, p and e in cgs, and from mu_n, mu_p and mu_e in the places of mu_b, mu_q and mu_l. */
void supernova_to_nuclear_units(struct table *table);

/* Measures the zeros of a stellarcollapse file, which it does not state, keeps them in
 * table->zeros, and moves e and mu_b to our own. */
void zeros_apply(struct table *table, const struct listener *listener);

#endif
