/* Quantities and units, against closed forms and differences of the returned values. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span fine_mesh[] = {{1, 10, 40}, {1e-6, 1e-3, 80}, {0.1, 0.5, 9}};

START_TEST(an_ideal_gas_has_its_textbook_coefficients)
{
    inveos_store *store = store_of(ideal_gas, fine_mesh, schemes[_i]);
    const double T = 2.7, n = 3e-5, Y = 0.23, k = 1 + Y, p = k * n * T,
                 L = log(n) - 1.5 * log(T) - 8;
    const double rho = n * 1e39 * MATTER_MASS * 1.78266192e-27, h = 2.5 * k * T;
    const struct {
        const char *name;
        double value;
    } wanted[] = {{"T", T},
                  {"nb", n},
                  {"rho", rho},
                  {"Yq", Y},
                  {"p", p},
                  {"e", 1.5 * k * T},
                  {"s", k * (1.5 - L)},
                  {"f", k * T * L},
                  {"h", h},
                  {"g", k * T * (L + 1)},
                  {"energy_density", n * MATTER_MASS + 1.5 * p},
                  {"mu_b", MATTER_MASS + T * (L + k)},
                  {"mu_q", T * (L - 1)},
                  {"mu_l", T * L},
                  {"mu_n", MATTER_MASS + T * (L + k)},
                  {"mu_p", MATTER_MASS + T * (2 * L + k - 1)},
                  {"mu_e", T},
                  {"cv", 1.5 * k},
                  {"cp", 2.5 * k},
                  {"cs2", 5.0 / 3 * k * T / (MATTER_MASS + h)},
                  {"cs2_newton", 5.0 / 3 * k * T / MATTER_MASS},
                  {"gamma", 5.0 / 3},
                  {"gamma1", 5.0 / 3},
                  {"gamma3", 5.0 / 3},
                  {"grad_ad", 0.4},
                  {"chi_rho", 1},
                  {"chi_T", 1},
                  {"chi_Yq", Y / k},
                  {"delta", 1},
                  {"Pi", k},
                  {"beta_V", k * n},
                  {"alpha_p", 1 / T},
                  {"kappa_T", 1 / p},
                  {"kappa_S", 0.6 / p},
                  {"dp_dT", k * n},
                  {"dp_dnb", k * T},
                  {"dp_drho", p / rho},
                  {"dp_dYq", n * T},
                  {"de_dT", 1.5 * k},
                  {"de_dYq", 1.5 * T},
                  {"ds_dT", 1.5 * k / T},
                  {"ds_dnb", -k / n},
                  {"ds_drho", -k / rho},
                  {"ds_dYq", 1.5 - L},
                  {"dp_de", n / 1.5},
                  {"dp_dnb_e", k * T},
                  {"dp_drho_e", p / rho}};
    for (size_t q = 0; q < COUNT_OF(wanted); q++) {
        const double got = value_at(store, wanted[q].name, T, n, Y);
        ck_assert_msg(fabs(got / wanted[q].value - 1) < 2e-5, "%s is %.9g, not %.9g",
                      wanted[q].name, got, wanted[q].value);
    }
    inveos_close(store);
}
END_TEST

/* The constants here are typed afresh, so that a wrong one in the library shows. */
START_TEST(cgs_units_match_a_gas_worked_by_hand)
{
    inveos_store *nuclear = store_of(ideal_gas, fine_mesh, INVEOS_SCHEME_POTENTIAL);
    inveos_store *store = reopened(nuclear, &(inveos_open_options){.units = INVEOS_UNITS_CGS});
    const double T = 3e10, rho = 1e11, gram = 1.67391954e-24, R = 1.25 * 1.380649e-16 / gram,
                 c2 = 8.98755179e20;
    double v[9];
    ck_assert_int_eq(ask(store, "T,rho,Yq", (double[]){T, rho, 0.25}, NULL,
                         "nb,p,e,cv,cs2_newton,cs2,dp_drho,dp_de,energy_density", v),
                     INVEOS_OK);
    const double want[] = {rho / gram, rho * R * T,     1.5 * R * T,
                           1.5 * R,    5.0 / 3 * R * T, 5.0 / 3 * R * T / (1 + 2.5 * R * T / c2),
                           R * T,      rho / 1.5,       rho * (c2 + 1.5 * R * T)};
    for (size_t k = 0; k < COUNT_OF(want); k++)
        assert_close(v[k], want[k], 2e-6);
    assert_close(value_at(store, "mu_l", T, rho, 0.25),
                 value_at(nuclear, "mu_l", T / 1.160451812e10, rho / gram * 1e-39, 0.25), 1e-7);
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        ck_assert(inveos_quantity_unit(store, quantity) && inveos_quantity_unit(nuclear, quantity));
    inveos_close(store);
    inveos_close(nuclear);
}
END_TEST

