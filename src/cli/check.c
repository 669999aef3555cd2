/* inveos check */
#include "cli/cli.h"

#include <limits.h>

int command_check(const char *about, int argc, char **argv)
{
    inveos_build_options reading = INVEOS_INIT(inveos_build_options);
    bool add_leptons = false, json = false, strict = false;
    int operands, exit_status, failures;
    const struct option_spec specs[] = {
        {"json", .help = "print JSON", .flag = &json},
        {"strict", .help = "let warnings fail too", .flag = &strict},
        READ_OPTIONS(reading, add_leptons),
    };
    const struct command_spec spec = {
        "check",
        "TABLE...|STORE [OPTIONS]",
        about,
        "Each check is ok, a warning or failed, and lists its worst places; nodes count from 1.\n"
        "The exit status is 0 if none failed, 1 if any did, and 2 if the input cannot be read.",
        1,
        INT_MAX,
        specs,
        COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_check_options options = INVEOS_INIT(inveos_check_options);
    reading.add_leptons = add_leptons;
    options.reading = &reading;
    options.json = json;
    options.strict = strict;
    inveos_error error;
    char *report;
    if (inveos_check((const char *const *)argv, (size_t)operands, &options, &failures, &report,
                     &error) < 0)
        return report_error(&error);
    fputs(report, stdout);
    inveos_free(report);
    return failures > 0 ? EXIT_FINDINGS : EXIT_SUCCESS;
}
