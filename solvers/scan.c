#include "solvers/scan.h"

enum { MAX_SPLITS = 24 };

static void note_sample(struct solver_scan *scan, double x, double value)
{
    if (!scan->started || fabs(value) < scan->least_magnitude) {
        scan->least_magnitude = fabs(value);
        scan->closest = x;
    }
    scan->least = scan->started && scan->least < value ? scan->least : value;
    scan->greatest = scan->started && scan->greatest > value ? scan->greatest : value;
    scan->stalled |= isnan(value) != 0;
    scan->started = true;
}

/* Where in (0, 1) the Hermite cubic with these scaled end slopes and this rise turns, or NAN.
 * A turn within `margin` of an end has been found already. */
static double turning_point(double start_slope, double end_slope, double rise, double margin)
{
    const double a = 3 * (start_slope + end_slope - 2 * rise);
    const double b = 3 * rise - 2 * start_slope - end_slope; /* slope = a u^2 + 2 b u + start */
    const double discriminant = b * b - a * start_slope;
    if (!(discriminant > 0)) { /* a cubic that nearly turns may stand for a function that does */
        const double flattest = -b / a, slope = -discriminant / a;
        const bool nearly = fabs(slope) < 0.25 * fmin(fabs(start_slope), fabs(end_slope));
        return nearly && flattest > margin && flattest < 1 - margin ? flattest : NAN;
    }
    const double q = -(b + copysign(sqrt(discriminant), b));
    const double roots[] = {start_slope / q, q / a};
    for (int k = 0; k < 2; k++)
        if (roots[k] > margin && roots[k] < 1 - margin)
            return roots[k];
    return NAN;
}

static void step_monotone(struct solver_scan *scan, double x, struct solver_sample sample)
{
    const double before = scan->last.value;
    if ((before < 0 && sample.value >= 0) || (before > 0 && sample.value <= 0)) {
        const bool rising = before < 0;
        const struct solver_bracket bracket = {rising ? scan->x : x, rising ? x : scan->x};
        const struct solver_limits limits = {scan->iterations, 0, 1e-13};
        double root = scan->guess;
        if (!(root > scan->x && root < x))
            root =
                x > 4 * scan->x ? NAN : scan->x + (x - scan->x) * before / (before - sample.value);
        if (sample.value == 0)
            root = x;
        if (!solver_newton(scan->function, scan->context, bracket, limits, &root))
            scan->stalled = true;
        else
            scan->on_root(scan->context, root, rising);
    }
    note_sample(scan, x, sample.value);
    scan->x = x;
    scan->last = sample;
}

void solver_scan_to(struct solver_scan *scan, double x, bool may_turn)
{
    struct {
        double x;
        struct solver_sample sample;
    } pending[MAX_SPLITS + 1] = {{x, scan->function(scan->context, x)}};
    if (!scan->started) {
        scan->last.value = NAN;
        step_monotone(scan, x, pending[0].sample);
        if (scan->last.value == 0)
            scan->on_root(scan->context, x, scan->last.slope >= 0);
        return;
    }
    /* Split at turning points, nearest end first, until each part is monotone. */
    const double resolution = 1e-6 * (x - scan->x);
    for (int top = 0, splits = 0; top >= 0;) {
        const double width = pending[top].x - scan->x;
        const double turn =
            turning_point(scan->last.slope * width, pending[top].sample.slope * width,
                          pending[top].sample.value - scan->last.value, resolution / width);
        if (may_turn && splits < MAX_SPLITS && !isnan(turn)) {
            splits++;
            top++;
            pending[top].x = scan->x + turn * width;
            pending[top].sample = scan->function(scan->context, pending[top].x);
        } else {
            step_monotone(scan, pending[top].x, pending[top].sample);
            top--;
        }
    }
}
