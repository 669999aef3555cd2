/* The inveos command: finds the subcommand and runs it. */
#include "cli/cli.h"
#include "support/output.h"

#include <hdf5.h>
#include <string.h>

static const struct {
    const char *name, *summary;
    int (*run)(const char *about, int argc, char **argv);
} commands[] = {
#define COMMAND_ROW(name, summary) {#name, summary, command_##name},
    COMMANDS(COMMAND_ROW)};

static void print_usage(FILE *to)
{
    fprintf(to, "Usage: inveos COMMAND [OPTIONS]\n\n"
                "Smooth, consistent and stable equations of state from tables.\n\nCommands:\n");
    for (size_t k = 0; k < COUNT_OF(commands); k++)
        fprintf(to, "  %-9s%s\n", commands[k].name, commands[k].summary);
    fprintf(to, "\n'inveos COMMAND --help' lists a command's options; 'inveos --version' prints "
                "the version.\n"
                "Exit status: 0 success, 1 some rows or checks failed, 2 a usage or file error.\n");
}

static int run(int argc, char **argv)
{
    if (argc > 0 && strcmp(path_name(argv[0]), "compose") == 0)
        return run_compose("Run a job of CompOSE's compose program", true, argc, argv);
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_ERROR;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("inveos %s\n", inveos_version());
        return EXIT_SUCCESS;
    }
    for (size_t k = 0; k < COUNT_OF(commands); k++)
        if (strcmp(argv[1], commands[k].name) == 0)
            return commands[k].run(commands[k].summary, argc - 1, argv + 1);
    inveos_error error;
    error_record(&error, INVEOS_BAD_ARGUMENT, "unknown command '%s'; 'inveos --help' lists them",
                 argv[1]);
    return report_error(&error);
}

int main(int argc, char **argv)
{
    H5dont_atexit(); /* its clean-up prints noise after it has met a damaged file */
    const int exit_status = run(argc, argv);
    terminal_clear();
    if (fflush(stdout) == 0 && !ferror(stdout))
        return exit_status;
    inveos_error error;
    error_record_errno(&error, "standard output", "cannot write");
    return report_error(&error);
}
