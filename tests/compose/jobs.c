/* Jobs on a table of polynomials, which order 3 must give back exactly. */
#include "compose/listing.h"
#include "support/hdf.h"
#include "support/number.h"
#include "tests/compose/files.h"

static const double mass = 939;
static struct rows rows;

/* Less the mass. Then p = 400 n^3 + T^2 n^2, s = 2 T (3 - n), and mu_l = 200 Y - 100 n - T. */
static double free_energy(double T, double n, double Y)
{
    return 200 * n * n - T * T * (3 - n) + 100 * Y * Y;
}

static void write_axis(const char *path, int count, double first, double step)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "0\n%d\n", count - 1);
    for (int k = 0; k < count; k++)
        fprintf(file, "%.17g\n", first + step * k * (1 + 0.1 * k));
    fclose(file);
}

/* T from 0, nb from 0.1 to 1.29, and Yq from 0.1 to 0.55. With `hole`, one node is left out. */
static void write_polynomials(int temperatures, int densities, bool hole)
{
    write_axis("eos.t", temperatures, 0, 1);
    write_axis("eos.nb", densities, 0.1, 0.1);
    write_axis("eos.yq", 6, 0.1, 0.06);
    FILE *parts[] = {fopen("eos.thermo0", "w"), fopen("eos.thermo1", "w")};
    for (int k = 0; k < 2; k++)
        ck_assert(parts[k] && fprintf(parts[k], "%g 938 1\n", mass) > 0);
    for (int node = 0; node < temperatures * densities * 6; node++) {
        const int i = node % temperatures, j = node / temperatures % densities,
                  k = node / temperatures / densities;
        const double T = i * (1 + 0.1 * i), n = 0.1 + 0.1 * j * (1 + 0.1 * j),
                     Y = 0.1 + 0.06 * k * (1 + 0.1 * k);
        const double f = free_energy(T, n, Y), s = 2 * T * (3 - n), work = 400 * n * n + T * T * n,
                     mu_l = 200 * Y - 100 * n - T;
        if (!(hole && i == 5 && j == 5 && k == 5))
            fprintf(parts[node % 2], "%d %d %d %.17g %.17g %.17g 0 %.17g %.17g %.17g 2 7 %.17g\n",
                    i, j, k, work, s, (f + work - Y * mu_l) / mass, mu_l / mass, f / mass,
                    (f + T * s) / mass, T * n);
    }
    fclose(parts[0]);
    fclose(parts[1]);
}

START_TEST(order_3_is_exact_on_polynomials_even_beside_a_hole)
{
    const double T = 4.4, n = 0.5, Y = 0.3, cv = 2 * T * (3 - n),
                 p = 400 * n * n * n + T * T * n * n;
    const double h = mass + free_energy(T, n, Y) + T * cv + p / n, p_T = 2 * T * n * n;
    const double want[] = {T,     n,
                           Y,     p,
                           cv,    (1200 * n * n + 2 * T * T * n + T * p_T * p_T / (n * n * cv)) / h,
                           T * n, 2 * T,
                           400,   200};
    write_polynomials(8, 8, _i);
    write_quantities("3 1 3", "1 13 12\n\n2, 4 7 10 ! a remark", 1);
    write_parameters("3*3", "0 0", 0, "1\n4.4D0 5.0-1 .3");
    assert_contains(run_job("", &rows)->err, "additional quantity 2 is written as asked");
    ck_assert_int_eq(rows.width, COUNT_OF(want));
    for (size_t c = 0; c < COUNT_OF(want); c++)
        assert_close(rows.at[0][c], want[c], 1e-10);
}
END_TEST

START_TEST(equilibrium_and_entropy_have_their_roots_or_no_row)
{
    static const char *const options[] = {"", "--scheme direct"};
    write_polynomials(8, 8, false);
    write_quantities("1 0 0", "2", 1);
    write_parameters("3 3 3", "1 1", 0, "4\n20 1.2 0\n20 0.5 0\n900 0.5 0\n20 0.5 0");
    const struct run *run = run_job(options[_i], &rows);
    assert_contains(run->out, "no solution found for S = 900");
    assert_contains(run->err, "1 of 4 points have no beta equilibrium");
    ck_assert_int_eq(rows.count, 2);
    ck_assert(rows.at[0][AXIS_T] == rows.at[1][AXIS_T]);
    assert_close(rows.at[0][AXIS_T], 4, _i ? 1e-2 : 1e-12);
    assert_close(rows.at[0][AXIS_Y], 0.27, _i ? 1e-2 : 1e-12);
    assert_close(rows.at[0][3], 20, 1e-12);
    read_rows("eos.beta", &rows);
    ck_assert_int_eq(rows.count, 6);
    for (int k = 0; k < rows.count; k++)
        assert_close(rows.at[k][1], rows.at[k][0] / 2, 1e-10);
}
END_TEST

