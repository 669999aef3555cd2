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
    ROLE_CHI_X,
    ROLE_E_X,
    ROLE_COUNT,
    ROLE_NONE = -1
};

struct heading {
    int role;
    double base;   /* of its logarithm, or 0 */
    double factor; /* to cgs; NaN for a unit that is not known */
    bool has_unit;
};

struct heading heading_parse(const char *text);

/* Sets the unit from text such as "g/cm^3" or "[GPa]". Empty text leaves it. */
void heading_set_unit(struct heading *heading, const char *text);

/* The value in cgs. */
static inline double heading_value(const struct heading *heading, double value)
{
    return heading->factor * (heading->base > 0 ? pow(heading->base, value) : value);
}

#endif
