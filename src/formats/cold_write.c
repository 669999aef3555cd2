/* Writes a cold table for RNS, LORENE or LALSimulation. */
#include "formats/cold.h"
#include "support/output.h"

#include <string.h>

static void row_at(const struct table *table, int node, double row[COLD_COLUMNS])
{
    row[COLD_NB] = table->nodes[AXIS_N][node];
    row[COLD_ENERGY] = row[COLD_NB] * (table->baryon_mass + table->field[FIELD_E][node]);
    row[COLD_P] = table->field[FIELD_P][node];
}

/* All three codes interpolate in ln p. */
static inveos_status check_rows(const struct table *table, inveos_error *error)
{
    const double *p = table->field[FIELD_P], *n = table->nodes[AXIS_N];
    if (table_size(table) != (size_t)table->count[AXIS_N] || table->count[AXIS_N] < 2)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "this format takes a range of the density alone");
    for (int k = 0; k < table->count[AXIS_N]; k++)
        if (!table->present[k] || !(p[k] > (k > 0 ? p[k - 1] * (1 + 1e-14) : 0)))
            return FAIL(error, INVEOS_OUTSIDE,
                        "this format needs a positive p that rises from row to row, but at nb = %g "
                        "the store has %s",
                        n[k], table->present[k] ? "none such" : "no value");
    return INVEOS_OK;
}

static void put_rows(const struct table *table, enum cold_code code, FILE *file)
{
    const int count = table->count[AXIS_N];
    double last[COLD_COLUMNS], row[COLD_COLUMNS], enthalpy = 0;
    if (code == COLD_RNS)
        fprintf(file, "%d\n", count);
    if (code == COLD_LORENE)
        fprintf(file,
                "#\n# Written by inveos " INVEOS_VERSION "\n#\n#\n#\n%d <-- Number of lines\n#\n"
                "# row nb[fm^-3] energy_density[g/cm^3] p[dyn/cm^2]\n#\n",
                count);
    for (int k = 0; k < count; k++) {
        row_at(table, k, row);
        enthalpy += k > 0 ? cold_integral(last, row, COLD_P) : 0;
        const double energy = row[COLD_ENERGY] / MEV_FM3_PER_G_CM3,
                     p = row[COLD_P] / MEV_FM3_PER_ERG_CM3;
        if (code == COLD_RNS) /* which takes the enthalpy's logarithm, so that starts at 1 */
            fprintf(file, "%.15e %.15e %.15e %.15e\n", energy, p, 1 + enthalpy * LIGHT_SPEED2_CGS,
                    row[COLD_NB] * FM3_PER_CM3);
        else if (code == COLD_LORENE)
            fprintf(file, "%d %.15e %.15e %.15e\n", k + 1, row[COLD_NB], energy, p);
        else
            fprintf(file, "%.15e %.15e\n", row[COLD_P] / MEV_FM3_PER_M2,
                    row[COLD_ENERGY] / MEV_FM3_PER_M2);
        memcpy(last, row, sizeof row);
    }
}

inveos_status cold_write(const struct table *table, enum cold_code code, const char *path,
                         inveos_error *error)
{
    struct output output;
    TRY(check_rows(table, error));
    TRY(output_begin(&output, NULL, path, error));
    put_rows(table, code, output.file);
    return output_end(&output, 1, INVEOS_OK, error);
}
