#include "thermo/solve.h"

#include "solvers/scan.h"

#include <string.h>

enum { MAX_KINKS = 6, POLISHING_STEPS = 12 };

struct job {
    const struct evaluator *evaluator;
    const struct problem *problem;
    unsigned needs;
    double x[AXIS_COUNT];
    bool pinned[AXIS_COUNT]; /* the unknown rests where it comes closest, for want of a root */
};

/* The search along one unknown axis, with the unknowns inside it solved at each step. */
struct search {
    struct job *job;
    int axis;
    struct state state;
    inveos_status inner;
    bool sampled; /* the last sample, which is often asked for twice */
    double sampled_at;
    struct solver_sample sample;

    int roots;
    double best[AXIS_COUNT], best_distance;
    inveos_status best_inner;
    bool best_is_stable;
    inveos_status rejection; /* why a root was not taken, if one was not */
    double rejected;
};

static inveos_status solve_from(struct job *job, int axis);

struct jet level_jet(const struct state *state, enum level level)
{
    if (level != LEVEL_H)
        return state->field[level];
    const struct jet *p = &state->field[FIELD_P];
    const double volume = 1 / state->x[AXIS_N];
    struct jet h = state->field[FIELD_E];
    h.value += p->value * volume;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        h.slope[axis] += p->slope[axis] * volume;
    h.slope[AXIS_N] -= p->value * volume * volume;
    return h;
}

/* The size of the numbers that a level is computed from. docs/inversion.md states it. */
static double level_scale(const struct evaluator *evaluator, const struct state *state,
                          enum level level)
{
    const struct jet jet = level_jet(state, level);
    const struct map *maps = evaluator->store->header->field_map;
    const double T = state->x[AXIS_T], n = state->x[AXIS_N];
    const double energy = fabs(state->field[FIELD_E].value) + T * fabs(state->field[FIELD_S].value);
    const double own = fabs(jet.value) + T * fabs(jet.slope[AXIS_T]) + n * fabs(jet.slope[AXIS_N]);
    if (level == LEVEL_MU_L)
        return own + fabs(jet.slope[AXIS_Y]);
    if (level == LEVEL_S)
        return own + maps[FIELD_S].shift;
    if (level == LEVEL_P)
        return own + (evaluator->potential ? n * energy : maps[FIELD_P].shift);
    return own + energy + maps[FIELD_E].shift;
}

static bool is_unknown(const struct job *job, int axis)
{
    return job->problem->level[axis] != LEVEL_COORDINATE;
}

static bool matches(const struct job *job, const struct state *state, int axis)
{
    const enum level level = job->problem->level[axis];
    return fabs(level_jet(state, level).value - job->problem->target[axis]) <=
           SOLVE_TOLERANCE * level_scale(job->evaluator, state, level);
}

/* The residual at x, and its slope along the path that the inner unknowns follow. */
static struct solver_sample take_sample(struct search *search, double x)
{
    struct job *job = search->job;
    const int axis = search->axis;
    job->x[axis] = x;
    search->inner = solve_from(job, axis - 1);
    evaluate_state(job->evaluator, job->x, job->needs, &search->state);
    struct jet jets[AXIS_COUNT] = {{0}};
    for (int a = 0; a <= axis; a++) {
        if (!is_unknown(job, a))
            continue;
        jets[a] = level_jet(&search->state, job->problem->level[a]);
        for (int inner = 0; inner < a; inner++) {
            if (job->pinned[inner] || jets[inner].slope[inner] == 0)
                continue;
            const double factor = jets[a].slope[inner] / jets[inner].slope[inner];
            for (int b = inner + 1; b <= axis; b++)
                jets[a].slope[b] -= factor * jets[inner].slope[b];
        }
    }
    if (search->inner == INVEOS_NOT_CONVERGED)
        return (struct solver_sample){NAN, NAN};
    return (struct solver_sample){jets[axis].value - job->problem->target[axis],
                                  jets[axis].slope[axis]};
}

static struct solver_sample sample(void *context, double x)
{
    struct search *search = context;
    if (!search->sampled || x != search->sampled_at)
        search->sample = take_sample(search, x);
    search->sampled = true;
    search->sampled_at = x;
    return search->sample;
}

