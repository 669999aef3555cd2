/* Interpolation, least squares and shape repair, on problems with exact answers. */
#include "spline/interpolate.h"
#include "spline/kernel.h"
#include "spline/least_squares.h"
#include "tests/test.h"

static const double nodes[] = {0, 0.3, 0.4, 1.1, 1.5, 1.9, 2, 2.5, 3};
enum { NODES = COUNT_OF(nodes), MAX_KNOTS = 40 };

/* (x - 1)^degree + x, and its slope. */
static double factor(double x, int degree, bool slope)
{
    return degree == 0 ? !slope
           : slope     ? degree * pow(x - 1, degree - 1) + 1
                       : pow(x - 1, degree) + x;
}

START_TEST(interpolation_reproduces_polynomials_of_its_degree)
{
    static const int counts[][SPLINE_AXES] = {
        {9, 1, 1}, {9, 7, 1}, {9, 8, 6}, {1, 9, 3}, {2, 5, 9}};
    const int *count = counts[_i / 3];
    double at[SPLINE_AXES][MAX_KNOTS] = {{0}};
    struct spline_knots knots[SPLINE_AXES];
    struct spline_cell *cells[SPLINE_AXES];
    double *values = calloc(spline_tensor_size(count) + spline_tensor_slack(count), sizeof *values);
    ck_assert_ptr_nonnull(values);
    for (int axis = 0; axis < SPLINE_AXES; axis++) {
        const int degree = 1 + 2 * (_i % 3);
        knots[axis] = (struct spline_knots){degree < count[axis] ? degree : count[axis] - 1,
                                            count[axis], at[axis]};
        spline_knots_not_a_knot(&knots[axis], nodes);
        cells[axis] = spline_cells_create(&knots[axis], nodes, count[axis]);
    }
    for (size_t k = 0; k < spline_tensor_size(count); k++) {
        int index[SPLINE_AXES];
        spline_index(count, k, index);
        values[k] = 1;
        for (int axis = 0; axis < SPLINE_AXES; axis++)
            values[k] *= factor(nodes[index[axis]], knots[axis].degree, false);
    }
    for (int axis = 0; axis < SPLINE_AXES; axis++)
        ck_assert_int_eq(spline_interpolate(&knots[axis], nodes, count, axis, values), SPLINE_OK);

    const struct spline_tensor tensor = spline_tensor_of(values, count);
    struct spline_frame frame;
    struct spline_weights partials[2];
    double x[SPLINE_AXES], want[SPLINE_AXES + 1] = {1, 1, 1, 1};
    for (int axis = 0; axis < SPLINE_AXES; axis++) {
        const struct spline_cell *cell = &cells[axis][count[axis] > 1 ? count[axis] - 2 : 0];
        x[axis] = cell->origin + 0.37 * cell->width;
        spline_frame_set(&frame, axis, cell, x[axis], 1, SPLINE_WIDTH);
        for (int k = 0; k <= SPLINE_AXES; k++)
            want[k] *= factor(x[axis], knots[axis].degree, k == axis);
    }
    spline_row rows[2][SPLINE_WIDTH];
    const struct spline_frame *fixed = &frame;
    spline_rows(&tensor, spline_block(&tensor, frame.cell),
                (struct spline_stack){&fixed->along[2], 0, 1}, 2, SPLINE_WIDTH, rows);
    for (int outer = 0; outer < 2; outer++) {
        spline_row line[3], terms[SPLINE_WIDTH];
        spline_lines(rows[outer], frame.along[1], 1, SPLINE_WIDTH, line);
        spline_partial_terms(line, frame.along[0], 1, SPLINE_WIDTH, terms);
        row_store(partials[outer].at, row_sums(terms));
    }
    const double got[] = {partials[0].at[BY_0], partials[0].at[BY_1], partials[1].at[BY_NONE],
                          partials[0].at[BY_NONE]};
    for (int k = 0; k <= SPLINE_AXES; k++)
        assert_within(got[k], want[k], 1e-11, 1 + fabs(want[k]));
    for (int axis = 0; axis < SPLINE_AXES; axis++)
        free(cells[axis]);
    free(values);
}
END_TEST

