/* Composition, microscopic and additional columns. */
#include "store/file.h"
#include "tests/test.h"
#include "tests/trial.h"

/* Iron below 2 MeV, then alphas, then nucleons above 6 MeV, each change a step. */
static void build_stepped_store(void)
{
    struct table table = table_of(ideal_gas, small_mesh, 0);
    for (size_t node = 0; node < table_size(&table); node++) {
        double x[AXIS_COUNT], *values;
        table_position(&table, node, x);
        const int phase = (x[AXIS_T] > 2) + (x[AXIS_T] > 6);
        const double free_share = phase == 2 ? 1 : 0.1;
        const struct {
            enum column_kind kind;
            int id;
            double value;
        } row[] = {{COLUMN_PHASE, 0, phase},
                   {COLUMN_PARTICLE, 0, x[AXIS_Y]},
                   {COLUMN_PARTICLE, 10, free_share * (1 - x[AXIS_Y])},
                   {COLUMN_PARTICLE, 11, free_share * x[AXIS_Y]},
                   {COLUMN_PARTICLE, 4002, phase == 1 ? 0.9 / 4 : 0},
                   {COLUMN_SET_AMOUNT, 1, phase == 0 ? 0.9 / 56 : 0},
                   {COLUMN_SET_A, 1, 56},
                   {COLUMN_SET_Z, 1, 26},
                   {COLUMN_MICRO, 10041, 1 - 0.01 * log(x[AXIS_N]) * x[AXIS_Y]},
                   {COLUMN_ADDITIONAL, 1, -log(x[AXIS_T])}};
        for (size_t k = 0; k < COUNT_OF(row); k++) {
            ck_assert(table_add_column(&table, row[k].kind, row[k].id, &values, NULL) == INVEOS_OK);
            values[node] = row[k].value;
        }
    }
    write_table(&table, "table", 15);
    ck_assert_int_eq(inveos_build((const char *[]){"table"}, 1, "store.h5", NULL, NULL), INVEOS_OK);
}

static inveos_store *open_with(const char *columns)
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    inveos_store *store;
    options.columns = columns;
    ck_assert_int_eq(inveos_open("store.h5", &options, &store, NULL), INVEOS_OK);
    return store;
}

START_TEST(steps_stay_physical_between_the_nodes)
{
    build_stepped_store();
    inveos_store *store = open_with("all");
    uint64_t seed = 1;
    for (int k = 0; k < 3000; k++) {
        double x[AXIS_COUNT], v[10];
        trial_point(store, &seed, x);
        ck_assert_int_eq(ask(store, "T,nb,Yq", x, NULL,
                             "Y_n,Y_11,Y_He4,Yav_1,Aav_1,Zav_1,Y_e,phase,dirac_mass_n,add_1", v),
                         INVEOS_OK);
        const double fractions[] = {v[0], v[1], 4 * v[2], v[3] * v[4]};
        for (int f = 0; f < 4; f++)
            ck_assert(fractions[f] >= 0 && fractions[f] <= 1);
        assert_close(fractions[0] + fractions[1] + fractions[2] + fractions[3], 1, 1e-14);
        if (x[AXIS_T] > 2.5) /* no ringing brings back what the table lacks */
            ck_assert(v[3] == 0 && v[4] == 0);
        if (v[3] > 0) /* nor is A dragged towards 0 where the set fades */
            ck_assert(fabs(v[4] - 56) < 1e-12 && fabs(v[5] - 26) < 1e-12);
        assert_close(v[6], x[AXIS_Y], 1e-12);
        ck_assert(v[7] == round(v[7]) && (x[AXIS_T] < 7 || v[7] == 2));
        assert_close(v[8], 1 - 0.01 * log(x[AXIS_N]) * x[AXIS_Y], 1e-12);
        assert_within(v[9], -log(x[AXIS_T]), 1e-12, 1);
    }
    for (int i = 0; i < 20; i++) { /* the nodes beside each step too */
        const double T = store->store.nodes[AXIS_T][i];
        assert_within(value_at(store, "Y_4002", T, 1e-3, 0.3), T > 2 && T <= 6 ? 0.225 : 0, 1e-13,
                      1);
    }
    inveos_close(store);
}
END_TEST

