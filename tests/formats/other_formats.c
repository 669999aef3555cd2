/* One ideal gas in every format, against cgs numbers with constants of their own. */
#include "formats/registry.h"
#include "support/hdf.h"
#include "tests/formats/gas_files.h"
#include "tests/test.h"

#include <sys/stat.h>
#include <zlib.h>

/* As the file "table", or for CompOSE that folder. */
static void write_format(int format)
{
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    gas_files[format].write(file);
    ck_assert_int_eq(fclose(file), 0);
    if (format != GAS_COMPOSE)
        return;
    char *text = read_file("table", NULL), *rest = NULL, name[64];
    ck_assert(remove("table") == 0 && mkdir("table", 0700) == 0);
    for (int k = 0; k < GAS_COMPOSE_FILES; k++) {
        snprintf(name, sizeof name, "table/GAS_eos.%s", gas_compose_endings[k]);
        write_text(name, strtok_r(k == 0 ? text : NULL, "\f", &rest));
    }
    free(text);
}

static inveos_store *built(const char *options)
{
    inveos_store *store = NULL;
    const struct run *run = run_inveos(NULL, "build table -o store.h5 %s", options);
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    ck_assert_int_eq(
        inveos_open("store.h5",
                    &(inveos_open_options){sizeof(inveos_open_options), INVEOS_UNITS_CGS,
                                           .baryon_mass = GAS_MASS, .columns = "all"},
                    &store, NULL),
        INVEOS_OK);
    return store;
}

static void assert_is_the_gas(inveos_store *store, bool nuclear)
{
    const double T = 1.7e10, rho = 3e9, work = 1.3 * GAS_CONSTANT * T, c2 = 8.987551787e20;
    const double want[] = {rho * work, 1.5 * work,
                           1.3 * GAS_CONSTANT * (1.5 * log(T / GAS_KELVIN) - log(rho / GAS_GRAMS)),
                           5 * work / 3 / (1 + 2.5 * work / c2)};
    double found[COUNT_OF(want)];
    ck_assert_int_eq(ask(store, nuclear ? "T,rho,Yq" : "T,rho", (double[]){T, rho, 0.3}, NULL,
                         "p,e,s,cs2", found),
                     INVEOS_OK);
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(found[k], want[k], 2e-5);
    inveos_close(store);
}

START_TEST(every_format_gives_the_same_gas)
{
    write_format(_i);
    inveos_store *store = built("--radiation omit");
    ck_assert_str_eq(store->store.header->source_format, gas_files[_i].format);
    assert_is_the_gas(store, gas_files[_i].nuclear);
}
END_TEST

/* The gas has mu_b = T (1 + Y + g) and a potential T g for each unit of Y, with g = 1.5 - s / (1 +
 * Y). */
START_TEST(hempels_and_shens_zeros_holes_and_nuclei_are_understood)
{
    const double T = 1.21, n = 1.44e-6, g = 1.5 - 1.5 * log(T) + log(n);
    double found[6];
    write_format(_i);
    inveos_store *store = built("");
    ck_assert_int_eq(store->store.header->node_count[AXIS_N], 9);
    ck_assert_double_eq(store->store.nodes[AXIS_Y][1], 0.3);
    ck_assert_int_eq(ask(store, "T,rho,Yq", (double[]){T * GAS_KELVIN, n * GAS_GRAMS, 0.3}, NULL,
                         _i == GAS_HEMPEL   ? "mu_b,mu_l,Y_n,Yav_999,Zav_999,Y_He4"
                         : _i == GAS_SHEN98 ? "mu_b,mu_q,Y_n,Yav_999,Zav_999,Yav_998"
                                            : "mu_b,mu_q,Y_n,Yav_999,Zav_999,Y_He4",
                         found),
                     INVEOS_OK);
    const double want[] = {GAS_MASS + T * (1.3 + g),        T * g, 0.3, 0.005, 26,
                           _i == GAS_HEMPEL ? 0.0525 : 0.08};
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(found[k], want[k], k == 0 ? 1e-8 : 1e-6);
    inveos_close(store);
}
END_TEST

