/* The recovery of one point's primitive variables. It asks its caller for one state of the matter
 * at a time, so that a batch can find those of many points together:
 *
 *   for (recovery_begin(...); !r.is_done; recovery_advance(...))
 *       find the state at r.density, r.energy and r.Yq, with the energy held to the table's range
 *
 * Each state, with its derivatives, gives a linear equation of state. The next trial is the root of
 * the master function with that one, so the search converges as Newton-Raphson's does. */
#ifndef THERMO_RECOVERY_H
#define THERMO_RECOVERY_H

#include "inveos.h"
#include "thermo/master.h"

/* The table's bounds and the caller's policy, in geometric units. */
struct recovery_limits {
    double least_density, greatest_density, least_Yq, greatest_Yq, h0;
    double strict_density, greatest_W;
    bool is_densitised;
};

/* The order of the quantities in a state of the matter. */
enum {
    MATTER_T,
    MATTER_P,
    MATTER_E,
    MATTER_DP_DT,
    MATTER_DP_DRHO,
    MATTER_DE_DT,
    MATTER_DE_DRHO,
    MATTER_VALUES
};

struct recovery {
    double density, energy, Yq, guess; /* what it asks for */
    bool is_done;
    inveos_status status;
    inveos_primitives result;

    struct master master;
    double along[3], across[3]; /* the parts of r, with upper indices */
    struct trial_state trial;
    struct solver_bracket bracket;
    double last_step, step_before;
    int evaluations;
    int cut;      /* -1 or 1 if the trial was moved to the table's least or greatest density */
    bool is_last; /* the velocity is settled, and only the state is wanted */
};

enum { RECOVERY_EVALUATIONS = 150 };

/* A state is corrected by its derivatives if T and rho change by less than this share, which leaves
 * an error of its square. */
#define RECOVERY_LAST_CHANGE 1e-7

/* The roundings that a sum of the conserved variables may have gathered. */
#define RECOVERY_ROUNDING (16 * DBL_EPSILON)

/* The limit of q, r and b^2, whose products would overflow. */
#define RECOVERY_GREATEST 1e100

/* A metric is gamma_xx, xy, xz, yy, yz and zz. */
SPLINE_INLINE void metric_apply(const double *g, const double *a, double *to)
{
    to[0] = g[0] * a[0] + g[1] * a[1] + g[2] * a[2];
    to[1] = g[1] * a[0] + g[3] * a[1] + g[4] * a[2];
    to[2] = g[2] * a[0] + g[4] * a[1] + g[5] * a[2];
}

