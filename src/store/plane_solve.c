/* Solves a plane in overlapping strips from cold to hot.
 *
 * A node's influence dies out within a few cells, so a strip that looks that far ahead settles
 * its first coefficients as the whole plane would, at a small share of the cost. */
#include "store/plane.h"

/* A strip settles some nodes, and looks further ahead. Rows of cv tie the nodes together over a far
 * longer range than those of f and s, and short strips would then amplify each other's errors. */
static const struct strip_size {
    int settled, ahead;
} short_strip = {6, 4}, long_strip = {24, 30};

enum spline_result plane_solve(struct plane *plane)
{
    const struct spline_equations *values = &plane->rows[DERIVED_F];
    const struct spline_stencil *at_node = values->stencils[AXIS_T];
    const struct strip_size size =
        plane->rows[DERIVED_F_TT].count[AXIS_T] > 0 ? long_strip : short_strip;
    for (int first = 0;; first += size.settled) {
        const int top = first + size.settled + size.ahead;
        const bool is_last = plane->strip.count[AXIS_N] == 1 || top + 2 >= values->count[AXIS_T];
        plane->strip.begin = at_node[first].first;
        plane->strip.end =
            is_last ? plane->strip.count[AXIS_T] : at_node[top].first + at_node[top].width;
        const enum spline_result result =
            spline_least_squares(&plane->strip, plane->rows, ROW_KINDS);
        if (result != SPLINE_OK || is_last)
            return result;
    }
}
