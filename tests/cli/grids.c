/* inveos table, on a thin gas of nucleons for which p = nb T and e = 3 T / 2, nearly. */
#include "support/hdf.h"
#include "tests/compose/files.h"

static struct rows rows;

static void build_gas(void)
{
    ck_assert_int_eq(
        run_inveos(NULL, "model gas -o gas --no-leptons --T 1,4,8 --nb 1e-9,1e-7,40 --Yq 0.2,0.4,3")
            ->exit_status,
        0);
    ck_assert_int_eq(run_inveos(NULL, "build gas -o gas.h5")->exit_status, 0);
}

START_TEST(a_grid_in_pressure_has_a_row_for_every_point)
{
    build_gas();
    ck_assert_int_eq(
        run_inveos(NULL, "table gas.h5 --p 1e-8,1e-6,3 --T 2,3,2 --Yq 0.3 --print nb -o out")
            ->exit_status,
        1);
    read_rows("out", &rows);
    ck_assert(rows.count == 6 && rows.width == 4);
    for (int k = 0; k < 6; k++)
        if (k % 3 == 2)
            ck_assert(rows.at[k][1] == 1e-6 && isnan(rows.at[k][3]));
        else
            assert_close(rows.at[k][3], (k % 3 ? 1e-7 : 1e-8) / (k < 3 ? 2 : 3), 1e-4);
}
END_TEST

START_TEST(hdf5_has_a_dataset_for_each_quantity)
{
    double p[6] = {0};
    struct hdf hdf;
    build_gas();
    ck_assert_int_eq(run_inveos(NULL, "table gas --T 2,3,2 --nb 1e-8,3e-8,3,lin --Yq 0.3 -o out.h5")
                         ->exit_status,
                     0);
    hdf_open(&hdf, "out.h5", NULL);
    hdf_read(&hdf, "p", H5T_NATIVE_DOUBLE, 6, p);
    ck_assert_int_eq(hdf_end(&hdf, NULL), INVEOS_OK);
    assert_close(p[1], 4e-8, 1e-4);
    assert_close(p[5], 9e-8, 1e-4);
}
END_TEST

START_TEST(a_compose_table_reads_back_and_obeys_the_euler_relation)
{
    build_gas();
    ck_assert_int_eq(
        run_inveos(NULL, "table gas.h5 --T 2,3,6 --nb 1e-8,3e-8,6 --Yq 0.3 --format compose -o .")
            ->exit_status,
        0);
    write_text("eos.quantities", "#\n1 0 0\n#\n1\n#\n0 0\n#\n\n#\n0\n#\n\n#\n1\n#\n1\n#\n1\n");
    write_parameters("3 3 3", "0 0", 0, "1\n2.5 2e-8 0.3");
    run_job("", &rows);
    assert_close(rows.at[0][3], 5e-8, 1e-4);
    assert_within(rows.at[0][4], 0, 1e-2, 1);
}
END_TEST

START_TEST(the_input_is_never_replaced)
{
    build_gas();
    assert_contains(run_inveos(NULL, "table gas.h5 --T 2 --nb 1e-8 --Yq 0.3 -o gas.h5")->err,
                    "not replaced");
    assert_contains(
        run_inveos(NULL, "table gas --T 2 --nb 1e-8 --Yq 0.3 --format compose -o gas")->err,
        "not replaced");
    assert_contains(
        run_inveos(NULL, "table gas.h5 --s 9 --nb 1e-8 --Yq 0.3 --format compose -o new")->err,
        "--T, --nb");
}
END_TEST

/* The numbers are those that the official program reports. L is within a unit of its last digit. */
START_TEST(info_gives_the_parameters_of_nuclear_matter)
{
    run_inveos(NULL, "build %s -o matter.h5", real_table_path("compose_golden/14_nolepton_report"));
    const char *line = run_inveos(NULL, "info matter.h5")->out;
    assert_contains(line, "n_sat 0.16003, B_sat 16, K 376.4");
    assert_contains(line, "J 30.282, L ");
    assert_within(strtod(strstr(line, ", L ") + strlen(", L "), NULL), 78.567, 1.01e-3, 1);
}
END_TEST

void add_grids_tests(TCase *tests)
{
    tcase_add_test(tests, a_grid_in_pressure_has_a_row_for_every_point);
    tcase_add_test(tests, hdf5_has_a_dataset_for_each_quantity);
    tcase_add_test(tests, a_compose_table_reads_back_and_obeys_the_euler_relation);
    tcase_add_test(tests, the_input_is_never_replaced);
    if (real_table_path("compose_golden"))
        tcase_add_test(tests, info_gives_the_parameters_of_nuclear_matter);
}