/* The heavy nuclei are set 999 in Hempel's file, and set 1 in a stellarcollapse file. */
START_TEST(species_have_one_name_in_every_format)
{
    const double want[] = {0.3, 0.21, 0.28, 56, 26};
    write_format(GAS_HEMPEL);
    if (_i)
        run_shell("$INVEOS_BUILD/inveos table table -o out --format stellarcollapse --T 1,1.9,9 "
                  "--Yq 0.2,0.4,3 --rho 2e9,6e9,10 && mv out table");
    inveos_close(built(""));
    char *at = strchr(run_inveos("1.5 2e-6 0.3\n", "eval store.h5 --given T,nb,Yq --print "
                                                   "X_n,X_alpha,X_heavy,A_heavy,Z_heavy")
                          ->out,
                      '\n');
    ck_assert_ptr_nonnull(at);
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(strtod(at, &at), want[k], 1e-6);
}
END_TEST

START_TEST(a_shen_file_that_stops_early_is_refused)
{
    size_t size;
    write_format(GAS_EOS2);
    char *text = read_file("table", &size);
    write_file("table", text, (size_t)(strchr(text + size - 2000, '\n') + 1 - text));
    free(text);
    assert_contains(run_inveos(NULL, "build table -o x")->err, "looks truncated");
}
END_TEST

/* Against the expansion of a hot electron gas to second order in its mass. */
START_TEST(leptons_are_added_to_baryons_only)
{
    const double T = 1.9, n = 1e-6, hc = 197.3269804593, pi = 3.14159265358979, m = 0.51099895 / T;
    const double light = pi * pi * pow(T, 4) / (45 * pow(hc, 3)),
                 mu = 3 * 0.3 * n * pow(hc, 3) / (T * T);
    inveos_store *store = NULL;
    write_format(GAS_SHEN98);
    ck_assert_int_eq(run_inveos(NULL, "build table -o store.h5 --add-leptons")->exit_status, 0);
    ck_assert_int_eq(inveos_open("store.h5", NULL, &store, NULL), INVEOS_OK);
    const double mu_e = value_at(store, "mu_l", T, n, 0.3) - value_at(store, "mu_q", T, n, 0.3);
    assert_close(mu_e * (1 + (pow(mu_e / T, 2) - 1.5 * m * m) / (pi * pi)), mu, 1e-3);
    assert_close(value_at(store, "p", T, n, 0.3),
                 1.3 * n * T + light * (2.75 + (7.5 * pow(mu_e / T, 2) - 3.75 * m * m) / (pi * pi) +
                                        3.75 * pow(mu_e / T / pi, 4)),
                 3e-3);
    inveos_close(store);
    write_format(GAS_HEMPEL);
    assert_contains(run_inveos(NULL, "build table -o x --add-leptons")->err, "it has them already");
}
END_TEST

START_TEST(written_tables_hold_the_same_gas)
{
    write_format(GAS_PYCOMPOSE);
    inveos_close(built(""));
    const struct run *run = run_inveos(
        NULL, "table store.h5 -o table --T 1,1.9,9 --Yq 0.2,0.4,3 %s",
        _i ? "--nb 1e-6,4e-6,10 --format athtab" : "--rho 2e9,6e9,10 --format stellarcollapse");
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    assert_is_the_gas(built(""), true);
    run = run_inveos(
        NULL,
        "table store.h5 -o other --format athtab --T 1,1.9,9,lin --Yq 0.2,0.4,3 --nb 2e-6,3e-6,4");
    assert_contains(run->err, "T in logarithmic steps");
    run = run_inveos(
        NULL, "table store.h5 -o other --format athtab --T 1,9,9 --Yq 0.2,0.4,3 --nb 2e-6,3e-6,4");
    assert_contains(run->err, "at every node");
    ck_assert(!file_exists("other"));
}
END_TEST

