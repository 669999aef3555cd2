/* The queries that hosts make, on a store with real transitions, in batches and point by point.
 * Each is also given as a ratio to a batch of the first forward query, or of the first inversion.
 */
#include "inveos.h"
#include "tests/bench/bench.h"

#include <string.h>

enum { POINTS = 200000, BLOCK = 2000, PASSES = 5, MOST_RESULTS = 5, FIRST_INVERSION = 3 };

static const struct row {
    const char *name, *given[AXIS_COUNT], *wanted[MOST_RESULTS];
    int thinning; /* a slow query takes one block in so many */
} rows[] = {
    {"p,e,cs2", {"T", "nb", "Yq"}, {"p", "e", "cs2"}, 1},
    {"p,e,mu", {"T", "nb", "Yq"}, {"p", "e", "mu_b", "mu_q", "mu_l"}, 1},
    {"mu,Y_n,Y_p", {"T", "nb", "Yq"}, {"mu_b", "mu_q", "mu_l", "Y_n", "Y_p"}, 1},
    {"T,p,cs2(e)", {"e", "nb", "Yq"}, {"T", "p", "cs2"}, 1},
    {"T(p)", {"p", "nb", "Yq"}, {"T"}, 1},
    {"T(h)", {"h", "nb", "Yq"}, {"T"}, 1},
    {"T,nb(p,s)", {"s", "p", "Yq"}, {"T", "nb"}, 3},
    {"Yq(mu_l)", {"T", "nb", "mu_l"}, {"Yq"}, 3},
};

static struct {
    double x[AXIS_COUNT][POINTS], given[AXIS_COUNT][POINTS], guess[AXIS_COUNT][POINTS],
        results[MOST_RESULTS][POINTS];
} points;

struct planned {
    inveos_query *query;
    int results, guesses;
};

static struct planned plan(const inveos_store *store, const char *const *given,
                           const char *const *wanted, int most)
{
    inveos_quantity from[AXIS_COUNT], to[MOST_RESULTS];
    struct planned planned = {0};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        from[axis] = inveos_find_quantity(store, given[axis]);
        planned.guesses += strcmp(given[axis], rows[0].given[axis]) != 0;
    }
    for (; planned.results < most && wanted[planned.results]; planned.results++)
        to[planned.results] = inveos_find_quantity(store, wanted[planned.results]);
    require(inveos_query_create(store, from, AXIS_COUNT, to, (size_t)planned.results,
                                &planned.query, NULL) == INVEOS_OK,
            "cannot plan a query");
    return planned;
}

static void run_batch(const struct planned *planned, double from[][POINTS], double to[][POINTS],
                      int first, int count)
{
    inveos_input given[AXIS_COUNT], guesses[AXIS_COUNT];
    inveos_output results[MOST_RESULTS];
    for (int k = 0; k < AXIS_COUNT; k++) {
        given[k] = (inveos_input){from[k] + first, 1};
        guesses[k] = (inveos_input){points.guess[k] + first, 1};
    }
    for (int k = 0; k < planned->results; k++)
        results[k] = (inveos_output){to[k] + first, 1};
    require(inveos_query_batch(planned->query, (size_t)count, given, guesses, results, NULL) >= 0,
            "a point failed");
}

static void run_points(const struct planned *planned, int first)
{
    for (int k = first; k < first + BLOCK; k++) {
        double results[MOST_RESULTS];
        inveos_query_point(planned->query,
                           (double[]){points.given[0][k], points.given[1][k], points.given[2][k]},
                           (double[]){points.guess[0][k], points.guess[1][k]}, results);
        require(results[0] == points.results[0][k], "a point differs from its batch");
    }
}

