/* inveos tov */
#include "cli/cli.h"

#include <math.h>

enum { MOST_STARS = 100000 };

static inveos_status print_stars(const char *path, const inveos_tov_options *options, int count,
                                 inveos_error *error)
{
    static inveos_star stars[MOST_STARS];
    inveos_store *store;
    if (count < 1 || count > MOST_STARS)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "--stars must be from 1 to %d", MOST_STARS);
    TRY(open_store_or_table(path, &(struct open_arguments){0}, NULL, &store, error));
    const inveos_status status = inveos_tov(store, options, (size_t)count, stars, error);
    inveos_close(store);
    TRY(status);
    puts("# M[Msun] R[km] Lambda k2 nb_c[fm^-3] p_c[MeV/fm^3] energy_density_c[MeV/fm^3] unstable");
    for (const inveos_star *star = stars; star < stars + count; star++)
        printf("%.6f %.5f %.6e %.6f %.6e %.6e %.6e %.0f\n", star->mass, star->radius,
               star->deformability, star->love_number, star->nb, star->p, star->energy_density,
               star->unstable);
    return INVEOS_OK;
}

int command_tov(const char *about, int argc, char **argv)
{
    double T = NAN, Yq = NAN;
    inveos_tov_options options = {sizeof options, &T, &Yq, .note = terminal.note};
    int count = 100, operands, exit_status;
    const struct option_spec specs[] = {
        {"T", .value = "T", .help = "in the table's unit; default: the table's lowest",
         .number = &T},
        {"Yq", .value = "FRACTION", .help = "default: beta equilibrium", .number = &Yq},
        {"from", .value = "NB", .help = "the first central density; default: 0.15 fm^-3",
         .number = &options.from},
        {"to", .value = "NB", .help = "the last; default: the end of the last stable branch",
         .number = &options.to},
        {"stars", .value = "N", .help = "default: 100", .integer = &count},
    };
    const struct command_spec spec = {"tov", "STORE|TABLE [OPTIONS]", about, NULL, 1, 1,
                                      specs, COUNT_OF(specs),         NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    return print_stars(argv[0], &options, count, &error) < 0 ? report_error(&error) : EXIT_SUCCESS;
}
