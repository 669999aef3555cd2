#include "tests/matter.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double pi = 3.141592653589793, hbar_c = 197.3269804;

typedef double complex analytic(double complex T, double complex n, double complex Y);

/* A step along the imaginary axis differentiates without cancellation. */
static struct free_energy differentiate(analytic *f, double T, double n, double Y)
{
    const double step = 1e-60;
    return (struct free_energy){creal(f(T, n, Y)), cimag(f(T + I * step, n, Y)) / step,
                                cimag(f(T, n + I * step, Y)) / step,
                                cimag(f(T, n, Y + I * step)) / step};
}

static double complex ideal(double complex T, double complex n, double complex Y)
{
    return (1 + Y) * n * T * (clog(n) - 1.5 * clog(T) - 8);
}

static double complex radiant(double complex T, double complex n, double complex Y)
{
    return ideal(T, n, Y) - pi * pi / 45 * T * T * T * T / (hbar_c * hbar_c * hbar_c);
}

static double complex bound(double complex T, double complex n, double complex Y)
{
    return radiant(T, n, Y) + n * (-8 + 100 * n + 30 * (1 - 2 * Y) * (1 - 2 * Y));
}

static double complex liquid(double complex T, double complex n, double complex Y)
{
    return (1 + Y * Y) * 80 * cpow(n, 5.0 / 3) - 0.02 * T * T * cpow(n, 1.0 / 3);
}

static double complex ionising(double complex T, double complex n, double complex Y)
{
    return ideal(T, n, Y) - n * T * clog(1 + cexp(60 - 60 / T));
}

static double complex waals(double complex T, double complex n, double complex Y)
{
    (void)Y;
    return n * T * (clog(n / (1 - n / 3)) - 1.5 * clog(T) - 6) - 9.0 / 8 * n * n;
}

static double complex glued(double complex T, double complex n, double complex Y)
{
    return radiant(T, n, Y) + (creal(n) > 1e-4 ? -3 * n : 0);
}

#define DEFINE_MATTER(name, function)                                                              \
    struct free_energy name(double T, double n, double Y)                                          \
    {                                                                                              \
        return differentiate(function, T, n, Y);                                                   \
    }
DEFINE_MATTER(ideal_gas, ideal)
DEFINE_MATTER(radiant_gas, radiant)
DEFINE_MATTER(bound_gas, bound)
DEFINE_MATTER(fermi_liquid, liquid)
DEFINE_MATTER(ionising_gas, ionising)
DEFINE_MATTER(van_der_waals, waals)
DEFINE_MATTER(glued_gas, glued)

/* Real arithmetic, since the benchmark tabulates this at full size. */
struct free_energy supernova_gas(double T, double n, double Y)
{
    const double cube = hbar_c * hbar_c * hbar_c, heat = pi * T / sqrt(3);
    const double mu =
        2 * heat * sinh(asinh(1.5 * pi * pi * cube * n * Y / (heat * heat * heat)) / 3);
    const double pairs_p =
        (pow(mu, 4) / (12 * pi * pi) + T * T * mu * mu / 6 + 11 * pi * pi * pow(T, 4) / 180) / cube;
    const double pairs_s = (T * mu * mu / 3 + 11 * pi * pi * T * T * T / 45) / cube;

    /* Nucleons: F = 0.6 E - 1.5 T ln(1 + 1.6 T / E), with a Fermi energy E that goes as n^(2/3). */
    const double fermi = 125 * cbrt(n * n), ratio = 1.6 * T / fermi, share = ratio / (1 + ratio);
    const double nucleons = 0.6 * fermi - 1.5 * T * log1p(ratio),
                 core = 50 + 120 * (1 - 2 * Y) * (1 - 2 * Y);
    return (struct free_energy){mu * n * Y - pairs_p + n * nucleons + core * n * n,
                                -pairs_s - 1.5 * n * (log1p(ratio) + share),
                                mu * Y + nucleons + 0.4 * fermi + T * share + 2 * core * n,
                                mu * n - 480 * (1 - 2 * Y) * n * n};
}

