/* A host's own use of HDF5, OpenMP, locales and floating-point traps is not disturbed. */
#define _GNU_SOURCE /* NOLINT: the C library's switch for feenableexcept */
#include "tests/test.h"

#include <fcntl.h>
#include <fenv.h>
#include <float.h>
#include <hdf5.h>
#include <locale.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif

static void build_store(void)
{
    struct table table =
        table_of(ideal_gas, (struct span[]){{1, 4, 6}, {1e-3, 1e-2, 8}, {0.1, 0.5, 2}}, 0);
    write_table(&table, "table", 12);
    ck_assert_int_eq(inveos_build(&(const char *){"table"}, 1, "eos.h5", NULL, NULL), INVEOS_OK);
}

static herr_t count_old_error(void *errors)
{
    ++*(int *)errors;
    return 0;
}

static herr_t count_error(hid_t stack, void *errors)
{
    (void)stack;
    return count_old_error(errors);
}

START_TEST(hdf5_keeps_the_hosts_handler_and_open_files)
{
    static int errors;
    inveos_store *store;
    H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
#ifndef H5_NO_DEPRECATED_SYMBOLS
    if (_i)
        H5Eset_auto1(count_old_error, &errors);
#endif
    build_store();
    const hid_t own = H5Fopen("eos.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    ck_assert_int_eq(inveos_open("eos.h5", NULL, &store, NULL), INVEOS_OK);
    inveos_close(store);
    write_text("bad.h5", "\211HDF\r\n\032\n and no more");
    ck_assert_int_eq(inveos_open("bad.h5", NULL, &store, NULL), INVEOS_BAD_FILE);
    ck_assert(H5Lexists(own, "nodes", H5P_DEFAULT) > 0 && H5Fclose(own) >= 0 && errors == 0);
    ck_assert(H5Fopen("missing.h5", H5F_ACC_RDONLY, H5P_DEFAULT) < 0 && errors == 1);
}
END_TEST

/* A writer holds such a lock. The environment can order HDF5 to ask for one of its own. */
START_TEST(a_store_is_read_under_anothers_lock)
{
    build_store();
    const int writer = open("eos.h5", O_RDWR);
    ck_assert_int_eq(flock(writer, LOCK_EX), 0);
    setenv("HDF5_USE_FILE_LOCKING", _i ? "TRUE" : "", 1);
    ck_assert_int_eq(run_inveos(NULL, "info eos.h5")->exit_status, 0);
    close(writer);
}
END_TEST

/* The Makefile drops such flags, and the source refuses them in any other build. */
START_TEST(fast_mathematics_is_never_compiled_in)
{
    assert_contains(
        run_shell(
            "! cc -ffast-math -E -I$PROJECT -I$PROJECT/src $PROJECT/src/thermo/point.c >/dev/null")
            ->err,
        "cannot be compiled with -ffast-math");
    const char *commands =
        run_shell(
            "MAKEFLAGS= make -n -C $PROJECT BUILD=$PWD/build CFLAGS='-Ofast -ffast-math -flto' "
            "LDFLAGS=-ffast-math $PWD/build/inveos | tr ' ' '\\n' | sort -u | grep '^-[fO]'")
            ->out;
    assert_contains(commands, "-O3");
    ck_assert(!strstr(commands, "-ffast") && !strstr(commands, "-Ofast") &&
              !strstr(commands, "-flto"));
}
END_TEST

#ifdef _OPENMP
START_TEST(a_batch_ends_in_the_child_of_a_host_with_threads)
{
    enum { COUNT = 100000 };
    static double p[COUNT];
    inveos_store *store;
    inveos_query *query;
    int status, threads = 0;
    run_shell("$INVEOS_BUILD/inveos model gas -o table --T 1,4,6 --nb 1e-3,1e-2,8 --Yq 0.3; "
              "$INVEOS_BUILD/inveos build table -o eos.h5");
    ck_assert(inveos_open("eos.h5",
                          &(inveos_open_options){sizeof(inveos_open_options), .threads = 2}, &store,
                          NULL) == 0 &&
              inveos_query_create(store, (inveos_quantity[]){INVEOS_T, INVEOS_NB}, 2,
                                  (inveos_quantity[]){INVEOS_P}, 1, &query, NULL) == 0);
#pragma omp parallel num_threads(2) reduction(+ : threads)
    threads++;
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(60);
        _exit(inveos_query_batch(query, COUNT,
                                 (inveos_input[]){{&(double){2}, 0}, {&(double){5e-3}, 0}}, NULL,
                                 &(inveos_output){p, 1}, NULL) != INVEOS_OK ||
              !(p[COUNT - 1] > 0));
    }
    ck_assert(threads == 2 && waitpid(child, &status, 0) == child && status == 0);
    inveos_query_free(query);
    inveos_close(store);
}
END_TEST

