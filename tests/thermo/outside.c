/* The edges of the table, and the three policies beyond them. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span mesh[] = {{0.1, 100, 36}, {1e-12, 1, 90}, {0.05, 0.55, 6}};

/* One of the 26 faces, edges and corners: `on` lies on it, and `off` is just beyond what counts as
 * inside. */
static void place_of(const inveos_store *store, int which, bool far, double on[3], double off[3])
{
    const inveos_quantity coordinates[] = {INVEOS_T, trial_density(store), INVEOS_YQ};
    for (int axis = 0; axis < 3; axis++, which /= 3) {
        double low = 0, high = 0;
        const int side = which % 3 - 1;
        inveos_axis_range(store, coordinates[axis], &low, &high);
        const struct spline_interval inside =
            handle_inside(store, axis, handle_conversion(store, coordinates[axis]).factor);
        on[axis] = side < 0 ? low : side > 0 ? high : sqrt(low * high);
        off[axis] = side == 0 ? on[axis]
                    : far     ? on[axis] * pow(1e5, side)
                          : nextafter(side > 0 ? inside.high : inside.low, side > 0 ? INFINITY : 0);
    }
}

START_TEST(every_face_and_corner_obeys_each_policy)
{
    inveos_store *base = store_of(supernova_gas, mesh, schemes[_i % 2]), *stores[3];
    const inveos_units units = _i < 2 ? INVEOS_UNITS_NUCLEAR : INVEOS_UNITS_CGS;
    const double c2 = _i < 2 ? 1 : 8.98755179e20;
    for (int policy = 0; policy < 3; policy++)
        stores[policy] = reopened(base, &(inveos_open_options){.units = units, .outside = policy});
    for (int k = 0; k < 2 * 27; k++) {
        double on[3], off[3];
        inveos_state edge, state;
        const bool far = k >= 27;
        if (k % 27 == 13)
            continue;
        place_of(stores[0], k % 27, far, on, off);
        ck_assert_int_eq(inveos_state_at(stores[0], on[0], on[1], on[2], &edge), INVEOS_OK);
        ck_assert(inveos_state_at(stores[0], off[0], off[1], off[2], &state) == INVEOS_OUTSIDE &&
                  isnan(state.p));
        ck_assert_int_eq(inveos_state_at(stores[1], off[0], off[1], off[2], &state),
                         INVEOS_CLAMPED);
        assert_close(state.T, on[0], 1e-15);
        assert_close(state.p, edge.p, 1e-13);
        ck_assert_int_eq(inveos_state_at(stores[2], off[0], off[1], off[2], &state),
                         off[2] == on[2] ? INVEOS_EXTENDED : INVEOS_CLAMPED);
        ck_assert(state.p > 0 && state.cv > 0 && state.cs2 > 0 && state.cs2 < c2);
        if (far)
            continue;
        /* No exponent is above 5. */
        const double change = 1e-12 + 5 * (fabs(off[0] / on[0] - 1) + fabs(off[1] / on[1] - 1));
        assert_close(state.p, edge.p, change);
        assert_close(state.e, edge.e, change);
        assert_within(state.s, edge.s, change, edge.s + state.cv);
    }
    for (int policy = 0; policy < 3; policy++)
        inveos_close(stores[policy]);
    inveos_close(base);
}
END_TEST

START_TEST(an_edge_within_rounding_or_as_it_is_printed_is_inside)
{
    const struct span awkward[] = {{1.0 / 7, 20.0 / 3, 12}, {1e-6 / 7, 2e-2 / 3, 14}, {0, 0.4, 5}};
    inveos_store *store = store_of(ideal_gas, awkward, schemes[_i]);
    const double inside[][3] = {{0.1428571428571428, 1e-4, 0.2},
                                {6.666666667, 1e-4, 0.2},
                                {1, 0.006666666667, 0.2},
                                {1, 1e-4, -1e-17},
                                {1, 1e-4, 0.1 + 0.3 + 1e-16}},
                 outside[][3] = {
                     {0.1428571428, 1e-4, 0.2}, {6.666666668, 1e-4, 0.2}, {1, 1e-4, -1e-12}};
    inveos_state state;
    for (const double(*x)[3] = inside; x < inside + COUNT_OF(inside); x++) {
        ck_assert_int_eq(inveos_state_at(store, (*x)[0], (*x)[1], (*x)[2], &state), INVEOS_OK);
        assert_close(state.p, (1 + (*x)[2]) * (*x)[0] * (*x)[1], 1e-3);
    }
    for (const double(*x)[3] = outside; x < outside + COUNT_OF(outside); x++)
        ck_assert_int_eq(inveos_state_at(store, (*x)[0], (*x)[1], (*x)[2], &state), INVEOS_OUTSIDE);
    inveos_close(store);
}
END_TEST

START_TEST(the_extension_inverts_to_one_root)
{
    inveos_store *base = store_of(supernova_gas, mesh, schemes[_i]);
    inveos_store *store = reopened(base, &(inveos_open_options){.outside = INVEOS_OUTSIDE_EXTEND});
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        const double T = random_scale(&seed, 1e-4, 1e4), n = random_scale(&seed, 1e-17, 1e3);
        double found;
        inveos_state state;
        const inveos_status status = inveos_state_at(store, T, n, 0.3, &state);
        ck_assert(status >= 0 && state.cv > 0 && value_at(store, "dp_dnb", T, n, 0.3) > 0);
        ck_assert_int_eq(inveos_temperature_from_entropy(store, state.s, n, 0.3, 0, &found),
                         status);
        assert_close(found, T,
                     1e-10 *
                         (1 + (fabs(state.s) + n * fabs(value_at(store, "ds_dnb", 0.1, n, 0.3))) /
                                  state.cv));
        ck_assert_int_ge(inveos_temperature_from_energy(store, state.e, n, 0.3, 0, &found), 0);
        assert_close(value_at(store, "e", found, n, 0.3), state.e, 1e-10);
        ck_assert_int_ge(inveos_density_from_pressure(store, state.p, T, 0.3, 0, &found), 0);
        assert_close(value_at(store, "p", T, found, 0.3), state.p, 1e-9);
    }
    inveos_close(store);
    inveos_close(base);
}
END_TEST

