#include "formats/heading.h"

#include "support/constants.h"

#include <stdio.h>
#include <string.h>

enum { WORD_BYTES = sizeof((struct heading *)0)->unit };

enum measure { PURE, TEMPERATURE, DENSITY, PRESSURE, ENERGY, ENTROPY, OF_COLD_MATTER };

/* Names and units are written here as `squeeze` leaves them, with blanks between. */
static const struct {
    int role;
    enum measure measure;
    const char *names;
} roles[] = {
    {ROLE_T, TEMPERATURE, " t temp temperature "},
    {ROLE_RHO, DENSITY, " rho density dens "},
    {ROLE_Q, DENSITY, " q qs "},
    {ROLE_X, PURE, " x "},
    {ROLE_Z, PURE, " z "},
    {FIELD_P, PRESSURE, " p pressure pres press pressurec2 p/c2 "},
    {FIELD_E, ENERGY, " u e energy "},
    {FIELD_S, ENTROPY, " s entropy "},
    {FIELD_CV, ENTROPY, " cv "},
    {FIELD_CHI_RHO, PURE, " chirho chir "},
    {FIELD_CHI_T, PURE, " chit "},
    {FIELD_WEIGHT, PURE, " mu "},
    {FIELD_LNFREE_E, PURE, " lnfreee "},
    {FIELD_ETA, PURE, " eta "},
    {ROLE_NB, OF_COLD_MATTER,
     " n nb nbar nbary nbaryon numberdensity baryondensity baryonnumberdensity rhob rho0 "
     "restmassdensity "},
    {ROLE_ENERGY_DENSITY, OF_COLD_MATTER,
     " energydensity energydensityc2 eps eps/c2 epsilon epsilon/c2 edens eden ed e/c2 "},
};

static const struct {
    enum measure measure;
    const char *names;
    double factor;
} units[] = {
    {PURE, " 1 ", 1},
    {TEMPERATURE, " k kelvin ", 1},
    {TEMPERATURE, " mk ", 1e6},
    {TEMPERATURE, " ev ", 1e-6 * KELVIN_PER_MEV},
    {TEMPERATURE, " kev ", 1e-3 * KELVIN_PER_MEV},
    {DENSITY, " g/cm3 g/cc gcm-3 ", 1},
    {DENSITY, " kg/m3 kgm-3 ", 1e-3},
    {PRESSURE, " dyn/cm2 dyncm-2 dyne/cm2 erg/cm3 ergcm-3 ba barye ", 1},
    {PRESSURE, " pa ", 10},
    {PRESSURE, " bar ", 1e6},
    {PRESSURE, " gpa ", 1e10},
    {PRESSURE, " mbar ", 1e12},
    {ENERGY, " erg/g ergg-1 ", 1},
    {ENERGY, " j/kg ", 1e4},
    {ENERGY, " kj/kg j/g ", 1e7},
    {ENERGY, " mj/kg kj/g ", 1e10},
    {ENTROPY, " erg/g/k erg/gk erg/k/g ergg-1k-1 ", 1},
    {ENTROPY, " j/kg/k j/kgk ", 1e4},
    {ENTROPY, " kj/kg/k kj/kgk j/g/k ", 1e7},
    {ENTROPY, " mj/kg/k mj/kgk ", 1e10},
};

/* Lower case, without blanks, brackets and marks that vary from hand to hand; a blank at each end.
 */
static void squeeze(const char *text, size_t length, char word[WORD_BYTES])
{
    size_t count = 0;
    word[count++] = ' ';
    for (size_t k = 0; k < length && count < WORD_BYTES - 2; k++) {
        const unsigned char c = (unsigned char)text[k];
        if (c == 0xb2 || c == 0xb3) /* a raised digit */
            word[count++] = (char)('0' + c - 0xb0);
        else if (c != 0xc2 && !strchr(" \t_^*()[]{}", c))
            word[count++] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    word[count++] = ' ';
    word[count] = '\0';
}

static int find_role(const char *word)
{
    for (size_t k = 0; k < COUNT_OF(roles); k++)
        if (word[1] != ' ' && strstr(roles[k].names, word))
            return roles[k].role;
    return ROLE_NONE;
}

static const struct {
    const char *prefix;
    double base;
} logarithms[] = {{" ", 0}, {" log10", 10}, {" log", 10}, {" lg", 10}, {" ln", 2.718281828459045}};

bool heading_is_logarithm(const char *word)
{
    char bare[WORD_BYTES];
    bool is = false;
    squeeze(word, strlen(word), bare);
    bare[strlen(bare) - 1] = '\0';
    for (size_t k = 1; k < COUNT_OF(logarithms); k++)
        is |= strcmp(bare, logarithms[k].prefix) == 0;
    return is;
}

static struct heading parse_name(const char *text, size_t length)
{
    char word[WORD_BYTES] = "";
    for (size_t k = 0; k < COUNT_OF(logarithms); k++) {
        const size_t skipped = strlen(logarithms[k].prefix) - 1;
        squeeze(text, length, word);
        if (strncmp(word, logarithms[k].prefix, skipped + 1) != 0)
            continue;
        word[skipped] = ' ';
        const bool in_millions = strcmp(word + skipped, " t6 ") == 0;
        const int role = in_millions ? ROLE_T : find_role(word + skipped);
        if (in_millions)
            return (struct heading){role, logarithms[k].base, 1e6, .unit = " mk "};
        if (role != ROLE_NONE)
            return (struct heading){role, logarithms[k].base, 1};
    }
    return (struct heading){ROLE_NONE, 0, 1};
}

void heading_set_unit(struct heading *heading, const char *text)
{
    char word[WORD_BYTES] = "";
    enum measure measure = PURE;
    squeeze(text, strlen(text), word);
    if (word[1] == ' ' || strcmp(word, " - ") == 0 || heading->role == ROLE_NONE ||
        heading->unit[0])
        return;
    for (size_t k = 0; k < COUNT_OF(roles); k++)
        measure = roles[k].role == heading->role ? roles[k].measure : measure;
    memcpy(heading->unit, word, sizeof word);
    heading->factor = strcmp(word, " cgs ") == 0 ? 1 : NAN;
    if (strstr(text, "mbar") || strstr(text, "mK")) /* milli, where the table above means mega */
        return;
    for (size_t k = 0; k < COUNT_OF(units); k++)
        if (units[k].measure == measure && strstr(units[k].names, word))
            heading->factor = units[k].factor;
}

bool heading_knows_unit(int role, const char *text)
{
    struct heading probe = {.role = role};
    heading_set_unit(&probe, text);
    return probe.unit[0] && (role >= ROLE_T || role == FIELD_P) && role != ROLE_X &&
           role != ROLE_Z &&
           (!isnan(probe.factor) ||
            (role >= ROLE_NB && (strstr(probe.unit, "fm") || strstr(probe.unit, "cm"))));
}

/* The unit starts at the last bracket or blank that leaves a known name before it. */
struct heading heading_parse(const char *text)
{
    struct heading heading = parse_name(text, strlen(text));
    for (size_t split = strlen(text); heading.role == ROLE_NONE && split-- > 1;) {
        if (!strchr("[( ", text[split]))
            continue;
        heading = parse_name(text, split);
        heading_set_unit(&heading, text + split);
    }
    snprintf(heading.name, sizeof heading.name, "%s", text);
    return heading;
}
