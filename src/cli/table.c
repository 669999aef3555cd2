/* inveos table */
#include "cli/grid.h"
#include "formats/source.h"
#include "store/file.h"
#include "support/output.h"
#include "support/threads.h"

#include <string.h>

/* In the order of the loops, from the slowest. */
static const struct {
    inveos_quantity quantity;
    bool logarithmic;
} variables[] = {{INVEOS_T, true}, {INVEOS_S},           {INVEOS_E},        {INVEOS_H},
                 {INVEOS_P, true}, {INVEOS_P_GAS, true}, {INVEOS_NB, true}, {INVEOS_RHO, true},
                 {INVEOS_YQ},      {INVEOS_MU_L},        {INVEOS_X},        {INVEOS_Z},
                 {INVEOS_ABAR},    {INVEOS_ZBAR}};

enum { VARIABLES = COUNT_OF(variables), OTHER_OPTIONS = 8 };

struct request {
    const char *source, *path, *printed, *ranges[VARIABLES];
    struct open_arguments open;
    bool beta;
    int format;
};

static inveos_status read_grid(const struct request *request, struct grid *grid,
                               inveos_error *error)
{
    double size = 1;
    for (size_t k = 0; k < VARIABLES; k++) {
        const bool is_beta = request->beta && variables[k].quantity == INVEOS_MU_L;
        if (is_beta && request->ranges[k])
            return FAIL(error, INVEOS_BAD_ARGUMENT, "give --beta or --mu_l, not both");
        if (!is_beta && !request->ranges[k])
            continue;
        if (grid->axis_count == COORDINATES)
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "too many variables: give one for each axis of the store");
        const int axis = grid->axis_count++;
        grid->given[axis] = variables[k].quantity;
        TRY(parse_axis(inveos_quantity_name(NULL, variables[k].quantity),
                       is_beta ? "0" : request->ranges[k], variables[k].logarithmic,
                       &grid->nodes[axis], &grid->count[axis], error));
        size *= grid->count[axis];
    }
    if (grid->axis_count == 0)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "there is no grid; 'inveos table --help' shows how to give one");
    TRY(threads_check(grid->threads, error));
    if (size > LIMIT_ROWS)
        return FAIL(error, INVEOS_TOO_LARGE, "the limit is %d points", LIMIT_ROWS);
    grid->size = (size_t)size;
    return INVEOS_OK;
}

static inveos_status check_output(struct request *request, inveos_error *error)
{
    const char *dot = request->path ? strrchr(request->path, '.') : NULL;
    if (request->format == GRID_BY_NAME)
        request->format = dot && (strcmp(dot, ".h5") == 0 || strcmp(dot, ".hdf5") == 0) ? GRID_HDF5
                          : dot && strcmp(dot, ".athtab") == 0 ? GRID_ATHTAB
                                                               : GRID_TEXT;
    if (!request->path && request->format != GRID_TEXT)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "this format needs --output");
    if (request->printed && request->format >= GRID_COMPOSE)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "this format has fixed columns, so it takes no --print");
    if (!request->path)
        return INVEOS_OK;
    char *target = request->format == GRID_COMPOSE ? path_join(request->path, "eos.thermo")
                                                   : strdup(request->path);
    const bool is_source =
        target && (store_recognise(request->source) ? is_same_file(request->source, target)
                                                    : source_includes(&request->source, 1, target));
    free(target);
    return is_source ? FAIL(error, INVEOS_BAD_ARGUMENT, "%s holds the input, so it is not replaced",
                            request->path)
                     : INVEOS_OK;
}

/* By default: the axes that were solved for, and then p, e, s and cs2. */
static void default_selection(const struct grid *grid, struct selection *selection)
{
    const inveos_quantity usual[] = {INVEOS_T,
                                     handle_density(grid->store),
                                     handle_composition(grid->store),
                                     INVEOS_P,
                                     INVEOS_E,
                                     INVEOS_S,
                                     INVEOS_CS2};
    for (size_t k = 0; k < COUNT_OF(usual); k++) {
        bool skip = quantity_obstacle(&grid->store->store, usual[k]) ||
                    (k < AXIS_COUNT && !grid->store->evaluator.has_axis[k]);
        for (int axis = 0; axis < grid->axis_count; axis++)
            skip |= grid->given[axis] == usual[k];
        if (!skip)
            selection->columns[selection->column_count++] =
                selection->numeric[selection->numeric_count++] = usual[k];
    }
}