/* The factors are those of the Einstein Toolkit's nuc_eos.hh. */
START_TEST(hosts_units_have_their_published_factors)
{
    inveos_store *nuclear = store_of(bound_gas, small_mesh, INVEOS_SCHEME_POTENTIAL);
    inveos_store *cgs = reopened(nuclear, &(inveos_open_options){.units = INVEOS_UNITS_CGS}),
                 *host =
                     reopened(nuclear, &(inveos_open_options){.units = _i ? INVEOS_UNITS_GEOMETRIC
                                                                          : INVEOS_UNITS_CGS_MEV});
    const double kelvin = 1.160451812e10, rho = _i ? 1.61887093132742e-18 : 1,
                 p = _i ? 1.80123683248503e-39 : 1, e = _i ? 1.11265005605362e-21 : 1,
                 entropy = MATTER_MASS * 1.78266192e-27 / 1.380649e-16;
    const double factors[] = {p, e, e, entropy, e * kelvin, p / e, 1};
    const char *const names = "p,e,cs2,s,de_dT,dp_de,mu_p";
    double want[COUNT_OF(factors)], found[COUNT_OF(factors)];
    inveos_state state;
    ask(cgs, "T,rho,Yq", (double[]){3 * kelvin, 1e11, 0.3}, NULL, names, want);
    ask(host, "T,rho,Yq", (double[]){3, 1e11 * rho, 0.3}, NULL, names, found);
    for (size_t k = 0; k < COUNT_OF(factors); k++)
        assert_close(found[k], want[k] * factors[k], 1e-8);
    ck_assert_int_eq(inveos_state_at(host, 3, 1e11 * rho, 0.3, &state), INVEOS_OK);
    ck_assert_double_eq(state.p, found[0]);
    for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++)
        ck_assert(inveos_quantity_unit(host, quantity));
    inveos_close(host);
    inveos_close(cgs);
    inveos_close(nuclear);
}
END_TEST

START_TEST(the_baryon_mass_moves_only_rho_and_the_zero_of_energy)
{
    inveos_store *store = store_of(bound_gas, small_mesh, INVEOS_SCHEME_POTENTIAL);
    inveos_store *atomic = reopened(store, &(inveos_open_options){.baryon_mass = 931.494});
    static const char *const same[] = {"p", "s", "energy_density", "cs2", "mu_b", "de_dYq"};
    for (size_t k = 0; k < COUNT_OF(same); k++)
        ck_assert_double_eq(value_at(atomic, same[k], 2, 1e-3, 0.3),
                            value_at(store, same[k], 2, 1e-3, 0.3));
    assert_close(value_at(atomic, "rho", 2, 1e-3, 0.3),
                 value_at(store, "rho", 2, 1e-3, 0.3) * 931.494 / 939, 1e-14);
    const double e = value_at(store, "e", 2, 1e-3, 0.3) + 939 - 931.494;
    double T;
    assert_close(value_at(atomic, "e", 2, 1e-3, 0.3), e, 1e-13);
    ck_assert_int_eq(inveos_temperature_from_energy(atomic, e, 1e-3, 0.3, 10, &T), INVEOS_OK);
    assert_close(T, 2, 1e-12);
    inveos_close(atomic);
    inveos_close(store);
}
END_TEST

static double richardson(const inveos_store *store, const char *name, const double x[AXIS_COUNT],
                         int axis)
{
    double slope[2];
    for (int k = 0; k < 2; k++) {
        const double h = 2e-4 * x[axis] / (1 + k);
        double up[] = {x[0], x[1], x[2]}, down[] = {x[0], x[1], x[2]};
        up[axis] += h;
        down[axis] -= h;
        slope[k] = (value_at(store, name, up[0], up[1], up[2]) -
                    value_at(store, name, down[0], down[1], down[2])) /
                   (2 * h);
    }
    return (4 * slope[1] - slope[0]) / 3;
}

