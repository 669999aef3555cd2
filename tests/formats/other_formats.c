/* One ideal gas in each binary format and in SESAME, against cgs numbers with constants of their
 * own. */
#include "formats/format.h"
#include "support/hdf.h"
#include "tests/test.h"

enum { TS = 8, DENSITIES = 9, FRACTIONS = 3, NODES = TS * DENSITIES * FRACTIONS };

static const double amu = 931.49410242, gas_constant = 8.314462618e7, kelvin = 1.160451812e10,
                    grams = 1.66053906660e15;

static double T_at(int i)
{
    return pow(1.1, i);
}

static double n_at(int j)
{
    return 1e-6 * pow(1.2, j);
}

/* Q1 to Q7 of (1 + Yq) particles for each atomic mass unit. */
static double gas(int q, int i, int j, int k)
{
    const double T = T_at(i), particles = 1.2 + 0.1 * k,
                 s = particles * (1.5 * log(T) - log(n_at(j))), e = 1.5 * particles * T;
    const double mu_l = (e - T * s) / particles,
                 values[] = {particles * T,     s,      (mu_l + particles * T) / amu, 0, mu_l / amu,
                             (e - T * s) / amu, e / amu};
    return values[q];
}

static void put_axis(struct hdf *hdf, const char *name, int axis, bool logarithmic)
{
    const size_t counts[] = {TS, DENSITIES, FRACTIONS};
    double values[DENSITIES];
    for (int k = 0; k < DENSITIES; k++) {
        values[k] = axis == AXIS_T   ? T_at(k)
                    : axis == AXIS_N ? n_at(k) * (logarithmic ? grams : 1)
                                     : 0.2 + 0.1 * k;
        values[k] = logarithmic ? log10(values[k]) : values[k];
    }
    hdf_write(hdf, name, H5T_NATIVE_DOUBLE, 1, &counts[axis], values);
}

static void finish(struct hdf *hdf)
{
    FILE *file = fopen("table", "wb");
    ck_assert(file && hdf_end(hdf, file) == INVEOS_OK && fclose(file) == 0);
}

static void write_stellarcollapse(void)
{
    static const char *const names[] = {"logpress", "logenergy", "entropy"};
    const double shift = 2e18;
    struct hdf hdf;
    hdf_create(&hdf, "table", NULL);
    put_axis(&hdf, "logtemp", AXIS_T, true);
    put_axis(&hdf, "logrho", AXIS_N, true);
    put_axis(&hdf, "ye", AXIS_Y, false);
    hdf_write(&hdf, "energy_shift", H5T_NATIVE_DOUBLE, 0, NULL, &shift);
    for (int field = 0; field < 3; field++) {
        double values[NODES];
        for (int node = 0; node < NODES; node++) {
            const int j = node % DENSITIES, i = node / DENSITIES % TS, k = node / DENSITIES / TS;
            const double work = gas(0, i, j, k) * kelvin * gas_constant;
            values[node] = field == 0   ? log10(work * n_at(j) * grams)
                           : field == 1 ? log10(1.5 * work + shift)
                                        : gas(1, i, j, k);
        }
        hdf_write(&hdf, names[field], H5T_NATIVE_DOUBLE, 3, (size_t[]){FRACTIONS, TS, DENSITIES},
                  values);
    }
    finish(&hdf);
}

static double pycompose_value(int q, int node)
{
    return gas(q, node % TS, node / TS / FRACTIONS, node / TS % FRACTIONS);
}

static void write_pycompose(void)
{
    struct hdf hdf;
    hdf_create(&hdf, "table", NULL);
    put_axis(&hdf, "t", AXIS_T, false);
    put_axis(&hdf, "nb", AXIS_N, false);
    put_axis(&hdf, "yq", AXIS_Y, false);
    hdf_write(&hdf, "mn", H5T_NATIVE_DOUBLE, 0, NULL, &amu);
    hdf_write(&hdf, "mp", H5T_NATIVE_DOUBLE, 0, NULL, &amu);
    for (int q = 0; q < 7; q++) {
        double values[NODES];
        for (int node = 0; node < NODES; node++)
            values[node] = pycompose_value(q, node);
        hdf_write(&hdf, (char[]){'Q', (char)('1' + q), 0}, H5T_NATIVE_DOUBLE, 3,
                  (size_t[]){DENSITIES, FRACTIONS, TS}, values);
    }
    finish(&hdf);
}

static void put_big_single(FILE *file, double value)
{
    uint32_t bits;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    for (int shift = 24; shift >= 0; shift -= 8)
        fputc((int)(bits >> shift & 255), file);
}