SPLINE_INLINE double dot_product(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Returns the determinant, or NaN unless the metric is positive definite. */
SPLINE_INLINE double metric_invert(const double *g, double *inverse)
{
    const double minors[6] = {g[3] * g[5] - g[4] * g[4], g[2] * g[4] - g[1] * g[5],
                              g[1] * g[4] - g[2] * g[3], g[0] * g[5] - g[2] * g[2],
                              g[1] * g[2] - g[0] * g[4], g[0] * g[3] - g[1] * g[1]};
    const double determinant = dot_product(g, minors), scale = 1 / determinant;
    for (int k = 0; k < 6; k++)
        inverse[k] = minors[k] * scale;
    return g[0] > 0 && minors[5] > 0 && determinant > 0 && determinant <= DBL_MAX ? determinant
                                                                                  : NAN;
}

SPLINE_INLINE double recovery_clamp(double x, double low, double high)
{
    return x > high ? high : x >= low ? x : low;
}

/* Narrows the table's limits by a caller's options. Returns whether those are valid. */
SPLINE_INLINE bool recovery_choose_limits(struct recovery_limits *limits,
                                          const inveos_recovery_options *options)
{
    const double default_W = 1000;
    limits->least_density =
        recovery_clamp(options->atmosphere_density, limits->least_density, INFINITY);
    limits->strict_density = options->strict_density > 0 ? options->strict_density : INFINITY;
    limits->greatest_W = options->greatest_W > 0 ? options->greatest_W : default_W;
    limits->is_densitised = options->densitised != 0;
    return options->atmosphere_density >= 0 && limits->least_density < limits->greatest_density &&
           options->strict_density >= 0 && (options->greatest_W == 0 || options->greatest_W >= 1);
}

SPLINE_INLINE inveos_conserved conserved_of(const inveos_primitives *state, const double *B,
                                            const double *metric)
{
    const double flat[6] = {1, 0, 0, 1, 0, 1}, none[3] = {0, 0, 0}, *field = B ? B : none;
    double v_lower[3], B_lower[3];
    metric_apply(metric ? metric : flat, state->v, v_lower);
    metric_apply(metric ? metric : flat, field, B_lower);
    const double v2 = dot_product(state->v, v_lower), B2 = dot_product(field, B_lower),
                 vB = dot_product(field, v_lower), W2 = 1 / (1 - v2), W = sqrt(W2);
    inveos_conserved u;
    u.D = state->rho * W;
    u.DYq = u.D * state->Yq;
    u.tau = W2 * (state->rho * state->e + v2 * (state->p + u.D / (1 + W))) +
            (B2 * (1 + v2) - vB * vB) / 2;
    for (int k = 0; k < 3; k++)
        u.S[k] =
            (W2 * (state->rho * (1 + state->e) + state->p) + B2) * v_lower[k] - vB * B_lower[k];
    return u;
}

SPLINE_OUTLINE void recovery_fail(struct recovery *r, inveos_status status)
{
    const inveos_primitives none = {NAN, {NAN, NAN, NAN}, NAN, NAN, NAN, NAN, NAN, 0, 0};
    r->result = none;
    r->status = status;
    r->is_done = true;
}

/* Asks for the coldest matter of the atmosphere's density, at rest. */
SPLINE_OUTLINE void recovery_take_atmosphere(struct recovery *r,
                                             const struct recovery_limits *limits)
{
    r->result.corrections = INVEOS_CORRECTED_ATMOSPHERE;
    r->result.v[0] = r->result.v[1] = r->result.v[2] = 0;
    r->result.W = 1;
    r->density = limits->least_density;
    r->energy = -1;
    r->is_last = true;
}

SPLINE_INLINE struct solver_sample excess_of_speed(void *context, double mu)
{
    const struct recovery *r = (const struct recovery *)context;
    const struct trial_state t = master_trial(&r->master, mu);
    const double w = r->density / r->master.D;
    const struct solver_sample sample = {t.v2 - (1 - w) * (1 + w), t.v2_slope};
    return sample;
}

/* Moves the trial to the mu at which D / W is r->density, as the paper cuts its bracket. */
SPLINE_OUTLINE void recovery_cut(struct recovery *r)
{
    const struct solver_limits limits = {SOLVER_ITERATIONS, 0, 1e-12};
    const struct solver_bracket all = {0, 1 / r->master.h0};
    double mu = r->trial.mu;
    solver_newton(excess_of_speed, r, all, limits, &mu);
    const struct trial_state t = master_trial(&r->master, mu);
    if (!t.is_beyond)
        r->trial = t;
}

SPLINE_INLINE void recovery_ask(struct recovery *r, const struct recovery_limits *limits)
{
    const double density = r->master.D / r->trial.W;
    r->density = recovery_clamp(density, limits->least_density, limits->greatest_density);
    r->cut = (density > r->density) - (density < r->density);
    if (r->cut)
        recovery_cut(r);
    r->energy = r->trial.e;
}

/* Sets the master function. Returns false for an input that is no number, or a metric that is none.
 */
SPLINE_INLINE bool recovery_reduce(struct recovery *r, bool is_densitised,
                                   const inveos_conserved *u, const double *B, const double *metric)
{
    struct master *master = &r->master;
    double inverse[6], lower[3], b_lower[3] = {0, 0, 0}, b[3] = {0, 0, 0};
    const double determinant = metric ? metric_invert(metric, inverse) : 1,
                 volume = is_densitised ? 1 / sqrt(determinant) : 1, per_mass = 1 / u->D;
    for (int k = 0; k < 3; k++) {
        r->across[k] = lower[k] = u->S[k] * per_mass;
        b_lower[k] = b[k] = B ? B[k] * volume : 0;
    }
    if (metric) {
        metric_apply(inverse, lower, r->across);
        metric_apply(metric, b, b_lower);
    }
    const double B2 = dot_product(b, b_lower), share = B2 > 0 ? dot_product(lower, b) / B2 : 0;
    for (int k = 0; k < 3; k++) {
        r->along[k] = share * b[k];
        r->across[k] -= r->along[k];
        lower[k] -= share * b_lower[k];
    }
    master->D = u->D * volume;
    master->q = u->tau * per_mass;
    master->b2 = B2 / master->D;
    master->along2 = share * share * B2;
    master->across2 = fabs(dot_product(lower, r->across));
    r->Yq = u->DYq * per_mass;
    return 0 * (u->D + u->tau + u->DYq) + 0 * (u->S[0] + u->S[1] + u->S[2]) +
               0 * (B2 + determinant) ==
           0;
}

/* B and the metric may be NULL. The first trial is the root for a gas with p = rho e / 3. */
SPLINE_INLINE void recovery_begin(struct recovery *r, const struct recovery_limits *limits,
                                  const inveos_conserved *u, const double *B, const double *metric,
                                  double guess)
{
    struct master *master = &r->master;
    r->is_done = r->is_last = false;
    r->evaluations = r->result.reserved = 0;
    r->guess = guess;
    if (!recovery_reduce(r, limits->is_densitised, u, B, metric)) {
        recovery_fail(r, INVEOS_BAD_INPUT);
        return;
    }
    const double Yq = r->Yq, r2 = master->along2 + master->across2;
    r->Yq = recovery_clamp(Yq, limits->least_Yq, limits->greatest_Yq);
    r->result.corrections =
        limits->least_Yq < limits->greatest_Yq && fabs(Yq - r->Yq) > RECOVERY_ROUNDING
            ? INVEOS_CORRECTED_YQ
            : 0;
    if (master->D < limits->least_density * (1 - RECOVERY_ROUNDING)) {
        recovery_take_atmosphere(r, limits);
        return;
    }
    const struct local_matter gas = {1 / master->D, 0, 0, 0, 0, 1.0 / 3, 0, INFINITY};
    const double least_hW = sqrt(limits->h0 * limits->h0 + r2) * (1 + 1e-9);
    master->h0 = limits->h0;
    r->bracket.negative = 0;
    r->bracket.positive = 1 / limits->h0;
    r->last_step = r->step_before = INFINITY;
    r->trial = master_trial(master, 1 / (1 + master->q > least_hW ? 1 + master->q : least_hW));
    if (r->trial.is_beyond || !(fabs(master->q) + master->b2 + least_hW <= RECOVERY_GREATEST)) {
        recovery_fail(r, INVEOS_BAD_INPUT);
        return;
    }
    r->trial = master_root(master, &gas, r->bracket, r->trial, 0.1);
    recovery_ask(r, limits);
}

/* How far rounding in the conserved variables can move e. */
SPLINE_INLINE double recovery_energy_noise(const struct recovery *r)
{
    const struct trial_state *t = &r->trial;
    return RECOVERY_ROUNDING * t->W * t->W *
           (t->W * (1 + fabs(t->k)) + fabs(r->master.q) + r->master.b2);
}

SPLINE_INLINE struct local_matter recovery_matter(const struct recovery *r, const double *state)
{
    const double volume = 1 / r->density, work = state[MATTER_P] * volume,
                 excess = r->energy - state[MATTER_E],
                 tolerance = 1e-10 * (fabs(state[MATTER_E]) +
                                      state[MATTER_T] * state[MATTER_DE_DT] + fabs(work));
    const struct local_matter local = {
        volume,
        state[MATTER_E],
        work,
        state[MATTER_DE_DRHO] * r->density,
        state[MATTER_DP_DRHO] - work,
        state[MATTER_DE_DT] > 0 ? state[MATTER_DP_DT] * volume / state[MATTER_DE_DT] : 0,
        excess < -tolerance ? 0 : -INFINITY,
        excess > tolerance ? 0 : INFINITY};
    return local;
}

SPLINE_INLINE void recovery_conclude(struct recovery *r, const struct recovery_limits *limits)
{
    const int severe = INVEOS_CORRECTED_ENERGY_HIGH | INVEOS_CORRECTED_SPEED | INVEOS_CORRECTED_YQ;
    r->result.Yq = r->Yq;
    r->status = r->result.corrections ? INVEOS_CLAMPED : r->status;
    r->is_done = true;
    if ((r->result.corrections & severe) && r->result.rho > limits->strict_density)
        recovery_fail(r, INVEOS_UNREACHABLE);
}

SPLINE_INLINE void recovery_take_state(struct recovery *r, const double *state)
{
    r->result.rho = r->density;
    r->result.T = state[MATTER_T];
    r->result.e = state[MATTER_E];
    r->result.p = state[MATTER_P];
}

/* The trial is the root. One that is too fast is slowed, with the same D, and needs its state. */
SPLINE_INLINE void recovery_settle(struct recovery *r, const struct recovery_limits *limits,
                                   double excess)
{
    const struct trial_state *t = &r->trial;
    const bool is_too_fast = t->W > limits->greatest_W;
    const double W = r->result.W = is_too_fast ? limits->greatest_W : t->W,
                 scale = is_too_fast ? t->mu * sqrt((1 - 1 / (W * W)) / t->v2) : t->mu;
    for (int k = 0; k < 3; k++)
        r->result.v[k] = scale * (r->along[k] + t->x * r->across[k]);
    if (excess != 0 && fabs(excess) > recovery_energy_noise(r))
        r->result.corrections |=
            excess < 0 ? INVEOS_CORRECTED_ENERGY_LOW : INVEOS_CORRECTED_ENERGY_HIGH;
    if (!is_too_fast) {
        recovery_conclude(r, limits);
        return;
    }
    r->result.corrections |= INVEOS_CORRECTED_SPEED;
    r->density = r->master.D / W;
    r->energy = r->result.e;
    r->is_last = true;
    if (r->density > limits->greatest_density)
        recovery_fail(r, INVEOS_OUTSIDE);
}

/* Takes the next trial, or bisects if the steps do not shrink. */
SPLINE_INLINE void recovery_move(struct recovery *r, const struct trial_state *next)
{
    const double from = r->trial.mu;
    if (fabs(next->mu - from) < r->step_before / 2 && next->mu != from) {
        r->trial = *next;
    } else {
        for (int halving = 0; halving < SOLVER_ITERATIONS; halving++) {
            const struct trial_state middle =
                master_trial(&r->master, solver_middle(r->bracket.negative, r->bracket.positive));
            if (!middle.is_beyond) {
                r->trial = middle;
                break;
            }
            r->bracket.positive = middle.mu;
        }
    }
    r->step_before = r->last_step;
    r->last_step = fabs(r->trial.mu - from);
}

/* Takes the state that was asked for, in the order of MATTER_T and the rest, and its status. */
SPLINE_INLINE void recovery_advance(struct recovery *r, const struct recovery_limits *limits,
                                    const double *state, inveos_status status)
{
    if (status < 0 || ++r->evaluations > RECOVERY_EVALUATIONS) {
        recovery_fail(r, status < 0 ? status : INVEOS_NOT_CONVERGED);
        return;
    }
    r->status = status == INVEOS_CLAMPED ? INVEOS_OK : status;
    r->guess = state[MATTER_T];
    recovery_take_state(r, state);
    if (r->is_last) {
        recovery_conclude(r, limits);
        return;
    }
    const struct local_matter local = recovery_matter(r, state);
    const double mu = r->trial.mu, residual = master_residual(&r->master, &local, &r->trial).value;
    *(residual < 0 ? &r->bracket.negative : &r->bracket.positive) = mu;
    const struct trial_state next = master_root(&r->master, &local, r->bracket, r->trial, 1e-3);
    const struct local_change change = local_change_at(&r->master, &local, &next);
    const double warming = change.heat == 0 ? 0 : change.heat / state[MATTER_DE_DT];
    if (fabs(change.compression) <= RECOVERY_LAST_CHANGE &&
        fabs(next.mu - mu) <= RECOVERY_LAST_CHANGE * mu &&
        fabs(warming) <= RECOVERY_LAST_CHANGE * state[MATTER_T]) {
        r->trial = next;
        r->result.rho =
            recovery_clamp(r->master.D / next.W, limits->least_density, limits->greatest_density);
        r->result.T += warming;
        r->result.e = change.e;
        r->result.p = change.work * r->result.rho;
        recovery_settle(r, limits, change.excess);
    } else if (fabs(next.mu - mu) <= RECOVERY_ROUNDING * mu ||
               r->bracket.positive - r->bracket.negative <= RECOVERY_ROUNDING * mu) {
        recovery_settle(r, limits, local_change_at(&r->master, &local, &r->trial).excess);
    } else if (r->cut > 0 && residual > 0) {
        recovery_fail(r, INVEOS_OUTSIDE);
    } else if (r->cut < 0 && residual < 0) {
        recovery_take_atmosphere(r, limits);
    } else {
        recovery_move(r, &next);
        recovery_ask(r, limits);
        r->guess += fabs(warming) < r->guess / 2 ? warming : 0;
    }
}

#endif
