/* The subcommands, and the options that they share. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "cli/arguments.h"
#include "cli/terminal.h"

/* Name and summary of each subcommand; command_NAME takes the arguments from its own name on. */
#define COMMANDS(X)                                                                                \
    X(build, "Build a store from a table")                                                         \
    X(join, "Join two stores into one")                                                            \
    X(eval, "Evaluate or invert a store at rows of numbers")                                       \
    X(info, "Describe a store")                                                                    \
    X(check, "Find what is wrong with a table or a store")                                         \
    X(model, "Write a table of a built-in model")                                                  \
    X(nuclei, "List the nuclei of the built-in supernova model at a point")                        \
    X(table, "Tabulate a store on a grid in any variables")                                        \
    X(compose, "Run a job of CompOSE's compose program")                                           \
    X(tov, "Find the masses, radii and tidal deformabilities of neutron stars")

#define DECLARE_COMMAND(name, summary) int command_##name(const char *about, int argc, char **argv);
COMMANDS(DECLARE_COMMAND)

int run_compose(const char *about, bool through_link, int argc, char **argv);

/* The options of every subcommand that opens a store. */
struct open_arguments {
    int units, outside;
    double baryon_mass;
};

/* clang-format off */
#define UNIT_OPTIONS(arguments) \
    {"units", .value = "nuclear|cgs|geometric|cgs-mev", .help = "default: nuclear for nuclear tables, else cgs", \
     .choice = &(arguments).units, .first_choice = INVEOS_UNITS_NUCLEAR}, \
    {"baryon-mass", .value = "MEV", .help = "defines rho and the zero of e; default: the store's", \
     .number = &(arguments).baryon_mass}

#define NSE_OPTIONS(interaction, masses) \
    {"interaction", .value = "NAME", .help = "TM1 (default), TMA, FSUGold or NL3", \
     .text = &(interaction)}, \
    {"masses", .value = "FILE", .help = "in the AME layout, or Z A B[MeV]; default: a liquid drop", \
     .text = &(masses)}

/* How a table is read. */
#define READ_OPTIONS(options, add_leptons) \
    {"format", .value = "NAME", .help = "look only for this format, if a folder holds several", \
     .text = &(options).format}, \
    {"add-leptons", .help = "add electrons, positrons and photons to a table of baryons", \
     .flag = &(add_leptons)}, \
    {"baryon-mass", .value = "MEV", .help = "of a table that does not store it; default: inferred", \
     .number = &(options).baryon_mass}, \
    {"shear", .value = "POWER", .help = "in a column file's Q = rho / T6^POWER; default: 2.25", \
     .number = &(options).shear}, \
    {"header", .value = "NAMES", .help = "of a file's columns, such as 'nb[fm^-3] p energy_density'", \
     .text = &(options).header}, \
    {"ion-mass", .value = "AMU", .help = "of an IONMIX file; default: inferred", \
     .number = &(options).ion_mass}, \
    {"material", .value = "ID", .help = "of a SESAME file that has several", \
     .integer = &(options).material}, \
    {"sub-table", .value = "ID", .integer = &(options).sub_table, \
     .help = "of SESAME or IONMIX: 301 total (default), 303 or 305 ions, 304 electrons"}
/* clang-format on */

inveos_status open_store(const char *path, const struct open_arguments *arguments,
                         const char *columns, inveos_store **store, inveos_error *error);

/* As open_store, but a table is taken too, and fitted with the default options. */
inveos_status open_store_or_table(const char *path, const struct open_arguments *arguments,
                                  const char *columns, inveos_store **store, inveos_error *error);

#endif
