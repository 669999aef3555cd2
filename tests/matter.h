/* Matter with a known free energy: the truth that stores are held against. Units are nuclear. */
#ifndef TESTS_MATTER_H
#define TESTS_MATTER_H

#include "formats/table.h"

#define MATTER_MASS 939.0

/* The free energy density, less the rest mass, and its derivatives in T, nb and Yq. */
struct free_energy {
    double f, f_T, f_n, f_Y;
};

typedef struct free_energy matter(double T, double n, double Y);

matter ideal_gas;     /* p = (1 + Y) n T and e = 1.5 (1 + Y) T */
matter radiant_gas;   /* the same with photons */
matter bound_gas;     /* the same less 8 MeV a baryon, with a stiff core and a symmetry energy */
matter supernova_gas; /* nucleons that turn degenerate, massless pairs, photons and a stiff core */
matter fermi_liquid;  /* s = a T, so it has a plane at T = 0 */
matter ionising_gas;  /* takes up a latent heat within a cell or two */
matter van_der_waals; /* critical at T = n = 1 and p = 3/8, with its loops */
matter maxwell_fluid; /* the same with a plateau in place of each loop */
matter glued_gas;     /* two models that meet at n = 1e-4 with a jump of 3 MeV */

/* Where the van der Waals fluid's phases coexist, below T = 1. */
struct coexistence {
    double gas, liquid, p;
};
struct coexistence van_der_waals_coexistence(double T);

/* What follows from the free energy; second derivatives are by central differences. */
struct truth {
    double p, e, s, mu_l, cv, p_T, p_n, gamma1, cs2;
};
struct truth truth_at(matter *model, double T, double n, double Y);

/* `count` nodes, even in the logarithm for T and density unless they start at 0 or `even` is set.
 */
struct span {
    double low, high;
    int count;
    bool even;
};

/* Tabulates a model, rounded to `digits` if that is not 0. Returns false without memory. */
bool matter_tabulate(matter *model, const struct span spans[AXIS_COUNT], int digits,
                     struct table *table);

/* Fills the fields again, after the nodes were moved. */
void matter_fill(matter *model, int digits, struct table *table);

#endif
