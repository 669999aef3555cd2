/* The replacements of the stellarcollapse drivers, on a file with the zeros of Shen's. */
#include "bindings/nuc_eos/inveos_nuc_eos.h"
#include "support/hdf.h"
#include "tests/test.h"

enum { RHOS = 41, TS = 31, YES = 5, NODES = RHOS * TS * YES };

static const double amu = 931.49410242, c2 = 8.987551787368176e20, electron = 0.51099895;

static const char *const datasets[] = {"logpress", "logenergy", "entropy", "mu_n",
                                       "mu_p",     "mu_e",      "Xn",      "Xp"};

/* 1 + Ye ideal particles for each baryon, bound by 8 MeV. The energy lacks the electrons' mass. */
static double gas_value(size_t dataset, double rho, double T, double Y)
{
    const double level = log(rho / 1.66053906660e15) - 1.5 * log(T) - 8, work = (1 + Y) * T,
                 mu_n = T * (level + 1 + Y) - 8 - (938 - amu);
    const double values[] = {log10(rho * work * c2 / amu),
                             log10((1.5 * work + 1) * c2 / amu),
                             (1 + Y) * (1.5 - level),
                             mu_n,
                             mu_n - 2,
                             T * level + electron + 2,
                             1 - Y,
                             Y};
    return values[dataset];
}

static void write_gas(void)
{
    static double values[NODES];
    const char *const names[] = {"logrho", "logtemp", "ye"};
    const size_t counts[] = {RHOS, TS, YES};
    const double from[] = {9, -0.5, 0.1}, steps[] = {0.05, 0.05, 0.1}, shift = 9 * c2 / amu;
    double axes[3][RHOS];
    struct hdf hdf;
    FILE *file = fopen("gas", "wb");
    hdf_create(&hdf, "gas", NULL);
    for (int axis = 0; axis < 3; axis++) {
        for (int k = 0; k < RHOS; k++)
            axes[axis][k] = from[axis] + k * steps[axis];
        hdf_write(&hdf, names[axis], H5T_NATIVE_DOUBLE, 1, &counts[axis], axes[axis]);
    }
    hdf_write(&hdf, "energy_shift", H5T_NATIVE_DOUBLE, 0, NULL, &shift);
    for (size_t k = 0; k < COUNT_OF(datasets); k++) {
        for (int node = 0; node < NODES; node++)
            values[node] = gas_value(k, pow(10, axes[0][node % RHOS]),
                                     pow(10, axes[1][node / RHOS % TS]), axes[2][node / RHOS / TS]);
        hdf_write(&hdf, datasets[k], H5T_NATIVE_DOUBLE, 3, (size_t[]){YES, TS, RHOS}, values);
    }
    ck_assert(hdf_end(&hdf, file) == INVEOS_OK && fclose(file) == 0);
}

START_TEST(a_files_zeros_are_measured)
{
    inveos_store *store;
    write_gas();
    ck_assert_int_eq(inveos_open_or_build("gas", NULL, NULL, &store, NULL), INVEOS_OK);
    assert_close(value_at(store, "e", 2, 1e-5, 0.27), 1.5 * 1.27 * 2 - 8 + 0.27 * electron, 1e-6);
    assert_close(value_at(store, "mu_n", 2, 1e-5, 0.27),
                 938 + gas_value(3, 1.66053906660e10, 2, 0.27), 1e-8);
    inveos_close(store);
    ck_assert_int_eq(run_inveos(NULL, "check gas")->exit_status, 0);
}
END_TEST

START_TEST(the_fortran_driver_gives_the_files_own_values)
{
    write_gas();
    if (_i)
        run_shell("$INVEOS_BUILD/inveos build gas -o store && mv store gas");
    const struct run *run = run_program("nuc_eos_test", NULL, "%s", "");
    ck_assert_msg(run->exit_status == 0, "%.900s%.900s", run->out, run->err);
    ck_assert_int_eq(strstr(run->err, "inveos build gas -o STORE") == NULL, _i);
}
END_TEST

