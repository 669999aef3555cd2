/* Fermi gases and the gas model, against closed forms and differences. */
#include "models/fermi.h"
#include "models/model.h"
#include "tests/test.h"

static const double pi = 3.141592653589793,
                    cube = 197.3269804593025 * 197.3269804593025 * 197.3269804593025;

START_TEST(massless_pairs_have_their_polynomial)
{
    const double T = 3, potentials[] = {1e-9, 0.5, 7, 100, 5000}, mu = potentials[_i];
    const double n = mu * (mu * mu + pi * pi * T * T) / (3 * pi * pi * cube);
    struct fermi_gas gas;
    ck_assert(fermi_gas_with_density(1e-7, T, n, &gas));
    assert_close(gas.mu, mu, 1e-11);
    assert_close(
        gas.pressure,
        (pow(mu, 4) / (12 * pi * pi) + mu * mu * T * T / 6 + 7 * pi * pi * pow(T, 4) / 180) / cube,
        1e-11);
    assert_close(gas.entropy, (mu * mu * T / 3 + 7 * pi * pi * T * T * T / 45) / cube, 1e-11);
    const struct fermi_gas mirrored = fermi_gas_at(1e-7, T, -mu - 1e-7);
    assert_close(mirrored.density, -n, _i ? 1e-11 : 1e-6); /* the sum above rounds the least mu */
    assert_close(mirrored.pressure, gas.pressure, 1e-11);
}
END_TEST

START_TEST(a_cold_gas_has_chandrasekhars_pressure)
{
    const double m = 0.5, x = pow(10, _i - 1), n = pow(m * x, 3) / (3 * pi * pi * cube),
                 root = sqrt(1 + x * x);
    struct fermi_gas cold, warm;
    ck_assert(fermi_gas_with_density(m, 0, n, &cold) &&
              fermi_gas_with_density(m, 1e-7 * cold.kinetic_mu, n, &warm));
    assert_close(cold.pressure,
                 pow(m, 4) / (24 * pi * pi * cube) * (x * (2 * x * x - 3) * root + 3 * asinh(x)),
                 1e-10);
    assert_close(warm.pressure, cold.pressure, 1e-11);
    assert_close(warm.entropy, 1e-7 * cold.kinetic_mu * m * m * x * root / (3 * cube),
                 1e-10); /* Sommerfeld */
}
END_TEST

/* F_1/2(0) and F_3/2(0) are (1 - 2^-j) zeta(j + 1) in the normalisation that tends to exp(eta). */
START_TEST(a_slow_gas_has_the_zeta_values)
{
    const double m = 1e6, T = 1e-7, quantum = 2 * pow(m * T / (2 * pi), 1.5) / cube;
    const struct fermi_gas gas = fermi_gas_at(m, T, 0);
    assert_close(gas.density, quantum * (1 - pow(2, -0.5)) * 2.612375348685488, 1e-11);
    assert_close(gas.pressure, quantum * T * (1 - pow(2, -1.5)) * 1.341487257250917, 1e-11);
}
END_TEST

START_TEST(any_gas_obeys_the_first_law)
{
    uint64_t seed = 1;
    for (int k = 0; k < 500; k++) {
        const double m = 0.511, T = random_scale(&seed, 1e-7, 200),
                     n = random_scale(&seed, 1e-30, 10);
        struct fermi_gas gas;
        ck_assert(fermi_gas_with_density(m, T, n, &gas));
        assert_close(gas.density, n, 1e-11);
        assert_within(gas.energy + gas.pressure, T * gas.entropy + gas.kinetic_mu * n, 1e-11,
                      gas.energy + T * gas.entropy);
    }
}
END_TEST

START_TEST(the_gas_models_columns_are_derivatives_of_its_f)
{
    const double h = 1e-4,
                 centres[][AXIS_COUNT] = {{0.3, 1e-9, 0.3}, {2, 0.01, 0.1}, {40, 0.5, 0.5}},
                 *x = centres[_i];
    double nodes[AXIS_COUNT][3];
    struct table table = {0};
    for (int k = 0; k < 9; k++)
        nodes[k / 3][k % 3] = x[k / 3] * (1 + (k % 3 - 1) * h);
    ck_assert_int_eq(model_tabulate(&gas_model,
                                    &(struct mesh){{3, 3, 3}, {nodes[0], nodes[1], nodes[2]}},
                                    &(struct model_options){0}, &table, NULL),
                     INVEOS_OK);
    const size_t centre = 13;
    const double *f = table.field[FIELD_F] + centre;
    assert_close(table.field[FIELD_S][centre], (f[-1] - f[1]) / (2 * h * x[AXIS_T]), 1e-6);
    assert_close(table.field[FIELD_P][centre], x[AXIS_N] * (f[3] - f[-3]) / (2 * h), 1e-6);
    assert_close(table.field[FIELD_MU_L][centre], (f[9] - f[-9]) / (2 * h * x[AXIS_Y]), 1e-6);
    assert_close(table.field[FIELD_E][centre], *f + x[AXIS_T] * table.field[FIELD_S][centre],
                 1e-11);
    table_free(&table);
}
END_TEST

void add_fermi_tests(TCase *tests)
{
    tcase_add_loop_test(tests, massless_pairs_have_their_polynomial, 0, 5);
    tcase_add_loop_test(tests, a_cold_gas_has_chandrasekhars_pressure, 0, 4);
    tcase_add_test(tests, a_slow_gas_has_the_zeta_values);
    tcase_add_test(tests, any_gas_obeys_the_first_law);
    tcase_add_loop_test(tests, the_gas_models_columns_are_derivatives_of_its_f, 0, 3);
}
