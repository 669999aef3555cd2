#include "store/column.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

struct word {
    int id;
    const char *text;
};

static const struct word particles[] = {
    {0, "e"},        {1, "mu"},        {10, "n"},       {11, "p"},       {20, "Delta-"},
    {21, "Delta0"},  {22, "Delta+"},   {23, "Delta++"}, {100, "Lambda"}, {110, "Sigma-"},
    {111, "Sigma0"}, {112, "Sigma+"},  {120, "Xi-"},    {121, "Xi0"},    {500, "up"},
    {501, "down"},   {502, "strange"}, {2001, "H2"},    {3001, "H3"},    {3002, "He3"},
    {4002, "He4"}};

static const struct word micro_quantities[] = {
    {40, "landau_mass"},        {41, "dirac_mass"},         {50, "potential"},
    {51, "vector_self_energy"}, {52, "scalar_self_energy"}, {60, "gap"}};

static const char *word_for(const struct word *words, size_t count, int id)
{
    for (size_t k = 0; k < count; k++)
        if (words[k].id == id)
            return words[k].text;
    return NULL;
}

void column_name(const struct store_column *column, bool by_id, char name[COLUMN_NAME_BYTES])
{
    static const char *const prefixes[COLUMN_KINDS] = {"Y",     "Yav",   "Aav", "Zav",
                                                       "phase", "micro", "add"};
    const bool micro = column->kind == COLUMN_MICRO;
    const char *prefix =
        micro ? word_for(micro_quantities, COUNT_OF(micro_quantities), column->id % 1000) : "Y";
    const char *particle =
        word_for(particles, COUNT_OF(particles), micro ? column->id / 1000 : column->id);
    if (column->kind == COLUMN_PHASE)
        snprintf(name, COLUMN_NAME_BYTES, "%s", prefixes[column->kind]);
    else if (!by_id && prefix && particle && (micro || column->kind == COLUMN_PARTICLE))
        snprintf(name, COLUMN_NAME_BYTES, "%s_%s", prefix, particle);
    else
        snprintf(name, COLUMN_NAME_BYTES, "%s_%d", prefixes[column->kind], (int)column->id);
}

int column_find(const struct store_column *columns, int count, const char *name, size_t length)
{
    for (int k = 0; k < 2 * count; k++) {
        char own[COLUMN_NAME_BYTES];
        column_name(&columns[k / 2], k % 2, own);
        if (strlen(own) == length && strncmp(own, name, length) == 0)
            return k / 2;
    }
    return -1;
}

int column_index(const struct store_column *columns, int count, enum column_kind kind, int id)
{
    for (int c = 0; c < count; c++)
        if (columns[c].kind == (int32_t)kind && columns[c].id == id)
            return c;
    return -1;
}

/* The heavy nuclei are set 999, or else the first set that is not that of the light ones. */
static int heavy_set(const struct store_column *columns, int count)
{
    int id = ID_HEAVY_NUCLEI;
    for (int c = count - 1;
         c >= 0 && column_index(columns, count, COLUMN_SET_A, ID_HEAVY_NUCLEI) < 0; c--)
        if (columns[c].kind == COLUMN_SET_A && columns[c].id != ID_LIGHT_NUCLEI)
            id = columns[c].id;
    return id;
}

int column_of_species(const struct store_column *columns, int count, inveos_quantity quantity)
{
    static const int ids[] = {ID_NEUTRON, ID_PROTON, ID_ALPHA};
    return quantity < INVEOS_X_HEAVY
               ? column_index(columns, count, COLUMN_PARTICLE, ids[quantity - INVEOS_X_N])
               : column_index(columns, count, COLUMN_SET_AMOUNT + (quantity - INVEOS_X_HEAVY),
                              heavy_set(columns, count));
}

bool columns_have_species(const struct store_column *columns, int count)
{
    for (inveos_quantity quantity = INVEOS_X_N; is_species(quantity); quantity++)
        if (column_of_species(columns, count, quantity) >= 0)
            return true;
    return false;
}

/* The quantity of composition that has this name, or -1. */
static inveos_quantity find_species(const char *name, size_t length)
{
#define NAME(symbol, number, text, ...) [number] = text,
    static const char *const names[] = {INVEOS_QUANTITIES(NAME)};
    for (inveos_quantity quantity = INVEOS_X_N; is_species(quantity); quantity++)
        if (strlen(names[quantity]) == length && strncasecmp(names[quantity], name, length) == 0)
            return quantity;
    return -1;
}