START_TEST(columns_are_loaded_only_on_request)
{
    build_stepped_store();
    inveos_store *bare = open_with(NULL), *some = open_with("Y_He4, micro_10041"),
                 *all = open_with("all"), *none;
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    inveos_error error;
    double value;
    ck_assert(bare->store.header->size < some->store.header->size &&
              some->store.header->size < all->store.header->size);
    ck_assert_int_eq(ask(bare, "T,nb,Yq", (double[]){2, 1e-3, 0.3}, NULL, "Y_He4", &value),
                     INVEOS_BAD_ARGUMENT);
    ck_assert_double_eq(value_at(some, "Y_He4", 2, 1e-3, 0.3),
                        value_at(all, "Y_4002", 2, 1e-3, 0.3));
    options.columns = "Y_Lambda";
    ck_assert_int_eq(inveos_open("store.h5", &options, &none, &error), INVEOS_BAD_ARGUMENT);
    assert_contains(error.message, "'Y_Lambda'");
    inveos_close(bare);
    inveos_close(some);
    inveos_close(all);
}
END_TEST

/* Only a huge table gets floats by itself, so this one is laid out again by hand. */
static void save_with_floats(const inveos_store *from, const char *path)
{
    enum { MOST = 16 };
    struct store_header header = *from->store.header;
    struct column_layout layouts[MOST];
    struct store store;
    header.column_bytes = sizeof(float);
    ck_assert_int_eq(store_create(&store, &header, from->store.columns, NULL), INVEOS_OK);
    memcpy(store.header + 1, from->store.header + 1,
           (size_t)(store.column_data - (char *)(store.header + 1)));
    store_lay_out_columns(&store, layouts);
    for (int c = 0; c < header.column_count; c++)
        for (size_t node = 0; node < spline_tensor_size(header.node_count); node++) {
            const struct column_layout *old = &from->evaluator.columns[c];
            if (old->nodes)
                column_set(&layouts[c], layouts[c].nodes, node, column_get(old, old->nodes, node));
            if (old->coefficients)
                column_set(&layouts[c], layouts[c].coefficients, node,
                           column_get(old, old->coefficients, node));
        }
    ck_assert_int_eq(store_save(&store, path, NULL), INVEOS_OK);
    store_free(&store);
}

/* Eleven nuclei share the baryons in shares that are linear in ln T, which takes two groups. */
START_TEST(many_fractions_add_up_in_doubles_and_in_floats)
{
    struct table table = table_of(ideal_gas, small_mesh, 0);
    for (int A = 10; A <= 20; A++) {
        double *values;
        ck_assert_int_eq(table_add_column(&table, COLUMN_PARTICLE, 1000 * A + 5, &values, NULL),
                         INVEOS_OK);
        for (size_t node = 0; node < table_size(&table); node++) {
            const double ln_T = log(table.nodes[AXIS_T][node % (size_t)table.count[AXIS_T]]);
            values[node] = (A + (A - 15) * ln_T / 4) / 165 / A;
        }
    }
    inveos_store *store = store_from(&table, NULL, NULL);
    if (_i) {
        save_with_floats(store, "store.h5");
        inveos_close(store);
        store = open_with("Y_20005");
    }
    double v[3];
    ck_assert_int_eq(
        ask(store, "T,nb,Yq", (double[]){3.3, 1e-3, 0.3}, NULL, "Y_20005,Y_10005,Y_18005", v),
        INVEOS_OK);
    for (int k = 0; k < 3; k++) {
        const double A = (const double[]){20, 10, 18}[k];
        assert_close(A * v[k], (A + (A - 15) * log(3.3) / 4) / 165, _i ? 3e-7 : 1e-13);
    }
    inveos_close(store);
}
END_TEST

void add_columns_tests(TCase *tests)
{
    tcase_add_loop_test(tests, many_fractions_add_up_in_doubles_and_in_floats, 0, 2);
    tcase_add_test(tests, steps_stay_physical_between_the_nodes);
    tcase_add_test(tests, columns_are_loaded_only_on_request);
}
