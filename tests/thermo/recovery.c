/* Primitive recovery, against states whose conserved variables come from the stress-energy tensor.
 */
#include "tests/flow.h"
#include "tests/test.h"

static const struct span wide_mesh[] = {{0.1, 100, 40}, {1e-11, 0.5, 70}, {0.05, 0.55, 6}};

static inveos_store *geometric_store(inveos_scheme scheme)
{
    struct table table = table_of(supernova_gas, wide_mesh, 0);
    return store_from(&table, &(inveos_build_options){.scheme = scheme},
                      &(inveos_open_options){.units = INVEOS_UNITS_GEOMETRIC});
}

static void assert_recovers(const inveos_store *store)
{
    const struct flow_tally tally = flow_trial(store, 20000, 1);
    ck_assert_uint_eq(tally.failures + tally.corrected, 0);
    ck_assert_double_lt(tally.worst_error, 1000);
}

START_TEST(random_states_come_back_within_their_conditioning)
{
    inveos_store *store = geometric_store(schemes[_i]);
    assert_recovers(store);
    inveos_close(store);
}
END_TEST

START_TEST(so_do_those_of_a_published_table)
{
    inveos_store *store;
    ck_assert_int_eq(inveos_open_or_build(real_table_path("nuclear3d/athenak_SFHo_reduced"),
                                          &(inveos_open_options){sizeof(inveos_open_options),
                                                                 INVEOS_UNITS_GEOMETRIC},
                                          NULL, &store, NULL),
                     INVEOS_OK);
    assert_recovers(store);
    inveos_close(store);
}
END_TEST

START_TEST(states_on_the_tables_edges_need_no_correction)
{
    inveos_store *store = geometric_store(INVEOS_SCHEME_POTENTIAL);
    const struct recovery_limits *ends = &store->calls.recovery;
    uint64_t seed = 2;
    for (int k = 0; k < 800; k++) {
        const double x[] = {k & 1 ? 100 : 0.1, k & 2 ? ends->greatest_density : ends->least_density,
                            k & 4 ? 0.55 : 0.05};
        const struct flow flow =
            flow_at(store, x, 1 + random_scale(&seed, 1e-6, 30), k & 8 ? 10 : 0, false, &seed);
        inveos_primitives found;
        ck_assert_int_eq(
            inveos_recover(store, NULL, &flow.conserved, flow.B, flow.metric, 0, &found),
            INVEOS_OK);
        ck_assert_double_lt(flow_error(&flow, &found), 1000);
    }
    inveos_close(store);
}
END_TEST

static inveos_primitives corrected(const inveos_store *store, inveos_recovery_options options,
                                   inveos_conserved u, int corrections)
{
    inveos_primitives found;
    options.size = sizeof options;
    ck_assert_int_eq(inveos_recover(store, &options, &u, NULL, NULL, 0, &found), INVEOS_CLAMPED);
    ck_assert_int_eq(found.corrections, corrections);
    assert_close(found.p, value_at(store, "p", found.T, found.rho, found.Yq), 1e-10);
    return found;
}

START_TEST(unphysical_input_follows_the_policy)
{
    inveos_store *store = geometric_store(INVEOS_SCHEME_POTENTIAL);
    const inveos_recovery_options plain = {0}, strict = {sizeof strict, .strict_density = 1e-7};
    const double D = 1e-6, DY = 0.3 * D;
    inveos_primitives found = corrected(store, plain, (inveos_conserved){D, {0.1 * D}, -D, DY},
                                        INVEOS_CORRECTED_ENERGY_LOW);
    assert_close(found.T, 0.1, 1e-12);
    assert_close(found.rho * found.W, D, 1e-13);
    assert_close(corrected(store, plain, (inveos_conserved){D, {0}, 1e3 * D, DY},
                           INVEOS_CORRECTED_ENERGY_HIGH)
                     .T,
                 100, 1e-12);
    ck_assert_double_eq(
        corrected(store, plain, (inveos_conserved){D, {0}, 0.1 * D, D}, INVEOS_CORRECTED_YQ).Yq,
        0.55);
    found = corrected(store, (inveos_recovery_options){.greatest_W = 2},
                      (inveos_conserved){D, {0, 10 * D}, 9.1 * D, DY}, INVEOS_CORRECTED_SPEED);
    assert_close(found.v[1], sqrt(0.75), 1e-14);
    assert_close(found.rho, D / 2, 1e-14);
    for (int k = 0; k < 3; k++) { /* no matter, too little, and too little once it moves */
        found = corrected(store, (inveos_recovery_options){.atmosphere_density = D / 2},
                          (inveos_conserved){k ? k * D / 2.1 : -D, {10 * D}, 9.2 * D, DY},
                          INVEOS_CORRECTED_ATMOSPHERE);
        ck_assert(found.rho == D / 2 && found.v[0] == 0 && found.T == 0.1);
    }
    ck_assert_int_eq(inveos_recover(store, &strict, &(inveos_conserved){D, {0}, 1e3 * D, DY}, NULL,
                                    NULL, 0, &found),
                     INVEOS_UNREACHABLE);
    ck_assert_int_eq(
        inveos_recover(store, NULL, &(inveos_conserved){1, {0.5}, 1, 0.3}, NULL, NULL, 0, &found),
        INVEOS_OUTSIDE);
    ck_assert_int_eq(inveos_recover(store, NULL, &(inveos_conserved){D, {0}, D, DY}, NULL,
                                    (double[]){1, 2, 0, 1, 0, 1}, 0, &found),
                     INVEOS_BAD_INPUT);
    ck_assert(isnan(found.rho) && isnan(found.v[2]));
    inveos_close(store);
}
END_TEST

