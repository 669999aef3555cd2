/* The direct scheme, and the choice between the schemes. */
#include "tests/test.h"

START_TEST(uneven_rounded_nodes_are_reproduced)
{
    struct table table = table_of(bound_gas, small_mesh, 0),
                 copy = table_of(bound_gas, small_mesh, 0);
    uint64_t seed = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        for (int k = 0; k < table.count[axis]; k++) {
            char six_digits[32];
            snprintf(six_digits, sizeof six_digits, "%.5e",
                     table.nodes[axis][k] * random_between(&seed, 0.95, 1.05));
            copy.nodes[axis][k] = table.nodes[axis][k] = strtod(six_digits, NULL);
        }
    matter_fill(bound_gas, 0, &table);
    matter_fill(bound_gas, 0, &copy);
    inveos_store *store = store_from(
        &table, &(inveos_build_options){.scheme = INVEOS_SCHEME_DIRECT, .degree = 1 + 2 * _i},
        NULL);
    for (size_t node = 0; node < table_size(&copy); node += 7) {
        double x[AXIS_COUNT];
        table_position(&copy, node, x);
        for (int field = 0; field < FIELD_F; field++) {
            const double want = copy.field[field][node] + (field == FIELD_MU_B ? MATTER_MASS : 0);
            assert_within(value_at(store, field_names[field], x[0], x[1], x[2]), want, 1e-12,
                          fabs(want) + (field == FIELD_P ? 0 : 10));
        }
    }
    assert_trials_pass(store, 500);
    table_free(&copy);
    inveos_close(store);
}
END_TEST

START_TEST(the_error_falls_with_the_order_of_the_degree)
{
    const int degree = 1 + 2 * _i;
    double worst[2] = {0, 0};
    for (int fine = 0; fine < 2; fine++) {
        const struct span mesh[] = {
            {1, 10, 21 + 20 * fine}, {1e-6, 1e-3, 21 + 20 * fine}, {0.3, 0.3, 1}};
        struct table table = table_of(radiant_gas, mesh, 0);
        inveos_store *store = store_from(
            &table, &(inveos_build_options){.scheme = INVEOS_SCHEME_DIRECT, .degree = degree},
            NULL);
        uint64_t seed = 1;
        for (int k = 0; k < 2000; k++) {
            const double T = random_scale(&seed, 2, 5), n = random_scale(&seed, 1e-5, 1e-4);
            worst[fine] = fmax(
                worst[fine],
                fabs(value_at(store, "p", T, n, 0.3) / truth_at(radiant_gas, T, n, 0.3).p - 1));
        }
        inveos_close(store);
    }
    assert_within(log2(worst[0] / worst[1]), degree + 1, 0.6, 1);
}
END_TEST

START_TEST(a_table_without_entropy_or_density_axis_is_splined_directly)
{
    const struct span mesh[] = {{1, 10, 9}, {1e-3, _i ? 1e-3 : 0.1, _i ? 1 : 9}, {0.1, 0.5, 5}};
    struct table table = table_of(ideal_gas, mesh, 0);
    for (int field = FIELD_S; field < COMPOSE_FIELDS; field++) {
        free(table.field[field]);
        table.field[field] = NULL;
    }
    inveos_store *store = store_from(&table, NULL, NULL);
    inveos_state state;
    double T;
    assert_contains(store->store.header->choice, _i ? "no density axis" : "no entropy");
    ck_assert_int_eq(inveos_state_at(store, 2.5, 1e-3, 0.3, &state), INVEOS_OK);
    assert_close(state.cv, 1.5 * 1.3, 1e-12);
    ck_assert(isnan(state.s) && (_i ? isnan(state.gamma1) : fabs(state.gamma1 - 5.0 / 3) < 1e-12));
    ck_assert_int_eq(inveos_temperature_from_entropy(store, 5, 1e-3, 0.3, 0, &T),
                     INVEOS_BAD_ARGUMENT);
    inveos_close(store);
}
END_TEST

START_TEST(a_jump_between_two_models_stays_local)
{
    const struct span mesh[] = {{0.5, 20, 30}, {1e-8, 0.1, 100}, {0.1, 0.5, 3}};
    inveos_store *store = store_of(glued_gas, mesh, INVEOS_SCHEME_DIRECT);
    ck_assert(store_is_certified(&store->store));
    for (int k = 0; k < 200; k++) {
        const double n = 1e-8 * pow(1e7, k / 199.5);
        const struct truth truth = truth_at(glued_gas, 1.1, n, 0.3);
        assert_close(value_at(store, "p", 1.1, n, 0.3), truth.p, 1e-3);
        if (fabs(log(n / 1e-4)) > 1.2)
            assert_within(value_at(store, "e", 1.1, n, 0.3), truth.e, 1e-3, fabs(truth.e) + 1);
    }
    assert_trials_pass(store, 2000);
    inveos_close(store);
}
END_TEST

void add_direct_tests(TCase *tests)
{
    tcase_add_loop_test(tests, uneven_rounded_nodes_are_reproduced, 0, 3);
    tcase_add_loop_test(tests, the_error_falls_with_the_order_of_the_degree, 0, 3);
    tcase_add_loop_test(tests, a_table_without_entropy_or_density_axis_is_splined_directly, 0, 2);
    tcase_add_test(tests, a_jump_between_two_models_stays_local);
}
