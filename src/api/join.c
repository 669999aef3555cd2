/* From two stores to one. */
#include "join/join.h"
#include "api/build.h"
#include "api/options.h"
#include "store/file.h"
#include "support/output.h"
#include "support/traps.h"

#include <stdlib.h>
#include <string.h>

/* Why two stores cannot be joined whatever their values, or NULL. */
static const char *obstacle(const struct side *first, const struct side *second)
{
    const struct store_header *a = side_header(first), *b = side_header(second);
    const bool *has = first->evaluator.has_axis;
    if (a->ions)
        return "both are ionised matter";
    if (a->shear != 0 || b->shear != 0)
        return "a sheared mesh cannot be joined";
    if (!has[AXIS_N] || !(side_fields(first) & side_fields(second) & NEED_S))
        return "a free energy needs a density axis and an entropy";
    if (b->ions && !has[AXIS_T])
        return "ionised matter is joined to a store that has a temperature axis";
    if (b->ions && !a->stellar)
        return a->units != INVEOS_UNITS_NUCLEAR ? "the composition of the first is not known"
               : !a->has_leptons ? "the nuclear table has no leptons; build it with --add-leptons"
               : first->evaluator.low[AXIS_Y] <= 0 ? "the nuclear table's Yq must be positive"
                                                   : NULL;
    if (!b->ions &&
        (memcmp(has, second->evaluator.has_axis, sizeof first->evaluator.has_axis) != 0 ||
         (has[AXIS_T] && (a->stellar != b->stellar || a->has_leptons != b->has_leptons))))
        return "they differ in their axes or their kind of matter";
    return NULL;
}

/* Radiation is left out of both sides, and added to the result, unless a table holds it. */
static inveos_status tabulate(struct join *join, inveos_build_options *options, struct table *table)
{
    struct evaluator *const sides[] = {&join->first->evaluator, &join->second->evaluator};
    const char *cause = obstacle(join->first, join->second);
    if (cause)
        return FAIL(join->error, INVEOS_BAD_ARGUMENT, "%s and %s cannot be joined: %s",
                    join->first->name, join->second->name, cause);
    bool is_held = false, is_added = false;
    for (int k = 0; k < 2; k++) {
        is_held |= sides[k]->store->header->radiation == RADIATION_IN_TABLE;
        is_added |= sides[k]->store->header->radiation == RADIATION_ADDED;
    }
    for (int k = 0; k < 2; k++)
        sides[k]->added_radiation =
            is_held && sides[k]->has_axis[AXIS_T] &&
                    sides[k]->store->header->radiation != RADIATION_IN_TABLE
                ? radiation_constant((inveos_units)sides[k]->store->header->units)
                : 0;
    options->radiation = is_held    ? INVEOS_RADIATION_AUTO
                         : is_added ? INVEOS_RADIATION_ADD
                                    : INVEOS_RADIATION_OMIT;
    const bool at_edges = sides[1]->ions && !side_header(join->first)->stellar;
    if (at_edges && join->window.from[AXIS_T] + join->window.from[AXIS_N] > 0)
        return FAIL(join->error, INVEOS_BAD_ARGUMENT,
                    "a nuclear table is continued from its edges, so it takes no window");
    if (at_edges && options->scheme == INVEOS_SCHEME_AUTO) /* the table has been judged */
        options->scheme = (inveos_scheme)side_header(join->first)->scheme;
    TRY((at_edges ? join_at_edges : join_by_blend)(join, table));
    listener_note(join->listener, "%s", join->report);
    if (!at_edges &&
        side_header(join->first)->column_count + side_header(join->second)->column_count > 0)
        listener_note(join->listener,
                      "the stores' own columns, such as their composition, are left out");
    snprintf(table->source, sizeof table->source, "%.120s + %.120s", path_name(join->first->name),
             path_name(join->second->name));
    snprintf(table->format, sizeof table->format, "join");
    return INVEOS_OK;
}

static inveos_status fit_and_save(struct join *join, inveos_build_options *options,
                                  const char *path)
{
    struct table table = {0};
    struct store store;
    char choice[sizeof store.header->choice];
    const inveos_scheme asked = options->scheme;
    inveos_status status = tabulate(join, options, &table);
    if (status >= 0)
        status = build_store(&table, options, &store, join->error);
    table_free(&table);
    TRY(status);
    snprintf(choice, sizeof choice, "%.200s; %s",
             options->scheme == asked ? store.header->choice : "it is that of the nuclear store",
             join->report);
    memset(store.header->choice, 0, sizeof choice);
    memcpy(store.header->choice, choice, strlen(choice));
    status = store_save(&store, path, join->error);
    store_free(&store);
    return status;
}

static inveos_status join_files(const char *const paths[2], struct join *join,
                                inveos_build_options *options, const char *path)
{
    struct store stores[2] = {{0}};
    struct side *sides = calloc(2, sizeof *sides);
    inveos_status status = sides ? INVEOS_OK : FAIL_MEMORY(join->error);
    for (int k = 0; status >= 0 && k < 2; k++)
        status = store_read(&stores[k], paths[k], "all", join->error);
    const int first = status >= 0 && stores[0].header->ions;
    for (int k = 0; status >= 0 && k < 2; k++)
        status =
            side_init(&sides[k], paths[k ^ first], &stores[k ^ first], &stores[first], join->error);
    if (status >= 0) {
        join->first = &sides[0];
        join->second = &sides[1];
        status = fit_and_save(join, options, path);
    }
    for (int k = 0; sides && k < 2; k++) {
        evaluator_free(&sides[k].evaluator);
        store_free(&stores[k]);
    }
    free(sides);
    return status;
}

inveos_status inveos_join(const char *first_path, const char *second_path, const char *store_path,
                          const inveos_join_options *options, inveos_error *error)
{
    HOLD_TRAPS;
    inveos_join_options own;
    inveos_build_options build;
    if (!first_path || !second_path || !store_path)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "a join needs the paths of three stores");
    TRY(options_copy(&own, sizeof own, options, error));
    TRY(build_options_copy(&build, own.fitting, error));
    const struct listener listener = listener_of(&build);
    struct join join = {
        NULL,          NULL,      {{own.T_from, own.density_from}, {own.T_to, own.density_to}},
        build.threads, &listener, error};
    for (int axis = AXIS_T; axis <= AXIS_N; axis++) {
        const double from = join.window.from[axis], to = join.window.to[axis];
        if (!((from == 0 && to == 0) || (from > 0 && to > 1.01 * from && isfinite(to))))
            return FAIL(error, INVEOS_BAD_ARGUMENT,
                        "a window must rise from a positive value by 1%% or more");
    }
    if (is_same_file(first_path, store_path) || is_same_file(second_path, store_path))
        return FAIL(error, INVEOS_BAD_ARGUMENT,
                    "%s is one of the stores to join, so it is not replaced", store_path);
    TRY(output_probe(store_path, error));
    const locale_t locale = plain_locale_begin();
    const inveos_status status =
        join_files((const char *[]){first_path, second_path}, &join, &build, store_path);
    plain_locale_end(locale);
    return status;
}
