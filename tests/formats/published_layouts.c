/* The layouts of tests/formats/layouts.h, however they were saved, and what may be wrong in them.
 */
#include "formats/registry.h"
#include "formats/zeros.h"
#include "support/hdf.h"
#include "tests/formats/gas_files.h"
#include "tests/formats/helm_file.h"
#include "tests/formats/layouts.h"
#include "tests/test.h"

#include <sys/stat.h>

enum saving { AS_PUBLISHED, ON_WINDOWS, IN_UTF16, WITH_COMMAS, WITH_SEMICOLONS, SAVINGS };

static void write_layout(const struct layout *layout)
{
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    layout->write(file, layout->style);
    ck_assert_int_eq(fclose(file), 0);
}

/* A spreadsheet changes the lines that start with a number. */
static void save_again(enum saving saving)
{
    char *text = read_file("table", NULL);
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    fputs(saving == ON_WINDOWS ? "\xef\xbb\xbf" : saving == IN_UTF16 ? "\xff\xfe" : "", file);
    bool in_sheet = false;
    for (const char *c = text; *c; c++) {
        if (c == text || c[-1] == '\n')
            in_sheet = saving >= WITH_COMMAS && strchr("0123456789", *c);
        if (*c == '\n')
            fputs(saving == ON_WINDOWS                ? " \r"
                  : in_sheet && saving == WITH_COMMAS ? ",,"
                                                      : "",
                  file);
        fputc(!in_sheet                                ? *c
              : *c == ' ' || *c == ','                 ? (saving == WITH_COMMAS ? ',' : ';')
              : *c == '.' && saving == WITH_SEMICOLONS ? ','
                                                       : *c,
              file);
        if (saving == IN_UTF16)
            fputc(0, file);
    }
    fclose(file);
    free(text);
}

static inveos_store *opened(const char *path, inveos_units units)
{
    inveos_store *store = NULL;
    inveos_error error;
    const inveos_open_options options = {sizeof options, units, .columns = "all"};
    ck_assert_msg(inveos_open_or_build(path, &options, NULL, &store, &error) >= 0, "%s",
                  error.message);
    return store;
}

/* The star is from a separate integration of p = 220 nb^2. */
static void assert_is_the_polytrope(const inveos_store *store)
{
    inveos_star heaviest;
    double v[2];
    ck_assert_int_eq(ask(store, "p", (double[]){55}, NULL, "nb,energy_density", v), INVEOS_OK);
    assert_close(v[0], 0.5, 1e-2); /* without a column of nb, the baryon mass is a convention */
    assert_close(v[1], 939.565 * 0.5 + 55, 1e-4);
    ck_assert_int_eq(inveos_tov(store, NULL, 1, &heaviest, NULL), INVEOS_OK);
    assert_close(heaviest.mass, 1.5213, 3e-4);
}

START_TEST(a_layout_gives_its_matter_however_it_was_saved)
{
    const struct layout *layout = &layouts[_i];
    const bool has_fixed_columns = strcmp(layout->format, "ionmix") == 0 || _i < 2;
    for (int saving = 0; saving < (layout->is_binary   ? 1
                                   : has_fixed_columns ? WITH_COMMAS
                                                       : SAVINGS);
         saving++) {
        write_layout(layout);
        if (saving != AS_PUBLISHED)
            save_again(saving);
        inveos_store *store = opened("table", INVEOS_UNITS_NATIVE);
        const double T = 333, rho = 4.4e-4;
        double v[2] = {0};
        ck_assert_str_eq(store->store.header->source_format, layout->format);
        if (layout->kind == LAYOUT_COLD) {
            assert_is_the_polytrope(store);
        } else {
            ck_assert_int_eq(ask(store, "T,p", (double[]){T, 1e8 * rho * T}, NULL, "rho,e", v), 0);
            assert_close(v[0], rho, 1e-4);
            assert_close(v[1], 1.5e8 * T, 1e-4);
            ck_assert_int_eq(ask(store, "T,rho", (double[]){T, rho}, NULL, "s", v),
                             layout->kind == LAYOUT_GAS ? INVEOS_OK : INVEOS_BAD_ARGUMENT);
        }
        if (layout->kind == LAYOUT_GAS)
            assert_close(v[0], 1e8 * (1.5 * log(T) - log(rho) + 10), 1e-5);
        inveos_close(store);
    }
}
END_TEST