START_TEST(omnis_calls_are_geometric_and_keep_their_codes)
{
    const double unit = 1.61887093132742e-18, work = 1.27 * 2.3 / amu, want = 1.5 * work - 8 / amu;
    const double rho[] = {3e10 * unit, 3e10 * unit, 3e12 * unit, 3e10 * unit},
                 ye[] = {0.27, 0.27, 0.27, 0.05};
    const int one = 1, four = 4, codes[] = {0, 668, 105, 102};
    double T[] = {9, 9, 9, 9}, eps[] = {want, -7.5 / amu, want, want}, p[4], cs2[4], v[16];
    int keyerr[4], anyerr;
    write_gas();
    run_inveos(NULL, "build gas -o store");
    nuc_eos_C_ReadTable("store");
    nuc_eos_c_get_energy_shift_(v, v + 1, v + 2, v + 3, v + 4);
    assert_close(v[0], 9 / amu, 1e-9);
    assert_close(v[2] * v[3], 1, 1e-12);
    nuc_eos_m_kt0_press_cs2_(&four, rho, T, ye, eps, p, cs2, v, keyerr, &anyerr);
    ck_assert(anyerr == 1 && memcmp(keyerr, codes, sizeof codes) == 0 &&
              isfinite(p[1] + p[2] + p[3]));
    assert_close(T[0], 2.3, 1e-6);
    assert_close(p[0], rho[0] * work, 1e-6);
    assert_close(cs2[0], 5 * work / 3 / (1 + want + work + 0.27 * electron / amu), 1e-5);
    nuc_eos_m_kt1_full_(&one, rho, T, ye, eps + 2, p + 1, v, v + 1, v + 2, v + 3, v + 4, v + 5,
                        v + 6, v + 7, v + 8, v + 9, v + 10, v + 11, v + 12, v + 13, v + 14, keyerr,
                        &anyerr);
    const double full[] = {eps[2], v[0], v[3], v[4], v[7], v[9], v[12], v[14]},
                 wanted[] = {want,
                             gas_value(2, 3e10, 2.3, 0.27),
                             rho[0] / 1.5,
                             work,
                             0.73,
                             1,
                             gas_value(3, 3e10, 2.3, 0.27),
                             2};
    for (size_t k = 0; k < COUNT_OF(full); k++)
        assert_close(full[k], wanted[k], 1e-5);
    T[0] = T[1] = 1;
    nuc_eos_m_kt2_short_(&one, rho, T, ye, eps + 2, p + 1, v, cs2, v + 1, v + 2, v + 3, v + 4, v,
                         keyerr, &anyerr);
    nuc_eos_m_kt3_short_(&one, rho, T + 1, ye, eps + 2, p, v, cs2, v + 1, v + 2, v + 3, v + 4, v,
                         keyerr, &anyerr);
    assert_close(T[0] * T[1], 2.3 * 2.3, 1e-6);
    nuc_eos_m_kt0_short_(&one, rho, T, ye, eps + 1, p, v, cs2, v + 1, v + 2, v + 3, v + 4, v,
                         keyerr, &anyerr);
    ck_assert_int_eq(keyerr[0], 667);
    nuc_eos_m_kt1_press_eps_(&one, rho, &(double){20}, ye, eps, p, keyerr, &anyerr);
    ck_assert_int_eq(keyerr[0], 103);
}
END_TEST

void add_drivers_tests(TCase *tests)
{
    tcase_add_test(tests, a_files_zeros_are_measured);
    tcase_add_test(tests, omnis_calls_are_geometric_and_keep_their_codes);
    if (is_available("INVEOS_FORTRAN", "Fortran"))
        tcase_add_loop_test(tests, the_fortran_driver_gives_the_files_own_values, 0, 2);
}
