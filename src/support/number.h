/* Decimal text to double, correctly rounded and independent of the locale. */
#ifndef SUPPORT_NUMBER_H
#define SUPPORT_NUMBER_H

#include <stdbool.h>

/* Reads the longest number at the start of `text` and returns its end, or NULL if there is none.
 * Takes C's forms, nan, inf, and Fortran's 1.0D-3 and 0.123-100. `point` is the decimal mark. */
const char *number_scan(const char *text, char point, double *value);

/* Whether all of `text` is one number. */
bool number_parse(const char *text, double *value);

#endif
