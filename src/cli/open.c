/* Opens what a subcommand was given. */
#include "cli/cli.h"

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
    const inveos_open_options options = options_of(arguments, columns);
    const inveos_build_options build = {sizeof build, .thermo_only = !columns || !*columns,
                                        .progress = terminal.progress, .note = terminal.note};
    return inveos_open_or_build(path, &options, &build, store, error);
}