/* What a driver reads, but our own reader does not, at the first node. */
START_TEST(a_written_stellarcollapse_table_has_its_derivatives)
{
    static const char *const names[] = {"cs2",     "gamma", "dedt", "dpderho",
                                        "dpdrhoe", "Xh",    "Abar", "Xa"};
    const double work = 1.3 * GAS_CONSTANT * GAS_KELVIN * 1.5,
                 want[] = {5 * work / 3, 5.0 / 3, work, 2e9 * 2 / 3, work, 0.28, 56, 0.21};
    double values[8];
    struct hdf hdf;
    write_format(GAS_HEMPEL);
    run_inveos(NULL,
               "table table -o out --format stellarcollapse --baryon-mass %.11g --T 1.5,1.7,2 "
               "--rho 2e9,3e9,2 --Yq 0.3,0.4,2",
               GAS_MASS);
    ck_assert(hdf_open(&hdf, "out", NULL));
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        ck_assert(hdf_read(&hdf, names[k], H5T_NATIVE_DOUBLE, COUNT_OF(values), values));
        assert_close(values[0], want[k], 1e-4);
    }
    hdf_end(&hdf, NULL);
}
END_TEST

START_TEST(a_claim_of_a_billion_nodes_and_a_bomb_are_refused)
{
    static char blanks[1 << 20];
    memset(blanks, ' ', sizeof blanks);
    write_text("table", "<metadatabegin>\n<pointsbegin>\nnb=1000\nyq=1000\nt=1000\n<fieldsbegin>"
                        "\nQ1\nQ2\nQ3\nQ4\nQ5\nQ6\nQ7\n<fieldsend>\n");
    assert_contains(run_inveos(NULL, "build table -o x")->err, "declares 56000024000 bytes");
    write_text("eos.nb", "1\n1000000000\n1e-3\n");
    write_text("eos.thermo", "939 938 1\n");
    assert_contains(run_inveos(NULL, "build eos.nb -o x")->err, "limit");
    gzFile bomb = gzopen("bomb.gz", "w");
    for (int k = 0; k < 64; k++)
        gzwrite(bomb, blanks, sizeof blanks);
    gzclose(bomb);
    assert_contains(run_inveos(NULL, "build bomb.gz -o x")->err, "100 times its size");
}
END_TEST

START_TEST(the_official_programs_grids_are_tables)
{
    static const char *const jobs[][2] = {{"09_hdf5_grid", "nodes [3, 4, 2]"},
                                          {"v1_hdf5_grid", "nodes [3, 4, 2]"},
                                          {"11_hdf5_beta_grid", "an energy: 7"},
                                          {"10_hdf5_list", "a list of points"}};
    const struct run *run = run_inveos(NULL, "check %s/%s/eoscompose.h5",
                                       real_table_path("compose_golden"), jobs[_i][0]);
    assert_contains(_i < 2 ? run->out : run->err, jobs[_i][1]);
}
END_TEST

START_TEST(a_sub_table_gives_the_electrons_temperature)
{
    double T = 0;
    write_format(GAS_LANL);
    inveos_store *store = built("--sub-table 304 --material 1234 --format sesame");
    ck_assert_int_eq(
        ask(store, "e,rho", (double[]){0.45 * GAS_CONSTANT * 1.7e10, 3e9}, NULL, "T", &T),
        INVEOS_OK);
    assert_close(T, 1.7e10, 1e-5);
    inveos_close(store);
    assert_contains(run_inveos(NULL, "build table -o x --sub-table 303")->err, "no sub-table 303");
    assert_contains(run_inveos(NULL, "build table -o x --format athtab")->err,
                    "no table in the athtab");
}
END_TEST

/* The parsers that are ours; HDF5 has its own. */
START_TEST(a_damaged_file_is_read_or_refused_by_name)
{
    size_t size;
    uint64_t seed = (uint64_t)_i;
    write_format(_i);
    char *bytes = read_file("table", &size);
    for (int trial = 0; trial < 200; trial++) {
        const size_t at = (size_t)(random_unit(&seed) * (trial % 2 ? 400 : (double)size - 20));
        const char kept = bytes[at];
        const bool cut = trial % 3 == 0;
        struct table table;
        inveos_error error;
        bytes[at] = "0919 -E\n=<"[trial % 11];
        write_file("table", bytes, cut ? at : size);
        bytes[at] = kept;
        const inveos_status status =
            table_read(&(const char *){"table"}, 1, &(struct read_options){0}, &table, &error);
        ck_assert(status < 0 ? strncmp(error.message, "table", strlen("table")) == 0
                             : !cut || strcmp(table.format, "shen") == 0);
        table_free(&table);
    }
    free(bytes);
}
END_TEST

