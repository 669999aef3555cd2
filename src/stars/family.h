/* The stars that one equation of state makes, by their central density. */
#ifndef STARS_FAMILY_H
#define STARS_FAMILY_H

#include "stars/star.h"
#include "thermo/evaluate.h"

struct family {
    struct barotrope matter;
    double *densities;   /* of the layers, in fm^-3 */
    int off_equilibrium; /* layers whose beta equilibrium is beyond the table */
};

/* From a store at this T, and at this Yq or, if that is NaN, in beta equilibrium. The
 * surface is at the lowest density that has a positive pressure. Free it whatever the outcome. */
inveos_status family_init(struct family *family, const struct evaluator *evaluator, double T,
                          double Y, inveos_error *error);
void family_free(struct family *family);

/* With its central pressure and energy density in `centre`, which may be NULL. */
struct star family_star(const struct family *family, double density, struct layer *centre);

#endif
