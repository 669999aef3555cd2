/* Runs the suites. CK_RUN_SUITE=name picks one. */
#include "tests/test.h"

#include <hdf5.h>

void add_slow_test(TCase *tests, const TTest *test, int rounds, double seconds)
{
    const char *text = getenv("TEST_SECONDS");
    const double limit = text ? strtod(text, NULL) : 0;
    const int kept = limit > 0 && limit < seconds ? (int)(rounds * limit / seconds) : rounds;
    if (kept < rounds)
        printf("Skipped: %d of %d rounds of %s, because of TEST_SECONDS.\n", rounds - kept, rounds,
               test->name);
    if (kept > 0)
        tcase_add_loop_test(tests, test, 0, kept);
}

static void add_suite(SRunner *runner, const char *name, void (*add_tests)(TCase *))
{
    Suite *suite = suite_create(name);
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, 600);
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    srunner_add_suite(runner, suite);
}

int main(void)
{
    SRunner *runner = srunner_create(NULL);
    H5dont_atexit(); /* as the command does */
    if (!real_table_path(""))
        printf("Skipped: the tests on real tables, since REAL_TABLES names no folder.\n");
#define ADD_SUITE(name) add_suite(runner, #name, add_##name##_tests);
    SUITES(ADD_SUITE)
    fflush(stdout);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner), run = srunner_ntests_run(runner);
    srunner_free(runner);
    return failed == 0 && run > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
