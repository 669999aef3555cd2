/* Checks that a table's p, e, s, f and chemical potentials belong to one free energy.
 *
 * A check that needs differences allows for their truncation, so a coarse mesh does not fail it. */
#include "audit/audit.h"

#include <stdlib.h>

enum { SAMPLED_NODES = 100000 };

/* An identity that holds at each node fails beyond this share of its terms. */
static const double identity_warning = 1e-5, identity_failure = 1e-3;

/* A feature narrower than a cell can exceed the estimate of truncation by this factor. */
static const double unresolved_margin = 4;

/* Signed samples, for their median. */
struct samples {
    double *values;
    size_t count;
};

struct consensus {
    double median, scatter; /* half the range between the quartiles */
};

static struct consensus take_consensus(struct samples *samples)
{
    const size_t count = samples->count;
    sort_values(samples->values, count);
    samples->count = 0;
    if (count < 4)
        return (struct consensus){NAN, NAN};
    return (struct consensus){samples->values[count / 2],
                              (samples->values[3 * count / 4] - samples->values[count / 4]) / 2};
}

static void add_sample(const struct table *table, struct samples *samples, size_t node,
                       double value)
{
    if (node % ((table_size(table) / SAMPLED_NODES + 1) | 1) == 0 && isfinite(value))
        samples->values[samples->count++] = value;
}

static double entropy_at(const struct table *table, size_t node)
{
    return table->field[FIELD_S] ? table->field[FIELD_S][node] : 0;
}

static double coordinate(const struct table *table, size_t node, int axis)
{
    double x[AXIS_COUNT];
    table_position(table, node, x);
    return axis == AXIS_N ? table_density(table, node) : x[axis];
}

static double heat_at(const struct table *table, size_t node)
{
    return coordinate(table, node, AXIS_T) * entropy_at(table, node);
}

static double free_energy_at(const struct table *table, size_t node)
{
    return table->field[FIELD_F] ? table->field[FIELD_F][node]
                                 : table->field[FIELD_E][node] - heat_at(table, node);
}

static void add_identity(struct check *check, size_t node, double miss, double size)
{
    const double share = size > 0 ? fabs(miss) / size : 0;
    check_add(check, node, share,
              share > identity_failure   ? VERDICT_FAILED
              : share > identity_warning ? VERDICT_WARNING
                                         : VERDICT_OK);
}

static void check_identities(struct audit *audit, const struct table *table,
                             struct samples *offsets)
{
    struct check definition = {"free_energy",
                               "e - T s - f, relative to its terms: s, e or f is wrong"};
    struct check euler = {"euler", "(T s - p / n + mu_b + Yq mu_l) / e - 1, with rest mass"};
    const double *conjugate = table_conjugate_potential(table), *mu_b = table->field[FIELD_MU_B];
    for (size_t node = 0; node < table_size(table); node++) {
        if (!table->present[node])
            continue;
        const double e = table->field[FIELD_E][node], heat = heat_at(table, node),
                     f = free_energy_at(table, node);
        if (table->field[FIELD_F] && table->field[FIELD_S])
            add_identity(&definition, node, e - heat - f, fabs(e) + fabs(heat) + fabs(f));
        if (!mu_b)
            continue;
        const double work = table->field[FIELD_P][node] / coordinate(table, node, AXIS_N);
        const double miss = e - heat + work - mu_b[node] -
                            (conjugate ? coordinate(table, node, AXIS_Y) * conjugate[node] : 0);
        add_identity(&euler, node, miss, fabs(table->baryon_mass + e));
        if (fabs(e) + fabs(heat) < table->baryon_mass)
            add_sample(table, offsets, node, miss);
    }
    check_report(audit, &definition);
    check_report(audit, &euler);

    /* A wrong zero of e shifts the Euler relation by the same amount everywhere. */
    const struct consensus offset = take_consensus(offsets);
    if (fabs(offset.median) > 1e-3 && offset.scatter < 0.2 * fabs(offset.median))
        check_report_plain(audit, "energy_zero", VERDICT_FAILED,
                           "e lies %.4g MeV per baryon above what the chemical potentials imply",
                           offset.median);
    else if (!isnan(offset.median))
        check_report_plain(audit, "energy_zero", VERDICT_OK, "agrees with the chemical potentials");
}

/* df = -s dT + (p / n) dln n, as the integrand and the variable along one axis. */
static void integrand_at(const struct table *table, size_t node, int axis, double *x, double *y)
{
    const double along = coordinate(table, node, axis);
    *x = axis == AXIS_T ? along : log(along);
    const double work = table->field[FIELD_P][node] / table_density(table, node);
    *y = axis == AXIS_N
             ? work
             : (table->shear != 0 ? table->shear * work / along : 0) - entropy_at(table, node);
}