START_TEST(densitised_variables_give_the_same_state)
{
    inveos_store *store = geometric_store(INVEOS_SCHEME_DIRECT);
    const double metric[] = {4, 0, 0, 1, 0, 1}, B[] = {1e-4, 2e-4, 0};
    inveos_primitives want = {1e-6, {0.3, 0.2, 0}, .T = 5, .Yq = 0.3}, found;
    inveos_conserved u;
    want.e = value_at(store, "e", 5, 1e-6, 0.3);
    want.p = value_at(store, "p", 5, 1e-6, 0.3);
    inveos_conserved_from(&want, B, metric, &u);
    u = (inveos_conserved){2 * u.D, {2 * u.S[0], 2 * u.S[1], 0}, 2 * u.tau, 2 * u.DYq};
    ck_assert_int_eq(
        inveos_recover(store,
                       &(inveos_recovery_options){sizeof(inveos_recovery_options), .densitised = 1},
                       &u, (double[]){2 * B[0], 2 * B[1], 0}, metric, 0, &found),
        INVEOS_OK);
    assert_close(found.T, 5, 1e-11);
    assert_close(found.W, 1 / sqrt(0.6), 1e-13);
    inveos_close(store);
}
END_TEST

enum { POINTS = 30000, INPUTS = 9 };

/* Mostly a state with some of its numbers disturbed, and sometimes with ones that are absurd. */
static void disturb(const inveos_store *store, uint64_t *seed, double values[INPUTS])
{
    static const double absurd[] = {0,      NAN,    INFINITY, 1e300, -1e300,
                                    1e-300, 5e-324, 1e150,    1e30,  -1};
    const struct flow flow = flow_at_random(store, seed);
    memcpy(values, &flow.conserved, sizeof flow.conserved);
    memcpy(values + 6, flow.B, sizeof flow.B);
    for (int k = 0; k < INPUTS; k++) {
        const double u = random_unit(seed);
        values[k] = u < 0.02  ? absurd[(int)(500 * u)]
                    : u < 0.1 ? values[k] * random_scale(seed, 1e-3, 1e3)
                              : values[k];
    }
}

/* A state that is called ok has the conserved variables that were given. */
START_TEST(any_input_gets_a_true_status_and_a_batch_has_its_bits)
{
    static double in[POINTS][INPUTS];
    static inveos_primitives out[POINTS];
    static int statuses[POINTS];
    inveos_store *store = geometric_store(schemes[_i]);
    inveos_input inputs[INPUTS];
    inveos_output outputs[INPUTS];
    uint64_t seed = 3;
    size_t plain = 0;
    for (int k = 0; k < POINTS; k++)
        disturb(store, &seed, in[k]);
    for (int k = 0; k < INPUTS; k++) {
        inputs[k] = (inveos_input){&in[0][k], INPUTS};
        outputs[k] = (inveos_output){(double *)out + k, sizeof *out / sizeof(double)};
    }
    inveos_recover_batch(store, NULL, POINTS, inputs, inputs + 6, NULL, NULL, outputs, statuses,
                         NULL);
    for (int k = 0; k < POINTS; k++) {
        inveos_conserved u, back;
        inveos_primitives x;
        memcpy(&u, in[k], sizeof u);
        const inveos_status status = inveos_recover(store, NULL, &u, in[k] + 6, NULL, 0, &x);
        const double sum = x.rho + x.v[0] + x.v[1] + x.v[2] + x.T + x.e + x.p;
        if (status != statuses[k] || status == INVEOS_NOT_CONVERGED ||
            (status < 0 ? !isnan(sum) : !isfinite(sum) || x.T != out[k].T || x.v[1] != out[k].v[1]))
            ck_abort_msg("point %d has the status %d, and %d in the batch", k, status, statuses[k]);
        if (status != INVEOS_OK)
            continue;
        inveos_conserved_from(&x, in[k] + 6, NULL, &back);
        assert_close(back.D, u.D, 1e-8);
        assert_within(back.tau, u.tau, 1e-8, u.tau + u.D);
        assert_within(back.S[0], u.S[0], 1e-8, u.tau + u.D);
        plain++;
    }
    ck_assert(plain > POINTS / 10 && plain < POINTS * 9 / 10);
    inveos_close(store);
}
END_TEST

void add_recovery_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_states_come_back_within_their_conditioning, 0, 2);
    if (real_table_path("nuclear3d"))
        tcase_add_test(tests, so_do_those_of_a_published_table);
    tcase_add_test(tests, states_on_the_tables_edges_need_no_correction);
    tcase_add_test(tests, unphysical_input_follows_the_policy);
    tcase_add_test(tests, densitised_variables_give_the_same_state);
    tcase_add_loop_test(tests, any_input_gets_a_true_status_and_a_batch_has_its_bits, 0, 2);
}
