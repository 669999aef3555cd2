/* The description of a store, and the audit of a table or store, as strings. */
#include "api/build.h"
#include "api/handle.h"
#include "api/options.h"
#include "audit/audit.h"
#include "audit/saturation.h"
#include "store/file.h"
#include "store/study.h"

#include <stdlib.h>

struct document {
    char *text;
    size_t size;
    locale_t locale;
    struct report report;
};

static inveos_status document_begin(struct document *document, bool json, inveos_error *error)
{
    FILE *file = open_memstream(&document->text, &document->size);
    if (!file)
        return FAIL_MEMORY(error);
    document->locale = plain_locale_begin();
    document->report = report_begin(file, json);
    return INVEOS_OK;
}

static inveos_status document_end(struct document *document, inveos_status status, char **text,
                                  inveos_error *error)
{
    report_close(&document->report);
    plain_locale_end(document->locale);
    const bool failed = ferror(document->report.file) != 0;
    if ((fclose(document->report.file) != 0 || failed || !document->text) && status >= 0)
        status = FAIL_MEMORY(error);
    *text = status >= 0 ? document->text : NULL;
    if (status < 0)
        free(document->text);
    return status;
}

void inveos_free(char *report)
{
    free(report);
}

static void name_axes(const struct store_header *header, const char *names[COORDINATES])
{
    audit_axis_names((inveos_units)header->units, header->stellar, header->shear, names);
}

static void describe_axes(struct report *report, const inveos_store *handle)
{
    static const inveos_quantity coordinates[] = {INVEOS_T, INVEOS_NB, INVEOS_RHO,  INVEOS_YQ,
                                                  INVEOS_X, INVEOS_Z,  INVEOS_ABAR, INVEOS_ZBAR};
    report_open(report, "axes", REPORT_SECTION);
    for (size_t k = 0; k < COUNT_OF(coordinates); k++) {
        double low = NAN, high = NAN;
        const int axis = axis_of(coordinates[k]);
        if (inveos_axis_range(handle, coordinates[k], &low, &high) < 0 ||
            (handle->evaluator.scales_density && coordinates[k] == INVEOS_NB))
            continue;
        report_open(report,
                    axis == AXIS_N && handle->evaluator.scales_density
                        ? (handle->evaluator.ions ? "rho_Ye" : "Q")
                        : quantities[coordinates[k]].name,
                    REPORT_RECORD);
        if (axis < AXIS_Y || !handle->evaluator.ions)
            report_count(report, "nodes",
                         (size_t)(axis == AXIS_Z ? handle->store.plane_count
                                                 : handle->store.header->node_count[axis]));
        report_number(report, "min", low, EDGE_DIGITS);
        report_number(report, "max", high, EDGE_DIGITS);
        report_text(report, "unit", inveos_quantity_unit(handle, coordinates[k]));
        report_close(report);
    }
    report_close(report);
}

static void describe_errors(struct report *report, const char *key,
                            const double figures[MISFIT_FIELDS][SPREAD_FIGURES],
                            const struct store_header *places)
{
    static const char *const names[SPREAD_FIGURES] = {"median", "p99", "worst"};
    report_open(report, key, REPORT_SECTION);
    for (int field = 0; field < MISFIT_FIELDS; field++) {
        report_open(report, field_names[field], REPORT_RECORD);
        for (int figure = 0; figure < SPREAD_FIGURES; figure++)
            report_number(report, names[figure], figures[field][figure], 2);
        if (places && figures[field][SPREAD_WORST] > 0) {
            report_open(report, "at", REPORT_RECORD);
            const char *axes[COORDINATES];
            name_axes(places, axes);
            for (int axis = 0; axis < (places->plane_count > 1 ? COORDINATES : AXIS_COUNT); axis++)
                report_number(report, axes[axis], places->worst_misfit_at[field][axis], 6);
            report_close(report);
        }
        report_close(report);
    }
    report_close(report);
}

