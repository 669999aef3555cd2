/* The errors of a store and of compose's order 3 against the built-in supernova model, at random
 * points between the nodes of its table. The table is of TM1 with the default masses. */
#include "compose/hermite.h"
#include "compose/row.h"
#include "formats/registry.h"
#include "models/isotherm.h"
#include "support/statistics.h"
#include "tests/bench/bench.h"
#include "tests/random.h"

enum { LINES = 1000, ON_A_LINE = 40, POINTS = LINES * ON_A_LINE, QUANTITIES = 4 };

struct sample {
    double x[AXIS_COUNT], truth[QUANTITIES];
};

static struct supernova_state state_at(struct isotherm *isotherm, double n)
{
    struct supernova_state state;
    require(isotherm_at(isotherm, n, &state), "the model has no solution");
    return state;
}

/* The sound speed comes from central differences of the model's p and s. */
static void sample_line(const struct nse_model *model, const struct table *table, int line,
                        struct sample *samples)
{
    const double *const *x = (const double *const *)table->nodes, h = 1e-4;
    const double top[] = {x[0][table->count[0] - 1], x[1][table->count[1] - 1],
                          x[2][table->count[2] - 1]};
    uint64_t seed = 1 + (uint64_t)line;
    const double T = x[AXIS_T][0] *
                     pow(top[AXIS_T] / x[AXIS_T][0], (line + random_unit(&seed)) / LINES),
                 Y = random_between(&seed, x[AXIS_Y][0], top[AXIS_Y]);
    struct isotherm near[3];
    for (int k = 0; k < 3; k++)
        require(isotherm_init(&near[k], model, T * (1 + (k - 1) * h), Y, false), "out of memory");
    for (int j = 0; j < ON_A_LINE; j++) {
        const double n =
            x[AXIS_N][0] * pow(top[AXIS_N] / x[AXIS_N][0], (j + random_unit(&seed)) / ON_A_LINE);
        const struct supernova_state thin = state_at(&near[1], n * (1 - h)),
                                     at = state_at(&near[1], n),
                                     dense = state_at(&near[1], n * (1 + h)),
                                     cold = state_at(&near[0], n), hot = state_at(&near[2], n);
        const double p_n = (dense.field[FIELD_P] - thin.field[FIELD_P]) / (2 * h * n),
                     p_T = (hot.field[FIELD_P] - cold.field[FIELD_P]) / (2 * h * T),
                     s_T = (hot.field[FIELD_S] - cold.field[FIELD_S]) / (2 * h * T), *v = at.field;
        samples[j] = (struct sample){{T, n, Y},
                                     {v[FIELD_P], v[FIELD_S], v[FIELD_E],
                                      (p_n + p_T * p_T / (n * n * s_T)) /
                                          (table->baryon_mass + v[FIELD_E] + v[FIELD_P] / n)}};
    }
    for (int k = 0; k < 3; k++)
        isotherm_free(&near[k]);
}

static void compare(const struct table *table, const inveos_store *store,
                    const struct sample *samples)
{
    static const char *const names[QUANTITIES] = {"p", "s", "e", "cs2"};
    static struct quantities quantities = {.count = {QUANTITIES}, .index = {{1, 2, 7, 12}}};
    static struct row_plan plan;
    static double errors[2][QUANTITIES][POINTS];
    struct packed_table packed;
    struct hermite hermite;
    require(packed_table_init(&packed, table, NULL) == INVEOS_OK &&
                hermite_init(&hermite, &packed, (int[]){3, 3, 3}, false, NULL) == INVEOS_OK &&
                row_plan_init(&plan, &quantities, table, NULL, NULL) == INVEOS_OK,
            "out of memory");
    const struct interpolant interpolant = hermite_matter(&hermite);
    for (int k = 0; k < POINTS; k++) {
        const double *x = samples[k].x;
        double row[AXIS_COUNT + QUANTITIES];
        inveos_state state;
        require(inveos_state_at(store, x[0], x[1], x[2], &state) >= 0 &&
                    row_at(&plan, &interpolant, x, row),
                "a point failed");
        const double found[2][QUANTITIES] = {{state.p, state.s, state.e, state.cs2},
                                             {row[3], row[4], row[5] * table->baryon_mass, row[6]}};
        for (int q = 0; q < 2 * QUANTITIES; q++)
            errors[q % 2][q / 2][k] = fabs(found[q % 2][q / 2] / samples[k].truth[q / 2] - 1);
    }
    printf("Relative error at %d points: median and 99th percentile\n%-4s %17s %17s\n", POINTS, "",
           "inveos", "compose order 3");
    for (int q = 0; q < 2 * QUANTITIES; q++) {
        double *values = errors[q % 2][q / 2];
        sort_values(values, POINTS);
        printf("%-4s %.1e  %.1e%s", q % 2 ? "" : names[q / 2], values[POINTS / 2],
               values[POINTS - POINTS / 100], q % 2 ? "\n" : "");
    }
    hermite_free(&hermite);
    packed_table_free(&packed);
}

void measure_supernova(const char *table_path, const char *store_path)
{
    static struct sample samples[POINTS];
    struct nse_model model;
    struct table table;
    inveos_store *store = NULL;
    inveos_error error;
    require(inveos_open(store_path, NULL, &store, &error) == INVEOS_OK &&
                table_read(&table_path, 1,
                           &(struct read_options){.thermo_only = true, .as_written = true}, &table,
                           &error) == INVEOS_OK &&
                nse_model_init(&model, NULL, NULL, &error) == INVEOS_OK,
            error.message);
#pragma omp parallel for schedule(dynamic)
    for (int line = 0; line < LINES; line++)
        sample_line(&model, &table, line, samples + (ptrdiff_t)line * ON_A_LINE);
    compare(&table, store, samples);
    nse_model_free(&model);
    table_free(&table);
    inveos_close(store);
}