static bool is_stranded(struct search *search, double x)
{
    sample(search, x);
    return search->inner == INVEOS_UNREACHABLE;
}

/* The places in a cell where the inner unknown, T, meets an edge of the table. */
struct kinks {
    const struct job *job;
    int axis, count;
    double x[AXIS_COUNT], at[MAX_KINKS];
};

static struct solver_sample edge_residual(void *context, double x)
{
    struct kinks *kinks = context;
    const struct problem *problem = kinks->job->problem;
    struct state state;
    kinks->x[kinks->axis] = x;
    evaluate_state(kinks->job->evaluator, kinks->x, kinks->job->needs & NEED_Y_SLOPES, &state);
    const struct jet level = level_jet(&state, problem->level[AXIS_T]);
    return (struct solver_sample){level.value - problem->target[AXIS_T], level.slope[kinks->axis]};
}

static void add_kink(void *context, double x, bool rising)
{
    struct kinks *kinks = context;
    int k = kinks->count;
    (void)rising;
    if (k == MAX_KINKS)
        return;
    for (kinks->count++; k > 0 && kinks->at[k - 1] > x; k--)
        kinks->at[k] = kinks->at[k - 1];
    kinks->at[k] = x;
}

/* Scans one cell. A kink in the residual may hide a turn, so the scan stops on both sides of each.
 * Returns is_stranded at the cell's end. */
static bool scan_cell(struct search *search, struct solver_scan *scan, bool stranded, double end)
{
    const struct job *job = search->job;
    const bool ends_stranded = is_stranded(search, end);
    const bool only_T_inside =
        is_unknown(job, AXIS_T) && (search->axis == AXIS_N || !is_unknown(job, AXIS_N));
    struct kinks kinks = {job, search->axis, 0, {0, job->x[AXIS_N], job->x[AXIS_Y]}};
    for (int side = 0; side < 2 && only_T_inside && (stranded || ends_stranded); side++) {
        struct solver_scan edge = {edge_residual, add_kink, &kinks, SOLVER_ITERATIONS};
        kinks.x[AXIS_T] = side ? job->evaluator->high[AXIS_T] : job->evaluator->low[AXIS_T];
        solver_scan_to(&edge, scan->x, false);
        solver_scan_to(&edge, end, true);
    }
    const double margin = 1e-10 * (end - scan->x);
    for (int k = 0; k < 2 * kinks.count; k++) {
        const double stop = kinks.at[k / 2] + (k % 2 ? margin : -margin);
        if (stop > scan->x && stop < end)
            solver_scan_to(scan, stop, k % 2 == 0);
    }
    solver_scan_to(scan, end, true);
    return ends_stranded;
}

/* One Newton step in all unknowns up to `axis` at once, by elimination with pivoting. */
static void step_together(const struct job *job, int axis, const struct state *state,
                          double x[AXIS_COUNT])
{
    struct jet rows[AXIS_COUNT];
    for (int a = 0; a < AXIS_COUNT; a++) {
        rows[a] = (struct jet){0};
        rows[a].slope[a] = 1;
        if (a > axis || !is_unknown(job, a))
            continue;
        const double scale = level_scale(job->evaluator, state, job->problem->level[a]);
        rows[a] = level_jet(state, job->problem->level[a]);
        rows[a].value = (rows[a].value - job->problem->target[a]) / scale;
        for (int b = 0; b < AXIS_COUNT; b++)
            rows[a].slope[b] *= (b <= axis && is_unknown(job, b)) / scale;
    }
    for (int a = 0; a < AXIS_COUNT; a++) {
        for (int b = a + 1; b < AXIS_COUNT; b++)
            if (fabs(rows[b].slope[a]) > fabs(rows[a].slope[a])) {
                const struct jet larger = rows[b];
                rows[b] = rows[a];
                rows[a] = larger;
            }
        for (int b = 0; b < AXIS_COUNT; b++) {
            const double factor = b == a ? 0 : rows[b].slope[a] / rows[a].slope[a];
            rows[b].value -= factor * rows[a].value;
            for (int c = 0; c < AXIS_COUNT; c++)
                rows[b].slope[c] -= factor * rows[a].slope[c];
        }
    }
    for (int a = 0; a <= axis; a++)
        if (is_unknown(job, a) && isfinite(rows[a].value / rows[a].slope[a]))
            x[a] = evaluator_clamp(job->evaluator, a, x[a] - rows[a].value / rows[a].slope[a]);
}

