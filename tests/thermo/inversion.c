/* Inversions of every kind, and the bounds that bracket them. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span wide_mesh[] = {{0.1, 100, 36}, {1e-12, 1, 90}, {0.02, 0.55, 8}};

START_TEST(success_means_a_small_residual_from_any_guess)
{
    struct table table = table_of(supernova_gas, wide_mesh, 8);
    inveos_store *store = store_from(&table, &(inveos_build_options){.scheme = schemes[_i]}, NULL);
    ck_assert(store_is_certified(&store->store));
    assert_trials_pass(store, 10000);
    inveos_close(store);
}
END_TEST

START_TEST(every_inversion_finds_the_exact_state)
{
    const struct span mesh[] = {{1, 10, 30}, {1e-5, 0.1, 70}, {0.1, 0.6, 8}};
    inveos_store *store = store_of(bound_gas, mesh, INVEOS_SCHEME_POTENTIAL);
    const double T = 3.3, n = 2e-3, Y = 0.31, guesses[] = {9, 0.09, 0.11};
    const struct truth t = truth_at(bound_gas, T, n, Y);
    const double h = t.e + t.p / n;
    const struct {
        const char *names;
        double given[3];
    } cases[] = {{"e,nb,Yq", {t.e, n, Y}},        {"Yq,nb,s", {Y, n, t.s}},
                 {"p,T,Yq", {t.p, T, Y}},         {"nb,p,Yq", {n, t.p, Y}},
                 {"h,nb,Yq", {h, n, Y}},          {"T,s,Yq", {T, t.s, Y}},
                 {"p,s,Yq", {t.p, t.s, Y}},       {"e,p,Yq", {t.e, t.p, Y}},
                 {"h,p,Yq", {h, t.p, Y}},         {"T,nb,mu_l", {T, n, t.mu_l}},
                 {"s,nb,mu_l", {t.s, n, t.mu_l}}, {"mu_l,p,T", {t.mu_l, t.p, T}},
                 {"p,s,mu_l", {t.p, t.s, t.mu_l}}};
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        double x[3];
        ck_assert_msg(ask(store, cases[k].names, cases[k].given, guesses, "T,nb,Yq", x) ==
                          INVEOS_OK,
                      "%s", cases[k].names);
        assert_close(x[0], T, 2e-5);
        assert_close(x[1], n, 2e-5);
        assert_close(x[2], Y, 2e-5);
    }
    inveos_close(store);
}
END_TEST

/* mu_l = T (ln n - 1.5 ln T - 8) - 120 (1 - 2 Yq) is zero at a Yq that is known. */
START_TEST(beta_equilibrium_is_found_at_fixed_T_s_or_e)
{
    const struct span mesh[] = {{0.5, 2, 20}, {0.01, 0.1, 20}, {0.4, 0.7, 7}};
    inveos_store *store = store_of(bound_gas, mesh, schemes[_i]);
    const double T = 1.1, n = 0.04, Y = 0.5 - T * (log(n) - 1.5 * log(T) - 8) / 240;
    const struct truth t = truth_at(bound_gas, T, n, Y);
    static const char *const names[] = {"T,nb,mu_l", "s,nb,mu_l", "e,nb,mu_l"};
    double found;
    for (int k = 0; k < 3; k++) {
        ck_assert_int_eq(ask(store, names[k],
                             (double[]){k == 0   ? T
                                        : k == 1 ? t.s
                                                 : t.e,
                                        n, 0},
                             NULL, "Yq", &found),
                         INVEOS_OK);
        assert_close(found, Y, 1e-4);
    }
    ck_assert_int_eq(ask(store, names[0], (double[]){T, n, 500}, NULL, "Yq", &found),
                     INVEOS_UNREACHABLE);
    inveos_close(store);
}
END_TEST

START_TEST(a_guess_never_changes_a_lone_root)
{
    inveos_store *store = store_of(supernova_gas, wide_mesh, schemes[_i]);
    const double guesses[] = {-1, NAN, 1e300, 0.1, 100, 1e-12, 1, 3};
    uint64_t seed = 1;
    for (int k = 0; k < 2000; k++) {
        double x[AXIS_COUNT], first[2], again[2];
        inveos_state state;
        trial_point(store, &seed, x);
        inveos_state_at(store, x[0], x[1], x[2], &state);
        const double guess = guesses[k % COUNT_OF(guesses)];
        inveos_temperature_from_energy(store, state.e, x[1], x[2], 0, &first[0]);
        inveos_temperature_from_energy(store, state.e, x[1], x[2], guess, &again[0]);
        inveos_temperature_from_entropy(store, state.s, x[1], x[2], 0, &first[1]);
        inveos_temperature_from_entropy(store, state.s, x[1], x[2], guess, &again[1]);
        ck_assert(first[0] == again[0] && first[1] == again[1]);
        /* The round trip is good to rounding times the condition number. */
        assert_close(first[0], x[0],
                     1e-13 *
                         (1 + fabs(state.e) / (x[0] * value_at(store, "de_dT", x[0], x[1], x[2]))));
        assert_close(first[1], x[0], 1e-13 * (1 + fabs(state.s) / state.cv));
    }
    inveos_close(store);
}
END_TEST

