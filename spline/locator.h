/* Finds the cell that holds a value from the bits of the double, with no logarithm or search. */
#ifndef SPLINE_LOCATOR_H
#define SPLINE_LOCATOR_H

#include <stdint.h>
#include <string.h>

enum { SPLINE_BUCKETS = 4096, SPLINE_MAX_NODES = UINT16_MAX };

struct spline_locator {
    const double *nodes;
    int last_cell;
    int shift;
    double origin, lift; /* (x - origin) + lift is positive, so its bits rise with x */
    uint64_t first_bucket;
    uint16_t lowest_cell[SPLINE_BUCKETS];
};

/* The nodes rise strictly and outlive the locator. A lone node makes one cell. */
void spline_locator_init(struct spline_locator *locator, const double *nodes, int count);

static inline uint64_t spline_locator_bucket(const struct spline_locator *locator, double x)
{
    const double positive = (x - locator->origin) + locator->lift;
    uint64_t bits;
    memcpy(&bits, &positive, sizeof bits);
    return (bits >> locator->shift) - locator->first_bucket;
}

/* The cell of an x within the nodes. An inner node belongs to the cell above it. */
static inline int spline_locate(const struct spline_locator *locator, double x)
{
    if (locator->last_cell == 0)
        return 0;
    int cell = locator->lowest_cell[spline_locator_bucket(locator, x)];
    cell += (cell < locator->last_cell) & (x >= locator->nodes[cell + 1]);
    while (cell < locator->last_cell && x >= locator->nodes[cell + 1])
        cell++;
    return cell;
}

#endif