/* Where an inner level is nearly flat, its unknown leaps as the outer one moves, and the nested
 * search steps over the root. Solving for all of them together still reaches it. */
static bool polish(const struct job *job, int axis, struct state *state)
{
    for (int step = 0; step < POLISHING_STEPS && step < job->evaluator->iterations; step++) {
        double x[AXIS_COUNT] = {state->x[0], state->x[1], state->x[2]};
        bool all_match = true;
        step_together(job, axis, state, x);
        evaluate_state(job->evaluator, x, job->needs, state);
        for (int a = 0; a <= axis; a++)
            all_match &= !is_unknown(job, a) || matches(job, state, a);
        if (all_match)
            return true;
    }
    return false;
}

/* Keeps the best root so far: a stable one first, then the nearest to the guess, or the lowest. */
static void consider(void *context, double x, bool rising)
{
    struct search *search = context;
    const struct job *job = search->job;
    const int axis = search->axis;
    sample(search, x);
    struct state state = search->state;
    inveos_status inner = search->inner;
    if (!matches(job, &state, axis)) {
        const bool nested = (axis > AXIS_T && is_unknown(job, AXIS_T)) ||
                            (axis > AXIS_N && is_unknown(job, AXIS_N));
        if (!nested || !polish(job, axis, &state))
            return;
        inner = inner < 0 ? INVEOS_OK : inner;
        x = state.x[axis];
    }
    const inveos_status rejection =
        state_is_covered(job->evaluator, &state) ? inner : INVEOS_NOT_COVERED;
    if (rejection < 0) {
        search->rejection = rejection;
        search->rejected = x;
        return;
    }
    const double guess = job->problem->guess[axis];
    const bool stable = state_is_stable(job->evaluator, &state) && (axis != AXIS_Y || rising);
    const double distance = !(guess > 0 && isfinite(guess)) ? x
                            : axis == AXIS_Y                ? fabs(x - guess)
                                                            : fabs(log(x) - log(guess));
    if (search->roots++ == 0 || stable > search->best_is_stable ||
        (stable == search->best_is_stable && distance < search->best_distance)) {
        memcpy(search->best, state.x, sizeof search->best);
        search->best_inner = inner;
        search->best_distance = distance;
        search->best_is_stable = stable;
    }
}

static struct solver_scan begin_scan(struct search *search, double from)
{
    struct solver_scan scan = {.function = sample,
                               .on_root = consider,
                               .context = search,
                               .iterations = search->job->evaluator->iterations,
                               .guess = search->job->problem->guess[search->axis]};
    solver_scan_to(&scan, from, false);
    return scan;
}

/* Whether the residual can cross zero downwards in this cell. If not, it can be passed unseen. */
static bool may_fall(const struct job *job, int axis, int cell)
{
    if (axis != AXIS_N || job->problem->level[axis] != LEVEL_P || !is_unknown(job, AXIS_T))
        return true;
    const double *range = job->evaluator->store->folds + 2 * (ptrdiff_t)cell;
    return job->problem->target[axis] >= range[0] && job->problem->target[axis] <= range[1];
}

static struct solver_scan scan_table(struct search *search, bool rises)
{
    const struct job *job = search->job;
    const int axis = search->axis, cells = job->evaluator->cell_count[axis];
    const double *nodes = job->evaluator->store->nodes[axis];
    struct solver_scan scan = begin_scan(search, nodes[0]);
    bool stranded = is_stranded(search, nodes[0]);
    for (int cell = 0; cell < cells && !rises; cell++) {
        if (!may_fall(job, axis, cell))
            continue;
        if (scan.x < nodes[cell]) {
            stranded = is_stranded(search, nodes[cell]);
            solver_scan_to(&scan, nodes[cell], false);
        }
        stranded = scan_cell(search, &scan, stranded, nodes[cell + 1]);
    }
    if (scan.x < nodes[cells])
        solver_scan_to(&scan, nodes[cells], false);
    return scan;
}

