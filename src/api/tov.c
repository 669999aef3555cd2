/* Sequences of neutron stars. */
#include "api/handle.h"
#include "api/options.h"
#include "stars/branches.h"
#include "support/constants.h"
#include "support/output.h"

/* The central nb of the first star, in fm^-3. */
static const double lightest_star = 0.15;

struct request {
    double T, Y, from, to; /* NaN unless they were given */
};

static inveos_status choose_slice(const inveos_store *store, struct request *request,
                                  const struct listener *listener, inveos_error *error)
{
    const struct evaluator *evaluator = &store->evaluator;
    if (!evaluator->has_axis[AXIS_N] || evaluator->scales_density)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a star needs a table that has an axis in the density itself");
    if (isnan(request->T))
        request->T = evaluator->low[AXIS_T];
    if (isnan(request->Y) && !evaluator->has_axis[AXIS_Y])
        request->Y = evaluator->low[AXIS_Y];
    if (isnan(request->Y) && !store->store.header->has_leptons)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the table has no leptons, so it has no beta equilibrium; give Yq");
    if (spline_clamp(request->T, handle_inside(store, AXIS_T, 1)) != request->T ||
        !(isnan(request->Y) ||
          spline_clamp(request->Y, handle_inside(store, AXIS_Y, 1)) == request->Y))
        return FAIL(error, INVEOS_OUTSIDE, "the table has T from %g to %g, and Yq from %g to %g",
                    evaluator->low[AXIS_T], evaluator->high[AXIS_T], evaluator->low[AXIS_Y],
                    evaluator->high[AXIS_Y]);
    request->T = evaluator_clamp(evaluator, AXIS_T, request->T);
    request->Y = evaluator_clamp(evaluator, AXIS_Y, request->Y);
    if (evaluator->has_axis[AXIS_T])
        listener_note(listener, "taking T = %g %s%s", request->T,
                      units_name((inveos_units)store->store.header->units, DIMENSION_TEMPERATURE,
                                 DIMENSION_ONE),
                      isnan(request->Y) ? ", in beta equilibrium" : "");
    return INVEOS_OK;
}

static void summarise(const struct family *family, const struct branches *branches,
                      const struct listener *listener)
{
    const double wanted = 1.4 * SUN_MASS_KM, top = family->densities[family->matter.count - 1];
    const struct branch *const end = branches->stable + branches->count,
                               *heaviest = branches->stable;
    for (const struct branch *branch = branches->stable; branch < end; branch++) {
        heaviest = branch->last.mass > heaviest->last.mass ? branch : heaviest;
        if (branches->count > 1)
            listener_note(listener,
                          "a stable branch runs from %.4f to %.4f Msun, for nb_c from %.4g to %.4g",
                          branch->first.mass / SUN_MASS_KM, branch->last.mass / SUN_MASS_KM,
                          branch->from, branch->to);
    }
    if (branches->count == 0)
        listener_note(listener, "none of these stars is stable");
    else
        listener_note(listener, "%s %.4f Msun, at %.3f km",
                      heaviest->to < top ? "the maximum mass is"
                                         : "the table ends before the maximum mass, with",
                      heaviest->last.mass / SUN_MASS_KM, heaviest->last.radius);
    for (const struct branch *branch = branches->stable; branch < end; branch++)
        if (branch->first.mass <= wanted && branch->last.mass >= wanted) {
            const struct star star = branch_star(family, branch, wanted);
            listener_note(listener, "at 1.4 Msun the radius is %.3f km, and Lambda is %.1f",
                          star.radius, star.deformability);
        }
    if (top < lightest_star)
        listener_note(listener,
                      "the table ends at nb = %g, below the centre of any neutron star, so "
                      "a branch is called stable only because its mass rises",
                      top);
    if (family->densities[0] > 1e-4)
        listener_note(listener, "the surface is at nb = %g, so these stars have no crust",
                      family->densities[0]);
    if (family->off_equilibrium > 0)
        listener_note(listener,
                      "where beta equilibrium is beyond the table, the nearest Yq is taken");
}

static inveos_status find_stars(const struct family *family, const struct request *request,
                                const struct listener *listener, size_t count, inveos_star *stars,
                                inveos_error *error)
{
    const double bottom = family->densities[0], top = family->densities[family->matter.count - 1];
    const double lightest = fmax(top > lightest_star ? lightest_star : top / 2,
                                 fmin(1.1 * bottom, (bottom + top) / 2)),
                 from = isnan(request->from) ? lightest : request->from;
    if (!(from > bottom && from < top) || request->to > top || request->to < from)
        return FAIL(error, INVEOS_OUTSIDE,
                    "central densities from %g must rise, and lie between the table's %g and %g",
                    from, bottom, top);
    struct branches branches;
    branches_find(&branches, family, fmin(from, lightest), top);
    const double to = !isnan(request->to)  ? request->to
                      : branches.count > 0 ? fmax(from, branches.stable[branches.count - 1].to)
                                           : top;
    for (size_t k = 0; k < count; k++) {
        const double density =
            k + 1 == count ? to : from * pow(to / from, (double)k / (double)(count - 1));
        struct layer centre;
        const struct star star = family_star(family, density, &centre);
        stars[k] = (inveos_star){star.mass / SUN_MASS_KM,
                                 star.radius,
                                 star.deformability,
                                 star.love_number,
                                 density,
                                 centre.p / PER_KM2_PER_MEV_FM3,
                                 centre.e / PER_KM2_PER_MEV_FM3,
                                 !branches_hold(&branches, density)};
    }
    if (listener->note)
        summarise(family, &branches, listener);
    return INVEOS_OK;
}

inveos_status inveos_tov(const inveos_store *store, const inveos_tov_options *options, size_t count,
                         inveos_star *stars, inveos_error *error)
{
    HOLD_TRAPS;
    inveos_tov_options own;
    if (!store || (!stars && count > 0))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_tov is NULL");
    TRY(options_copy(&own, sizeof own, options, error));
    const struct listener listener = {NULL, own.note, own.context};
    struct request request = {own.T ? *own.T : NAN, own.Yq ? *own.Yq : NAN,
                              own.from != 0 ? own.from : NAN, own.to != 0 ? own.to : NAN};
    struct family family = {0};
    const locale_t locale = plain_locale_begin();
    inveos_status status = choose_slice(store, &request, &listener, error);
    if (status >= 0)
        status = family_init(&family, &store->evaluator, request.T, request.Y, error);
    if (status >= 0)
        status = find_stars(&family, &request, &listener, count, stars, error);
    plain_locale_end(locale);
    family_free(&family);
    return status;
}
