/* The cell that holds the root of a rising piecewise polynomial, such as a spline with its other
 * axes contracted. The caller gives the polynomial of each cell that the search asks for. */
#ifndef SOLVERS_RISING_H
#define SOLVERS_RISING_H

#include "solvers/polynomial.h"

enum solver_outcome {
    SOLVER_FOUND,
    SOLVER_SEVERAL,
    SOLVER_BELOW,
    SOLVER_ABOVE,
    SOLVER_STALLED,
    SOLVER_UNDECIDED
};

/* The cells from `first` to `last`. */
struct solver_range {
    int first, last;
};

/* The chord is followed this many times, and for this many cells. After that the search bisects. */
enum { RISING_CHORDS = 4, RISING_FARTHEST = 8 };

struct solver_cell_search {
    struct solver_range all, left;
    int cell, misses;
    bool is_far; /* the last cell was far from the root */
};

SPLINE_INLINE int solver_nearest_cell(struct solver_range range, int cell)
{
    return cell < range.first ? range.first : cell > range.last ? range.last : cell;
}

SPLINE_INLINE bool solver_holds_root(const double *q)
{
    return (q[0] <= 0) & (q[0] + solver_rise(q) >= 0);
}

/* Makes q a polynomial whose root is u. */
SPLINE_INLINE void solver_fix_root(double *q, double u)
{
    for (int m = 0; m < POLYNOMIAL_TERMS; m++)
        q[m] = m == 0 ? -u : m == 1;
}

/* Takes the polynomial of search->cell. SOLVER_UNDECIDED asks for that of the new search->cell. At
 * any other outcome q has the root, or else the end that is nearest to it. */
SPLINE_INLINE enum solver_outcome solver_seek_cell(struct solver_cell_search *search, double *q)
{
    if (solver_holds_root(q))
        return SOLVER_FOUND;
    const bool below = q[0] > 0;
    const int cell = search->cell;
    if (cell ==
        (below ? search->left.first : search->left.last)) { /* an end, or a node within rounding */
        solver_fix_root(q, !below);
        return cell != (below ? search->all.first : search->all.last) ? SOLVER_FOUND
               : below                                                ? SOLVER_BELOW
                                                                      : SOLVER_ABOVE;
    }
    const double chord = -q[0] / solver_rise(q);
    search->left.first = below ? search->left.first : cell + 1;
    search->left.last = below ? cell - 1 : search->left.last;
    search->is_far = !(fabs(chord - 0.5) < 2.5);
    search->cell = search->misses++ < RISING_CHORDS && fabs(chord) < RISING_FARTHEST
                       ? solver_nearest_cell(search->left, cell + (int)chord - below)
                       : (search->left.first + search->left.last) / 2;
    return SOLVER_UNDECIDED;
}

#endif