/* Looks for roots in the extension at both ends. Returns whether a search stalled. */
static bool scan_extension(struct search *search)
{
    const struct evaluator *evaluator = search->job->evaluator;
    const double low = evaluator->low[search->axis], high = evaluator->high[search->axis];
    struct solver_scan below = {0}, above = begin_scan(search, high);
    solver_scan_to(&above, high * EXTENSION_REACH, false);
    if (low > 0) {
        below = begin_scan(search, low / EXTENSION_REACH);
        solver_scan_to(&below, low, false);
    }
    return below.stalled || above.stalled;
}

/* Ends a search that came closest to a root at `closest`. */
static inveos_status conclude(struct search *search, double closest, bool stalled)
{
    struct job *job = search->job;
    const int axis = search->axis;
    if (search->roots == 0) /* a root on the edge, or one that only touches, changes no sign */
        consider(search, closest, true);
    if (search->roots == 0 && axis != AXIS_Y && job->evaluator->outside == INVEOS_OUTSIDE_EXTEND)
        stalled |= scan_extension(search);
    job->pinned[axis] = search->roots == 0 && search->rejection == INVEOS_OK;
    if (search->roots == 0) {
        job->x[axis] = job->pinned[axis] ? closest : search->rejected;
        solve_from(job, axis - 1);
        return stalled             ? INVEOS_NOT_CONVERGED
               : job->pinned[axis] ? INVEOS_UNREACHABLE
                                   : search->rejection;
    }
    for (int a = 0; a <= axis; a++) {
        job->x[a] = search->best[a];
        job->pinned[a] = false;
    }
    return stalled ? INVEOS_NOT_CONVERGED
                   : status_join(search->best_inner,
                                 search->roots > 1 ? INVEOS_MULTIPLE_ROOTS : INVEOS_OK);
}

/* Whether the level is proved to rise along the whole line, whose cells this then sets. */
static bool is_proved_rising(const struct job *job, int axis, int cell[AXIS_COUNT])
{
    const struct evaluator *evaluator = job->evaluator;
    const enum level level = job->problem->level[axis];
    if (!(axis == AXIS_T ? level == LEVEL_E || level == LEVEL_S
                         : axis == AXIS_N && level == LEVEL_P && !is_unknown(job, AXIS_T)))
        return false;
    for (int a = 0; a < AXIS_COUNT; a++) {
        const double x = a == axis ? job->problem->guess[a] : job->x[a];
        cell[a] = a == axis && !evaluator_contains(evaluator, a, x)
                      ? evaluator->cell_count[a] / 2
                      : spline_locate(&evaluator->locator[a], evaluator_clamp(evaluator, a, x));
    }
    return !(evaluator->flags & CELL_UNPROVED) ||
           !(evaluator_line_flags(evaluator, axis, cell) &
             (axis == AXIS_T ? CELL_UNPROVED_T : CELL_UNPROVED_N));
}

static inveos_status solve_axis(struct job *job, int axis)
{
    const struct evaluator *evaluator = job->evaluator;
    const int other = AXIS_T + AXIS_N - axis;
    int cell[AXIS_COUNT];
    const bool rises = is_proved_rising(job, axis, cell);
    const bool direct = rises && evaluator_contains(evaluator, other, job->x[other]);
    if (direct) {
        const enum solver_outcome outcome =
            evaluator->kernels->rising_root(evaluator, (enum field)job->problem->level[axis],
                                            job->problem->target[axis], job->x, cell);
        job->pinned[axis] = false;
        if (outcome == SOLVER_FOUND || outcome == SOLVER_STALLED)
            return outcome == SOLVER_FOUND ? INVEOS_OK : INVEOS_NOT_CONVERGED;
    }
    struct search search = {.job = job, .axis = axis};
    if (direct)
        return conclude(&search, job->x[axis], false);
    const struct solver_scan scan = scan_table(&search, rises);
    return conclude(&search, scan.closest, scan.stalled);
}

/* Solves for the unknowns from `axis` inwards. */
static inveos_status solve_from(struct job *job, int axis)
{
    while (axis >= 0 && !is_unknown(job, axis))
        axis--;
    return axis < 0 ? INVEOS_OK : solve_axis(job, axis);
}

