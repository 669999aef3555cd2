/* Joins of each kind: what each side keeps, the first law across the window, and refusals. */
#include "models/model.h"
#include "tests/solar.h"
#include "tests/test.h"
#include "tests/trial.h"

static void save(inveos_store *store, const char *path)
{
    ck_assert_int_eq(inveos_save(store, path, NULL), INVEOS_OK);
    inveos_close(store);
}

static inveos_store *opened(const char *path)
{
    inveos_store *store = NULL;
    inveos_error error;
    ck_assert_msg(inveos_open(path, NULL, &store, &error) == INVEOS_OK, "%s", error.message);
    return store;
}

static inveos_store *joined(const char *first, const char *second)
{
    const struct run *run = run_inveos(NULL, "join %s %s -o joined.h5", first, second);
    ck_assert_msg(run->exit_status == 0, "%.900s", run->err);
    assert_contains(run->err, "the window ");
    assert_contains(run->err, "mismatch");
    assert_contains(run->err, ": certified stable");
    return opened("joined.h5");
}

/* Integrates de = p drho / rho^2 by Runge-Kutta from the solar envelope until T passes 6e8 K. */
static double entropy_drift(const inveos_store *store, double T, double rho)
{
    static const double reach[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    const double h = 0.004;
    double start[2], at[3] = {0}, drift = 0;
    ck_assert_int_eq(ask(store, "T,rho,X,Z", (double[]){T, rho, 0.7, 0.02}, NULL, "e,s", start), 0);
    double e = start[0];
    while (at[2] < 6e8) {
        double slope = 0, sum = 0;
        for (int k = 0; k < 4; k++) {
            const double given[] = {e + reach[k] * h * slope, rho * exp(reach[k] * h), 0.7, 0.02};
            if (ask(store, "e,rho,X,Z", given, NULL, "p,s,T", at) != INVEOS_OK)
                ck_abort_msg("no plain state at rho = %g", given[1]);
            slope = at[0] / given[1];
            sum += weight[k] * slope;
            drift = k == 0 ? fmax(drift, fabs(at[1] / start[1] - 1)) : drift;
        }
        e += h * sum / 6;
        rho *= exp(h);
    }
    return drift;
}

/* The gas has hydrogen, helium, and metals with about two nucleons for each charge. */
static void assert_sides_are_kept(const inveos_store *whole, const inveos_store *lower,
                                  const inveos_store *ionised)
{
    for (int k = 1; k < 20; k++) {
        double x[COORDINATES], a[3], b[3];
        solar_track(k / 25.0, x);
        ck_assert_int_eq(ask(whole, "T,rho,X,Z", x, NULL, "p,e,gamma1", a), INVEOS_OK);
        ck_assert_int_eq(ask(lower, "T,rho,X,Z", x, NULL, "p,e,gamma1", b), INVEOS_OK);
        for (int field = 0; field < 3; field++)
            assert_close(a[field], b[field], field < 2 ? 5e-5 : 1e-3);
        const double T = 3e8 * pow(1.2, k), rho = pow(10, 4 + k / 4.0),
                     ions = 0.7 / 1.0079 + 0.3 / 4.0026, electrons = 0.7 / 1.0079 + 0.6 / 4.0026;
        ck_assert_int_eq(ask(whole, "T,rho,X,Z", (double[]){T, rho, 0.7, 0}, NULL, "p,cv", a), 0);
        ask(ionised, "T,rho,Abar,Zbar", (double[]){T, rho, 1 / ions, electrons / ions}, NULL,
            "p,cv", b);
        assert_close(a[0], b[0], 1e-4);
        assert_close(a[1], b[1], 1e-3);
    }
}

static void assert_smooth_in_Z(const inveos_store *store, double Z)
{
    inveos_mesa_state below, above, between;
    double slopes[3][INVEOS_MESA_ROOM];
    const double T = 3e4, rho = 1e-5, h = 1e-6;
    inveos_mesa_state_with_dZ(store, rho, T, 0.7, Z - h, 5e13, &below, slopes[0]);
    inveos_mesa_state_with_dZ(store, rho, T, 0.7, Z + h, 5e13, &above, slopes[1]);
    ck_assert_int_eq(inveos_mesa_state_with_dZ(store, rho, T, 0.7, Z, 5e13, &between, slopes[2]),
                     0);
    for (int k = 0; k < INVEOS_MESA_ROOM; k++) {
        const double scale = fabs(slopes[2][k]) + 1e-3 * fabs(between.value[k]);
        assert_within(slopes[0][k], slopes[1][k], 1e-4, scale);
        assert_within(slopes[2][k], (above.value[k] - below.value[k]) / (2 * h), 1e-5, scale);
    }
}

static void assert_whole_star(const char *lower_path, void (*judge)(const inveos_store *))
{
    save(ionised_store(3, NULL, &(inveos_build_options){0}), "ionised.h5");
    inveos_store *whole = joined(lower_path, "ionised.h5"), *lower = opened(lower_path),
                 *ionised = opened("ionised.h5");
    const double drift = entropy_drift(whole, 1e5, 1.7e-3);
    printf("Along an adiabat of %s and ionised matter, s drifts by %.1e.\n", lower_path, drift);
    ck_assert_double_lt(drift, 1e-5);
    assert_sides_are_kept(whole, lower, ionised);
    assert_smooth_in_Z(whole, 0.02);
    for (int k = 0; judge && k < 2; k++)
        judge(k ? whole : lower);
    inveos_close(whole);
    inveos_close(lower);
    inveos_close(ionised);
}

START_TEST(a_stellar_table_and_ionised_matter_make_a_whole_star)
{
    ck_assert_int_eq(run_inveos(NULL,
                                "model saha -o saha.txt --T 4000,1e8,150 --shear 0 --Q 1e-9,1e4,80 "
                                "--X 0.6,0.8,3 --Z 0,0.04,3")
                         ->exit_status,
                     0);
    ck_assert_int_eq(run_inveos(NULL, "build saha.txt -o saha.h5")->exit_status, 0);
    assert_whole_star("saha.h5", NULL);
}
END_TEST

/* Thin, cold matter is an ideal gas with the particles of the table's edge. */
START_TEST(a_nuclear_table_goes_on_below_its_edges)
{
    run_inveos(NULL, "model hempel -o table --T 0.1,10,33 --nb 1e-12,1e-3,46 --Yq 0.3,0.45,3");
    ck_assert_int_eq(run_inveos(NULL, "build table -o nuclear.h5")->exit_status, 0);
    save(ionised_store(3, NULL, &(inveos_build_options){0}), "ionised.h5");
    inveos_store *whole = joined("ionised.h5", "nuclear.h5"), *nuclear = opened("nuclear.h5");
    for (int k = 0; k < 20; k++) {
        const double T = 0.2 * pow(1.2, k), n = 1e-11 * pow(2.3, k);
        assert_close(value_at(whole, "p", T, n, 0.3), value_at(nuclear, "p", T, n, 0.3), 5e-3);
    }
    inveos_store *all;
    inveos_open("nuclear.h5", &(inveos_open_options){sizeof(inveos_open_options), .columns = "all"},
                &all, NULL);
    const double T = 1e-3, n = 1e-17,
                 particles = 0.3 + value_at(all, "X_n", 0.1, 1e-12, 0.3) +
                             value_at(all, "X_heavy", 0.1, 1e-12, 0.3) /
                                 value_at(all, "A_heavy", 0.1, 1e-12, 0.3);
    assert_close(value_at(whole, "p", T, n, 0.3), particles * n * T + 2.8545e-8 * pow(T, 4), 3e-3);
    for (int k = 0; k < 3; k++) {
        const struct trial_result result = trial_run(whole, &trial_kinds[k], 2000, 1);
        ck_assert_uint_eq(result.unstable + result.failures + result.wrong, 0);
    }
    inveos_close(all);
    inveos_close(whole);
    inveos_close(nuclear);
}
END_TEST

/* p = K nb^2, with a zero of energy of its own. The context holds those two. */
static int polytrope(void *context, double T, double nb, double Yq, inveos_function_values *values)
{
    const double *constants = context;
    values->f = constants[0] * nb + constants[1];
    return T + Yq > 0;
}

static void write_polytrope(const char *path, double from, double to, double K, double zero)
{
    const inveos_function function = {sizeof function, polytrope, (double[]){K, zero},
                                      .density = {from, to, 80}, .units = INVEOS_UNITS_NUCLEAR};
    inveos_store *store;
    ck_assert_int_eq(inveos_tabulate(&function, NULL, &store, NULL), INVEOS_OK);
    save(store, path);
}

START_TEST(two_parts_of_one_polytrope_give_it_back)
{
    write_polytrope("crust.h5", 1e-6, 0.2, 200, 3);
    write_polytrope("core.h5", 0.03, 1.5, 200, 0);
    inveos_store *whole = joined("core.h5", "crust.h5");
    for (int k = 0; k < 100; k++) {
        const double n = 1e-5 * pow(1.125, k);
        assert_close(value_at(whole, "p", 0, n, 0), 200 * n * n, 1e-5);
        assert_close(value_at(whole, "e", 0, n, 0), 200 * n, 1e-4);
    }
    inveos_close(whole);
    assert_contains(run_inveos(NULL, "join core.h5 crust.h5 -o own.h5 --density 0.04,0.05")->err,
                    "nb = 0.04 to 0.05");
}
END_TEST

static struct free_energy gas_with_a_jump(double T, double n, double Y)
{
    const double energy = n > 1.05e-4 ? -0.05 : 0;
    struct free_energy sum = bound_gas(T, n, Y);
    sum.f += n * energy;
    sum.f_n += energy;
    return sum;
}

/* Most lines of the result are those of the hot store, which has no jump. */
START_TEST(a_seam_of_one_store_stays_a_seam)
{
    const struct span cool[] = {{0.5, 2, 12}, {1e-5, 1e-3, 41}, {0.3, 0.3, 1}},
                      hot[] = {{1, 100, 300}, {1e-5, 1e-3, 41}, {0.3, 0.3, 1}};
    save(store_of(gas_with_a_jump, cool, INVEOS_SCHEME_POTENTIAL), "cool.h5");
    save(store_of(bound_gas, hot, INVEOS_SCHEME_POTENTIAL), "hot.h5");
    ck_assert_int_eq(run_inveos(NULL, "join cool.h5 hot.h5 -o both.h5 --T 1.2,2")->exit_status, 0);
    inveos_store *both = opened("both.h5");
    for (int k = 0; k < 40; k++) {
        const double T = 0.7, n = 5e-5 * pow(1.04, k);
        const struct free_energy exact = bound_gas(T, n, 0.3);
        if (n < 1e-4 || n > 1.13e-4)
            assert_close(value_at(both, "p", T, n, 0.3), n * exact.f_n - exact.f, 1e-4);
    }
    ck_assert_int_eq(both->store.header->seams.count, 1);
    inveos_close(both);
}
END_TEST

static const char *const refusals[][2] = {
    {"crust.h5 far.h5 -o x.h5", "do not overlap in density"},
    {"crust.h5 stiff.h5 -o x.h5", "disagree too much"},
    {"crust.h5 stiff.h5 -o x.h5 --density 0.1,0.3", "must lie where both"},
    {"crust.h5 stiff.h5 -o x.h5 --density 0.1", "FROM,TO"},
    {"crust.h5 stiff.h5 -o crust.h5", "is not replaced"},
    {"crust.h5 gas.h5 -o x.h5", "differ in their axes"},
    {"crust.h5 cold.txt -o x.h5", "not an inveos store"}};

START_TEST(stores_that_do_not_fit_together_are_refused)
{
    write_polytrope("crust.h5", 1e-6, 0.2, 200, 0);
    write_polytrope("far.h5", 0.3, 1.5, 200, 0);
    write_polytrope("stiff.h5", 0.03, 1.5, 4000, 0);
    write_text("cold.txt", "1 2 3\n");
    save(store_of(ideal_gas, small_mesh, INVEOS_SCHEME_DIRECT), "gas.h5");
    for (size_t k = 0; k < COUNT_OF(refusals); k++) {
        const struct run *run = run_inveos(NULL, "join %s", refusals[k][0]);
        assert_contains(run->err, refusals[k][1]);
        ck_assert(run->exit_status != 0 && !file_exists("x.h5"));
    }
}
END_TEST

START_TEST(opal_and_ionised_matter_make_a_whole_star)
{
    ck_assert_int_eq(
        run_inveos(NULL, "build %s -o opal.h5", real_table_path("stellar/OPAL2005"))->exit_status,
        0);
    assert_whole_star("opal.h5", assert_follows_model_s);
}
END_TEST

/* The core's own table ends at 0.03 fm^-3, about a kilometre below the surface. */
START_TEST(a_crust_under_a_published_core_gives_a_whole_star)
{
    run_inveos(NULL, "build %s -o core.h5", real_table_path("compose1d/DS_CMF-8"));
    run_inveos(NULL, "build %s -o crust.h5", real_table_path("compose1d/RG_SLy4"));
    inveos_store *whole = joined("crust.h5", "core.h5"), *core = opened("core.h5");
    inveos_star with[2], without[2];
    const inveos_tov_options options = {sizeof options, .from = 0.35, .to = 0.9};
    ck_assert_int_eq(inveos_tov(whole, &options, 2, with, NULL), INVEOS_OK);
    ck_assert_int_ge(inveos_tov(core, &options, 2, without, NULL), INVEOS_OK);
    assert_close(with[1].mass, without[1].mass, 2e-3);
    assert_close(with[1].p, without[1].p, 1e-4);
    ck_assert(with[0].radius > without[0].radius + 0.3 && with[0].radius < without[0].radius + 1.5);
    inveos_close(whole);
    inveos_close(core);
}
END_TEST

void add_join_tests(TCase *tests)
{
    add_slow_test(tests, a_stellar_table_and_ionised_matter_make_a_whole_star, 1, 40);
    tcase_add_test(tests, a_nuclear_table_goes_on_below_its_edges);
    tcase_add_test(tests, two_parts_of_one_polytrope_give_it_back);
    tcase_add_test(tests, a_seam_of_one_store_stays_a_seam);
    tcase_add_test(tests, stores_that_do_not_fit_together_are_refused);
    if (!real_table_path(""))
        return;
    add_slow_test(tests, opal_and_ionised_matter_make_a_whole_star, 1, 110);
    tcase_add_test(tests, a_crust_under_a_published_core_gives_a_whole_star);
}
