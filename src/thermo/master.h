/* The master function of relativistic primitive recovery (Kastaun, Kalinani and Ciolfi 2021, Phys.
 * Rev. D 103, 023018), whose unknown is mu = 1 / (h W). Here c = 1, and h holds the rest mass. */
#ifndef THERMO_MASTER_H
#define THERMO_MASTER_H

#include "solvers/newton.h"
#include "spline/inline.h"

/* What the function takes from the conserved variables: q = tau / D, and the squares of b = B /
 * sqrt(D) and of the parts of r = S / D along and across it. h0 is a lower bound of h. */
struct master {
    double D, q, b2, along2, across2, h0;
};

/* What follows from a trial mu without an equation of state. Each slope is in mu. */
struct trial_state {
    double mu, x;                    /* x = 1 / (1 + mu b^2) */
    double v2, v2_slope, W, W_slope; /* the second slope is that of ln W */
    double k, k_slope, e;            /* 1 + e = W (1 + k) */
    bool is_beyond;                  /* h would be below h0, so the root is at a lower mu */
};

SPLINE_INLINE struct trial_state master_trial(const struct master *master, double mu)
{
    struct trial_state t;
    t.mu = mu;
    t.x = master->b2 > 0 ? 1 / (1 + mu * master->b2) : 1;
    const double across2 = t.x * t.x * master->across2, r2 = master->along2 + across2,
                 drag = mu * master->b2 * across2;
    t.v2 = mu * mu * r2;
    t.v2_slope = 2 * mu * (r2 - t.x * drag);
    t.is_beyond = !(1 - t.v2 >= mu * mu * master->h0 * master->h0 && t.v2 < 1);
    const double W2 = 1 / (1 - t.v2);
    t.W = t.is_beyond ? 1 : sqrt(W2);
    t.W_slope = W2 * t.v2_slope / 2;
    t.k = master->q - master->b2 / 2 - mu * (drag / 2 + r2);
    t.k_slope = t.x * drag - r2;
    t.e = t.W * t.k + t.v2 * W2 / (1 + t.W);
    return t;
}

/* An equation of state near one of its states, linear in the density and in the heat, which is e
 * less that of the state's isotherm. At an end of the table's T, the heat has only one sign. */
struct local_matter {
    double volume, e, work;                     /* 1 / rho, and p / rho */
    double e_by_rho, work_by_rho, work_by_heat; /* the first two for each share of rho */
    double least_heat, greatest_heat;
};

/* The state of that matter at a trial. */
struct local_change {
    double compression, heat; /* the share by which rho differs */
    double excess;            /* of the trial's e, beyond the table's range */
    double e, work;
};

SPLINE_INLINE struct local_change local_change_at(const struct master *master,
                                                  const struct local_matter *local,
                                                  const struct trial_state *t)
{
    struct local_change change;
    change.compression = master->D * local->volume / t->W - 1;
    const double cold = local->e + local->e_by_rho * change.compression, heat = t->e - cold;
    change.heat = heat < local->least_heat      ? local->least_heat
                  : heat > local->greatest_heat ? local->greatest_heat
                                                : heat;
    change.excess = heat - change.heat;
    change.e = cold + change.heat;
    change.work =
        local->work + local->work_by_rho * change.compression + local->work_by_heat * change.heat;
    return change;
}

/* mu nu W - 1 / W in the paper's terms, which has the sign and the root of its f, and no pole. */
SPLINE_INLINE struct solver_sample master_residual(const struct master *master,
                                                   const struct local_matter *local,
                                                   const struct trial_state *t)
{
    const struct local_change change = local_change_at(master, local, t);
    const double w = 1 / t->W, compressing = -(1 + change.compression) * t->W_slope,
                 e_slope = t->W * (t->W_slope * (1 + t->k) + t->k_slope),
                 cold_slope = local->e_by_rho * compressing,
                 heating = change.excess == 0 ? e_slope - cold_slope : 0,
                 work_slope = local->work_by_rho * compressing + local->work_by_heat * heating;
    double h = 1 + change.e + change.work, h_slope = cold_slope + heating + work_slope;
    if (change.excess > 0) { /* the paper's nu_B */
        const double share = change.work / (1 + change.e);
        h = (1 + t->e) * (1 + share);
        h_slope =
            e_slope * (1 + share) + (1 + t->e) * (work_slope - share * cold_slope) / (1 + change.e);
    }
    const struct solver_sample sample = {t->mu * h - w, h + t->mu * h_slope + w * t->W_slope};
    return sample;
}

/* Newton-Raphson's next mu. The step is taken in 1 / W, in which the function is nearly straight
 * where it has a square root in mu. */
SPLINE_INLINE double master_step(const struct trial_state *t, struct solver_sample sample)
{
    const double step = -sample.value / sample.slope, change = -t->W_slope * step;
    return t->mu + (t->v2 > 0.5 && change > -1 ? step * (1 + change / 2) : step);
}

enum { MASTER_STEPS = 40 };

/* The root for this matter, in the bracket and from a trial inside it. The search ends when a step
 * changes mu and W by less than the share `enough`. */
SPLINE_OUTLINE struct trial_state master_root(const struct master *master,
                                              const struct local_matter *local,
                                              struct solver_bracket bracket, struct trial_state t,
                                              double enough)
{
    for (int step = 0; step < MASTER_STEPS; step++) {
        const struct solver_sample sample = master_residual(master, local, &t);
        *(sample.value < 0 ? &bracket.negative : &bracket.positive) = t.mu;
        double mu = master_step(&t, sample);
        const bool is_inside = mu >= bracket.negative && mu <= bracket.positive && mu > 0;
        const double size = fabs(mu - t.mu) * (1 + t.mu * t.W_slope);
        mu = is_inside ? mu : solver_middle(bracket.negative, bracket.positive);
        struct trial_state next = master_trial(master, mu);
        for (int halving = 0; next.is_beyond && halving < MASTER_STEPS; halving++) {
            bracket.positive = next.mu;
            next = master_trial(master, (t.mu + next.mu) / 2);
        }
        if (next.is_beyond || next.mu == t.mu)
            break;
        t = next;
        if (is_inside && size <= enough * mu)
            break;
    }
    return t;
}

#endif
