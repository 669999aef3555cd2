#include "support/number.h"

#include "support/decimal.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_DIGITS = 64,
    EXACT_DIGITS = 15,
    INTEGER_DIGITS = 18,
    EXACT_POWER = 22,
    HUGE_EXPONENT = 100000
};

/* The value is digits x 10^exponent. */
struct decimal {
    uint64_t integer; /* the digits, while they fit */
    int count, exponent;
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline const char *scan_digits(const char *text, struct decimal *decimal)
{
    uint64_t integer = decimal->integer;
    while (decimal->count == 0 && *text == '0')
        text++;
    const char *first = text;
    for (; is_digit(*text); text++)
        integer = integer * 10 + (uint64_t)(*text - '0');
    decimal->integer = integer;
    decimal->count += (int)(text - first);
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

/* With no decimal point in its text, strtod reads the same in every locale. */
static double value_by_strtod(const struct decimal *decimal, const char *text)
{
    char digits[MAX_DIGITS + 16];
    int count = 0;
    for (; count < decimal->count && count < MAX_DIGITS; text++)
        if (is_digit(*text) && (count > 0 || *text != '0'))
            digits[count++] = *text;
    snprintf(digits + count, sizeof digits - (size_t)count, "e%d",
             decimal->exponent + (decimal->count - count));
    return strtod(digits, NULL);
}

static double value_of(const struct decimal *decimal, const char *text)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (decimal->count == 0)
        return 0;
    if (decimal->count > INTEGER_DIGITS || abs(decimal->exponent) > DECIMAL_REACH)
        return value_by_strtod(decimal, text);
    const int64_t integer = (int64_t)decimal->integer;
    const double high = (double)integer;
    /* Two exact operands round once. */
    if (decimal->count <= EXACT_DIGITS && abs(decimal->exponent) <= EXACT_POWER)
        return decimal->exponent < 0 ? high / powers[-decimal->exponent]
                                     : high * powers[decimal->exponent];
    const struct wide value =
        decimal_scale((struct wide){high, (double)(integer - (int64_t)high)}, decimal->exponent);
    const bool near_a_tie = value.high + 1.000001 * value.low != value.high;
    return near_a_tie ? value_by_strtod(decimal, text) : value.high;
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
    struct decimal decimal = {0};
    const char *at = scan_digits(start, &decimal);
    const bool had_point = *at == point;
    if (had_point) {
        const char *fraction = at + 1;
        at = scan_digits(fraction, &decimal);
        decimal.exponent = (int)(fraction - at);
    }
    if (at - start > had_point) {
        at = scan_exponent(at, had_point, &decimal);
        *value = sign * value_of(&decimal, start);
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
