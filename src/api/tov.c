/* Sequences of neutron stars. */
#include "api/handle.h"
#include "api/options.h"
#include "stars/family.h"
#include "support/constants.h"
#include "support/output.h"

struct request {
    double T, Y, from, to; /* NaN unless they were given */
};

static inveos_status choose_slice(const inveos_store *store, struct request *request,
                                  const struct listener *listener, inveos_error *error)
{
    const struct evaluator *evaluator = &store->evaluator;
    if (store->store.header->units != INVEOS_UNITS_NUCLEAR || !evaluator->has_axis[AXIS_N])
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a neutron star needs a nuclear table that varies in density");
    if (isnan(request->T))
        request->T = evaluator->low[AXIS_T];
    if (isnan(request->Y) && !evaluator->has_axis[AXIS_Y])
        request->Y = evaluator->low[AXIS_Y];
    if (isnan(request->Y) && !store->store.header->has_leptons)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the table has no leptons, so it has no beta equilibrium; give Yq");
    if (!evaluator_contains(evaluator, AXIS_T, request->T) ||
        !(isnan(request->Y) || evaluator_contains(evaluator, AXIS_Y, request->Y)))
        return FAIL(error, INVEOS_OUTSIDE, "the table has T from %g to %g, and Yq from %g to %g",
                    evaluator->low[AXIS_T], evaluator->high[AXIS_T], evaluator->low[AXIS_Y],
                    evaluator->high[AXIS_Y]);
    if (evaluator->has_axis[AXIS_T])
        listener_note(listener, "taking T = %g MeV%s", request->T,
                      isnan(request->Y) ? ", in beta equilibrium" : "");
    return INVEOS_OK;
}

static void summarise(const struct family *family, double low, double heaviest,
                      const struct listener *listener)
{
    const double wanted = 1.4 * SUN_MASS_KM, top = family->densities[family->matter.count - 1];
    struct star star = family_star(family, heaviest, NULL);
    listener_note(listener, "%s %.4f Msun, at %.3f km",
                  heaviest < top ? "the maximum mass is"
                                 : "the table ends before the maximum mass, with",
                  star.mass / SUN_MASS_KM, star.radius);
    if (star.mass > wanted && family_star(family, low, NULL).mass < wanted) {
        for (double high = heaviest; high - low > 1e-9 * high;) {
            star = family_star(family, (low + high) / 2, NULL);
            *(star.mass < wanted ? &low : &high) = (low + high) / 2;
        }
        listener_note(listener, "at 1.4 Msun the radius is %.3f km, and Lambda is %.1f",
                      star.radius, star.deformability);
    }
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
    const double lightest = fmax(0.15, 1.1 * bottom),
                 from = isnan(request->from) ? lightest : request->from;
    if (!(from > bottom && from < top) || request->to > top || request->to < from)
        return FAIL(error, INVEOS_OUTSIDE,
                    "central densities from %g must rise, and lie between the table's %g and %g",
                    from, bottom, top);
    const double heaviest = family_heaviest(family, fmin(from, lightest), top),
                 to = isnan(request->to) ? fmax(from, heaviest) : request->to;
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
                                 centre.e / PER_KM2_PER_MEV_FM3};
    }
    if (listener->note)
        summarise(family, fmin(from, lightest), heaviest, listener);
    return INVEOS_OK;
}

inveos_status inveos_tov(const inveos_store *store, const inveos_tov_options *options, size_t count,
                         inveos_star *stars, inveos_error *error)
{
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
