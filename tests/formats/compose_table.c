/* The CompOSE reader, on files written out by hand. */
#include "formats/registry.h"
#include "tests/test.h"

#include <sys/stat.h>

#define HEADER "1000 999 1\n"
#define ROW(indices, q1) indices " " q1 " 2 0.003 0.004 0.005 0.006 0.007 0\n"
#define ROWS ROW("0 5 1", "1") ROW("0 6 1", "2") ROW("1 5 1", "3") ROW("1 6 1", "4")

static void write_tiny_table(void)
{
    write_text("eos.t", "0\n1\n0.\n2.\n");
    write_text("eos.nb", "5\n6\n0.1\n0.5\n");
    write_text("eos.thermo", HEADER ROWS);
}

static inveos_status read_here(struct table *table, inveos_error *error)
{
    return table_read((const char *[]){"."}, 1, &(struct read_options){0}, table, error);
}

START_TEST(columns_are_scaled_by_the_files_own_mass)
{
    struct table table;
    write_tiny_table();
    ck_assert_int_eq(read_here(&table, NULL), INVEOS_OK);
    ck_assert(table.has_leptons && table.baryon_mass == 1000 && table.count[AXIS_Y] == 1);
    const double want[COMPOSE_FIELDS] = {
        [FIELD_P] = 1,    [FIELD_S] = 2, [FIELD_MU_B] = 3, [FIELD_MU_Q] = 4,
        [FIELD_MU_L] = 5, [FIELD_F] = 6, [FIELD_E] = 7};
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        assert_close(table.field[field][spline_offset(table.count, (int[]){0, 1, 0})], want[field],
                     1e-15);
    table_free(&table);
}
END_TEST

/* Axes of different lengths and ranges, with no symmetry, show any two of them swapped. */
START_TEST(rows_in_any_order_land_on_their_nodes)
{
    enum { ROW_COUNT = 5 * 7 * 3 };
    write_text("m.t", "0 4\n1 2 3 4 5\n");
    write_text("m.nb", "1\n7\n.1\n.2\n.3\n.4\n.5\n.6\n.7");
    write_text("m.yq", "-1\r\n1\r\n0.01\r\n0.02\r\n0.03\r\n");
    FILE *file = fopen("m.thermo", "w");
    ck_assert_ptr_nonnull(file);
    fputs(HEADER, file);
    for (int k = 0; k < ROW_COUNT; k++) {
        const int row = k * 47 % ROW_COUNT, i = row % 5, j = row / 5 % 7, y = row / 35;
        fprintf(file, "%d %d %d 1 %d 0 0 0 0 0 0\n", i, j + 1, y - 1, 100 * i + 10 * j + y);
    }
    fclose(file);
    struct table table;
    ck_assert_int_eq(
        table_read((const char *[]){"m.thermo"}, 1, &(struct read_options){0}, &table, NULL),
        INVEOS_OK);
    ck_assert_uint_eq(table_size(&table), ROW_COUNT);
    for (size_t node = 0; node < ROW_COUNT; node++) {
        double x[AXIS_COUNT];
        table_position(&table, node, x);
        assert_within(table.field[FIELD_S][node],
                      100 * (x[AXIS_T] - 1) + 100 * x[AXIS_N] - 10 + 100 * x[AXIS_Y] - 1, 1e-12, 1);
    }
    table_free(&table);
}
END_TEST

START_TEST(sparse_composition_rows_leave_zeros)
{
    struct table table;
    write_tiny_table();
    write_text("eos.compo", "0 5 1 1 1 10 1 0\n0 6 1 2 1 11 0.5 1 7 50 20 0.01\n1 6 1 1 0 0\n");
    write_text("eos.micro", "0 5 1 1 10041 0.9\n0 6 1 0\n1 5 1 0\n1 6 1 0\n");
    ck_assert_int_eq(read_here(&table, NULL), INVEOS_OK);
    ck_assert(table_column(&table, COLUMN_PARTICLE, 10)[0] == 1 &&
              table_column(&table, COLUMN_PARTICLE, 10)[2] == 0);
    ck_assert(table_column(&table, COLUMN_SET_A, 7)[2] == 50 &&
              table_column(&table, COLUMN_SET_Z, 7)[2] == 20);
    ck_assert(table_column(&table, COLUMN_SET_AMOUNT, 7)[2] == 0.01 &&
              table_column(&table, COLUMN_PHASE, 0)[2] == 2);
    ck_assert(table_column(&table, COLUMN_MICRO, 10041)[0] == 0.9);
    ck_assert(table.present[0] && !table.present[1]);
    table_free(&table);
}
END_TEST

