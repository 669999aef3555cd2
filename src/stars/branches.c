/* A radial mode changes its stability at each extremum of the mass: an even one if the radius falls
 * there, and an odd one if it rises (Bardeen, Thorne and Meltzer 1966). */
#include "stars/branches.h"

enum { SCANNED_STARS = 300, REFINEMENTS = 30 };

/* The mass has turned when it has gone back by this share, which is above the error of integration.
 */
static const double least_turn = 1e-5;

struct sample {
    double density;
    struct star star;
};

static struct sample sample_at(const struct family *family, double density)
{
    return (struct sample){density, family_star(family, density, NULL)};
}

static bool is_beyond(struct sample a, struct sample b, double direction)
{
    return direction * (a.star.mass - b.star.mass) > 0;
}

/* Closes in on the extremum within a factor of the central density. */
static struct sample refine(const struct family *family, struct sample best, double direction,
                            double factor, double low, double high)
{
    for (int k = 0; k < REFINEMENTS; k++) {
        const double middle = best.density;
        factor = sqrt(factor);
        for (int side = 0; side < 2; side++) {
            const struct sample trial =
                sample_at(family, side ? fmin(high, middle * factor) : fmax(low, middle / factor));
            best = is_beyond(trial, best, direction) ? trial : best;
        }
    }
    return best;
}

static int modes_after(int unstable, bool is_maximum, bool radius_falls)
{
    if (unstable == 0)
        return is_maximum;
    return (unstable % 2 == 0) == radius_falls ? unstable + 1 : unstable - 1;
}

static void add_branch(struct branches *branches, struct sample first, struct sample last)
{
    if (branches->count < MOST_BRANCHES)
        branches->stable[branches->count++] =
            (struct branch){first.density, last.density, first.star, last.star};
}

void branches_find(struct branches *branches, const struct family *family, double low, double high)
{
    const double factor = pow(high / low, 1.0 / SCANNED_STARS);
    struct sample start = sample_at(family, low), extreme = start;
    double direction = 0;
    int unstable = 0;
    branches->count = 0;
    for (int k = 1; k <= SCANNED_STARS; k++) {
        const struct sample here =
            sample_at(family, k < SCANNED_STARS ? low * pow(factor, k) : high);
        const double change = here.star.mass / extreme.star.mass - 1;
        if (direction == 0 && fabs(change) > least_turn) {
            direction = change > 0 ? 1 : -1;
            unstable = change < 0;
        } else if (direction * change < -least_turn) {
            const bool radius_falls = here.star.radius < extreme.star.radius;
            const struct sample turn = refine(family, extreme, direction, factor, low, high);
            if (unstable == 0)
                add_branch(branches, start, turn);
            unstable = modes_after(unstable, direction > 0, radius_falls);
            direction = -direction;
            start = turn;
        }
        extreme = is_beyond(here, extreme, direction) ? here : extreme;
    }
    if (unstable == 0)
        add_branch(branches, start, refine(family, extreme, 1, factor, low, high));
}

bool branches_hold(const struct branches *branches, double density)
{
    for (int k = 0; k < branches->count; k++)
        if (density >= branches->stable[k].from && density <= branches->stable[k].to)
            return true;
    return false;
}

struct star branch_star(const struct family *family, const struct branch *branch, double mass)
{
    struct star star = branch->last;
    for (double low = branch->from, high = branch->to; high - low > 1e-9 * high;) {
        star = family_star(family, (low + high) / 2, NULL);
        *(star.mass < mass ? &low : &high) = (low + high) / 2;
    }
    return star;
}