START_TEST(openmp_keeps_the_hosts_setting)
{
    omp_set_num_threads(3);
    build_store();
    ck_assert_int_eq(omp_get_max_threads(), 3);
}
END_TEST
#endif

/* localedef makes a locale with decimal commas, and warns of all that it lacks. */
START_TEST(a_locale_with_decimal_commas_changes_nothing_and_is_kept)
{
    char *reports[2], own[16];
    inveos_store *store;
    inveos_error error;
    write_text("map",
               "<code_set_name> ANSI_X3.4-1968\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n");
    write_text(
        "rules",
        "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    setenv("LOCPATH",
           run_shell("localedef -c -f ./map -i ./rules ./comma || true; printf %s \"$PWD\"")->out,
           1);
    for (int k = 0; k < 2; k++) {
        ck_assert_ptr_nonnull(setlocale(LC_NUMERIC, k ? "comma" : "C"));
        build_store();
        ck_assert_int_eq(inveos_open("eos.h5", NULL, &store, NULL), INVEOS_OK);
        ck_assert_int_eq(inveos_describe(store, _i, &reports[k], NULL), INVEOS_OK);
        inveos_close(store);
    }
    ck_assert_str_eq(reports[0], reports[1]);
    inveos_free(reports[0]);
    inveos_free(reports[1]);
    write_text("table/eos.t", "1\n6\n1.5\n1.25\n2\n3\n4\n5\n");
    ck_assert_int_eq(inveos_build(&(const char *){"table"}, 1, "eos.h5", NULL, &error),
                     INVEOS_BAD_FILE);
    ck_assert_msg(!strstr(error.message, "1,25"), "%s", error.message);
    snprintf(own, sizeof own, "%.1f", 0.5);
    ck_assert_str_eq(own, "0,5");
}
END_TEST

#if defined(__GLIBC__) && defined(__x86_64__)
enum {
    TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW,
    AWKWARD = 9,
    MANY = AWKWARD * AWKWARD * AWKWARD * 4
};

static void call_with_awkward_values(const inveos_store *store)
{
    static const double values[AWKWARD] = {NAN,  INFINITY, -1, 0,      DBL_MIN / 4,
                                           2e-3, 0.3,      2,  DBL_MAX};
    static const inveos_quantity givens[][3] = {{INVEOS_T, INVEOS_NB, INVEOS_YQ},
                                                {INVEOS_E, INVEOS_NB, INVEOS_YQ},
                                                {INVEOS_H, INVEOS_NB, INVEOS_YQ},
                                                {INVEOS_S, INVEOS_P, INVEOS_YQ}};
    static double x[3][MANY], out[MANY];
    for (int k = 0; k < MANY; k++)
        for (int axis = 0, digits = k; axis < 3; axis++, digits /= AWKWARD)
            x[axis][k] = values[digits % AWKWARD];
    for (size_t k = 0; k < COUNT_OF(givens); k++) {
        inveos_query *query;
        ck_assert_int_eq(inveos_query_create(store, givens[k], 3, (inveos_quantity[]){INVEOS_CS2},
                                             1, &query, NULL),
                         INVEOS_OK);
        ck_assert_int_eq(inveos_query_batch(query, MANY,
                                            (inveos_input[]){{x[0], 1}, {x[1], 1}, {x[2], 1}},
                                            (inveos_input[]){{x[2], 1}, {x[0], 1}},
                                            &(inveos_output){out, 1}, NULL),
                         INVEOS_BAD_INPUT);
        inveos_query_free(query);
    }
    for (int k = 0; k < MANY / 4; k++) {
        inveos_stellar_state stellar;
        inveos_state_at(store, x[0][k], x[1][k], x[2][k], &(inveos_state){0});
        inveos_temperature_from_energy(store, x[0][k], x[1][k], 0.3, x[2][k], out);
        inveos_density_from_pressure(store, x[0][k], x[1][k], 0.3, x[2][k], out);
        inveos_energy_range(store, x[0][k], x[1][k], out, out + 1);
        inveos_stellar_state_at(store, x[0][k], x[1][k], 0.3, 0, x[2][k], k % 2, &stellar);
        inveos_brunt_vaisala(&stellar, x[0][k], x[1][k], x[2][k], 1);
        inveos_mesa_state_at(store, x[0][k], x[1][k], 0.3, 0, x[2][k], &(inveos_mesa_state){0});
    }
}

