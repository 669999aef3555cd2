/* Corners, changes of knots, and the repairs of sequences that shape-keeping splines are made of.
 */
#include "spline/corners.h"
#include "spline/interpolate.h"
#include "spline/net.h"
#include "tests/test.h"

enum { NODES = 24 };

static void uneven_nodes(uint64_t *seed, double x[NODES])
{
    for (int k = 0; k < NODES; k++)
        x[k] = (k + random_between(seed, -0.3, 0.3)) / NODES;
}

/* The corners as digits, so that a failure shows them all. */
static const char *corners_of(const double *x, const double *value)
{
    static char text[NODES + 1];
    struct spline_corner_finder finder;
    double size[NODES];
    bool corner[NODES];
    for (int k = 0; k < NODES; k++)
        size[k] = 1;
    ck_assert(spline_corner_finder_create(&finder, x, NODES, false));
    spline_find_corners(&finder, value, size, true, corner);
    spline_corner_finder_free(&finder);
    for (int k = 0; k < NODES; k++)
        text[k] = corner[k] ? '1' : '0';
    return text;
}

START_TEST(kinks_jumps_and_bad_values_have_their_corners)
{
    static const char *const want[] = {"000000000000000000000000", "000000000010000000000000",
                                       "000000000011000000000000", "000000000011000000000000",
                                       "000000000111000000000000"};
    double x[NODES], value[NODES];
    uint64_t seed = 1;
    uneven_nodes(&seed, x);
    for (int k = 0; k < NODES; k++) {
        const double middle = (x[10] + x[11]) / 2,
                     features[] = {0, fmax(0, x[k] - x[10]), fmax(0, x[k] - middle), k > 10,
                                   0.01 * (k == 10)};
        value[k] = exp(x[k]) + features[_i];
    }
    ck_assert_str_eq(corners_of(x, value), want[_i]);
}
END_TEST

/* The coefficients of x^2 are the mean products of pairs of inner knots. */
START_TEST(a_change_of_knots_keeps_a_parabola)
{
    const int degree = 2 + _i;
    double x[NODES], from[SPLINE_WIDTH * NODES] = {0}, to[SPLINE_WIDTH * NODES],
                                         want[SPLINE_WIDTH * NODES] = {0};
    uint8_t multiplicity[NODES];
    struct spline_knots knots[2];
    uint64_t seed = 1;
    uneven_nodes(&seed, x);
    for (int set = 0; set < 2; set++) {
        for (int k = 0; k < NODES; k++)
            multiplicity[k] = (uint8_t)random_between(&seed, 0.7, degree + 1);
        ck_assert(spline_knots_create(&knots[set], degree, x, NODES, multiplicity));
        for (int k = 0; k < knots[set].count; k++) {
            double sum = 0;
            for (int a = 1; a <= degree; a++)
                for (int b = 1; b < a; b++)
                    sum += knots[set].at[k + a] * knots[set].at[k + b];
            (set ? want : from)[k] = 2 * sum / (degree * (degree - 1));
        }
    }
    ck_assert_int_eq(
        spline_change_knots(&knots[0], &knots[1], (int[]){knots[0].count, 1, 1}, 0, from, to),
        SPLINE_OK);
    for (int k = 0; k < knots[1].count; k++)
        assert_within(to[k], want[k], 1e-12, 1);
    free(knots[0].at);
    free(knots[1].at);
}
END_TEST

START_TEST(the_longest_rise_leaves_out_the_fewest)
{
    const double value[] = {0, 1, 9, 8, 2, 3, 3, -1, 4}, weight[] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
    const bool want[] = {1, 1, 0, 0, 1, 1, 1, 0, 1};
    bool kept[COUNT_OF(value)];
    ck_assert(spline_longest_rise(COUNT_OF(value), value, weight, kept));
    ck_assert_mem_eq(kept, want, sizeof want);
}
END_TEST

START_TEST(a_rise_is_made_by_the_least_greatest_change)
{
    const double value[] = {0, 4, 2, 9, 7, 1, 12}, step[] = {0, 0, 0, 1, -INFINITY, 0},
                 want[] = {0, 3, 3, 7.5, 8.5, 1, 12};
    double result[COUNT_OF(value)];
    spline_make_rising(COUNT_OF(value), value, step, result);
    ck_assert_mem_eq(result, want, sizeof want);
}
END_TEST

START_TEST(bounded_steps_side_with_the_majority)
{
    enum { COUNT = 7 };
    double value[COUNT] = {9, 2, 2, 2, -5, 2, 7};
    const double want[COUNT] = {2, 2, 2, 2, 2, 2, 2.5};
    struct spline_interval step[COUNT] = {[5] = {-1, 1}}, range[COUNT], scratch[COUNT];
    for (int k = 0; k < COUNT; k++)
        range[k] = (struct spline_interval){-10, k == 6 ? 2.5 : 10};
    spline_bound_steps(COUNT, value, step, range, scratch);
    ck_assert_mem_eq(value, want, sizeof want);
}
END_TEST

void add_nets_tests(TCase *tests)
{
    tcase_add_loop_test(tests, kinks_jumps_and_bad_values_have_their_corners, 0, 5);
    tcase_add_loop_test(tests, a_change_of_knots_keeps_a_parabola, 0, 4);
    tcase_add_test(tests, the_longest_rise_leaves_out_the_fewest);
    tcase_add_test(tests, a_rise_is_made_by_the_least_greatest_change);
    tcase_add_test(tests, bounded_steps_side_with_the_majority);
}
