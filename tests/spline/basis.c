/* Knots, bases, cells and the locator, against identities of B-splines. */
#include "spline/kernel.h"
#include "spline/locator.h"
#include "tests/test.h"

static const double nodes[] = {0, 0.3, 0.4, 1.1, 1.5, 2.9, 3, 4.5};
enum { NODES = COUNT_OF(nodes), MAX_KNOTS = 40 };

static struct spline_knots knots_of(int variant, double *at)
{
    const int degree = 1 + variant % SPLINE_MAX_DEGREE,
              multiplicity = degree > 1 ? 1 + variant / SPLINE_MAX_DEGREE : 1;
    struct spline_knots knots = {degree, spline_count_repeated(NODES, degree, multiplicity), at};
    uint8_t multiplicities[NODES];
    memset(multiplicities, multiplicity, NODES);
    spline_knots_repeated(&knots, nodes, NODES, multiplicities);
    return knots;
}

START_TEST(bases_sum_to_one_and_reproduce_x)
{
    double at[MAX_KNOTS];
    const struct spline_knots knots = knots_of(_i, at);
    ck_assert(spline_knots_fit_nodes(&knots, nodes, NODES));
    for (int step = 0; step <= 90; step++) {
        const double x = step / 20.0;
        const int first = spline_first(&knots, x);
        for (int order = 0; order <= 1; order++) {
            double basis[SPLINE_WIDTH], one = 0, line = 0;
            spline_basis(&knots, first, x, order, basis);
            for (int k = 0; k <= knots.degree; k++) {
                ck_assert(order > 0 || basis[k] >= 0);
                one += basis[k];
                line += basis[k] * spline_greville(&knots, first + k);
            }
            assert_within(one, order == 0, order ? 64 : 4, DBL_EPSILON);
            assert_within(line, order == 0 ? x : 1, order ? 256 : 16, DBL_EPSILON);
        }
    }
}
END_TEST

START_TEST(the_uniform_quintic_has_its_textbook_values)
{
    double at[] = {-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6}, basis[SPLINE_WIDTH];
    const double want[][SPLINE_WIDTH] = {
        {1, 26, 66, 26, 1, 0}, {-5, -50, 0, 50, 5, 0}, {20, 40, -120, 40, 20, 0}};
    for (int order = 0; order < 3; order++) {
        spline_basis(&(struct spline_knots){5, 6, at}, 0, 0, order, basis);
        for (int k = 0; k < SPLINE_WIDTH; k++)
            assert_within(120 * basis[k], want[order][k], 256, DBL_EPSILON);
    }
}
END_TEST

START_TEST(cell_polynomials_match_the_recurrence)
{
    double at[MAX_KNOTS];
    const struct spline_knots knots = knots_of(_i, at);
    struct spline_cell *cells = spline_cells_create(&knots, nodes, NODES);
    uint64_t seed = 1;
    ck_assert_ptr_nonnull(cells);
    for (int cell = 0; cell < NODES - 1; cell++) {
        const double u = random_unit(&seed), x = nodes[cell] + u * cells[cell].width;
        struct spline_frame frame;
        spline_frame_set(&frame, 0, &cells[cell], x, 2, SPLINE_WIDTH);
        for (int order = 0; order <= 2; order++) {
            double want[SPLINE_WIDTH], bernstein[SPLINE_WIDTH][SPLINE_WIDTH], start[SPLINE_WIDTH];
            const double scale = pow(cells[cell].inverse_width, order);
            spline_basis(&knots, cells[cell].first, x, order, want);
            spline_basis(&knots, cells[cell].first, nodes[cell + 1], order, start);
            spline_cell_bernstein(&cells[cell], knots.degree, order, bernstein);
            for (int k = 0; k < SPLINE_WIDTH; k++) {
                assert_within(frame.along[0][order].at[k], want[k], 1024 * DBL_EPSILON, scale);
                if (order <=
                    knots.degree) /* the last Bernstein coefficient is the value at the end */
                    assert_within(bernstein[knots.degree - order][k] * scale, start[k],
                                  1024 * DBL_EPSILON, scale);
            }
        }
    }
    free(cells);
}
END_TEST

START_TEST(a_double_knot_breaks_the_fourth_derivative_only)
{
    double at[MAX_KNOTS], coefficients[MAX_KNOTS];
    uint64_t seed = 2;
    const struct spline_knots knots = knots_of(9, at);
    for (int k = 0; k < knots.count; k++)
        coefficients[k] = random_unit(&seed);
    const struct spline_stencil third = spline_stencil_jump(&knots, 1.1, 3, 1),
                                fourth = spline_stencil_jump(&knots, 1.1, 4, 1);
    assert_within(spline_stencil_apply(&third, coefficients), 0, 1e-11, 1);
    ck_assert_double_gt(fabs(spline_stencil_apply(&fourth, coefficients)), 1);
}
END_TEST

START_TEST(the_locator_agrees_with_a_search)
{
    enum { COUNT = 300 };
    static struct spline_locator locator;
    double x[COUNT] = {0};
    uint64_t seed = 3;
    for (int k = 0; k < COUNT; k++) /* logarithmic, even, negative, and wildly uneven axes */
        x[k] = _i == 0   ? 1e-12 * pow(1.1, k)
               : _i == 1 ? 0.01 * k
               : _i == 2 ? k - 150.5
                         : (k > 0 ? x[k - 1] : 0) + random_scale(&seed, 1e-9, 1e3);
    spline_locator_init(&locator, x, COUNT);
    for (int k = 0; k < COUNT - 1; k++) {
        ck_assert_int_eq(spline_locate(&locator, x[k]), k);
        ck_assert_int_eq(spline_locate(&locator, (x[k] + x[k + 1]) / 2), k);
        ck_assert_int_eq(spline_locate(&locator, nextafter(x[k + 1], -INFINITY)), k);
    }
    ck_assert_int_eq(spline_locate(&locator, x[COUNT - 1]), COUNT - 2);
}
END_TEST

void add_basis_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bases_sum_to_one_and_reproduce_x, 0, 10);
    tcase_add_test(tests, the_uniform_quintic_has_its_textbook_values);
    tcase_add_loop_test(tests, cell_polynomials_match_the_recurrence, 0, 10);
    tcase_add_test(tests, a_double_knot_breaks_the_fourth_derivative_only);
    tcase_add_loop_test(tests, the_locator_agrees_with_a_search, 0, 4);
}
