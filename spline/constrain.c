#include "spline/constrain.h"

#include "spline/interior_point.h"

#include <stdlib.h>
#include <string.h>

enum { WIDENINGS = 4 };

/* The coefficients beyond a violated inequality's own that first move with it, along each axis. */
static const int first_margin[2] = {6, 4};

/* In units of an equation's allowed error, squared. */
static const double duality_gap = 0.1;

/* The band of a window may hold this many values for each coefficient of the plane, and for a few
 * thousand more. That keeps memory and time in proportion to the plane. */
enum { BAND_VALUES_PER_COEFFICIENT = 200, SPARE_COEFFICIENTS = 10000 };

enum { FIXED = -1, WAITING = -2, GATHERED = -3 };

struct windows {
    const struct spline_strip *plane;
    const struct spline_equations *equations, *inequalities;
    int equation_count, inequality_count;
    int *unknown; /* for each coefficient: its number in the present window, or one of the above */
    int *members; /* the coefficients of that window */
    int size, low[2], high[2];
};

static double left_side(const struct spline_strip *plane, const struct spline_stencil *along,
                        const struct spline_stencil *across)
{
    double sum = 0;
    for (int b = 0; b < across->width; b++)
        sum += across->weight[b] *
               spline_stencil_apply(along, plane->coefficients +
                                               (ptrdiff_t)(across->first + b) * plane->count[0]);
    return sum;
}

static bool is_violated(const struct spline_equations *set, size_t at)
{
    return set->weight[at] != 0 && !(set->residual[at] < 0);
}

size_t spline_count_violations(const struct spline_strip *plane,
                               const struct spline_equations *inequalities, int count)
{
    size_t violated = 0;
    for (const struct spline_equations *set = inequalities; set < inequalities + count; set++) {
        size_t at = 0;
        for (int j = 0; j < set->count[1]; j++)
            for (int i = 0; i < set->count[0]; i++, at++) {
                set->residual[at] =
                    set->target[at] - left_side(plane, &set->stencils[0][i], &set->stencils[1][j]);
                violated += is_violated(set, at);
            }
    }
    return violated;
}

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static void mark_round(const struct windows *windows, const struct spline_stencil *const stencil[2],
                       int widening)
{
    const int *count = windows->plane->count;
    int low[2], end[2];
    for (int axis = 0; axis < 2; axis++) {
        /* A single line costs next to nothing, so all of it moves. */
        const int margin = count[1 - axis] == 1 ? count[axis] : first_margin[axis] << widening;
        low[axis] = clamp(stencil[axis]->first - margin, 0, count[axis]);
        end[axis] = clamp(stencil[axis]->first + stencil[axis]->width + margin, 0, count[axis]);
    }
    for (int j = low[1]; j < end[1]; j++)
        for (int i = low[0]; i < end[0]; i++)
            windows->unknown[j * count[0] + i] = WAITING;
}

static void mark_violations(const struct windows *windows, int widening)
{
    for (int s = 0; s < windows->inequality_count; s++) {
        const struct spline_equations *set = &windows->inequalities[s];
        size_t at = 0;
        for (int j = 0; j < set->count[1]; j++)
            for (int i = 0; i < set->count[0]; i++)
                if (is_violated(set, at++))
                    mark_round(windows,
                               (const struct spline_stencil *[]){&set->stencils[0][i],
                                                                 &set->stencils[1][j]},
                               widening);
    }
}

/* Makes a window of the marked coefficients that are connected to this one. */
static void gather_window(struct windows *windows, int seed)
{
    const int *count = windows->plane->count;
    windows->size = 0;
    windows->members[windows->size++] = seed;
    windows->unknown[seed] = GATHERED;
    for (int k = 0; k < windows->size; k++) {
        const int at = windows->members[k], index[2] = {at % count[0], at / count[0]};
        for (int axis = 0; axis < 2; axis++) {
            if (k == 0 || index[axis] < windows->low[axis])
                windows->low[axis] = index[axis];
            if (k == 0 || index[axis] > windows->high[axis])
                windows->high[axis] = index[axis];
            for (int step = -1; step <= 1; step += 2) {
                const int next = at + step * (axis ? count[0] : 1);
                if (index[axis] + step < 0 || index[axis] + step >= count[axis] ||
                    windows->unknown[next] != WAITING)
                    continue;
                windows->unknown[next] = GATHERED;
                windows->members[windows->size++] = next;
            }
        }
    }
}

/* Numbers the window's unknowns line by line along `fast`. Returns a measure of the cost of a
 * factorisation in that order, in which the band is a few lines long. */
static double number_window(const struct windows *windows, int fast)
{
    const int slow = 1 - fast, stride[2] = {1, windows->plane->count[0]};
    double cost = 0;
    for (int line = windows->low[slow], number = 0; line <= windows->high[slow]; line++) {
        const int first = number;
        for (int k = windows->low[fast]; k <= windows->high[fast]; k++) {
            const int at = line * stride[slow] + k * stride[fast];
            if (windows->unknown[at] == GATHERED || windows->unknown[at] >= 0) {
                windows->members[number] = at;
                windows->unknown[at] = number++;
            }
        }
        cost += (double)(number - first) * (number - first) * (number - first);
    }
    return cost;
}

