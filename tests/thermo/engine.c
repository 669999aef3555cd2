/* The engine, in every instruction set: its lanes, its one-lane form and the search agree. */
#include "tests/test.h"
#include "tests/trial.h"

enum { POINTS = 1203, WANTED = 13 };

static const char *const sets[] = {"portable",
#ifdef KERNELS_neon
                                   "neon",
#else
                                   "avx2",
#endif
                                   "avx512"};

START_TEST(exp_and_log_are_good_to_the_last_place)
{
    uint64_t seed = 1;
    for (int k = 0; k < 20000; k++) {
        const double x = random_between(&seed, -1, 1) * (k % 2 ? 700 : 1), y = exp(x);
        const double wrong = fmax(fabs(lanes_exp(x) / y - 1), fabs(lanes_log(y) / log(y) - 1));
        const double small = x * pow(0.5, k % 60) / 701;
        assert_close(lanes_exp_less(small, 1), expm1(small), 4 * DBL_EPSILON);
        assert_close(lanes_log1p(small), log1p(small), 4 * DBL_EPSILON);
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
    int deferred = 0;
    ck_assert(!query->plan.needs_search);
    ck_assert_int_eq(run(query, x, guess, results, statuses), INVEOS_OUTSIDE);
    for (int k = 0; k < POINTS; k++) {
        const double given[] = {x[0][k], x[1][k], x[2][k]};
        double alone[WANTED], general[WANTED];
        ck_assert(inveos_query_point(query, given, &guess[k], alone) == statuses[k] &&
                  plan_search(&query->plan, given, &guess[k], general) == statuses[k]);
        deferred += query->plan.evaluator->kernels->point->run(
                        &query->plan, given, &guess[k], (double[WANTED]){0}) == STATUS_DEFERRED;
        ck_assert_mem_eq(alone, results[k], sizeof alone);
        for (int r = 0; r + 1 < WANTED && statuses[k] >= 0;
             r++) /* a node's misfit is either cell's */
            assert_close(alone[r], general[r], 1e-9);
    }
    ck_assert_int_lt(deferred, POINTS / 20);
}

static bool is_runnable(int set)
{
#ifdef KERNELS_avx2
    if (set == 1)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#ifdef KERNELS_avx512
    if (set == 2)
        return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
#ifdef KERNELS_neon
    if (set == 1)
        return true;
#endif
    return set == 0;
}

/* NULL, with a note, if this machine cannot run that set. */
static inveos_store *in_set(const inveos_store *store, int set)
{
    if (!is_runnable(set)) {
        printf("Skipped: a test of the kernels for %s, which do not run here.\n", sets[set]);
        return NULL;
    }
    setenv("INVEOS_KERNELS", sets[set], 1);
    inveos_store *other = reopened(store, &(inveos_open_options){0});
    unsetenv("INVEOS_KERNELS");
    ck_assert_str_eq(other->evaluator.kernels->point->name, sets[set]);
    return other;
}

START_TEST(every_instruction_set_agrees_to_rounding)
{
    inveos_store *store = store_of(supernova_gas, small_mesh, schemes[_i % 2]),
                 *other = in_set(store, _i / 2);
    uint64_t seed = 1;
    for (int k = 0; other && k < 1000; k++) {
        double x[AXIS_COUNT], a[5], b[5];
        trial_point(store, &seed, x);
        ck_assert(ask(store, "T,nb,Yq", x, NULL, "p,e,s,cv,cs2", a) == INVEOS_OK &&
                  ask(other, "T,nb,Yq", x, NULL, "p,e,s,cv,cs2", b) == INVEOS_OK);
        for (int q = 0; q < 5; q++)
            assert_close(a[q], b[q], q < 3 ? 1e-12 : 1e-10);
    }
    if (other)
        assert_trials_pass(other, 300);
    inveos_close(other);
    inveos_close(store);
}
END_TEST

START_TEST(a_result_does_not_depend_on_what_else_is_asked_for)
{
    static const char *const givens[] = {"T,nb,Yq", "e,nb,Yq",   "p,nb,Yq",
                                         "T,p,Yq",  "T,nb,mu_l", "s,p,Yq"};
    inveos_store *store = store_of(supernova_gas, small_mesh, schemes[_i]);
    char all[2048] = "";
    inveos_quantity asked[QUANTITY_COUNT];
    int count = 0;
    uint64_t seed = 1;
    for (inveos_quantity q = 0; q < QUANTITY_COUNT; q++)
        if (!quantity_obstacle(&store->store, q)) {
            snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s", count ? "," : "",
                     quantities[q].name);
            asked[count++] = q;
        }
    for (size_t k = 0; k < 8 * COUNT_OF(givens); k++) {
        double x[AXIS_COUNT], given[AXIS_COUNT], together[QUANTITY_COUNT], alone;
        trial_point(store, &seed, x);
        ask(store, givens[0], x, NULL, givens[k % COUNT_OF(givens)], given);
        ck_assert_int_ge(ask(store, givens[k % COUNT_OF(givens)], given, NULL, all, together), 0);
        for (int r = 0; r < count; r++) {
            ask(store, givens[k % COUNT_OF(givens)], given, NULL, quantities[asked[r]].name,
                &alone);
            ck_assert_msg(alone == together[r], "%s from %s", quantities[asked[r]].name,
                          givens[k % COUNT_OF(givens)]);
        }
    }
    inveos_close(store);
}
END_TEST

