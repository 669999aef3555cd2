/* inveos join */
#include "cli/cli.h"
#include "support/number.h"

static inveos_status read_window(const char *option, const char *text, double *from, double *to,
                                 inveos_error *error)
{
    const char *comma = text ? number_scan(text, '.', from) : NULL,
               *end = comma && *comma == ',' ? number_scan(comma + 1, '.', to) : NULL;
    return !text || (end && !*end)
               ? INVEOS_OK
               : FAIL(error, INVEOS_BAD_ARGUMENT, "--%s is '%s'; it must be FROM,TO", option, text);
}

int command_join(const char *about, int argc, char **argv)
{
    inveos_build_options fitting = INVEOS_INIT(inveos_build_options);
    inveos_join_options options = INVEOS_INIT(inveos_join_options);
    const char *store = NULL, *T = NULL, *density = NULL;
    int scheme = 0, operands, exit_status;
    bool quiet = false;
    const struct option_spec specs[] = {
        {"output", 'o', "STORE", "the store file to write", true, .text = &store},
        {"T", .value = "FROM,TO", .help = "the window in T; default: where the two agree best",
         .text = &T},
        {"density", .value = "FROM,TO", .help = "the window in nb or rho; likewise",
         .text = &density},
        {"scheme", .value = "auto|potential|direct", .help = "as for build", .choice = &scheme},
        {"threads", .value = "N", .help = "default: all cores", .integer = &fitting.threads},
        {"quiet", 'q', .help = "print errors only", .flag = &quiet},
    };
    const struct command_spec spec = {
        "join",
        "STORE STORE -o STORE [OPTIONS]",
        about,
        "It joins a stellar or a nuclear store and ionised matter, a crust and a core, or any two\n"
        "stores of one kind that overlap. A window is in the units of the first that is a table.",
        2,
        2,
        specs,
        COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    fitting.scheme = (inveos_scheme)scheme;
    fitting.progress = quiet ? NULL : terminal.progress;
    fitting.note = quiet ? NULL : terminal.note;
    options.fitting = &fitting;
    inveos_error error;
    if (read_window("T", T, &options.T_from, &options.T_to, &error) < 0 ||
        read_window("density", density, &options.density_from, &options.density_to, &error) < 0 ||
        inveos_join(argv[0], argv[1], store, &options, &error) < 0)
        return report_error(&error);
    return EXIT_SUCCESS;
}
