/* The stellar calls, on the built-in model and on a nuclear store. */
#include "models/model.h"
#include "models/saha.h"
#include "tests/solar.h"
#include "tests/test.h"
#include "tests/trial.h"

static struct saha_state exact(const double x[COORDINATES], double T_factor, double rho_factor)
{
    struct saha_state state;
    ck_assert(
        saha_state_at(x[AXIS_T] * T_factor, x[AXIS_N] * rho_factor, x[AXIS_Y], x[AXIS_Z], &state));
    return state;
}

static double exact_sound_speed(const double x[COORDINATES])
{
    const double h = 3e-5;
    const struct saha_state warm = exact(x, 1 + h, 1), cool = exact(x, 1 - h, 1),
                            dense = exact(x, 1, 1 + h), thin = exact(x, 1, 1 - h);
    return sqrt((dense.p - thin.p - (warm.p - cool.p) * (dense.s - thin.s) / (warm.s - cool.s)) /
                (2 * h * x[AXIS_N]));
}

START_TEST(the_model_has_its_limits_and_one_free_energy)
{
    const double R = 8.314462618e7, hot[] = {1e7, 1e-3, 0.7, 0}, cold[] = {2000, 1e-6, 0.7, 0},
                 h = 1e-5;
    assert_close(exact(hot, 1, 1).p, 1e4 * R * (1.4 / 1.00794 + 0.9 / 4.002602) + 7.56573325e13 / 3,
                 1e-6);
    assert_close(exact(cold, 1, 1).p,
                 2e-3 * R * (0.7 / 1.00794 + 0.3 / 4.002602) + 7.56573325e-15 * 16e12 / 3, 1e-8);
    /* Hydrogen is half ionised where n = 2 (2.4147e15 T^1.5) exp(-157798 / T) per cm^3. */
    const double n = 2 * 2.4147e21 * exp(-15.7798),
                 half[] = {1e4, n * 1.00794 * 1.660539e-24, 1, 0};
    assert_close(exact(half, 1, 1).p - 75.6573325 / 3, 1.5 * n * 1.380649e-12, 1e-4);
    for (int k = 0; k <= 20; k++) {
        double x[COORDINATES];
        solar_track(k / 20.0, x);
        const struct saha_state warm = exact(x, 1 + h, 1), cool = exact(x, 1 - h, 1),
                                dense = exact(x, 1, 1 + h), thin = exact(x, 1, 1 - h);
        assert_close(warm.e - cool.e, x[AXIS_T] * (warm.s - cool.s), 1e-6);
        assert_close(dense.e - thin.e - x[AXIS_T] * (dense.s - thin.s),
                     2 * h * exact(x, 1, 1).p / x[AXIS_N], 1e-6);
    }
}
END_TEST

static inveos_stellar_state stellar_at(const inveos_store *store, const double v[COORDINATES],
                                       int derivatives)
{
    inveos_stellar_state state;
    const inveos_status status =
        inveos_stellar_state_at(store, v[0], v[1], v[2], v[3], 0, derivatives, &state);
    if (status != INVEOS_OK)
        ck_abort_msg("%s at p = %g, T = %g", inveos_status_name(status), v[0], v[1]);
    return state;
}

static double member(const inveos_stellar_state *state, int k)
{
    double value;
    memcpy(&value, (const char *)state + (size_t)k * sizeof value, sizeof value);
    return value;
}

/* v is (p, T, X, Z). */
static void assert_derivatives_match(const inveos_store *store, const double v[COORDINATES],
                                     double tolerance)
{
    const inveos_stellar_state state = stellar_at(store, v, 1), cheap = stellar_at(store, v, 0);
    assert_close(cheap.grad_ad, state.grad_ad, 1e-12);
    assert_close(cheap.de_dX, state.de_dX, 1e-12);
    ck_assert(isnan(cheap.dcp_dp));
    for (int variable = 0; variable < 3; variable++) {
        inveos_stellar_state near[4];
        const double h = 5e-5 * v[variable], steps[] = {h, -h, h / 2, -h / 2};
        for (int k = 0; k < 4; k++) {
            double moved[] = {v[0], v[1], v[2], v[3]};
            moved[variable] += steps[k];
            near[k] = stellar_at(store, moved, 0);
        }
        for (int row = 0; row < 20; row += 4) {
            const double slope = (8 * (member(&near[2], row) - member(&near[3], row)) -
                                  (member(&near[0], row) - member(&near[1], row))) /
                                 (6 * h);
            assert_within(member(&state, row + 1 + variable), slope, tolerance,
                          fabs(slope) + fabs(member(&state, row)) / v[variable]);
        }
    }
}

