/* Hempel's matter at one T and proton fraction: statistical equilibrium at low density, uniform
 * matter at high density and from 20 MeV up, and a Maxwell transition between them. Both phases are
 * neutral and have the same proton fraction. */
#ifndef MODELS_ISOTHERM_H
#define MODELS_ISOTHERM_H

#include "models/leptons.h"
#include "models/nse.h"

enum phase { PHASE_NSE = 1, PHASE_MIXED, PHASE_UNIFORM };

/* Per baryon, with energies counted from the neutron mass. */
struct supernova_state {
    enum phase phase;
    double field[COMPOSE_FIELDS];    /* with electrons, positrons and photons */
    double baryonic[COMPOSE_FIELDS]; /* less their uniform gas at the mean density; mu_l is 0 */
    double unbound[NUCLEONS];
    double scalar_field, potential[NUCLEONS];
    double nuclei_per_density; /* turns the isotherm's nse.amounts into numbers per baryon */
};

struct isotherm {
    const struct nse_model *model;
    double T, Y;
    bool has_nuclei;
    struct nse nse;
    struct nucleons uniform;
    struct lepton_gas leptons;

    double from, to; /* the densities of the transition; 0 until it is needed */
    struct supernova_state ends[2];
};

/* Whether the model reaches over this range of an axis. */
inveos_status isotherm_check(int axis, double low, double high, bool uniform, inveos_error *error);

/* Returns false without memory; free it whatever the outcome. */
bool isotherm_init(struct isotherm *isotherm, const struct nse_model *model, double T, double Y,
                   bool uniform);
void isotherm_free(struct isotherm *isotherm);

/* Fastest at densities that rise in small steps. Returns false if no solution was found. */
bool isotherm_at(struct isotherm *isotherm, double n, struct supernova_state *state);

#endif