/* Lekner's parametric solution, with the parameter found by bisection. */
struct coexistence van_der_waals_coexistence(double T)
{
    struct coexistence at = {1, 1, 0};
    double low = 1e-3, high = 10;
    for (int halving = 0; halving < 80; halving++) {
        const double y = (low + high) / 2, f = (y * cosh(y) - sinh(y)) / (sinh(y) * cosh(y) - y);
        const double g = 1 + 2 * f * cosh(y) + f * f;
        at.gas = 3 * f * (exp(-y) + f) / g;
        at.liquid = 3 * f * (exp(y) + f) / g;
        *(27 * f * (f + cosh(y)) / (4 * g * g) > T ? &low : &high) = y;
    }
    at.p = at.gas * T / (1 - at.gas / 3) - 9.0 / 8 * at.gas * at.gas;
    return at;
}

struct free_energy maxwell_fluid(double T, double n, double Y)
{
    const struct coexistence at = van_der_waals_coexistence(T);
    if (T >= 1 || n <= at.gas || n >= at.liquid)
        return van_der_waals(T, n, Y);
    const struct free_energy gas = van_der_waals(T, at.gas, Y),
                             wet = van_der_waals(T, at.liquid, Y);
    const double share = (n - at.gas) / (at.liquid - at.gas);
    return (struct free_energy){gas.f + share * (wet.f - gas.f),
                                gas.f_T + share * (wet.f_T - gas.f_T), gas.f_n, 0};
}

struct truth truth_at(matter *model, double T, double n, double Y)
{
    const double h = 1e-5;
    const struct free_energy at = model(T, n, Y), warm = model(T * (1 + h), n, Y),
                             cool = model(T * (1 - h), n, Y);
    struct truth truth = {
        .p = n * at.f_n - at.f, .e = (at.f - T * at.f_T) / n, .s = -at.f_T / n, .mu_l = at.f_Y / n};
    truth.cv = (cool.f_T - warm.f_T) / (2 * h * n);
    truth.p_T = T > 0 ? n * (warm.f_n - cool.f_n) / (2 * h * T) - at.f_T : 0;
    truth.p_n = (model(T, n * (1 + h), Y).f_n - model(T, n * (1 - h), Y).f_n) / (2 * h);
    const double stiffness =
        truth.p_n + (T > 0 ? T * truth.p_T * truth.p_T / (n * n * truth.cv) : 0);
    truth.gamma1 = n * stiffness / truth.p;
    truth.cs2 = stiffness / (MATTER_MASS + truth.e + truth.p / n);
    return truth;
}

static double rounded(double value, int digits)
{
    if (digits == 0 || value == 0)
        return value;
    const double unit = pow(10, floor(log10(fabs(value))) + 1 - digits);
    return round(value / unit) * unit;
}

void matter_fill(matter *model, int digits, struct table *table)
{
    for (size_t node = 0; node < table_size(table); node++) {
        double x[AXIS_COUNT];
        table_position(table, node, x);
        const double T = x[AXIS_T], n = x[AXIS_N];
        const struct free_energy at = model(T, n, x[AXIS_Y]);
        const double values[COMPOSE_FIELDS] = {[FIELD_P] = n * at.f_n - at.f,
                                               [FIELD_E] = (at.f - T * at.f_T) / n,
                                               [FIELD_S] = -at.f_T / n,
                                               [FIELD_F] = at.f / n,
                                               [FIELD_MU_B] = at.f_n - x[AXIS_Y] * at.f_Y / n,
                                               [FIELD_MU_L] = at.f_Y / n,
                                               [FIELD_MU_Q] = at.f_Y / n - T};
        for (int field = 0; field < COMPOSE_FIELDS; field++)
            table->field[field][node] = rounded(values[field], digits);
    }
}

bool matter_tabulate(matter *model, const struct span spans[AXIS_COUNT], int digits,
                     struct table *table)
{
    *table = (struct table){.units = INVEOS_UNITS_NUCLEAR,
                            .baryon_mass = MATTER_MASS,
                            .has_leptons = true,
                            .source = "matter",
                            .format = "test"};
    if (table_allocate(table, (int[]){spans[0].count, spans[1].count, spans[2].count}, "matter",
                       NULL) < 0 ||
        table_add_fields(table, (1U << COMPOSE_FIELDS) - 1, NULL) < 0)
        return false;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const struct span *span = &spans[axis];
        const bool even = span->even || axis == AXIS_Y || span->low == 0;
        for (int k = 0; k < span->count; k++) {
            const double u = k > 0 ? (double)k / (span->count - 1) : 0;
            table->nodes[axis][k] = u == 1 ? span->high
                                    : even ? span->low + u * (span->high - span->low)
                                           : span->low * pow(span->high / span->low, u);
        }
    }
    memset(table->present, 1, table_size(table));
    matter_fill(model, digits, table);
    return true;
}
