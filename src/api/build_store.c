#include "api/build_store.h"

#include "api/choice.h"
#include "audit/audit.h"
#include "audit/survey.h"
#include "models/electrons.h"
#include "store/metals.h"
#include "store/study.h"

#include <assert.h>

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
    return table->field[FIELD_LNFREE_E] && !table->field[FIELD_ETA]
               ? electrons_add_eta(table, options->threads, error)
               : INVEOS_OK;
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
        status = metals_smooth(fit, store);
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
    assert(table);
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
    struct audit audit = {0};
    for (const struct table *plane = table; plane && options->note; plane = plane->next)
        TRY(audit_consistency(&audit, plane, error));
    struct study study;
    TRY(study_table(&study, table, options->repair,
                    options->scheme != INVEOS_SCHEME_DIRECT &&
                        !choice_obstacle(table, options->scheme),
                    error));
    const inveos_status status =
        finish(&(struct fit){study.mapped, study.features, options, &listener, error, &study.seams},
               store);
    study_free(&study);
    if (status >= 0 && audit.failed_share > 0.2)
        listener_note(
            &listener,
            "warning: the table fails the check '%s' at %.0f%% of its nodes, so its values do "
            "not belong to one equation of state, however stable the store is; is a unit or "
            "a column wrong? 'inveos check' has the details",
            audit.most_failed, 100 * audit.failed_share);
    return status;
}