/* A file of rows alone has no count to show what is missing, so it is cut inside a row. */
START_TEST(a_layout_that_is_cut_short_is_refused)
{
    size_t size;
    write_layout(&layouts[_i]);
    char *text = read_file("table", &size);
    size = size * 2 / 3;
    while (!layouts[_i].is_binary && text[size - 3] != '\n')
        size--;
    write_file("table", text, size);
    free(text);
    if (strcmp(layouts[_i].format, "ionmix") == 0)
        run_shell("head -n 40 table > part && mv part table");
    const struct run *run = run_inveos(NULL, "build table -o store.h5");
    ck_assert(run->exit_status == 2 && !file_exists("store.h5"));
    assert_contains(run->err, "table:");
}
END_TEST

/* Water boils at 1e6 dyn/cm^2, and the liquid is nearly incompressible. */
START_TEST(the_rows_of_a_pressure_mesh_come_back_across_a_jump)
{
    double rows[7 * 25][3];
    FILE *file = fopen("table", "w");
    ck_assert_ptr_nonnull(file);
    fputs("T P rho U\n", file);
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        const double T = rows[k][0] = 300 + 20 * (double)(k % 7),
                     p = rows[k][1] = 1e4 * pow(1.7, floor((double)k / 7));
        rows[k][2] = p < 1e6 ? p / (4.6e6 * T) : (1 + 5e-11 * p) * (1.1 - 3e-4 * T);
        fprintf(file, "%.12g %.12g %.12g %.12g\n", T, p, rows[k][2], 2e7 * T + (p < 1e6) * 2e10);
    }
    fclose(file);
    inveos_store *store = opened("table", INVEOS_UNITS_NATIVE);
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        double rho;
        ck_assert_int_ge(ask(store, "T,p", rows[k], NULL, "rho", &rho), INVEOS_OK);
        assert_close(rho, rows[k][2], 1e-3);
    }
    inveos_close(store);
}
END_TEST

START_TEST(a_written_cold_table_is_the_same_matter)
{
    static const char *const names[] = {"rns", "lorene", "lal"};
    write_layout(&layouts[LAYOUTS - 1]);
    ck_assert_int_eq(
        run_inveos(NULL, "table table --nb 1e-6,2,150 --format %s -o out", names[_i])->exit_status,
        0);
    inveos_store *store = opened("out", INVEOS_UNITS_NATIVE);
    ck_assert_str_eq(store->store.header->source_format, names[_i]);
    assert_is_the_polytrope(store);
    inveos_close(store);
    if (_i == 0) /* RNS's enthalpy is c^2 ln((energy + p) / (mass nb)) */
        assert_close(strtod(run_shell("tail -n 1 out | cut -d ' ' -f 3")->out, NULL),
                     8.987551787e20 * log1p(880 / 939.565), 1e-4);
}
END_TEST

static const char *const defects[][2] = {
    {"4\n1e14 1e33 1 6e37\n2e14 4e33 1 1.2e38\n1e13 9e33 1 1.8e38\n4e14 2e34 1 2.4e38\n",
     "table:4: the densities turn back"},
    {"p energy_density\n1 100\n4 200\n9 300\n", "no reading of these columns"},
    {"nb eps p\n0.1 96 2\n0.2 oops 9\n0.3 300 20\n", "table:3: value 2 of the row"},
    {"  9  9\n atomic #s of gases: 1\n relative fractions: 1.0\n 0.5 16. 0.25 0.3 6\n",
     "older form"}};

START_TEST(a_defect_is_named)
{
    write_text("table", defects[_i][0]);
    assert_contains(run_inveos(NULL, "build table -o store.h5")->err, defects[_i][1]);
}
END_TEST

