/* Whole tasks through the command, on small tables. */
#include "tests/compose/files.h"

#define IN_SHELL "inveos() { $INVEOS_BUILD/inveos \"$@\"; }; "

static double first_number(const struct run *run)
{
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    return strtod(strchr(run->out, '\n'), NULL);
}

static void write_nuclei(void)
{
    write_text("masses", "26 56 492.26\n");
    ck_assert_int_eq(
        run_inveos(
            NULL,
            "model hempel -o . --masses masses --T 0.2,0.3,5 --nb 1e-8,2e-8,6 --Yq 0.3,0.34,4")
            ->exit_status,
        0);
}

/* A gas with p = R rho T, so chi_T is 1; along the sheared mesh, p goes as T^3.25. */
START_TEST(check_compares_derivatives_across_a_sheared_mesh)
{
    FILE *file = fopen("gas.txt", "w");
    ck_assert_ptr_nonnull(file);
    fputs("T Q P U cv chi_rho chi_T\n", file);
    for (int node = 0; node < 100; node++) {
        const int row = node / 10;
        const double T6 = pow(1.01, node % 10), Q = pow(1.01, row);
        fprintf(file, "%.17g %.17g %.17g %.17g 1.2e8 1 %g\n", 1e6 * T6, Q, 8e13 * Q * pow(T6, 3.25),
                1.2e14 * T6, _i ? 3.25 : 1);
    }
    fclose(file);
    const struct run *run = run_inveos(NULL, "check gas.txt");
    assert_contains(run->out, " cv: ok");
    assert_contains(run->out, "chi_rho: ok");
    assert_contains(run->out, _i ? "chi_T:\n    verdict: failed" : "chi_T: ok");
}
END_TEST

START_TEST(a_sesame_free_energy_of_zeros_gives_no_entropy)
{
    static const double words[] = {2, 2, 1, 2, 100, 200, 1, 2, 2, 4, 3, 3, 6, 6, 0, 0, 0, 0};
    FILE *file = fopen("table", "w");
    ck_assert_ptr_nonnull(file);
    fputs(" 0  1234   301    18   r        0        0   1\n", file);
    for (size_t k = 0; k < COUNT_OF(words); k++)
        fprintf(file, "%15.8E%s", words[k], k % 5 == 4 || k + 1 == COUNT_OF(words) ? "\n" : "");
    fclose(file);
    assert_contains(run_inveos(NULL, "build table -o eos.h5")->err, "the table has no entropy");
    assert_close(first_number(run_inveos("150 1.5\n", "eval eos.h5 --given T,rho --print p")),
                 2.25e10, 1e-12);
}
END_TEST

/* All protons are in iron, so the free neutrons are 1 - 56 Yq / 26. */
START_TEST(composition_comes_through_a_job_and_round_a_hole)
{
    static struct rows rows;
    write_nuclei();
    write_text("eos.quantities", "#\n0 0 0\n#\n\n#\n1 0\n#\n10\n#\n0\n#\n\n#\n0\n#\n\n#\n1\n");
    ck_assert_int_eq(
        run_inveos("2\n3\n3\n3\n0\n0\n0\n1\n0.28 1.9e-8 0.33\n", "compose")->exit_status, 0);
    run_job("--scheme direct", &rows);
    assert_close(rows.at[0][3], 1 - 56 * 0.33 / 26, 1e-6);
    run_shell(IN_SHELL "sed -i 2d eos.thermo; inveos build . -o eos.h5");
    assert_close(
        first_number(run_inveos("0.23 1.2e-8 0.31\n", "eval eos.h5 --given T,nb,Yq --print Y_n")),
        1 - 56 * 0.31 / 26, 1e-6);
}
END_TEST

/* Bound matter has e < 0, which that format holds as a logarithm. */
START_TEST(negative_energies_come_through_a_stellarcollapse_file)
{
    write_nuclei();
    run_shell(IN_SHELL
              "inveos build . -o eos.h5; inveos table eos.h5 -o out --format stellarcollapse --T "
              "0.21,0.29,6 --nb 1.1e-8,1.9e-8,6 --Yq 0.31,0.33,4; inveos build out -o out.h5");
    const double e =
        first_number(run_inveos("0.25 1.5e-8 0.32\n", "eval eos.h5 --given T,nb,Yq --print e"));
    ck_assert_double_lt(e, -5);
    assert_close(
        first_number(run_inveos("0.25 1.5e-8 0.32\n", "eval out.h5 --given T,nb,Yq --print e")), e,
        1e-4);
}
END_TEST

START_TEST(clutter_in_an_archive_is_passed_over)
{
    run_shell(
        IN_SHELL
        "mkdir sun; cd sun; echo 'Read me' >README; inveos model saha -o saha.txt --T 1e6,2e6,6 "
        "--Q 1,2,6 --X 0.7 --Z 0.02; cp saha.txt ._saha.txt; cd ..; tar -czf sun.tgz sun");
    const struct run *run = run_inveos(NULL, "build sun.tgz -o sun.h5");
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    assert_contains(run->err, "README is left out");
}
END_TEST

START_TEST(a_store_with_unloaded_columns_is_not_saved)
{
    inveos_store *store;
    write_nuclei();
    run_inveos(NULL, "build . -o eos.h5");
    ck_assert_int_eq(inveos_open("eos.h5", NULL, &store, NULL), INVEOS_OK);
    ck_assert(inveos_save(store, "copy.h5", NULL) == INVEOS_BAD_ARGUMENT &&
              !file_exists("copy.h5"));
    inveos_close(store);
}
END_TEST

START_TEST(a_link_called_compose_runs_the_job)
{
    static struct rows rows;
    write_nuclei();
    write_quantities("1 0 0", "1", 1);
    write_parameters("3 3 3", "0 0", 0, "1\n0.25 1.5e-8 0.32");
    run_shell("ln -s $INVEOS_BUILD/inveos compose; echo 3 | ./compose");
    read_rows("eos.table", &rows);
    ck_assert(rows.count == 1 && rows.width == 4 && rows.at[0][0] == 0.25);
    write_text("eos.b", "1\n2\n0\n1e15\n");
    assert_contains(run_inveos("3\n", "compose")->err, "magnetic field is not supported");
}
END_TEST

START_TEST(a_full_standard_output_is_an_error)
{
    assert_contains(run_shell(IN_SHELL "inveos --help 2>&1 >/dev/full || echo $?")->out,
                    "standard output: cannot write: No space left on device\n2");
}
END_TEST

void add_journeys_tests(TCase *tests)
{
    tcase_add_loop_test(tests, check_compares_derivatives_across_a_sheared_mesh, 0, 2);
    tcase_add_test(tests, a_sesame_free_energy_of_zeros_gives_no_entropy);
    tcase_add_test(tests, composition_comes_through_a_job_and_round_a_hole);
    tcase_add_test(tests, negative_energies_come_through_a_stellarcollapse_file);
    tcase_add_test(tests, clutter_in_an_archive_is_passed_over);
    tcase_add_test(tests, a_store_with_unloaded_columns_is_not_saved);
    tcase_add_test(tests, a_link_called_compose_runs_the_job);
    if (file_exists("/dev/full"))
        tcase_add_test(tests, a_full_standard_output_is_an_error);
}
