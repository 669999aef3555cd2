/* Tables whose free energy jumps, and cold ones with a corner. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span mesh[] = {{0.5, 20, 41}, {1e-6, 0.1, 101}, {0.1, 0.5, 3}};

/* Beyond `place` on an axis, the matter gains this energy and entropy, and this share of pressure.
 */
struct joint {
    enum axis axis;
    double place, energy, entropy, pressure;
};

static const struct {
    int count, widest;
    struct joint joints[2];
} cases[] = {
    {1, 1, {{AXIS_T, 4, 0.5}}},
    {1, 1, {{AXIS_T, 7.7, 0.3, -0.1}}}, /* s hardly rises across it */
    {1, 6, {{AXIS_T, 3, -1.5}}},        /* e falls across it */
    {1, 1, {{AXIS_T, 0.52, 0.05}}},     /* in the first cell */
    {1, 1, {{AXIS_T, 17.5, 3}}},        /* in the last but one */
    {1, 1, {{AXIS_N, 1.05e-4, -3}}},
    {1, 1, {{AXIS_N, 0.095, 2}}},          /* in the last cell */
    {1, 1, {{AXIS_N, 1.2e-6, 2}}},         /* in the second */
    {1, 6, {{AXIS_N, 3e-3, 0, 0, -0.25}}}, /* p falls across it */
    {2, 1, {{AXIS_T, 2, 0.4}, {AXIS_T, 9, 1}}},
    {2, 1, {{AXIS_T, 5, 0.5}, {AXIS_N, 2e-3, 1, 0.1, 0.02}}},
};

static int chosen;

static struct free_energy joined_gas(double T, double n, double Y)
{
    struct free_energy sum = bound_gas(T, n, Y);
    for (int k = 0; k < cases[chosen].count; k++) {
        const struct joint *joint = &cases[chosen].joints[k];
        if ((joint->axis == AXIS_T ? T : n) < joint->place)
            continue;
        const double by_T = joint->pressure * log(n / joint->place) - joint->entropy;
        sum.f += n * (joint->energy + T * by_T);
        sum.f_T += n * by_T;
        sum.f_n += joint->energy + T * (by_T + joint->pressure);
    }
    return sum;
}

static bool is_in_seam(const inveos_store *store, const double x[AXIS_COUNT])
{
    bool inside = false;
    for (int axis = AXIS_T; axis <= AXIS_N; axis++)
        inside |= seam_at(&store->store.header->seams, axis,
                          spline_locate(&store->evaluator.locator[axis], x[axis])) != NULL;
    return inside;
}

START_TEST(a_jump_is_found_and_both_its_sides_are_exact)
{
    chosen = _i;
    struct table table = table_of(joined_gas, mesh, 9);
    inveos_store *store = store_from(&table, NULL, NULL);
    const struct seams *seams = &store->store.header->seams;
    ck_assert_msg(store_is_potential(&store->store), "%s", store->store.header->choice);
    ck_assert(store_is_certified(&store->store));
    ck_assert_int_eq(seams->count, cases[_i].count);
    for (int k = 0; k < seams->count; k++) {
        const struct seam seam = seams->at[k];
        const double place = cases[_i].joints[k].place, *nodes = store->store.nodes[seam.axis];
        ck_assert_int_eq(seam.axis, cases[_i].joints[k].axis);
        ck_assert(nodes[seam.low] < place && place < nodes[seam.high]);
        ck_assert_int_le(seam.high - seam.low, cases[_i].widest);
    }
    /* A side of two nodes holds only a cubic. */
    const double accuracy = seams->at[0].axis == AXIS_N && seams->at[0].low == 1 ? 1e-3 : 1e-4;
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        double x[AXIS_COUNT];
        inveos_state state;
        trial_point(store, &seed, x);
        ck_assert_int_eq(inveos_state_at(store, x[0], x[1], x[2], &state), INVEOS_OK);
        if (is_in_seam(store, x))
            continue;
        const struct truth truth = truth_at(joined_gas, x[0], x[1], x[2]);
        assert_close(state.p, truth.p, accuracy);
        assert_within(state.e, truth.e, 1e-4, fabs(truth.e) + x[0]);
        assert_close(state.s, truth.s, 1e-4);
    }
    assert_rough_trials_pass(store, 1000);
    inveos_close(store);
}
END_TEST