/* Logarithms of p = 1e8 rho T, e = 1.5e8 T and their entropy, which has this factor. */
static void write_logarithms(const char *path, const char *header, double base, double factor)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(header, file);
    for (int k = 0; k < 64; k++) {
        const double T = 1e3 * pow(1.2, k % 8), rho = 1e-4 * pow(1.3, floor(k / 8.0)),
                     values[] = {T,
                                 rho,
                                 1e8 * rho * T,
                                 1.5e8 * T,
                                 factor * 1e8 * (1.5 * log(T) - log(rho) + 10),
                                 2};
        for (size_t column = 0; column < COUNT_OF(values); column++)
            fprintf(file, "%.14g%c", log(values[column]) / log(base), column == 5 ? '\n' : ' ');
    }
    fclose(file);
}

START_TEST(a_header_is_found_among_prose_and_names_what_is_left_out)
{
    static const char *const headers[] = {
        "lnT lnRho lnP lnU lnS opacity\n", "# ln T [K] ln rho [g/cc] ln P ln U ln S, opacity\n",
        "The pressure and energy at each temperature and density\nlnT lnRho lnP lnE lnS opacity\n",
        ""};
    ck_assert_int_eq(mkdir("folder", 0700), 0);
    write_text(
        "folder/README",
        "Each row has the pressure and the energy at one temperature and density\nin 2 ways\n");
    write_logarithms("folder/gas.txt", headers[_i], exp(1), 1);
    const struct run *run =
        run_inveos(NULL, "build %s -o store.h5",
                   _i < 3 ? "folder" : "folder/gas.txt --header lnT,lnRho,lnP,lnU,lnS,opacity");
    assert_contains(run->err, "column 6, 'opacity', is left out");
    ck_assert_ptr_null(strstr(run->err, "warning"));
    inveos_store *store = opened("store.h5", INVEOS_UNITS_NATIVE);
    assert_close(value_at(store, "s", 1440, 1.3e-4, 0), 1e8 * (1.5 * log(1440) - log(1.3e-4) + 10),
                 1e-6);
    inveos_close(store);
}
END_TEST

START_TEST(a_table_that_breaks_the_first_law_grossly_gets_a_warning)
{
    write_logarithms("table", "logT logRho logP logU logS x1\n", 10, 1e4);
    assert_contains(run_inveos(NULL, "build table -o store.h5")->err,
                    "warning: the table fails the check");
    const struct run *run =
        run_inveos("T rho\nabout 1200 2e-4\n1200 2e-4\n", "eval store.h5 --given T,rho --print T");
    ck_assert_int_eq(run->exit_status, 1);
    assert_contains(run->out, "\nnan\n1.2");
}
END_TEST

/* Shen's file counts mu_n and mu_p from 938 MeV, and has them as 0 at its lowest densities. The gas
 * is given a mu_q of 2 MeV, at the cost of mu_b. */
START_TEST(shens_zeroed_potentials_are_no_data)
{
    struct table table = table_of(ideal_gas, small_mesh, 0),
                 truth = table_of(ideal_gas, small_mesh, 0);
    const double *conjugate = table_conjugate_potential(&truth);
    const size_t plane = spline_stride(table.count, AXIS_Y);
    for (size_t node = 0; node < table_size(&table); node++) {
        const bool is_thin = table_density(&table, node) < 1e-7;
        truth.field[FIELD_MU_B][node] -= 2 * table.nodes[AXIS_Y][node / plane];
        table.field[FIELD_MU_B][node] =
            is_thin ? 0 : truth.field[FIELD_MU_B][node] + table.baryon_mass - 938;
        table.field[FIELD_MU_Q][node] = is_thin ? 0 : 2;
        table.field[FIELD_MU_L][node] = conjugate[node] + table.field[FIELD_MU_Q][node];
    }
    zeros_apply(&table, NULL);
    for (size_t node = 0; node < table_size(&table); node++) {
        assert_within(table.field[FIELD_MU_B][node], truth.field[FIELD_MU_B][node], 1e-9, 1);
        assert_within(table.field[FIELD_MU_L][node], conjugate[node] + 2, 1e-9, 1);
    }
    table_free(&table);
    table_free(&truth);
}
END_TEST

