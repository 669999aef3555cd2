/* make bench: inveos beside trilinear interpolation on a full-size table, in one run.
 *
 * Times are of this thread's CPU. The points come in blocks; each block keeps its best of a few
 * passes, and the contenders take turns pass by pass. Every answer is checked. */
#include "tests/bench/bench.h"
#include "api/build.h"
#include "api/handle.h"
#include "tests/bench/trilinear.h"
#include "tests/random.h"

#include <string.h>

enum { POINTS = 500000, BLOCK = 10000, PASSES = 4 };
enum contender { POTENTIAL, POTENTIAL_SCALAR, DIRECT, BASELINE, CONTENDERS };

static const struct span mesh[AXIS_COUNT] = {{0.1, 158.489, 81}, {1e-12, 10, 326}, {0.01, 0.6, 60}};
static const char *const task_names[TASK_COUNT] = {"forward", "te-warm", "te-cold", "ts", "rho"};
static const char *const pattern_names[] = {"sweep", "random"};

/* The axis that a task solves for, and what is given in its place. */
static const struct {
    int axis;
    inveos_quantity variable;
} unknowns[TASK_COUNT] = {
    {-1, 0}, {AXIS_T, INVEOS_E}, {AXIS_T, INVEOS_E}, {AXIS_T, INVEOS_S}, {AXIS_N, INVEOS_P}};

static struct {
    double x[AXIS_COUNT][POINTS], variable[POINTS], guess[POINTS], results[3][POINTS];
    struct truth truth[POINTS];
} points;

static void make_points(bool random)
{
    uint64_t seed = 1;
    for (int k = 0; k < POINTS; k++) {
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            points.x[axis][k] =
                bench_coordinate(axis, mesh[axis].low, mesh[axis].high, k, random ? &seed : NULL);
        points.truth[k] = truth_at(supernova_gas, points.x[0][k], points.x[1][k], points.x[2][k]);
    }
}

static double variable_of(enum bench_task task, const struct truth *truth)
{
    return task == TASK_PRESSURE ? truth->p : task == TASK_ENTROPY ? truth->s : truth->e;
}

static struct columns columns_from(enum bench_task task, size_t first)
{
    struct columns columns = {
        .guess = task == TASK_FORWARD || task == TASK_ENERGY_COLD ? NULL : points.guess + first};
    for (int k = 0; k < AXIS_COUNT; k++) {
        columns.given[k] = (k == unknowns[task].axis ? points.variable : points.x[k]) + first;
        columns.results[k] = points.results[k] + first;
    }
    return columns;
}

static inveos_query *query_for(const inveos_store *store, enum bench_task task,
                               const inveos_quantity *wanted, size_t count)
{
    inveos_quantity given[] = {INVEOS_T, INVEOS_NB, INVEOS_YQ};
    inveos_query *query;
    if (task != TASK_FORWARD)
        given[unknowns[task].axis] = unknowns[task].variable;
    require(inveos_query_create(store, given, 3, wanted, count, &query, NULL) == INVEOS_OK,
            "cannot plan a query");
    return query;
}

static void run_batch(const inveos_query *query, const struct columns *c, size_t count)
{
    const inveos_input given[] = {{c->given[0], 1}, {c->given[1], 1}, {c->given[2], 1}},
                       guess = {c->guess, 1};
    const inveos_output results[] = {{c->results[0], 1}, {c->results[1], 1}, {c->results[2], 1}};
    require(inveos_query_batch(query, count, given, c->guess ? &guess : NULL, results, NULL) >= 0,
            "a point failed");
}

static void run_scalar(const inveos_query *query, int result_count, const struct columns *c,
                       size_t count)
{
    for (size_t k = 0; k < count; k++) {
        double results[3];
        inveos_query_point(query, (double[]){c->given[0][k], c->given[1][k], c->given[2][k]},
                           c->guess ? c->guess + k : NULL, results);
        for (int r = 0; r < result_count; r++)
            c->results[r][k] = results[r];
    }
}

/* The median error of a block against the exact matter: of p, e and cs2, or of the variable at the
 * root. No point may be off by more than the table's coarseness allows. */
static double block_error(enum bench_task task, size_t first)
{
    enum { SAMPLES = 101 };
    double errors[SAMPLES] = {0};
    for (size_t k = first; k < first + BLOCK; k++)
        require(points.results[0][k] > 0, "an answer is not positive");
    for (int sample = 0; sample < SAMPLES; sample++) {
        const size_t k = first + (size_t)sample * (BLOCK / SAMPLES);
        const struct truth *truth = &points.truth[k];
        double error;
        if (task == TASK_FORWARD) {
            error = fmax(fmax(fabs(points.results[0][k] / truth->p - 1),
                              fabs(points.results[1][k] / truth->e - 1)),
                         fabs(points.results[2][k] / truth->cs2 - 1));
        } else {
            double x[] = {points.x[0][k], points.x[1][k], points.x[2][k]};
            x[unknowns[task].axis] = points.results[0][k];
            const struct truth found = truth_at(supernova_gas, x[0], x[1], x[2]);
            error = fabs(variable_of(task, &found) / points.variable[k] - 1);
        }
        require(error < 0.1, "an answer is wrong");
        int at = sample;
        for (; at > 0 && errors[at - 1] > error; at--)
            errors[at] = errors[at - 1];
        errors[at] = error;
    }
    return errors[SAMPLES / 2];
}