static inveos_status tabulate(struct request *request, struct grid *grid, inveos_store **store,
                              inveos_error *error)
{
    static struct selection selection;
    TRY(read_grid(request, grid, error));
    TRY(check_output(request, error));
    char *columns = request->format >= GRID_COMPOSE
                        ? strdup("all")
                        : selection_own_columns(request->printed ? request->printed : "");
    const inveos_status status =
        columns ? open_store_or_table(request->source, &request->open, columns, store, error)
                : FAIL_MEMORY(error);
    free(columns);
    TRY(status);
    grid->store = *store;
    if (request->format >= GRID_COMPOSE)
        return grid_write_table(grid, (enum grid_format)request->format, request->path, error);
    if (request->printed)
        TRY(selection_parse(*store, "--print", request->printed, &selection, error));
    else
        default_selection(grid, &selection);
    return (request->format == GRID_HDF5 ? grid_write_hdf : grid_write_text)(grid, &selection,
                                                                             request->path, error);
}

static int report_tally(const struct grid *grid)
{
    int exit_status = EXIT_SUCCESS;
    for (int status = INVEOS_UNDEFINED; status <= INVEOS_CLAMPED; status++) {
        const size_t count = grid->tally[status - INVEOS_UNDEFINED];
        if (count > 0 && status != INVEOS_OK)
            listener_note(&terminal, "%zu of %zu points have the status %s: %s", count, grid->size,
                          inveos_status_name(status), inveos_status_message(status));
        exit_status = count > 0 && status < 0 ? EXIT_FINDINGS : exit_status;
    }
    return exit_status;
}

int command_table(const char *about, int argc, char **argv)
{
    struct request request = {0};
    struct grid grid = {0};
    int operands, exit_status;
    struct option_spec specs[OTHER_OPTIONS + VARIABLES] = {
        {"output", 'o', "PATH", "a file, or a folder for a CompOSE table; default: standard output",
         .text = &request.path},
        {"format", .value = "text|hdf5|compose|stellarcollapse|athtab|rns|lorene|lal",
         .help = "default: by an ending of .h5 or .athtab, else text", .choice = &request.format,
         .first_choice = GRID_TEXT},
        {"print", .value = "Q1,Q2,...",
         .help = "as for eval; default: the unknowns, p, e, s and cs2", .text = &request.printed},
        UNIT_OPTIONS(request.open),
        {"outside", .value = "error|clamp|extend",
         .help = "what to do beyond the table; default: error", .choice = &request.open.outside},
        {"threads", .value = "N", .help = "default: all cores", .integer = &grid.threads},
        {"beta", .help = "beta equilibrium, in place of --Yq", .flag = &request.beta},
    };
    for (size_t k = 0; k < VARIABLES; k++)
        specs[OTHER_OPTIONS + k] = (struct option_spec){
            inveos_quantity_name(NULL, variables[k].quantity), .value = "MIN,MAX,COUNT",
            .help = variables[k].logarithmic ? "in logarithmic steps" : "in even steps",
            .text = &request.ranges[k]};
    const struct command_spec spec = {
        "table",
        "STORE|TABLE --VARIABLE RANGE... [OPTIONS]",
        about,
        "Give a variable for each axis of the store, as for eval: one value, or a range.\n"
        "Add ,lin or ,log to a range to choose its steps.\n\n"
        "  inveos table eos.h5 --s 1,4,4 --nb 1e-4,1,100 --beta --print T,Yq,p",
        1,
        1,
        specs,
        COUNT_OF(specs),
        NULL};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    inveos_store *store = NULL;
    request.source = argv[0];
    const inveos_status status = tabulate(&request, &grid, &store, &error);
    inveos_close(store);
    for (int axis = 0; axis < COORDINATES; axis++)
        free(grid.nodes[axis]);
    return status < 0 ? report_error(&error) : report_tally(&grid);
}