START_TEST(weaklibs_zeros_and_offsets_are_undone)
{
    const double T = 1.21, n = 1.44e-6, mu = T * (log(n) - 1.5 * log(T));
    double v[5];
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    for (int k = 0; k < 1024 * _i; k++) /* a user block */
        fputc('x', file);
    write_weaklib(file);
    fclose(file);
    inveos_store *store = opened("table", INVEOS_UNITS_NATIVE);
    ck_assert_int_eq(
        ask(store, "T,nb,Yq", (double[]){T, n, 0.3}, NULL, "p,energy_density,mu_n,mu_p,X_p", v), 0);
    const double want[] = {n * T, n * (0.7 * WEAKLIB_NEUTRON + 0.3 * WEAKLIB_PROTON + 1.5 * T),
                           WEAKLIB_NEUTRON + mu, WEAKLIB_PROTON + mu, 0.3};
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(v[k], want[k], k == 0 ? 1e-5 : 1e-7);
    inveos_close(store);
}
END_TEST

/* NOLINTNEXTLINE(readability-non-const-parameter): HDF5's signature */
static size_t keep_bytes(unsigned flags, size_t count, const unsigned values[], size_t bytes,
                         size_t *size, void **buffer)
{
    (void)flags, (void)count, (void)values, (void)size, (void)buffer;
    return bytes;
}

START_TEST(a_filter_that_hdf5_lacks_is_named)
{
    FILE *file = fopen("table", "wb");
    ck_assert_ptr_nonnull(file);
    write_weaklib(file);
    fclose(file);
    H5Zregister(&(H5Z_class2_t){H5Z_CLASS_T_VERS, 32000, 1, 1, "lzf", .filter = keep_bytes});
    const hid_t hdf = H5Fopen("table", H5F_ACC_RDWR, H5P_DEFAULT),
                creation = H5Pcreate(H5P_DATASET_CREATE),
                space = H5Screate_simple(1, (hsize_t[]){6}, NULL);
    H5Pset_chunk(creation, 1, (hsize_t[]){6});
    H5Pset_filter(creation, 32000, 0, 0, NULL);
    H5Ldelete(hdf, "ThermoState/Density", H5P_DEFAULT);
    const hid_t dataset = H5Dcreate2(hdf, "ThermoState/Density", H5T_NATIVE_DOUBLE, space,
                                     H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT,
             (double[]){1, 2, 3, 4, 5, 6});
    ck_assert(H5Dclose(dataset) >= 0 && H5Sclose(space) >= 0 && H5Pclose(creation) >= 0 &&
              H5Fclose(hdf) >= 0);
    assert_contains(
        run_shell("HDF5_PLUGIN_PRELOAD=:: $INVEOS_BUILD/inveos build table -o store.h5 || true")
            ->err,
        "the filter 'lzf'");
}
END_TEST

/* The file's gas is ours, made 0.1% stronger, so a store that ignored the file would be found out.
 */
START_TEST(timmes_table_gives_the_electrons_of_ionised_matter)
{
    const struct helm_mesh mesh = {{71, 211}, {4, -10}, {11, 11}};
    struct table table;
    ck_assert(write_helm_file("helm_table.dat", &mesh, 1.001));
    ck_assert_int_eq(
        table_read((const char *[]){"helm_table.dat"}, 1, &(struct read_options){0}, &table, NULL),
        0);
    const inveos_build_options options = {.no_coulomb = 1, .radiation = INVEOS_RADIATION_OMIT};
    inveos_store *store = ionised_store(2, &table, &options);
    const double ions = GAS_CONSTANT * 1e8 * 2e4 / 200;
    double p;
    ck_assert_int_eq(ask(store, "T,rho,Abar,Zbar", (double[]){1e8, 2e4, 200, 100}, NULL, "p", &p),
                     INVEOS_OK);
    assert_close(p - ions, 1.001 * 1.00112760e20, 1e-5);
    table_free(&table);
    inveos_close(store);
    run_shell("head -n 59000 helm_table.dat > table");
    assert_contains(run_inveos(NULL, "build table -o store.h5")->err, "must have 59924");
}
END_TEST

