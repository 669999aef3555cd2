/* Assertions, and stores of test matter. */
#include "api/build.h"
#include "tests/test.h"
#include "tests/trial.h"

const struct span small_mesh[AXIS_COUNT] = {{0.5, 20, 20}, {1e-8, 0.1, 41}, {0.1, 0.5, 6}};
const inveos_scheme schemes[2] = {INVEOS_SCHEME_POTENTIAL, INVEOS_SCHEME_DIRECT};

void check_within(double got, double want, double allowed, const char *text, const char *file,
                  int line)
{
    if (!(fabs(got - want) <= allowed))
        ck_abort_msg("%s:%d: %s is %.17g, not %.17g within %.3g", file, line, text, got, want,
                     allowed);
}

struct table table_of(matter *model, const struct span spans[AXIS_COUNT], int digits)
{
    struct table table;
    ck_assert(matter_tabulate(model, spans, digits, &table));
    return table;
}

inveos_store *store_from(struct table *table, const inveos_build_options *build,
                         const inveos_open_options *open)
{
    struct store store;
    inveos_store *handle = NULL;
    inveos_error error = {0};
    ck_assert_msg(build_store(table, build ? build : &(inveos_build_options){0}, &store, &error) ==
                      INVEOS_OK,
                  "%s", error.message);
    table_free(table);
    ck_assert_int_eq(
        handle_create(&store, open ? open : &(inveos_open_options){0}, &handle, &error), INVEOS_OK);
    return handle;
}

inveos_store *store_of(matter *model, const struct span spans[AXIS_COUNT], inveos_scheme scheme)
{
    struct table table = table_of(model, spans, 0);
    return store_from(&table, &(inveos_build_options){.scheme = scheme}, NULL);
}

inveos_store *reopened(const inveos_store *store, const inveos_open_options *options)
{
    inveos_open_options sized = *options;
    inveos_store *handle = NULL;
    size_t size;
    const void *image = inveos_image(store, &size);
    sized.size = sizeof sized;
    ck_assert_int_eq(inveos_attach(image, size, &sized, &handle, NULL), INVEOS_OK);
    return handle;
}

enum { MAX_NAMES = QUANTITY_COUNT };

static size_t find_all(const inveos_store *store, const char *names,
                       inveos_quantity found[MAX_NAMES])
{
    size_t count = 0;
    for (; *names; names += *names == ',') {
        char name[64];
        const size_t length = strcspn(names, ",");
        snprintf(name, sizeof name, "%.*s", (int)length, names);
        found[count] = inveos_find_quantity(store, name);
        if (found[count++] < 0)
            ck_abort_msg("no quantity is called %s", name);
        names += length;
    }
    return count;
}

inveos_status ask(const inveos_store *store, const char *given_names, const double *given,
                  const double *guesses, const char *wanted_names, double *results)
{
    inveos_quantity from[MAX_NAMES], to[MAX_NAMES];
    inveos_query *query;
    const size_t from_count = find_all(store, given_names, from),
                 to_count = find_all(store, wanted_names, to);
    inveos_status status = inveos_query_create(store, from, from_count, to, to_count, &query, NULL);
    if (status == INVEOS_OK)
        status = inveos_query_point(query, given, guesses, results);
    inveos_query_free(query);
    return status;
}

double value_at(const inveos_store *store, const char *name, double T, double n, double Y)
{
    const bool *has = store->evaluator.has_axis;
    const double x[] = {T, n, Y};
    double given[AXIS_COUNT], value = NAN;
    char names[32];
    snprintf(names, sizeof names, "%s%s%s", has[AXIS_T] ? "T," : "",
             !has[AXIS_N]                        ? ""
             : trial_density(store) == INVEOS_NB ? "nb,"
                                                 : "rho,",
             has[AXIS_Y] ? "Yq" : "");
    for (int axis = 0, count = 0; axis < AXIS_COUNT; axis++)
        if (has[axis])
            given[count++] = x[axis];
    const inveos_status status = ask(store, names, given, NULL, name, &value);
    if (status < 0)
        ck_abort_msg("%s at (%g, %g, %g): %s", name, T, n, Y, inveos_status_name(status));
    return value;
}

static void run_trials(const inveos_store *store, size_t count, bool rough)
{
    size_t points = 0;
    for (int k = 0; k < trial_kind_count; k++) {
        const struct trial_result result =
            trial_run(store, &trial_kinds[k], count, 1 + (uint64_t)k);

        const bool nested =
            trial_kinds[k].given[0] != INVEOS_T &&
            (trial_kinds[k].given[1] == INVEOS_P || trial_kinds[k].given[2] == INVEOS_MU_L);
        const size_t excused = nested && rough ? count / 100 : 0;
        ck_assert_msg(result.unstable + result.failures + result.wrong == 0 &&
                          result.other_roots <= excused,
                      "%s: %zu unstable, %zu failed, %zu wrong, %zu unflagged other roots; at "
                      "%.17g %.17g %.17g",
                      trial_kinds[k].name, result.unstable, result.failures, result.wrong,
                      result.other_roots, result.example[0], result.example[1], result.example[2]);
        points += result.points;
    }
    ck_assert_uint_gt(points, count / 4);
}

void assert_trials_pass(const inveos_store *store, size_t count)
{
    run_trials(store, count, false);
}

void assert_rough_trials_pass(const inveos_store *store, size_t count)
{
    run_trials(store, count, true);
}