/* A host that is linked with -ffast-math flushes the smallest doubles to zero. */
START_TEST(a_host_that_flushes_to_zero_gets_its_roots)
{
    enum { FLUSH_BITS = 0x8040 };
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | FLUSH_BITS);
    inveos_store *store = store_of(supernova_gas, small_mesh, schemes[_i]);
    assert_trials_pass(store, 300);
    inveos_close(store);
}
END_TEST

/* The worker threads start with the traps set, as in a host that uses OpenMP itself. */
START_TEST(a_host_that_traps_never_dies_in_the_library)
{
    const inveos_open_options options = {sizeof options, .outside = (inveos_outside)_i,
                                         .threads = 2};
    const char *table = "table";
    inveos_store *store;
    char *report;
    build_store();
    feenableexcept(TRAPS);
#pragma omp parallel num_threads(2)
    feenableexcept(TRAPS);
    ck_assert_int_eq(inveos_build(&table, 1, "eos.h5",
                                  &(inveos_build_options){sizeof(inveos_build_options),
                                                          .scheme = schemes[_i % 2]},
                                  NULL),
                     INVEOS_OK);
    ck_assert_int_eq(inveos_open("eos.h5", &options, &store, NULL), INVEOS_OK);
    call_with_awkward_values(store);
    ck_assert_int_eq(inveos_describe(store, 0, &report, NULL), INVEOS_OK);
    inveos_free(report);
    inveos_tov(store, &(inveos_tov_options){sizeof(inveos_tov_options), .Yq = &(double){NAN}}, 1,
               &(inveos_star){0}, NULL);
    ck_assert_int_eq(fedisableexcept(TRAPS), TRAPS);
    inveos_close(store);
}
END_TEST
#endif

void add_host_tests(TCase *tests)
{
#if defined(__GLIBC__) && defined(__x86_64__)
    tcase_add_loop_test(tests, a_host_that_flushes_to_zero_gets_its_roots, 0, 2);
    tcase_add_loop_test(tests, a_host_that_traps_never_dies_in_the_library, 0, 3);
#endif
    tcase_add_loop_test(tests, a_store_is_read_under_anothers_lock, 0, 2);
    tcase_add_test(tests, fast_mathematics_is_never_compiled_in);
    tcase_add_loop_test(tests, hdf5_keeps_the_hosts_handler_and_open_files, 0, 2);
#ifdef _OPENMP
    tcase_add_test(tests, a_batch_ends_in_the_child_of_a_host_with_threads);
    tcase_add_test(tests, openmp_keeps_the_hosts_setting);
#endif
    if (file_exists("/usr/bin/localedef"))
        tcase_add_loop_test(tests, a_locale_with_decimal_commas_changes_nothing_and_is_kept, 0, 2);
    else
        printf("Skipped: the test of locales, since localedef was not found.\n");
}
