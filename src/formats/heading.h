/* The heading of one column of a plain table: a name, perhaps in a logarithm, and a unit. */
#ifndef FORMATS_HEADING_H
#define FORMATS_HEADING_H

#include "formats/table.h"

/* A field, one of these, or ROLE_NONE for a column that is not used. */
enum role {
    ROLE_T = FIELD_COUNT,
    ROLE_RHO,
    ROLE_Q,
    ROLE_X,
    ROLE_Z,
    ROLE_NB,
    ROLE_ENERGY_DENSITY,
    ROLE_COUNT,
    ROLE_NONE = -1
};

struct heading {
    int role;
    double base;             /* of its logarithm, or 0 */
    double factor;           /* to cgs; NaN for a unit that is not known */
    char name[32], unit[32]; /* the second is empty, or in lower case, bare, and between blanks */
};

struct heading heading_parse(const char *text);

/* Sets the unit from text such as "g/cm^3" or "[GPa]". Empty text leaves it. */
void heading_set_unit(struct heading *heading, const char *text);

/* Whether this is a unit that is known for a temperature, a density or a pressure of this role. */
bool heading_knows_unit(int role, const char *text);

/* Whether a word is log, lg or ln. */
bool heading_is_logarithm(const char *word);

/* The value in cgs. */
static inline double heading_value(const struct heading *heading, double value)
{
    return heading->factor * (heading->base > 0 ? pow(heading->base, value) : value);
}

#endif
