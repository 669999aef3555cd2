/* Missing rows and ragged outlines. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span mesh[] = {{0.5, 20, 40}, {1e-6, 0.1, 80}, {0.1, 0.5, 7}};

/* One lost row, and a cold dense corner whose outline moves with Yq. */
static bool is_missing(const int at[AXIS_COUNT])
{
    return (at[0] == 25 && at[1] == 20 && at[2] == 3) || at[1] - 2 * at[0] + at[2] > 55;
}

static inveos_store *ragged_store(inveos_scheme scheme, double filler)
{
    struct table table = table_of(bound_gas, mesh, 9);
    for (size_t node = 0; node < table_size(&table); node++) {
        int at[AXIS_COUNT];
        spline_index(table.count, node, at);
        table.present[node] = !is_missing(at);
        for (int field = 0; field < COMPOSE_FIELDS && is_missing(at); field++)
            table.field[field][node] = filler;
    }
    return store_from(&table, &(inveos_build_options){.scheme = scheme}, NULL);
}

START_TEST(filler_changes_nothing)
{
    inveos_store *zeros = ragged_store(schemes[_i], 0), *junk = ragged_store(schemes[_i], NAN);
    size_t size;
    const void *image = inveos_image(zeros, &size);
    ck_assert(memcmp(image, inveos_image(junk, NULL), size) == 0);
    inveos_close(zeros);
    inveos_close(junk);
}
END_TEST

START_TEST(covered_cells_are_accurate_up_to_the_outline_and_the_rest_are_flagged)
{
    inveos_store *store = ragged_store(schemes[_i], 0);
    uint64_t seed = 1;
    int flagged = 0;
    ck_assert(store_is_certified(&store->store));
    for (int k = 0; k < 20000; k++) {
        double x[AXIS_COUNT], T;
        inveos_state state;
        trial_point(store, &seed, x);
        bool in_hole = false;
        for (int corner = 0; corner < 8; corner++) {
            int at[AXIS_COUNT];
            for (int axis = 0; axis < AXIS_COUNT; axis++)
                at[axis] =
                    spline_locate(&store->evaluator.locator[axis], x[axis]) + (corner >> axis & 1);
            in_hole |= is_missing(at);
        }
        const struct truth truth = truth_at(bound_gas, x[0], x[1], x[2]);
        const inveos_status status = inveos_state_at(store, x[0], x[1], x[2], &state);
        ck_assert_int_eq(status, in_hole ? INVEOS_NOT_COVERED : INVEOS_OK);
        flagged += in_hole;
        if (in_hole) {
            ck_assert(isnan(state.p) && isnan(state.T));
            continue;
        }
        assert_close(state.p, truth.p, 2e-4);
        assert_within(state.e, truth.e, 2e-3, fabs(truth.e) + 5);
        if (k % 16 == 0)
            ck_assert_int_eq(inveos_temperature_from_energy(store, state.e, x[1], x[2], 0, &T),
                             INVEOS_OK);
    }
    ck_assert_int_gt(flagged, 100);
    assert_trials_pass(store, 1000);
    inveos_close(store);
}
END_TEST

START_TEST(a_root_in_a_hole_is_refused_and_the_range_stops_at_the_outline)
{
    inveos_store *store = ragged_store(schemes[_i], 0);
    const double *T_nodes = store->store.nodes[AXIS_T], n = store->store.nodes[AXIS_N][70] * 0.99;
    double T, low, high;
    ck_assert_int_eq(inveos_energy_range(store, n, 0.12, &low, &high), INVEOS_OK);
    assert_close(low, truth_at(bound_gas, T_nodes[8], n, 0.12).e, 1e-3);
    ck_assert_int_eq(inveos_temperature_from_energy(store, low, n, 0.12, 0, &T), INVEOS_OK);
    ck_assert_int_eq(inveos_temperature_from_energy(
                         store, truth_at(bound_gas, T_nodes[6], n, 0.12).e, n, 0.12, 0, &T),
                     INVEOS_NOT_COVERED);
    inveos_close(store);
}
END_TEST

START_TEST(empty_ends_of_an_axis_are_cut_off)
{
    struct table table = table_of(ideal_gas, small_mesh, 0);
    const double last = table.nodes[AXIS_N][30];
    for (size_t node = 0; node < table_size(&table); node++)
        table.present[node] = node / 20 % 41 <= 30;
    inveos_store *store = store_from(&table, NULL, NULL);
    double low, high;
    ck_assert_int_eq(inveos_axis_range(store, INVEOS_NB, &low, &high), INVEOS_OK);
    ck_assert(high == last && store_count_cells(&store->store, CELL_HOLE, 0) == 0);
    assert_close(value_at(store, "p", 3, high, 0.5), 4.5 * high, 1e-4);
    inveos_close(store);
}
END_TEST

void add_holes_tests(TCase *tests)
{
    tcase_add_loop_test(tests, filler_changes_nothing, 0, 2);
    tcase_add_loop_test(
        tests, covered_cells_are_accurate_up_to_the_outline_and_the_rest_are_flagged, 0, 2);
    tcase_add_loop_test(tests, a_root_in_a_hole_is_refused_and_the_range_stops_at_the_outline, 0,
                        2);
    tcase_add_test(tests, empty_ends_of_an_axis_are_cut_off);
}
