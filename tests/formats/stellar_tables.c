/* OPAL's layout and plain column files, holding a gas with p = rho R T. */
#include "tests/test.h"

#include <sys/stat.h>
#include <zlib.h>

static const double radiation = 7.565733250e-15;

static double gas_constant(double X, double Z)
{
    return 8.3e7 * exp(X - Z);
}

static inveos_store *build_in_scheme(const char *path, inveos_radiation choice,
                                     inveos_scheme scheme)
{
    inveos_build_options options = INVEOS_INIT(inveos_build_options);
    inveos_error error = {0};
    inveos_store *store;
    options.radiation = choice;
    options.scheme = scheme;
    ck_assert_msg(inveos_build(&path, 1, "store.h5", &options, &error) == INVEOS_OK, "%s",
                  error.message);
    ck_assert_int_eq(inveos_open("store.h5", NULL, &store, NULL), INVEOS_OK);
    return store;
}

static inveos_store *build_and_open(const char *path, inveos_radiation choice)
{
    return build_in_scheme(path, choice, INVEOS_SCHEME_AUTO);
}

/* Dense blocks lose their cold rows, and more of them with metals. Energies are negative when cold.
 */
static void write_opal_file(int year, double X, double Z, bool whole)
{
    char name[64];
    snprintf(name, sizeof name, "opal/EOS_%gz%gx.gz", Z, X);
    gzFile file = gzopen(name, "w");
    gzprintf(file,
             " X=%6.4f Z=%6.4f     moles= 1.0000000  mass/mole(ion)= 1.4460897\n Number fractions: "
             "H= 1\n \n",
             X, Z);
    for (int block = 0; block < 12; block++) {
        const int rows = 30 - (block > 6 ? (block - 6) * (Z > 0 ? 3 : 2) : 0);
        const double rho = 1e-4 * pow(1.5, block), R = gas_constant(X, Z);
        gzprintf(file,
                 "%5d%5d   0.0002000   0.0010000  density(g/cc)=   %.7E  U=MB*cc/gm\n   T6   "
                 "P(MB)\n  \n",
                 block + 1, rows, rho);
        for (int row = 0; row < rows; row++) {
            const double T6 = round(1e6 * pow(0.93, row)) / 1e6;
            gzprintf(file, year == 2005 ? "%11.6f  0.6726  9.6802E+00" : "%11.6f -20.00", T6);
            gzprintf(file, " %.6E %.6E %.3E%s", rho * R * T6 * 1e-6, 1.5 * R * T6 * 1e-6 - 50,
                     1e-6 * R * (20 + log(pow(T6, 1.5) / rho)), year == 2005 ? " -2.077E+10" : "");
            gzprintf(file, "  1.5000  1.0000  1.0000  1.6667  2.5000%s\n",
                     year == 2005 ? "" : "  0.6667");
        }
        gzprintf(file, "\n\n\n");
    }
    gzprintf(file, whole ? "    0    0\n" : "");
    gzclose(file);
}

static void write_opal_set(int year)
{
    ck_assert_int_eq(mkdir("opal", 0700), 0);
    for (int k = 0; k < 7; k++) /* only Z = 0 reaches X = 1 */
        write_opal_file(year, k < 4 ? 0.25 * (k + 1) : 0.25 * (k - 3), k < 4 ? 0 : 0.02, true);
    write_text("opal/README", "Not a table.\n");
}

START_TEST(an_opal_set_gives_its_gas_with_radiation)
{
    write_opal_set(_i ? 2001 : 2005);
    inveos_store *store = build_in_scheme("opal", INVEOS_RADIATION_AUTO, INVEOS_SCHEME_DIRECT);
    const double T = 7e5, rho = 3e-4, gas = rho * gas_constant(0.6, 0.015) * T,
                 light = radiation * pow(T, 4) / 3, beta = gas / (gas + light);
    inveos_stellar_state state;
    double v[3];
    ck_assert_int_eq(inveos_stellar_state_at(store, gas + light, T, 0.6, 0.015, 0, 1, &state),
                     INVEOS_OK);
    assert_close(state.rho, rho, 2e-3);
    assert_close(state.beta, beta, 1e-9);
    assert_close(state.gamma1, (32 - 24 * beta - 3 * beta * beta) / (24 - 21 * beta), 1e-5);
    assert_close(state.e, (1.5 * gas + 3 * light) / rho - 5e13, 5e-3);
    ck_assert_int_eq(ask(store, "p_gas,T,X,Z", (double[]){gas, T, 0.6, 0.015}, NULL, "rho,p,e", v),
                     INVEOS_OK);
    assert_close(v[0], state.rho, 1e-9);
    assert_close(v[1], gas + light, 1e-9);
    ck_assert_int_eq(ask(store, "e,rho,X,Z", (double[]){v[2], v[0], 0.6, 0.015}, NULL, "T", v),
                     INVEOS_OK);
    assert_close(v[0], T, 1e-9);
    inveos_close(store);
    store = build_in_scheme("opal", INVEOS_RADIATION_OMIT, INVEOS_SCHEME_DIRECT);
    ck_assert_int_eq(ask(store, "T,rho,X,Z", (double[]){T, rho, 0.5, 0.02}, NULL, "p,beta", v),
                     INVEOS_OK);
    assert_close(v[0], rho * gas_constant(0.5, 0.02) * T, 1e-6);
    ck_assert_double_eq(v[1], 1);
    inveos_close(store);
}
END_TEST

