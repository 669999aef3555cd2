/* What the extension promises, and states on the table's faces, on models and on real tables. */
#include "api/build.h"
#include "tests/test.h"
#include "tests/trial.h"

static const inveos_open_options extending = {.outside = INVEOS_OUTSIDE_EXTEND};

static const char *const real_tables[] = {"nuclear3d/athenak_SFHo_reduced/SFHo_reduced.athtab",
                                          "nuclear3d/pycompose_SFHo/SFHo.h5",
                                          "sesame/He_9999/matr_009999.ses",
                                          "sesame/MPQeos_Al_3721/Al.mexport",
                                          "more/qeos/qeos_dt_sio2.data.gz",
                                          "compose1d/RG_SLy4",
                                          "compose1d/DS_CMF-8",
                                          "compose2d/HS_neutron_matter",
                                          "stellar/OPAL2005/EOS5_02z6x.gz"};

/* The two schemes on a model, and then the real tables. */
static inveos_store *store_number(int number, const inveos_open_options *options)
{
    struct table table;
    const inveos_build_options build = {.scheme = number < 2 ? schemes[number] : INVEOS_SCHEME_AUTO,
                                        .thermo_only = 1};
    if (number < 2)
        table = table_of(supernova_gas,
                         (struct span[]){{0.1, 100, 25}, {1e-10, 1, 41}, {0.05, 0.55, 6}}, 0);
    else
        ck_assert_int_eq(
            build_read_table((const char *[]){real_table_path(real_tables[number - 2])}, 1, &build,
                             &table, NULL),
            INVEOS_OK);
    return store_from(&table, &build, options);
}

/* A query with these in the places of T and the density, where the store has those axes. */
static inveos_status ask_at(const inveos_store *store, const char *for_T, const char *for_density,
                            const double given[3], const char *wanted, double *results)
{
    const bool *has = store->evaluator.has_axis;
    char names[32];
    snprintf(names, sizeof names, "%s%s%s%s", has[AXIS_T] ? for_T : "", has[AXIS_T] ? "," : "",
             for_density ? for_density : inveos_quantity_name(store, trial_density(store)),
             has[AXIS_Y] ? ",Yq" : "");
    return ask(store, names, given + !has[AXIS_T], NULL, wanted, results);
}

enum { P, E, S, H, VARIABLES };
static const char *const variable_names[VARIABLES] = {"p", "e", "s", "h"};

/* Finds the state at x again from one variable in place of T, or -1, and from p in place of the
 * density. The answer may be another root, but it must have the same values. */
static void assert_found_again(const inveos_store *store, const double x[3], int variable,
                               bool from_p)
{
    const bool has_s = !quantity_obstacle(&store->store, INVEOS_S);
    const char *wanted = has_s ? "p,e,s,h" : "p,e,e,h";
    double own[VARIABLES], again[VARIABLES], found[3] = {0, 0, x[2]};
    if ((variable >= 0 && !store->evaluator.has_axis[AXIS_T]) || (variable == S && !has_s))
        return;
    ck_assert_int_ge(ask_at(store, "T", NULL, x, wanted, own), 0);
    const inveos_status status =
        ask_at(store, variable < 0 ? "T" : variable_names[variable], from_p ? "p" : NULL,
               (double[]){variable < 0 ? x[0] : own[variable], from_p ? own[P] : x[1], x[2]},
               trial_density(store) == INVEOS_NB ? "T,nb" : "T,rho", found);
    ck_assert_msg(status >= 0 && status != INVEOS_CLAMPED,
                  "%s from variable %d, p %d at %.17g %.17g %.17g", inveos_status_name(status),
                  variable, from_p, x[0], x[1], x[2]);
    ck_assert_int_ge(ask_at(store, "T", NULL, found, wanted, again), 0);
    const struct map *maps = store->store.header->field_map;
    const double energy =
        fabs(own[E]) + fabs(own[H]) + (has_s ? x[0] * fabs(own[S]) : 0) + maps[FIELD_E].shift;
    if (variable >= 0)
        assert_within(again[variable], own[variable], 1e-7,
                      variable == S ? fabs(own[S]) + 1 : energy);
    if (from_p)
        assert_within(again[P], own[P], 1e-7,
                      fabs(own[P]) +
                          (store->evaluator.potential ? x[1] * energy : maps[FIELD_P].shift));
}

/* Up to three decades beyond one or both of the axes. */
static void point_outside(const inveos_store *store, uint64_t *seed, double x[3])
{
    const struct evaluator *evaluator = &store->evaluator;
    trial_point(store, seed, x);
    while (evaluator_contains(evaluator, AXIS_T, x[0]) &&
           evaluator_contains(evaluator, AXIS_N, x[1]))
        for (int axis = !evaluator->has_axis[AXIS_T]; axis <= AXIS_N; axis++) {
            const double side = random_between(seed, 0, 3), factor = random_scale(seed, 1.001, 1e3);
            if (side < 1 && evaluator->low[axis] > 0)
                x[axis] = evaluator->low[axis] / factor;
            else if (side > 2)
                x[axis] = evaluator->high[axis] * factor;
        }
}