struct timing {
    double ns[CONTENDERS], error[CONTENDERS];
};

struct contest {
    inveos_store *stores[2];
    struct trilinear *baseline;
};

/* An inversion starts from the contender's own value of the variable, so that the root is in reach.
 */
static void pose(const struct contest *contest, enum contender contender, enum bench_task task,
                 size_t first)
{
    if (task == TASK_FORWARD)
        return;
    for (size_t k = first; k < first + BLOCK; k++) {
        points.guess[k] = points.x[unknowns[task].axis][k] * (k % 2 ? 1.01 : 0.99);
        points.variable[k] = variable_of(task, &points.truth[k]);
    }
    struct columns forward = columns_from(TASK_FORWARD, first);
    if (contender == BASELINE && task != TASK_ENTROPY) {
        forward.results[task == TASK_PRESSURE ? 0 : 1] = points.variable + first;
        trilinear_run(contest->baseline, TASK_FORWARD, &forward, BLOCK);
    } else if (contender != BASELINE) {
        inveos_query *query = query_for(contest->stores[contender == DIRECT], TASK_FORWARD,
                                        &unknowns[task].variable, 1);
        forward.results[0] = points.variable + first;
        run_batch(query, &forward, BLOCK);
        inveos_query_free(query);
    }
}

static struct timing time_task(const struct contest *contest, enum bench_task task)
{
    static const inveos_quantity forward[] = {INVEOS_P, INVEOS_E, INVEOS_CS2};
    const inveos_quantity unknown = task == TASK_PRESSURE ? INVEOS_NB : INVEOS_T;
    const int result_count = task == TASK_FORWARD ? 3 : 1, blocks = POINTS / BLOCK;
    double best[CONTENDERS][POINTS / BLOCK];
    struct timing timing = {{0}, {0}};
    for (int turn = 0; turn < PASSES * CONTENDERS; turn++) {
        const enum contender contender = turn % CONTENDERS;
        inveos_query *query =
            query_for(contest->stores[contender == DIRECT], task,
                      task == TASK_FORWARD ? forward : &unknown, (size_t)result_count);
        for (size_t first = 0; first < POINTS; first += BLOCK)
            pose(contest, contender, task, first);
        for (int block = 0; block < blocks; block++) {
            const struct columns columns = columns_from(task, (size_t)block * BLOCK);
            const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
            if (contender == BASELINE)
                trilinear_run(contest->baseline, task, &columns, BLOCK);
            else if (contender == POTENTIAL_SCALAR)
                run_scalar(query, result_count, &columns, BLOCK);
            else
                run_batch(query, &columns, BLOCK);
            const double taken = seconds(CLOCK_THREAD_CPUTIME_ID) - start;
            best[contender][block] =
                turn < CONTENDERS ? taken : fmin(taken, best[contender][block]);
        }
        for (int block = 0; block < blocks && turn >= (PASSES - 1) * CONTENDERS; block++) {
            timing.ns[contender] += 1e9 * best[contender][block] / POINTS;
            timing.error[contender] += block_error(task, (size_t)block * BLOCK) / blocks;
        }
        inveos_query_free(query);
    }
    return timing;
}

static void set_up(struct contest *contest)
{
    for (int k = 0; k < 2; k++) {
        struct table table;
        struct store store;
        inveos_error error = {.message = "out of memory"};
        const inveos_build_options options = {.scheme =
                                                  k ? INVEOS_SCHEME_DIRECT : INVEOS_SCHEME_AUTO};
        require(matter_tabulate(supernova_gas, mesh, 8, &table), error.message);
        const double start = seconds(CLOCK_MONOTONIC);
        require(build_store(&table, &options, &store, &error) == INVEOS_OK, error.message);
        printf("%-9s built in %.1f s, %.0f MB, %s\n",
               store_is_potential(&store) ? "potential" : "direct",
               seconds(CLOCK_MONOTONIC) - start, 1e-6 * (double)store.header->size,
               store_is_certified(&store) ? "certified" : "not certified");
        require(handle_create(&store, &(inveos_open_options){.threads = 1}, &contest->stores[k],
                              &error) == INVEOS_OK,
                error.message);
        if (k == 0)
            contest->baseline = trilinear_create(&table, supernova_gas);
        require(contest->baseline != NULL, "out of memory");
        table_free(&table);
        fflush(stdout);
    }
}

