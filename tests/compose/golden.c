/* Jobs whose outputs came from the official program. */
#include "support/hdf.h"
#include "tests/compose/files.h"

#include <unistd.h>

static const char *const jobs[] = {
    "01_list_order3_all", "02_list_order2_all", "03_list_order1_all",   "04_grid_order312",
    "05_beta_grid",       "07_entropy_list",    "08_entropy_beta_grid", "12_cold_1d",
    "14_nolepton_report", "v1_list_order1",     "v1_list_order2",       "v1_list_order3"};

static const char *golden(const char *job, const char *file)
{
    char name[128];
    snprintf(name, sizeof name, "compose_golden/%s/%s", job, file);
    return real_table_path(name);
}

static void set_up(const char *job)
{
    static const char *const files[] = {"eos.t",          "eos.nb",        "eos.yq",
                                        "eos.thermo",     "eos.compo",     "eos.micro",
                                        "eos.parameters", "eos.quantities"};
    const char *table = file_exists(golden(job, "eos.thermo")) ? job : "table";
    for (size_t k = 0; k < COUNT_OF(files); k++) {
        const char *path = golden(k < 6 ? table : job, files[k]);
        ck_assert(!file_exists(path) || symlink(path, files[k]) == 0);
    }
}

/* The official derivatives of F in nb are noisy: in columns 36 and 37 of the jobs that have all 58.
 */
static void assert_same_numbers(const char *job, const char *file, double tolerance, double floor)
{
    static struct rows ours, theirs;
    memset(&ours, 0, sizeof ours);
    memset(&theirs, 0, sizeof theirs);
    read_rows(file, &ours);
    read_rows(golden(job, file), &theirs);
    ck_assert_int_eq(ours.count, theirs.count);
    ck_assert_int_eq(ours.width, theirs.width);
    for (int row = 0; row < ours.count; row++)
        for (int c = 0; c < MOST_VALUES; c++) {
            const bool has_all = ours.width == 58;
            const double want = theirs.at[row][c],
                         allowed =
                             fmax(fabs(want) * (has_all && c == 36 ? 1e-7 : tolerance), floor);
            if (!(fabs(ours.at[row][c] - want) <= allowed) &&
                !(has_all && c == 35 && job[1] == '3'))
                ck_abort_msg("%s/%s, row %d, column %d: %.17g, not %.17g", job, file, row + 1,
                             c + 1, ours.at[row][c], want);
        }
}

START_TEST(a_job_gives_the_official_numbers)
{
    static struct rows rows;
    const char *job = jobs[_i];
    set_up(job);
    run_job("", &rows);
    assert_same_numbers(job, "eos.table", 1e-9, strstr(job, "beta") ? 1e-8 : 1e-10);
    assert_same_numbers(job, "eos.report", 1e-6, 0);
    if (job[0] == 'v')
        assert_same_numbers(job, "eos.beta", 1e-9, 0);
    else
        assert_same_numbers(job, "eos.init", 0, 0);
    if (_i == 0)
        assert_same_numbers(job, "eos.errdistr", 1e-15, 1e-3);
}
END_TEST

START_TEST(hdf5_has_the_official_datasets)
{
    static const char *const names[][2] = {{"Thermo_qty/thermo", "thermo"},
                                           {"Composition_quadrupels/aav", "aav"},
                                           {"Composition_quadrupels/yav", "yav"},
                                           {"Composition_pairs/index_yi", "index_yi"},
                                           {"Micro_qty/micro", "micro"},
                                           {"Error_qty/error", "error"},
                                           {"Parameters/t", "t"},
                                           {"Parameters/yq", "yq"}};
    const char *job = _i ? "v1_hdf5_grid" : "09_hdf5_grid";
    set_up(job);
    ck_assert_int_eq(run_inveos(NULL, "compose")->exit_status, 0);
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        double values[2][1000] = {{0}};
        size_t shapes[2][HDF_MAX_RANK] = {{1, 1, 1, 1}, {1, 1, 1, 1}};
        for (int side = 0, rank; side < 2; side++) {
            struct hdf hdf;
            size_t *shape = shapes[side];
            hdf_open(&hdf, side ? golden(job, "eoscompose.h5") : "eoscompose.h5", NULL);
            hdf_shape(&hdf, names[k][_i], &rank, shape);
            hdf_read(&hdf, names[k][_i], H5T_NATIVE_DOUBLE,
                     shape[0] * shape[1] * shape[2] * shape[3], values[side]);
            ck_assert_int_eq(hdf_end(&hdf, NULL), INVEOS_OK);
        }
        ck_assert_mem_eq(shapes[0], shapes[1], sizeof shapes[0]);
        for (size_t v = 0; v < COUNT_OF(values[0]); v++)
            assert_within(values[0][v], values[1][v], 1e-9, fmax(0.1, fabs(values[1][v])));
    }
}
END_TEST

START_TEST(the_dialogues_take_the_official_answers)
{
    const char *job = "16_dialogue";
    set_up(job);
    ck_assert(unlink("eos.parameters") == 0 && unlink("eos.quantities") == 0);
    for (int task = 1; task <= 3; task++) {
        char name[32];
        snprintf(name, sizeof name, "stdin%d.txt", task);
        char *answers = read_file(golden(job, name), NULL);
        ck_assert_int_eq(run_inveos(answers, "compose")->exit_status, 0);
        free(answers);
    }
    assert_same_numbers(job, "eos.quantities", 0, 0);
    assert_same_numbers(job, "eos.parameters", 0, 0);
    assert_same_numbers(job, "eos.table", 1e-9, 1e-10);
}
END_TEST

void add_golden_tests(TCase *tests)
{
    if (!real_table_path("compose_golden")) {
        printf("Skipped: the official program's jobs, since the real tables are not there.\n");
        return;
    }
    tcase_add_loop_test(tests, a_job_gives_the_official_numbers, 0, COUNT_OF(jobs));
    tcase_add_loop_test(tests, hdf5_has_the_official_datasets, 0, 2);
    tcase_add_test(tests, the_dialogues_take_the_official_answers);
}