/* Applies the policy to a coordinate that is given. */
static inveos_status admit(const struct evaluator *evaluator, int axis, double *x)
{
    if (evaluator_contains(evaluator, axis, *x))
        return INVEOS_OK;
    if (!isfinite(*x) || (*x < 0 && axis != AXIS_Y))
        return INVEOS_BAD_INPUT;
    if (evaluator->outside == INVEOS_OUTSIDE_ERROR)
        return INVEOS_OUTSIDE;
    const double reach =
        evaluator->outside == INVEOS_OUTSIDE_EXTEND && axis != AXIS_Y ? EXTENSION_REACH : 1;
    const double given = *x;
    *x = fmin(fmax(given, evaluator->low[axis] / reach), evaluator->high[axis] * reach);
    return *x == given ? INVEOS_OK : INVEOS_CLAMPED;
}

inveos_status solve_point(const struct evaluator *evaluator, const struct problem *problem,
                          double x[AXIS_COUNT])
{
    struct job job = {.evaluator = evaluator, .problem = problem};
    inveos_status status = INVEOS_OK;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        job.x[axis] = problem->target[axis];
        const inveos_status admitted = !is_unknown(&job, axis)
                                           ? admit(evaluator, axis, &job.x[axis])
                                       : isfinite(job.x[axis]) ? INVEOS_OK
                                                               : INVEOS_BAD_INPUT;
        status = admitted == INVEOS_BAD_INPUT ? admitted : status_join(status, admitted);
    }
    if (status < 0)
        return status;
    job.needs = is_unknown(&job, AXIS_Y) ? NEED_MU_L | NEED_Y_SLOPES : 0;
    inveos_status solved = solve_from(&job, AXIS_Y);
    if (solved == INVEOS_UNREACHABLE && evaluator->outside != INVEOS_OUTSIDE_ERROR)
        solved = INVEOS_CLAMPED;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        x[axis] = job.x[axis];
        if (!evaluator_contains(evaluator, axis, x[axis]))
            status = status_join(status, INVEOS_EXTENDED);
    }
    return status_join(status, solved);
}

inveos_status state_caveat(const struct evaluator *evaluator, const struct problem *problem,
                           const struct state *state, inveos_status status)
{
    if (store_is_regular(evaluator))
        return status;
    if (!state_is_covered(evaluator, state))
        return INVEOS_NOT_COVERED;
    const unsigned flags =
        evaluator->store->flags[spline_offset(evaluator->cell_count, state->cell)];
    if ((flags & CELL_UNPROVED) && !state_is_stable(evaluator, state))
        return status_join(status, INVEOS_UNSTABLE);
    if ((flags & CELL_PLATEAU) && problem->level[AXIS_N] == LEVEL_P &&
        problem->level[AXIS_T] == LEVEL_COORDINATE)
        return status_join(status, INVEOS_PLATEAU);
    return status;
}

static void ignore_root(void *context, double x, bool rising)
{
    (void)context, (void)x, (void)rising;
}

inveos_status energy_range(const struct evaluator *evaluator, const double x[AXIS_COUNT],
                           double *low, double *high)
{
    const struct problem problem = {.level = {LEVEL_E, LEVEL_COORDINATE, LEVEL_COORDINATE}};
    struct job job = {.evaluator = evaluator, .problem = &problem, .x = {0, x[AXIS_N], x[AXIS_Y]}};
    struct search search = {.job = &job, .axis = AXIS_T};
    const double *nodes = evaluator->store->nodes[AXIS_T];
    const int cells = evaluator->cell_count[AXIS_T];
    int cell[AXIS_COUNT];
    const bool rises = is_proved_rising(&job, AXIS_T, cell);
    const int stride =
        rises && !(evaluator_line_flags(evaluator, AXIS_T, cell) & CELL_HOLE) ? cells : 1;
    *low = INFINITY;
    *high = -INFINITY;
    for (int first = 0; first < cells; first += stride) {
        const double from = nodes[first],
                     to = nodes[evaluator->has_axis[AXIS_T] ? first + stride : first];
        sample(&search, (from + to) / 2);
        if (!state_is_covered(evaluator, &search.state))
            continue;
        struct solver_scan scan = {.function = sample, .on_root = ignore_root, .context = &search};
        solver_scan_to(&scan, from, false);
        solver_scan_to(&scan, to, !rises);
        *low = fmin(*low, scan.least);
        *high = fmax(*high, scan.greatest);
    }
    return *low <= *high ? INVEOS_OK : INVEOS_NOT_COVERED;
}