static const struct {
    const char *file, *text, *message;
} defects[] = {
    {"eos.thermo", "", "eos.thermo:1: the file is empty"},
    {"eos.thermo", HEADER, "eos.thermo:1: the file has no rows"},
    {"eos.thermo", ROWS, "eos.thermo:1: the neutron mass is 0 MeV"},
    {"eos.thermo", "1000 999\n" ROWS, "eos.thermo:1: the line ends where the lepton flag"},
    {"eos.thermo", HEADER ROW("0 5 1", "1") "0 6 1 2 2 0.0",
     "eos.thermo:3: the line ends where Q4"},
    {"eos.thermo", HEADER ROW("0 5 1", "1") ROW("0 6 1", "2") ROW("1 5 1", "3"),
     "eos.thermo:4: the file ends after 3 of 4 rows"},
    {"eos.thermo", HEADER ROW("0 5 1", "1x"),
     "eos.thermo:2: expected a number for Q1 (p/nb), found '1x'"},
    {"eos.thermo", HEADER ROWS ROW("1 6 1", "NaN"), "eos.thermo:6: Q1 (p/nb) is NaN"},
    {"eos.thermo", HEADER ROWS ROW("2 6 1", "1"),
     "eos.thermo:6: the T index is 2, outside the 0 to 1 of eos.t"},
    {"eos.thermo", HEADER ROWS ROW("1 6 2", "1"), "there is no eos.yq"},
    {"eos.thermo", HEADER ROW("0.5 5 1", "1"), "expected an integer for the T index"},
    {"eos.thermo", HEADER "0 5 1 1 1 1 1 1 1 1 2000000000\n",
     "eos.thermo:2: the number of additional values is 2000000000"},
    {"eos.nb", "5\n6\n0.5\n0.1\n", "eos.nb:4: nb must rise"},
    {"eos.nb", "5\n6\n0\n0.1\n", "eos.nb:3: nb cannot be 0"},
    {"eos.nb", "5\n6\n0.1\n", "eos.nb:3: the file ends after 1 of the 2 values"},
    {"eos.nb", "5\n6\n0.1\n0.2\n0.3\n", "eos.nb:5: 3 values, but"},
    {"eos.nb", "1\n1000000000\n0.1\n", "eos.nb:2: 1000000000 nodes are declared"},
    {"eos.nb", NULL, "eos.nb, are missing"},
    {"eos.t", "0\n1\n0\ninf\n", "eos.t:4: expected a finite number for T"},
    {"eos.t", NULL, "there is no eos.t"},
    {"eos.compo", "0 5 1 1 2 10 0.5\n", "eos.compo:1: the line ends where an id"},
    {"eos.thermo", NULL, "no table in a known format"},
};

START_TEST(a_defect_is_named_with_its_line_and_harms_no_store)
{
    inveos_error error;
    write_tiny_table();
    if (defects[_i].text)
        write_text(defects[_i].file, defects[_i].text);
    else
        remove(defects[_i].file);
    ck_assert_int_eq(mkdir("out", 0700), 0);
    write_text("out/old.h5", "earlier store");
    ck_assert_int_lt(inveos_build((const char *[]){"."}, 1, "out/old.h5", NULL, &error), 0);
    assert_contains(error.message, defects[_i].message);
    char *kept = read_file("out/old.h5", NULL);
    ck_assert_str_eq(kept, "earlier store");
    free(kept);
    ck_assert(remove("out/old.h5") == 0 && remove("out") == 0); /* so nothing else was left there */
}
END_TEST

void add_compose_table_tests(TCase *tests)
{
    tcase_add_test(tests, columns_are_scaled_by_the_files_own_mass);
    tcase_add_test(tests, rows_in_any_order_land_on_their_nodes);
    tcase_add_test(tests, sparse_composition_rows_leave_zeros);
    tcase_add_loop_test(tests, a_defect_is_named_with_its_line_and_harms_no_store, 0,
                        COUNT_OF(defects));
}
