#include "compose/equilibrium.h"

#include "solvers/newton.h"

struct search {
    const struct interpolant *matter;
    double *x, entropy;
    bool beta;
    enum point_outcome inner;
    struct jet mu_l; /* at the last Yq that was tried */
    double last_Y;   /* the last root, or NaN */
};

/* Without a root, *x is the end that comes nearer. The ends move inwards past any holes. */
static enum point_outcome find_root(struct search *search, solver_function *function, int axis,
                                    double start, double *x)
{
    const double *nodes = search->matter->table->nodes[axis];
    int low = 0, high = search->matter->table->count[axis] - 1;
    double bottom = nodes[low], top = nodes[high];
    struct solver_sample lower = function(search, bottom), upper = function(search, top);
    while (isnan(lower.value) && ++low < high)
        lower = function(search, bottom = nodes[low]);
    while (isnan(upper.value) && --high > low) /* a node belongs to the cell above it */
        upper = function(search, top = nextafter(nodes[high], -INFINITY));
    if (low >= high)
        return POINT_IN_HOLE;
    *x = fabs(lower.value) < fabs(upper.value) ? bottom : top;
    if (lower.value == 0 || upper.value == 0)
        return POINT_FOUND;
    if ((lower.value < 0) == (upper.value < 0))
        return axis == AXIS_Y ? POINT_NO_BETA : POINT_NO_ENTROPY;
    const struct solver_bracket bracket = {lower.value < 0 ? bottom : top,
                                           lower.value < 0 ? top : bottom};
    *x = start; /* the error left is about the square of the last step */
    return solver_newton(function, search, bracket,
                         (struct solver_limits){SOLVER_ITERATIONS, 0, 1e-9}, x)
               ? POINT_FOUND
               : POINT_IN_HOLE;
}

static struct solver_sample lepton_potential(void *context, double Y)
{
    struct search *search = context;
    search->x[AXIS_Y] = Y;
    return search->matter->probe(search->matter->context, search->x, STORED_MU_L, &search->mu_l)
               ? (struct solver_sample){search->mu_l.value, search->mu_l.slope[AXIS_Y]}
               : (struct solver_sample){NAN, NAN};
}

static enum point_outcome find_beta(struct search *search)
{
    double Y = search->x[AXIS_Y];
    const enum point_outcome outcome =
        find_root(search, lepton_potential, AXIS_Y, search->last_Y, &Y);
    search->x[AXIS_Y] = Y;
    search->last_Y = outcome == POINT_FOUND ? Y : NAN;
    return outcome;
}

/* Where there is no equilibrium, Yq rests on the edge, which keeps the entropy continuous. */
static struct solver_sample entropy_excess(void *context, double T)
{
    struct search *search = context;
    struct jet s;
    search->x[AXIS_T] = T;
    search->inner = search->beta ? find_beta(search) : POINT_FOUND;
    if (search->inner == POINT_IN_HOLE ||
        !search->matter->probe(search->matter->context, search->x, STORED_S, &s))
        return (struct solver_sample){NAN, NAN};
    const double Y_by_T = search->beta && search->inner == POINT_FOUND
                              ? -search->mu_l.slope[AXIS_T] / search->mu_l.slope[AXIS_Y]
                              : 0;
    return (struct solver_sample){s.value - search->entropy,
                                  s.slope[AXIS_T] + s.slope[AXIS_Y] * Y_by_T};
}

enum point_outcome equilibrate(const struct interpolant *matter, bool beta, bool entropy,
                               double x[AXIS_COUNT])
{
    struct search search = {matter, x, x[AXIS_T], beta, .last_Y = NAN};
    if (entropy) {
        double T = NAN;
        const enum point_outcome outcome = find_root(&search, entropy_excess, AXIS_T, NAN, &T);
        x[AXIS_T] = T;
        if (outcome != POINT_FOUND)
            return outcome;
    }
    return beta ? find_beta(&search) : POINT_FOUND;
}
