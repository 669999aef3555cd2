/* Solves a plane in overlapping strips from cold to hot, reweighting each where it is strained.
 *
 * A node's influence dies out within a few cells, so a strip that looks that far ahead settles
 * its first coefficients as the whole plane would, at a small share of the cost. */
#include "store/plane.h"

enum { SETTLED_NODES = 5, LOOKAHEAD_NODES = 3, PLANE_PASSES = 3, LINE_PASSES = 12 };

/* A strip is solved again if a weight changes by more than this factor. */
static const double notable_change = 3;

/* The root mean square of the strains on the 3 x 3 equations round (i, j), within the strip. */
static double neighbourhood_strain(const struct plane *plane, const int count[2], int begin,
                                   int end, int i, int j)
{
    double sum = 0;
    int near = 0;
    for (int b = j > 0 ? j - 1 : 0; b <= j + 1 && b < count[AXIS_N]; b++)
        for (int a = i > begin ? i - 1 : begin; a <= i + 1 && a < end; a++, near++)
            sum += plane->scratch[b * count[AXIS_T] + a];
    return sum > near ? sqrt(sum / near) : 1;
}

/* Allows each equation the error that its neighbours of the same kind show, so that a feature the
 * table does not resolve cannot spoil the rest. Returns whether a weight changed notably. */
static bool reweight(const struct plane *plane, enum row row)
{
    const struct spline_equations *equations = &plane->rows[row];
    const double *trust = plane->trust[row];
    const int length = equations->count[AXIS_T];
    int begin, end;
    spline_strip_equations(&plane->strip, equations, &begin, &end);
    for (int j = 0; j < equations->count[AXIS_N]; j++)
        for (int at = j * length + begin; at < j * length + end; at++) {
            const double strain = equations->residual[at] * trust[at];
            plane->scratch[at] = strain * strain;
        }
    bool changed = false;
    for (int j = 0; j < equations->count[AXIS_N]; j++)
        for (int i = begin; i < end; i++) {
            double *weight = &equations->weight[j * length + i];
            const double before = *weight;
            *weight = trust[j * length + i] /
                      neighbourhood_strain(plane, equations->count, begin, end, i, j);
            changed |= *weight > notable_change * before || before > notable_change * *weight;
        }
    return changed;
}

static enum spline_result solve_strip(struct plane *plane)
{
    const bool is_line = plane->strip.count[AXIS_T] == 1 || plane->strip.count[AXIS_N] == 1;
    bool changed = true;
    for (int pass = 0; changed && pass < (is_line ? LINE_PASSES : PLANE_PASSES); pass++) {
        const enum spline_result result =
            spline_least_squares(&plane->strip, plane->rows, ROW_KINDS);
        if (result != SPLINE_OK)
            return result;
        changed = false;
        for (int row = 0; row < ROW_KINDS; row++)
            changed |= reweight(plane, row);
    }
    return SPLINE_OK;
}

enum spline_result plane_solve(struct plane *plane)
{
    const struct spline_stencil *at_node = plane->rows[ROW_F].stencils[AXIS_T];
    for (int first = 0;; first += SETTLED_NODES) {
        const int top = first + SETTLED_NODES + LOOKAHEAD_NODES;
        const bool is_last =
            plane->strip.count[AXIS_N] == 1 || top + 2 >= plane->rows[ROW_F].count[AXIS_T];
        plane->strip.begin = at_node[first].first;
        plane->strip.end =
            is_last ? plane->strip.count[AXIS_T] : at_node[top].first + at_node[top].width;
        const enum spline_result result = solve_strip(plane);
        if (result != SPLINE_OK || is_last)
            return result;
    }
}