/* Of wall time, for p, e and cs2 at all the points. */
static double gain_of_two_threads(const inveos_store *store)
{
    const struct columns columns = columns_from(TASK_FORWARD, 0);
    double best[2] = {INFINITY, INFINITY};
    size_t size;
    const void *image = inveos_image(store, &size);
    for (int turn = 0; turn < 4; turn++) {
        inveos_store *shared;
        require(inveos_attach(
                    image, size,
                    &(inveos_open_options){sizeof(inveos_open_options), .threads = 1 + turn % 2},
                    &shared, NULL) == INVEOS_OK,
                "cannot attach");
        inveos_query *query =
            query_for(shared, TASK_FORWARD, (inveos_quantity[]){INVEOS_P, INVEOS_E, INVEOS_CS2}, 3);
        for (int pass = 0; pass < 2 * PASSES; pass++) {
            const double start = seconds(CLOCK_MONOTONIC);
            run_batch(query, &columns, POINTS);
            best[turn % 2] = fmin(best[turn % 2], seconds(CLOCK_MONOTONIC) - start);
        }
        inveos_query_free(query);
        inveos_close(shared);
    }
    return best[0] / best[1];
}

static inline void touch_block(const struct spline_tensor *tensor, const double *block)
{
    for (int k = 0; k < SPLINE_WIDTH; k++)
#pragma GCC unroll 6
        for (int j = 0; j < SPLINE_WIDTH; j++) {
            const volatile double *row = block + k * tensor->stride[2] + j * tensor->stride[1];
            (void)row[0], (void)row[SPLINE_WIDTH - 1];
        }
}

/* The ns that it takes only to fetch each point's coefficients of the potential. */
static double time_fetching(const struct evaluator *evaluator)
{
    static const double *blocks[POINTS];
    double best = INFINITY;
    for (int k = 0; k < POINTS; k++) {
        const struct spline_cell *cell[AXIS_COUNT];
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            cell[axis] =
                &evaluator->cells[BASIS_POTENTIAL][axis]
                                 [spline_locate(&evaluator->locator[axis], points.x[axis][k])];
        blocks[k] = spline_block(&evaluator->thermal, cell);
    }
    for (int pass = 0; pass < PASSES; pass++) {
        const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
        for (int k = 0; k < POINTS; k++)
            touch_block(&evaluator->thermal, blocks[k]);
        best = fmin(best, seconds(CLOCK_THREAD_CPUTIME_ID) - start);
    }
    return 1e9 * best / POINTS;
}

int main(int argc, char **argv)
{
    struct contest contest;
    struct timing timings[2][TASK_COUNT];
    if (argc == 4 && strcmp(argv[1], "supernova") == 0) {
        measure_supernova(argv[2], argv[3]);
        return EXIT_SUCCESS;
    }
    if (argc > 1 && strcmp(argv[1], "queries") == 0) {
        time_stellar_call();
        time_queries(getenv("INVEOS_BENCH_STORE"));
        return EXIT_SUCCESS;
    }
    if (argc > 1) {
        require(strcmp(argv[1], "scaling") == 0,
                "PART is 'scaling', 'queries' or 'supernova TABLE STORE'");
        time_scaling(mesh);
        return EXIT_SUCCESS;
    }
    time_compose_jobs(mesh);
    time_stellar_call();
    time_queries(getenv("INVEOS_BENCH_STORE"));
    printf("Table: %d x %d x %d nodes of eight digits\n", mesh[0].count, mesh[1].count,
           mesh[2].count);
    set_up(&contest);
    printf("\nKernels: %s. One thread, ns a point (and median error against the exact matter)\n",
           contest.stores[0]->evaluator.kernels->point->name);
    printf("%-15s %16s %9s %16s %16s\n", "", "potential", "scalar", "direct", "trilinear");
    for (int random = 0; random < 2; random++) {
        make_points(random);
        for (int task = 0; task < TASK_COUNT; task++) {
            const struct timing t = timings[random][task] = time_task(&contest, task);
            printf("%-8s%-7s %8.1f (%.0e) %9.1f %8.1f (%.0e) %8.1f (%.0e)\n", task_names[task],
                   pattern_names[random], t.ns[POTENTIAL], t.error[POTENTIAL],
                   t.ns[POTENTIAL_SCALAR], t.ns[DIRECT], t.error[DIRECT], t.ns[BASELINE],
                   t.error[BASELINE]);
            fflush(stdout);
        }
        printf("two threads are %.2f times as fast as one\n",
               gain_of_two_threads(contest.stores[0]));
    }
    printf("fetching a random point's coefficients takes %.1f ns\n\n",
           time_fetching(&contest.stores[0]->evaluator));
    for (int k = 0; k < 2 * TASK_COUNT; k++)
        printf("ratio %s-%s %.1f %.1f\n", task_names[k / 2], pattern_names[k % 2],
               timings[k % 2][k / 2].ns[POTENTIAL], timings[k % 2][k / 2].ns[BASELINE]);
    inveos_close(contest.stores[0]);
    inveos_close(contest.stores[1]);
    free(contest.baseline);
    return EXIT_SUCCESS;
}
