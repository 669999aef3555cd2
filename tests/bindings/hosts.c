/* Runs the examples, and the tests that are programs of their own: under MPI, and in Python. */
#include "tests/test.h"

#ifdef __APPLE__
#define SHARED_ENDING ".dylib"
#else
#define SHARED_ENDING ".so"
#endif

#define IN_PYTHON                                                                                  \
    "PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=$PROJECT/src/bindings/python "                           \
    "INVEOS_LIBRARY=$INVEOS_BUILD/libinveos" SHARED_ENDING " $INVEOS_PYTHON "

static void write_gas_store(void)
{
    inveos_store *store = store_of(ideal_gas, small_mesh, INVEOS_SCHEME_POTENTIAL);
    ck_assert_int_eq(inveos_save(store, "eos.h5", NULL), INVEOS_OK);
    inveos_close(store);
}

static const struct {
    const char *needs, *language, *line;
} firsts[] = {{"INVEOS_BUILD", "C", "$INVEOS_BUILD/first_c"},
              {"INVEOS_CXX", "C++", "$INVEOS_BUILD/first_cpp"},
              {"INVEOS_FORTRAN", "Fortran", "$INVEOS_BUILD/first_fortran"},
              {"INVEOS_PYTHON", "Python", IN_PYTHON "$PROJECT/examples/first.py"}};

START_TEST(the_first_program_finds_the_temperature)
{
    write_gas_store();
    const struct run *run = run_shell(firsts[_i].line);
    assert_close(strtod(run->out + strlen("T = "), NULL), 30 / (1.5 * 1.3), 1e-5);
    assert_contains(run->out, "MeV, ok");
}
END_TEST

START_TEST(the_gpu_example_runs_on_the_host)
{
    write_gas_store();
    assert_contains(run_shell("$INVEOS_BUILD/gpu eos.h5")->out, "10000 of 10000");
}
END_TEST

#define TUTORIAL_TABLE "nuclear3d/athenak_SFHo_reduced/SFHo_reduced.athtab"

/* The download is replaced by a gas, or by the published table. */
START_TEST(the_tutorial_runs_as_it_is_written)
{
    run_shell(_i ? "cp $REAL_TABLES/" TUTORIAL_TABLE " download"
                 : "$INVEOS_BUILD/inveos model gas -o gas --Yq 0.01,0.5,6 && $INVEOS_BUILD/inveos "
                   "table gas -o download --format athtab --T 0.1,50,12 --nb 1e-6,1,25 --Yq "
                   "0.01,0.5,6");
    const char *out = run_shell("sh $PROJECT/tests/bindings/tutorial.sh")->out,
               *printed = strstr(out, "\nT = "), *inverted = strstr(out, "# T[MeV]");
    ck_assert(printed && inverted);
    assert_close(strtod(printed + strlen("\nT = "), NULL), strtod(strchr(inverted, '\n'), NULL),
                 1e-5);
    if (_i) {
        size_t size;
        char *page = read_file(project_path("docs/tutorial.md"), &size);
        assert_contains(page, printed);
        free(page);
    }
}
END_TEST

/* The last three bounds are the HerEOS paper's, for biquintic interpolation. */
START_TEST(sods_tube_converges)
{
    char *at = (char *)run_shell("$INVEOS_BUILD/sod")->out;
    double errors[6];
    for (size_t k = 0; k < COUNT_OF(errors); k++)
        errors[k] = strtod(strchr(at, ':') + 1, &at);
    ck_assert(errors[1] < errors[0] / 2.5 && errors[2] < errors[1] / 2.5 && errors[2] < 3e-3);
    ck_assert(errors[3] < 1.7e-2 && errors[4] < 2.2e-5 && errors[5] < 2.5e-6);
}
END_TEST

/* A first-order scheme smears the contact over the square root of the number of cells. */
START_TEST(the_relativistic_tube_converges)
{
    char *at = (char *)run_shell("$INVEOS_BUILD/blast")->out;
    double errors[3];
    for (size_t k = 0; k < COUNT_OF(errors); k++)
        errors[k] = strtod(strchr(at, ':') + 1, &at);
    ck_assert(errors[1] < errors[0] / 2 && errors[2] < errors[1] / 2 && errors[2] < 0.05);
}
END_TEST

/* From heavy nuclei to free nucleons. Degree 1 is the usual linear interpolation. */
START_TEST(compression_keeps_the_entropy_of_a_potential_only)
{
    run_inveos(NULL, "model hempel -o table --T 0.1,10,26 --nb 1e-10,1e-3,36 --Yq 0.3");
    for (int linear = 0; linear < 2; linear++) {
        run_inveos(NULL, "build table -o eos.h5 --scheme %s",
                   linear ? "direct --degree 1" : "potential");
        const char *out = run_shell("$INVEOS_BUILD/adiabat eos.h5 0.15 2e-10 0.3")->out;
        const double drift = strtod(strrchr(out, ':') + 1, NULL);
        ck_assert_msg(linear ? drift > 1e-3 : drift < 1e-8, "%s", out);
    }
}
END_TEST

START_TEST(ranks_share_a_store_and_its_failures)
{
    write_gas_store();
    run_shell(_i ? "timeout 120 $INVEOS_MPIRUN -np 2 $INVEOS_BUILD/mpi_fortran_test"
                 : "timeout 120 $INVEOS_MPIRUN -np 4 $INVEOS_BUILD/mpi_test eos.h5");
}
END_TEST

START_TEST(the_python_package_passes_its_tests)
{
    assert_contains(run_shell(IN_PYTHON "-m unittest discover -s $PROJECT/tests/python")->err,
                    "\nOK");
}
END_TEST

void add_examples_tests(TCase *tests)
{
    for (int k = 0; k < (int)COUNT_OF(firsts); k++)
        if (is_available(firsts[k].needs, firsts[k].language))
            tcase_add_loop_test(tests, the_first_program_finds_the_temperature, k, k + 1);
#ifdef _OPENMP
    if (is_available("INVEOS_CXX", "C++"))
        tcase_add_test(tests, the_gpu_example_runs_on_the_host);
#else
    (void)the_gpu_example_runs_on_the_host;
#endif
    tcase_add_loop_test(tests, the_tutorial_runs_as_it_is_written, 0,
                        real_table_path(TUTORIAL_TABLE) ? 2 : 1);
    tcase_add_test(tests, sods_tube_converges);
    tcase_add_test(tests, the_relativistic_tube_converges);
    tcase_add_test(tests, compression_keeps_the_entropy_of_a_potential_only);
}

void add_mpi_tests(TCase *tests)
{
    if (is_available("INVEOS_MPIRUN", "MPI"))
        tcase_add_loop_test(tests, ranks_share_a_store_and_its_failures, 0,
                            1 + is_available("INVEOS_FORTRAN", "Fortran"));
}

void add_python_tests(TCase *tests)
{
    if (is_available("INVEOS_PYTHON", "Python with NumPy"))
        tcase_add_test(tests, the_python_package_passes_its_tests);
}
