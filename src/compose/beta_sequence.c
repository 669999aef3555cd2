/* eos.beta and the .ns files: beta equilibrium at the lowest T, on the table's densities. */
#include "compose/equilibrium.h"
#include "compose/job.h"

#include <stdlib.h>

struct member {
    double n, Y, enthalpy; /* the last over the neutron mass */
    struct local local;
};

/* A star needs an enthalpy that rises. Returns how many members are left. */
static int keep_rising(struct member *members, int count)
{
    int start = 0, kept = 0;
    while (start + 1 < count && members[start + 1].enthalpy < members[start].enthalpy)
        start++;
    for (int k = start; k < count; k++)
        if (kept == 0 || members[k].enthalpy > members[kept - 1].enthalpy)
            members[kept++] = members[k];
    return kept;
}

static void put_cold_table(const struct table *table, const struct member *members, int count,
                           FILE *densities, FILE *thermo)
{
    fprintf(densities, "%12d\n%12d\n", 1, count);
    list_put(thermo, table->baryon_mass);
    list_put(thermo, table->proton_mass);
    fprintf(thermo, "%12d\n", 1);
    for (int k = 0; k < count; k++) {
        list_reals(densities, &members[k].n, 1);
        fprintf(thermo, "%12d%12d%12d", 0, k + 1, 1);
        for (int q = 0; q < STORED_COUNT; q++)
            list_put(thermo, members[k].local.stored[q] / (q > STORED_S ? table->baryon_mass : 1));
        fprintf(thermo, "%12d", 2);
        list_reals(thermo, (double[]){members[k].Y, members[k].enthalpy}, 2);
    }
}

inveos_status write_beta_sequence(const struct interpolant *matter, FILE *beta, FILE *densities,
                                  FILE *thermo, const struct listener *listener,
                                  inveos_error *error)
{
    const struct table *table = matter->table;
    const int nodes = table->count[AXIS_N];
    if (nodes == 1 || table->count[AXIS_Y] == 1)
        return INVEOS_OK;
    if (!table->has_leptons) {
        fputs(densities ? " # no data available\n" : "", beta);
        return INVEOS_OK;
    }
    struct member *members = malloc((size_t)nodes * sizeof *members);
    if (!members)
        return FAIL_MEMORY(error);
    int count = 0;
    for (int j = 0; j < nodes; j++) {
        double x[] = {table->nodes[AXIS_T][0], table->nodes[AXIS_N][j], 0};
        struct local local;
        if (equilibrate(matter, true, false, x) != POINT_FOUND || x[AXIS_Y] <= 0 ||
            !matter->evaluate(matter->context, x, &(struct matter_request){0}, &local, NULL))
            continue;
        const double n = x[AXIS_N], m = table->baryon_mass, *stored = local.stored;
        list_reals(
            beta, (double[]){n, x[AXIS_Y], n * (m + stored[STORED_F]), n * stored[STORED_WORK]}, 4);
        members[count++] =
            (struct member){n, x[AXIS_Y], 1 + (stored[STORED_E] + stored[STORED_WORK]) / m, local};
    }
    if (count < nodes)
        listener_note(
            listener,
            "eos.beta leaves out %d densities that have no beta equilibrium in the table%s",
            nodes - count, densities ? "; the official program writes wrong numbers for them" : "");
    if (densities)
        put_cold_table(table, members, keep_rising(members, count), densities, thermo);
    free(members);
    return INVEOS_OK;
}