/* Whether it is one of the fractions that share the baryons between them. */
static bool column_is_mass_fraction(const struct store_column *column)
{
    return column->non_negative &&
           (column->kind == COLUMN_SET_AMOUNT ||
            (column->kind == COLUMN_PARTICLE && particle_baryon_number(column->id) > 0));
}

/* Phases and the A and Z of sets are read from the nearest nodes instead. */
static bool column_is_splined(const struct store_column *column)
{
    return column->kind != COLUMN_PHASE && column->kind != COLUMN_SET_A &&
           column->kind != COLUMN_SET_Z;
}

static void *take(char *data, size_t *size, size_t bytes)
{
    *size += bytes;
    return data ? data + *size - bytes : NULL;
}

size_t columns_lay_out(const struct store_column *columns, int count, size_t nodes, int bytes,
                       char *data, struct column_layout *layouts)
{
    struct column_layout group = {0};
    size_t size = 0;
    int shared = 0, rank = 0;
    for (int c = 0; c < count; c++)
        shared += columns[c].loaded && column_is_mass_fraction(&columns[c]);
    for (int c = 0; c < count; c++) {
        const struct store_column *column = &columns[c];
        const bool is_shared = column->loaded && column_is_mass_fraction(column),
                   is_limited = column->non_negative && column->kind <= COLUMN_SET_AMOUNT;
        const int slot = is_shared ? rank % COLUMN_GROUP : 0, left = shared - rank + slot;
        struct column_layout own = {.spacing = !is_shared            ? 1
                                               : left < COLUMN_GROUP ? left
                                                                     : COLUMN_GROUP,
                                    bytes,
                                    column->kind,
                                    -1,
                                    rank};
        const size_t array = nodes * (size_t)own.spacing * (size_t)bytes;
        if (column->loaded && slot == 0) {
            own.nodes = is_limited || !column_is_splined(column) ? take(data, &size, array) : NULL;
            own.coefficients = column_is_splined(column) ? take(data, &size, array) : NULL;
            group = is_shared ? own : group;
        } else if (is_shared && data) {
            own.nodes = (char *)group.nodes + (ptrdiff_t)slot * bytes;
            own.coefficients = (char *)group.coefficients + (ptrdiff_t)slot * bytes;
        }
        rank += is_shared;
        if (!layouts)
            continue;
        const int mass = column->kind >= COLUMN_SET_AMOUNT && column->kind <= COLUMN_SET_Z
                             ? column_index(columns, count, COLUMN_SET_A, column->id)
                             : -1;
        own.mass_number = mass >= 0 && columns[mass].loaded ? mass : -1;
        own.baryons = !is_shared                        ? 0
                      : column->kind == COLUMN_PARTICLE ? particle_baryon_number(column->id)
                                                        : 1;
        layouts[c] = own;
    }
    return size;
}

static void load_with_sources(struct store_column *columns, int count, int chosen)
{
    const bool of_set =
        columns[chosen].kind >= COLUMN_SET_AMOUNT && columns[chosen].kind <= COLUMN_SET_Z;
    for (int c = 0; c < count; c++)
        columns[c].loaded |=
            c == chosen ||
            (column_is_mass_fraction(&columns[chosen]) && column_is_mass_fraction(&columns[c])) ||
            (of_set && columns[c].kind == COLUMN_SET_A && columns[c].id == columns[chosen].id);
}

inveos_status column_select(struct store_column *columns, int count, const char *names,
                            const char *path, inveos_error *error)
{
    const bool all = names && strcmp(names, "all") == 0;
    for (int c = 0; c < count; c++)
        columns[c].loaded = all;
    for (const char *name = all ? NULL : names; name && *name; name += strspn(name, ", ")) {
        const size_t length = strcspn(name, ", ");
        const inveos_quantity species = find_species(name, length);
        const int chosen = species < 0 ? column_find(columns, count, name, length)
                                       : column_of_species(columns, count, species);
        if (chosen < 0 && species < 0 && length > 0)
            return FAIL(error, INVEOS_BAD_ARGUMENT, "%s: no quantity or column is called '%.*s'",
                        path, (int)length, name);
        if (chosen >= 0)
            load_with_sources(columns, count, chosen);
        name += length;
    }
    return INVEOS_OK;
}
