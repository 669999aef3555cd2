/* A direct store gives back its table, and keeps corners, plateaus and bad nodes local. */
#include "tests/test.h"
#include "tests/trial.h"

static inveos_store *direct_store(const struct table *table, int degree)
{
    struct table copy =
        table_of(ideal_gas,
                 (struct span[]){
                     {1, 2, table->count[0]}, {1, 2, table->count[1]}, {0.1, 0.2, table->count[2]}},
                 0);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        memcpy(copy.nodes[axis], table->nodes[axis], (size_t)table->count[axis] * sizeof(double));
    for (int field = 0; field < COMPOSE_FIELDS; field++)
        memcpy(copy.field[field], table->field[field], table_size(table) * sizeof(double));
    return store_from(
        &copy, &(inveos_build_options){.scheme = INVEOS_SCHEME_DIRECT, .degree = degree}, NULL);
}

static double value_at_node(const inveos_store *store, const struct table *table, const char *name,
                            size_t node)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    return value_at(store, name, x[0], x[1], x[2]);
}

static void assert_nodes_come_back(const inveos_store *store, const struct table *table)
{
    for (size_t node = 0; node < table_size(table); node++)
        for (int field = FIELD_P; field <= FIELD_S; field++)
            assert_close(value_at_node(store, table, field_names[field], node),
                         table->field[field][node], 1e-8);
}

/* Random steps over six decades, a third of them flat, are the hardest data that still rise. */
START_TEST(any_rising_table_comes_back_certified_and_without_overshoot)
{
    const int counts[][3] = {{9, 11, 7}, {3, 4, 2}, {14, 1, 5}, {1, 30, 1}, {5, 6, 3}},
              *count = counts[_i % 5];
    struct table table = table_of(ideal_gas,
                                  (struct span[]){{1, count[0] > 1 ? 10 : 1, count[0]},
                                                  {1e-3, count[1] > 1 ? 1 : 1e-3, count[1]},
                                                  {0.1, count[2] > 1 ? 0.5 : 0.1, count[2]}},
                                  0);
    uint64_t seed = 1 + (uint64_t)_i;
    for (int field = FIELD_P; field <= FIELD_S; field++)
        for (size_t node = 0; node < table_size(&table); node++) {
            const int axis = field == FIELD_P ? AXIS_N : AXIS_T;
            const size_t stride = spline_stride(count, axis);
            const double step =
                random_between(&seed, 0, 3) < 1 ? 0 : random_scale(&seed, 1e-4, 1e2);
            table.field[field][node] =
                step +
                (node / stride % (size_t)count[axis] > 0 ? table.field[field][node - stride] : 1);
        }
    inveos_store *store = direct_store(&table, 1 + 2 * (_i / 5));
    ck_assert(store_is_certified(&store->store));
    assert_nodes_come_back(store, &table);
    for (int k = 0; k < 2000; k++) {
        double x[AXIS_COUNT], low = INFINITY, high = 0;
        trial_point(store, &seed, x);
        for (int corner = 0; corner < 8; corner++) {
            int at[AXIS_COUNT];
            for (int axis = 0; axis < AXIS_COUNT; axis++)
                at[axis] = spline_locate(&store->evaluator.locator[axis], x[axis]) +
                           (corner >> axis & (count[axis] > 1));
            low = fmin(low, table.field[FIELD_P][spline_offset(count, at)]);
            high = fmax(high, table.field[FIELD_P][spline_offset(count, at)]);
        }
        assert_within(value_at(store, "p", x[0], x[1], x[2]), (low + high) / 2, 1,
                      (high - low) / 2 + 0.1 * high);
    }
    table_free(&table);
    inveos_close(store);
}
END_TEST

