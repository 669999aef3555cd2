/* inveos nuclei */
#include "cli/cli.h"

static int by_falling_fraction(const void *a, const void *b)
{
    const inveos_nucleus *first = a, *second = b;
    return (first->mass_fraction < second->mass_fraction) -
           (first->mass_fraction > second->mass_fraction);
}

static inveos_status print_nuclei(const inveos_nse *nse, const double x[3], double least,
                                  inveos_error *error)
{
    const size_t count = inveos_nse_count(nse);
    inveos_nucleus *nuclei = calloc(count, sizeof *nuclei);
    const inveos_status status =
        nuclei ? inveos_nse_nuclei(nse, x[0], x[1], x[2], nuclei, error) : FAIL_MEMORY(error);
    if (status >= 0) {
        qsort(nuclei, count, sizeof *nuclei, by_falling_fraction);
        puts("# Z A density[fm^-3] mass_fraction");
        for (size_t k = 0; k < count && nuclei[k].mass_fraction >= least; k++)
            printf("%3d %3d %.12e %.12e\n", nuclei[k].Z, nuclei[k].A, nuclei[k].density,
                   nuclei[k].mass_fraction);
    }
    free(nuclei);
    return status;
}

int command_nuclei(const char *about, int argc, char **argv)
{
    const char *interaction = NULL, *masses = NULL;
    double x[3] = {0}, least = 1e-10;
    int operands, exit_status;
    const struct option_spec specs[] = {
        {"T", .value = "MEV", .help = "the temperature", true, .number = &x[0]},
        {"nb", .value = "DENSITY", .help = "in fm^-3", true, .number = &x[1]},
        {"Yq", .value = "FRACTION", .help = "the proton fraction", true, .number = &x[2]},
        NSE_OPTIONS(interaction, masses),
        {"least", .value = "FRACTION",
         .help = "the least mass fraction that is listed; default: 1e-10", .number = &least},
    };
    const struct command_spec spec = {
        "nuclei", "--T MEV --nb DENSITY --Yq FRACTION [OPTIONS]",
        about,    "The commonest come first. Unbound nucleons have A = 1.",
        0,        0,
        specs,    COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    inveos_nse *nse;
    inveos_status status = inveos_nse_open(interaction, masses, &nse, &error);
    if (status >= 0)
        status = print_nuclei(nse, x, least, &error);
    inveos_nse_close(nse);
    return status < 0 ? report_error(&error) : EXIT_SUCCESS;
}
