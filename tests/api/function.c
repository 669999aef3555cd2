/* Stores from a caller's function. */
#include "tests/test.h"

static const double R = 8.314462618e7, a = 7.565733250280007e-15;

/* Gas and radiation in cgs. With a context it gives p and e too, and counts its calls. */
static int hot_gas(void *context, double T, double rho, double Yq, inveos_function_values *values)
{
    const double light = a * pow(T, 4) / (3 * rho), gas = (1 + Yq) * R * T;
    ck_assert(T >= 1e4 && T <= 1e7 && rho >= 1e-4 && rho <= 1 && Yq >= 0 && Yq <= 1);
    values->f = gas * log(rho / pow(T, 1.5)) - light;
    if (context) {
        ++*(size_t *)context;
        values->p = rho * (gas + light);
        values->e = 1.5 * gas + 3 * light;
    }
    return 0;
}

static inveos_function describe(void)
{
    return (inveos_function){sizeof(inveos_function),  hot_gas, NULL, {1e4, 1e7}, {1e-4, 1},
                             .units = INVEOS_UNITS_CGS};
}

static double worst_error(const inveos_store *store, double Yq)
{
    uint64_t seed = 1;
    double worst = 0;
    for (int k = 0; k < 500; k++) {
        const double T = 1e4 * pow(1e3, random_unit(&seed)), rho = pow(1e-4, random_unit(&seed));
        const double light = a * pow(T, 4) / 3, gas = rho * (1 + Yq) * R * T;
        inveos_state state;
        ck_assert_int_eq(inveos_state_at(store, T, rho, Yq, &state), INVEOS_OK);
        worst = fmax(worst, fmax(fabs(state.p / (gas + light) - 1),
                                 fabs(state.e * rho / (1.5 * gas + 3 * light) - 1)));
    }
    return worst;
}

START_TEST(a_function_gives_a_store_that_can_be_saved)
{
    inveos_function function = describe();
    inveos_store *store, *saved;
    size_t calls = 0;
    function.context = _i ? &calls : NULL;
    function.Yq = (inveos_range){0, 1, 3};
    ck_assert_int_eq(inveos_tabulate(&function, NULL, &store, NULL), INVEOS_OK);
    ck_assert_uint_eq(calls, _i ? 65 * 65 * 3 : 0);
    ck_assert_int_eq(inveos_save(store, "store.h5", NULL), INVEOS_OK);
    ck_assert_int_eq(inveos_open("store.h5", NULL, &saved, NULL), INVEOS_OK);
    ck_assert_double_lt(worst_error(saved, 0.3), 1e-5);
    inveos_close(saved);
    inveos_close(store);
}
END_TEST

START_TEST(the_mesh_is_refined_to_the_tolerance)
{
    inveos_function function = describe();
    inveos_store *store;
    function.tolerance = _i ? 1e-7 : 1e-3;
    ck_assert_int_eq(inveos_tabulate(&function, NULL, &store, NULL), INVEOS_OK);
    ck_assert_double_lt(worst_error(store, 0), 3 * function.tolerance);
    ck_assert_double_gt(worst_error(store, 0), 1e-3 * function.tolerance);
    inveos_close(store);
}
END_TEST

static int fails_when_dense(void *context, double T, double rho, double Yq,
                            inveos_function_values *values)
{
    return hot_gas(context, T, rho, Yq, values) || rho > 0.5;
}

START_TEST(a_bad_function_is_refused)
{
    inveos_function function = describe();
    inveos_store *store;
    inveos_error error;
    function.evaluate = fails_when_dense;
    ck_assert_int_eq(inveos_tabulate(&function, NULL, &store, &error), INVEOS_BAD_ARGUMENT);
    assert_contains(error.message, "no value at or beside T = 10000, density = 0.56");
    ck_assert_ptr_null(store);
    function.density.low = 0;
    ck_assert_int_eq(inveos_tabulate(&function, NULL, &store, &error), INVEOS_BAD_ARGUMENT);
    assert_contains(error.message, "the range of density");
}
END_TEST

void add_function_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_function_gives_a_store_that_can_be_saved, 0, 2);
    tcase_add_loop_test(tests, the_mesh_is_refined_to_the_tolerance, 0, 2);
    tcase_add_test(tests, a_bad_function_is_refused);
}
