/* inveos model */
#include "models/model.h"
#include "cli/cli.h"
#include "formats/compose_write.h"

static void list_models(void)
{
    printf("\nModels:\n");
    for (size_t k = 0; k < model_count; k++)
        printf("  %-10s%s\n  %-10s--T %s --nb %s --Yq %s\n", models[k]->name, models[k]->summary,
               "", models[k]->mesh[AXIS_T], models[k]->mesh[AXIS_N], models[k]->mesh[AXIS_Y]);
}

static inveos_status tabulate(const struct model *model, const char *const axes[AXIS_COUNT],
                              const struct model_options *options, struct table *table,
                              inveos_error *error)
{
    static const char *const names[AXIS_COUNT] = {"--T", "--nb", "--Yq"};
    struct mesh mesh = {0};
    inveos_status status = INVEOS_OK;
    for (int axis = 0; axis < AXIS_COUNT && status >= 0; axis++)
        status = parse_axis(names[axis], axes[axis] ? axes[axis] : model->mesh[axis],
                            axis != AXIS_Y, &mesh.nodes[axis], &mesh.count[axis], error);
    if (status >= 0)
        status = model_tabulate(model, &mesh, options, table, error);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(mesh.nodes[axis]);
    return status;
}

int command_model(const char *about, int argc, char **argv)
{
    const char *path = NULL, *axes[AXIS_COUNT] = {NULL};
    struct model_options options = {.listener = &terminal};
    int digits = 12, operands, exit_status;
    const struct option_spec specs[] = {
        {"output", 'o', "FOLDER", "where to write the table", true, .text = &path},
        {"T", .value = "MIN,MAX,COUNT", .help = "temperatures [MeV]", .text = &axes[AXIS_T]},
        {"nb", .value = "MIN,MAX,COUNT", .help = "densities [fm^-3]", .text = &axes[AXIS_N]},
        {"Yq", .value = "MIN,MAX,COUNT", .help = "charge fractions", .text = &axes[AXIS_Y]},
        {"no-leptons", .help = "leave out electrons, positrons and photons",
         .flag = &options.no_leptons},
        {"digits", .value = "N", .help = "significant digits; default: 12", .integer = &digits},
        {"threads", .value = "N", .help = "default: all cores", .integer = &options.threads},
    };
    const struct command_spec spec = {
        "model",
        "NAME -o FOLDER [OPTIONS]",
        about,
        "An axis is one value, or a range that is even in the logarithm for T and density.\n"
        "Add ,lin or ,log to choose: --T 0,50,26,lin.",
        1,
        1,
        specs,
        COUNT_OF(specs),
        list_models};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    struct table table = {0};
    const struct model *model = model_find(argv[0]);
    inveos_status status =
        !model ? FAIL(&error, INVEOS_BAD_ARGUMENT,
                      "unknown model '%s'; 'inveos model --help' lists them", argv[0])
        : digits < 1 || digits > 17
            ? FAIL(&error, INVEOS_BAD_ARGUMENT, "--digits must be from 1 to 17")
            : tabulate(model, axes, &options, &table, &error);
    if (status >= 0)
        status = compose_write(&table, path, digits, &error);
    table_free(&table);
    return status < 0 ? report_error(&error) : EXIT_SUCCESS;
}
