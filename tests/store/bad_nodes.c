/* Nodes that contradict their table, and what `auto` says of a table that contradicts itself. */
#include "tests/test.h"
#include "tests/trial.h"

static const struct span mesh[] = {{0.5, 20, 41}, {1e-6, 0.1, 101}, {0.1, 0.5, 3}};

/* These fields of a block of nodes in the middle plane are multiplied by a factor. */
static const struct {
    int first[2], count[2];
    unsigned fields;
    double factor;
} faults[] = {{{20, 50}, {1, 1}, 1U << FIELD_P, 1.08},
              {{0, 30}, {1, 1}, 1U << FIELD_P, 0.5},
              {{7, 100}, {1, 1}, 1U << FIELD_E, 1e6},
              {{30, 12}, {1, 1}, 1U << FIELD_S, 0.9},
              {{15, 60}, {1, 1}, (1U << COMPOSE_FIELDS) - 1, 2},
              {{12, 40}, {2, 2}, 1U << FIELD_S | 1U << FIELD_F, 3},
              {{10, 70}, {9, 6}, 1U << FIELD_E | 1U << FIELD_F, 1.5}};

START_TEST(bad_nodes_are_set_aside_and_spoil_nothing)
{
    const int *first = faults[_i].first, *count = faults[_i].count;
    struct table table = table_of(bound_gas, mesh, 9);
    for (int k = 0; k < count[0] * count[1]; k++)
        for (int field = 0; field < COMPOSE_FIELDS; field++)
            if (faults[_i].fields >> field & 1)
                table.field[field][spline_offset(
                    table.count, (int[]){first[0] + k % count[0], first[1] + k / count[0], 1})] *=
                    faults[_i].factor;
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(store_is_potential(&store->store) && store_is_certified(&store->store));
    ck_assert_int_eq(store->store.header->nodes_set_aside, (int64_t)count[0] * count[1]);
    ck_assert_int_eq(store->store.header->seams.count, 0);
    const double T = store->store.nodes[AXIS_T][first[0]], n = store->store.nodes[AXIS_N][first[1]];
    ck_assert_double_eq(value_at(store, "repaired", T, n, 0.3), 1);
    ck_assert_double_gt(value_at(store, "misfit", T, n, 0.3), 0.01);
    ck_assert_double_eq(value_at(store, "repaired", 19, 2e-6, 0.3), 0);
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        const double x[] = {fmin(20, fmax(0.5, T * random_scale(&seed, 0.5, 4))),
                            fmin(0.1, n * random_scale(&seed, 0.4, 4)), 0.3};
        const struct truth truth = truth_at(bound_gas, x[0], x[1], x[2]);
        inveos_state state;
        ck_assert_int_eq(inveos_state_at(store, x[0], x[1], x[2], &state), INVEOS_OK);
        assert_close(state.p, truth.p, 1e-3);
        assert_close(state.s, truth.s, 1e-3);
        assert_close(state.gamma1, truth.gamma1, 1e-2);
    }
    inveos_close(store);
}
END_TEST

/* Above 0.3 fm^-3 the pressure is ever less than the energy implies, and most so at the end. */
START_TEST(the_reason_for_a_direct_store_names_the_contradiction)
{
    struct table table =
        table_of(fermi_liquid, (struct span[]){{0, 0, 1}, {0.1, 1, 51}, {0, 0, 1}}, 9);
    for (int k = 24; k < 51; k++)
        table.field[FIELD_P][k] *= 1 - 0.3 * pow((k - 24) / 26.0, 2);
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(!store_is_potential(&store->store));
    assert_contains(store->store.header->choice, "contradicts itself between nb = 0.955 and 1,");
    inveos_close(store);
}
END_TEST

START_TEST(a_consistent_table_is_not_blamed_for_a_coarse_mesh)
{
    struct table table =
        table_of(supernova_gas, (struct span[]){{0.1, 100, 7}, {1e-10, 1, 8}, {0.3, 0.3, 1}}, 9);
    inveos_store *store = store_from(&table, NULL, NULL);
    ck_assert(!store_is_potential(&store->store));
    ck_assert_ptr_null(strstr(store->store.header->choice, "contradicts"));
    inveos_close(store);
}
END_TEST

void add_bad_nodes_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bad_nodes_are_set_aside_and_spoil_nothing, 0, COUNT_OF(faults));
    tcase_add_test(tests, the_reason_for_a_direct_store_names_the_contradiction);
    tcase_add_test(tests, a_consistent_table_is_not_blamed_for_a_coarse_mesh);
}