/* Two equations for each coefficient that disagree: the answer is their weighted mean. */
START_TEST(least_squares_finds_weighted_means_inside_its_strip)
{
    enum { ALONG = 5, ACROSS = 4, SIZE = ALONG * ACROSS };
    double coefficients[SIZE] = {0}, target[2][SIZE], weight[2][SIZE], residual[2][SIZE] = {{0}};
    struct spline_stencil unit[ALONG];
    struct spline_equations sets[2];
    for (int k = 0; k < ALONG; k++)
        unit[k] = (struct spline_stencil){k, 1, {1}};
    for (int set = 0; set < 2; set++) {
        sets[set] = (struct spline_equations){
            {ALONG, ACROSS}, {unit, unit}, target[set], weight[set], residual[set]};
        for (int k = 0; k < SIZE; k++) {
            target[set][k] = set ? 10 * k : 1;
            weight[set][k] = (set ? 2 : 1) * pow(10, k);
        }
    }
    ck_assert_int_eq(
        spline_least_squares(&(struct spline_strip){{ALONG, ACROSS}, 1, 4, coefficients}, sets, 2),
        SPLINE_OK);
    for (int k = 0; k < SIZE; k++)
        assert_close(coefficients[k], k % ALONG >= 1 && k % ALONG < 4 ? (1 + 40.0 * k) / 5 : 0,
                     1e-12);
}
END_TEST

START_TEST(least_squares_recovers_a_quintic_from_values_and_slopes)
{
    enum { COUNT = NODES + 4, SIZE = NODES * NODES };
    double at[MAX_KNOTS] = {0}, coefficients[COUNT * COUNT] = {0}, target[4][SIZE], weight[SIZE],
           residual[4][SIZE] = {{0}};
    struct spline_knots knots = {5, COUNT, at};
    struct spline_stencil stencils[2][NODES];
    struct spline_equations sets[4];
    spline_knots_repeated(&knots, nodes, NODES, (uint8_t[NODES]){1, 1, 1, 1, 1, 1, 1, 1, 1});
    for (int k = 0; k < 2 * NODES; k++)
        stencils[k / NODES][k % NODES] = spline_stencil_at(
            &knots, nodes[k % NODES], (struct spline_operator){k < NODES, k >= NODES});
    for (int set = 0; set < 4; set++) {
        sets[set] = (struct spline_equations){{NODES, NODES},
                                              {stencils[set % 2], stencils[set / 2]},
                                              target[set],
                                              weight,
                                              residual[set]};
        for (int k = 0; k < SIZE; k++) {
            target[set][k] =
                factor(nodes[k % NODES], 5, set % 2) * factor(nodes[k / NODES], 4, set / 2);
            weight[k] = 1e8;
        }
    }
    ck_assert_int_eq(spline_least_squares(
                         &(struct spline_strip){{COUNT, COUNT}, 0, COUNT, coefficients}, sets, 4),
                     SPLINE_OK);
    const struct spline_stencil along = spline_stencil_at(&knots, 0.77,
                                                          (struct spline_operator){.value = 1}),
                                across = spline_stencil_at(&knots, 2.2,
                                                           (struct spline_operator){.value = 1});
    double value = 0;
    for (int b = 0; b < across.width; b++)
        value += across.weight[b] *
                 spline_stencil_apply(&along, coefficients + (ptrdiff_t)(across.first + b) * COUNT);
    assert_close(value, factor(0.77, 5, false) * factor(2.2, 4, false), 1e-9);
}
END_TEST

void add_fitting_tests(TCase *tests)
{
    tcase_add_loop_test(tests, interpolation_reproduces_polynomials_of_its_degree, 0, 15);
    tcase_add_test(tests, least_squares_finds_weighted_means_inside_its_strip);
    tcase_add_test(tests, least_squares_recovers_a_quintic_from_values_and_slopes);
}
