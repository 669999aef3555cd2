#include "join/window.h"

#include "support/constants.h"

enum { LATTICE = 24, CANDIDATES = 40 };

/* Mean masses and charges of hydrogen, helium, and OPAL's metals, which are C, N, O and Ne. */
static const double masses[] = {1.0079, 4.0026, 15.57}, charges[] = {1, 2, 7.77};

/* Pairs begin to count at this T, and stellar tables have none, so a chosen window ends below it.
 * Above it and below this density they outweigh the matter so suddenly that no mesh of a sensible
 * size can follow them, and ionised matter is left out. */
static const double pairs_T = 1e8, pairs_density = 1e-6;

/* Below this T a star's matter may be neutral, so only a window in T makes it count as ionised. */
static const double neutral_T = 1e6;

/* Hot, thin matter agrees best, but a window there would cost the table all its cool matter. So one
 * in density starts above this share of the table's greatest. */
static const double densest_share = 1e-4;

/* A crust ends below this density in fm^-3, if the core's table reaches that low. */
static const double crust_top = 0.12;

/* The quintic step u^3 (10 - 15 u + 6 u^2) in the logarithm, and its derivatives in x. */
static void step_along(const struct window *window, int axis, double x, double step[3])
{
    const double from = window->from[axis], width = from > 0 ? log(window->to[axis] / from) : 1,
                 u = from > 0 && x > from ? fmin(1, log(x / from) / width) : 0, v = 1 - u,
                 per = u > 0 ? 1 / (x * width) : 0;
    step[0] = v < 1e-9 ? 1 : u < 1e-9 ? 0 : u * u * u * (10 + u * (6 * u - 15));
    step[1] = 30 * u * u * v * v * per;
    step[2] = (60 * u * v * (v - u) - 30 * u * u * v * v * width) * per * per;
}

struct share window_share(const struct window *window, const double x[2])
{
    double T[3], n[3];
    step_along(window, AXIS_T, x[AXIS_T], T);
    step_along(window, AXIS_N, x[AXIS_N], n);
    return (struct share){1 - (1 - T[0]) * (1 - n[0]),
                          {T[1] * (1 - n[0]), n[1] * (1 - T[0])},
                          {T[2] * (1 - n[0]), n[2] * (1 - T[0])},
                          -T[1] * n[1]};
}

struct sample overlap_upper(const struct overlap *overlap, const double x[COORDINATES])
{
    if (!overlap->upper->evaluator.ions)
        return side_sample(overlap->upper, x);
    const double fractions[] = {x[AXIS_Y], 1 - x[AXIS_Y] - x[AXIS_Z], x[AXIS_Z]};
    double ions = 0, electrons = 0;
    for (size_t k = 0; k < COUNT_OF(fractions); k++) {
        ions += fractions[k] / masses[k];
        electrons += fractions[k] / masses[k] * charges[k];
    }
    struct sample sample =
        side_sample(overlap->upper, (double[]){x[AXIS_T], x[AXIS_N], 1 / ions, electrons / ions});
    const double from = overlap->window.from[AXIS_T];
    sample.is_covered &= x[AXIS_T] >= (from > 0 ? fmin(from, neutral_T) : neutral_T);
    sample.is_covered &= !(x[AXIS_T] > pairs_T && x[AXIS_N] < pairs_density) && sample.p_n > 0;
    return sample;
}

struct spline_interval overlap_range(const struct overlap *overlap, int axis)
{
    return (struct spline_interval){
        fmax(side_low(overlap->lower, axis), side_low(overlap->upper, axis)),
        fmin(side_high(overlap->lower, axis), side_high(overlap->upper, axis))};
}

/* The two sides' differences at one point. `scale` is the energy that f must match there: T cv
 * where the share changes with T, and p / n where it changes with density. */
struct difference_at {
    double T, e, s, p, scale;
};

static double between(struct spline_interval range, int k)
{
    const double low = range.low > 0 ? range.low : 1e-3 * range.high;
    return range.high > low ? low * pow(range.high / low, (k + 0.5) / LATTICE) : range.high;
}