static void describe_sound_speeds(struct report *report, const struct evaluator *evaluator)
{
    struct spread spread = {0};
    if (!evaluator->has_axis[AXIS_T] || !evaluator->has_axis[AXIS_N])
        return;
    audit_sound_speeds(evaluator, &spread);
    report_open(report, "sound_speed_disagreement", REPORT_RECORD);
    report_number(report, "median", spread_quantile(&spread, 0.5), 2);
    report_number(report, "p99", spread_quantile(&spread, 0.99), 2);
    report_number(report, "worst", spread.worst, 2);
    report_close(report);
}

static void describe_stability(struct report *report, const struct store *store)
{
    const size_t unproved = store_count_cells(store, CELL_UNPROVED, 0);
    const size_t unexplained = store_count_cells(store, CELL_UNPROVED, CELL_KEPT);
    report_open(report, "stability", REPORT_SECTION);
    report_flag(report, "certified", store_is_certified(store));
    report_count(report, "cells_kept_unstable", unproved - unexplained);
    report_count(report, "cells_unproved", unexplained);
    report_count(report, "cells_repaired", store_count_cells(store, CELL_REPAIRED, 0));
    report_count(report, "coefficients_moved", (size_t)store->header->moved_coefficients);
    report_count(report, "nodes_set_aside", (size_t)store->header->nodes_set_aside);
    report_count(report, "cells_in_seams", store_count_cells(store, CELL_SEAM, 0));
    report_count(report, "cells_on_plateaus", store_count_cells(store, CELL_PLATEAU, 0));
    report_count(report, "cells_not_covered", store_count_cells(store, CELL_HOLE, 0));
    report_close(report);
}

static void describe_seams(struct report *report, const struct seams *seams, double *const *nodes,
                           const char *const names[COORDINATES])
{
    if (seams->count == 0 && !report->json)
        return;
    report_open(report, "seams", REPORT_LIST);
    for (int k = 0; k < seams->count; k++) {
        const struct seam seam = seams->at[k];
        report_open(report, NULL, REPORT_RECORD);
        report_text(report, "axis", names[seam.axis]);
        report_number(report, "from", nodes[seam.axis][seam.low], 8);
        report_number(report, "to", nodes[seam.axis][seam.high], 8);
        report_number(report, "jump_in_f", seams->jump[k], 2);
        report_close(report);
    }
    report_close(report);
}

static void describe_origin(struct report *report, const struct store_header *header)
{
    static const char *const schemes[] = {"auto", "potential", "direct"}, *const repairs[] = {
                                                                              "noise", "all",
                                                                              "none"};
    char crc[16];
    snprintf(crc, sizeof crc, "%08x", (unsigned)header->source_crc);
    report_open(report, "source", REPORT_RECORD);
    report_text(report, "name", header->source);
    report_text(report, "format", header->source_format);
    report_text(report, "crc32", crc);
    report_close(report);
    report_open(report, "build", REPORT_RECORD);
    report_text(report, "by", header->written_by);
    report_text(report, "scheme", schemes[(uint32_t)header->requested_scheme % COUNT_OF(schemes)]);
    report_text(report, "repair", repairs[(uint32_t)header->repair % COUNT_OF(repairs)]);
    report_flag(report, "allow_gaps", header->allow_gaps);
    report_close(report);
    report_count(report, "format_version", (size_t)header->format_version);
    report_text(report, "scheme", schemes[header->scheme]);
    report_text(report, "chosen_because", header->choice);
}

static void describe_effective_mass(struct report *report, const inveos_store *handle, double n)
{
    const struct store *store = &handle->store;
    const int column = column_index(store->columns, store->header->column_count, COLUMN_MICRO,
                                    ID_NEUTRON_DIRAC_MASS);
    struct state state;
    if (column < 0 || !store->columns[column].loaded)
        return;
    evaluate_state(&handle->evaluator, (double[COORDINATES]){handle->evaluator.low[AXIS_T], n, 0.5},
                   0, &state);
    report_number(report, "effective_mass", evaluate_column(&handle->evaluator, &state, column), 4);
}

