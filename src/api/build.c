/* From a table's files to a store's file. */
#include "api/build.h"

#include "api/ionised.h"
#include "api/options.h"
#include "formats/registry.h"
#include "models/leptons.h"
#include "store/file.h"
#include "support/output.h"
#include "support/threads.h"
#include "support/traps.h"

#include <stdlib.h>

inveos_status build_options_copy(inveos_build_options *options, const inveos_build_options *given,
                                 inveos_error *error)
{
    TRY(options_copy(options, sizeof *options, given, error));
    if ((unsigned)options->scheme > INVEOS_SCHEME_DIRECT ||
        (unsigned)options->repair > INVEOS_REPAIR_NONE ||
        (unsigned)options->radiation > INVEOS_RADIATION_OMIT)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "unknown scheme, or choice of repair or radiation");
    if (!(options->shear >= 0 && options->shear <= 10))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the shear must be from 0 to 10");
    if (options->baryon_mass != 0 && !is_baryon_mass(options->baryon_mass))
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the baryon mass must be from 500 to 2000 MeV");
    if (options->material < 0 ||
        (options->sub_table != 0 && (options->sub_table < 301 || options->sub_table > 306)))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a material must be positive, and a sub-table from 301 to 306");
    if (!(options->ion_mass >= 0 && options->ion_mass < 1000))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "the ions' mass is in atomic mass units, up to 1000");
    if (options->no_coulomb && !options->ionised)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "only ionised matter has a Coulomb term to leave out");
    if (options->degree != 0 && options->degree != 1 && options->degree != 3 &&
        options->degree != 5)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "the degree is %d; it must be 1, 3 or 5",
                    options->degree);
    return threads_check(options->threads, error);
}

inveos_status build_read_table(const char *const *paths, size_t count,
                               const inveos_build_options *options, struct table *table,
                               inveos_error *error)
{
    const struct listener listener = listener_of(options);
    TRY(table_read(
        paths, count,
        &(struct read_options){options->thermo_only != 0, &listener, options->shear,
                               .format = options->format, .baryon_mass = options->baryon_mass,
                               .material = options->material, .sub_table = options->sub_table,
                               .ion_mass = options->ion_mass, .header = options->header},
        table, error));
    const inveos_status status =
        options->add_leptons ? leptons_add(table, options->threads, &listener, error) : INVEOS_OK;
    if (status < 0)
        table_free(table);
    return status;
}

inveos_status build_from_files(const char *const *paths, size_t count,
                               const inveos_build_options *options, struct store *store,
                               inveos_error *error)
{
    struct table table;
    if (count == 0)
        return ionised_build(options, 1, NULL, store, error);
    const locale_t locale = plain_locale_begin();
    inveos_status status = build_read_table(paths, count, options, &table, error);
    if (status >= 0) {
        status = table.is_of_electrons ? ionised_build(options, 1, &table, store, error)
                 : options->ionised
                     ? FAIL(error, INVEOS_BAD_ARGUMENT,
                            "%s: ionised matter takes no table but Timmes' of the electrons",
                            table.source)
                     : build_store(&table, options, store, error);
        table_free(&table);
    }
    plain_locale_end(locale);
    return status;
}

inveos_status inveos_build(const char *const *table_paths, size_t path_count,
                           const char *store_path, const inveos_build_options *options,
                           inveos_error *error)
{
    HOLD_TRAPS;
    inveos_build_options own;
    struct store store;
    TRY(build_options_copy(&own, options, error));
    if (!(paths_are_given(table_paths, path_count) || (own.ionised && path_count == 0)) ||
        !store_path)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a build needs the paths of a table and of a store");
    if (source_includes(table_paths, path_count, store_path) && !store_recognise(store_path))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s is among the table's files, so it is not replaced", store_path);
    TRY(output_probe(store_path, error));
    TRY(build_from_files(table_paths, path_count, &own, &store, error));
    const inveos_status status = store_save(&store, store_path, error);
    store_free(&store);
    return status;
}
