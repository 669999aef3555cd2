#include "support/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 64, EXACT_DIGITS = 15, EXACT_POWER = 22, HUGE_EXPONENT = 100000 };

struct decimal {
    char digits[MAX_DIGITS + 16];
    int count, exponent; /* the value is digits x 10^exponent */
    uint64_t integer;    /* the digits, while they fit */
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *scan_digits(const char *text, bool fraction, struct decimal *decimal)
{
    for (; is_digit(*text); text++) {
        if (decimal->count == MAX_DIGITS) {
            decimal->exponent += !fraction;
            continue;
        }
        decimal->exponent -= fraction;
        if (decimal->count > 0 || *text != '0') {
            decimal->digits[decimal->count++] = *text;
            decimal->integer = decimal->integer * 10 + (uint64_t)(*text - '0');
        }
    }
    return text;
}

static const char *scan_exponent(const char *text, bool had_point, struct decimal *decimal)
{
    const char *at = text;
    const bool letter = (*at | 0x20) == 'e' || (*at | 0x20) == 'd';
    at += letter;
    const bool negative = *at == '-', sign = negative || *at == '+';
    at += sign;
    if (!is_digit(*at) || !(letter || (sign && had_point)))
        return text;
    int exponent = 0;
    for (; is_digit(*at); at++)
        exponent = exponent < HUGE_EXPONENT ? exponent * 10 + (*at - '0') : exponent;
    decimal->exponent += negative ? -exponent : exponent;
    return at;
}

static double value_of(struct decimal *decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (decimal->count == 0)
        return 0;
    /* Two exact operands round once. */
    if (decimal->count <= EXACT_DIGITS && abs(decimal->exponent) <= EXACT_POWER)
        return decimal->exponent < 0 ? (double)decimal->integer / powers[-decimal->exponent]
                                     : (double)decimal->integer * powers[decimal->exponent];
    /* With no decimal point in its text, strtod reads the same in every locale. */
    snprintf(decimal->digits + decimal->count, sizeof decimal->digits - (size_t)decimal->count,
             "e%d", decimal->exponent);
    return strtod(decimal->digits, NULL);
}

static const char *scan_word(const char *text, const char *word)
{
    for (; *word; word++, text++)
        if ((*text | 0x20) != *word)
            return NULL;
    return text;
}

const char *number_scan(const char *text, char point, double *value)
{
    const double sign = *text == '-' ? -1 : 1;
    const char *start = text + (*text == '-' || *text == '+');
    struct decimal decimal;
    decimal.count = decimal.exponent = 0;
    decimal.integer = 0;
    const char *at = scan_digits(start, false, &decimal);
    const bool had_point = *at == point;
    if (had_point)
        at = scan_digits(at + 1, true, &decimal);
    if (at - start > had_point) {
        at = scan_exponent(at, had_point, &decimal);
        *value = sign * value_of(&decimal);
        return at;
    }
    *value = NAN;
    if (scan_word(start, "nan"))
        return start + strlen("nan");
    *value = sign * INFINITY;
    at = scan_word(start, "infinity");
    return at ? at : scan_word(start, "inf");
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, '.', value);
    return end && *end == '\0';
}