/* A lattice over the window along one axis, and over the rest of the overlap along the other. */
static int sample_strip(const struct overlap *overlap, int axis, const double *composition,
                        struct difference_at *points)
{
    const struct window *window = &overlap->window;
    const int other = AXIS_T + AXIS_N - axis,
              across = overlap->lower->evaluator.has_axis[other] ? LATTICE : 1;
    struct spline_interval rest = overlap_range(overlap, other);
    int count = 0;
    rest.high = window->to[other] > 0 ? window->to[other] : rest.high;
    for (int k = 0; window->from[axis] > 0 && k < LATTICE * across; k++) {
        double x[COORDINATES] = {0, 0, composition[AXIS_Y], composition[AXIS_Z]};
        x[axis] =
            between((struct spline_interval){window->from[axis], window->to[axis]}, k % LATTICE);
        x[other] = between(rest, k / LATTICE);
        const struct sample lower = side_sample(overlap->lower, x),
                            upper = overlap_upper(overlap, x);
        const double *a = lower.field, *b = upper.field,
                     p = (fabs(a[FIELD_P]) + fabs(b[FIELD_P])) / 2,
                     scale = axis == AXIS_T ? x[AXIS_T] * fabs(a[FIELD_CV]) : p / x[AXIS_N];
        if (lower.is_covered && upper.is_covered && scale > 0)
            points[count++] =
                (struct difference_at){x[AXIS_T], b[FIELD_E] - a[FIELD_E], b[FIELD_S] - a[FIELD_S],
                                       (b[FIELD_P] - a[FIELD_P]) / p, scale};
    }
    return count;
}

/* The zeros are those of least squares in f, with a weak pull towards the mean difference of s. */
static void fit_zeros(const struct difference_at *points, struct mismatch *mismatch)
{
    const double pull = 1e-2;
    double sum[5] = {0}; /* of 1, T, T^2, f and T f */
    for (const struct difference_at *d = points; d < points + mismatch->count; d++) {
        const double weight = 1 / (d->scale * d->scale), f = d->e - d->T * d->s, T = d->T,
                     terms[] = {1, T, (1 + pull) * T * T, f, T * (f - pull * T * d->s)};
        for (size_t k = 0; k < COUNT_OF(sum); k++)
            sum[k] += weight * terms[k];
    }
    const double spread = sum[0] * sum[2] - sum[1] * sum[1];
    mismatch->entropy = spread > 0 ? (sum[1] * sum[3] - sum[0] * sum[4]) / spread : 0;
    mismatch->energy = (sum[3] + sum[1] * mismatch->entropy) / sum[0];
}

struct mismatch overlap_mismatch(const struct overlap *overlap, const double x[COORDINATES])
{
    struct difference_at points[2 * LATTICE * LATTICE];
    struct mismatch mismatch = {sample_strip(overlap, AXIS_T, x, points)};
    mismatch.count += sample_strip(overlap, AXIS_N, x, points + mismatch.count);
    if (mismatch.count < LATTICE)
        return (struct mismatch){.rms = INFINITY};
    fit_zeros(points, &mismatch);
    for (const struct difference_at *d = points; d < points + mismatch.count; d++) {
        const double f = (d->e - mismatch.energy - d->T * (d->s - mismatch.entropy)) / d->scale;
        mismatch.rms += (f * f + d->p * d->p) / mismatch.count;
        mismatch.worst_p = fmax(mismatch.worst_p, fabs(d->p));
        mismatch.worst_f = fmax(mismatch.worst_f, fabs(f));
    }
    mismatch.rms = sqrt(mismatch.rms);
    return mismatch;
}

/* How high a chosen window may end, with this ratio of its ends. */
static double ceiling_of(const struct overlap *overlap, int axis, double ratio)
{
    const struct units *units = &overlap->lower->units;
    const double per_fm3 = units->system == INVEOS_UNITS_NUCLEAR ? 1 : TO_G_CM3(units->baryon_mass);
    if (!overlap->lower->evaluator.has_axis[AXIS_T])
        return fmax(crust_top * per_fm3, ratio * side_low(overlap->upper, AXIS_N));
    if (overlap->upper->evaluator.ions && axis == AXIS_T)
        return fmax(pairs_T, ratio * overlap_range(overlap, axis).low);
    return INFINITY;
}

bool overlap_choose(struct overlap *overlap, int axis, double ratio, const double x[COORDINATES])
{
    const struct spline_interval range = overlap_range(overlap, axis);
    const double high = fmin(range.high, ceiling_of(overlap, axis, ratio)),
                 low = fmax(range.low > 0 ? range.low : 1e-3 * high,
                            overlap->upper->evaluator.ions && axis == AXIS_N ? densest_share * high
                                                                             : 0);
    struct overlap trial = *overlap;
    double least = INFINITY;
    ratio = fmin(ratio, high / low);
    for (int k = 0; ratio > 1 && k <= CANDIDATES; k++) {
        trial.window.to[axis] = high * pow(low * ratio / high, (double)k / CANDIDATES);
        trial.window.from[axis] = fmax(low, trial.window.to[axis] / ratio);
        const double rms = overlap_mismatch(&trial, x).rms;
        if (rms < least) {
            least = rms;
            overlap->window = trial.window;
        }
    }
    return least < INFINITY;
}
