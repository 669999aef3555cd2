/* Batches, threads, options and misuse of the public calls. */
#include "tests/test.h"
#include "tests/trial.h"

#include <pthread.h>

enum { POINTS = 3000, THREADS = 8 };

static inveos_query *hydro_query(const inveos_store *store)
{
    inveos_query *query;
    ck_assert_int_eq(inveos_query_create(store, (inveos_quantity[]){INVEOS_E, INVEOS_NB, INVEOS_YQ},
                                         3, (inveos_quantity[]){INVEOS_T, INVEOS_P, INVEOS_CS2}, 3,
                                         &query, NULL),
                     INVEOS_OK);
    return query;
}

START_TEST(a_strided_batch_equals_its_points)
{
    static struct cell {
        double e, n, T, p;
    } cells[POINTS];
    static double cs2[POINTS], want[POINTS][3];
    static int statuses[POINTS], want_statuses[POINTS];
    inveos_store *store = store_of(bound_gas, small_mesh, schemes[_i]);
    inveos_query *query = hydro_query(store);
    const double Y = 0.3;
    const ptrdiff_t stride = sizeof(struct cell) / sizeof(double);
    uint64_t seed = 1;
    for (int k = 0; k < POINTS; k++) {
        double x[AXIS_COUNT];
        trial_point(store, &seed, x);
        cells[k] = (struct cell){k == 700   ? -1e3
                                 : k == 900 ? NAN
                                            : value_at(store, "e", x[0], x[1], Y),
                                 x[1], k % 3 ? x[0] * 1.1 : 0, 0};
        want_statuses[k] =
            inveos_query_point(query, (double[]){cells[k].e, cells[k].n, Y}, &cells[k].T, want[k]);
    }
    /* T is both the guess and a result, and cs2 is written backwards. */
    ck_assert_int_eq(
        inveos_query_batch(
            query, POINTS, (inveos_input[]){{&cells->e, stride}, {&cells->n, stride}, {&Y, 0}},
            &(inveos_input){&cells->T, stride},
            (inveos_output[]){{&cells->T, stride}, {&cells->p, stride}, {cs2 + POINTS - 1, -1}},
            statuses),
        INVEOS_UNREACHABLE);
    for (int k = 0; k < POINTS; k++) {
        const double got[] = {cells[k].T, cells[k].p, cs2[POINTS - 1 - k]};
        ck_assert_int_eq(statuses[k], want_statuses[k]);
        for (int q = 0; q < 3; q++)
            ck_assert(k == 700 || k == 900 ? isnan(got[q]) : got[q] == want[k][q]);
    }
    ck_assert_int_eq(inveos_query_batch(query, 0, NULL, NULL, NULL, NULL), INVEOS_OK);
    ck_assert_int_eq(inveos_query_batch(query, 1, NULL, NULL, NULL, NULL), INVEOS_BAD_ARGUMENT);
    inveos_query_free(query);
    inveos_close(store);
}
END_TEST

struct worker {
    inveos_query *const *queries;
    int step;
    double results[2][POINTS][3];
};

/* Visits the points of both stores in an order of its own. */
static void *work(void *context)
{
    struct worker *worker = context;
    for (int visit = 0; visit < 2 * POINTS; visit++) {
        const int k = visit / 2 * worker->step % POINTS;
        inveos_query_point(worker->queries[visit % 2],
                           (double[]){5 + k * 0.003, 1e-4 * (1 + k % 37), 0.3}, NULL,
                           worker->results[visit % 2][k]);
    }
    return NULL;
}

START_TEST(threads_in_any_order_get_identical_bits)
{
    static struct worker workers[THREADS];
    static const int steps[THREADS] = {1, 7, 11, 13, 17, 19, 23, 2999};
    inveos_store *stores[2];
    inveos_query *queries[2];
    pthread_t threads[THREADS];
    for (int k = 0; k < 2; k++) {
        struct table table = table_of(bound_gas, small_mesh, 0);
        stores[k] =
            store_from(&table, &(inveos_build_options){.scheme = schemes[k], .threads = 1}, NULL);
        queries[k] = hydro_query(stores[k]);
    }
    for (int k = 0; k < THREADS; k++) {
        workers[k].queries = queries;
        workers[k].step = steps[k];
        ck_assert_int_eq(pthread_create(&threads[k], NULL, work, &workers[k]), 0);
    }
    for (int k = 0; k < THREADS; k++) {
        ck_assert_int_eq(pthread_join(threads[k], NULL), 0);
        ck_assert_mem_eq(workers[k].results, workers[0].results, sizeof workers[0].results);
    }
    assert_close(truth_at(bound_gas, workers[3].results[1][0][0], 1e-4, 0.3).e, 5, 1e-2);
    for (int k = 0; k < 2; k++) {
        inveos_query_free(queries[k]);
        inveos_close(stores[k]);
    }
}
END_TEST