START_TEST(an_ideal_gas_carries_on_as_one)
{
    const struct span one_composition[] = {{1, 10, 30}, {1e-5, 1e-2, 40}, {0, 0, 1}};
    inveos_store *base = store_of(ideal_gas, one_composition, INVEOS_SCHEME_POTENTIAL);
    inveos_store *store = reopened(base, &(inveos_open_options){.outside = INVEOS_OUTSIDE_EXTEND});
    assert_close(value_at(store, "p", 3, 1e-9, 0), 3e-9, 1e-4);
    assert_close(value_at(store, "p", 100, 1e-3, 0), 0.1, 0.02);
    assert_close(value_at(store, "e", 0.5, 1e-3, 0), 0.75, 0.02);
    inveos_close(store);
    inveos_close(base);
}
END_TEST

START_TEST(a_cold_table_extends_by_polytropes)
{
    const struct span cold[] = {{0, 0, 1}, {0.05, 1, 31}, {0, 0, 1}};
    inveos_store *base = store_of(fermi_liquid, cold, INVEOS_SCHEME_POTENTIAL);
    inveos_store *store = reopened(base, &(inveos_open_options){.outside = INVEOS_OUTSIDE_EXTEND});
    const double n = _i ? 30 : 1e-6, p = value_at(store, "p", 0, n, 0),
                 cs2 = value_at(store, "cs2", 0, n, 0);
    double found;
    assert_close(value_at(store, "de_dnb", 0, n, 0), p / (n * n), 1e-3);
    ck_assert(cs2 > 0 && cs2 < 1);
    ck_assert_int_eq(inveos_density_from_pressure(store, p, 0, 0, 0, &found), INVEOS_EXTENDED);
    assert_close(found, n, 1e-11);
    inveos_close(store);
    inveos_close(base);
}
END_TEST

START_TEST(unreachable_targets_and_bad_inputs_have_their_statuses)
{
    inveos_store *store = store_of(bound_gas, small_mesh, schemes[_i]);
    inveos_store *clamping =
        reopened(store, &(inveos_open_options){.outside = INVEOS_OUTSIDE_CLAMP});
    const double bad[] = {NAN, INFINITY, -INFINITY, -1};
    double x, v[2];
    ck_assert_int_eq(inveos_temperature_from_energy(store, -100, 1e-3, 0.3, 1, &x),
                     INVEOS_UNREACHABLE);
    ck_assert_int_eq(inveos_temperature_from_entropy(store, 1e300, 1e-3, 0.3, 1, &x),
                     INVEOS_UNREACHABLE);
    ck_assert_int_eq(inveos_density_from_pressure(store, 0, 1, 0.3, 1, &x), INVEOS_UNREACHABLE);
    ck_assert_int_eq(ask(store, "p,s,Yq", (double[]){1e-3, 1e9, 0.3}, NULL, "T", &x),
                     INVEOS_UNREACHABLE);
    ck_assert_int_eq(inveos_temperature_from_energy(store, 5, 1, 0.3, 1, &x), INVEOS_OUTSIDE);
    ck_assert_int_eq(ask(clamping, "e,nb,Yq", (double[]){-100, 1e-3, 0.3}, NULL, "T,e", v),
                     INVEOS_CLAMPED);
    double edge[2];
    ask(store, "T,nb,Yq", (double[]){0.5, 1e-3, 0.3}, NULL, "e,misfit", edge);
    ck_assert(v[0] == 0.5 && v[1] == edge[0]);
    for (size_t k = 0; k < COUNT_OF(bad); k++) {
        inveos_state state;
        ck_assert_int_eq(inveos_state_at(clamping, bad[k], 1e-3, 0.3, &state), INVEOS_BAD_INPUT);
        ck_assert_int_eq(inveos_state_at(clamping, 1, bad[k], 0.3, &state), INVEOS_BAD_INPUT);
        ck_assert(isfinite(bad[k]) ||
                  inveos_state_at(clamping, 1, 1e-3, bad[k], &state) == INVEOS_BAD_INPUT);
        ck_assert(isfinite(bad[k]) || inveos_temperature_from_energy(clamping, bad[k], 1e-3, 0.3, 1,
                                                                     &x) == INVEOS_BAD_INPUT);
    }
    inveos_close(clamping);
    inveos_close(store);
}
END_TEST

void add_outside_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_face_and_corner_obeys_each_policy, 0, 4);
    tcase_add_loop_test(tests, the_extension_inverts_to_one_root, 0, 2);
    tcase_add_loop_test(tests, an_edge_within_rounding_or_as_it_is_printed_is_inside, 0, 2);
    tcase_add_test(tests, an_ideal_gas_carries_on_as_one);
    tcase_add_loop_test(tests, a_cold_table_extends_by_polytropes, 0, 2);
    tcase_add_loop_test(tests, unreachable_targets_and_bad_inputs_have_their_statuses, 0, 2);
}
