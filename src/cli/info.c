/* inveos info */
#include "cli/cli.h"

int command_info(const char *about, int argc, char **argv)
{
    struct open_arguments open = {0};
    bool json = false;
    int operands, exit_status;
    const struct option_spec specs[] = {
        {"json", .help = "print JSON", .flag = &json},
        UNIT_OPTIONS(open),
    };
    const struct command_spec spec = {"info", "STORE [OPTIONS]", about, NULL, 1, 1,
                                      specs,  COUNT_OF(specs),   NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    inveos_store *store;
    char *report = NULL;
    /* The effective mass at saturation needs this column, which most stores lack. */
    inveos_status status = open_store(argv[0], &open, "dirac_mass_n", &store, &error);
    if (status == INVEOS_BAD_ARGUMENT)
        status = open_store(argv[0], &open, NULL, &store, &error);
    if (status >= 0)
        status = inveos_describe(store, json, &report, &error);
    inveos_close(store);
    if (status < 0)
        return report_error(&error);
    fputs(report, stdout);
    inveos_free(report);
    return EXIT_SUCCESS;
}