START_TEST(a_smooth_table_has_one_coefficient_for_each_node)
{
    const struct span mesh[] = {{0.1, 100, 40}, {1e-12, 1, 90}, {0.1, 0.5, 6}};
    struct table table = table_of(supernova_gas, mesh, 0);
    for (size_t node = 0; _i && node < table_size(&table); node++) { /* as CompOSE rounds p */
        char digits[32];
        snprintf(digits, sizeof digits, "%.7e",
                 table.field[FIELD_P][node] / table_density(&table, node));
        table.field[FIELD_P][node] = strtod(digits, NULL) * table_density(&table, node);
    }
    inveos_store *store = direct_store(&table, 0);
    ck_assert_mem_eq(store->store.header->field_count, table.count, sizeof table.count);
    ck_assert(store_is_certified(&store->store));
    table_free(&table);
    inveos_close(store);
}
END_TEST

static double worst_error(const inveos_store *store, const char *name, double T, double from,
                          double to)
{
    double worst = 0;
    for (int k = 0; k <= 200; k++) {
        const double n = from + (to - from) * k / 200;
        const struct truth truth = truth_at(maxwell_fluid, T, n, 0);
        worst =
            fmax(worst, fabs(value_at(store, name, T, n, 0) - (*name == 'p' ? truth.p : truth.s)));
    }
    return worst;
}

/* The plateau's ends fall between nodes. Each phase is held against a table of its nodes alone.
 * That table splines s itself and the whole one its logarithm, so their errors of s differ more. */
START_TEST(a_phase_beside_a_plateau_is_as_accurate_as_alone)
{
    const struct coexistence at = van_der_waals_coexistence(0.9);
    struct table table = table_of(
        maxwell_fluid, (struct span[]){{0.9, 0.9, 1}, {0.05, 2.4, 95, true}, {0, 0, 1}}, 0);
    inveos_store *store = direct_store(&table, 0);
    const double *n = table.nodes[AXIS_N];
    const int gas = (int)((at.gas - 0.05) / 0.025), liquid = (int)((at.liquid - 0.05) / 0.025) + 1;
    const struct span phase = _i ? (struct span){n[liquid], 2.4, 95 - liquid, true}
                                 : (struct span){0.05, n[gas], gas + 1, true};
    inveos_store *alone = store_of(maxwell_fluid, (struct span[]){{0.9, 0.9, 1}, phase, {0, 0, 1}},
                                   INVEOS_SCHEME_DIRECT);
    for (const char *const *name = (const char *[]){"p", "s", NULL}; *name; name++)
        assert_within(worst_error(store, *name, 0.9, phase.low, phase.high), 0,
                      **name == 'p' ? 1.5 : 2,
                      worst_error(alone, *name, 0.9, phase.low, phase.high));
    ck_assert_double_lt(worst_error(store, "p", 0.9, n[gas + 1], n[liquid - 1]), 1e-9);
    table_free(&table);
    inveos_close(alone);
    inveos_close(store);
}
END_TEST

START_TEST(a_vapour_dome_keeps_its_nodes_and_its_vapour_pressure)
{
    struct table table = table_of(
        maxwell_fluid, (struct span[]){{0.5, 1.3, 33, true}, {1e-3, 2.6, 90}, {0, 0, 1}}, 0);
    inveos_store *store = direct_store(&table, 0);
    ck_assert(store_is_certified(&store->store));
    assert_nodes_come_back(store, &table);
    for (int k = 0; k < 40; k++) {
        const double T = 0.5 + 0.01 * k;
        assert_close(value_at(store, "p", T, 1, 0), van_der_waals_coexistence(T).p, 1e-4);
        assert_close(value_at(store, "p", T, 2e-3, 0), truth_at(maxwell_fluid, T, 2e-3, 0).p, 1e-6);
    }
    table_free(&table);
    inveos_close(store);
}
END_TEST

/* A solid that starts at n = 1 from a vapour pressure of 1e-8, or of exactly 0. */
static double solid_pressure(double T, double n, bool has_vapour)
{
    return (has_vapour ? 1e-8 * T : 0) + (n > 1 + 1e-9 ? pow(n, 4) - 1 : 0);
}