static void assert_mesa_matches(const inveos_store *store, const double x[COORDINATES],
                                double tolerance)
{
    inveos_mesa_state state, up, down;
    ck_assert_int_eq(
        inveos_mesa_state_at(store, x[AXIS_N], x[AXIS_T], x[AXIS_Y], x[AXIS_Z], 0, &state),
        INVEOS_OK);
    const double h = 1e-5, *slopes[] = {state.d_dlnT, state.d_dlnd, state.d_dX};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const double T = exp(h * (axis == AXIS_T)), rho = exp(h * (axis == AXIS_N)),
                     X = h * (axis == AXIS_Y);
        inveos_mesa_state_at(store, x[AXIS_N] * rho, x[AXIS_T] * T, x[AXIS_Y] + X, x[AXIS_Z], 0,
                             &up);
        inveos_mesa_state_at(store, x[AXIS_N] / rho, x[AXIS_T] / T, x[AXIS_Y] - X, x[AXIS_Z], 0,
                             &down);
        for (int k = 0; k < INVEOS_MESA_ROOM; k++) {
            if (k > INVEOS_MESA_GAMMA3 && !store->store.header->stellar)
                continue;
            const double floor =
                k == INVEOS_MESA_DE_DRHO ? exp(state.value[INVEOS_MESA_LNE]) / x[AXIS_N] : 0;
            assert_within(slopes[axis][k], (up.value[k] - down.value[k]) / (2 * h), tolerance,
                          fabs(slopes[axis][k]) + fabs(state.value[k]) + floor);
        }
    }
}

static void assert_smooth_through_the_planes(const inveos_store *store)
{
    for (int k = 0; k < 6 * 5; k++) {
        double x[COORDINATES];
        solar_track(0.02 + 0.2 * (k % 5), x);
        const double p = exact(x, 1, 1).p, X = store->store.nodes[AXIS_Y][1 + k / 5];
        const inveos_stellar_state below =
            stellar_at(store, (double[]){p, x[AXIS_T], X - 1e-11, 0.02}, 1);
        const inveos_stellar_state above =
            stellar_at(store, (double[]){p, x[AXIS_T], X + 1e-11, 0.02}, 1);
        for (int row = 0; row < 20; row += 4) {
            assert_close(member(&above, row), member(&below, row), 1e-9);
            assert_within(member(&above, row + 3), member(&below, row + 3), 1e-8,
                          fabs(member(&below, row)));
        }
    }
}

/* Follows a gradient 1e-5 above the adiabatic through the ionisation zones, and takes N^2 / g from
 * the densities along it, as 1 / gamma1 - dln rho / dln p times dln p / dr, which is negative. */
static void assert_convection_is_seen(const inveos_store *store)
{
    const double excess = 1e-5, h = 2e-3;
    double v[] = {2e5, 1.05e4, 0.737, 0.018};
    while (v[1] < 2e6) {
        const double T = v[1], log_rho = log(stellar_at(store, v, 0).rho);
        double slope = stellar_at(store, v, 0).grad_ad,
               inverse_gamma = 1 / stellar_at(store, v, 0).gamma1 / 6, sum = slope;
        const double p = v[0];
        for (int stage = 0; stage < 3;
             stage++) { /* Runge-Kutta, with Simpson's rule for 1 / gamma1 */
            const double step = stage < 2 ? h / 2 : h;
            v[0] = p * exp(step);
            v[1] = T * exp(step * (slope + excess));
            const inveos_stellar_state state = stellar_at(store, v, 0);
            slope = state.grad_ad;
            sum += (stage < 2 ? 2 : 1) * slope;
            inverse_gamma += (stage < 2 ? 2 : 1) / state.gamma1 / 6;
        }
        v[1] = T * exp(h * (sum / 6 + excess));
        const inveos_stellar_state state = stellar_at(store, v, 0);
        const double from_densities = -(inverse_gamma - (log(state.rho) - log_rho) / h);
        if (!(from_densities < 0))
            ck_abort_msg("N^2 is %g at T = %g", from_densities, v[1]);
        assert_close(inveos_brunt_vaisala(&state, 1, -1, state.grad_ad + excess, 0), from_densities,
                     0.01);
    }
}

START_TEST(a_solar_track_has_the_exact_sound_speed_and_true_derivatives)
{
    struct table table;
    ck_assert(solar_table(&table));
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(store_is_certified(&store->store));
    for (int k = 0; k <= 600; k++) {
        double x[COORDINATES];
        solar_track(k / 600.0, x);
        const double v[] = {exact(x, 1, 1).p, x[AXIS_T], x[AXIS_Y], x[AXIS_Z]};
        const inveos_stellar_state state = stellar_at(store, v, 1);
        assert_close(sqrt(state.gamma1 * v[0] / state.rho), exact_sound_speed(x), 1e-5);
        if (k % 10 == 0) {
            assert_derivatives_match(store, v, 1e-6);
            assert_mesa_matches(store, x, 1e-5);
        }
    }
    assert_smooth_through_the_planes(store);
    assert_convection_is_seen(store);
    inveos_close(store);
}
END_TEST

