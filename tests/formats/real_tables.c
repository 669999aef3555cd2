/* Published CompOSE tables, if the folder that REAL_TABLES names is there. */
#include "formats/registry.h"
#include "support/statistics.h"
#include "tests/test.h"

static struct table real_table(const char *name)
{
    struct table table;
    inveos_error error;
    ck_assert_msg(table_read((const char *[]){real_table_path(name)}, 1, &(struct read_options){0},
                             &table, &error) == INVEOS_OK,
                  "%s", error.message);
    return table;
}

static const char *const cold_tables[] = {
    "compose1d/BFH_QHC19-A", "compose1d/DS_CMF-6_hybrid", "compose1d/DS_CMF-8", "compose1d/GM1",
    "compose1d/GPPVA_DD2",   "compose1d/QMC-RMF1",        "compose1d/RG_SLy4"};

START_TEST(a_cold_table_builds_as_it_is_and_inverts)
{
    struct table table = real_table(cold_tables[_i]), copy = real_table(cold_tables[_i]);
    inveos_store *store = store_from(&copy, NULL, NULL);
    const double *nodes = table.nodes[AXIS_N], *p = table.field[FIELD_P];
    static struct spread misfit;
    for (int j = 0; j + 1 < table.count[AXIS_N]; j++) {
        spread_add(&misfit, value_at(store, "p", 0, nodes[j], 0) / p[j] - 1, 0);
        for (int step = 0; step < 16; step++) {
            const double n = nodes[j] + step * (nodes[j + 1] - nodes[j]) / 16;
            inveos_state state;
            double found;
            ck_assert(inveos_state_at(store, 0, n, 0, &state) >= 0 && state.cs2 > 0);
            ck_assert_int_ge(inveos_density_from_pressure(store, state.p, 0, 0, 0, &found), 0);
            if (p[j + 1] > p[j] * (1 + 1e-4))
                assert_close(found, n, 1e-8);
        }
    }
    ck_assert_double_lt(spread_quantile(&misfit, 0.5), 1e-4);
    table_free(&table);
    inveos_close(store);
}
END_TEST

START_TEST(a_damaged_table_has_both_its_defects_named)
{
    inveos_error error;
    ck_assert_int_eq(
        inveos_build((const char *[]){real_table_path("compose1d/LORENE_test_compose")}, 1, "x.h5",
                     NULL, &error),
        INVEOS_BAD_FILE);
    assert_contains(error.message, "249 values, but the first and last index declare 248");
    assert_contains(error.message, "the Yq index changes");
}
END_TEST

/* A table of every `step`th node in T and density. */
static struct table thinned(const struct table *whole, int step)
{
    const struct span spans[] = {{1, 2, (whole->count[AXIS_T] - 1) / step + 1},
                                 {1, 2, (whole->count[AXIS_N] - 1) / step + 1},
                                 {0, 0, 1}};
    struct table table = table_of(ideal_gas, spans, 0);
    table.baryon_mass = whole->baryon_mass;
    table.has_leptons = whole->has_leptons;
    for (size_t node = 0; node < table_size(&table); node++) {
        int at[AXIS_COUNT];
        spline_index(table.count, node, at);
        for (int axis = AXIS_T; axis <= AXIS_N; axis++)
            table.nodes[axis][at[axis]] = whole->nodes[axis][(size_t)step * (size_t)at[axis]];
        for (int field = 0; field < COMPOSE_FIELDS; field++)
            table.field[field][node] =
                whole->field[field]
                            [spline_offset(whole->count, (int[]){step * at[0], step * at[1], 0})];
    }
    return table;
}

/* Built whole it is held against its nodes; built from every second node, against the others. */
START_TEST(hot_neutron_matter_is_reproduced_and_predicted)
{
    struct table whole = real_table("compose2d/HS_neutron_matter"), table = thinned(&whole, 1 + _i);
    inveos_store *store = store_from(&table, NULL, NULL);
    static struct spread errors[MISFIT_FIELDS];
    for (size_t node = 0; node < table_size(&whole); node++) {
        int at[AXIS_COUNT];
        double x[AXIS_COUNT];
        spline_index(whole.count, node, at);
        table_position(&whole, node, x);
        if (_i && ((at[0] % 2 == 0 && at[1] % 2 == 0) || x[AXIS_N] > store->evaluator.high[AXIS_N]))
            continue;
        for (int field = 0; field < MISFIT_FIELDS; field++)
            spread_add(
                &errors[field],
                value_at(store, field_names[field], x[0], x[1], 0) / whole.field[field][node] - 1,
                node);
    }
    for (int field = 0; field < MISFIT_FIELDS; field++) {
        ck_assert_double_lt(spread_quantile(&errors[field], 0.5), _i ? 2e-6 : 1e-6);
        ck_assert_double_lt(spread_quantile(&errors[field], 0.99), 0.1);
    }
    ck_assert(store_is_potential(&store->store) && store_is_certified(&store->store));
    assert_trials_pass(store, 5000);
    table_free(&whole);
    inveos_close(store);
}
END_TEST

void add_real_tables_tests(TCase *tests)
{
    if (!real_table_path(""))
        return;
    tcase_add_loop_test(tests, a_cold_table_builds_as_it_is_and_inverts, 0, COUNT_OF(cold_tables));
    tcase_add_test(tests, a_damaged_table_has_both_its_defects_named);
    tcase_add_loop_test(tests, hot_neutron_matter_is_reproduced_and_predicted, 0, 2);
}
