/* The command as a user meets it: output, messages and exit statuses. */
#include "tests/test.h"

static void build_ideal_store(void)
{
    struct table table = table_of(ideal_gas, small_mesh, 0);
    write_table(&table, "table", 12);
    const struct run *run = run_inveos(NULL, "build table -o eos.h5 --scheme direct");
    ck_assert_int_eq(run->exit_status, 0);
    ck_assert_str_eq(run->out, "");
    assert_contains(run->err, "certified stable");
}

START_TEST(eval_prints_a_row_for_every_row)
{
    build_ideal_store();
    const struct run *run = run_inveos("# T nb Yq\n2 1e-3 0.5\n\n99 1e-3 0.5\n2 x 0.5\n2 1e-3\n2 "
                                       "1e-3 0.5 7\nnan 1e-3 0.5\n4,1D-3,0.5",
                                       "eval eos.h5 --given T,nb,Yq --print p,status");
    char *rest;
    ck_assert_int_eq(run->exit_status, 1);
    ck_assert(strncmp(run->out, "# p[MeV/fm^3] status\n", 21) == 0);
    assert_close(strtod(run->out + 21, &rest), 3e-3, 1e-10);
    ck_assert_int_eq(rest - run->out - 21, strlen("3.0000000000000000e-03"));
    static const char failures[] =
        " ok\nnan outside\nnan bad_input\nnan bad_input\nnan bad_input\nnan bad_input\n";
    ck_assert(strncmp(rest, failures, strlen(failures)) == 0);
    assert_close(strtod(rest + strlen(failures), NULL), 6e-3, 1e-10);
    assert_contains(run->err,
                    "standard input:4: outside: T is 99, but the table has 0.5 to 20 MeV");
    assert_contains(run->err, "standard input:5: expected a number for nb, found 'x'");
    assert_contains(run->err, "standard input:6: the line ends where Yq");
    assert_contains(run->err, "standard input:7: the row has more");
}
END_TEST

START_TEST(eval_takes_units_policies_and_guesses)
{
    build_ideal_store();
    const struct run *run =
        run_inveos("1e12 4.307133e18 0.5 1e11\n",
                   "eval eos.h5 --given rho,e,Yq --print T --units cgs --guess");
    ck_assert_int_eq(run->exit_status, 0);
    assert_close(strtod(run->out + strlen("# T[K]"), NULL), 2 * 1.160451812e10, 1e-6);
    run = run_inveos("99 1e-3 0.5\n", "eval eos.h5 --given T,nb,Yq --print T --outside clamp");
    ck_assert_int_eq(run->exit_status, 0);
    assert_contains(run->out, "2.0000000000000000e+01");
    assert_contains(run->err, "1 rows have the status clamped");
}
END_TEST

START_TEST(a_built_in_model_goes_through_every_subcommand)
{
    ck_assert_int_eq(
        run_inveos(NULL, "model gas -o gas --T 1,10,12 --nb 1e-5,1e-3,14 --Yq 0.3")->exit_status,
        0);
    ck_assert_int_eq(run_inveos(NULL, "check gas --strict")->exit_status, 0);
    ck_assert_int_eq(run_inveos(NULL, "build gas/eos.thermo -o gas/eos.h5")->exit_status, 0);
    ck_assert_int_eq(run_inveos(NULL, "build gas -o gas/eos.h5 -q")->exit_status, 0);
    assert_contains(run_inveos(NULL, "info gas/eos.h5")->out,
                    "T: nodes 12, min 1, max 10, unit MeV");
    assert_contains(run_inveos(NULL, "info gas/eos.h5 --json")->out, "\"scheme\": \"potential\"");
    ck_assert_int_eq(run_inveos(NULL, "check gas/eos.h5 --json")->exit_status, 0);
    write_text("gas/eos.t", "1 12\n1 2 3 4 5 6 7 8 9 10 11 12\n");
    ck_assert_int_eq(run_inveos(NULL, "check gas")->exit_status, 1);
}
END_TEST

static const char *const misuses[][2] = {
    {"", "Usage"},
    {"frobnicate", "unknown command 'frobnicate'"},
    {"build table", "--output is required"},
    {"build -o x.h5", "usage: inveos build"},
    {"build table -o", "-o needs a value"},
    {"build nowhere -o x.h5", "nowhere: cannot open"},
    {"build table -o nowhere/x.h5", "nowhere/x.h5: cannot write"},
    {"build table -o table", "not a plain file"},
    {"build table -o table/eos.thermo", "among the table's files"},
    {"build table -o x.h5 --scheme best", "--scheme takes auto|potential|direct"},
    {"build table -o x.h5 --degree 2", "1, 3 or 5"},
    {"build table -o x.h5 --frobnicate", "unknown option --frobnicate"},
    {"eval eos.h5 --given T,nb --print p", "this store's axes (T,nb,Yq)"},
    {"eval eos.h5 --given T,nb,Yq --print pressure", "'pressure'"},
    {"eval table/eos.t --given T,nb,Yq --print p", "not an inveos store"},
    {"info table", "table: not an inveos store"},
    {"info eos.h5 --baryon-mass 1.67e-24", "in MeV"},
    {"check nowhere", "nowhere: cannot open"},
    {"model nothing -o x", "unknown model"},
    {"model gas -o x --T 5,1,3", "MIN < MAX"},
    {"model gas -o x --Yq 2", "0 < Yq < 1"},
};

START_TEST(misuse_exits_with_two_and_says_why)
{
    build_ideal_store();
    for (size_t k = 0; k < COUNT_OF(misuses); k++) {
        const struct run *run = run_inveos("", "%s", misuses[k][0]);
        ck_assert_msg(run->exit_status == 2 && *run->out == '\0', "%s", misuses[k][0]);
        assert_contains(run->err, misuses[k][1]);
    }
    ck_assert(!file_exists("x.h5") && !file_exists("x"));
}
END_TEST

START_TEST(help_and_version_go_to_standard_output)
{
    static const char *const commands[] = {"", "build", "eval", "info", "check", "model"};
    ck_assert_str_eq(run_inveos(NULL, "--version")->out, "inveos " INVEOS_VERSION "\n");
    for (size_t k = 0; k < COUNT_OF(commands); k++) {
        const struct run *run = run_inveos(NULL, "%s --help", commands[k]);
        ck_assert(run->exit_status == 0 && strncmp(run->out, "Usage: inveos", 13) == 0 &&
                  *run->err == '\0');
    }
}
END_TEST

void add_command_tests(TCase *tests)
{
    tcase_add_test(tests, eval_prints_a_row_for_every_row);
    tcase_add_test(tests, eval_takes_units_policies_and_guesses);
    tcase_add_test(tests, a_built_in_model_goes_through_every_subcommand);
    tcase_add_test(tests, misuse_exits_with_two_and_says_why);
    tcase_add_test(tests, help_and_version_go_to_standard_output);
}
