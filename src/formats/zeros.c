/* By the Euler relation, e - T s + p / n - mu_b - Yq mu_l is zero. In a file it is a constant if
 * the nucleons' potentials have another zero than the energy, less m_e Yq if the energy leaves out
 * the electrons' rest mass, which mu_e always has. The published files leave it out, and those that
 * were converted from CompOSE do not. */
#include "formats/zeros.h"

#include "support/constants.h"
#include "support/statistics.h"

enum { SAMPLES = 1001 };

/* The file's rounding is small beside m_e at a node whose terms are below this, in MeV. */
static const double greatest_terms = 1000;

/* Shen's tables count from this nucleon mass. */
static const double shen_mass = 938;

/* A constant within this of a usual zero is that zero. Any other is left for `check` to report. */
static const double zero_tolerance = 0.3;

/* The median of the relation in one plane of Yq, or NaN. */
static double euler_residual(const struct table *table, int plane)
{
    const size_t size = spline_stride(table->count, AXIS_Y);
    double *const *field = table->field, samples[SAMPLES];
    size_t count = 0;
    for (size_t at = 0; at < size; at += size / SAMPLES + 1) {
        const size_t node = (size_t)plane * size + at;
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double heat = x[AXIS_T] * field[FIELD_S][node], e = field[FIELD_E][node];
        const double residual = e - heat + field[FIELD_P][node] / x[AXIS_N] -
                                field[FIELD_MU_B][node] - x[AXIS_Y] * field[FIELD_MU_L][node];
        if (fabs(e) + fabs(heat) < greatest_terms && field[FIELD_MU_B][node] != 0 &&
            isfinite(residual))
            samples[count++] = residual;
    }
    sort_values(samples, count);
    return count > 0 ? samples[count / 2] : NAN;
}

static void measure(const struct table *table, struct table_zeros *zeros)
{
    const int last = table->count[AXIS_Y] - 1;
    const double *Y = table->nodes[AXIS_Y], first = euler_residual(table, 0),
                 slope = (euler_residual(table, last) - first) / (Y[last] - Y[0]);
    const double usual[] = {shen_mass, NEUTRON_MASS, ATOMIC_MASS_UNIT, table->baryon_mass};
    zeros->energy_per_charge = fabs(slope + ELECTRON_MASS) < ELECTRON_MASS / 2 ? ELECTRON_MASS : 0;
    const double measured = table->baryon_mass + first + zeros->energy_per_charge * Y[0];
    for (size_t k = 0; k < COUNT_OF(usual); k++)
        if (fabs(measured - usual[k]) < zero_tolerance)
            zeros->mu = usual[k];
    if (isnan(measured) ? table->field[FIELD_MU_B][0] > table->baryon_mass / 2
                        : measured < table->baryon_mass / 2)
        zeros->mu = 0;
}

void zeros_apply(struct table *table, const struct listener *listener)
{
    struct table_zeros *zeros = &table->zeros;
    const size_t plane = spline_stride(table->count, AXIS_Y);
    zeros->is_known = 1;
    zeros->mu = table->baryon_mass;
    if (!table->field[FIELD_MU_B])
        return;
    measure(table, zeros);
    for (size_t node = 0; node < table_size(table); node++) {
        table->field[FIELD_E][node] +=
            zeros->energy_per_charge * table->nodes[AXIS_Y][node / plane];
        table->field[FIELD_MU_B][node] += zeros->mu - table->baryon_mass;
    }
    if (zeros->energy_per_charge > 0)
        listener_note(listener,
                      "the file's energy leaves out the electrons' rest mass, which is added");
    if (zeros->mu != table->baryon_mass)
        listener_note(listener, "the file counts mu_n and mu_p from %.7g MeV", zeros->mu);
}
