/* From a table to a store file: prepares the table, chooses the scheme, and says what it did. */
#include "api/build.h"

#include "api/choice.h"
#include "api/options.h"
#include "audit/check.h"
#include "audit/survey.h"
#include "formats/format.h"
#include "models/leptons.h"
#include "store/file.h"
#include "store/study.h"
#include "support/output.h"
#include "support/threads.h"
#include "support/traps.h"

#include <stdlib.h>

static struct listener listener_of(const inveos_build_options *options)
{
    return (struct listener){options->progress, options->note, options->context};
}

static inveos_status prepare(struct table *table, const inveos_build_options *options,
                             inveos_error *error)
{
    if (table->gap.status < 0 && !options->allow_gaps)
        return FAIL(error, table->gap.status, "%s (--allow-gaps treats what is missing as a hole)",
                    table->gap.message);
    const size_t dropped = table_drop_non_finite(table);
    if (dropped > 0 && !options->allow_gaps)
        return FAIL(error, INVEOS_BAD_FILE,
                    "%s: %zu nodes have a value that is not finite "
                    "(--allow-gaps treats them as holes)",
                    table->source, dropped);
    const size_t absent = table_absent_count(table);
    if (table_size(table) - absent < 2)
        return FAIL(error, INVEOS_BAD_FILE, "%s: a table needs two nodes or more", table->source);

    return INVEOS_OK;
}

static void report(const struct store *store, const struct listener *listener)
{
    const struct store_header *header = store->header;
    const size_t unproved = store_count_cells(store, CELL_UNPROVED, 0);
    const size_t unexplained = store_count_cells(store, CELL_UNPROVED, CELL_KEPT);
    listener_note(listener, "scheme %s: %s", store_is_potential(store) ? "potential" : "direct",
                  header->choice);
    listener_note(listener,
                  "misfit at the nodes, median and worst: p %.1e %.1e, e %.1e %.1e, s %.1e %.1e",
                  header->misfit[FIELD_P][SPREAD_MEDIAN], header->misfit[FIELD_P][SPREAD_WORST],
                  header->misfit[FIELD_E][SPREAD_MEDIAN], header->misfit[FIELD_E][SPREAD_WORST],
                  header->misfit[FIELD_S][SPREAD_MEDIAN], header->misfit[FIELD_S][SPREAD_WORST]);
    const char *axes[COORDINATES];
    audit_axis_names((inveos_units)header->units, header->stellar, header->shear, axes);
    for (const struct seam *seam = header->seams.at; seam < header->seams.at + header->seams.count;
         seam++)
        listener_note(
            listener,
            "seam: the table jumps between %s = %.6g and %.6g, so p, e and s are blended there",
            axes[seam->axis], store->nodes[seam->axis][seam->low],
            store->nodes[seam->axis][seam->high]);
    if (header->nodes_set_aside > 0)
        listener_note(listener,
                      "nodes set aside, since they contradict those round them: %lld; their cells "
                      "are flagged",
                      (long long)header->nodes_set_aside);
    if (header->radiation == RADIATION_ADDED)
        listener_note(listener, "radiation is added to the table's gas");
    if (unproved == 0)
        listener_note(listener, "certified stable at every point, with %lld coefficients moved",
                      (long long)header->moved_coefficients);
    else
        listener_note(
            listener,
            "not certified: %zu cells keep the table's own instability, and %zu more are not "
            "proved stable; all are flagged",
            unproved - unexplained, unexplained);
}

static inveos_status finish(const struct fit *fit, struct store *store)
{
    TRY(choose_and_fit(fit, store));
    const inveos_radiation radiation = fit->options->radiation;
    const bool only_baryons = !fit->mapped->table->stellar && !fit->mapped->table->has_leptons;
    if (radiation == INVEOS_RADIATION_OMIT || (radiation == INVEOS_RADIATION_AUTO && only_baryons))
        store->header->radiation = RADIATION_ABSENT;
    else if (radiation == INVEOS_RADIATION_ADD || fit->mapped->table->lacks_radiation)
        store->header->radiation = RADIATION_ADDED;
    inveos_status status = survey_bounds(store, fit->error);
    if (status >= 0)
        status = survey_roots(store, fit->error);
    if (status >= 0)
        status = fit_columns(fit, store);
    if (status < 0)
        store_free(store);
    else
        report(store, fit->listener);
    return status;
}

inveos_status build_store(struct table *table, const inveos_build_options *options,
                          struct store *store, inveos_error *error)
{
    const struct listener listener = listener_of(options);
    const size_t planes = (size_t)table_plane_count(table);
    size_t absent = 0;
    for (struct table *plane = table; plane; plane = plane->next) {
        TRY(prepare(plane, options, error));
        absent += table_absent_count(plane);
    }
    if (absent > 0)
        listener_note(&listener,
                      "%zu of %zu nodes have no values; the cells round them are not covered",
                      absent, planes * table_size(table));
    if (planes == 1)
        table_trim(table);
    struct study study;
    TRY(study_table(&study, table, options->repair,
                    options->scheme != INVEOS_SCHEME_DIRECT && !potential_obstacle(table), error));
    const inveos_status status =
        finish(&(struct fit){study.mapped, study.features, options, &listener, error, &study.seams},
               store);
    study_free(&study);
    return status;
}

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
                               .material = options->material, .sub_table = options->sub_table},
        table, error));
    const inveos_status status =
        options->add_leptons ? leptons_add(table, options->threads, &listener, error) : INVEOS_OK;
    if (status < 0)
        table_free(table);
    return status;
}

static inveos_status build_file(const char *const *paths, size_t count,
                                const inveos_build_options *options, const char *store_path,
                                inveos_error *error)
{
    struct table table;
    struct store store;
    TRY(build_read_table(paths, count, options, &table, error));
    inveos_status status = build_store(&table, options, &store, error);
    table_free(&table);
    TRY(status);
    status = store_save(&store, store_path, error);
    store_free(&store);
    return status;
}

inveos_status inveos_build(const char *const *table_paths, size_t path_count,
                           const char *store_path, const inveos_build_options *options,
                           inveos_error *error)
{
    HOLD_TRAPS;
    inveos_build_options own;
    if (!paths_are_given(table_paths, path_count) || !store_path)
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "a build needs the paths of a table and of a store");
    TRY(build_options_copy(&own, options, error));
    if (source_includes(table_paths, path_count, store_path) && !store_recognise(store_path))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s is among the table's files, so it is not replaced", store_path);
    TRY(output_probe(store_path, error));
    const locale_t locale = plain_locale_begin();
    const inveos_status status = build_file(table_paths, path_count, &own, store_path, error);
    plain_locale_end(locale);
    return status;
}