/* The masses are from an integration in SciPy, with a monotone cubic through ln p and ln energy. */
START_TEST(published_cold_tables_have_their_maximum_masses)
{
    static const struct {
        const char *path;
        double mass;
    } samples[] = {{"more/rns/eosC", 1.8548},
                   {"more/lorene/eos_sly4.d", 2.0490},
                   {"more/lorene/eos_compstar.d", 1.7826},
                   {"more/lalsimulation/LALSimNeutronStarEOS_SLY4.dat", 2.0491},
                   {"more/lalsimulation/LALSimNeutronStarEOS_GPPVA_DD2_BSK24.dat", 2.4182},
                   {"more/three_column/ap4.csv", 2.2125},
                   {"more/three_column/bsk20.csv", 2.1647}};
    for (size_t k = 0; k < COUNT_OF(samples); k++) {
        inveos_star heaviest;
        inveos_store *store = opened(real_table_path(samples[k].path), INVEOS_UNITS_NATIVE);
        ck_assert_int_eq(inveos_tov(store, NULL, 1, &heaviest, NULL), INVEOS_OK);
        assert_close(heaviest.mass, samples[k].mass, 1e-3);
        inveos_close(store);
    }
}
END_TEST

/* Each value is one of the file's own, in cgs. */
START_TEST(published_hot_tables_give_back_a_node)
{
    static const struct {
        const char *path;
        double T, rho, p, tolerance;
    } samples[] = {{"more/sesame_binary/93270littlebin", 11604.85, 2.7, 47.92253706e10, 1e-8},
                   {"more/swift/CD21_HHe.txt.gz", 100, 1.12201845e-6, 4.06125311e3, 1e-8},
                   {"more/pressure_mesh/H_TAB_I.A.gz", 125.892541, 3.05211e-6, 1.584893e4, 1e-4},
                   {"more/pressure_mesh/hydrogen_scvh_extended.data.gz", 11.4815362, 3.30750e-15,
                    1.584893e-6, 1e-4}};
    for (size_t k = 0; k < COUNT_OF(samples); k++) {
        inveos_store *store = opened(real_table_path(samples[k].path), INVEOS_UNITS_NATIVE);
        assert_close(value_at(store, "p", samples[k].T * (1 + 1e-8 * (k > 1)), samples[k].rho, 0),
                     samples[k].p, samples[k].tolerance);
        inveos_close(store);
    }
    assert_contains(run_inveos(NULL, "check %s", real_table_path("more/weaklib"))->out,
                    "euler: ok");
    assert_contains(
        run_inveos(NULL, "build %s -o store.h5", real_table_path("stellar/OPAL2001/IEOS02z6x.gz"))
            ->err,
        "another density: 6");
}
END_TEST

void add_published_layouts_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_layout_gives_its_matter_however_it_was_saved, 0, LAYOUTS);
    tcase_add_loop_test(tests, a_layout_that_is_cut_short_is_refused, 0, LAYOUTS);
    tcase_add_test(tests, the_rows_of_a_pressure_mesh_come_back_across_a_jump);
    tcase_add_loop_test(tests, a_written_cold_table_is_the_same_matter, 0, 3);
    tcase_add_loop_test(tests, a_defect_is_named, 0, COUNT_OF(defects));
    tcase_add_loop_test(tests, a_header_is_found_among_prose_and_names_what_is_left_out, 0, 4);
    tcase_add_test(tests, a_table_that_breaks_the_first_law_grossly_gets_a_warning);
    tcase_add_test(tests, shens_zeroed_potentials_are_no_data);
    tcase_add_loop_test(tests, weaklibs_zeros_and_offsets_are_undone, 0, 2);
    tcase_add_test(tests, a_filter_that_hdf5_lacks_is_named);
    tcase_add_test(tests, timmes_table_gives_the_electrons_of_ionised_matter);
    if (!real_table_path(""))
        return;
    tcase_add_test(tests, published_cold_tables_have_their_maximum_masses);
    tcase_add_test(tests, published_hot_tables_give_back_a_node);
}
