#include "support/decimal.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct wide powers[2 * DECIMAL_REACH + 1];
static char pairs[100][2];
static pthread_once_t tables_made = PTHREAD_ONCE_INIT;

static inline struct wide halves(double x)
{
    const double spread = 134217729 * x, high = spread - (spread - x);
    return (struct wide){high, x - high};
}

/* Dekker's product. */
static inline struct wide multiply(struct wide x, struct wide y)
{
    const struct wide a = halves(x.high), b = halves(y.high);
    const double product = x.high * y.high;
    const double rest = ((a.high * b.high - product) + a.high * b.low + a.low * b.high) +
                        a.low * b.low + (x.high * y.low + x.low * y.high);
    const double high = product + rest;
    return (struct wide){high, rest - (high - product)};
}

static void make_tables(void)
{
    const struct wide ten = {10, 0}, tenth = {0.1, -5.5511151231257827e-18};
    struct wide *one = powers + DECIMAL_REACH;
    *one = (struct wide){1, 0};
    for (int k = 1; k <= DECIMAL_REACH; k++) {
        one[k] = multiply(one[k - 1], ten);
        one[-k] = multiply(one[1 - k], tenth);
    }
    for (int k = 0; k < 100; k++) {
        pairs[k][0] = (char)('0' + k / 10);
        pairs[k][1] = (char)('0' + k % 10);
    }
}

struct wide decimal_scale(struct wide x, int power)
{
    pthread_once(&tables_made, make_tables);
    return multiply(x, powers[DECIMAL_REACH + power]);
}

static int printed_digits(double x, char digits[DECIMAL_DIGITS])
{
    char text[64];
    snprintf(text, sizeof text, "%.*e", DECIMAL_DIGITS - 1, x);
    const char *mark = strchr(text, 'e');
    digits[0] = text[0];
    memcpy(digits + 1, mark - (DECIMAL_DIGITS - 1), DECIMAL_DIGITS - 1);
    return (int)strtol(mark + 1, NULL, 10);
}

static void put_eight(uint32_t value, char *to)
{
    const uint32_t upper = value / 10000, lower = value % 10000;
    memcpy(to, pairs[upper / 100], 2);
    memcpy(to + 2, pairs[upper % 100], 2);
    memcpy(to + 4, pairs[lower / 100], 2);
    memcpy(to + 6, pairs[lower % 100], 2);
}

int decimal_digits(double x, char digits[DECIMAL_DIGITS])
{
    const int64_t eight = 100000000;
    if (!(x > 1e-200 && x < 1e200))
        return printed_digits(x, digits);
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int exponent = (int)(((int)(bits >> 52) - 1023) * 0.30102999566398120 + 400) - 400;
    pthread_once(&tables_made, make_tables);
    exponent += x >= powers[DECIMAL_REACH + exponent + 1].high;
    const struct wide scaled =
        multiply((struct wide){x, 0}, powers[DECIMAL_REACH + DECIMAL_DIGITS - 1 - exponent]);
    const int rounded = (int)(scaled.low + 64.5) - 64;
    const int64_t whole = (int64_t)scaled.high + rounded;
    if (fabs(scaled.low - rounded) > 0.499999 || whole < eight * eight ||
        (whole == eight * eight && scaled.low < 0) || whole >= 10 * eight * eight)
        return printed_digits(x, digits);
    const uint32_t upper = (uint32_t)(whole / eight);
    digits[0] = (char)('0' + upper / (uint32_t)eight);
    put_eight(upper % (uint32_t)eight, digits + 1);
    put_eight((uint32_t)(whole - upper * eight), digits + 9);
    return exponent;
}
