/* Runs the Fortran test program and the example, if a Fortran compiler built them. */
#include "tests/test.h"

START_TEST(the_fortran_interface_gives_an_ideal_gas)
{
    const struct run *run = run_program("fortran_test", NULL, "%s", "");
    ck_assert_msg(run->exit_status == 0, "%.900s%.900s", run->out, run->err);
}
END_TEST

/* Lane-Emden's solution of index 3/2 has a central density of 5.9907 times the mean. */
START_TEST(the_adiabatic_star_is_nearly_a_polytrope)
{
    ck_assert_int_eq(
        run_inveos(NULL, "model saha -o saha.txt --T 5000,1e7,120 --Q 1e-2,10,14 --X 0.7 --Z 0.02")
            ->exit_status,
        0);
    ck_assert_int_eq(run_inveos(NULL, "build saha.txt -o saha.h5")->exit_status, 0);
    const struct run *run = run_program("adiabatic_star", NULL, "saha.h5");
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    assert_close(strtod(strrchr(run->out, ':') + 1, NULL), 5.9907, 0.05);
}
END_TEST

void add_fortran_tests(TCase *tests)
{
    if (!is_available("INVEOS_FORTRAN", "Fortran"))
        return;
    tcase_add_test(tests, the_fortran_interface_gives_an_ideal_gas);
    tcase_add_test(tests, the_adiabatic_star_is_nearly_a_polytrope);
}
