/* Electrons, positrons and photons, added to the baryons of a table in nuclear units. */
#ifndef MODELS_LEPTONS_H
#define MODELS_LEPTONS_H

#include "formats/table.h"
#include "models/fermi.h"

struct lepton_gas {
    double mass, states; /* of the electron, and a factor on all densities of states */
    struct fermi_gas electrons;
    double field[COMPOSE_FIELDS]; /* what they add to the baryons'; mu_l has the electrons' mu */
};

/* Sets the gas for baryons of this density and charge fraction. Returns false if there is no
 * solution. */
bool lepton_gas_move(struct lepton_gas *gas, double T, double n, double Y);

/* Adds them at one node, with one electron for each unit of charge, and sets mu_l = mu_e + mu_q.
 * The energy gains the electrons' rest mass. Returns false if there is no solution. */
bool leptons_add_at(const struct table *table, size_t node);

/* Adds them to a whole table that has none. */
inveos_status leptons_add(struct table *table, int threads, const struct listener *listener,
                          inveos_error *error);

#endif
