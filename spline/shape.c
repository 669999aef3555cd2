#include "spline/shape.h"

/* Pool adjacent violators. A pool starts at `level` and climbs by `rise` in least steps. */
void spline_make_rising(int count, const double *value, const double *weight,
                        const double *least_step, struct spline_pool *pools, double *change)
{
    int top = -1;
    for (int k = 0; k < count; k++) {
        pools[++top] = (struct spline_pool){k, weight[k], value[k], 0};
        while (top > 0) {
            struct spline_pool *below = &pools[top - 1];
            const struct spline_pool *above = &pools[top];
            const double offset = below->rise + least_step[above->first - 1];
            const double shortfall = offset - (above->level - below->level);
            if (!(shortfall > 0))
                break;
            const double total = below->weight + above->weight;
            below->level = above->weight > below->weight
                               ? above->level - offset + shortfall * below->weight / total
                               : below->level - shortfall * above->weight / total;
            below->weight = total;
            below->rise = offset + above->rise;
            top--;
        }
    }
    for (int pool = 0; pool <= top; pool++) {
        const int first = pools[pool].first, end = pool < top ? pools[pool + 1].first : count;
        double climbed = 0;
        for (int k = first; k < end; k++) {
            climbed += k > first ? least_step[k - 1] : 0;
            change[k] = (pools[pool].level - value[k]) + climbed;
        }
    }
}