/* p at energies that fall through the floor, where it must come to rest without a jump. */
static void assert_pressure_is_continuous(const inveos_store *store, const double x[3])
{
    double floor[2], state[2];
    if (!store->evaluator.has_axis[AXIS_T] ||
        ask_at(store, "T", NULL, (double[]){0, x[1], x[2]}, "e,p", floor) < 0)
        return;
    const double step = 1e-6 * fabs(floor[0]);
    ck_assert_int_eq(
        ask_at(store, "e", NULL, (double[]){floor[0] - step, x[1], x[2]}, "e,p", state),
        INVEOS_CLAMPED);
    assert_close(state[0], floor[0], 1e-9);
    assert_close(state[1], floor[1], 1e-6);
}

static void assert_extension_holds(const inveos_store *store, uint64_t *seed, int count)
{
    int covered = 0;
    for (int k = 0; k < count; k++) {
        double x[3], v[2];
        point_outside(store, seed, x);
        const inveos_status status = ask_at(store, "T", NULL, x, "cs2,unproved", v);
        if (status == INVEOS_NOT_COVERED || v[1] > 0)
            continue;
        covered++;
        ck_assert_msg(status == INVEOS_EXTENDED && v[0] > 0, "%s, cs2 = %g at %.17g %.17g %.17g",
                      inveos_status_name(status), v[0], x[0], x[1], x[2]);
        assert_found_again(store, x, E, false);
        assert_found_again(store, x, S, false);
        assert_found_again(store, x, -1, true);
        assert_found_again(store, x, k % 2 ? E : S, true);
        if (store_is_certified(&store->store))
            assert_pressure_is_continuous(store, x);
    }
    ck_assert_int_gt(covered, count / 4);
}

static void assert_faces_are_found(const inveos_store *store, uint64_t *seed, int count)
{
    for (int k = 0; k < count && store->evaluator.has_axis[AXIS_T]; k++) {
        double x[3], p;
        trial_point(store, seed, x);
        x[k % 8 / 6] = k % 2 ? store->evaluator.high[k % 8 / 6] : store->evaluator.low[k % 8 / 6];
        for (int variable = E; variable <= H && ask_at(store, "T", NULL, x, "p", &p) >= 0;
             variable++)
            assert_found_again(store, x, variable, true);
    }
}

START_TEST(states_beyond_the_table_and_on_its_faces_are_stable_and_found_again)
{
    inveos_store *store = store_number(_i, NULL), *extended = reopened(store, &extending);
    const int count = 40;
    uint64_t seed = 1;
    assert_faces_are_found(store, &seed, count);
    assert_extension_holds(extended, &seed, count);
    inveos_close(extended);
    inveos_close(store);
}
END_TEST

START_TEST(a_state_colder_and_thinner_than_the_table_comes_from_its_p_and_e)
{
    inveos_store *store = store_number(_i, &extending);
    double v[3] = {0, 0, 0.3}, found[2];
    ask_at(store, "T", NULL, (double[]){0.03, 2e-12, 0.3}, "p,e", v);
    ck_assert_int_eq(ask(store, "p,e,Yq", v, NULL, "T,nb", found), INVEOS_EXTENDED);
    assert_close(found[0], 0.03, 1e-6);
    assert_close(found[1], 2e-12, 1e-6);
    inveos_close(store);
}
END_TEST

/* The liquid branch of the van der Waals fluid has p < 0 at its lowest density. */
START_TEST(a_liquid_under_tension_stays_stable_as_it_thins)
{
    struct table table = table_of(
        van_der_waals,
        (struct span[]){{0.6, _i ? 0.6 : 0.7, _i ? 1 : 8, true}, {1.9, 2.4, 20, true}, {0, 0, 1}},
        0);
    inveos_store *store = store_from(&table, NULL, &extending);
    double last = value_at(store, "p", 0.6, 1.9, 0), v[3] = {0, 0, 0.5};
    ck_assert_double_lt(last, 0);
    for (int k = 1; k < 40; k++) {
        ck_assert_int_eq(ask_at(store, "T", NULL, (double[]){0.6, 1.9 * pow(0.99, k * k), 0},
                                _i ? "p,dp_dnb" : "p,dp_dnb,cs2", v),
                         INVEOS_EXTENDED);
        ck_assert(v[0] < last && v[1] > 0 && v[2] > 0 && v[2] < 1);
        last = v[0];
    }
    inveos_close(store);
}
END_TEST

void add_extension_tests(TCase *tests)
{
    tcase_add_loop_test(tests, states_beyond_the_table_and_on_its_faces_are_stable_and_found_again,
                        0, 2 + (real_table_path("nuclear3d") ? (int)COUNT_OF(real_tables) : 0));
    tcase_add_loop_test(tests, a_state_colder_and_thinner_than_the_table_comes_from_its_p_and_e, 0,
                        2);
    tcase_add_loop_test(tests, a_liquid_under_tension_stays_stable_as_it_thins, 0, 2);
}
