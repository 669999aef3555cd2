/* Primitive recovery at the points of the other queries, with W = 2 and p_mag / p = 1e-3 along the
 * sweep, and with the whole range of both at random. */
#include "tests/bench/bench.h"
#include "tests/flow.h"

enum { POINTS = 40000, PASSES = 5 };

static struct flow flows[POINTS];
static inveos_primitives found[POINTS];

static void pose(const inveos_store *store, bool random)
{
    const inveos_quantity axes[AXIS_COUNT] = {INVEOS_T, INVEOS_RHO, INVEOS_YQ};
    uint64_t seed = 1;
    for (int k = 0; k < POINTS; k++) {
        double x[AXIS_COUNT];
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            double low = 0, high = 0;
            inveos_axis_range(store, axes[axis], &low, &high);
            x[axis] = bench_coordinate(axis, low, high, k, NULL);
        }
        flows[k] = random ? flow_at_random(store, &seed) : flow_at(store, x, 2, 1e-3, true, &seed);
        flows[k].truth.T *= k % 2 ? 1.01 : 0.99;
    }
}

static void recover_batch(const inveos_store *store)
{
    const ptrdiff_t stride = sizeof *flows / sizeof(double);
    const inveos_conserved *u = &flows->conserved;
    const inveos_input conserved[] = {{&u->D, stride},    {&u->S[0], stride}, {&u->S[1], stride},
                                      {&u->S[2], stride}, {&u->tau, stride},  {&u->DYq, stride}};
    inveos_input B[3], metric[6];
    const inveos_output results[9] = {{&found->rho, sizeof *found / sizeof(double)}};
    for (int k = 0; k < 6; k++) {
        B[k % 3] = (inveos_input){&flows->B[k % 3], stride};
        metric[k] = (inveos_input){&flows->metric[k], stride};
    }
    inveos_recover_batch(store, NULL, POINTS, conserved, B, metric,
                         &(inveos_input){&flows->truth.T, stride}, results, NULL, NULL);
}

static double time_way(const inveos_store *store, bool alone)
{
    double best = INFINITY;
    for (int pass = 0; pass < PASSES; pass++) {
        const double start = seconds(CLOCK_THREAD_CPUTIME_ID);
        for (int k = 0; alone && k < POINTS; k++)
            inveos_recover(store, NULL, &flows[k].conserved, flows[k].B, flows[k].metric,
                           flows[k].truth.T, &found[k]);
        if (!alone)
            recover_batch(store);
        best = fmin(best, seconds(CLOCK_THREAD_CPUTIME_ID) - start);
    }
    for (int k = 0; k < POINTS; k++)
        require(fabs(found[k].rho / flows[k].truth.rho - 1) < 1e-5, "a recovered density is wrong");
    return 1e9 * best / POINTS;
}

void time_recovery(const char *store_path)
{
    const inveos_open_options options = {sizeof options, INVEOS_UNITS_GEOMETRIC, .threads = 1};
    inveos_store *store;
    inveos_error error;
    require(inveos_open(store_path, &options, &store, &error) == INVEOS_OK, error.message);
    for (int random = 0; random < 2; random++) {
        pose(store, random);
        const double batch = time_way(store, false), alone = time_way(store, true);
        printf("recovery %-16s %8.1f %8.1f\n", random ? "random" : "sweep", batch, alone);
    }
    puts("");
    inveos_close(store);
}
