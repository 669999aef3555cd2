#include "tests/flow.h"

#include "tests/random.h"

#include <float.h>
#include <math.h>

static long double product(const double g[6], const double a[3], const double b[3])
{
    static const int at[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};
    long double sum = 0;
    for (int k = 0; k < 9; k++)
        sum += (long double)g[at[k / 3][k % 3]] * a[k / 3] * b[k % 3];
    return sum;
}

static void random_vector(const double metric[6], double length, uint64_t *seed, double a[3])
{
    for (int k = 0; k < 3; k++)
        a[k] = 2 * random_unit(seed) - 1;
    const double scale = length / sqrt((double)product(metric, a, a));
    for (int k = 0; k < 3; k++)
        a[k] *= scale;
}

/* From the stress-energy tensor, with the comoving field b (Anton et al. 2006). */
static void conserve(struct flow *flow)
{
    inveos_primitives *x = &flow->truth;
    const long double W = 1 / sqrtl(1 - product(flow->metric, x->v, x->v)),
                      b0 = W * product(flow->metric, flow->B, x->v),
                      b2 = (product(flow->metric, flow->B, flow->B) + b0 * b0) / (W * W),
                      inertia = (x->rho * (1.0L + x->e) + x->p + b2) * W * W;
    x->W = (double)W;
    flow->conserved.D = (double)(x->rho * W);
    flow->conserved.DYq = (double)(x->rho * W * x->Yq);
    flow->conserved.tau = (double)(inertia - x->p - b2 / 2 - b0 * b0 - x->rho * W);
    for (int k = 0; k < 3; k++) {
        const double unit[3] = {k == 0, k == 1, k == 2};
        const long double v = product(flow->metric, x->v, unit);
        flow->conserved.S[k] =
            (double)(inertia * v - b0 * (product(flow->metric, flow->B, unit) / W + b0 * v));
    }
}

struct flow flow_at(const inveos_store *store, const double x[3], double W, double magnetisation,
                    int is_flat, uint64_t *seed)
{
    const inveos_quantity given[] = {INVEOS_T, INVEOS_RHO, INVEOS_YQ},
                          wanted[] = {INVEOS_E, INVEOS_P, INVEOS_DE_DT, INVEOS_DP_DE,
                                      INVEOS_DP_DRHO_E};
    double v[5] = {0};
    inveos_query *query = NULL;
    inveos_query_create(store, given, 3, wanted, 5, &query, NULL);
    inveos_query_point(query, x, NULL, v);
    inveos_query_free(query);
    struct flow flow = {
        {x[1], {0}, W, x[0], v[0], v[1], x[2]}, .metric = {1, 0, 0, 1, 0, 1}, v[2], v[3], v[4]};
    for (int k = 0; !is_flat && k < 6; k++)
        flow.metric[k] =
            flow.metric[k] > 0 ? 1 + 2 * random_unit(seed) : 0.6 * random_unit(seed) - 0.3;
    random_vector(flow.metric, sqrt(1 - 1 / (W * W)), seed, flow.truth.v);
    random_vector(flow.metric, 1, seed, flow.B);
    const double along = (double)product(flow.metric, flow.B, flow.truth.v),
                 strength = sqrt(2 * magnetisation * fabs(v[1]) / (1 / (W * W) + along * along));
    for (int k = 0; k < 3; k++)
        flow.B[k] *= strength;
    conserve(&flow);
    return flow;
}

struct flow flow_at_random(const inveos_store *store, uint64_t *seed)
{
    const inveos_quantity axes[] = {INVEOS_T, INVEOS_RHO, INVEOS_YQ};
    double x[3];
    for (int axis = 0; axis < 3; axis++) {
        double low = 1, high = 1;
        inveos_axis_range(store, axes[axis], &low, &high);
        x[axis] = (axis < 2 ? random_scale : random_between)(seed, low, high);
    }
    const double W = 1 + random_scale(seed, 1e-6, 99), u = random_unit(seed);
    return flow_at(store, x, W, u < 0.25 ? 0 : 1e-6 * pow(1e10, (u - 0.25) / 0.75), 0, seed);
}

/* A rounding of tau and S changes W by W^2 times its share of the fluid's own energy. */
double flow_error(const struct flow *flow, const inveos_primitives *found)
{
    const inveos_primitives *x = &flow->truth;
    const double h = 1 + x->e + x->p / x->rho, total = 1 + flow->conserved.tau / flow->conserved.D;
    const double share = DBL_EPSILON * x->W * x->W * fmax(1, total / (h * x->W)), e = share * h,
                 p = fabs(flow->dp_de) * e + share * (fabs(flow->dp_drho) * x->rho + fabs(x->p)),
                 heat = e + share * fabs(flow->dp_drho * x->rho / flow->dp_de);
    double worst = fmax(fabs(found->rho / x->rho - 1) / share, fabs(found->e - x->e) / e);
    worst = fmax(worst, fmax(fabs(found->p - x->p) / p,
                             fabs(found->T - x->T) / (heat / flow->cv + share * x->T)));
    for (int k = 0; k < 3; k++)
        worst = fmax(worst, fabs(found->v[k] - x->v[k]) / share);
    return worst;
}

struct flow_tally flow_trial(const inveos_store *store, size_t count, uint64_t seed)
{
    struct flow_tally tally = {0};
    for (size_t k = 0; k < count; k++) {
        const struct flow flow = flow_at_random(store, &seed);
        inveos_primitives found;
        const inveos_status status =
            inveos_recover(store, NULL, &flow.conserved, flow.B, flow.metric,
                           k % 2 ? 0 : 7 * flow.truth.T, &found);
        tally.failures += status < 0;
        tally.corrected += found.corrections != 0;
        tally.worst_error = fmax(tally.worst_error, flow_error(&flow, &found));
    }
    return tally;
}
