/* A sub-table's words are NR, NT, the densities, the temperatures, then P, E and perhaps F. */
#include "formats/sesame.h"

#include "formats/node_array.h"
#include "support/constants.h"

#include <stdlib.h>
#include <string.h>

enum { TOTAL = 301 };

/* GPa and MJ/kg are both this in cgs. */
static const double to_cgs = 1e10;

int sesame_wanted(const struct read_options *options)
{
    return options->sub_table > 0 ? options->sub_table : TOTAL;
}

int sesame_whole(double value)
{
    return value >= 0 && value <= 2e9 && value == floor(value) ? (int)value : -1;
}

static inveos_status read_mesh(const struct sesame_words *words, struct table *table, int *arrays,
                               inveos_error *error)
{
    double densities = 0, temperatures = 0;
    TRY(words->next(words->context, &densities));
    TRY(words->next(words->context, &temperatures));
    const double count = (words->count - 2 - densities - temperatures) / (densities * temperatures);
    if (sesame_whole(densities) < 2 || sesame_whole(temperatures) < 1 || (count != 2 && count != 3))
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: %g densities and %g temperatures, with two or three arrays, do not make "
                    "the %.0f numbers declared",
                    words->place, densities, temperatures, words->count);
    *arrays = (int)count;
    TRY(table_allocate(table, (int[]){(int)temperatures, (int)densities, 1}, words->place, error));
    for (int axis = AXIS_N; axis >= AXIS_T; axis--)
        for (int k = 0; k < table->count[axis]; k++)
            TRY(words->next(words->context, &table->nodes[axis][k]));
    return INVEOS_OK;
}

/* The third array is f by the format, but some programs write s there. */
static double entropy_at(const struct table *table, size_t node, bool is_entropy)
{
    const double T = table->nodes[AXIS_T][node % (size_t)table->count[AXIS_T]],
                 third = table->field[FIELD_F][node];
    return is_entropy ? third : T > 0 ? (table->field[FIELD_E][node] - third) / T : 0;
}

/* The share of the steps in T on which de = T ds holds for some T in the step; 1 without steps. */
static double share_obeying(const struct table *table, bool is_entropy)
{
    const double slack = 1.2, *e = table->field[FIELD_E];
    double steps = 0, obeying = 0;
    for (size_t node = 0; node + 1 < table_size(table); node++) {
        const int i = (int)(node % (size_t)table->count[AXIS_T]);
        const double *T = table->nodes[AXIS_T] + i, de = e[node + 1] - e[node];
        if (i + 1 == table->count[AXIS_T] || T[0] == 0 || !(de > 1e-4 * fabs(e[node])))
            continue;
        const double ds =
            entropy_at(table, node + 1, is_entropy) - entropy_at(table, node, is_entropy);
        steps++;
        obeying += T[0] * ds < slack * de && slack * T[1] * ds > de;
    }
    return steps > 0 ? obeying / steps : 1;
}

/* An array that is all zero is a placeholder. */
static inveos_status derive_entropy(struct table *table, const struct listener *listener,
                                    inveos_error *error)
{
    double *third = table->field[FIELD_F];
    size_t zeros = 0;
    while (zeros < table_size(table) && third[zeros] == 0)
        zeros++;
    const double as_entropy = share_obeying(table, true), as_free = share_obeying(table, false);
    const bool is_entropy = as_entropy > as_free,
               is_used = zeros < table_size(table) && fmax(as_entropy, as_free) > 0.5;
    if (zeros < table_size(table) && (is_entropy || !is_used))
        listener_note(listener, "the third array is no free energy: %s",
                      is_used ? "it changes as an entropy does, and is taken as one"
                              : "nor is it an entropy, so it is left out");
    if (is_used)
        TRY(table_add_fields(table, 1U << FIELD_S, error));
    for (size_t node = 0; is_used && node < table_size(table); node++)
        table->field[FIELD_S][node] = entropy_at(table, node, is_entropy);
    if (is_entropy || !is_used) {
        free(third);
        table->field[FIELD_F] = NULL;
    }
    return INVEOS_OK;
}

inveos_status sesame_fill(const struct sesame_words *words, const struct listener *listener,
                          struct table *table, inveos_error *error)
{
    static const enum field fields[] = {FIELD_P, FIELD_E, FIELD_F};
    int arrays = 0;
    TRY(read_mesh(words, table, &arrays, error));
    const int vacuum = table->nodes[AXIS_N][0] == 0; /* is left out: it has no state */
    table->count[AXIS_N] -= vacuum;
    memmove(table->nodes[AXIS_N], table->nodes[AXIS_N] + vacuum,
            (size_t)table->count[AXIS_N] * sizeof(double));
    TRY(node_array_check_axes(table, words->place, error));
    for (int k = 0; k < arrays && k < (int)COUNT_OF(fields); k++) {
        TRY(table_add_fields(table, 1U << fields[k], error));
        for (int i = 0; i < table->count[AXIS_T]; i++)
            for (int j = -vacuum; j < table->count[AXIS_N]; j++) {
                double value;
                TRY(words->next(words->context, &value));
                if (j >= 0)
                    table->field[fields[k]][spline_offset(table->count, (int[]){i, j, 0})] =
                        to_cgs * value;
            }
    }
    memset(table->present, 1, table_size(table));
    table->units = INVEOS_UNITS_CGS;
    table->baryon_mass = ATOMIC_MASS_UNIT;
    return table->field[FIELD_F] ? derive_entropy(table, listener, error) : INVEOS_OK;
}