/* The integral to the next node and its error, from the curvature at both ends of the step. */
static bool integrate_step(const struct table *table, size_t node, int axis, size_t *next,
                           struct difference *integral)
{
    size_t at[4];
    double x[4], y[4], curvature[2];
    for (int k = 0; k < 4; k++) {
        if (!audit_neighbour(table, node, axis, k - 1, &at[k]))
            return false;
        integrand_at(table, at[k], axis, &x[k], &y[k]);
    }
    for (int k = 0; k < 2; k++)
        curvature[k] = ((y[k + 2] - y[k + 1]) / (x[k + 2] - x[k + 1]) -
                        (y[k + 1] - y[k]) / (x[k + 1] - x[k])) /
                       (x[k + 2] - x[k]);
    const double h = x[2] - x[1];
    *next = at[2];
    integral->slope = h * (y[1] + y[2]) / 2 - h * h * h * (curvature[0] + curvature[1]) / 12;
    integral->error = h * h * (x[3] - x[0]) * (fabs(curvature[0]) + fabs(curvature[1])) / 6;
    return true;
}

/* Also samples the ratio of the change in e to what p and s make it. */
static void check_integrability(struct audit *audit, const struct table *table, int axis,
                                struct samples *ratios)
{
    struct check check = {
        axis == AXIS_T ? "integrability_s" : "integrability_p",
        axis == AXIS_T ? "the change in f to the next T misses -s dT by this share"
                       : "the change in f to the next density misses p dn / n^2 by this share"};
    for (size_t node = 0; node < table_size(table); node++) {
        size_t next;
        struct difference integral;
        if (!integrate_step(table, node, axis, &next, &integral))
            continue;
        const double f = free_energy_at(table, node), *e = table->field[FIELD_E];
        const double rounding =
            AUDIT_ROUNDING *
            (fabs(f) + fabs(e[node]) + fabs(heat_at(table, node)) + table->rest_energy_in_file);
        const double miss = fabs(free_energy_at(table, next) - f - integral.slope);
        const double allowed = integral.error + rounding + identity_failure * fabs(integral.slope);
        check_add(&check, node, miss / (fabs(integral.slope) + 1e3 * rounding + 1e-300),
                  miss > unresolved_margin * allowed ? VERDICT_FAILED
                  : miss > allowed                   ? VERDICT_WARNING
                                                     : VERDICT_OK);
        const double expected = integral.slope + heat_at(table, next) - heat_at(table, node);
        if (fabs(expected) > 1e2 * (rounding + integral.error) &&
            (axis == AXIS_T || table->count[AXIS_T] == 1))
            add_sample(table, ratios, node, (e[next] - e[node]) / expected);
    }
    check_report(audit, &check);
}

/* A wrong mass scales every energy by the same factor against p and s. */
static void check_baryon_mass(struct audit *audit, const struct table *table,
                              struct samples *ratios)
{
    const struct consensus ratio = take_consensus(ratios);
    const double miss = fabs(ratio.median - 1);
    if (miss > 5e-4 && ratio.scatter < 0.2 * miss)
        check_report_plain(audit, "baryon_mass", VERDICT_FAILED,
                           "changes in e are %.5f times what p and s imply, as if the baryon mass "
                           "were %.3f MeV and not %.3f, or s had the wrong scale",
                           ratio.median, table->baryon_mass / ratio.median, table->baryon_mass);
    else if (!isnan(miss))
        check_report_plain(audit, "baryon_mass", VERDICT_OK, "e is on the scale of p and s");
}

static void check_potentiality(struct audit *audit, const struct table *table)
{
    struct check check = {"potentiality", "p - T dp/dT - n^2 de/dn, relative to its terms"};
    for (size_t node = 0; node < table_size(table); node++) {
        if (!table->present[node])
            continue;
        const double T = coordinate(table, node, AXIS_T), n = coordinate(table, node, AXIS_N),
                     p = table->field[FIELD_P][node];
        const struct difference p_T = audit_difference(table, table->field[FIELD_P], node, AXIS_T);
        const struct difference e_n = audit_difference(table, table->field[FIELD_E], node, AXIS_N);
        const double miss = fabs(p - T * p_T.slope - n * n * e_n.slope),
                     allowed = T * p_T.error + n * n * e_n.error;
        const double size = fabs(p) + fabs(T * p_T.slope) + fabs(n * n * e_n.slope);
        /* A feature narrower than a cell defeats the estimate of the error, so a modest miss only
         * warns. */
        if (size > 0 && !isnan(allowed))
            check_add(&check, node, miss / size,
                      miss <= allowed + identity_failure * size ? VERDICT_OK
                      : miss > allowed + 0.2 * size             ? VERDICT_FAILED
                                                                : VERDICT_WARNING);
    }
    check_report(audit, &check);
}

inveos_status audit_consistency(struct audit *audit, const struct table *table, inveos_error *error)
{
    struct samples samples = {malloc((SAMPLED_NODES + 1) * sizeof(double)), 0};
    if (!samples.values)
        return FAIL_MEMORY(error);
    if (table->field[FIELD_S] || table->nodes[AXIS_T][table->count[AXIS_T] - 1] == 0) {
        check_identities(audit, table, &samples);
        check_integrability(audit, table, AXIS_T, &samples);
        check_integrability(audit, table, AXIS_N, &samples);
        check_baryon_mass(audit, table, &samples);
    }
    check_potentiality(audit, table);
    free(samples.values);
    return INVEOS_OK;
}
