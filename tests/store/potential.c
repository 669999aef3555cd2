/* The free energy's fit, against exact matter. */
#include "tests/test.h"
#include "tests/trial.h"

static void assert_follows(const inveos_store *store, matter *model, double values,
                           double derivatives)
{
    const double from_zero = store->evaluator.low[AXIS_T] == 0; /* s and cv vanish at T = 0 */
    uint64_t seed = 1;
    for (int k = 0; k < 1000; k++) {
        double x[AXIS_COUNT];
        inveos_state state;
        trial_point(store, &seed, x);
        const struct truth truth = truth_at(model, x[0], x[1], x[2]);
        ck_assert_int_eq(inveos_state_at(store, x[0], x[1], x[2], &state), INVEOS_OK);
        assert_close(state.p, truth.p, values);
        assert_within(state.e, truth.e, values, fabs(truth.e) + truth.cv * x[0]);
        assert_within(state.s, truth.s, values, fabs(truth.s) + from_zero);
        if (isnan(state.cs2))
            continue;
        assert_within(state.cv, truth.cv, derivatives, truth.cv + from_zero);
        assert_close(state.cs2, truth.cs2, derivatives);
    }
}

/* Radiation outweighs matter by 1e11 in one corner, and degeneracy outweighs heat by 1e7 in
 * another. */
START_TEST(eight_digits_on_the_standard_mesh_hold_in_every_corner)
{
    const struct span mesh[] = {{0.1, 158.49, 81}, {1e-12, 1, 301}, {0.3, 0.3, 1}};
    struct table table = table_of(supernova_gas, mesh, 8);
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(store_is_potential(&store->store) && store->store.header->moved_coefficients == 0);
    assert_follows(store, supernova_gas, 2e-6, 5e-5);
    for (int k = 0; k < 200; k++) { /* along the thin edge, where only mu shows the matter */
        const double T = 0.1 * pow(1584.8, k / 199.0), n = 1e-12 * (1 + 0.01 * (k % 17));
        assert_close(value_at(store, "dp_dnb", T, n, 0.3), truth_at(supernova_gas, T, n, 0.3).p_n,
                     2e-3);
    }
    inveos_close(store);
}
END_TEST

START_TEST(five_digits_do_not_leak_into_the_heat_capacity)
{
    const struct span mesh[] = {{0.1, 10, 51}, {1e-3, 1, 76}, {0.3, 0.3, 1}};
    struct table table = table_of(supernova_gas, mesh, 5);
    inveos_store *store =
        store_from(&table, &(inveos_build_options){.scheme = INVEOS_SCHEME_POTENTIAL}, NULL);
    assert_follows(store, supernova_gas, 5e-4, 1e-2);
    inveos_close(store);
}
END_TEST

static const struct {
    matter *model;
    struct span mesh[AXIS_COUNT];
    double values, derivatives;
} shapes[] = {
    {bound_gas, {{0.5, 20, 30}, {1e-6, 0.1, 101}, {0.1, 0.5, 7}}, 1e-5, 2e-4},
    {bound_gas, {{0.5, 20, 30}, {1e-6, 0.1, 101}, {0.1, 0.5, 3}}, 1e-5, 2e-4},
    {ideal_gas, {{1, 1.2, 3}, {1, 1.2, 4}, {0.1, 0.5, 2}}, 1e-3, 3e-2},
    {fermi_liquid,
     {{0, 20, 11}, {0.05, 1, 51}, {0, 0.5, 4}},
     1e-5,
     1e-4}, /* with a plane at T = 0 */
    {fermi_liquid, {{0, 0, 1}, {0.05, 1, 51}, {0, 0.5, 4}}, 1e-6, 1e-5},
    {fermi_liquid, {{0, 0, 1}, {0.05, 1, 51}, {0, 0, 1}}, 1e-6, 1e-5},
    {bound_gas, {{3, 3, 1}, {1e-4, 0.1, 101}, {0.1, 0.5, 4}}, 1e-6, 0}, /* one warm isotherm */
};

