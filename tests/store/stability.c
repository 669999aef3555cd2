/* Repairs, the certificate, and instability that a table really has. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span latent_mesh[] = {{0.3, 3, 16}, {1e-4, 0.1, 20}, {0.1, 0.5, 3}};

static struct span *fluid_mesh(int densities)
{
    static struct span mesh[] = {{0.75, 1.3, 23, true}, {0.02, 2.4, 0}, {0, 0, 1}};
    mesh[AXIS_N].count = densities;
    return mesh;
}

START_TEST(a_steep_rise_between_flats_rings_unless_it_is_repaired)
{
    struct table table = table_of(ionising_gas, latent_mesh, 8);
    inveos_store *raw = store_from(
        &table, &(inveos_build_options){.scheme = schemes[_i], .repair = INVEOS_REPAIR_NONE}, NULL);
    inveos_store *store = store_of(ionising_gas, latent_mesh, schemes[_i]);
    ck_assert(!store_is_certified(&raw->store) && store_is_certified(&store->store));
    ck_assert_int_gt(store->store.header->moved_coefficients, 0);
    assert_trials_pass(store, 3000);

    /* Without repair, every unstable point lies in a flagged cell and says so. */
    uint64_t seed = 1;
    int unstable = 0;
    for (int k = 0; k < 5000; k++) {
        double x[AXIS_COUNT], slopes[3];
        trial_point(raw, &seed, x);
        const inveos_status status = ask(raw, "T,nb,Yq", x, NULL, "cv,de_dT,dp_dnb", slopes);
        ck_assert_int_eq(status, slopes[0] > 0 && slopes[1] > 0 && slopes[2] > 0 ? INVEOS_OK
                                                                                 : INVEOS_UNSTABLE);
        unstable += status == INVEOS_UNSTABLE;
    }
    ck_assert_int_gt(unstable, 0);
    inveos_close(raw);
    inveos_close(store);
}
END_TEST

START_TEST(noise_and_rounding_plateaus_are_removed)
{
    const struct span mesh[] = {{0.1, 100, 40}, {1e-12, 1, 80}, {0.2, 0.4, 3}};
    struct table table = table_of(supernova_gas, mesh, 5);
    uint64_t seed = 1;
    for (size_t node = 0; node < table_size(&table); node++)
        for (int field = 0; field < COMPOSE_FIELDS; field++)
            table.field[field][node] *= 1 + random_between(&seed, -1e-5, 1e-5);
    inveos_store *store = store_from(&table, &(inveos_build_options){.scheme = schemes[_i]}, NULL);
    ck_assert(store_is_certified(&store->store));
    ck_assert_double_lt(store->store.header->misfit[FIELD_P][SPREAD_99], 1e-3);
    assert_rough_trials_pass(store, 2000);
    inveos_close(store);
}
END_TEST

START_TEST(a_spinodal_is_kept_and_flagged)
{
    inveos_store *store = store_of(van_der_waals, fluid_mesh(120), schemes[_i]);
    ck_assert(!store_is_certified(&store->store) &&
              store_count_cells(&store->store, CELL_UNPROVED, CELL_KEPT) == 0);
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        double x[AXIS_COUNT];
        inveos_state state;
        trial_point(store, &seed, x);
        const struct truth truth = truth_at(van_der_waals, x[0], x[1], 0);
        const inveos_status status = inveos_state_at(store, x[0], x[1], 0, &state);
        assert_within(state.p, truth.p, 1e-3, fabs(truth.p) + 0.375);
        if (fabs(truth.p_n) > 0.02)
            ck_assert_int_eq(status, truth.p_n > 0 ? INVEOS_OK : INVEOS_UNSTABLE);
    }
    inveos_close(store);
}
END_TEST

START_TEST(of_three_densities_a_stable_one_is_returned)
{
    inveos_store *store = store_of(van_der_waals, fluid_mesh(120), schemes[_i]);
    const struct coexistence at = van_der_waals_coexistence(0.9);
    const double guesses[] = {0, NAN, 0.3, 0.8, 1, 2, 1e300};
    assert_close(at.p, 0.646998 * 3 / 8, 1e-6); /* the published reduced pressure at T = 0.9 */
    for (size_t k = 0; k < COUNT_OF(guesses); k++) {
        double n;
        ck_assert_int_eq(inveos_density_from_pressure(store, at.p, 0.9, 0, guesses[k], &n),
                         INVEOS_MULTIPLE_ROOTS);
        assert_close(n, guesses[k] > sqrt(at.gas * at.liquid) ? at.liquid : at.gas, 1e-4);
    }
    double n;
    ck_assert_int_eq(inveos_density_from_pressure(store, 1, 0.9, 0, 0.1, &n), INVEOS_OK);
    ck_assert_int_eq(inveos_density_from_pressure(store, -0.5, 0.9, 0, 1, &n), INVEOS_UNREACHABLE);
    ck_assert(isnan(n));
    inveos_close(store);
}
END_TEST

