/* The banded solver, and least squares under inequalities, on problems with known solutions. */
#include "spline/band.h"
#include "spline/constrain.h"
#include "spline/interior_point.h"
#include "tests/test.h"

enum { PLENTY = 1 << 24 };

static void add_row(struct sparse *matrix, int count, const struct sparse_entry *entries)
{
    ck_assert(sparse_add_row(matrix, entries, count));
}

static void add_identity(struct sparse *matrix, int order, const double *weight)
{
    for (int k = 0; k < order; k++)
        add_row(matrix, 1, &(struct sparse_entry){k, weight ? sqrt(weight[k]) : 1});
}

static void free_problem(struct inequality_problem *problem)
{
    sparse_free(&problem->A);
    sparse_free(&problem->G);
}

/* The band swells past several panels and shrinks again, and the last panel is not full. */
START_TEST(a_band_of_varying_width_is_solved)
{
    enum { ORDER = 7 * BAND_PANEL + 5 };
    double x[ORDER], product[2 * ORDER], right[ORDER] = {0};
    struct sparse matrix = {0};
    struct band band;
    uint64_t seed = 1;
    add_identity(&matrix, ORDER, NULL);
    for (int k = 0; k < ORDER; k++) {
        const int far = k + 1 + (k > 40 && k < 90 ? k : k % 3);
        x[k] = random_between(&seed, -1, 1);
        if (far < ORDER)
            add_row(&matrix, 2, (struct sparse_entry[]){{far, random_unit(&seed)}, {k, -2}});
    }
    sparse_multiply(&matrix, x, product);
    sparse_add_transposed(&matrix, product, right);
    const struct sparse *const matrices[] = {&matrix};
    ck_assert_int_eq(band_create(&band, ORDER, matrices, 1, ORDER), SPLINE_TOO_LARGE);
    ck_assert_int_eq(band_create(&band, ORDER, matrices, 1, PLENTY), SPLINE_OK);
    ck_assert_uint_lt(band_size(&band), ORDER * ORDER / 2);
    band_add_squares(&band, &matrix, NULL);
    ck_assert(band_factorise(&band, 0));
    band_solve(&band, right);
    for (int k = 0; k < ORDER; k++)
        assert_within(right[k], x[k], 1e-13, 1);
    band_free(&band);
    sparse_free(&matrix);
}
END_TEST

/* Nocedal and Wright (2006), example 16.4: the point nearest to (1, 2.5) in a pentagon. */
START_TEST(a_textbook_quadratic_program_has_its_solution)
{
    static const double rows[][3] = {{1, -2, 2}, {-1, -2, 6}, {-1, 2, 2}, {1, 0, 0}, {0, 1, 0}};
    double slack[COUNT_OF(rows)], x[2];
    struct inequality_problem problem = {2, .gap = 1e-12, .most_band_values = PLENTY};
    add_identity(&problem.A, 2, NULL);
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        add_row(&problem.G, 2, (struct sparse_entry[]){{0, rows[k][0]}, {1, rows[k][1]}});
        slack[k] = rows[k][0] + 2.5 * rows[k][1] + rows[k][2];
    }
    problem.slack = slack;
    ck_assert_int_eq(interior_point_solve(&problem, x), SPLINE_OK);
    assert_close(1 + x[0], 1.4, 1e-10);
    assert_close(2.5 + x[1], 1.7, 1e-10);
    free_problem(&problem);
}
END_TEST

/* The max-min formula of isotonic regression. */
static double isotonic_value(int count, const double *value, const double *weight, int k)
{
    double most = -INFINITY, sum_below = 0, weight_below = 0;
    for (int first = k; first >= 0; first--) {
        double least = INFINITY, sum = sum_below, total = weight_below;
        for (int last = k; last < count; last++) {
            sum += weight[last] * value[last];
            total += weight[last];
            least = fmin(least, sum / total);
        }
        most = fmax(most, least);
        sum_below += first > 0 ? weight[first - 1] * value[first - 1] : 0;
        weight_below += first > 0 ? weight[first - 1] : 0;
    }
    return most;
}