START_TEST(hdf5_keeps_every_solved_value)
{
    double Y[4] = {0};
    struct hdf hdf;
    write_polynomials(8, 8, false);
    write_quantities("1 0 0", "1", 2);
    write_parameters("3 3 3", "1 0", 1, "2 0.5 0\n4 1.2 0\n2 2 1\n0 0 0");
    ck_assert_int_eq(run_inveos(NULL, "compose")->exit_status, 0);
    hdf_open(&hdf, "eoscompose.h5", NULL);
    hdf_read(&hdf, "Parameters/yq", H5T_NATIVE_DOUBLE, 4, Y);
    ck_assert_int_eq(hdf_end(&hdf, NULL), INVEOS_OK);
    assert_close(Y[0], 0.26, 1e-12);
    assert_close(Y[2], 0.27, 1e-12);
    ck_assert(isnan(Y[1]) && isnan(Y[3]));
}
END_TEST

START_TEST(a_cold_table_has_its_sound_speed_and_errors)
{
    write_polynomials(1, 8, false);
    write_text("eos.quantities",
               _i ? "#\n1 0\n#\n12\n#\n0 0\n#\n\n#\n0\n#\n\n#\n2\n#\n5 7\n#\n1\n"
                  : "#\n1 0 0\n#\n12\n#\n0 0\n#\n\n#\n0\n#\n\n#\n2\n#\n5 7\n#\n1\n");
    write_parameters("3 3 3", _i ? "0" : "0 0", 1,
                     _i ? "9 9 1 0\n0.5 0.5 1 0\n0.3 0.3 1 0"
                        : "9 0.5 0.3\n9 0.5 0.3\n1 1 1\n0 0 0");
    assert_contains(run_job("", &rows)->err, "differs from the official");
    ck_assert(rows.at[0][AXIS_T] == 0 && rows.at[0][5] == 0);
    assert_close(rows.at[0][3], 300 / (mass + 59 + 100), 1e-12);
    assert_within(rows.at[0][4], 0, 1e-10, 1);
    ck_assert(file_exists("eos.info.json") == !_i);
}
END_TEST

START_TEST(two_densities_give_a_line)
{
    write_polynomials(8, 2, false);
    write_quantities("1 0 0", "2", 1);
    write_parameters("3 3 3", "0 0", 0, "1\n2 0.12 0.3");
    run_job("", &rows);
    assert_close(rows.at[0][3], 4 * 2.88, 1e-12);
}
END_TEST

static const struct {
    const char *counts, *indices, *orders, *points, *message;
} defects[] = {
    {"1 0 0", "25", "3 3 3", "1\n2 0.5 0.3", "eos.quantities:4: expected an integer from 1 to 24"},
    {"2 0 0", "1", "3 3 3", "1\n2 0.5 0.3",
     "eos.quantities:5: expected the index of regular quantity 2 of 2"},
    {"1 1 0", "1 3", "3 3 3", "1\n2 0.5 0.3",
     "eos.quantities:4: the table has no additional quantity 3"},
    {"1 0 0", "1", "3 4 3", "1\n2 0.5 0.3", "eos.parameters:2: expected an integer from 1 to 3"},
    {"1 0 0", "1", "3 3 3", "2\n2 0.5 0.3", "eos.parameters:9: the file ends"},
    {"1 0 0", "1", "3 3 3", "2\n2 0.5 0.3\n2 NaN 0.3",
     "eos.parameters:10: expected a finite number for nb"},
    {"1 0 0", "1", "3 3 3", "2\n2 0.5 0.3\n7 0.8 0.5", "eos.parameters:10: the table lacks a node"},
    {"1 0 0", "1", "3 3 3", "2\n2 0.5 0.3\n99 0.5 0.3",
     "eos.parameters:10: expected T from 0 to 11.9"},
};