/* The mesh has steps of 50% in density, on which a quintic follows n ln n to a few parts in 1e4. */
START_TEST(an_opal_set_gets_one_free_energy_with_its_planes_in_z)
{
    write_opal_set(2005);
    inveos_store *store = build_and_open("opal", INVEOS_RADIATION_AUTO);
    ck_assert(store_is_potential(&store->store) && store_is_certified(&store->store));
    uint64_t seed = 1;
    for (int k = 0; k < 200; k++) {
        const double T = random_scale(&seed, 4e5, 1e6), rho = random_scale(&seed, 2e-4, 5e-3),
                     X = random_between(&seed, 0.25, 0.75), Z = random_between(&seed, 0, 0.02);
        const double gas = rho * gas_constant(X, Z) * T,
                     beta = gas / (gas + radiation * pow(T, 4) / 3);
        double v[7];
        ck_assert_int_eq(ask(store, "T,rho,X,Z", (double[]){T, rho, X, Z}, NULL,
                             "p_gas,gamma1,p,dp_dT,de_drho,ds_drho,e", v),
                         INVEOS_OK);
        assert_close(v[0], gas, 2e-3);
        assert_close(v[1], (32 - 24 * beta - 3 * beta * beta) / (24 - 21 * beta), 2e-3);
        assert_close(T * v[3] + rho * rho * v[4], v[2], 1e-11);
        assert_close(-rho * rho * v[5], v[3], 1e-11);
        ck_assert_int_eq(ask(store, "e,rho,X,Z", (double[]){v[6], rho, X, Z}, NULL, "T", v),
                         INVEOS_OK);
        assert_close(v[0], T, 1e-9);
    }
    inveos_close(store);
}
END_TEST

/* Radiation has 1e17 times the gas's pressure in one corner, so their sum holds none of it. */
START_TEST(the_gas_keeps_its_digits_under_added_radiation)
{
    FILE *file = fopen("gas.txt", "w");
    ck_assert_ptr_nonnull(file);
    fputs("T rho P U S\n", file);
    for (int k = 0; k < 21 * 31; k++) {
        const double T = 1e7 * pow(1.125, k % 21), rho = 1e-16 * pow(1.2, (k - k % 21) / 21.0);
        fprintf(file, "%.17g %.17g %.17g %.17g %.17g\n", T, rho, 1e8 * rho * T, 1.5e8 * T,
                1e8 * log(pow(T, 1.5) / rho));
    }
    ck_assert_int_eq(fclose(file), 0);
    inveos_store *store = build_in_scheme("gas.txt", INVEOS_RADIATION_ADD, schemes[_i]);
    double v[2];
    ck_assert_int_eq(ask(store, "T,rho", (double[]){1e8, 3e-16}, NULL, "p_gas,beta", v), INVEOS_OK);
    assert_close(v[0], 3, 1e-4);
    assert_close(v[1], 3 / (radiation * 1e32 / 3), 1e-4);
    ck_assert_int_eq(
        ask(store, "T,p_gas", (double[]){1e8, v[0]}, (double[]){1e-14}, "rho,p_gas", v), INVEOS_OK);
    assert_close(v[0], 3e-16, 1e-10);
    ck_assert_int_eq(ask(store, "T,p_gas", (double[]){1e8, 0.5}, NULL, "rho", v),
                     INVEOS_UNREACHABLE);
    inveos_close(store);
}
END_TEST

