#include "compose/listing.h"

#include "support/decimal.h"
#include "support/number.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { FIXED_WIDTH = 21 };

bool record_skip_line(struct text *text, const char *what)
{
    return text_any_line(text) || TEXT_FAIL(text, "the file ends where %s should follow", what);
}

/* Only blank lines are passed over: a comment where a value belongs means that one is missing. */
static bool next_line(struct text *text, const char *what)
{
    while (record_skip_line(text, what)) {
        if (text_more(text))
            return true;
        if (*text->at == '#')
            return TEXT_FAIL(text, "expected %s, found a comment", what);
    }
    return false;
}

bool record_begin(struct record *record, struct text *text, const char *what)
{
    *record = (struct record){text};
    return next_line(text, what);
}

/* Moves past "count*", and returns the count, or 1 if there is none. */
static int take_repeats(struct text *text)
{
    double count;
    const char *end = text->at + strspn(text->at, "0123456789");
    if (*end != '*' || !number_scan(text->at, '.', &count) || !(count >= 1 && count <= 1e6))
        return 1;
    text->at = end + 1;
    return (int)count;
}

int record_count(const struct record *record)
{
    struct text line = *record->text;
    int count = 0;
    line.error = NULL;
    for (double value; count < 1000 && text_more(&line);) {
        const int repeats = take_repeats(&line);
        count += text_number(&line, "", &value) ? repeats : 0;
    }
    return count;
}

bool record_number(struct record *record, const char *what, double *value)
{
    if (record->repeats == 0) {
        if (!text_more(record->text) && !next_line(record->text, what))
            return false;
        record->repeats = take_repeats(record->text);
        if (!text_finite(record->text, what, &record->repeated))
            return false;
    }
    record->repeats--;
    *value = record->repeated;
    return true;
}

bool record_integer(struct record *record, const char *what, int least, int most, int *value)
{
    double number;
    if (!record_number(record, what, &number))
        return false;
    if (!(number >= least && number <= most && number == floor(number)))
        return least == INT_MIN ? TEXT_FAIL(record->text, "expected an integer for %s, found %.10g",
                                            what, number)
                                : TEXT_FAIL(record->text,
                                            "expected an integer from %d to %d for %s, found %.10g",
                                            least, most, what, number);
    *value = (int)number;
    return true;
}

void list_format(double value, char *to)
{
    char digits[DECIMAL_DIGITS];
    memset(to, ' ', LISTED_WIDTH);
    if (!isfinite(value)) {
        const char *word = isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity";
        for (size_t k = 0, length = strlen(word); k < length; k++)
            to[LISTED_WIDTH - length + k] = word[k];
        return;
    }
    memset(digits, '0', sizeof digits);
    const int exponent = value == 0 ? 0 : decimal_digits(fabs(value), digits);
    const bool fixed = exponent >= -1 && exponent < DECIMAL_DIGITS;
    char *at = to + FIXED_WIDTH - DECIMAL_DIGITS - 1;
    if (exponent == -1) {
        at[-1] = '0';
        at[0] = '.';
        memcpy(at + 1, digits, DECIMAL_DIGITS);
    } else {
        const int whole = fixed ? exponent + 1 : 1;
        memcpy(at + 1, digits, DECIMAL_DIGITS);
        at[0] = digits[0];
        for (int k = 1; k < whole; k++)
            at[k] = digits[k];
        at[whole] = '.';
    }
    at[exponent == -1 ? -2 : -1] = value < 0 ? '-' : ' ';
    if (fixed)
        return;
    const int size = exponent < 0 ? -exponent : exponent;
    memcpy(to + FIXED_WIDTH,
           (char[]){'E', exponent < 0 ? '-' : '+', (char)('0' + size / 100),
                    (char)('0' + size / 10 % 10), (char)('0' + size % 10)},
           LISTED_WIDTH - FIXED_WIDTH);
}

void list_put(FILE *file, double value)
{
    char text[LISTED_WIDTH];
    list_format(value, text);
    fwrite(text, 1, sizeof text, file);
}

void list_reals(FILE *file, const double *values, int count)
{
    for (int k = 0; k < count; k++)
        list_put(file, values[k]);
    fputc('\n', file);
}

void list_integers(FILE *file, const int *values, int count)
{
    for (int k = 0; k < count; k++)
        fprintf(file, "%12d", values[k]);
    fputc('\n', file);
}
