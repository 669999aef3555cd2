#include "models/masses.h"

#include "support/number.h"
#include "support/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DROP_PROTONS = 100, DROP_NUCLEONS = 331, TITLE_LINES = 100 };

/* Binding energies by Z and N; 0 for a nucleus that is not there. */
typedef double chart[MOST_PROTONS + 1][MOST_NEUTRONS + 1];

static const struct nucleus measured[MEASURED_NUCLEI] = {
    {2, 1, 2.224566}, {3, 1, 8.481798}, {3, 2, 7.718043}, {4, 2, 28.295660}};

/* Weizsaecker's formula, with the coefficients in Rohlf's Modern Physics. */
static double liquid_drop(int Z, int N)
{
    const double A = Z + N, radius = cbrt(A), pairs = (Z + N) % 2 ? 0 : Z % 2 ? -1 : 1;
    return 15.75 * A - 17.8 * radius * radius - 0.711 * Z * Z / radius -
           23.7 * (N - Z) * (N - Z) / A + 11.18 * pairs / sqrt(A);
}

/* From lithium on, out to where one or two protons are still bound. */
static void fill_with_drops(chart binding)
{
    for (int Z = 3; Z <= DROP_PROTONS; Z++)
        for (int N = (Z + 1) / 2; N <= MOST_NEUTRONS && Z + N <= DROP_NUCLEONS; N++)
            if (liquid_drop(Z, N) > fmax(0, fmin(liquid_drop(Z - 1, N), liquid_drop(Z - 2, N))))
                binding[Z][N] = liquid_drop(Z, N);
}

static bool field_is_count(const char *line, size_t start, double *value)
{
    char field[6] = "";
    memcpy(field, line + start, sizeof field - 1);
    return field[0] == ' ' && number_parse(field + strspn(field, " "), value);
}

/* A line of the Atomic Mass Evaluation has N, Z and A in fixed columns. Its third number from
 * column 29 is the atom's binding energy in keV a nucleon, with # for the point if it is an
 * estimate. The electrons' share is that of Lunney, Pearson and Thibault 2003. Sets row to Z, A and
 * B. */
static bool read_evaluated(struct text *text, double row[3])
{
    enum { NUMBERS_START = 28 };
    double N;
    char *line = text->line;
    if (strlen(line) < 64 || !field_is_count(line, 4, &N) || !field_is_count(line, 9, &row[0]) ||
        !field_is_count(line, 14, &row[1]) || N + row[0] != row[1] ||
        !strchr("nABCDEFGHIKLMNOPRSTUVWXYZ", line[line[20] == ' ' ? 21 : 20]))
        return false;
    for (char *mark = line; (mark = strchr(mark, '#')) != NULL;)
        *mark = '.';
    text->at = line + NUMBERS_START;
    for (int k = 0; k < 3; k++)
        if (!text_finite(text, k < 2 ? "the mass excess" : "the binding energy", &row[2]))
            return false;
    row[2] =
        1e-3 * row[1] * row[2] - 14.4381e-6 * pow(row[0], 2.39) - 1.55468e-12 * pow(row[0], 5.35);
    return true;
}

/* Until the first row, a line that does not start with a number is a title. */
static bool read_plain(struct text *text, bool is_first, double row[3])
{
    static const char *const names[] = {"Z", "A", "B"};
    struct sheet_row cells;
    if (!sheet_split(text, sheet_separator(text, 3), &cells) || cells.count == 0)
        return false;
    if (is_first && text->line_number < TITLE_LINES &&
        (cells.count < 3 || !sheet_is_number(&cells, 0, &row[0]) ||
         !sheet_is_number(&cells, 1, &row[1])))
        return false;
    if (cells.count != 3)
        return TEXT_FAIL(text, "expected Z, A and B, but the row has %d cells", cells.count);
    for (int k = 0; k < 3; k++)
        if (!sheet_number(text, &cells, k, names[k], &row[k]))
            return false;
    return true;
}

static bool enter(struct text *text, const double row[3], chart binding)
{
    const double Z = row[0], A = row[1], B = row[2];
    if (!(Z >= 0 && Z <= MOST_PROTONS && A >= Z && A - Z <= MOST_NEUTRONS) || Z != floor(Z) ||
        A != floor(A))
        return TEXT_FAIL(
            text, "Z = %g and A = %g are impossible; the limits are %d protons and %d neutrons", Z,
            A, MOST_PROTONS, MOST_NEUTRONS);
    if (!(B <= 10 * A) || (A >= 40 && B < A))
        return TEXT_FAIL(text, "B is %g; it must be the whole binding energy in MeV, and positive",
                         B);
    double *known = &binding[(int)Z][(int)(A - Z)];
    if (*known != 0 && *known != B)
        return TEXT_FAIL(text, "an earlier row has the same Z and A and another B");
    *known = B;
    return true;
}

static inveos_status read_chart(const char *path, chart binding, inveos_error *error)
{
    struct text text = text_begin(fopen(path, "rb"), path, error);
    if (!text.file)
        return FAIL_ERRNO(error, path, "cannot open");
    size_t rows = 0;
    bool evaluated = false;
    for (double row[3] = {0}; text_line(&text);)
        if ((rows == 0 || evaluated) && read_evaluated(&text, row))
            rows += evaluated = enter(&text, row, binding);
        else if (evaluated)
            text_record(&text, INVEOS_BAD_FILE, "the line is not in the layout of those before it");
        else if (read_plain(&text, rows == 0, row))
            rows += enter(&text, row, binding);
    if (rows == 0)
        text_record(&text, INVEOS_BAD_FILE,
                    "no nuclei: expected the AME layout, or columns of Z, A and B");
    fclose(text.file);
    return text_end(&text);
}

/* An element's drip line is at its most bound isotope. */
static void list_nuclei(chart binding, struct masses *masses)
{
    for (int k = 0; k < MEASURED_NUCLEI; k++) {
        masses->nuclei[masses->count++] = measured[k];
        binding[measured[k].Z][measured[k].A - measured[k].Z] = measured[k].binding;
    }
    for (int Z = 1; Z <= MOST_PROTONS; Z++) {
        int drip = 0;
        for (int N = 1; N <= MOST_NEUTRONS; N++)
            drip = binding[Z][N] > binding[Z][drip] ? N : drip;
        for (int N = Z <= 2 ? 3 : 1; N <= drip; N++)
            if (binding[Z][N] > 0)
                masses->nuclei[masses->count++] = (struct nucleus){Z + N, Z, binding[Z][N]};
    }
}

inveos_status masses_load(const char *path, struct masses *masses, inveos_error *error)
{
    chart *binding = calloc(1, sizeof *binding);
    *masses = (struct masses){malloc(sizeof(chart) / sizeof(double) * sizeof(struct nucleus))};
    inveos_status status = binding && masses->nuclei ? INVEOS_OK : FAIL_MEMORY(error);
    if (status >= 0 && path)
        status = read_chart(path, *binding, error);
    else if (status >= 0)
        fill_with_drops(*binding);
    if (status >= 0)
        list_nuclei(*binding, masses);
    free(binding);
    return status;
}