/* The weights span four decades. */
START_TEST(a_rising_sequence_is_that_of_pooled_violators)
{
    enum { COUNT = 300 };
    double value[COUNT], weight[COUNT], slack[COUNT], x[COUNT];
    uint64_t seed = 1 + (uint64_t)_i;
    for (int k = 0; k < COUNT; k++) {
        value[k] = k + random_between(&seed, -20, 20);
        weight[k] = random_scale(&seed, 1, 1e4);
    }
    struct inequality_problem problem = {COUNT, .gap = 1e-8, .most_band_values = PLENTY};
    add_identity(&problem.A, COUNT, weight);
    for (int k = 0; k + 1 < COUNT; k++) {
        add_row(&problem.G, 2, (struct sparse_entry[]){{k, -1}, {k + 1, 1}});
        slack[k] = value[k + 1] - value[k];
    }
    problem.slack = slack;
    ck_assert_int_eq(interior_point_solve(&problem, x), SPLINE_OK);
    for (int k = 0; k < COUNT; k++)
        assert_within(value[k] + x[k], isotonic_value(COUNT, value, weight, k), 1e-3, 1);
    free_problem(&problem);
}
END_TEST

START_TEST(conflicting_inequalities_are_reported_and_met_ones_move_nothing)
{
    double x = 1;
    struct inequality_problem problem = {1, .slack = (double[]){_i ? 1 : -1, _i ? 1 : -1},
                                         .gap = 0.1, .most_band_values = PLENTY};
    add_identity(&problem.A, 1, NULL);
    add_row(&problem.G, 1, &(struct sparse_entry){0, 1});
    add_row(&problem.G, 1, &(struct sparse_entry){0, -1});
    ck_assert_int_eq(interior_point_solve(&problem, &x), _i ? SPLINE_OK : SPLINE_INFEASIBLE);
    ck_assert(!_i || x == 0);
    free_problem(&problem);
}
END_TEST

/* Rows of 0, 1, 2, ... must rise, and one of them drops after PLACE. The answer is flat round the
 * drop, at its middle. The second drop needs more room than the first window has. */
START_TEST(a_plane_moves_only_round_its_violations)
{
    enum { ALONG = 100, ACROSS = 40, ROW = 20, PLACE = 40, UNTOUCHED = 75 };
    static double coefficients[ALONG * ACROSS];
    const double drop = _i ? 22 : 4, level = PLACE - (drop - 1) / 2;
    struct spline_equations equations, inequalities;
    ck_assert(spline_equations_create(&equations, ALONG, ACROSS) &&
              spline_equations_create(&inequalities, ALONG - 1, ACROSS));
    for (int k = 0; k < ALONG * ACROSS; k++) {
        coefficients[k] = k % ALONG - (k / ALONG == ROW && k % ALONG > PLACE ? drop : 0);
        equations.weight[k] = 1e5;
        equations.stencils[0][k % ALONG] = (struct spline_stencil){k % ALONG, 1, {1}};
        equations.stencils[1][k / ALONG] = inequalities.stencils[1][k / ALONG] =
            (struct spline_stencil){k / ALONG, 1, {1}};
    }
    for (int k = 0; k < (ALONG - 1) * ACROSS; k++) {
        inequalities.stencils[0][k % (ALONG - 1)] =
            (struct spline_stencil){k % (ALONG - 1), 2, {-1, 1}};
        inequalities.weight[k] = 1;
    }
    const struct spline_strip plane = {{ALONG, ACROSS}, 0, ALONG, coefficients};
    ck_assert_uint_eq(spline_count_violations(&plane, &inequalities, 1), 1);
    ck_assert_int_eq(spline_constrain(&plane, &equations, 1, &inequalities, 1), SPLINE_OK);
    ck_assert_uint_eq(spline_count_violations(&plane, &inequalities, 1), 0);
    for (int k = 0; k < ALONG * ACROSS; k++) {
        const int i = k % ALONG;
        const double want = k / ALONG != ROW ? i
                            : i <= PLACE     ? fmin(i, level)
                                             : fmax(i - drop, level);
        assert_within(coefficients[k], want, i >= UNTOUCHED ? 0 : 1e-5, 1);
    }
    spline_equations_free(&equations);
    spline_equations_free(&inequalities);
}
END_TEST

void add_inequalities_tests(TCase *tests)
{
    tcase_add_test(tests, a_band_of_varying_width_is_solved);
    tcase_add_test(tests, a_textbook_quadratic_program_has_its_solution);
    tcase_add_loop_test(tests, a_rising_sequence_is_that_of_pooled_violators, 0, 5);
    tcase_add_loop_test(tests, conflicting_inequalities_are_reported_and_met_ones_move_nothing, 0,
                        2);
    tcase_add_loop_test(tests, a_plane_moves_only_round_its_violations, 0, 2);
}