START_TEST(a_point_beyond_any_outline_that_it_needs_is_not_covered)
{
    write_opal_set(2005);
    inveos_store *store = build_and_open("opal", INVEOS_RADIATION_AUTO);
    const struct {
        double T, rho, X, Z;
        inveos_status status;
    } cases[] = {{3e5, 8e-3, 0.5, 0, INVEOS_OK},
                 {3e5, 8e-3, 0.5, 1e-6, INVEOS_NOT_COVERED},
                 {2e5, 8e-3, 0.5, 0, INVEOS_NOT_COVERED},
                 {5e5, 1e-3, 0.9, 0, INVEOS_OK},
                 {5e5, 1e-3, 0.9, 0.01, INVEOS_NOT_COVERED},
                 {5e5, 1e-3, 0.75, 0.02, INVEOS_OK},
                 {5e5, 1e-3, 0.5, 0.03, INVEOS_OUTSIDE}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        const double T = cases[k].T, p = cases[k].rho * gas_constant(cases[k].X, cases[k].Z) * T +
                                         radiation * pow(T, 4) / 3;
        inveos_stellar_state state;
        inveos_mesa_state mesa;
        ck_assert_int_eq(inveos_stellar_state_at(store, p, T, cases[k].X, cases[k].Z, 0, 1, &state),
                         cases[k].status);
        ck_assert_int_eq(
            inveos_mesa_state_at(store, cases[k].rho, T, cases[k].X, cases[k].Z, 5e13, &mesa),
            cases[k].status);
        ck_assert((isnan(state.rho) && isnan(mesa.value[0])) == (cases[k].status < 0));
    }
    inveos_close(store);
    inveos_error error;
    write_opal_file(2005, 0.5, 0, false);
    ck_assert_int_eq(inveos_build((const char *[]){"opal"}, 1, "store.h5", NULL, &error),
                     INVEOS_BAD_FILE);
    assert_contains(error.message, "looks truncated");
}
END_TEST

/* The same table as people save it. T and rho are scaled, or logarithms where the scale is 0. */
static const struct {
    const char *header, *between, *ending;
    char point;
    double T_unit, rho_unit, p_unit, e_unit;
} styles[] = {
    {"T rho X P U\n", " ", "\n", '.', 1, 1, 1, 1},
    {"# My table\n# T [K]  rho [g/cm^3]  X  P [dyn/cm^2]  U [erg/g]\n", "\t", "\r\n", '.', 1, 1, 1,
     1},
    {"\xef\xbb\xbf\"Temperature (eV)\",\"Density (kg/m\xc2\xb3)\",x,Pressure (GPa),Energy "
     "(MJ/kg),,\n",
     ",", ",,\n", '.', 11604.51812, 1e-3, 1e10, 1e10},
    {"A title; with a date\n\nT6;RHO;X;P;E\n;g/cc;-;Mbar;J/kg\n;;;;\n", ";", "\n", ',', 1e6, 1,
     1e12, 1e4},
    {"T\trho\tX\tP\tU\nK\tg/cm3\t1\tPa\terg/g\n", "\t", "\n", ',', 1, 1, 10, 1},
    {"logT, log10(rho), X, P, U\n", ", ", "\n", '.', 0, 0, 1, 1},
};

START_TEST(column_files_read_the_same_however_they_were_saved)
{
    FILE *file = fopen("table.csv", "w");
    ck_assert_ptr_nonnull(file);
    fputs(styles[_i].header, file);
    for (int k = 0; k < 6 * 5 * 2; k++) {
        const double T = 1e5 * pow(1.3, k % 6), rho = 1e-3 * pow(2, k / 6 % 5),
                     X = k < 30 ? 0.5 : 0.7, R = gas_constant(X, 0);
        const double values[] = {styles[_i].T_unit > 0 ? T / styles[_i].T_unit : log10(T),
                                 styles[_i].rho_unit > 0 ? rho / styles[_i].rho_unit : log10(rho),
                                 X, rho * R * T / styles[_i].p_unit,
                                 1.5 * R * T / styles[_i].e_unit};
        for (size_t column = 0; column < COUNT_OF(values); column++) {
            char text[32];
            snprintf(text, sizeof text, "%.12e", values[column]);
            text[strcspn(text, ".")] = styles[_i].point;
            fprintf(file, "%s%s", text,
                    column + 1 < COUNT_OF(values) ? styles[_i].between : styles[_i].ending);
        }
    }
    fclose(file);
    inveos_store *store = build_and_open("table.csv", INVEOS_RADIATION_AUTO);
    double v[2];
    ck_assert_int_eq(ask(store, "T,rho,X", (double[]){2e5, 3e-3, 0.6}, NULL, "p,e", v), INVEOS_OK);
    assert_close(v[0], 600 * gas_constant(0.6, 0), 1e-8);
    assert_close(v[1], 3e5 * gas_constant(0.6, 0), 1e-8);
    inveos_close(store);
}
END_TEST