/* p = n (4 + (T - 3)^2 (T - 6) / 10) + n^2 turns at T = 3 and 5. */
static struct free_energy turning_gas(double T, double n, double Y)
{
    const double g = 4 + (T - 3) * (T - 3) * (T - 6) / 10, g_T = 3 * (T - 3) * (T - 5) / 10,
                 heat = -20 * T * T;
    (void)Y;
    return (struct free_energy){n * (g * log(n) + n + heat), n * (g_T * log(n) + 2 * heat / T),
                                g * (log(n) + 1) + 2 * n + heat, 0};
}

START_TEST(every_root_of_a_pressure_that_turns_is_found)
{
    inveos_store *store = store_of(
        turning_gas, (struct span[]){{1, 8, 57, true}, {0.5, 2, 25}, {0, 0, 1}}, schemes[_i]);
    const double roots[] = {4 - sqrt(3), 4, 4 + sqrt(3)};
    double T;
    for (int k = 0; k < 4; k++) {
        const double guess = 1.1 * roots[k % 3];
        ck_assert_int_eq(ask(store, "p,nb", (double[]){4.8, 1}, k < 3 ? &guess : NULL, "T", &T),
                         INVEOS_MULTIPLE_ROOTS);
        assert_close(T, roots[k % 3], 1e-4);
    }
    ck_assert_int_eq(ask(store, "p,nb", (double[]){6.6, 1}, (double[]){2}, "T", &T), INVEOS_OK);
    assert_close(T, 7, 1e-4);
    ck_assert_int_eq(
        ask(store, "p,nb", (double[]){5 + 2.25 * -4.5 / 10, 1}, (double[]){7}, "T", &T), INVEOS_OK);
    assert_close(T, 1.5, 1e-4);
    inveos_close(store);
}
END_TEST

START_TEST(a_batch_equals_its_points_and_agrees_with_the_search)
{
    static const inveos_quantity variables[] = {INVEOS_T, INVEOS_E, INVEOS_S,
                                                INVEOS_P, INVEOS_P, INVEOS_MU_L};
    static const int axes[] = {AXIS_T, AXIS_T, AXIS_T, AXIS_T, AXIS_N, AXIS_Y};
    static const inveos_quantity wanted[WANTED] = {
        INVEOS_T,    INVEOS_RHO,      INVEOS_P,      INVEOS_E,     INVEOS_S,
        INVEOS_CV,   INVEOS_CS2,      INVEOS_GAMMA1, INVEOS_DP_DE, INVEOS_DP_DRHO_E,
        INVEOS_MU_B, INVEOS_DCP_DX_P, INVEOS_MISFIT};
    static double x[AXIS_COUNT][POINTS], guess[POINTS];
    inveos_store *base = store_of(supernova_gas, small_mesh, schemes[_i % 2]),
                 *store = in_set(base, _i / 2);
    for (size_t task = 0; store && task < COUNT_OF(variables); task++) {
        const int axis = axes[task];
        inveos_quantity given[] = {INVEOS_T, INVEOS_NB, INVEOS_YQ};
        inveos_query *query;
        draw_points(store, x);
        for (int k = 0; k < POINTS; k++) {
            guess[k] = (const double[]){1.01, 0.6, 0, NAN, 30, -1, 1}[k % 7] * x[axis][k];
            if (x[AXIS_T][k] <= small_mesh[AXIS_T].high)
                x[axis][k] = value_at(store, inveos_quantity_name(store, variables[task]), x[0][k],
                                      x[1][k], x[2][k]);
        }
        given[axis] = variables[task];
        ck_assert_int_eq(inveos_query_create(store, given, 3, wanted, WANTED, &query, NULL),
                         INVEOS_OK);
        compare_ways(query, x, guess);
        inveos_query_free(query);
    }
    inveos_close(store);
    inveos_close(base);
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

void add_engine_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_instruction_set_agrees_to_rounding, 0,
                        2 * (int)COUNT_OF(sets));
    tcase_add_loop_test(tests, a_result_does_not_depend_on_what_else_is_asked_for, 0, 2);
    tcase_add_loop_test(tests, every_root_of_a_pressure_that_turns_is_found, 0, 2);
    tcase_add_test(tests, exp_and_log_are_good_to_the_last_place);
    tcase_add_loop_test(tests, a_batch_equals_its_points_and_agrees_with_the_search, 0,
                        2 * (int)COUNT_OF(sets));
    tcase_add_test(tests, a_root_is_good_to_rounding_in_the_cell_at_zero);
}
