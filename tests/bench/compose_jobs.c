/* Times the parts of a compose job: loading the text, and a formatted row of 24 quantities. */
#include "compose/equilibrium.h"
#include "compose/job.h"
#include "formats/compose_write.h"
#include "formats/registry.h"
#include "support/output.h"
#include "tests/bench/bench.h"
#include "tests/random.h"

#include <unistd.h>

enum { ROWS = 100000 };

void write_text_table(const struct span mesh[AXIS_COUNT], const char *folder)
{
    struct table table;
    require(matter_tabulate(supernova_gas, mesh, 8, &table) &&
                compose_write(&table, folder, 8, NULL) == INVEOS_OK,
            "cannot write the table");
    table_free(&table);
}

void remove_text_table(const char *folder)
{
    static const char *const names[] = {"eos.t", "eos.nb", "eos.yq", "eos.thermo"};
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        char *path = path_join(folder, names[k]);
        require(path && unlink(path) == 0, "cannot remove the table");
        free(path);
    }
    require(rmdir(folder) == 0, "cannot remove the table's folder");
}

static void write_and_load(const struct span mesh[AXIS_COUNT], struct table *table)
{
    char folder[] = "/tmp/inveos-bench-XXXXXX";
    require(mkdtemp(folder) != NULL, "cannot make a folder");
    write_text_table(mesh, folder);
    const double start = seconds(CLOCK_MONOTONIC);
    const inveos_status status = table_read(
        &(const char *){folder}, 1, &(struct read_options){.as_written = true}, table, NULL);
    printf("compose: text loaded in %.2f s\n", seconds(CLOCK_MONOTONIC) - start);
    remove_text_table(folder);
    require(status == INVEOS_OK, "cannot read the table");
}

/* Kind 0 is neighbouring points, 1 random ones, 2 beta equilibrium and 3 a fixed entropy. */
static double time_rows(const struct row_plan *plan, const struct interpolant *interpolant,
                        int kind)
{
    uint64_t seed = 1;
    const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
    for (int k = 0; k < ROWS; k++) {
        double x[] = {10 + 1e-4 * k, 0.5 + 1e-6 * k, 0.3}, row[AXIS_COUNT + REGULAR_COUNT];
        char text[LISTED_WIDTH];
        if (kind == 1) {
            x[AXIS_T] = random_scale(&seed, 0.1, 150);
            x[AXIS_N] = random_scale(&seed, 1e-12, 10);
            x[AXIS_Y] = random_between(&seed, 0.01, 0.6);
        }
        x[AXIS_T] = kind == 3 ? 3 : x[AXIS_T];
        require(equilibrate(interpolant, kind == 2, kind == 3, x) == POINT_FOUND &&
                    row_at(plan, interpolant, x, row),
                "a row of a job failed");
        for (int c = 0; c < plan->width; c++)
            list_format(row[c], text);
        require(kind < 2 || fabs(kind == 2 ? row[AXIS_COUNT + 4] : row[AXIS_COUNT + 1] - 3) < 1e-9,
                "a root of a job is wrong");
    }
    return 1e6 * (seconds(CLOCK_THREAD_CPUTIME_ID) - start) / ROWS;
}

void time_compose_jobs(const struct span mesh[AXIS_COUNT])
{
    static const char *const kinds[] = {"neighbouring points", "random points", "beta equilibrium",
                                        "fixed entropy"};
    static struct quantities quantities = {.count = {REGULAR_COUNT}};
    static struct row_plan plan;
    struct table table;
    struct packed_table packed;
    struct hermite hermite;
    for (int k = 0; k < REGULAR_COUNT; k++)
        quantities.index[BLOCK_REGULAR][k] = k + 1;
    write_and_load(mesh, &table);
    require(packed_table_init(&packed, &table, NULL) == INVEOS_OK &&
                hermite_init(&hermite, &packed, (int[]){3, 3, 3}, false, NULL) == INVEOS_OK &&
                row_plan_init(&plan, &quantities, &table, NULL, NULL) == INVEOS_OK,
            "out of memory");
    const struct interpolant interpolant = hermite_matter(&hermite);
    for (int kind = 0; kind < (int)COUNT_OF(kinds); kind++)
        printf("compose: %.2f microseconds a row, %s\n",
               fmin(time_rows(&plan, &interpolant, kind), time_rows(&plan, &interpolant, kind)),
               kinds[kind]);
    hermite_free(&hermite);
    packed_table_free(&packed);
    table_free(&table);
}
