/* Nuclear statistical equilibrium with excluded volume, after Hempel and Schaffner-Bielich 2010:
 * unbound nucleons in the mean field, and a classical gas of nuclei with Coulomb screening and
 * excited states. Units are MeV and fm. */
#ifndef MODELS_NSE_H
#define MODELS_NSE_H

#include "models/masses.h"
#include "models/mean_field.h"

/* What does not depend on the state. It is read-only, so threads may share it. */
struct nse_model {
    const struct interaction *interaction;
    double saturation; /* a nucleus excludes the volume A / saturation */
    struct masses masses;
};

/* `interaction` is NULL for TM1, and `masses` for the liquid drop. Free it whatever the outcome. */
inveos_status nse_model_init(struct nse_model *model, const char *interaction, const char *masses,
                             inveos_error *error);
void nse_model_free(struct nse_model *model);

struct nse_species;

/* The equilibrium at one T and proton fraction, which is followed from density to density. */
struct nse {
    const struct nse_model *model;
    double T, Y;
    struct nse_species *species;

    double n; /* 0 until there is a solution */
    struct nucleons nucleons;
    double filling;  /* the share of the volume that is outside the nuclei */
    double *amounts; /* the number density of each nucleus */
    double drift[UNKNOWNS], mu_drift[NUCLEONS]; /* of the nucleons with ln n */
};

/* Per volume, with energies counted from the neutron mass. */
struct baryons {
    double density, pressure, energy, entropy, free_energy;
    double mu_n, mu_q;
};

/* T and Y are positive. Returns false without memory; free it whatever the outcome. */
bool nse_init(struct nse *nse, const struct nse_model *model, double T, double Y);
void nse_free(struct nse *nse);

/* Moves to a density below saturation. Returns false if the solution ends on the way. */
bool nse_move(struct nse *nse, double n);

struct baryons nse_baryons(const struct nse *nse);
struct baryons uniform_baryons(const struct nucleons *nucleons);

#endif