START_TEST(options_from_older_and_newer_callers_are_told_apart)
{
    inveos_store *store = store_of(ideal_gas, small_mesh, INVEOS_SCHEME_DIRECT), *other;
    struct {
        inveos_open_options options;
        int newer[4];
    } grown = {{.size = sizeof grown, .units = INVEOS_UNITS_CGS}, {0}};
    const inveos_open_options older = {offsetof(inveos_open_options, baryon_mass), INVEOS_UNITS_CGS,
                                       0, -1};
    inveos_info info = {.size = offsetof(inveos_info, baryon_mass), .baryon_mass = -1};
    inveos_error error;
    size_t size;
    const void *image = inveos_image(store, &size);
    ck_assert_int_eq(inveos_attach(image, size, &older, &other, &error), INVEOS_OK);
    ck_assert(inveos_get_info(other, &info) == INVEOS_OK && info.units == INVEOS_UNITS_CGS &&
              info.baryon_mass == -1);
    inveos_close(other);
    ck_assert_int_eq(inveos_attach(image, size, &grown.options, &other, &error), INVEOS_OK);
    inveos_close(other);
    grown.newer[1] = 1;
    ck_assert_int_eq(inveos_attach(image, size, &grown.options, &other, &error),
                     INVEOS_BAD_ARGUMENT);
    ck_assert_int_eq(inveos_attach(image, size, &(inveos_open_options){0}, &other, &error),
                     INVEOS_BAD_ARGUMENT);
    assert_contains(error.message, "INVEOS_INIT");
    inveos_close(store);
}
END_TEST

START_TEST(a_question_that_the_store_cannot_answer_is_refused)
{
    const struct span flat[] = {{1, 10, 8}, {1e-3, 1e-2, 8}, {0.3, 0.3, 1}};
    static const char *const refused[][2] = {{"T,nb,Yq", "p"}, {"T", "p"},      {"nb,rho", "p"},
                                             {"e,s", "p"},     {"p,p", "T"},    {"T,cv", "p"},
                                             {"T,Yq", "p"},    {"T,mu_l", "p"}, {"T,nb", "dp_dYq"}};
    inveos_store *store = store_of(ideal_gas, flat, INVEOS_SCHEME_AUTO);
    inveos_query *query;
    inveos_state state;
    double value;
    for (size_t k = 0; k < COUNT_OF(refused); k++)
        ck_assert_msg(ask(store, refused[k][0], (double[]){2, 2e-3, 0.3}, NULL, refused[k][1],
                          &value) == INVEOS_BAD_ARGUMENT,
                      "%s", refused[k][0]);
    ck_assert_int_eq(
        inveos_query_create(store, (inveos_quantity[]){INVEOS_T, 999}, 2, NULL, 0, &query, NULL),
        INVEOS_BAD_ARGUMENT);
    ck_assert(inveos_state_at(NULL, 2, 2e-3, 0.3, &state) == INVEOS_BAD_ARGUMENT && isnan(state.p));
    ck_assert_int_eq(inveos_temperature_from_energy(store, 3, 2e-3, 0.3, 0, NULL),
                     INVEOS_BAD_ARGUMENT);
    ck_assert_int_eq(inveos_build(NULL, 1, "x", NULL, NULL), INVEOS_BAD_ARGUMENT);
    ck_assert(inveos_state_at(store, 2, 2e-3, NAN, &state) == INVEOS_OK && state.Yq == 0.3);
    inveos_close(store);
}
END_TEST

void add_interface_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_strided_batch_equals_its_points, 0, 2);
    tcase_add_test(tests, threads_in_any_order_get_identical_bits);
    tcase_add_test(tests, options_from_older_and_newer_callers_are_told_apart);
    tcase_add_test(tests, a_question_that_the_store_cannot_answer_is_refused);
}
