/* The Tolman-Oppenheimer-Volkoff equations in w, with h = central_h (1 - w^2), so that the radius
 * grows like w and the surface is at w = 1.
 *
 * The tidal equation for y holds de/dp, which is infinite at a phase transition. The variable
 * z = y - 4 pi r^3 e / (m + 4 pi r^3 p) is free of it: it is continuous where y obeys the jump
 * condition of Postnikov, Prakash and Lattimer (2010), and equals y just outside the star. */
#include "stars/star.h"

#include "support/constants.h"

#include <math.h>

enum { STEPS = 2000, SKIPPED_STEPS = 4, MOST_HALVINGS = 20 };
enum { R, M, Z, UNKNOWNS };

/* A step is halved if e changes across it by more than this share of the centre's, as at a jump. */
static const double most_change = 0.005;

static struct layer layer_at(const struct barotrope *matter, double h)
{
    int low = 0, high = matter->count - 1;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(matter->layers[middle].h <= h ? &low : &high) = middle;
    }
    const struct layer *a = &matter->layers[low], *b = &matter->layers[high];
    const double share = (h - a->h) / (b->h - a->h);
    return (struct layer){h, a->p + share * (b->p - a->p), a->e + share * (b->e - a->e)};
}

static void slopes(const struct barotrope *matter, double central_h, double w,
                   const double at[UNKNOWNS], double slope[UNKNOWNS])
{
    const struct layer layer = layer_at(matter, central_h * (1 - w * w));
    const double r = at[R], p = layer.p, e = layer.e, area = 4 * PI * r * r;
    const double metric = 1 / (1 - 2 * at[M] / r), weight = at[M] + area * r * p;
    const double gravity = metric * weight / r; /* -dh / dln r */
    const double g = area * r / weight, y = at[Z] + g * e;
    const double y_change = -y * y - y * metric * (1 + area * (p - e)) -
                            metric * (area * (5 * e + 9 * p) - 6) + 4 * gravity * gravity;
    const double g_change = 3 * g - g * g * (e + 3 * p - (e + p) * gravity);
    const double growth = 2 * w * central_h / gravity; /* dln r / dw */
    slope[R] = growth * r;
    slope[M] = growth * area * r * e;
    slope[Z] = growth * (y_change - e * g_change);
}

/* Hinderer's k2. Its denominator cancels to the fifth order in the compactness, so a light star
 * takes the series of the logarithm's remainder. */
static double love_number(double c, double y)
{
    const double gap = (1 - 2 * c) * (1 - 2 * c), common = gap * (2 - y + 2 * c * (y - 1));
    double remainder = 0; /* -ln(1 - 2c) beyond its fourth order, over c^5 */
    for (int k = 60; k >= 5; k--)
        remainder = remainder * 2 * c + 32.0 / k;
    if (c > 0.1)
        remainder = (-log1p(-2 * c) - c * (2 + c * (2 + c * (8.0 / 3 + 4 * c)))) / pow(c, 5);
    const double polynomial = 48 - 16 * y + c * (80 * y - 128 + c * 96 * (1 - y));
    return 1.6 * common / (polynomial - 3 * common * remainder);
}

struct integration {
    const struct barotrope *matter;
    struct layer centre;
    double at[UNKNOWNS];
};

/* The classical Runge-Kutta step, from w onwards. */
static void take_step(struct integration *star, double w, double step, int halvings)
{
    static const double place[] = {0, 0.5, 0.5, 1}, share[] = {1, 2, 2, 1};
    const double h = star->centre.h,
                 change = layer_at(star->matter, h * (1 - w * w)).e -
                          layer_at(star->matter, h * fmax(0, 1 - (w + step) * (w + step))).e;
    if (halvings < MOST_HALVINGS && change > most_change * star->centre.e) {
        take_step(star, w, step / 2, halvings + 1);
        take_step(star, w + step / 2, step / 2, halvings + 1);
        return;
    }
    double slope[UNKNOWNS] = {0}, sum[UNKNOWNS] = {0}, trial[UNKNOWNS];
    for (int stage = 0; stage < 4; stage++) {
        for (int u = 0; u < UNKNOWNS; u++)
            trial[u] = star->at[u] + place[stage] * step * slope[u];
        slopes(star->matter, h, w + place[stage] * step, trial, slope);
        for (int u = 0; u < UNKNOWNS; u++)
            sum[u] += share[stage] * slope[u];
    }
    for (int u = 0; u < UNKNOWNS; u++)
        star->at[u] += step / 6 * sum[u];
}

struct star star_of(const struct barotrope *matter, double central_h)
{
    const double step = 1.0 / STEPS, w = SKIPPED_STEPS * step;
    /* The ball that is skipped is taken to be like its rim, so a tiny denser core is left out. */
    const struct layer rim = layer_at(matter, central_h * (1 - w * w));
    const double stiffness = rim.e + 3 * rim.p, r = w * sqrt(3 * central_h / (2 * PI * stiffness));
    struct integration star = {matter,
                               layer_at(matter, central_h),
                               {r, 4 * PI / 3 * rim.e * r * r * r, 2 - 3 * rim.e / stiffness}};
    for (int k = SKIPPED_STEPS; k < STEPS; k++)
        take_step(&star, k * step, step, 0);
    const double *at = star.at;
    const double compactness = at[M] / at[R], k2 = love_number(compactness, at[Z]);
    return (struct star){at[M], at[R], k2, 2 * k2 / (3 * pow(compactness, 5))};
}
