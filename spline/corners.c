/* As in the ENO schemes of Harten et al. (1987), divided differences show where data are smooth. A
 * node is a corner if the differences that end at it are small, and the next one, which reaches
 * past it, is far greater. A kink inside a cell makes corners of both its ends. */
#include "spline/corners.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>

/* The second difference needs few nodes, and the fourth sees a slight kink on a curve. */
enum { ORDERS = 2, HIGHEST_ORDER = 2 * ORDERS, FEWEST_WITNESSES = 2, MOST_WITNESSES = 3 };

/* The ringing of a cubic spline dies away by 3.7 a node, so it outlasts a signal that falls faster.
 */
static const double least_growth = 4;

static const double least_contrast = 10, sharp_contrast = 1000;

/* Tables have eight digits or more, so smaller differences say nothing. */
static const double rounding = 1e-8;

/* A step is flat against a neighbour that is this much steeper, and rises by this share. */
static const double plateau_contrast = 100, least_rise = 1e-4;

/* The divided difference that starts at one node. */
struct spline_difference {
    double weight[HIGHEST_ORDER + 1], total_weight;
    double magnitude, noise, relative; /* on the present line */
};

bool spline_corner_finder_create(struct spline_corner_finder *finder, const double *x, int count,
                                 bool only_sharp)
{
    *finder = (struct spline_corner_finder){
        count, x, only_sharp ? sharp_contrast : least_contrast,
        calloc((size_t)count * ORDERS, sizeof(struct spline_difference))};
    for (int k = 0; finder->differences && k < count * ORDERS; k++) {
        struct spline_difference *difference = &finder->differences[k];
        const int order = 2 * (k / count + 1), first = k % count;
        for (int i = 0; first + order < count && i <= order; i++) {
            double product = 1;
            for (int m = 0; m <= order; m++)
                product *= m == i ? 1 : (x[first + i] - x[first + m]) / (x[count - 1] - x[0]);
            difference->weight[i] = 1 / product;
            difference->total_weight += 1 / fabs(product);
        }
    }
    return finder->differences != NULL;
}

void spline_corner_finder_free(struct spline_corner_finder *finder)
{
    free(finder->differences);
    finder->differences = NULL;
}

/* The differences of one order, read upwards or downwards along the line. */
struct sweep {
    const struct spline_difference *differences;
    int count, direction;
    double least_contrast;
};

static const struct spline_difference *difference_at(const struct sweep *sweep, int k)
{
    static const struct spline_difference none;
    return k < 0 || k >= sweep->count
               ? &none
               : &sweep->differences[sweep->direction > 0 ? k : sweep->count - 1 - k];
}

static double greatest(const struct sweep *sweep, int first, int last)
{
    double most = 0;
    for (int k = first; k <= last; k++) {
        const double bound = difference_at(sweep, k)->magnitude + difference_at(sweep, k)->noise;
        most = bound > most ? bound : most;
    }
    return most;
}

/* A slight feature needs a sharper contrast, or noise would pass for one. */
static bool stands_out(const struct sweep *sweep, int k, double background)
{
    const struct spline_difference *difference = difference_at(sweep, k);
    return difference->magnitude >
           background * (sweep->least_contrast + 3 / sqrt(difference->relative));
}

/* Whether difference k is the first to reach over a feature. A kink near a node shows only in the
 * one after. */
static bool reaches_feature(const struct sweep *sweep, int k)
{
    if (!(difference_at(sweep, k)->magnitude >
          least_growth * difference_at(sweep, k - 1)->magnitude))
        return false;
    const double background = greatest(sweep, k - MOST_WITNESSES, k - 1);
    return difference_at(sweep, k)->magnitude > least_growth * background &&
           (stands_out(sweep, k, background) || stands_out(sweep, k + 1, 2 * background));
}

static void mark_sweep(const struct sweep *sweep, int order, bool *corner)
{
    const int last = sweep->count + order - 1;
    for (int k = FEWEST_WITNESSES; k < sweep->count; k++) {
        const int node = k + order - 1;
        if (!reaches_feature(sweep, k))
            continue;
        corner[sweep->direction > 0 ? node : last - node] = true;
        /* If the node is off the curve that follows, the feature lies inside the next cell. */
        if (node + 2 < sweep->count && difference_at(sweep, node)->magnitude >
                                           least_growth * greatest(sweep, node + 1, node + 2))
            corner[sweep->direction > 0 ? node + 1 : last - node - 1] = true;
    }
}

static void take_differences(struct spline_difference *differences, int count, int order,
                             const double *value, const double *size)
{
    for (int k = 0; k < count; k++) {
        struct spline_difference *difference = &differences[k];
        double sum = 0, scale = 0;
        for (int i = 0; i <= order; i++) {
            sum += difference->weight[i] * (value[k + i] - value[k]);
            scale = size[k + i] > scale ? size[k + i] : scale;
        }
        scale *= difference->total_weight;
        difference->magnitude = fabs(sum);
        difference->noise = rounding * scale;
        difference->relative = scale > 0 ? fabs(sum) * (1 << order) / scale : 0;
    }
}

static double secant(const struct spline_corner_finder *finder, const double *value, int cell)
{
    return cell < 0 || cell + 1 >= finder->count
               ? 0
               : (value[cell + 1] - value[cell]) / (finder->x[cell + 1] - finder->x[cell]);
}

static void mark_plateaus(const struct spline_corner_finder *finder, const double *value,
                          const double *size, bool *corner)
{
    for (int cell = 0; cell + 1 < finder->count; cell++) {
        const double own = fabs(secant(finder, value, cell)),
                     beside[] = {secant(finder, value, cell - 1), secant(finder, value, cell + 1)};
        for (int side = 0; side < 2 && !(beside[0] * beside[1] < 0); side++) { /* no extremum */
            const int node = cell + side, beyond = side ? node + 1 : node - 1;
            corner[node] |= fabs(beside[side]) > plateau_contrast * own &&
                            fabs(value[beyond] - value[node]) > least_rise * size[node];
        }
    }
}

bool spline_find_corners(const struct spline_corner_finder *finder, const double *value,
                         const double *size, bool plateaus, bool *corner)
{
    for (int node = 0; node < finder->count; node++)
        corner[node] = false;
    for (int order = 2; order <= HIGHEST_ORDER; order += 2) {
        struct spline_difference *differences =
            finder->differences + (ptrdiff_t)(order / 2 - 1) * finder->count;
        const int count = finder->count - order;
        take_differences(differences, count, order, value, size);
        mark_sweep(&(struct sweep){differences, count, 1, finder->least_contrast}, order, corner);
        mark_sweep(&(struct sweep){differences, count, -1, finder->least_contrast}, order, corner);
    }
    if (plateaus)
        mark_plateaus(finder, value, size, corner);
    bool any = false;
    for (int node = 1; node + 1 < finder->count; node++)
        any |= corner[node];
    return any;
}