START_TEST(an_iteration_limit_is_reported_and_a_dozen_suffice)
{
    inveos_store *store = store_of(supernova_gas, wide_mesh, schemes[_i]);
    inveos_store *one = reopened(store, &(inveos_open_options){.max_iterations = 1});
    inveos_store *dozen = reopened(store, &(inveos_open_options){.max_iterations = 12});
    const double e = value_at(store, "e", 3.3, 1e-5, 0.3), h = value_at(store, "h", 3.3, 1e-5, 0.3);
    double T;
    ck_assert(inveos_temperature_from_energy(one, e, 1e-5, 0.3, 50, &T) == INVEOS_NOT_CONVERGED &&
              isnan(T));
    ck_assert_int_eq(ask(one, "h,nb,Yq", (double[]){h, 1e-5, 0.3}, NULL, "T", &T),
                     INVEOS_NOT_CONVERGED);
    uint64_t seed = 1;
    for (int k = 0; k < 2000; k++) { /* degenerate matter, with no guess */
        const double n = random_scale(&seed, 0.01, 1),
                     cold = value_at(store, "e", random_scale(&seed, 0.1, 1), n, 0.3);
        ck_assert_int_eq(inveos_temperature_from_energy(dozen, cold, n, 0.3, 0, &T), INVEOS_OK);
    }
    inveos_close(one);
    inveos_close(dozen);
    inveos_close(store);
}
END_TEST

START_TEST(what_was_given_comes_back_bit_for_bit)
{
    inveos_store *nuclear = store_of(bound_gas, small_mesh, INVEOS_SCHEME_POTENTIAL);
    inveos_store *store =
        reopened(nuclear, &(inveos_open_options){.units = INVEOS_UNITS_CGS, .baryon_mass = 931.5});
    uint64_t seed = 1;
    for (int k = 0; k < 200; k++) {
        const double given[] = {random_between(&seed, 1.5e19, 3e19),
                                random_scale(&seed, 1e11, 1e13), 0.3};
        double back[3];
        ck_assert_int_eq(ask(store, "e,rho,Yq", given, NULL, "e,rho,Yq", back), INVEOS_OK);
        ck_assert(back[0] == given[0] && back[1] == given[1] && back[2] == given[2]);
    }
    inveos_close(store);
    inveos_close(nuclear);
}
END_TEST

/* Its least enthalpy is negative, and lies between the nodes of Yq. */
START_TEST(bounds_hold_on_a_grid_eight_times_as_fine)
{
    const struct span mesh[] = {{0.5, 5, 8}, {1e-6, 0.1, 14}, {0.2, 0.7, 5}};
    inveos_store *store = store_of(bound_gas, mesh, schemes[_i]);
    const double bound = inveos_least_enthalpy(store);
    double least = INFINITY;
    for (int line = 0; line < 105 * 33; line++) {
        const int j = line % 105, y = line / 105;
        const double n = fmin(0.1, 1e-6 * pow(1e5, j / 104.0)), Y = 0.2 + 0.5 * y / 32;
        double low, high, T;
        ck_assert_int_eq(inveos_energy_range(store, n, Y, &low, &high), INVEOS_OK);
        bool bounded = true;
        for (int i = 0; i <= 56; i++) {
            inveos_state state;
            inveos_state_at(store, fmin(5, 0.5 * pow(10, i / 56.0)), n, Y, &state);
            bounded &= state.e >= low && state.e <= high;
            least = fmin(least, state.h);
        }
        ck_assert(bounded);
        ck_assert(inveos_temperature_from_energy(store, low, n, Y, 0, &T) == INVEOS_OK &&
                  fabs(T - 0.5) < 1e-9);
        ck_assert(inveos_temperature_from_energy(store, high, n, Y, 0, &T) == INVEOS_OK &&
                  fabs(T - 5) < 1e-9);
    }
    ck_assert(bound < 0 && bound <= least && bound > least - 0.01);
    inveos_close(store);
}
END_TEST

void add_inversion_tests(TCase *tests)
{
    add_slow_test(tests, success_means_a_small_residual_from_any_guess, 2, 6);
    tcase_add_test(tests, every_inversion_finds_the_exact_state);
    tcase_add_loop_test(tests, beta_equilibrium_is_found_at_fixed_T_s_or_e, 0, 2);
    tcase_add_loop_test(tests, a_guess_never_changes_a_lone_root, 0, 2);
    tcase_add_loop_test(tests, an_iteration_limit_is_reported_and_a_dozen_suffice, 0, 2);
    tcase_add_test(tests, what_was_given_comes_back_bit_for_bit);
    tcase_add_loop_test(tests, bounds_hold_on_a_grid_eight_times_as_fine, 0, 2);
}