static void write_athtab(void)
{
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    fprintf(file,
            "<metadatabegin>\nversion=1.0\nendianness=big\nprecision=single\n<metadataend>\n<"
            "scalarsbegin>\nmn=%.11g\nmp=938\n<scalarsend>\n"
            "<pointsbegin>\nnb=9\nyq=3\nt=8\n<pointsend>\n<fieldsbegin>"
            "\nQ1\nQ2\nQ3\nQ4\nQ5\nQ6\nQ7\n<fieldsend>\n",
            amu);
    for (int k = 0; k < DENSITIES + FRACTIONS + TS; k++)
        put_big_single(file, k < DENSITIES               ? n_at(k)
                             : k < DENSITIES + FRACTIONS ? 0.2 + 0.1 * (k - DENSITIES)
                                                         : T_at(k - DENSITIES - FRACTIONS));
    for (int k = 0; k < 7 * NODES; k++)
        put_big_single(file, pycompose_value(k / NODES, k % NODES));
    fclose(file);
}

/* The total is the gas at Yq = 0.3, and the electrons have 0.3 / 1.3 of it. */
static void put_sub_table(FILE *file, bool sandia, int id)
{
    enum { RHOS = DENSITIES + 1, HEAD = 2 + RHOS + TS, WORDS = HEAD + 3 * RHOS * TS };
    double words[WORDS] = {RHOS, TS};
    for (int k = 0; k < DENSITIES * TS; k++) {
        const int i = k / DENSITIES, j = k % DENSITIES;
        const double unit = 1e-10 * kelvin * gas_constant * (id == 304 ? 0.3 / 1.3 : 1);
        words[3 + j] = n_at(j) * grams;
        words[2 + RHOS + i] = T_at(i) * kelvin;
        words[HEAD + i * RHOS + j + 1] = unit * gas(0, i, j, 1) * words[3 + j];
        words[HEAD + (TS + i) * RHOS + j + 1] = unit * amu * gas(6, i, j, 1);
        words[HEAD + (2 * TS + i) * RHOS + j + 1] = unit * amu * gas(5, i, j, 1);
    }
    fprintf(file,
            sandia ? " RECORD     TYPE =%5d     NWDS =%8d\n"
                   : " 1  1234%6d%6d   r        0        0   1\n",
            id, WORDS);
    for (int k = 0; k < WORDS; k++)
        fprintf(file, "%*.8E%s", 15 + sandia, words[k],
                k % 5 < 4 && k + 1 < WORDS ? ""
                : sandia                   ? "\n"
                                           : "11111\n");
}

static void write_sesame(bool sandia)
{
    FILE *file = fopen("table", "w");
    ck_assert_ptr_nonnull(file);
    fputs(sandia ? " INDEX      MATID =   1234    NWDS =       0\n"
                 : " 0  1234   101     5   r        0        0   1\na gas\n",
          file);
    put_sub_table(file, sandia, 304);
    put_sub_table(file, sandia, 301);
    fclose(file);
}

static void write_format(int format)
{
    if (format >= 3)
        write_sesame(format == 4);
    else
        (format == 0 ? write_stellarcollapse : format == 1 ? write_pycompose : write_athtab)();
}

static inveos_store *built(const char *options)
{
    inveos_store *store = NULL;
    const struct run *run = run_inveos(NULL, "build table -o store.h5 %s", options);
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    ck_assert_int_eq(
        inveos_open("store.h5",
                    &(inveos_open_options){sizeof(inveos_open_options), INVEOS_UNITS_CGS}, &store,
                    NULL),
        INVEOS_OK);
    return store;
}

START_TEST(every_format_gives_the_same_gas)
{
    const double T = 1.7e10, rho = 3e9, work = 1.3 * gas_constant * T, c2 = 8.987551787e20;
    const double want[] = {rho * work, 1.5 * work,
                           1.3 * gas_constant * (1.5 * log(T / kelvin) - log(rho / grams)),
                           5 * work / 3 / (1 + 2.5 * work / c2)};
    double found[COUNT_OF(want)];
    write_format(_i);
    inveos_store *store = built("");
    ck_assert_int_eq(ask(store, _i < 3 ? "T,rho,Yq" : "T,rho", (double[]){T, rho, 0.3}, NULL,
                         "p,e,s,cs2", found),
                     INVEOS_OK);
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(found[k], want[k], 2e-5);
    inveos_close(store);
}
END_TEST

START_TEST(a_sub_table_gives_the_electrons_temperature)
{
    double T = 0;
    write_sesame(false);
    inveos_store *store = built("--sub-table 304 --material 1234 --format sesame");
    ck_assert_int_eq(
        ask(store, "e,rho", (double[]){0.45 * gas_constant * 1.7e10, 3e9}, NULL, "T", &T),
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
    for (int trial = 0; trial < 600; trial++) {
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
        ck_assert(status < 0 ? strncmp(error.message, "table", strlen("table")) == 0 : !cut);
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
    write_pycompose();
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
    assert_contains(run_inveos(NULL, "check %s", real_table_path(folders[2]))->out, "e lies 1.1");
}
END_TEST

void add_other_formats_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_format_gives_the_same_gas, 0, 5);
    tcase_add_test(tests, a_sub_table_gives_the_electrons_temperature);
    tcase_add_loop_test(tests, a_damaged_file_is_read_or_refused_by_name, 2, 5);
    tcase_add_test(tests, rows_from_a_spreadsheet_give_the_same_results);
    if (real_table_path("nuclear3d"))
        tcase_add_test(tests, published_sfho_agrees_between_its_formats);
}
