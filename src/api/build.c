/* From a table to a store file: prepares the table, chooses the scheme, and says what it did. */
#include "api/build.h"

#include "api/options.h"
#include "audit/survey.h"
#include "formats/format.h"
#include "models/leptons.h"
#include "store/file.h"
#include "store/fill.h"
#include "store/fit.h"
#include "support/output.h"
#include "support/threads.h"

#include <stdlib.h>

/* A misfit this small is no reason to give up consistency, however exact linear interpolation is.
 */
static const double negligible_misfit[SPREAD_FIGURES] = {1e-5, 1e-3, 1e-2};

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

static inveos_status fit_and_measure(const struct fit *fit, inveos_scheme scheme,
                                     struct store *store)
{
    TRY(fit_store(fit, scheme, store));
    listener_progress(fit->listener, "measuring", 0);
    const inveos_status status = survey_misfit(fit->mapped, store, fit->error);
    if (status < 0)
        store_free(store);
    return status;
}

/* Says in `reason` why a potential is not good enough, and returns whether it is. */
static bool is_acceptable(const struct fit *fit, const struct store *store, char *reason,
                          size_t size)
{
    static const char *const figures[SPREAD_FIGURES] = {"median", "99th percentile", "worst"};
    const struct store_header *header = store->header;
    for (int figure = 0; figure < SPREAD_FIGURES; figure++)
        for (int field = 0; field < MISFIT_FIELDS; field++) {
            /* Mid-cell, linear interpolation misses a jump by four times its estimate. */
            const double linear =
                header->linear_error[field][figure] * (figure == SPREAD_WORST ? 4 : 1);
            if (header->misfit[field][figure] <= fmax(linear, negligible_misfit[figure]))
                continue;
            snprintf(
                reason, size,
                "a free energy misses the table's %s by %.1e (%s), linear interpolation by %.1e",
                field_names[field], header->misfit[field][figure], figures[figure], linear);
            return false;
        }
    const size_t unproved = store_count_cells(store, CELL_UNPROVED, CELL_KEPT);
    if (unproved > 0 && fit->options->repair != INVEOS_REPAIR_NONE) {
        snprintf(reason, size, "a free energy could not be proved stable in %zu cells", unproved);
        return false;
    }
    snprintf(reason, size, "a free energy follows the table better than linear interpolation does");
    return true;
}

static inveos_status fit_of_degree(const struct fit *fit, int degree, struct store *store)
{
    inveos_build_options options = *fit->options;
    struct fit changed = *fit;
    options.degree = degree;
    changed.options = &options;
    return fit_and_measure(&changed, INVEOS_SCHEME_DIRECT, store);
}

/* Stellar codes want derivatives of cp and grad_ad, which a cubic leaves rough. So a stellar table
 * gets quintics, unless it is too noisy for them to go without repair. A table is interpolated
 * linearly if repairing its cubic would move most of its nodes. */
static inveos_status fit_direct(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    if (table->stellar && fit->options->degree == 0) {
        TRY(fit_of_degree(fit, SPLINE_MAX_DEGREE, store));
        if ((size_t)store->header->moved_coefficients <= table_size(table) / 1000)
            return INVEOS_OK;
        store_free(store);
    }
    TRY(fit_and_measure(fit, INVEOS_SCHEME_DIRECT, store));
    double typical = 0;
    for (int field = 0; field < MISFIT_FIELDS; field++)
        typical = fmax(typical, store->header->misfit[field][SPREAD_MEDIAN]);
    if (fit->options->degree != 0 || fit->options->scheme != INVEOS_SCHEME_AUTO ||
        typical <= negligible_misfit[SPREAD_99])
        return INVEOS_OK;
    listener_note(fit->listener, "the table is too coarse for a stable cubic, so the degree is 1");
    store_free(store);
    return fit_of_degree(fit, 1, store);
}

static inveos_status choose_and_fit(const struct fit *fit, struct store *store)
{
    const struct table *table = fit->mapped->table;
    const char *obstacle = potential_obstacle(table);
    inveos_scheme scheme = fit->options->scheme;
    char reason[sizeof store->header->choice] = "it was asked for";
    if (scheme == INVEOS_SCHEME_POTENTIAL && obstacle)
        return FAIL(fit->error, INVEOS_BAD_ARGUMENT, "%s: no free energy can be fitted: %s",
                    table->source, obstacle);
    bool fitted = false;
    if (scheme == INVEOS_SCHEME_AUTO) {
        const inveos_status status =
            obstacle ? INVEOS_FIT_FAILED : fit_and_measure(fit, INVEOS_SCHEME_POTENTIAL, store);
        if (status < 0 && status != INVEOS_FIT_FAILED)
            return status;
        snprintf(reason, sizeof reason, "%s",
                 obstacle ? obstacle : "no free energy could be fitted");
        fitted = status >= 0 && is_acceptable(fit, store, reason, sizeof reason);
        if (status >= 0 && !fitted)
            store_free(store);
        scheme = INVEOS_SCHEME_DIRECT;
    }
    if (!fitted)
        TRY(scheme == INVEOS_SCHEME_DIRECT ? fit_direct(fit, store)
                                           : fit_and_measure(fit, scheme, store));
    snprintf(store->header->choice, sizeof store->header->choice, "%s", reason);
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
        status = fit_columns(fit, store);
    if (status < 0)
        store_free(store);
    else
        report(store, fit->listener);
    return status;
}

/* Gives all planes the same maps, fills their holes, and finds their features. */
static inveos_status study(const struct table *table, inveos_repair repair,
                           struct mapped_table *mapped, struct features *features,
                           inveos_error *error)
{
    int planes = 0;
    for (; table; table = table->next, planes++) {
        TRY(mapped_table_init(&mapped[planes], table, error));
        mapped_table_agree(&mapped[0], &mapped[planes]);
    }
    for (int plane = 0; plane < planes; plane++) {
        mapped_table_agree(&mapped[0], &mapped[plane]);
        TRY(fill_holes(&mapped[plane], error));
        TRY(features_find(mapped[plane].table, repair, &features[plane], error));
    }
    return INVEOS_OK;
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
    struct mapped_table *mapped = calloc(planes, sizeof *mapped);
    struct features *features = calloc(planes, sizeof *features);
    inveos_status status = mapped && features
                               ? study(table, options->repair, mapped, features, error)
                               : FAIL_MEMORY(error);
    if (status >= 0)
        status = finish(&(struct fit){mapped, features, options, &listener, error}, store);
    for (size_t plane = 0; mapped && features && plane < planes; plane++) {
        features_free(&features[plane]);
        mapped_table_free(&mapped[plane]);
    }
    free(mapped);
    free(features);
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