START_TEST(a_solid_rises_from_its_vapour_pressure_within_one_cell)
{
    struct table table =
        table_of(ideal_gas,
                 (struct span[]){{1e-3, 4e-3, 6}, {pow(1.2, -10), pow(1.2, 12), 23}, {0, 0, 1}}, 0);
    for (size_t node = 0; node < table_size(&table); node++)
        table.field[FIELD_P][node] =
            solid_pressure(table.nodes[AXIS_T][node % 6], table.nodes[AXIS_N][node / 6], _i);
    inveos_store *store = direct_store(&table, 0);
    double n, step = 1e-6;
    ck_assert(store_is_certified(&store->store));
    assert_close(value_at(store, "p", 2e-3, 0.7, 0), solid_pressure(2e-3, 0.7, _i), 1e-9);
    ck_assert_int_eq(
        inveos_density_from_pressure(store, value_at(store, "p", 2e-3, 0.7, 0), 2e-3, 0, 0, &n),
        INVEOS_PLATEAU);
    for (int k = 1; k < 100; k++) {
        const double want = 1 + 0.013 * k, p = solid_pressure(2e-3, want, _i);
        ck_assert_int_eq(inveos_density_from_pressure(store, p, 2e-3, 0, 0, &n), INVEOS_OK);
        assert_close(n, want, _i ? 2e-3 : 4e-3); /* in ln n, a cubic ends 14% too steep here */
        assert_close(value_at(store, "p", 2e-3, n, 0), p, 1e-11);
        assert_close(
            value_at(store, "dp_dnb", 2e-3, n, 0),
            (value_at(store, "p", 2e-3, n + step, 0) - value_at(store, "p", 2e-3, n - step, 0)) /
                (2 * step),
            1e-6);
    }
    table_free(&table);
    inveos_close(store);
}
END_TEST

/* A patch of two nodes is replaced. Removing the fall after a longer one would cost nodes that are
 * not beside it, so it is kept and flagged. */
START_TEST(a_spoilt_patch_costs_no_other_node)
{
    struct table table =
        table_of(ideal_gas, (struct span[]){{1, 10, 30}, {1e-4, 1e-2, 12}, {0, 0, 1}}, 0);
    const size_t first = 5 * 30 + 12, last = first + (_i ? 5 : 1);
    for (size_t node = first; node <= last; node++)
        table.field[FIELD_S][node] *= 3;
    inveos_store *store = direct_store(&table, 0);
    ck_assert_int_eq(store_is_certified(&store->store), !_i);
    ck_assert_uint_eq(store_count_cells(&store->store, CELL_UNPROVED, CELL_KEPT), 0);
    for (size_t node = 0; node < table_size(&table); node++) {
        const bool replaced = !_i && node >= first && node <= last;
        assert_close(value_at_node(store, &table, "s", node),
                     table.field[FIELD_S][node] / (replaced ? 3 : 1), replaced ? 1e-3 : 1e-10);
        if (replaced)
            ck_assert(value_at_node(store, &table, "repaired", node) == 1 &&
                      value_at_node(store, &table, "misfit", node) > 0.5);
    }
    ck_assert_uint_eq(store_count_cells(&store->store, CELL_REPAIRED, 0), _i ? 0 : 6);
    table_free(&table);
    inveos_close(store);
}
END_TEST

/* In degenerate matter the least ringing in dp/dT would swamp the sound speed. */
START_TEST(one_bad_pressure_leaves_the_sound_speed_beside_it)
{
    struct table table =
        table_of(fermi_liquid, (struct span[]){{0.01, 0.1, 12}, {1e-3, 2, 12}, {0, 0, 1}}, 0);
    table.field[FIELD_P][(size_t)5 * 12] *= _i ? 1.08 : 1.0001;
    inveos_store *store = direct_store(&table, 0);
    assert_nodes_come_back(store, &table);
    for (int k = 0; k < 50; k++) {
        const double T = 0.01 + 1e-4 * k, n = 0.15 + 0.035 * k;
        assert_close(value_at(store, "gamma1", T, n, 0), truth_at(fermi_liquid, T, n, 0).gamma1,
                     5e-3);
    }
    table_free(&table);
    inveos_close(store);
}
END_TEST

