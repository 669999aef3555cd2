/* Routes, in every instruction set, against the general way and the exact matter. */
#include "spline/pack.h"
#include "tests/test.h"

enum { POINTS = 1203, WANTED = 10 };

static const char *const sets[] = {"portable", "avx2", "avx512"};

START_TEST(exp_and_log_are_good_to_the_last_place)
{
    uint64_t seed = 1;
    for (int k = 0; k < 100000; k++) {
        const double x = random_between(&seed, -1, 1) * (k % 2 ? 700 : 1), y = exp(x);
        const double wrong = fmax(fabs(pack_exp(pack_splat(x))[0] / y - 1),
                                  fabs(pack_log(pack_splat(y))[1] / log(y) - 1));
        if (!(wrong <= 2 * DBL_EPSILON))
            ck_abort_msg("%g at %.17g", wrong, x);
    }
}
END_TEST

/* Runs of neighbours between leaps, with nodes, both corners and points outside among them. */
static void draw_points(const inveos_store *store, double x[AXIS_COUNT][POINTS])
{
    uint64_t seed = 7;
    for (int k = 0; k < POINTS; k++)
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            const struct span *span = &small_mesh[axis];
            x[axis][k] = k % 100 < 70 && k > 0 ? fmin(x[axis][k - 1] * 1.004, span->high)
                         : k % 100 < 75  ? store->store.nodes[axis][(k / 100 + axis) % span->count]
                         : k % 100 < 77  ? (k % 2 ? span->low : span->high)
                         : k % 100 == 77 ? 2 * span->high
                                         : random_scale(&seed, span->low, span->high);
        }
}

static inveos_status run(const inveos_query *query, double x[AXIS_COUNT][POINTS],
                         const double *guess, double results[POINTS][WANTED], int *statuses)
{
    inveos_output outputs[WANTED];
    for (int r = 0; r < WANTED; r++)
        outputs[r] = (inveos_output){&results[0][r], WANTED};
    return inveos_query_batch(query, POINTS, (inveos_input[]){{x[0], 1}, {x[1], 1}, {x[2], 1}},
                              &(inveos_input){guess, 1}, outputs, statuses);
}

static void compare_ways(inveos_query *query, double x[AXIS_COUNT][POINTS], const double *guess)
{
    static double results[POINTS][WANTED];
    int statuses[POINTS];
    ck_assert_ptr_nonnull(query->runner);
    ck_assert_int_eq(run(query, x, guess, results, statuses), INVEOS_OUTSIDE);
    for (int k = 0; k < POINTS; k++) {
        const double given[] = {x[0][k], x[1][k], x[2][k]};
        double alone[WANTED], general[WANTED];
        ck_assert(inveos_query_point(query, given, &guess[k], alone) == statuses[k] &&
                  query_detour(query, given, NULL, general) == statuses[k]);
        ck_assert_mem_eq(alone, results[k], sizeof alone);
        for (int r = 0; r < WANTED && statuses[k] >= 0; r++)
            assert_close(alone[r], general[r], 1e-9);
    }
}

static size_t detours;

static inveos_status counted_detour(const inveos_query *query, const double *given,
                                    const double *guesses, double *results)
{
    detours++;
    return query_detour(query, given, guesses, results);
}

START_TEST(a_batch_equals_its_points_and_agrees_with_the_general_way)
{
    static const inveos_quantity levels[] = {INVEOS_T, INVEOS_E, INVEOS_S, INVEOS_P};
    static const inveos_quantity wanted[WANTED] = {
        INVEOS_T,  INVEOS_RHO, INVEOS_P,      INVEOS_E,     INVEOS_S,
        INVEOS_CV, INVEOS_CS2, INVEOS_GAMMA1, INVEOS_DP_DE, INVEOS_DP_DRHO_E};
    static double x[AXIS_COUNT][POINTS], guess[POINTS];
    setenv("INVEOS_KERNELS", sets[_i / 2], 1);
    inveos_store *store = store_of(ideal_gas, small_mesh, schemes[_i % 2]);
    for (size_t task = 0; task < COUNT_OF(levels); task++) {
        const int axis = levels[task] == INVEOS_P ? AXIS_N : AXIS_T;
        inveos_quantity given[] = {INVEOS_T, INVEOS_NB, INVEOS_YQ};
        inveos_query *query;
        draw_points(store, x);
        for (int k = 0; k < POINTS; k++) {
            guess[k] = (const double[]){1.01, 0.6, 0, NAN, 30, -1, 1}[k % 7] * x[axis][k];
            if (x[AXIS_Y][k] < 1)
                x[axis][k] = value_at(store, inveos_quantity_name(store, levels[task]), x[0][k],
                                      x[1][k], x[2][k]);
        }
        given[axis] = levels[task];
        ck_assert_int_eq(inveos_query_create(store, given, 3, wanted, WANTED, &query, NULL),
                         INVEOS_OK);
        query->route.detour = counted_detour;
        detours = 0;
        compare_ways(query, x, guess);
        ck_assert_uint_lt(detours, POINTS / 10);
        inveos_query_free(query);
    }
    inveos_close(store);
}
END_TEST

START_TEST(a_root_is_good_to_rounding_in_the_cell_at_zero)
{
    inveos_store *store =
        store_of(fermi_liquid, (struct span[]){{0, 10, 12}, {0.1, 0.5, 20}, {0.3, 0.3, 1}},
                 INVEOS_SCHEME_POTENTIAL);
    for (int k = 0; k < 200; k++) {
        const double T = 10 * pow(0.95, k);
        double found = 0;
        ck_assert_int_eq(inveos_temperature_from_entropy(store, value_at(store, "s", T, 0.2, 0),
                                                         0.2, 0, 3, &found),
                         INVEOS_OK);
        assert_within(found, T, 1e-12, 10);
    }
    inveos_close(store);
}
END_TEST

void add_routes_tests(TCase *tests)
{
    tcase_add_test(tests, exp_and_log_are_good_to_the_last_place);
    tcase_add_loop_test(tests, a_batch_equals_its_points_and_agrees_with_the_general_way, 0,
                        2 * (int)COUNT_OF(sets));
    tcase_add_test(tests, a_root_is_good_to_rounding_in_the_cell_at_zero);
}
