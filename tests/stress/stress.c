/* make stress STORE=file POINTS=n: the random trials of the test suite, at any size, on any store.
 */
#include "tests/flow.h"
#include "tests/trial.h"

#include <stdio.h>
#include <stdlib.h>

/* Recovery is quick, so it gets fifty times the points. It is tried on tables in (T, nb, Yq). */
static size_t stress_recovery(const char *path, size_t points)
{
    const inveos_open_options options = {sizeof options, INVEOS_UNITS_GEOMETRIC};
    inveos_info info = INVEOS_INIT(inveos_info);
    inveos_store *store;
    struct flow_tally tally = {0};
    if (inveos_open(path, &options, &store, NULL) == INVEOS_OK &&
        inveos_get_info(store, &info) == INVEOS_OK && !info.stellar && info.temperature_nodes > 1 &&
        info.composition_nodes > 1) {
        tally = flow_trial(store, 50 * points, 1);
        printf("recovery: %zu points, %zu failures, %zu corrected; the worst error is that of %.0f "
               "roundings\n",
               50 * points, tally.failures, tally.corrected, tally.worst_error);
    }
    inveos_close(store);
    return tally.failures + tally.corrected;
}

int main(int argc, char **argv)
{
    inveos_store *store;
    inveos_error error;
    if (argc != 3) {
        fprintf(stderr, "usage: stress STORE POINTS\n");
        return 2;
    }
    if (inveos_open(argv[1], NULL, &store, &error) != INVEOS_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    size_t faults = 0;
    printf("%-12s %9s %8s %8s %6s %11s %8s %s\n", "inversion", "points", "unstable", "failures",
           "wrong", "other_roots", "caveats", "residual/tolerance");
    for (int k = 0; k < trial_kind_count; k++) {
        const struct trial_result result =
            trial_run(store, &trial_kinds[k], (size_t)strtod(argv[2], NULL), 1 + (uint64_t)k);
        if (!result.possible)
            continue;
        printf("%-12s %9zu %8zu %8zu %6zu %11zu %8zu %.2g", trial_kinds[k].name, result.points,
               result.unstable, result.failures, result.wrong, result.other_roots, result.caveats,
               result.worst_residual);
        if (result.failures + result.wrong + result.other_roots > 0)
            printf("  at %.17g %.17g %.17g", result.example[0], result.example[1],
                   result.example[2]);
        printf("\n");
        fflush(stdout);
        faults += result.unstable + result.failures + result.wrong + result.other_roots;
    }
    inveos_close(store);
    return faults + stress_recovery(argv[1], (size_t)strtod(argv[2], NULL)) > 0;
}