static bool reaches(const struct windows *windows, const struct spline_stencil *stencil, int axis)
{
    return stencil->first <= windows->high[axis] &&
           stencil->first + stencil->width > windows->low[axis];
}

/* The terms of an equation that fall on the window's unknowns. */
static int window_terms(const struct windows *windows, const struct spline_stencil *along,
                        const struct spline_stencil *across, double weight,
                        struct sparse_entry *terms)
{
    int count = 0;
    for (int b = 0; b < across->width; b++) {
        const int *unknown = windows->unknown +
                             (ptrdiff_t)(across->first + b) * windows->plane->count[0] +
                             along->first;
        for (int a = 0; a < along->width; a++) {
            const double value = weight * along->weight[a] * across->weight[b];
            if (unknown[a] >= 0 && value != 0)
                terms[count++] = (struct sparse_entry){unknown[a], value};
        }
    }
    return count;
}

/* Appends the rows of a set that bear on the window. With `slack`, they are inequalities. */
static bool add_rows(const struct windows *windows, const struct spline_equations *set,
                     struct sparse *matrix, double *slack)
{
    for (int j = 0; j < set->count[1]; j++) {
        const struct spline_stencil *across = &set->stencils[1][j];
        for (int i = 0; reaches(windows, across, 1) && i < set->count[0]; i++) {
            const struct spline_stencil *along = &set->stencils[0][i];
            const size_t at = (size_t)j * (size_t)set->count[0] + (size_t)i;
            struct sparse_entry terms[SPLINE_STENCIL_WIDTH * SPLINE_STENCIL_WIDTH];
            const int count = reaches(windows, along, 0)
                                  ? window_terms(windows, along, across, set->weight[at], terms)
                                  : 0;
            if (count > 0 && slack)
                slack[matrix->rows] = left_side(windows->plane, along, across) - set->target[at];
            if (count > 0 && !sparse_add_row(matrix, terms, count))
                return false;
        }
    }
    return true;
}

/* `slack` has room for all inequalities, and `change` for all coefficients. */
static enum spline_result solve_window(const struct windows *windows, double *slack, double *change)
{
    struct inequality_problem problem = {
        .unknowns = windows->size,
        .slack = slack,
        .gap = duality_gap,
        .most_band_values = BAND_VALUES_PER_COEFFICIENT *
                            ((size_t)windows->plane->count[0] * (size_t)windows->plane->count[1] +
                             SPARE_COEFFICIENTS)};
    if (number_window(windows, 0) < number_window(windows, 1))
        number_window(windows, 0);
    bool ready = true;
    for (int s = 0; ready && s < windows->equation_count; s++)
        ready = add_rows(windows, &windows->equations[s], &problem.A, NULL);
    for (int s = 0; ready && s < windows->inequality_count; s++)
        ready = add_rows(windows, &windows->inequalities[s], &problem.G, slack);
    const enum spline_result result =
        ready ? interior_point_solve(&problem, change) : SPLINE_NO_MEMORY;
    for (int k = 0; k < windows->size; k++) {
        if (result == SPLINE_OK)
            windows->plane->coefficients[windows->members[k]] += change[k];
        windows->unknown[windows->members[k]] = FIXED;
    }
    sparse_free(&problem.A);
    sparse_free(&problem.G);
    return result;
}

static enum spline_result solve_windows(struct windows *windows, double *slack, double *change)
{
    const int *count = windows->plane->count;
    enum spline_result worst = SPLINE_INFEASIBLE;
    bool whole_plane = false;
    for (int widening = 0; widening <= WIDENINGS && worst == SPLINE_INFEASIBLE && !whole_plane;
         widening++) {
        worst = SPLINE_OK;
        spline_count_violations(windows->plane, windows->inequalities, windows->inequality_count);
        mark_violations(windows, widening);
        for (int at = 0; at < count[0] * count[1] && worst != SPLINE_NO_MEMORY; at++) {
            if (windows->unknown[at] != WAITING)
                continue;
            gather_window(windows, at);
            whole_plane = windows->size == count[0] * count[1];
            const enum spline_result result = solve_window(windows, slack, change);
            worst = result > worst ? result : worst;
        }
    }
    return worst;
}

enum spline_result spline_constrain(const struct spline_strip *plane,
                                    const struct spline_equations *equations, int equation_count,
                                    const struct spline_equations *inequalities,
                                    int inequality_count)
{
    const size_t size = (size_t)plane->count[0] * (size_t)plane->count[1];
    size_t rows = 0;
    for (int s = 0; s < inequality_count; s++)
        rows += (size_t)inequalities[s].count[0] * (size_t)inequalities[s].count[1];
    struct windows windows = {plane, equations, inequalities, equation_count, inequality_count};
    windows.unknown = calloc(2 * size, sizeof(int));
    double *change = calloc(size + rows, sizeof *change);
    enum spline_result result = SPLINE_NO_MEMORY;
    if (windows.unknown && change) {
        windows.members = windows.unknown + size;
        for (size_t at = 0; at < size; at++)
            windows.unknown[at] = FIXED;
        result = solve_windows(&windows, change + size, change);
    }
    free(windows.unknown);
    free(change);
    return result;
}
