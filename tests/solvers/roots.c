/* Every solver on one list of functions that defeat plain Newton-Raphson. */
#include "solvers/rising.h"
#include "solvers/scan.h"
#include "tests/test.h"

static struct solver_sample hard_function(void *context, double x)
{
    switch (*(const int *)context) {
    case 0: /* overshoots from afar */
        return (struct solver_sample){atan(x - 2), 1 / (1 + (x - 2) * (x - 2))};
    case 1: /* flat at the root */
        return (struct solver_sample){pow(x - 2, 3), 3 * (x - 2) * (x - 2)};
    case 2: /* vertical at the root */
        return (struct solver_sample){cbrt(x - 2), 1 / (3 * cbrt((x - 2) * (x - 2)))};
    case 3: /* crawls down from above */
        return (struct solver_sample){pow(x / 2, 20) - 1, 10 * pow(x / 2, 19)};
    case 4: /* a useless slope */
        return (struct solver_sample){x - 2, 0};
    default: /* falls */
        return (struct solver_sample){log(2 / x), -1 / x};
    }
}

enum { HARD_FUNCTIONS = 6 };

START_TEST(newton_converges_from_any_start)
{
    const double starts[] = {0, -1, NAN, 1e300, 1e-6, 1e6, 2.5};
    const struct solver_bracket bracket =
        _i == 5 ? (struct solver_bracket){1e6, 1e-6} : (struct solver_bracket){1e-6, 1e6};
    for (size_t k = 0; k < COUNT_OF(starts); k++) {
        double x = starts[k];
        ck_assert(solver_newton(hard_function, &_i, bracket,
                                (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-14}, &x));
        assert_close(x, 2, 1e-12);
    }
    double x = 1000;
    ck_assert(!solver_newton(hard_function, &_i, bracket, (struct solver_limits){1, 0, 1e-14}, &x));
}
END_TEST

struct found {
    int which, count;
    double roots[8];
    bool rising[8];
};

static void note_root(void *context, double x, bool rising)
{
    struct found *found = context;
    found->rising[found->count] = rising;
    found->roots[found->count++] = x;
}

START_TEST(a_scan_finds_the_one_root)
{
    struct found found = {.which = _i};
    struct solver_scan scan = {.function = hard_function,
                               .on_root = note_root,
                               .context = &found,
                               .iterations = SOLVER_ITERATIONS};
    for (int k = 1; k < 9; k++)
        solver_scan_to(&scan, 0.7 * k, true);
    ck_assert(found.count == 1 && !scan.stalled && found.rising[0] == (_i != 5));
    assert_close(found.roots[0], 2, 1e-11);
}
END_TEST

static struct solver_sample three_close_roots(void *context, double x)
{
    (void)context;
    const double d = x - 1.5;
    return (struct solver_sample){d * (d * d - 0.01) * exp(x),
                                  (d * d * d + 3 * d * d - 0.01 * d - 0.01) * exp(x)};
}

START_TEST(a_scan_finds_roots_that_share_an_interval)
{
    struct found found = {0};
    struct solver_scan scan = {.function = three_close_roots,
                               .on_root = note_root,
                               .context = &found,
                               .iterations = SOLVER_ITERATIONS};
    solver_scan_to(&scan, 1.3, true);
    solver_scan_to(&scan, 1.75, true);
    ck_assert_int_eq(found.count, 3);
    for (int k = 0; k < 3; k++) {
        assert_close(found.roots[k], 1.4 + 0.1 * k, 1e-12);
        ck_assert(found.rising[k] == (k != 1));
    }
}
END_TEST

/* x^3 - target on the cells between the integers. */
static void cube_piece(double target, int cell, double *power)
{
    const double x = cell, piece[POLYNOMIAL_TERMS] = {x * x * x - target, 3 * x * x, 3 * x, 1};
    memcpy(power, piece, sizeof piece);
}

START_TEST(every_root_of_a_quintic_is_found)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        double q[POLYNOMIAL_TERMS] = {1}, inside[POLYNOMIAL_TERMS],
               root = random_between(&seed, -1, 0.5);
        int count = 0;
        for (int factor = 1; factor <= 1 + trial % 5; factor++) {
            root += random_scale(&seed, 0.01, 0.6);
            inside[count] = root;
            count += root > 0 && root < 1;
            for (int m = factor; m >= 0; m--)
                q[m] = (m > 0 ? q[m - 1] : 0) - root * q[m];
        }
        const struct solver_roots roots = solver_polynomial_roots(q);
        ck_assert_int_eq(roots.count, count);
        for (int k = 0; k < count; k++)
            assert_within(roots.at[k], inside[k], 1e-8, 1);
    }
}
END_TEST

START_TEST(a_rising_root_does_not_depend_on_the_start)
{
    const double targets[] = {0, 1e-9, 8, 1000.5, 124999, 125000, -1, 125001};
    double target = targets[_i], first = NAN;
    for (int start = 0; start < 50; start++) {
        struct solver_cell_search search = {{0, 49}, {0, 49}, start};
        enum solver_outcome outcome = SOLVER_UNDECIDED;
        double q[POLYNOMIAL_TERMS], u;
        while (outcome == SOLVER_UNDECIDED) {
            cube_piece(target, search.cell, q);
            outcome = solver_seek_cell(&search, q);
        }
        ck_assert(solver_polynomial_root(q, (struct solver_bracket){0, 1}, SOLVER_ITERATIONS, &u));
        ck_assert_int_eq(outcome, target < 0        ? SOLVER_BELOW
                                  : target > 125000 ? SOLVER_ABOVE
                                                    : SOLVER_FOUND);
        first = start == 0 ? search.cell + u : first;
        ck_assert_double_eq(search.cell + u, first);
    }
    assert_within(first, fmin(50, fmax(0, cbrt(target))), 1e-13, 1);
}
END_TEST

void add_roots_tests(TCase *tests)
{
    tcase_add_loop_test(tests, newton_converges_from_any_start, 0, HARD_FUNCTIONS);
    tcase_add_loop_test(tests, a_scan_finds_the_one_root, 0, HARD_FUNCTIONS);
    tcase_add_test(tests, a_scan_finds_roots_that_share_an_interval);
    tcase_add_test(tests, every_root_of_a_quintic_is_found);
    tcase_add_loop_test(tests, a_rising_root_does_not_depend_on_the_start, 0, 8);
}
