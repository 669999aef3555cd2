/* Batches on several threads. */
#include "support/threads.h"
#include "tests/test.h"

#include <sys/wait.h>
#include <unistd.h>

enum { POINTS = 9001 };

struct run_of_batch {
    double results[2][POINTS];
    int statuses[POINTS];
    inveos_status status;
};

static double e[POINTS], nb[POINTS];

/* `direction` is 1, or -1 to run from the last point. */
static void run_batch(const inveos_store *store, inveos_quantity second, int threads, int direction,
                      struct run_of_batch *run)
{
    inveos_store *own = reopened(store, &(inveos_open_options){.threads = threads});
    const double Y = 0.3;
    const int start = direction > 0 ? 0 : POINTS - 1;
    inveos_query *query;
    ck_assert_int_eq(inveos_query_create(own, (inveos_quantity[]){INVEOS_E, INVEOS_NB, INVEOS_YQ},
                                         3, (inveos_quantity[]){INVEOS_T, second}, 2, &query, NULL),
                     INVEOS_OK);
    run->status = inveos_query_batch(
        query, POINTS, (inveos_input[]){{e + start, direction}, {nb + start, direction}, {&Y, 0}},
        NULL,
        (inveos_output[]){{run->results[0] + start, direction},
                          {run->results[1] + start, direction}},
        run->statuses);
    inveos_query_free(query);
    inveos_close(own);
}

static inveos_store *set_up(void)
{
    struct table table = table_of(ideal_gas, small_mesh, 0);
    for (int k = 0; k < POINTS; k++) {
        e[k] = 2 + 0.003 * k;
        nb[k] = 1e-4 * (1 + k % 4000 * 0.001);
    }
    nb[3000] = 5;
    e[8000] = NAN;
    return store_from(&table, &(inveos_build_options){.threads = 1}, NULL);
}

START_TEST(any_threads_and_order_give_identical_bits)
{
    static struct run_of_batch one, other;
    inveos_store *store = set_up();
    const inveos_quantity second = _i ? INVEOS_GRAD_AD : INVEOS_CS2;
    run_batch(store, second, 1, 1, &one);
    assert_close(one.results[0][1000], 5 / 1.95, 1e-6);
    for (int threads = 2; threads <= 5; threads++) {
        run_batch(store, second, threads, threads % 2 ? -1 : 1, &other);
        ck_assert_mem_eq(one.results, other.results, sizeof one.results);
        ck_assert_int_eq(other.status, threads % 2 ? INVEOS_BAD_INPUT : INVEOS_OUTSIDE);
        ck_assert_int_eq(other.statuses[threads % 2 ? POINTS - 1 - 3000 : 3000], INVEOS_OUTSIDE);
    }
    inveos_close(store);
}
END_TEST

START_TEST(a_parallel_region_and_a_forked_process_get_one_thread)
{
    int most = 0, status;
    threads_for(2);
#pragma omp parallel num_threads(2) reduction(max : most)
    most = threads_for(4);
    ck_assert_int_eq(most, 1);
    const pid_t child = fork();
    if (child == 0)
        _exit(threads_for(4));
    ck_assert(waitpid(child, &status, 0) == child && WEXITSTATUS(status) == 1);
}
END_TEST

void add_batches_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_threads_and_order_give_identical_bits, 0, 2);
    tcase_add_test(tests, a_parallel_region_and_a_forked_process_get_one_thread);
}
