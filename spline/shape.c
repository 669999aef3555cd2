#include "spline/shape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The heaviest rising subsequence that ends at one place, and the heaviest that ends no later. */
struct rise {
    double weight, most_so_far;
    int previous;
};

bool spline_longest_rise(int count, const double *value, const double *weight, bool *kept)
{
    struct rise *rises = malloc((size_t)count * sizeof *rises);
    if (!rises)
        return false;
    int last = 0;
    for (int k = 0; k < count; k++) {
        struct rise best = {.previous = -1};
        for (int m = k - 1; m >= 0 && rises[m].most_so_far > best.weight; m--)
            if (value[m] <= value[k] && rises[m].weight > best.weight)
                best = (struct rise){rises[m].weight, 0, m};
        best.weight += weight[k];
        last = k == 0 || best.weight > rises[last].weight ? k : last;
        rises[k] = best;
        rises[k].most_so_far = rises[last].weight;
        kept[k] = false;
    }
    for (int k = count > 0 ? last : -1; k >= 0; k = rises[k].previous)
        kept[k] = true;
    free(rises);
    return true;
}

/* The mean of the least rising sequence above the values and the greatest below them. */
void spline_make_rising(int count, const double *value, const double *least_step, double *result)
{
    for (int k = 0; k < count; k++)
        result[k] = k > 0 ? fmax(value[k], result[k - 1] + least_step[k - 1]) : value[k];
    double below = INFINITY;
    for (int k = count - 1; k >= 0; k--) {
        below = k + 1 < count ? fmin(value[k], below - least_step[k]) : value[k];
        result[k] += (below - result[k]) / 2;
    }
}

/* The least cost up to a place is convex and piecewise linear in the value there. It is held as its
 * kinks on each side of its minimum, nearest first; distant kinks are dropped. */
enum { KINKS = 24 };

/* Adds a kink to the upper side, or with signs reversed to the lower. */
static void add_kink(double side[KINKS + 1], double x)
{
    int k = KINKS;
    for (; k > 0 && side[k - 1] > x; k--)
        side[k] = side[k - 1];
    side[k] = x;
}

static void move_nearest_kink(double from[KINKS + 1], double to[KINKS + 1])
{
    add_kink(to, -from[0]);
    memmove(from, from + 1, KINKS * sizeof *from);
}

/* Dynamic programming (Rote 2019): best[k] is where the cost up to k is least. */
static void find_minima(int count, const double *value, const struct spline_interval *step,
                        struct spline_interval *best)
{
    double lower[KINKS + 1], upper[KINKS + 1];
    for (int m = 0; m <= KINKS; m++)
        lower[m] = upper[m] = INFINITY;
    for (int k = 0; k < count; k++) {
        for (int m = 0; k > 0 && m < KINKS; m++) {
            lower[m] -= step[k - 1].low;
            upper[m] += step[k - 1].high;
        }
        add_kink(lower, -value[k]);
        move_nearest_kink(lower, upper);
        add_kink(upper, value[k]);
        move_nearest_kink(upper, lower);
        best[k] = (struct spline_interval){-lower[0], upper[0]};
    }
}

/* Narrows the ranges until their ends obey the bounds on the steps, as clamping to them then does.
 */
static void narrow_ranges(int count, const struct spline_interval *step,
                          struct spline_interval *range)
{
    for (int k = 1; k < count; k++) {
        range[k].low = fmax(range[k].low, range[k - 1].low + step[k - 1].low);
        range[k].high = fmin(range[k].high, range[k - 1].high + step[k - 1].high);
    }
    for (int k = count - 2; k >= 0; k--) {
        range[k].low = fmax(range[k].low, range[k + 1].low - step[k].high);
        range[k].high = fmin(range[k].high, range[k + 1].high - step[k].low);
    }
}

void spline_bound_steps(int count, double *value, const struct spline_interval *step,
                        struct spline_interval *range, struct spline_interval *scratch)
{
    find_minima(count, value, step, scratch);
    for (int k = count - 1; k >= 0; k--) {
        value[k] = spline_clamp(value[k], scratch[k]);
        if (k + 1 < count)
            value[k] = spline_clamp(value[k], (struct spline_interval){value[k + 1] - step[k].high,
                                                                       value[k + 1] - step[k].low});
    }
    narrow_ranges(count, step, range);
    for (int k = 0; k < count; k++)
        value[k] = spline_clamp(value[k], range[k]);
}
