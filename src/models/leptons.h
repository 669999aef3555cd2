/* Electrons, positrons and photons, added to the baryons of a table in nuclear units. */
#ifndef MODELS_LEPTONS_H
#define MODELS_LEPTONS_H

#include "formats/table.h"

/* Adds them at one node, with one electron for each unit of charge, and sets mu_l = mu_e + mu_q.
 * The energy gains the electrons' rest mass. Returns false if there is no solution. */
bool leptons_add_at(const struct table *table, size_t node);

/* Adds them to a whole table that has none. */
inveos_status leptons_add(struct table *table, int threads, const struct listener *listener,
                          inveos_error *error);

#endif