START_TEST(rows_from_a_spreadsheet_give_the_same_results)
{
    static const char *const sheets[] = {"\xef\xbb\xbfT,NB,yq\r\n1.5,2e-6,0.3\r\n,,\r\n",
                                         "My run;;\nT [MeV];nb;Yq\n1,5;2,0E-06;0,3",
                                         "\"1.5\"\t\"2e-6\"\t\"0.3\"\n"};
    const char *command = "eval store.h5 --given T,nb,Yq --print p";
    write_format(GAS_PYCOMPOSE);
    inveos_close(built(""));
    for (size_t k = 0; k < COUNT_OF(sheets); k++) {
        const struct run *run = run_inveos(sheets[k], "%s", command);
        ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
        assert_close(strtod(strchr(run->out, '\n'), NULL), 1.3 * 3e-6, 1e-5);
    }
    assert_contains(run_inveos("nb,T,Yq\n1,2,3\n", "%s", command)->err, "another order");
    assert_contains(run_inveos("#DIV/0!,2e-6,0.3\n", "%s", command)->err, "found '#DIV/0!'");
    ck_assert_int_eq(run_inveos("l.5 2e-6 0.3\n", "%s", command)->exit_status, 1);
}
END_TEST

/* The first point is a node of the second table, and the other one of the third, which has only 13
 * densities and a wrong energy shift. */
START_TEST(published_sfho_agrees_between_its_formats)
{
    static const char *const folders[] = {"nuclear3d/athenak_SFHo_reduced",
                                          "nuclear3d/pycompose_SFHo",
                                          "nuclear3d/stellarcollapse_SFHo_simple"};
    double p[COUNT_OF(folders)], mu_b[COUNT_OF(folders)];
    for (size_t k = 0; k < COUNT_OF(folders); k++) {
        inveos_store *store = NULL;
        run_inveos(NULL, "build %s -o store.h5", real_table_path(folders[k]));
        ck_assert_int_eq(inveos_open("store.h5", NULL, &store, NULL), INVEOS_OK);
        ck_assert(store_is_certified(&store->store));
        p[k] = value_at(store, "p", 10, 1e-5, 0.305);
        mu_b[k] = value_at(store, "mu_b", 0.182, 7.134e-5, 0.305);
        inveos_close(store);
    }
    assert_close(p[1], p[0], 0.01);
    assert_close(p[2], p[0], 0.2);
    assert_within(mu_b[2], mu_b[0], 0.5, 1);
    assert_contains(run_inveos(NULL, "check %s", real_table_path(folders[2]))->out, "e lies 1.3");
}
END_TEST

void add_other_formats_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_format_gives_the_same_gas, 0, GAS_FILES);
    tcase_add_loop_test(tests, hempels_and_shens_zeros_holes_and_nuclei_are_understood, GAS_HEMPEL,
                        GAS_EOS3 + 1);
    tcase_add_loop_test(tests, species_have_one_name_in_every_format, 0, 2);
    tcase_add_test(tests, a_shen_file_that_stops_early_is_refused);
    tcase_add_test(tests, leptons_are_added_to_baryons_only);
    tcase_add_loop_test(tests, written_tables_hold_the_same_gas, 0, 2);
    tcase_add_test(tests, a_written_stellarcollapse_table_has_its_derivatives);
    tcase_add_test(tests, a_claim_of_a_billion_nodes_and_a_bomb_are_refused);
    if (real_table_path("compose_golden"))
        tcase_add_loop_test(tests, the_official_programs_grids_are_tables, 0, 4);
    tcase_add_test(tests, a_sub_table_gives_the_electrons_temperature);
    tcase_add_loop_test(tests, a_damaged_file_is_read_or_refused_by_name, GAS_ATHTAB, GAS_COLUMNS);
    tcase_add_test(tests, rows_from_a_spreadsheet_give_the_same_results);
    if (real_table_path("nuclear3d"))
        tcase_add_test(tests, published_sfho_agrees_between_its_formats);
}