START_TEST(on_request_a_spinodal_is_flattened)
{
    struct table table = table_of(van_der_waals, fluid_mesh(120), 0);
    inveos_store *store = store_from(
        &table, &(inveos_build_options){.scheme = schemes[_i], .repair = INVEOS_REPAIR_ALL}, NULL);
    ck_assert(store_is_certified(&store->store));
    /* A free energy is flattened by Maxwell's construction. */
    assert_close(value_at(store, "p", 0.9, 1, 0), van_der_waals_coexistence(0.9).p,
                 _i == 0 ? 2e-3 : 0.1);
    inveos_close(store);
}
END_TEST

START_TEST(a_maxwell_plateau_inverts_from_every_side)
{
    inveos_store *store = store_of(maxwell_fluid, fluid_mesh(60 << _i / 2), schemes[_i % 2]);
    const struct coexistence at = van_der_waals_coexistence(0.9);
    const double level = value_at(store, "p", 0.9, 1, 0), guesses[] = {0, 0.05, 1, 2.3};
    ck_assert(store_is_certified(&store->store));
    assert_close(level, at.p, 0.02 / (1 << _i / 2));
    for (int k = 0; k < 12; k++) {
        const double target = level * (1 + (k % 3 - 1) * 1e-12);
        double n;
        ck_assert_int_eq(inveos_density_from_pressure(store, target, 0.9, 0, guesses[k / 3], &n),
                         INVEOS_PLATEAU);
        ck_assert(n > 0.9 * at.gas && n < 1.1 * at.liquid);
        assert_close(value_at(store, "p", 0.9, n, 0), target, 1e-12);
    }
    assert_trials_pass(store, 1000);
    inveos_close(store);
}
END_TEST

START_TEST(each_side_of_a_phase_boundary_has_its_phase_or_a_flag)
{
    inveos_store *store = store_of(maxwell_fluid, fluid_mesh(120), schemes[_i]);
    const struct coexistence at = van_der_waals_coexistence(0.9);
    const double offsets[] = {-0.1, -0.01, -0.001, 0.001, 0.01, 0.1};
    for (size_t k = 0; k < COUNT_OF(offsets); k++) {
        double n;
        const inveos_status status =
            inveos_density_from_pressure(store, at.p, 0.9 + offsets[k], 0, 0, &n);
        ck_assert(
            status == INVEOS_PLATEAU ||
            (status == INVEOS_OK && (offsets[k] > 0 ? n < 1.02 * at.gas : n > 0.98 * at.liquid)));
    }
    /* Ringing is below 1e-4 twelve cells from the boundary. */
    const double beyond = at.gas * pow(2.4 / 0.02, -12.0 / 119);
    assert_close(value_at(store, "p", 0.9, beyond, 0), truth_at(maxwell_fluid, 0.9, beyond, 0).p,
                 1e-4);
    inveos_close(store);
}
END_TEST

START_TEST(targets_inside_a_dip_are_solved_and_flagged)
{
    const struct span mesh[] = {{1, 10, 40}, {1e-4, 1e-2, 8}, {0, 0, 1}};
    struct table table = table_of(ideal_gas, mesh, 0);
    for (size_t node = 0; node < table_size(&table); node++) {
        const double T = table.nodes[AXIS_T][node % 40],
                     dip = 1 - 0.6 * exp(-pow((T - 2) / 0.5, 2));
        table.field[FIELD_E][node] *= dip;
        table.field[FIELD_P][node] *= dip;
    }
    inveos_store *store = store_from(&table, NULL, NULL);
    double T, low, high;
    ck_assert_int_eq(inveos_energy_range(store, 1e-3, 0, &low, &high), INVEOS_OK);
    assert_close(low, 1.5 * 0.79145, 1e-3); /* the dip's floor, below e at the lowest T */
    ck_assert_int_eq(inveos_temperature_from_energy(store, 1.3, 1e-3, 0, 1.5, &T),
                     INVEOS_MULTIPLE_ROOTS);
    ck_assert(T > 2 && value_at(store, "de_dT", T, 1e-3, 0) > 0);
    assert_close(value_at(store, "e", T, 1e-3, 0), 1.3, 1e-12);
    ck_assert_int_eq(ask(store, "p,nb", (double[]){1.3e-3 / 1.5, 1e-3}, NULL, "T", &low),
                     INVEOS_MULTIPLE_ROOTS);
    assert_close(low, T, 1e-6); /* p and e take the same branch */
    inveos_close(store);
}
END_TEST

void add_stability_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_steep_rise_between_flats_rings_unless_it_is_repaired, 0, 2);
    tcase_add_loop_test(tests, noise_and_rounding_plateaus_are_removed, 0, 2);
    tcase_add_loop_test(tests, a_spinodal_is_kept_and_flagged, 0, 2);
    tcase_add_loop_test(tests, of_three_densities_a_stable_one_is_returned, 0, 2);
    tcase_add_loop_test(tests, on_request_a_spinodal_is_flattened, 0, 2);
    tcase_add_loop_test(tests, a_maxwell_plateau_inverts_from_every_side, 0, 6);
    tcase_add_loop_test(tests, each_side_of_a_phase_boundary_has_its_phase_or_a_flag, 0, 2);
    tcase_add_test(tests, targets_inside_a_dip_are_solved_and_flagged);
}
