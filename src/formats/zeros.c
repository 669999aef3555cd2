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

void supernova_to_nuclear_units(struct table *table)
{
    const double mass = table->baryon_mass;
    double *const *field = table->field;
    table->units = INVEOS_UNITS_NUCLEAR;
    table->has_leptons = true;
    for (int k = 0; k < table->count[AXIS_N]; k++)
        table->nodes[AXIS_N][k] /= TO_G_CM3(mass);
    for (size_t node = 0; node < table_size(table); node++) {
        field[FIELD_P][node] /= ERG_PER_MEV * FM3_PER_CM3;
        field[FIELD_E][node] *= mass / LIGHT_SPEED2_CGS;
        if (!field[FIELD_MU_B])
            continue;
        field[FIELD_MU_Q][node] -= field[FIELD_MU_B][node];
        field[FIELD_MU_L][node] += field[FIELD_MU_Q][node];
    }
}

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
    return median_of(samples, count);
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

/* Shen's file has mu_n = mu_p = 0 where it was extended to low density, with the composition of the
 * lowest density that has them. So mu_q stays as it is there. mu_b follows from the Euler relation,
 * or where radiation would drown that, is that of free nucleons. `zeroed` is what 0 has become.
 * Returns the number of such nodes. */
static size_t continue_potentials(const struct table *table, double zeroed)
{
    const size_t stride = spline_stride(table->count, AXIS_N);
    double *const *field = table->field;
    size_t count = 0;
    for (size_t node = table_size(table); node-- > 0;) {
        const size_t above = node + stride;
        const int j = (int)(node / stride % (size_t)table->count[AXIS_N]);
        if (field[FIELD_MU_B][node] != zeroed || field[FIELD_MU_Q][node] != 0 ||
            j + 1 == table->count[AXIS_N] ||
            (field[FIELD_MU_B][above] == zeroed && field[FIELD_MU_Q][above] == 0))
            continue;
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double heat = x[AXIS_T] * field[FIELD_S][node], e = field[FIELD_E][node];
        field[FIELD_MU_L][node] += field[FIELD_MU_Q][node] = field[FIELD_MU_Q][above];
        field[FIELD_MU_B][node] =
            fabs(e) + fabs(heat) < greatest_terms
                ? e - heat + field[FIELD_P][node] / x[AXIS_N] - x[AXIS_Y] * field[FIELD_MU_L][node]
                : field[FIELD_MU_B][above] +
                      x[AXIS_T] * log(x[AXIS_N] / table->nodes[AXIS_N][j + 1]);
        count++;
    }
    return count;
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
    const size_t continued = continue_potentials(table, zeros->mu - table->baryon_mass);
    if (continued > 0)
        listener_note(listener,
                      "the file has mu_n = mu_p = 0 at %zu nodes of low density, where they "
                      "are continued from denser ones",
                      continued);
    if (zeros->energy_per_charge > 0)
        listener_note(listener,
                      "the file's energy leaves out the electrons' rest mass, which is added");
    if (zeros->mu != table->baryon_mass)
        listener_note(listener, "the file counts mu_n and mu_p from %.7g MeV", zeros->mu);
}
