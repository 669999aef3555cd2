/* Finds the nodes at which a line of data stops being smooth: kinks, jumps and lone bad values. */
#ifndef SPLINE_CORNERS_H
#define SPLINE_CORNERS_H

#include <stdbool.h>

/* The nodes of an axis, with what is the same for all its lines. */
struct spline_corner_finder {
    int count;
    const double *x;
    double least_contrast; /* of a corner's divided differences over those beside it */
    struct spline_difference *differences;
};

/* Without `only_sharp`, a smooth front that the mesh does not resolve counts as a corner too.
 * Returns false without memory. The nodes outlive the finder, which is freed in either case. */
bool spline_corner_finder_create(struct spline_corner_finder *finder, const double *x, int count,
                                 bool only_sharp);
void spline_corner_finder_free(struct spline_corner_finder *finder);

/* Sets corner[k] for each node, and returns whether there is any. A change of a value counts
 * relative to size[k]. With `plateaus`, the ends of a flat step are corners however short it is. */
bool spline_find_corners(const struct spline_corner_finder *finder, const double *value,
                         const double *size, bool plateaus, bool *corner);

#endif
