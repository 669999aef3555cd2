/* Opens what a subcommand was given. */
#include "api/build.h"
#include "api/handle.h"
#include "cli/cli.h"
#include "store/file.h"

static inveos_open_options options_of(const struct open_arguments *arguments, const char *columns)
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    options.units = (inveos_units)arguments->units;
    options.outside = (inveos_outside)arguments->outside;
    options.baryon_mass = arguments->baryon_mass;
    options.columns = columns;
    return options;
}

inveos_status open_store(const char *path, const struct open_arguments *arguments,
                         const char *columns, inveos_store **store, inveos_error *error)
{
    const inveos_open_options options = options_of(arguments, columns);
    return inveos_open(path, &options, store, error);
}

inveos_status open_store_or_table(const char *path, const struct open_arguments *arguments,
                                  const char *columns, inveos_store **store, inveos_error *error)
{
    if (store_recognise(path))
        return open_store(path, arguments, columns, store, error);
    const inveos_open_options options = options_of(arguments, NULL);
    const inveos_build_options build = {
        .thermo_only = !columns || !*columns, .progress = terminal.progress, .note = terminal.note};
    struct table table;
    struct store fitted;
    *store = NULL;
    TRY(build_read_table(&path, 1, &build, &table, error));
    const inveos_status status = build_store(&table, &build, &fitted, error);
    table_free(&table);
    return status < 0 ? status : handle_create(&fitted, &options, store, error);
}