START_TEST(a_failed_job_names_its_line_and_keeps_earlier_outputs)
{
    write_polynomials(8, 8, true);
    write_text("eos.table", "1 2\n");
    write_quantities(defects[_i].counts, defects[_i].indices, 1);
    write_parameters(defects[_i].orders, "0 0", 0, defects[_i].points);
    const struct run *run = run_inveos("3\n", "compose");
    ck_assert_int_eq(run->exit_status, 2);
    assert_contains(run->err, defects[_i].message);
    read_rows("eos.table", &rows);
    ck_assert(rows.count == 1 && rows.width == 2 && !file_exists("eos.report"));
    ck_assert(file_exists("eos.table.incomplete") == (_i >= 6));
}
END_TEST

START_TEST(dialogues_make_a_job_whose_output_does_not_depend_on_threads)
{
    size_t sizes[2];
    char *tables[2];
    write_polynomials(8, 8, false);
    ck_assert_int_eq(run_inveos("1\n99\n1\n2\n0\n0\n0\n", "compose")->exit_status, 0);
    ck_assert_int_eq(run_inveos("2\n3\n3\n", "compose")->exit_status, 2);
    ck_assert(!file_exists("eos.parameters"));
    ck_assert_int_eq(
        run_inveos("2\n3\n3\n3\n0\n0\n1\n1 99\n1 9\n200\n1\n0.2 1\n200\n0\n0.3 0.3\n", "compose")
            ->exit_status,
        0);
    for (int k = 0; k < 2; k++) {
        run_job(k ? "--threads 3" : "--threads 1", &rows);
        tables[k] = read_file("eos.table", &sizes[k]);
    }
    ck_assert(sizes[0] == (size_t)40000 * (4 * LISTED_WIDTH + 1) && sizes[1] == sizes[0] &&
              memcmp(tables[0], tables[1], sizes[0]) == 0);
    assert_close(rows.at[199][3], 4, 1e-12);
    free(tables[0]);
    free(tables[1]);
}
END_TEST

START_TEST(numbers_are_listed_as_gfortran_does_and_read_back)
{
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "   0.0000000000000000     "},     {-0.5, " -0.50000000000000000     "},
                 {1e-6, "   9.9999999999999995E-007"},  {100, "   100.00000000000000     "},
                 {-1e17, "  -1.0000000000000000E+017"}, {NAN, "                       NaN"}};
    char text[LISTED_WIDTH + 1] = "", printed[40];
    uint64_t seed = 5;
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        list_format(cases[k].value, text);
        ck_assert_str_eq(text, cases[k].text);
    }
    for (int k = 0; k < 100000; k++) {
        const double power = pow(10, k % 600 - 300),
                     near[] = {power, nextafter(power, 0), nextafter(power, INFINITY)};
        double value = k < 1800 ? near[k / 600] : power * random_between(&seed, 1, 10), back = 0;
        list_format(value, text);
        snprintf(printed, sizeof printed, "%.16e", value);
        number_scan(printed, '.', &back);
        if (strtold(text, NULL) != strtold(printed, NULL) || back != value)
            ck_abort_msg("%s is listed as %s and read as %.17g", printed, text, back);
    }
}
END_TEST

void add_jobs_tests(TCase *tests)
{
    tcase_add_loop_test(tests, order_3_is_exact_on_polynomials_even_beside_a_hole, 0, 2);
    tcase_add_loop_test(tests, equilibrium_and_entropy_have_their_roots_or_no_row, 0, 2);
    tcase_add_test(tests, hdf5_keeps_every_solved_value);
    tcase_add_loop_test(tests, a_cold_table_has_its_sound_speed_and_errors, 0, 2);
    tcase_add_test(tests, two_densities_give_a_line);
    tcase_add_loop_test(tests, a_failed_job_names_its_line_and_keeps_earlier_outputs, 0,
                        COUNT_OF(defects));
    tcase_add_test(tests, dialogues_make_a_job_whose_output_does_not_depend_on_threads);
    tcase_add_test(tests, numbers_are_listed_as_gfortran_does_and_read_back);
}