static void describe_saturation(struct report *report, const inveos_store *handle)
{
    const struct saturation found = saturation_of_store(&handle->evaluator);
    if (found.n == 0)
        return;
    report_open(report, "nuclear_matter", REPORT_RECORD);
    report_number(report, "n_sat", found.n, 5);
    report_number(report, "B_sat", found.binding, 5);
    report_number(report, "K", found.K, 5);
    report_number(report, "K_prime", found.K_prime, 4);
    describe_effective_mass(report, handle, found.n);
    if (found.J != 0) {
        report_number(report, "J", found.J, 5);
        report_number(report, "L", found.L, 5);
        report_number(report, "K_sym", found.K_sym, 4);
    }
    report_close(report);
}

static void describe(struct report *report, const inveos_store *handle)
{
    const struct store_header *header = handle->store.header;
    describe_origin(report, header);
    const int32_t *degree =
        header->degree[store_is_potential(&handle->store) ? BASIS_POTENTIAL : BASIS_FIELD];
    const char *axes[COORDINATES];
    name_axes(header, axes);
    report_open(report, "degree", REPORT_RECORD);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        report_count(report, axes[axis], (size_t)degree[axis]);
    report_close(report);
    report_text(report, "units", units_system_name(handle->units.system));
    report_number(report, "baryon_mass_MeV", handle->units.baryon_mass, 10);
    if (!header->stellar)
        report_flag(report, "leptons", header->has_leptons);
    report_text(report, "radiation",
                header->radiation == RADIATION_ADDED    ? "added"
                : header->radiation == RADIATION_ABSENT ? "absent"
                                                        : "as tabulated");
    if (header->ions)
        report_text(report, "ions",
                    header->ions == IONS_COULOMB ? "with the Coulomb term" : "ideal");
    if (header->plane_count > 1)
        report_flag(report, "smooth_in_Z", header->is_smooth_in_Z);
    if (header->shear != 0)
        report_number(report, "shear", header->shear, 10);
    describe_axes(report, handle);
    report_number(report, "least_enthalpy", inveos_least_enthalpy(handle), 8);
    describe_saturation(report, handle);
    describe_errors(report, "misfit_at_nodes", header->misfit, header);
    describe_errors(report, "linear_interpolation_error", header->linear_error, NULL);
    describe_sound_speeds(report, &handle->evaluator);
    describe_stability(report, &handle->store);
    describe_seams(report, &header->seams, handle->store.nodes, axes);
    report_count(report, "memory_bytes", header->size);
    if (header->column_count == 0 && !report->json)
        return;
    report_open(report, "columns", report->json ? REPORT_LIST : REPORT_RECORD);
    for (int c = 0; c < header->column_count; c++)
        report_text(report, NULL, handle->column_names[c]);
    report_close(report);
}

inveos_status inveos_describe(const inveos_store *store, int json, char **report,
                              inveos_error *error)
{
    HOLD_TRAPS;
    struct document document;
    if (!store || !report)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_describe is NULL");
    TRY(document_begin(&document, json, error));
    describe(&document.report, store);
    return document_end(&document, INVEOS_OK, report, error);
}

/* Each plane in Z has a section of its own. */
static void open_checks(struct report *report, bool stacked, double Z)
{
    char key[64];
    snprintf(key, sizeof key, "checks at Z = %.10g", Z);
    report_open(report, stacked ? key : "checks", REPORT_SECTION);
}

