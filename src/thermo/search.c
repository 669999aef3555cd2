#include "thermo/search.h"

#include "solvers/scan.h"
#include "thermo/extension.h"
#include "thermo/plan.h"
#include "thermo/start_table.h"

/* Two roots are one, blurred by ill conditioning, if T and density each differ by less than this
 * share. */
static const double same_root = 1e-2;

enum { MAX_KINKS = 6, FINE_STEPS = 16 };

/* The search along one unknown axis, with the unknowns inside it solved at each step. */
struct search {
    struct job *job;
    int axis;
    struct state state;
    inveos_status inner;
    bool sampled; /* the last sample, which is often asked for twice */
    double sampled_at;
    struct solver_sample sample;

    const struct fold *folds; /* for each cell, if only those that hold the targets need a scan */

    int roots;
    double best[COORDINATES], best_distance;
    inveos_status best_inner;
    bool best_is_stable;
    inveos_status rejection; /* why a root was not taken, if one was not */
    double rejected;
};

/* The residual at x, and its slope along the path that the inner unknowns follow. */
static struct solver_sample take_sample(struct search *search, double x)
{
    struct job *job = search->job;
    const int axis = search->axis;
    job->x[axis] = x;
    search->inner = is_nested(job, axis) ? job->solve_from(job, axis - 1) : INVEOS_OK;
    evaluate_state(job->evaluator, job->x, job->needs, &search->state);
    struct jet jets[AXIS_COUNT] = {{0}};
    for (int a = 0; a <= axis; a++) {
        if (!is_unknown(job, a))
            continue;
        jets[a] = variable_along_mesh(job->evaluator, &search->state, job->problem->variable[a]);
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
    struct search *search = (struct search *)context;
    if (!search->sampled || x != search->sampled_at)
        search->sample = take_sample(search, x);
    search->sampled = true;
    search->sampled_at = x;
    return search->sample;
}

static bool is_out_of_reach(struct search *search, double x)
{
    sample(search, x);
    return search->inner == INVEOS_UNREACHABLE;
}

/* The places in a cell where the inner unknown, T, meets an edge of the table. */
struct kinks {
    const struct job *job;
    int axis, count;
    double x[COORDINATES], at[MAX_KINKS];
};

static struct solver_sample edge_residual(void *context, double x)
{
    struct kinks *kinks = (struct kinks *)context;
    const struct problem *problem = kinks->job->problem;
    struct state state;
    kinks->x[kinks->axis] = x;
    evaluate_state(kinks->job->evaluator, kinks->x, kinks->job->needs & ~(unsigned)NEED_MU_L,
                   &state);
    const struct jet variable =
        variable_along_mesh(kinks->job->evaluator, &state, problem->variable[AXIS_T]);
    return (struct solver_sample){variable.value - problem->target[AXIS_T],
                                  variable.slope[kinks->axis]};
}

static void add_kink(void *context, double x, bool rising)
{
    struct kinks *kinks = (struct kinks *)context;
    int k = kinks->count;
    (void)rising;
    if (k == MAX_KINKS)
        return;
    for (kinks->count++; k > 0 && kinks->at[k - 1] > x; k--)
        kinks->at[k] = kinks->at[k - 1];
    kinks->at[k] = x;
}

/* Scans one cell. A kink in the residual may hide a turn, so the scan stops on both sides of each.
 * Returns is_out_of_reach at the cell's end. */
static bool scan_cell(struct search *search, struct solver_scan *scan, bool out_of_reach,
                      double end)
{
    const struct job *job = search->job;
    const bool ends_out_of_reach = is_out_of_reach(search, end);
    const bool only_T_inside =
        is_unknown(job, AXIS_T) && (search->axis == AXIS_N || !is_unknown(job, AXIS_N));
    struct kinks kinks = {
        job, search->axis, 0, {0, job->x[AXIS_N], job->x[AXIS_Y], job->x[AXIS_Z]}};
    for (int side = 0; side < 2 && only_T_inside && (out_of_reach || ends_out_of_reach); side++) {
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
    return ends_out_of_reach;
}

/* Keeps the best root so far: a stable one first, then the nearest to the guess, or the lowest. */
static void take_root(struct search *search, const struct state *state, inveos_status inner,
                      bool rising)
{
    const struct job *job = search->job;
    const int axis = search->axis;
    const inveos_status rejection =
        state_is_covered(job->evaluator, state) ? inner : INVEOS_NOT_COVERED;
    if (rejection < 0) {
        double place[COORDINATES];
        state_place(state, place);
        search->rejection = rejection;
        search->rejected = place[axis];
        return;
    }
    const double guess = job->problem->guess[axis], at = state->x[axis];
    const bool stable = state_is_stable(job->evaluator, state) && (axis != AXIS_Y || rising);
    const double distance = !(guess > 0 && isfinite(guess)) ? at
                            : axis == AXIS_Y                ? fabs(at - guess)
                                                            : fabs(log(at) - log(guess));
    if (search->roots++ == 0 || stable > search->best_is_stable ||
        (stable == search->best_is_stable && distance < search->best_distance)) {
        state_place(state, search->best);
        search->best_inner = inner;
        search->best_distance = distance;
        search->best_is_stable = stable;
    }
}

static void consider(void *context, double x, bool rising)
{
    struct search *search = (struct search *)context;
    sample(search, x);
    struct state state = search->state;
    if (matches(search->job, &state, search->axis))
        take_root(search, &state, search->inner, rising);
    else if (is_nested(search->job, search->axis) &&
             newton_in_all(search->job, search->axis, &state))
        take_root(search, &state, search->inner < 0 ? INVEOS_OK : search->inner, rising);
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

static bool holds_targets(const struct fold *fold, const struct problem *problem)
{
    const double p = problem->target[AXIS_N], variable = problem->target[AXIS_T];
    return (p >= fold->p.low) & (p <= fold->p.high) & (variable >= fold->variable.low) &
           (variable <= fold->variable.high);
}

/* The residual of a nested search can vary far faster than the splines do. In degenerate matter, T
 * at fixed e crosses many of its own cells within one of the outer axis. This says whether the
 * residual might reach zero in a cell. */
static bool may_reach_zero(struct search *search, const struct solver_scan *scan, double end)
{
    const double safety = 4;
    const struct solver_sample first = scan->last, last = sample(search, end);
    return !(fmin(fabs(first.value), fabs(last.value)) >
             safety * ((end - scan->x) * (fabs(first.slope) + fabs(last.slope)) +
                       fabs(last.value - first.value)));
}

/* Scans a cell in steps so short that T moves by a part of one of its own cells at a time. */
static bool scan_in_small_steps(struct search *search, struct solver_scan *scan, bool out_of_reach,
                                double end)
{
    const struct evaluator *evaluator = search->job->evaluator;
    const double longest = (end - scan->x) / FINE_STEPS, shortest = 1e-9 * longest;
    double step = longest;
    for (int left = FINE_STEPS * evaluator->cell_count[AXIS_T]; scan->x < end; left--) {
        sample(search, scan->x);
        const double T = search->state.x[AXIS_T],
                     *node = evaluator->store->nodes[AXIS_T] + search->state.site.cell[AXIS_T];
        const double reach = fmax((node[evaluator->has_axis[AXIS_T]] - node[0]) / 4,
                                  T > evaluator->high[AXIS_T] ? T / 2 : 0);
        while (left > 0 && step > shortest) {
            sample(search, fmin(end, scan->x + step));
            if (fabs(search->state.x[AXIS_T] - T) <= reach ||
                !state_is_covered(evaluator, &search->state))
                break;
            step /= 2;
        }
        out_of_reach = scan_cell(search, scan, out_of_reach,
                                 fmin(end, fmax(scan->x + step, nextafter(scan->x, end))));
        step = fmin(2 * step, longest);
    }
    return out_of_reach;
}

/* A cell in which the residual cannot cross zero downwards is passed unseen. */
static struct solver_scan scan_table(struct search *search)
{
    const struct job *job = search->job;
    const int axis = search->axis, cells = job->evaluator->cell_count[axis];
    const double *nodes = job->evaluator->store->nodes[axis];
    struct solver_scan scan = begin_scan(search, nodes[0]);
    bool out_of_reach = is_out_of_reach(search, nodes[0]);
    for (int cell = 0; cell < cells; cell++) {
        if (search->folds && !holds_targets(&search->folds[cell], job->problem))
            continue;
        if (scan.x < nodes[cell]) {
            out_of_reach = is_out_of_reach(search, nodes[cell]);
            solver_scan_to(&scan, nodes[cell], false);
        }
        out_of_reach = is_nested(job, axis) && may_reach_zero(search, &scan, nodes[cell + 1])
                           ? scan_in_small_steps(search, &scan, out_of_reach, nodes[cell + 1])
                           : scan_cell(search, &scan, out_of_reach, nodes[cell + 1]);
    }
    if (scan.x < nodes[cells])
        solver_scan_to(&scan, nodes[cells], false);
    return scan;
}

/* Looks for roots in the extension, outwards from both ends in steps that grow. Moves `closest`
 * there if the residual is less. Returns whether a search stalled. */
static bool scan_extension(struct search *search, double *closest)
{
    const struct evaluator *evaluator = search->job->evaluator;
    const bool nested = is_nested(search->job, search->axis);
    double least = fabs(sample(search, *closest).value);
    bool stalled = false;
    for (int side = 0; side < 2; side++) {
        const double edge = side ? evaluator->high[search->axis] : evaluator->low[search->axis],
                     end = side ? edge * EXTENSION_REACH : edge / EXTENSION_REACH;
        double near = edge, factor = nested ? 2 : 1e3;
        while (edge > 0 && near != end && search->roots == 0) {
            const double far = side ? fmin(end, near * factor) : fmax(end, near / factor);
            struct solver_scan scan = begin_scan(search, fmin(near, far));
            solver_scan_to(&scan, fmax(near, far), nested);
            stalled |= scan.stalled;
            near = far;
            factor *= nested ? 1.2 : factor;
        }
        const double miss = fabs(sample(search, end).value);
        /* At the cold end the residual has settled to within rounding, so equal counts as less. */
        if (search->roots == 0 && miss <= least && !nested) {
            least = miss;
            *closest = end;
        }
    }
    return stalled;
}

/* A path of constant e, s or h that ends on a face of the table may only touch the target there. So
 * this tries the places on the faces that have either given value. */
struct face {
    struct search *search;
    int variable_axis, along;
    double edge;
};

static struct solver_sample face_residual(void *context, double x)
{
    const struct face *face = (const struct face *)context;
    const struct job *job = face->search->job;
    double place[COORDINATES] = {face->edge, face->edge, job->x[AXIS_Y], job->x[AXIS_Z]};
    struct state *state = &face->search->state;
    place[face->along] = x;
    face->search->sampled = false;
    evaluate_state(job->evaluator, place, job->needs, state);
    const struct jet variable =
        variable_along_mesh(job->evaluator, state, job->problem->variable[face->variable_axis]);
    return (struct solver_sample){variable.value - job->problem->target[face->variable_axis],
                                  variable.slope[face->along]};
}

static void consider_on_face(void *context, double x, bool rising)
{
    const struct face *face = (const struct face *)context;
    struct search *search = face->search;
    (void)rising;
    face_residual(context, x);
    struct state state = search->state;
    if (search->roots == 0 &&
        ((matches(search->job, &state, AXIS_T) && matches(search->job, &state, search->axis)) ||
         newton_in_all(search->job, search->axis, &state)))
        take_root(search, &state, INVEOS_OK, true);
}

static void scan_faces(struct search *search)
{
    const struct evaluator *evaluator = search->job->evaluator;
    for (int k = 0; k < 8 && search->roots == 0; k++) {
        const int fixed = k / 4, along = AXIS_T + AXIS_N - fixed;
        struct face face = {search, k / 2 % 2, along,
                            k % 2 ? evaluator->low[fixed] : evaluator->high[fixed]};
        struct solver_scan scan = {face_residual, consider_on_face, &face, evaluator->iterations};
        for (int node = 0; node <= evaluator->cell_count[along]; node++)
            solver_scan_to(&scan, evaluator->store->nodes[along][node], node > 0);
        consider_on_face(&face, scan.closest, true);
    }
}

/* Ends a search that came closest to a root at `closest`. */
static inveos_status conclude(struct search *search, double closest, bool stalled)
{
    struct job *job = search->job;
    const int axis = search->axis;
    if (search->roots == 0) /* a root on the edge, or one that only touches, changes no sign */
        consider(search, closest, true);
    if (search->roots == 0 && is_nested(job, axis) && axis == AXIS_N &&
        job->problem->variable[AXIS_T] != VARIABLE_DENSITY)
        scan_faces(search);
    if (search->roots == 0 &&
        search->folds && /* whose proof needs one root in T all along the path */
        ((job->evaluator->flags & (CELL_HOLE | CELL_UNPROVED)) ||
         job->problem->variable[AXIS_T] == VARIABLE_H)) {
        search->folds = NULL;
        stalled |= scan_table(search).stalled;
    }
    if (search->roots == 0 && axis != AXIS_Y && job->evaluator->outside == INVEOS_OUTSIDE_EXTEND)
        stalled |= scan_extension(search, &closest);
    job->pinned[axis] = search->roots == 0 && search->rejection == INVEOS_OK;
    if (search->roots == 0) {
        job->x[axis] = job->pinned[axis] ? closest : search->rejected;
        if (is_nested(job, axis))
            job->solve_from(job, axis - 1);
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

#if !SPLINE_ON_DEVICE
/* Newton-Raphson in T and density, from the guess if there is one and it leads to a root. */
static bool find_in_plane(const struct job *job, double x[COORDINATES], struct state *state)
{
    const struct evaluator *evaluator = job->evaluator;
    const struct problem *problem = job->problem;
    memcpy(x, job->x, sizeof job->x);
    memcpy(x, problem->guess, 2 * sizeof *x);
    bool is_found = x[AXIS_T] > 0 && evaluator_contains(evaluator, AXIS_T, x[AXIS_T]) &&
                    x[AXIS_N] > 0 && evaluator_contains(evaluator, AXIS_N, x[AXIS_N]) &&
                    newton_in_plane(job, x, state);
    if (!is_found) {
        start_table_guess(evaluator, problem->variable[AXIS_T], problem->target[AXIS_T],
                          problem->target[AXIS_N], x);
        is_found = newton_in_plane(job, x, state);
    }
    return is_found && state_is_covered(evaluator, state);
}

/* T and density from p and a variable. Newton's root is the only one unless a fold has the targets.
 */
static inveos_status search_plane(struct search *search, int fold_variable)
{
    struct job *job = search->job;
    const struct evaluator *evaluator = job->evaluator;
    const int row = fold_variable * evaluator->cell_count[AXIS_Y] +
                    spline_locate(&evaluator->locator[AXIS_Y], job->x[AXIS_Y]);
    double x[COORDINATES];
    struct state state;
    bool may_fold = false;
    const bool is_found = find_in_plane(job, x, &state);
    search->folds = evaluator->store->folds + (ptrdiff_t)row * evaluator->cell_count[AXIS_N];
    for (int cell = evaluator->fold_cells[row].first; cell <= evaluator->fold_cells[row].last;
         cell++)
        may_fold |= holds_targets(&search->folds[cell], job->problem);
    if (is_found && !may_fold) {
        memcpy(job->x, x, sizeof x);
        job->pinned[AXIS_T] = job->pinned[AXIS_N] = false;
        return INVEOS_OK;
    }
    const struct solver_scan scan = scan_table(search);
    if (is_found &&
        (search->roots == 0 || fabs(x[AXIS_T] - search->best[AXIS_T]) > same_root * x[AXIS_T] ||
         fabs(x[AXIS_N] - search->best[AXIS_N]) > same_root * x[AXIS_N])) {
        evaluate_state(evaluator, x, 0, &state);
        take_root(search, &state, INVEOS_OK, true);
    }
    return conclude(search, scan.closest, scan.stalled);
}
#endif

inveos_status search_axis(struct job *job, int axis, const struct solver_range *rising)
{
    struct search search = {.job = job, .axis = axis};
#if !SPLINE_ON_DEVICE
    const int fold_variable = fold_of_variable(job->problem->variable[AXIS_T]);
    if (axis == AXIS_N && job->problem->variable[AXIS_N] == VARIABLE_P && fold_variable >= 0 &&
        !job->evaluator->scales_density)
        return search_plane(&search, fold_variable);
#endif
    if (rising) {
        const double *nodes = job->evaluator->store->nodes[axis];
        struct solver_scan scan = begin_scan(&search, nodes[rising->first]);
        solver_scan_to(&scan, nodes[rising->last + 1], false);
        const bool is_whole = rising->last + 1 - rising->first == job->evaluator->cell_count[axis];
        if (search.roots == 0 && !is_whole)
            consider(&search, scan.closest, true);
        if (is_whole || search.roots > 0)
            return conclude(&search, scan.closest, scan.stalled);
    }
    const struct solver_scan scan = scan_table(&search);
    return conclude(&search, scan.closest, scan.stalled);
}

static struct solver_sample logarithmic_sample(void *context, double log_x)
{
    struct search *search = (struct search *)context;
    const double x = evaluator_clamp(search->job->evaluator, search->axis, exp(log_x)),
                 target = search->job->problem->target[search->axis];
    const struct solver_sample plain = sample(search, x);
    const double excess = plain.value / target, value = plain.value + target;
    return target > 0 && excess > -1
               ? (struct solver_sample){log1p(excess), x * plain.slope / value}
               : (struct solver_sample){plain.value, x * plain.slope};
}

inveos_status search_rising(struct job *job, int axis, double guess)
{
    const double last_step = 3e-8; /* what it leaves is rounding */
    const struct evaluator *evaluator = job->evaluator;
    struct search search = {.job = job, .axis = axis};
    double log_x = log(guess);
    if (!solver_newton(
            logarithmic_sample, &search,
            (struct solver_bracket){log(evaluator->low[axis]), log(evaluator->high[axis])},
            (struct solver_limits){evaluator->iterations, last_step, 0}, &log_x))
        return INVEOS_NOT_CONVERGED;
    const double x = evaluator_clamp(evaluator, axis, exp(log_x));
    if (is_nested(job, axis) ||
        !(fabs(search.sample.value) <= 2 * last_step * x * search.sample.slope))
        return conclude(&search, x, false);
    job->x[axis] = x;
    job->pinned[axis] = false;
    return INVEOS_OK;
}

inveos_status search_edge(struct job *job, int axis)
{
    struct search search = {.job = job, .axis = axis};
    return conclude(&search, job->x[axis], false);
}

static void ignore_root(void *context, double x, bool rising)
{
    (void)context, (void)x, (void)rising;
}

inveos_status energy_range(const struct evaluator *evaluator, const double x[COORDINATES],
                           double *low, double *high)
{
    const struct problem problem = {
        .variable = {VARIABLE_E, VARIABLE_COORDINATE, VARIABLE_COORDINATE, VARIABLE_COORDINATE}};
    struct job job = {
        .evaluator = evaluator, .problem = &problem, .x = {0, x[AXIS_N], x[AXIS_Y], x[AXIS_Z]}};
    struct search search = {.job = &job, .axis = AXIS_T};
    const double *nodes = evaluator->store->nodes[AXIS_T];
    const int cells = evaluator->cell_count[AXIS_T];
    const bool rises = !(evaluator->flags & CELL_UNPROVED_T);
    const int stride = rises && !(evaluator->flags & CELL_HOLE) ? cells : 1;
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