START_TEST(any_axis_may_be_short_or_absent)
{
    inveos_store *store = store_of(shapes[_i].model, shapes[_i].mesh, INVEOS_SCHEME_POTENTIAL);
    assert_follows(store, shapes[_i].model, shapes[_i].values, shapes[_i].derivatives);
    assert_trials_pass(store, 500);
    inveos_close(store);
}
END_TEST

START_TEST(the_error_falls_with_the_fifth_power_of_the_step)
{
    double worst[2] = {0, 0};
    for (int fine = 0; fine < 2; fine++) {
        const struct span mesh[] = {
            {1, 10, 6 + 5 * fine}, {1e-4, 0.1, 14 + 13 * fine}, {0.3, 0.3, 1}};
        inveos_store *store = store_of(ideal_gas, mesh, INVEOS_SCHEME_POTENTIAL);
        uint64_t seed = 1;
        for (int k = 0; k < 2000; k++) {
            const double T = random_scale(&seed, 1, 10), n = random_scale(&seed, 1e-4, 0.1);
            worst[fine] =
                fmax(worst[fine], fabs(value_at(store, "p", T, n, 0.3) / (1.3 * n * T) - 1));
        }
        inveos_close(store);
    }
    ck_assert_double_gt(worst[0] / worst[1], 20);
}
END_TEST

/* With a multiple of T added to f / n, s falls by a constant and nothing else changes. */
START_TEST(negative_entropy_changes_no_sound_speed)
{
    const struct span mesh[] = {{0.5, 20, 40}, {1e-3, 0.1, 40}, {0.3, 0.3, 1}};
    struct table table = table_of(bound_gas, mesh, 0);
    for (size_t node = 0; node < table_size(&table); node++) {
        double x[AXIS_COUNT];
        table_position(&table, node, x);
        table.field[FIELD_S][node] -= 20;
        table.field[FIELD_F][node] += 20 * x[AXIS_T];
        table.field[FIELD_MU_B][node] += 20 * x[AXIS_T];
    }
    inveos_store *store = store_from(&table, &(inveos_build_options){.scheme = schemes[_i]}, NULL);
    const struct truth truth = truth_at(bound_gas, 0.7, 0.05, 0.3);
    double T;
    ck_assert_double_lt(truth.s - 20, 0);
    assert_close(value_at(store, "cs2", 0.7, 0.05, 0.3), truth.cs2, 1e-4);
    ck_assert_int_eq(inveos_temperature_from_entropy(store, truth.s - 20, 0.05, 0.3, 15, &T),
                     INVEOS_OK);
    assert_close(T, 0.7, 1e-5);
    inveos_close(store);
}
END_TEST

START_TEST(the_store_does_not_depend_on_the_number_of_threads)
{
    inveos_store *stores[2];
    for (int k = 0; k < 2; k++) {
        struct table table = table_of(bound_gas, small_mesh, 8);
        stores[k] = store_from(&table, &(inveos_build_options){.threads = 1 + 2 * k}, NULL);
    }
    size_t size;
    const void *image = inveos_image(stores[0], &size);
    ck_assert(memcmp(image, inveos_image(stores[1], NULL), size) == 0);
    inveos_close(stores[0]);
    inveos_close(stores[1]);
}
END_TEST

void add_potential_tests(TCase *tests)
{
    tcase_add_test(tests, eight_digits_on_the_standard_mesh_hold_in_every_corner);
    tcase_add_test(tests, five_digits_do_not_leak_into_the_heat_capacity);
    tcase_add_loop_test(tests, any_axis_may_be_short_or_absent, 0, COUNT_OF(shapes));
    tcase_add_test(tests, the_error_falls_with_the_fifth_power_of_the_step);
    tcase_add_loop_test(tests, negative_entropy_changes_no_sound_speed, 0, 2);
    tcase_add_test(tests, the_store_does_not_depend_on_the_number_of_threads);
}