/* The given values are the store's own, and each guess is 1% off. */
static void pose(const inveos_store *store, const struct row *row)
{
    const struct planned forward = plan(store, rows[0].given, row->given, AXIS_COUNT);
    run_batch(&forward, points.x, points.given, 0, POINTS);
    inveos_query_free(forward.query);
    for (int axis = 0, guesses = 0; axis < AXIS_COUNT; axis++) {
        if (strcmp(row->given[axis], rows[0].given[axis]) == 0)
            continue;
        for (int k = 0; k < POINTS; k++)
            points.guess[guesses][k] = points.x[axis][k] * (k % 2 ? 1.01 : 0.99);
        guesses++;
    }
}

/* An inversion must come back to its point, but for the few that have several roots. */
static void check_roots(const struct row *row, int first, int *wrong)
{
    const int axis = strcmp(row->wanted[0], "T") == 0 ? AXIS_T : AXIS_Y;
    for (int k = first; row >= rows + FIRST_INVERSION && k < first + BLOCK; k++)
        *wrong += !(fabs(points.results[0][k] / points.x[axis][k] - 1) < 1e-5);
    require(*wrong < POINTS / 50, "an inversion is wrong");
}

/* Keeps each block's best time so far, in a batch and point by point. */
static void time_row(const inveos_store *store, const struct row *row,
                     double best[2][POINTS / BLOCK])
{
    const struct planned planned = plan(store, row->given, row->wanted, MOST_RESULTS);
    int wrong = 0;
    pose(store, row);
    for (int way = 0; way < 2; way++)
        for (int block = 0; block < POINTS / BLOCK; block += row->thinning) {
            const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
            if (way == 0)
                run_batch(&planned, points.given, points.results, block * BLOCK, BLOCK);
            else
                run_points(&planned, block * BLOCK);
            const double taken = seconds(CLOCK_THREAD_CPUTIME_ID) - start;
            best[way][block] = best[way][block] > 0 ? fmin(taken, best[way][block]) : taken;
            if (way == 0)
                check_roots(row, block * BLOCK, &wrong);
        }
    inveos_query_free(planned.query);
}

static double mean_ns(const double best[POINTS / BLOCK])
{
    double sum = 0, count = 0;
    for (int block = 0; block < POINTS / BLOCK; block++) {
        sum += best[block];
        count += best[block] > 0;
    }
    return 1e9 * sum / (count * BLOCK);
}

static void time_pattern(const inveos_store *store, bool random)
{
    double best[COUNT_OF(rows)][2][POINTS / BLOCK] = {{{0}}};
    uint64_t seed = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double low = 0, high = 0;
        inveos_axis_range(store, inveos_find_quantity(store, rows[0].given[axis]), &low, &high);
        for (int k = 0; k < POINTS; k++)
            points.x[axis][k] = bench_coordinate(axis, low, high, k, random ? &seed : NULL);
    }
    for (size_t turn = 0; turn < PASSES * COUNT_OF(rows); turn++)
        time_row(store, &rows[turn % COUNT_OF(rows)], best[turn % COUNT_OF(rows)]);
    for (size_t r = 0; r < COUNT_OF(rows); r++) {
        const double base = mean_ns(best[r < FIRST_INVERSION ? 0 : FIRST_INVERSION][0]),
                     batch = mean_ns(best[r][0]), alone = mean_ns(best[r][1]);
        printf("query %-11s %-7s %8.1f %8.1f %8.2f %8.2f\n", rows[r].name,
               random ? "random" : "sweep", batch, alone, batch / base, alone / base);
    }
}

void time_queries(const char *store_path)
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    inveos_store *store = NULL;
    inveos_error error = {.message = "INVEOS_BENCH_STORE names no store of a supernova table"};
    options.threads = 1;
    options.columns = "Y_n,Y_p";
    require(store_path && inveos_open(store_path, &options, &store, &error) == INVEOS_OK,
            error.message);
    printf("Queries on %s\n%-25s %17s %17s\n%-25s %8s %8s %8s %8s\n", store_path, "", "ns a point",
           "ratio to the base", "", "batch", "alone", "batch", "alone");
    time_pattern(store, false);
    time_pattern(store, true);
    inveos_close(store);
    time_recovery(store_path);
}
