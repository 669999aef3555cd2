/* Scaling by powers of ten in twice the precision of a double, for reading and writing numbers. */
#ifndef SUPPORT_DECIMAL_H
#define SUPPORT_DECIMAL_H

#include <stdint.h>

enum { DECIMAL_REACH = 250, DECIMAL_DIGITS = 17 };

/* The sum of the two, of which `high` is the nearest double. */
struct wide {
    double high, low;
};

/* x times 10^power, to 1e-28, for |power| <= DECIMAL_REACH and a result below 1e290. */
struct wide decimal_scale(struct wide x, int power);

/* The correctly rounded digits of a finite x > 0, which is d.ddd... x 10^(the value returned). */
int decimal_digits(double x, char digits[DECIMAL_DIGITS]);

#endif
