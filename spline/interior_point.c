/* The primal-dual predictor-corrector method of Mehrotra (1992), in the form for quadratic
 * programs of Nocedal and Wright (2006), section 16.6. With slacks z > 0 and multipliers
 * lambda > 0 it takes Newton steps on
 *
 *   A'A x = G' lambda,   G x + slack = z,   z lambda = a target that falls. */
#include "spline/interior_point.h"

#include "spline/band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_STEPS = 80 };

/* A step goes this share of the way to the nearest z = 0 or lambda = 0. */
static const double step_share = 0.99;

/* The diagonal is raised by the least share that rounding lets the factorisation through with. */
static const double first_ridge = 1e-14, last_ridge = 1e-6, ridge_growth = 30;

/* This times |x|^2 is added to |A x|^2. Without it, the first steps would carry x far along the
 * directions that rounding hides in A'A, and nothing would bring it back. */
static const double anchor = 1e-12;

/* Below this times the squared violation, lambda / z would drown A'A in rounding. */
static const double least_gap = 1e-14;

/* Multipliers that outgrow their start by this factor show that the inequalities conflict. */
static const double runaway_multiplier = 1e14;

struct iterate {
    const struct sparse *A, *G;
    size_t unknowns, inequalities;
    struct band objective, system; /* A'A, and the factor of A'A + G' diag(lambda / z) G */
    double ridge;

    double *x, *dx, *scale, *gradient;                    /* for each unknown */
    double *slack, *z, *dz, *lambda, *dlambda, *residual; /* for each inequality */
    double *product, *work;                               /* likewise */
    double *A_x;
};

/* Gives A'A a unit diagonal, and the rows of G unit length. */
static void equilibrate(struct inequality_problem *problem, const struct iterate *it)
{
    struct sparse_entry *a = problem->A.entries, *g = problem->G.entries;
    for (size_t k = 0; k < problem->A.entry_count; k++)
        it->scale[a[k].column] += a[k].value * a[k].value;
    for (size_t k = 0; k < it->unknowns; k++)
        it->scale[k] = it->scale[k] > 0 ? 1 / sqrt(it->scale[k]) : 0;
    for (size_t k = 0; k < problem->A.entry_count; k++)
        a[k].value *= it->scale[a[k].column];
    for (size_t row = 0; row < it->inequalities; row++) {
        double length = 0;
        for (size_t k = sparse_row_begin(it->G, row); k < it->G->end[row]; k++) {
            g[k].value *= it->scale[g[k].column];
            length = hypot(length, g[k].value);
        }
        length = length > 0 ? length : 1;
        for (size_t k = sparse_row_begin(it->G, row); k < it->G->end[row]; k++)
            g[k].value /= length;
        it->slack[row] = problem->slack[row] / length;
    }
}

/* A start on the scale of the worst violation converges; a smaller one stalls at the boundary.
 * Returns that scale. */
static double start(const struct iterate *it)
{
    double worst = 1;
    for (size_t k = 0; k < it->inequalities; k++)
        worst = fmax(worst, -it->slack[k]);
    for (size_t k = 0; k < it->inequalities; k++) {
        it->z[k] = fmax(fabs(it->slack[k]), worst);
        it->lambda[k] = worst * worst / it->z[k];
    }
    return worst;
}

/* Sets the residual G x + slack - z, and returns whether x meets every inequality. */
static bool find_residual(const struct iterate *it)
{
    bool feasible = true;
    sparse_multiply(it->G, it->x, it->residual);
    for (size_t k = 0; k < it->inequalities; k++) {
        feasible &= it->residual[k] + it->slack[k] > 0;
        it->residual[k] += it->slack[k] - it->z[k];
    }
    return feasible;
}

static bool factorise(struct iterate *it)
{
    for (size_t k = 0; k < it->inequalities; k++)
        it->work[k] = it->lambda[k] / it->z[k];
    while (it->ridge <= last_ridge) {
        memcpy(it->system.values, it->objective.values, band_size(&it->system) * sizeof(double));
        band_add_squares(&it->system, it->G, it->work);
        if (band_factorise(&it->system, it->ridge))
            return true;
        it->ridge *= ridge_growth;
    }
    return false;
}

/* The Newton step that aims z lambda at `product`. Returns the longest that keeps both positive. */
static double find_direction(const struct iterate *it)
{
    for (size_t k = 0; k < it->inequalities; k++)
        it->work[k] = (it->product[k] - it->lambda[k] * it->residual[k]) / it->z[k];
    for (size_t k = 0; k < it->unknowns; k++)
        it->dx[k] = -it->gradient[k];
    sparse_add_transposed(it->G, it->work, it->dx);
    band_solve(&it->system, it->dx);
    sparse_multiply(it->G, it->dx, it->dz);
    double length = INFINITY;
    for (size_t k = 0; k < it->inequalities; k++) {
        it->dz[k] += it->residual[k];
        it->dlambda[k] = (it->product[k] - it->lambda[k] * it->dz[k]) / it->z[k] - it->lambda[k];
        if (it->z[k] + length * it->dz[k] < 0)
            length = -it->z[k] / it->dz[k];
        if (it->lambda[k] + length * it->dlambda[k] < 0)
            length = -it->lambda[k] / it->dlambda[k];
    }
    return length;
}

