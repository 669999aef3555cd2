#include "spline/locator.h"

#include <stdbool.h>

static uint64_t last_bucket(struct spline_locator *locator, int shift)
{
    locator->shift = shift;
    locator->first_bucket = 0;
    locator->first_bucket = spline_locator_bucket(locator, locator->nodes[0]);
    return spline_locator_bucket(locator, locator->nodes[locator->last_cell + 1]);
}

static bool separates_nodes(const struct spline_locator *locator)
{
    for (int node = 1; node < locator->last_cell; node++)
        if (spline_locator_bucket(locator, locator->nodes[node]) ==
            spline_locator_bucket(locator, locator->nodes[node + 1]))
            return false;
    return true;
}

void spline_locator_init(struct spline_locator *locator, const double *nodes, int count)
{
    memset(locator, 0, sizeof *locator);
    locator->nodes = nodes;
    if (count <= 2)
        return;
    locator->last_cell = count - 2;
    locator->origin = nodes[0];
    locator->lift = nodes[1] - nodes[0];

    /* The coarsest buckets that hold one node each, or else the finest that fit. */
    int shift = 53;
    uint64_t last = last_bucket(locator, shift);
    while (shift > 0 && last < SPLINE_BUCKETS / 2 - 1 && !separates_nodes(locator))
        last = last_bucket(locator, --shift);

    int cell = 0;
    for (uint64_t bucket = 0; bucket <= last; bucket++) {
        while (cell < locator->last_cell &&
               spline_locator_bucket(locator, nodes[cell + 1]) < bucket)
            cell++;
        locator->lowest_cell[bucket] = (uint16_t)cell;
    }
}
