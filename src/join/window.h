/* The window in which two stores are blended, and the choice of it. */
#ifndef JOIN_WINDOW_H
#define JOIN_WINDOW_H

#include "join/side.h"

/* The upper side takes over between `from` and `to` along T, along density, or along both. Along
 * an axis without a window, both are 0. */
struct window {
    double from[2], to[2];
};

/* Two stores that overlap. If one is ionised matter, it is the upper. */
struct overlap {
    const struct side *lower, *upper;
    struct window window;
};

/* The upper side's share, with its first and second derivatives in T and density. */
struct share {
    double value, slope[2], bend[2], mixed;
};

struct share window_share(const struct window *window, const double x[2]);

/* The upper side at a composition of the lower one. */
struct sample overlap_upper(const struct overlap *overlap, const double x[COORDINATES]);

/* How the upper side differs from the lower in a window. */
struct mismatch {
    int count;              /* of the points that both cover */
    double energy, entropy; /* the differences of their zeros */
    double rms, worst_p,
        worst_f; /* what is left, as shares of p and of the energies that f must match */
};

/* At the composition in x. */
struct mismatch overlap_mismatch(const struct overlap *overlap, const double x[COORDINATES]);

/* Sets the window along one axis to where the two agree best, with this ratio of its ends.
 * Returns false if they share no such window. */
bool overlap_choose(struct overlap *overlap, int axis, double ratio, const double x[COORDINATES]);

/* The range that both sides have along an axis. */
struct spline_interval overlap_range(const struct overlap *overlap, int axis);

#endif