static const char *const defects[][2] = {
    {"T rho P\n1 1 1\n", "t.txt:2: there is no column U"},
    {"T rho P[psi] U\n1 1 1 1\n", "the unit of 'P[psi]'"},
    {"T rho P[mbar] U\n1 1 1 1\n", "the unit of 'P[mbar]'"},
    {"T rho P U\n1 1 1 1\n2 1 1\n", "t.txt:3: the row has 3 values"},
    {"T;rho;P;U\n1;1;1.234,5;1\n",
     "t.txt:2: expected a number for P, found '1.234,5'; save it without"},
    {"T,rho,P,U\n1,1,1,5,1\n", "t.txt:2: the row has 5 values"},
    {"T rho P U\n1 1 1 1\n1 1 2 1\n", "t.txt:3: an earlier row has the same coordinates"},
    {"T rho X P U\n1 1 70 1 1\n", "t.txt:2: a fraction is 70"},
    {"T rho P U\n1 1 nan 1\n2 1 1 1\n", "t.txt:2: p is not finite"},
    {"T rho Q P U\n2e6 8 1 1 1\n", "give the power with --shear"},
    {"T rho P U p\n1 1 1 1 1\n", "repeats an earlier column"},
    {"T rho P U\n", "no rows"},
};

START_TEST(a_column_files_defect_is_named)
{
    inveos_error error;
    write_text("t.txt", defects[_i][0]);
    ck_assert_int_eq(inveos_build((const char *[]){"t.txt"}, 1, "store.h5", NULL, &error),
                     INVEOS_BAD_FILE);
    assert_contains(error.message, defects[_i][1]);
}
END_TEST

/* FGONG: five lines of heading, 15 globals, then 25 numbers a point, each 16 characters wide. */
void assert_follows_model_s(const inveos_store *store)
{
    enum { POINTS = 2482, VARIABLES = 25, WIDTH = 16 };
    ck_assert(store_is_potential(&store->store) && store_is_certified(&store->store));
    char *text = read_file(real_table_path("stellar/ModelS/modelS.fgong"), NULL), *at = text;
    int close = 0;
    for (int line = 0; line < 8; line++)
        at = strchr(at, '\n') + 1;
    for (int point = 0; point < POINTS; point++) {
        double v[VARIABLES];
        for (int k = 0; k < VARIABLES; k++, at += WIDTH) {
            char field[WIDTH + 1];
            at += strspn(at, "\r\n");
            snprintf(field, sizeof field, "%.*s", WIDTH, at);
            v[k] = strtod(field, NULL);
        }
        inveos_stellar_state state;
        ck_assert_int_eq(inveos_stellar_state_at(store, v[3], v[2], v[5], v[16], 0, 1, &state),
                         INVEOS_OK);
        assert_close(state.rho, v[4], 4e-3);
        assert_close(state.gamma1, v[9], v[2] > 1e5 ? 2.5e-3 : 1.5e-2);
        close += fabs(state.rho / v[4] - 1) < 1e-3;
    }
    ck_assert_int_gt(close, POINTS / 2);
    printf("Model S has its density within 0.1%% at %d of %d points.\n", close, POINTS);
    free(text);
}

START_TEST(the_published_opal_set_follows_solar_model_s)
{
    inveos_store *store =
        build_and_open(real_table_path("stellar/OPAL2005"), INVEOS_RADIATION_AUTO);
    assert_follows_model_s(store);
    inveos_close(store);
}
END_TEST

void add_stellar_tables_tests(TCase *tests)
{
    tcase_add_loop_test(tests, an_opal_set_gives_its_gas_with_radiation, 0, 2);
    tcase_add_test(tests, an_opal_set_gets_one_free_energy_with_its_planes_in_z);
    tcase_add_loop_test(tests, the_gas_keeps_its_digits_under_added_radiation, 0, 2);
    tcase_add_test(tests, a_point_beyond_any_outline_that_it_needs_is_not_covered);
    tcase_add_loop_test(tests, column_files_read_the_same_however_they_were_saved, 0,
                        COUNT_OF(styles));
    tcase_add_loop_test(tests, a_column_files_defect_is_named, 0, COUNT_OF(defects));
    if (real_table_path(""))
        tcase_add_test(tests, the_published_opal_set_follows_solar_model_s);
}
