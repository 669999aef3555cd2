/* inveos tov */
#include "api/handle.h"
#include "cli/cli.h"
#include "stars/family.h"
#include "support/constants.h"

enum { MOST_STARS = 100000 };

struct request {
    double T, Y, from, to; /* NaN unless they were given */
    int stars;
};

static inveos_status choose_slice(const inveos_store *store, struct request *request,
                                  inveos_error *error)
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
                    "the table has no leptons, so it has no beta equilibrium; give --Yq");
    if (!evaluator_contains(evaluator, AXIS_T, request->T) ||
        !(isnan(request->Y) || evaluator_contains(evaluator, AXIS_Y, request->Y)))
        return FAIL(error, INVEOS_OUTSIDE, "the table has T from %g to %g, and Yq from %g to %g",
                    evaluator->low[AXIS_T], evaluator->high[AXIS_T], evaluator->low[AXIS_Y],
                    evaluator->high[AXIS_Y]);
    if (evaluator->has_axis[AXIS_T])
        listener_note(&terminal, "taking T = %g MeV%s", request->T,
                      isnan(request->Y) ? ", in beta equilibrium" : "");
    return INVEOS_OK;
}

static void summarise(const struct family *family, double low, double heaviest)
{
    const double wanted = 1.4 * SUN_MASS_KM, top = family->densities[family->matter.count - 1];
    struct star star = family_star(family, heaviest, NULL);
    listener_note(&terminal, "%s %.4f Msun, at %.3f km",
                  heaviest < top ? "the maximum mass is"
                                 : "the table ends before the maximum mass, with",
                  star.mass / SUN_MASS_KM, star.radius);
    if (star.mass > wanted && family_star(family, low, NULL).mass < wanted) {
        for (double high = heaviest; high - low > 1e-9 * high;) {
            star = family_star(family, (low + high) / 2, NULL);
            *(star.mass < wanted ? &low : &high) = (low + high) / 2;
        }
        listener_note(&terminal, "at 1.4 Msun the radius is %.3f km, and Lambda is %.1f",
                      star.radius, star.deformability);
    }
    if (family->densities[0] > 1e-4)
        listener_note(&terminal, "the surface is at nb = %g, so these stars have no crust",
                      family->densities[0]);
    if (family->off_equilibrium > 0)
        listener_note(&terminal,
                      "where beta equilibrium is beyond the table, the nearest Yq is taken");
}

static inveos_status print_stars(const struct family *family, const struct request *request,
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
    puts("# M[Msun] R[km] Lambda k2 nb_c[fm^-3] p_c[MeV/fm^3] energy_density_c[MeV/fm^3]");
    for (int k = request->stars - 1; k >= 0; k--) {
        const double density = k == 0 ? to : to * pow(from / to, (double)k / (request->stars - 1));
        struct layer centre;
        const struct star star = family_star(family, density, &centre);
        printf("%.6f %.5f %.6e %.6f %.6e %.6e %.6e\n", star.mass / SUN_MASS_KM, star.radius,
               star.deformability, star.love_number, density, centre.p / PER_KM2_PER_MEV_FM3,
               centre.e / PER_KM2_PER_MEV_FM3);
    }
    summarise(family, fmin(from, lightest), heaviest);
    return INVEOS_OK;
}

int command_tov(const char *about, int argc, char **argv)
{
    struct request request = {NAN, NAN, NAN, NAN, 100};
    int operands, exit_status;
    const struct option_spec specs[] = {
        {"T", .value = "MEV", .help = "default: the table's lowest", .number = &request.T},
        {"Yq", .value = "FRACTION", .help = "default: beta equilibrium", .number = &request.Y},
        {"from", .value = "NB", .help = "the first central density; default: 0.15 fm^-3",
         .number = &request.from},
        {"to", .value = "NB", .help = "the last; default: that of the maximum mass",
         .number = &request.to},
        {"stars", .value = "N", .help = "default: 100", .integer = &request.stars},
    };
    const struct command_spec spec = {"tov", "STORE|TABLE [OPTIONS]", about, NULL, 1, 1,
                                      specs, COUNT_OF(specs),         NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    inveos_store *store = NULL;
    struct family family = {0};
    inveos_status status =
        request.stars >= 1 && request.stars <= MOST_STARS
            ? open_store_or_table(argv[0], &(struct open_arguments){0}, NULL, &store, &error)
            : FAIL(&error, INVEOS_BAD_ARGUMENT, "--stars must be from 1 to %d", MOST_STARS);
    if (status >= 0)
        status = choose_slice(store, &request, &error);
    if (status >= 0)
        status = family_init(&family, &store->evaluator, request.T, request.Y, &error);
    if (status >= 0)
        status = print_stars(&family, &request, &error);
    family_free(&family);
    inveos_close(store);
    return status < 0 ? report_error(&error) : EXIT_SUCCESS;
}
