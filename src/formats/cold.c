#include "formats/cold.h"

#include "support/size_limits.h"

#include <string.h>

/* Where a crust meets a core, or digits run out, a density may step back by up to this share. */
static const double least_damage = 0.02;

double cold_integral(const double from[COLD_COLUMNS], const double to[COLD_COLUMNS], int over)
{
    const double a = from[COLD_P] / from[COLD_ENERGY], b = to[COLD_P] / to[COLD_ENERGY],
                 change = log(b / a);
    const double mean =
        fabs(change) > 1e-6 ? log1p((b - a) / (1 + a)) / change : (a + b) / (2 + a + b);
    return mean * log(to[over] / from[over]);
}

/* Without a column of it, nb starts as the energy density over the baryon mass, as in
 * LALSimulation. Then d ln(energy / nb) = p / (energy + p) d ln(energy). */
static double density_after(const double *last, const double *row, double mass)
{
    return last ? last[COLD_NB] * row[COLD_ENERGY] / last[COLD_ENERGY] *
                      (last[COLD_P] > 0 ? exp(-cold_integral(last, row, COLD_ENERGY))
                                        : 1 - row[COLD_P] / (row[COLD_ENERGY] + row[COLD_P]) *
                                                  (1 - last[COLD_ENERGY] / row[COLD_ENERGY]) / 2)
                : row[COLD_ENERGY] / mass;
}

static void set_node(struct table *table, int node, const double *row)
{
    const double n = table->nodes[AXIS_N][node] = row[COLD_NB];
    table->field[FIELD_P][node] = row[COLD_P];
    table->field[FIELD_E][node] = row[COLD_ENERGY] / n - table->baryon_mass;
    table->field[FIELD_MU_B][node] = table->field[FIELD_E][node] + row[COLD_P] / n;
    table->present[node] = 1;
}

static inveos_status take_rows(struct rows *rows, const struct cold_layout *layout,
                               struct table *table)
{
    const bool falls = cold_value(rows, layout, 0, COLD_ENERGY) >
                       cold_value(rows, layout, layout->count - 1, COLD_ENERGY),
               has_nb = layout->place[COLD_NB] >= 0;
    double last[COLD_COLUMNS] = {0}, row[COLD_COLUMNS] = {0};
    int count = 0;
    for (size_t turn = 0; turn < layout->count; turn++) {
        const size_t k = falls ? layout->count - 1 - turn : turn;
        for (int column = !has_nb; column < COLD_COLUMNS; column++)
            row[column] = cold_value(rows, layout, k, column);
        if (count == 0 && row[COLD_ENERGY] == 0 && row[COLD_P] == 0)
            continue;
        if (!has_nb)
            row[COLD_NB] = density_after(count > 0 ? last : NULL, row, table->baryon_mass);
        if (!(row[COLD_NB] > 0 && row[COLD_ENERGY] > 0 &&
              isfinite(row[COLD_NB] + row[COLD_ENERGY] + row[COLD_P])))
            return ROWS_FAIL(rows, layout->first + k, "no matter has these densities and pressure");
        if (fmin(row[COLD_NB] / last[COLD_NB], row[COLD_ENERGY] / last[COLD_ENERGY]) <
            1 - least_damage)
            return ROWS_FAIL(rows, layout->first + k,
                             "the densities turn back here, so the table is damaged");
        while (count > 0 && row[COLD_NB] <= table->nodes[AXIS_N][count - 1] * (1 + 1e-9))
            count--;
        set_node(table, count++, row);
        memcpy(last, row, sizeof row);
    }
    table->count[AXIS_N] = count;
    return count > 1 ? INVEOS_OK : ROWS_FAIL(rows, layout->first, "a table needs two densities");
}

inveos_status cold_fill(struct rows *rows, const struct cold_layout *layout,
                        const struct read_options *options, struct table *table)
{
    inveos_error *error = rows->text.error;
    if (layout->count < 2 || layout->count > LIMIT_AXIS_NODES)
        return ROWS_FAIL(rows, layout->first, "a cold table has from 2 to %d rows",
                         LIMIT_AXIS_NODES);
    TRY(table_allocate(table, (int[]){1, (int)layout->count, 1}, rows->text.name, error));
    TRY(table_add_fields(table, 1U << FIELD_P | 1U << FIELD_E | 1U << FIELD_S | 1U << FIELD_MU_B,
                         error));
    table->units = INVEOS_UNITS_NUCLEAR;
    table->baryon_mass = table->rest_energy_in_file = options->baryon_mass > 0
                                                          ? options->baryon_mass
                                                      : layout->mass > 0 ? layout->mass
                                                                         : ATOMIC_MASS_UNIT;
    table->has_leptons = true;
    TRY(take_rows(rows, layout, table));
    if (table_size(table) < layout->count)
        listener_note(options->listener,
                      "rows left out, since their density is 0 or not below the next one's: %zu",
                      layout->count - table_size(table));
    if (layout->place[COLD_NB] < 0)
        listener_note(options->listener,
                      "the table has no nb, which is taken from the first law, starting at the "
                      "energy density over %.6g MeV",
                      table->baryon_mass);
    return INVEOS_OK;
}