/* Half of the points lie in the extension. */
START_TEST(derivatives_belong_to_the_returned_values)
{
    inveos_store *inside = store_of(bound_gas, small_mesh, schemes[_i]);
    inveos_store *store =
        reopened(inside, &(inveos_open_options){.outside = INVEOS_OUTSIDE_EXTEND});
    static const char *const axes[] = {"T", "nb", "Yq"};
    uint64_t seed = 1;
    for (int k = 0; k < 200; k++) {
        const double x[] = {random_scale(&seed, 0.2, 50), random_scale(&seed, 1e-10, 10),
                            random_between(&seed, 0.11, 0.49)};
        for (int pair = 0; pair < 9; pair++) {
            const char *name = field_names[pair / 3];
            const int axis = pair % 3;
            char derivative[16];
            snprintf(derivative, sizeof derivative, "d%s_d%s", name, axes[axis]);
            const double slope = richardson(store, name, x, axis),
                         value = value_at(store, name, x[0], x[1], x[2]);
            assert_within(value_at(store, derivative, x[0], x[1], x[2]), slope, 1e-7,
                          fabs(slope) + fabs(value) / x[axis]);
        }
    }
    inveos_close(store);
    inveos_close(inside);
}
END_TEST

START_TEST(three_forms_of_the_sound_speed_agree)
{
    inveos_store *store = store_of(radiant_gas, fine_mesh, INVEOS_SCHEME_POTENTIAL);
    const double T = 4, n = 2e-5, Y = 0.3, h = 1e-4;
    double v[7], dense[2], thin[2];
    ck_assert_int_eq(
        ask(store, "T,nb,Yq", (double[]){T, n, Y}, NULL, "cs2,p,s,h,dp_dnb_e,dp_de,gamma1", v),
        INVEOS_OK);
    assert_close((v[4] + v[1] * v[5] / (n * n)) / (MATTER_MASS + v[3]), v[0], 1e-11);
    ck_assert_int_eq(
        ask(store, "s,nb,Yq", (double[]){v[2], n * (1 + h), Y}, NULL, "p,energy_density", dense),
        INVEOS_OK);
    ck_assert_int_eq(
        ask(store, "s,nb,Yq", (double[]){v[2], n * (1 - h), Y}, NULL, "p,energy_density", thin),
        INVEOS_OK);
    assert_close((dense[0] - thin[0]) / (dense[1] - thin[1]), v[0], 1e-7);
    const double beta = 1.3 * n * T / v[1]; /* Chandrasekhar's gas with radiation */
    assert_close(v[6], (32 - 24 * beta - 3 * beta * beta) / (24 - 21 * beta), 1e-6);
    inveos_close(store);
}
END_TEST

START_TEST(superluminal_sound_is_flagged_and_not_altered)
{
    const struct span mesh[] = {{0, 0, 1}, {0.1, 3, 40}, {0, 0, 1}};
    struct table table = table_of(fermi_liquid, mesh, 0);
    for (int j = 0; j < 40; j++) { /* f = 500 n^3 */
        const double n = table.nodes[AXIS_N][j];
        table.field[FIELD_P][j] = 1000 * n * n * n;
        table.field[FIELD_E][j] = table.field[FIELD_F][j] = 500 * n * n;
        table.field[FIELD_MU_B][j] = 1500 * n * n;
    }
    inveos_store *store = store_from(&table, NULL, NULL);
    inveos_state state;
    ck_assert_int_eq(inveos_state_at(store, 0, 0.5, 0, &state), INVEOS_OK);
    ck_assert_int_eq(inveos_state_at(store, 0, 2, 0, &state), INVEOS_SUPERLUMINAL);
    assert_close(state.cs2, 12000 / (MATTER_MASS + 6000), 1e-7);
    inveos_close(store);
}
END_TEST

void add_quantities_tests(TCase *tests)
{
    tcase_add_loop_test(tests, hosts_units_have_their_published_factors, 0, 2);
    tcase_add_loop_test(tests, an_ideal_gas_has_its_textbook_coefficients, 0, 2);
    tcase_add_test(tests, cgs_units_match_a_gas_worked_by_hand);
    tcase_add_test(tests, the_baryon_mass_moves_only_rho_and_the_zero_of_energy);
    tcase_add_loop_test(tests, derivatives_belong_to_the_returned_values, 0, 2);
    tcase_add_test(tests, three_forms_of_the_sound_speed_agree);
    tcase_add_test(tests, superluminal_sound_is_flagged_and_not_altered);
}
