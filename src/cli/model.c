/* inveos model */
#include "models/model.h"
#include "cli/cli.h"
#include "formats/columns_write.h"
#include "formats/compose_write.h"
#include "formats/hempel_write.h"
#include "support/output.h"

#include <string.h>

enum { AXIS_OPTIONS = 6 };
enum model_format { USUAL, COMPOSE, HEMPEL, SHEN };

struct request {
    const char *path;
    int format, digits;
    bool full;
    struct model_options options;
};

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
static inveos_status read_mesh(const struct model *model, const struct option_spec *axes, bool full,
                               struct mesh *mesh, inveos_error *error)
{
    const char *texts[COORDINATES];
    memcpy(texts, full ? model->full_mesh : model->mesh, sizeof texts);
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

/* Before the work, which may be long. */
static inveos_status check_request(const struct model *model, struct request *request,
                                   inveos_error *error)
{
    struct model_options *options = &request->options;
    if (request->digits < 1 || request->digits > 17 || options->shear < 0 || options->shear > 10)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "--digits must be from 1 to 17, and --shear from 0 to 10");
    if (model != &hempel_model && (request->format != USUAL || request->full ||
                                   options->interaction || options->masses || options->uniform))
        return FAIL(
            error, INVEOS_BAD_ARGUMENT,
            "--format, --full, --interaction, --masses and --uniform are for the hempel model");
    if (request->format == HEMPEL && options->no_leptons)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the hempel format has leptons; shen has none");
    if (options->masses && is_same_file(options->masses, request->path))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "%s holds the masses, so it is not replaced",
                    request->path);
    options->no_leptons |= request->format == SHEN;
    return request->format > COMPOSE ? output_probe(request->path, error) : INVEOS_OK;
}

static inveos_status write_table(const struct table *table, const struct request *request,
                                 inveos_error *error)
{
    if (request->format == HEMPEL)
        return hempel_write(table, request->path, error);
    return (table->stellar ? columns_write
            : request->format == SHEN
                ? shen_write
                : compose_write)(table, request->path, request->digits, error);
}

static inveos_status write_model(const char *name, const struct option_spec *axes,
                                 struct request *request, inveos_error *error)
{
    const struct model *model = model_find(name);
    if (!model)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "unknown model '%s'; 'inveos model --help' lists them", name);
    TRY(check_request(model, request, error));
    struct mesh mesh = {0};
    struct table table = {0};
    inveos_status status = read_mesh(model, axes, request->full, &mesh, error);
    if (status >= 0)
        status = model_tabulate(model, &mesh, &request->options, &table, error);
    if (status >= 0)
        status = write_table(&table, request, error);
    table_free(&table);
    for (int axis = 0; axis < COORDINATES; axis++)
        free(mesh.nodes[axis]);
    return status;
}

int command_model(const char *about, int argc, char **argv)
{
    const char *axes[AXIS_OPTIONS] = {NULL};
    struct request request = {.digits = 12, .options = {.shear = 2.25, .listener = &terminal}};
    int operands, exit_status;
    const struct option_spec specs[] = {
        {"output", 'o', "PATH", "a folder for a CompOSE table, or else a file", true,
         .text = &request.path},
        {"T", .value = "MIN,MAX,COUNT", .help = "temperatures [MeV, or K for a stellar model]",
         .text = &axes[0]},
        {"nb", .value = "MIN,MAX,COUNT", .help = "densities [fm^-3]", .text = &axes[1]},
        {"Yq", .value = "MIN,MAX,COUNT", .help = "charge fractions", .text = &axes[2]},
        {"Q", .value = "MIN,MAX,COUNT", .help = "rho / T6^shear [g/cm^3]", .text = &axes[3]},
        {"X", .value = "MIN,MAX,COUNT", .help = "mass fractions of hydrogen", .text = &axes[4]},
        {"Z", .value = "MIN,MAX,COUNT", .help = "mass fractions of metals", .text = &axes[5]},
        {"shear", .value = "POWER", .help = "default: 2.25; with 0, Q is rho",
         .number = &request.options.shear},
        {"no-leptons", .help = "leave out electrons, positrons and photons",
         .flag = &request.options.no_leptons},
        {"digits", .value = "N", .help = "significant digits; default: 12",
         .integer = &request.digits},
        {"full",
         .help = "the published mesh of 81 x 326 x 60; this and the next four are for hempel",
         .flag = &request.full},
        NSE_OPTIONS(request.options.interaction, request.options.masses),
        {"uniform", .help = "nucleons alone, with no nuclei", .flag = &request.options.uniform},
        {"format", .value = "compose|hempel|shen", .help = "default: compose; shen has no leptons",
         .choice = &request.format, .first_choice = COMPOSE},
        {"threads", .value = "N", .help = "default: all cores",
         .integer = &request.options.threads},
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
    return write_model(argv[0], specs + 1, &request, &error) < 0 ? report_error(&error)
                                                                 : EXIT_SUCCESS;
}