/* Steps through a seam, and a little beyond, along its own axis and on a line inside the other. */
START_TEST(a_seam_is_continuous_has_true_slopes_and_one_root)
{
    enum { STEPS = 400 };
    static const char *const levels[] = {"p", "e", "s"};
    static const char *const slopes[2][3] = {{"dp_dT", "de_dT", "ds_dT"},
                                             {"dp_dnb", "de_dnb", "ds_dnb"}};
    chosen = _i;
    inveos_store *store = store_of(joined_gas, mesh, INVEOS_SCHEME_AUTO);
    const struct seam seam = store->store.header->seams.at[0];
    const double *nodes = store->store.nodes[seam.axis];
    const double from = fmax(mesh[seam.axis].low, 0.99 * nodes[seam.low]),
                 to = fmin(mesh[seam.axis].high, 1.01 * nodes[seam.high]),
                 step = (to - from) / STEPS;
    for (int level = 0; level < 3; level++) {
        double x[] = {5.02, 2e-3, 0.3}, sum = 0, size = 0, ends[2], root = NAN;
        for (int end = 0; end < 2; end++) {
            x[seam.axis] = end ? to : from;
            ends[end] = value_at(store, levels[level], x[0], x[1], x[2]);
        }
        for (int k = 0; k < STEPS; k++) {
            x[seam.axis] = from + (k + 0.5) * step;
            const double slope = value_at(store, slopes[seam.axis][level], x[0], x[1], x[2]),
                         value = value_at(store, levels[level], x[0], x[1], x[2]);
            sum += slope * step;
            size += fabs(slope) * step;
            if ((level == 0) != (seam.axis == AXIS_N))
                continue;
            ck_assert_double_gt(slope, 0);
            ck_assert_int_eq((level == 0   ? inveos_density_from_pressure
                              : level == 1 ? inveos_temperature_from_energy
                                           : inveos_temperature_from_entropy)(
                                 store, value, x[1 - seam.axis], x[2], k % 2 * 0.7 * to, &root),
                             INVEOS_OK);
            assert_close(root, x[seam.axis], 1e-9);
        }
        assert_within(sum, ends[1] - ends[0], 2e-3, size + 1e-6 * fabs(ends[0]));
    }
    inveos_close(store);
}
END_TEST

START_TEST(fronts_plateaus_and_noise_are_no_seams)
{
    static const struct {
        matter *model;
        struct span mesh[AXIS_COUNT];
        int digits;
    } smooth[] = {{supernova_gas, {{0.1, 100, 40}, {1e-12, 1, 80}, {0.3, 0.3, 1}}, 8},
                  {supernova_gas, {{0.1, 100, 40}, {1e-12, 1, 80}, {0.3, 0.3, 1}}, 4},
                  {ionising_gas, {{0.3, 3, 16}, {1e-4, 0.1, 20}, {0.1, 0.5, 3}}, 8},
                  {maxwell_fluid, {{0.75, 1.3, 23, true}, {0.02, 2.4, 60}, {0, 0, 1}}, 8},
                  {van_der_waals, {{0.75, 1.3, 23, true}, {0.02, 2.4, 60}, {0, 0, 1}}, 8}};
    struct table table = table_of(smooth[_i].model, smooth[_i].mesh, smooth[_i].digits);
    inveos_store *store =
        store_from(&table, &(inveos_build_options){.scheme = INVEOS_SCHEME_POTENTIAL}, NULL);
    ck_assert_int_eq(store->store.header->seams.count, 0);
    ck_assert_int_eq(store->store.header->nodes_set_aside, 0);
    inveos_close(store);
}
END_TEST