/* The mean of z lambda after a step of this length. */
static double mean_product(const struct iterate *it, double length)
{
    double sum = 0;
    for (size_t k = 0; k < it->inequalities; k++)
        sum += (it->z[k] + length * it->dz[k]) * (it->lambda[k] + length * it->dlambda[k]);
    return sum / (double)it->inequalities;
}

static void take_step(const struct iterate *it, double mean, double least_target)
{
    /* 1. The gradient comes from A itself, which corrects what rounding in A'A cost earlier. */
    sparse_multiply(it->A, it->x, it->A_x);
    for (size_t k = 0; k < it->unknowns; k++)
        it->gradient[k] = anchor * it->x[k];
    sparse_add_transposed(it->A, it->A_x, it->gradient);

    /* 2. The predictor aims at z lambda = 0. How far it gets sets the target. */
    memset(it->product, 0, it->inequalities * sizeof(double));
    const double predicted = fmin(1, find_direction(it));
    const double reduction = mean_product(it, predicted) / mean;
    const double target = fmax(least_target, mean * reduction * reduction * reduction);

    /* 3. The corrector aims at that, and allows for the predictor's second-order term. */
    for (size_t k = 0; k < it->inequalities; k++)
        it->product[k] = target - predicted * it->dz[k] * it->dlambda[k];
    const double length = fmin(1, step_share * find_direction(it));
    for (size_t k = 0; k < it->unknowns; k++)
        it->x[k] += length * it->dx[k];
    for (size_t k = 0; k < it->inequalities; k++) {
        it->z[k] += length * it->dz[k];
        it->lambda[k] += length * it->dlambda[k];
    }
}

static enum spline_result iterate(struct iterate *it, double wanted_gap)
{
    const double violation = start(it), gap = fmax(wanted_gap, least_gap * violation * violation);
    for (int step = 0; step < MAX_STEPS; step++) {
        const bool feasible = find_residual(it);
        const double mean = mean_product(it, 0);
        if (feasible && (step == 0 || mean < gap))
            return SPLINE_OK;
        double greatest = 0;
        for (size_t k = 0; k < it->inequalities; k++)
            greatest = fmax(greatest, it->lambda[k]);
        if (!isfinite(mean) || greatest > runaway_multiplier * violation || !factorise(it))
            return SPLINE_INFEASIBLE;
        take_step(it, mean, gap / 2);
    }
    return find_residual(it) ? SPLINE_OK : SPLINE_INFEASIBLE;
}

static double *allocate_vectors(struct iterate *it)
{
    double **const of_unknowns[] = {&it->dx, &it->scale, &it->gradient};
    double **const of_inequalities[] = {&it->slack,   &it->z,        &it->dz,      &it->lambda,
                                        &it->dlambda, &it->residual, &it->product, &it->work};
    const size_t kinds[] = {sizeof of_unknowns / sizeof of_unknowns[0],
                            sizeof of_inequalities / sizeof of_inequalities[0]};
    double *block = calloc(kinds[0] * it->unknowns + kinds[1] * it->inequalities + it->A->rows,
                           sizeof(double)),
           *next = block;
    for (size_t k = 0; block && k < kinds[0]; k++, next += it->unknowns)
        *of_unknowns[k] = next;
    for (size_t k = 0; block && k < kinds[1]; k++, next += it->inequalities)
        *of_inequalities[k] = next;
    it->A_x = next;
    return block;
}

enum spline_result interior_point_solve(struct inequality_problem *problem, double *x)
{
    struct iterate it = {.A = &problem->A,
                         .G = &problem->G,
                         .unknowns = (size_t)problem->unknowns,
                         .inequalities = problem->G.rows,
                         .ridge = first_ridge,
                         .x = x};
    const struct sparse *const matrices[] = {it.A, it.G};
    memset(x, 0, it.unknowns * sizeof *x);
    if (it.inequalities == 0)
        return SPLINE_OK;
    double *vectors = allocate_vectors(&it);
    enum spline_result result = vectors ? SPLINE_OK : SPLINE_NO_MEMORY;
    for (int k = 0; k < 2 && result == SPLINE_OK; k++)
        result = band_create(k ? &it.system : &it.objective, problem->unknowns, matrices, 2,
                             problem->most_band_values);
    if (result == SPLINE_OK) {
        equilibrate(problem, &it);
        band_add_squares(&it.objective, it.A, NULL);
        band_add_identity(&it.objective, anchor);
        result = iterate(&it, problem->gap);
        for (size_t k = 0; k < it.unknowns; k++)
            x[k] *= it.scale[k];
    }
    band_free(&it.objective);
    band_free(&it.system);
    free(vectors);
    return result;
}
