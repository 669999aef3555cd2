/* inveos model */
#include "models/model.h"
#include "cli/cli.h"
#include "formats/columns_write.h"
#include "formats/compose_write.h"

#include <string.h>

enum { AXIS_OPTIONS = 6 };

static void list_models(void)
{
    printf("\nModels, with their axes and default meshes:\n");
    for (size_t k = 0; k < model_count; k++) {
        printf("  %-10s%s\n  %9s", models[k]->name, models[k]->summary, "");
        for (int axis = 0; axis < COORDINATES && models[k]->axes[axis]; axis++)
            printf(" --%s %s", models[k]->axes[axis], models[k]->mesh[axis]);
        printf("\n");
    }
}

/* `axes` are the options that give one; each that was typed must be the model's. */
static inveos_status read_mesh(const struct model *model, const struct option_spec *axes,
                               struct mesh *mesh, inveos_error *error)
{
    const char *texts[COORDINATES];
    memcpy(texts, model->mesh, sizeof texts);
    for (int k = 0; k < AXIS_OPTIONS; k++) {
        int axis = 0;
        while (axis < COORDINATES &&
               !(model->axes[axis] && strcmp(model->axes[axis], axes[k].name) == 0))
            axis++;
        if (*axes[k].text && axis == COORDINATES)
            return FAIL(error, INVEOS_BAD_ARGUMENT, "the model %s has no axis %s", model->name,
                        axes[k].name);
        if (*axes[k].text)
            texts[axis] = *axes[k].text;
    }
    for (int axis = 0; axis < COORDINATES && texts[axis]; axis++)
        TRY(parse_axis(model->axes[axis], texts[axis], axis < AXIS_Y, &mesh->nodes[axis],
                       &mesh->count[axis], error));
    return INVEOS_OK;
}

static inveos_status write_model(const char *name, const struct option_spec *axes,
                                 const struct model_options *options, const char *path, int digits,
                                 inveos_error *error)
{
    const struct model *model = model_find(name);
    if (!model)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "unknown model '%s'; 'inveos model --help' lists them", name);
    if (digits < 1 || digits > 17 || options->shear < 0 || options->shear > 10)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "--digits must be from 1 to 17, and --shear from 0 to 10");
    struct mesh mesh = {0};
    struct table table = {0};
    inveos_status status = read_mesh(model, axes, &mesh, error);
    if (status >= 0)
        status = model_tabulate(model, &mesh, options, &table, error);
    if (status >= 0)
        status = table.stellar ? columns_write(&table, path, digits, error)
                               : compose_write(&table, path, digits, error);
    table_free(&table);
    for (int axis = 0; axis < COORDINATES; axis++)
        free(mesh.nodes[axis]);
    return status;
}

int command_model(const char *about, int argc, char **argv)
{
    const char *path = NULL, *axes[AXIS_OPTIONS] = {NULL};
    struct model_options options = {.shear = 2.25, .listener = &terminal};
    int digits = 12, operands, exit_status;
    const struct option_spec specs[] = {
        {"output", 'o', "PATH", "a folder for a CompOSE table, or a column file for a stellar one",
         true, .text = &path},
        {"T", .value = "MIN,MAX,COUNT", .help = "temperatures [MeV, or K for a stellar model]",
         .text = &axes[0]},
        {"nb", .value = "MIN,MAX,COUNT", .help = "densities [fm^-3]", .text = &axes[1]},
        {"Yq", .value = "MIN,MAX,COUNT", .help = "charge fractions", .text = &axes[2]},
        {"Q", .value = "MIN,MAX,COUNT", .help = "rho / T6^shear [g/cm^3]", .text = &axes[3]},
        {"X", .value = "MIN,MAX,COUNT", .help = "mass fractions of hydrogen", .text = &axes[4]},
        {"Z", .value = "MIN,MAX,COUNT", .help = "mass fractions of metals", .text = &axes[5]},
        {"shear", .value = "POWER", .help = "default: 2.25; with 0, Q is rho",
         .number = &options.shear},
        {"no-leptons", .help = "leave out electrons, positrons and photons",
         .flag = &options.no_leptons},
        {"digits", .value = "N", .help = "significant digits; default: 12", .integer = &digits},
        {"threads", .value = "N", .help = "default: all cores", .integer = &options.threads},
    };
    const struct command_spec spec = {
        "model",
        "NAME -o PATH [OPTIONS]",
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
    return write_model(argv[0], specs + 1, &options, path, digits, &error) < 0
               ? report_error(&error)
               : EXIT_SUCCESS;
}