START_TEST(build_info_and_check_report_a_seam)
{
    chosen = 0;
    struct table table = table_of(joined_gas, mesh, 9);
    write_table(&table, "table", 9);
    assert_contains(run_inveos(NULL, "build table -o eos.h5")->err,
                    "seam: the table jumps between T = 3.8028 and 4.17018");
    assert_contains(run_inveos(NULL, "info eos.h5")->out, "axis T, from 3.80279");
    assert_contains(run_inveos(NULL, "info eos.h5 --json")->out, "\"cells_in_seams\": 200");
    assert_contains(run_inveos(NULL, "check eos.h5")->out, "axis T, from 3.80279");
    assert_contains(run_inveos(NULL, "check table")->out, "jump_in_f 0.5");
}
END_TEST

/* The table has nuclei, the Maxwell transition and the jump at 20 MeV. The adiabat crosses the
 * transition, and ends below the jump. */
START_TEST(supernova_matter_gets_one_stable_free_energy_by_default)
{
    ck_assert_int_eq(
        run_inveos(NULL,
                   "model hempel -o table --T 0.1,30,51 --nb 2e-7,0.31,121 --Yq 0.3 --digits 8")
            ->exit_status,
        0);
    const char *notes = run_inveos(NULL, "build table -o eos.h5 --thermo-only")->err;
    assert_contains(notes, "scheme potential");
    assert_contains(notes, "seam: the table jumps between T = 19.0087 and 21.3056");
    assert_contains(notes, "certified stable at every point");
    const char *out = run_shell("$INVEOS_BUILD/adiabat eos.h5 0.101 2.5e-7 0.3")->out;
    ck_assert_msg(strtod(strrchr(out, ':') + 1, NULL) < 1e-8, "%s", out);
}
END_TEST

/* p = 220 n^2 up to 0.28, then a plateau, and from 0.49 a sound speed of 0.8 c. */
static struct free_energy hybrid_matter(double T, double n, double Y)
{
    const double low = 0.28, high = 0.49, p = 220 * low * low, mu = MATTER_MASS + 440 * low,
                 cs2 = 0.64;
    (void)T, (void)Y;
    if (n <= low)
        return (struct free_energy){220 * n * n, 0, 440 * n};
    const double power = pow(fmax(1, n / high), cs2),
                 total =
                     n <= high ? mu * n - p : mu * high - p + mu * (n * power - high) / (1 + cs2);
    return (struct free_energy){total - MATTER_MASS * n, 0, mu * power - MATTER_MASS};
}

START_TEST(each_phase_of_a_cold_table_is_exact_up_to_its_corner)
{
    struct table table =
        table_of(hybrid_matter, (struct span[]){{0, 0, 1}, {0.02, 1, 42}, {0, 0, 1}}, 0);
    for (int k = 0; k < table.count[AXIS_N]; k++)
        table.nodes[AXIS_N][k] = k < 20 ? 0.28 * pow(1.1, k - 19) : 0.49 * pow(1.04, k - 20);
    matter_fill(hybrid_matter, 9, &table);
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(store_is_potential(&store->store) && store_is_certified(&store->store));
    ck_assert_int_eq(store->store.header->seams.count, 0);
    for (int k = 0; k < 200; k++) {
        const double n = 0.2013 + 0.0025 * k;
        const struct truth truth = truth_at(hybrid_matter, 0, n, 0);
        assert_close(value_at(store, "p", 0, n, 0), truth.p, 5e-5);
        assert_within(value_at(store, "cs2", 0, n, 0), truth.cs2, 1e-4, 1);
    }
    inveos_close(store);
}
END_TEST

void add_seams_tests(TCase *tests)
{
    add_slow_test(tests, a_jump_is_found_and_both_its_sides_are_exact, COUNT_OF(cases), 9);
    add_slow_test(tests, a_seam_is_continuous_has_true_slopes_and_one_root, COUNT_OF(cases), 5);
    tcase_add_loop_test(tests, fronts_plateaus_and_noise_are_no_seams, 0, 5);
    tcase_add_test(tests, build_info_and_check_report_a_seam);
    tcase_add_test(tests, supernova_matter_gets_one_stable_free_energy_by_default);
    tcase_add_test(tests, each_phase_of_a_cold_table_is_exact_up_to_its_corner);
}