static inveos_status check_store(const char *path, struct audit *audit, inveos_error *error)
{
    inveos_open_options options = INVEOS_INIT(inveos_open_options);
    inveos_store *handle;
    options.columns = "all"; /* so that every checksum is verified */
    TRY(inveos_open(path, &options, &handle, error));
    report_open(audit->report, "store", REPORT_SECTION);
    describe(audit->report, handle);
    report_close(audit->report);
    audit->count = handle->store.header->node_count;
    audit->nodes = handle->store.nodes;
    name_axes(handle->store.header, audit->axis_names);
    inveos_status status = INVEOS_OK;
    for (int plane = 0; plane < handle->store.plane_count && status >= 0; plane++) {
        const struct store view = store_plane(&handle->store, plane);
        struct evaluator evaluator;
        status = evaluator_init(&evaluator, &view, error);
        open_checks(audit->report, handle->store.plane_count > 1, view.nodes[AXIS_Z][0]);
        if (status >= 0)
            audit_store(audit, &evaluator);
        report_close(audit->report);
        evaluator_free(&evaluator);
    }
    inveos_close(handle);
    return status;
}

/* The study fills the table's holes, so it comes after the other checks. */
static inveos_status check_seams(const struct table *table, struct audit *audit,
                                 inveos_error *error)
{
    struct study study;
    for (const struct table *plane = table; plane; plane = plane->next)
        if (!table_has_free_energy(plane) || table_absent_count(plane) + 2 > table_size(plane))
            return INVEOS_OK;
    TRY(study_table(&study, table, INVEOS_REPAIR_ALL, true, error));
    describe_seams(audit->report, &study.seams, table->nodes, audit->axis_names);
    audit->tally[VERDICT_WARNING] += study.seams.count > 0;
    study_free(&study);
    return INVEOS_OK;
}

static inveos_status check_table(const char *const *paths, size_t count,
                                 const inveos_build_options *reading, struct audit *audit,
                                 inveos_error *error)
{
    struct table table;
    inveos_build_options options;
    TRY(build_options_copy(&options, reading, error));
    TRY(build_read_table(paths, count, &options, &table, error));
    audit->count = table.count;
    audit->nodes = table.nodes;
    audit_axis_names(table.units, table.stellar, table.shear, audit->axis_names);
    report_open(audit->report, "table", REPORT_RECORD);
    report_text(audit->report, "name", table.source);
    report_text(audit->report, "format", table.format);
    report_open(audit->report, "nodes", REPORT_LIST);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        report_count(audit->report, NULL, (size_t)table.count[axis]);
    report_close(audit->report);
    report_close(audit->report);
    inveos_status status = INVEOS_OK;
    for (struct table *plane = &table; plane && status >= 0; plane = plane->next) {
        open_checks(audit->report, table.next != NULL, plane->Z);
        audit_values(audit, plane);
        status = audit_consistency(audit, plane, error);
        report_close(audit->report);
    }
    if (status >= 0)
        status = check_seams(&table, audit, error);
    table_free(&table);
    return status;
}

inveos_status inveos_check(const char *const *paths, size_t path_count,
                           const inveos_check_options *options, int *failures, char **report,
                           inveos_error *error)
{
    HOLD_TRAPS;
    inveos_check_options own;
    struct document document;
    if (!paths_are_given(paths, path_count) || !failures || !report)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "an argument of inveos_check is NULL");
    *report = NULL;
    TRY(options_copy(&own, sizeof own, options, error));
    TRY(document_begin(&document, own.json, error));
    struct audit audit = {.report = &document.report};
    const inveos_status status = path_count == 1 && store_recognise(paths[0])
                                     ? check_store(paths[0], &audit, error)
                                     : check_table(paths, path_count, own.reading, &audit, error);
    *failures = audit.tally[VERDICT_FAILED] + (own.strict ? audit.tally[VERDICT_WARNING] : 0);
    report_open(audit.report, "summary", REPORT_RECORD);
    report_count(audit.report, "ok", (size_t)audit.tally[VERDICT_OK]);
    report_count(audit.report, "warnings", (size_t)audit.tally[VERDICT_WARNING]);
    report_count(audit.report, "failed", (size_t)audit.tally[VERDICT_FAILED]);
    report_close(audit.report);
    return document_end(&document, status, report, error);
}
