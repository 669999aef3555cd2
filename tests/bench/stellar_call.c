#include "api/build.h"
#include "api/handle.h"
#include "tests/bench/bench.h"
#include "tests/solar.h"

/* All of the stellar call, with its derivatives and no guess, along a solar track. */
void time_stellar_call(void)
{
    enum { TRACK = 20000 };
    struct table table;
    struct store store;
    inveos_store *handle = NULL;
    inveos_query *query = NULL;
    require(solar_table(&table) &&
                build_store(&table, &(inveos_build_options){0}, &store, NULL) == INVEOS_OK &&
                handle_create(&store, &(inveos_open_options){0}, &handle, NULL) == INVEOS_OK &&
                inveos_query_create(
                    handle, (inveos_quantity[]){INVEOS_T, INVEOS_RHO, INVEOS_X, INVEOS_Z},
                    COORDINATES, &(inveos_quantity){INVEOS_P}, 1, &query, NULL) == INVEOS_OK,
            "cannot build the stellar store");
    static double x[TRACK][COORDINATES], p[TRACK];
    for (int k = 0; k < TRACK; k++) {
        solar_track((double)k / TRACK, x[k]);
        inveos_query_point(query, x[k], NULL, &p[k]);
    }
    double best[2] = {INFINITY, INFINITY};
    for (int turn = 0; turn < 16; turn++) {
        const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
        for (int k = 0; k < TRACK; k++) {
            inveos_stellar_state state;
            inveos_stellar_state_at(handle, p[k], x[k][AXIS_T], x[k][AXIS_Y], x[k][AXIS_Z], 0,
                                    turn % 2, &state);
            require(fabs(state.rho / x[k][AXIS_N] - 1) < 1e-11, "a stellar density is wrong");
        }
        best[turn % 2] =
            fmin(best[turn % 2], 1e9 * (seconds(CLOCK_THREAD_CPUTIME_ID) - start) / TRACK);
    }
    printf("Stellar state from (p, T, X, Z), no guess: %.0f ns, or %.0f ns without second "
           "derivatives\n\n",
           best[1], best[0]);
    inveos_query_free(query);
    inveos_close(handle);
    table_free(&table);
}