START_TEST(a_sheared_mesh_inverts_every_way_and_knows_its_slanted_edge)
{
    double T[60], Q[8], X[] = {0.5, 0.7};
    struct table table = {0};
    for (int k = 0; k < 60; k++) {
        T[k] = 1e5 * pow(1.08, k);
        Q[k % 8] = 1e-2 * pow(1.6, k % 8);
    }
    ck_assert(model_tabulate(&saha_model,
                             &(struct mesh){{60, 8, 2, 1}, {T, Q, X, (double[]){0.02}}},
                             &(struct model_options){.shear = 3}, &table, NULL) == INVEOS_OK);
    inveos_store *store = store_from(&table, NULL, NULL);
    const double x[] = {2e6, 0.4, 0.7, 0.02};
    const struct saha_state truth = exact(x, 1, 1);
    const struct {
        const char *names;
        double given[3];
    } cases[] = {{"e,rho,X", {truth.e, 0.4, 0.7}},
                 {"rho,s,X", {0.4, truth.s, 0.7}},
                 {"p,rho,X", {truth.p, 0.4, 0.7}},
                 {"p,s,X", {truth.p, truth.s, 0.7}},
                 {"p_gas,T,X", {truth.p - 7.56573325e-15 * 16e24 / 3, 2e6, 0.7}}};
    double found[2];
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        ck_assert_msg(ask(store, cases[k].names, cases[k].given, (double[]){1, 1}, "T,rho",
                          found) == INVEOS_OK,
                      "%s", cases[k].names);
        assert_close(found[0], 2e6, 1e-6);
        assert_close(found[1], 0.4, 1e-6);
    }
    ck_assert_int_eq(ask(store, "T,rho,X", (double[]){2e6, 0.08, 0.7}, NULL, "p", found),
                     INVEOS_OK);
    ck_assert_int_eq(ask(store, "T,rho,X", (double[]){2.01e6, 0.08, 0.7}, NULL, "p", found),
                     INVEOS_OUTSIDE);
    ck_assert_int_eq(ask(store, "e,rho,X", (double[]){3 * truth.e, 0.4, 0.7}, NULL, "T", found),
                     INVEOS_UNREACHABLE);
    inveos_close(store);
}
END_TEST

START_TEST(a_nuclear_store_answers_the_stellar_calls)
{
    inveos_store *nuclear = store_of(supernova_gas, small_mesh, schemes[_i % 2]);
    inveos_store *store =
        reopened(nuclear, &(inveos_open_options){.units = 1 + _i / 2, .baryon_mass = 931.5});
    uint64_t seed = 1;
    for (int k = 0; k < 30; k++) {
        double x[COORDINATES] = {0}, v[4];
        for (int axis = 0; axis < AXIS_COUNT; axis++) {
            double low = 0, high = 0;
            inveos_axis_range(store, (inveos_quantity[]){INVEOS_T, INVEOS_RHO, INVEOS_YQ}[axis],
                              &low, &high);
            x[axis] = random_scale(&seed, axis == AXIS_N ? 1e-4 * high : 1.01 * low, 0.99 * high);
        }
        ck_assert_int_eq(ask(store, "T,rho,Yq", x, NULL, "p,dcp_dT_p,de_dX_p,de_dYq", v),
                         INVEOS_OK);
        const double given[] = {v[0], x[AXIS_T], x[AXIS_Y], 0};
        const inveos_stellar_state state = stellar_at(store, given, 1);
        assert_close(state.rho, x[AXIS_N], 1e-9);
        assert_close(v[1], state.dcp_dT, 1e-7);
        assert_close(v[2], state.de_dX, 1e-7);
        assert_derivatives_match(store, given, 2e-5);
        assert_mesa_matches(store, x, 2e-4);
    }
    inveos_close(store);
    inveos_close(nuclear);
}
END_TEST

void add_stellar_tests(TCase *tests)
{
    tcase_add_test(tests, the_model_has_its_limits_and_one_free_energy);
    add_slow_test(tests, a_solar_track_has_the_exact_sound_speed_and_true_derivatives, 1, 7);
    tcase_add_test(tests, a_sheared_mesh_inverts_every_way_and_knows_its_slanted_edge);
    tcase_add_loop_test(tests, a_nuclear_store_answers_the_stellar_calls, 0, 4);
}