/* The table's e is inconsistent with its p, so the two sound speeds differ. */
START_TEST(the_hydro_sound_speed_is_that_of_the_returned_pressure)
{
    struct table table =
        table_of(ideal_gas, (struct span[]){{1, 10, 20}, {1e-4, 1e-2, 20}, {0, 0, 1}}, 0);
    for (size_t node = 0; node < table_size(&table); node++)
        table.field[FIELD_E][node] *= 2;
    inveos_store *store = direct_store(&table, 0);
    const double T = 3, n = 1e-3;
    char *report;
    assert_close(value_at(store, "gamma1", T, n, 0), 5.0 / 3, 1e-4);
    assert_close(value_at(store, "gamma1_hydro", T, n, 0), 4.0 / 3, 1e-9);
    assert_close(value_at(store, "cs2_hydro", T, n, 0), 4 * T / 3 / (MATTER_MASS + 4 * T), 1e-9);
    ck_assert_int_eq(inveos_describe(store, 0, &report, NULL), INVEOS_OK);
    assert_contains(report, "sound_speed_disagreement: median 0.2,");
    inveos_free(report);
    table_free(&table);
    inveos_close(store);
}
END_TEST

START_TEST(energy_density_or_chemical_potential_gives_the_density)
{
    inveos_store *store = store_of(ideal_gas, small_mesh, schemes[_i]);
    const double T = 3, n = 2e-4, Y = 0.3;
    const struct free_energy f = ideal_gas(T, n, Y);
    double found[2];
    ck_assert_int_eq(ask(store, "T,energy_density,Yq",
                         (double[]){T, n * (MATTER_MASS + 1.5 * (1 + Y) * T), Y}, NULL, "nb",
                         found),
                     INVEOS_OK);
    assert_close(found[0], n, 1e-7);
    ck_assert_int_eq(ask(store, "nb,energy_density,Yq",
                         (double[]){n, n * (MATTER_MASS + 1.5 * (1 + Y) * T), Y}, NULL, "T", found),
                     INVEOS_OK);
    assert_close(found[0], T, 1e-4);
    ck_assert_int_eq(ask(store, "mu_b,T,Yq", (double[]){MATTER_MASS + f.f_n - Y * f.f_Y / n, T, Y},
                         (double[]){0.05}, "nb", found),
                     INVEOS_OK);
    assert_close(found[0], n, 1e-3);
    inveos_close(store);
}
END_TEST

void add_transitions_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_rising_table_comes_back_certified_and_without_overshoot, 0, 15);
    tcase_add_loop_test(tests, a_smooth_table_has_one_coefficient_for_each_node, 0, 2);
    tcase_add_loop_test(tests, a_phase_beside_a_plateau_is_as_accurate_as_alone, 0, 2);
    tcase_add_test(tests, a_vapour_dome_keeps_its_nodes_and_its_vapour_pressure);
    tcase_add_loop_test(tests, a_solid_rises_from_its_vapour_pressure_within_one_cell, 0, 2);
    tcase_add_loop_test(tests, a_spoilt_patch_costs_no_other_node, 0, 2);
    tcase_add_loop_test(tests, one_bad_pressure_leaves_the_sound_speed_beside_it, 0, 2);
    tcase_add_test(tests, the_hydro_sound_speed_is_that_of_the_returned_pressure);
    tcase_add_loop_test(tests, energy_density_or_chemical_potential_gives_the_density, 0, 2);
}
