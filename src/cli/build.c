/* inveos build */
#include "cli/cli.h"

#include <limits.h>

int command_build(const char *about, int argc, char **argv)
{
    inveos_build_options options = INVEOS_INIT(inveos_build_options);
    const char *store = NULL;
    int scheme = 0, repair = 0, radiation = 0, operands, exit_status;
    bool ionised = false, no_coulomb = false, add_leptons = false, allow_gaps = false,
         thermo_only = false, quiet = false;
    const struct option_spec specs[] = {
        {"output", 'o', "STORE", "the store file to write", true, .text = &store},
        {"ionised", .help = "fully ionised matter of any Abar and Zbar; it needs no TABLE",
         .flag = &ionised},
        {"no-coulomb", .help = "leave out the Coulomb term of ionised matter", .flag = &no_coulomb},
        {"scheme", .value = "auto|potential|direct",
         .help = "one free energy, or a spline per quantity; default: auto", .choice = &scheme},
        {"degree", .value = "1|3|5",
         .help = "of the direct scheme; default: 3, or 5 for a smooth stellar table",
         .integer = &options.degree},
        {"repair", .value = "noise|all|none", .help = "what instability to remove; default: noise",
         .choice = &repair},
        {"radiation", .value = "auto|add|omit",
         .help = "add photons, or say that there are none; auto adds them to OPAL",
         .choice = &radiation},
        READ_OPTIONS(options, add_leptons),
        {"allow-gaps", .help = "treat NaN, infinity and a file that ends early as holes",
         .flag = &allow_gaps},
        {"thermo-only", .help = "leave out composition, microscopic and additional columns",
         .flag = &thermo_only},
        {"threads", .value = "N", .help = "default: all cores", .integer = &options.threads},
        {"quiet", 'q', .help = "print errors only", .flag = &quiet},
    };
    const struct command_spec spec = {
        "build", "TABLE... -o STORE [OPTIONS]",
        about,   "TABLE is a folder or a file; its format is recognised from what it holds.",
        0,       INT_MAX,
        specs,   COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    options.scheme = (inveos_scheme)scheme;
    options.repair = (inveos_repair)repair;
    options.radiation = (inveos_radiation)radiation;
    options.ionised = ionised;
    options.no_coulomb = no_coulomb;
    options.add_leptons = add_leptons;
    options.allow_gaps = allow_gaps;
    options.thermo_only = thermo_only;
    options.progress = quiet ? NULL : terminal.progress;
    options.note = quiet ? NULL : terminal.note;
    inveos_error error;
    if (operands == 0 && !ionised) {
        (void)FAIL(&error, INVEOS_BAD_ARGUMENT, "usage: inveos %s %s", spec.name, spec.operands);
        return report_error(&error);
    }
    if (inveos_build((const char *const *)argv, (size_t)operands, store, &options, &error) < 0)
        return report_error(&error);
    return EXIT_SUCCESS;
}
