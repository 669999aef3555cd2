/* inveos eval */
#include "api/handle.h"
#include "cli/selection.h"
#include "support/number.h"
#include "support/sheet.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { MAX_GIVEN = 8, CAVEATS = INVEOS_CLAMPED + 1 };

struct evaluation {
    inveos_store *store;
    inveos_query *query;
    struct selection given, printed;
    size_t guess_count;
    bool started, has_header;
    size_t failures, caveats[CAVEATS];
};

/* Reads the given values, and then the guesses if they were announced. */
static bool read_row(const struct evaluation *evaluation, struct text *text,
                     const struct sheet_row *row, double *values)
{
    const int given = (int)evaluation->given.numeric_count,
              count = given + (int)evaluation->guess_count;
    for (int k = 0; k < count; k++)
        if (!sheet_number(
                text, row, k,
                k < given ? inveos_quantity_name(evaluation->store, evaluation->given.numeric[k])
                          : "a guess",
                &values[k]))
            return false;
    return row->count <= count ||
           TEXT_FAIL(text, "the row has more than the %d values expected", count);
}

/* Lines of words before the first row are a title or a header, which must agree with --given. */
static bool take_header(struct evaluation *evaluation, struct text *text,
                        const struct sheet_row *row)
{
    const int given = (int)evaluation->given.numeric_count;
    double value;
    if (number_scan(row->cell[0], '.', &value) &&
        (!isalpha((unsigned char)*row->cell[0]) || sheet_is_number(row, 0, &value)))
        return false;
    int numbers = 0, named = 0, misplaced = -1;
    for (int cell = 0; cell < row->count; cell++) {
        const size_t length = strcspn(row->cell[cell], " [(");
        numbers += sheet_is_number(row, cell, &value);
        for (int k = 0; k < given; k++) {
            const char *name =
                inveos_quantity_name(evaluation->store, evaluation->given.numeric[k]);
            const bool is =
                strlen(name) == length && strncasecmp(name, row->cell[cell], length) == 0;
            named += is;
            misplaced = is && k != cell ? cell : misplaced;
        }
    }
    const int values = given + (int)evaluation->guess_count;
    if (numbers > 0 &&
        (evaluation->has_header || (numbers + 1 >= values && row->count <= values + 1)))
        return false; /* a row with a bad first value */
    evaluation->has_header |= named == given;
    if (named == given && misplaced >= 0 && given > 1)
        text_record(text, INVEOS_BAD_FILE,
                    "the header has '%.40s' in column %d, but --given has another order",
                    row->cell[misplaced], misplaced + 1);
    else
        listener_note(&terminal, "%s:%ld: taken as a title or header", text->name,
                      text->line_number);
    return true;
}

/* A point that is outside gets the coordinate to blame, since its unit is often the cause. */
static void record_failure(const struct evaluation *evaluation, struct text *text,
                           const double *values, inveos_status status)
{
    const inveos_store *store = evaluation->store;
    for (size_t k = 0; status == INVEOS_OUTSIDE && k < evaluation->given.numeric_count; k++) {
        const inveos_quantity axis = evaluation->given.numeric[k];
        const bool sheared =
            store->evaluator.scales_density && (axis == INVEOS_RHO || axis == INVEOS_NB);
        double low, high;
        if (sheared || inveos_axis_range(store, axis, &low, &high) < 0 ||
            spline_clamp(values[k], handle_inside(store, axis_of(axis),
                                                  handle_conversion(store, axis).factor)) ==
                values[k])
            continue;
        const char *unit = inveos_quantity_unit(store, axis);
        const bool has_unit = strcmp(unit, "1") != 0;
        text_record(text, status, "outside: %s is %.15g, but the table has %.15g to %.15g%s%s",
                    inveos_quantity_name(store, axis), values[k], low, high, has_unit ? " " : "",
                    has_unit ? unit : "");
        return;
    }
    text_record(text, status, "%s: %s", inveos_status_name(status), inveos_status_message(status));
}

static void evaluate_row(struct evaluation *evaluation, struct text *text)
{
    double values[2 * MAX_GIVEN] = {0}, results[LIMIT_WANTED];
    inveos_status status = INVEOS_BAD_INPUT;
    struct sheet_row row;
    const bool split = sheet_split(
        text,
        sheet_separator(text, (int)(evaluation->given.numeric_count + evaluation->guess_count)),
        &row);
    if (split && (row.count == 0 || (!evaluation->started && take_header(evaluation, text, &row))))
        return;
    evaluation->started = true;
    if (split && read_row(evaluation, text, &row, values)) {
        status = inveos_query_point(evaluation->query, values,
                                    values + evaluation->given.numeric_count, results);
        if (status < 0)
            record_failure(evaluation, text, values, status);
    }
    selection_print_row(&evaluation->printed, results, status, stdout);
    if (status >= 0) {
        evaluation->caveats[status]++;
        return;
    }
    evaluation->failures++;
    listener_note(&terminal, "%s", text->error->message);
    text->status = INVEOS_OK; /* one bad row does not stop the rest */
}

static inveos_status evaluate_rows(struct evaluation *evaluation, inveos_error *error)
{
    struct text text = text_begin(stdin, "standard input", error);
    selection_print_header(evaluation->store, NULL, 0, &evaluation->printed, stdout);
    while (!ferror(stdout) && text_line(&text))
        evaluate_row(evaluation, &text);
    for (int status = INVEOS_OK + 1; status < CAVEATS; status++)
        if (evaluation->caveats[status] > 0)
            listener_note(&terminal, "%zu rows have the status %s: %s", evaluation->caveats[status],
                          inveos_status_name(status), inveos_status_message(status));
    return text_end(&text);
}

static inveos_status plan(struct evaluation *evaluation, const char *given, const char *printed,
                          bool guess, inveos_error *error)
{
    TRY(selection_parse(evaluation->store, "--given", given, &evaluation->given, error));
    TRY(selection_parse(evaluation->store, "--print", printed, &evaluation->printed, error));
    if (evaluation->given.numeric_count != evaluation->given.column_count)
        return FAIL(error, INVEOS_BAD_ARGUMENT, "--given: the status cannot be given");
    TRY(inveos_query_create(evaluation->store, evaluation->given.numeric,
                            evaluation->given.numeric_count, evaluation->printed.numeric,
                            evaluation->printed.numeric_count, &evaluation->query, error));
    evaluation->guess_count = guess ? (size_t)evaluation->query->plan.guess_count : 0;
    return INVEOS_OK;
}

int command_eval(const char *about, int argc, char **argv)
{
    static struct evaluation evaluation;
    struct open_arguments open = {0};
    const char *given = "", *printed = "";
    bool guess = false;
    int operands, exit_status;
    const struct option_spec specs[] = {
        {"given", .value = "A,B,C", .help = "what each row holds: one quantity for each axis",
         .required = true, .text = &given},
        {"print", .value = "Q1,Q2,...", .help = "what to print", .required = true,
         .text = &printed},
        UNIT_OPTIONS(open),
        {"outside", .value = "error|clamp|extend",
         .help = "what to do beyond the table; default: error", .choice = &open.outside},
        {"guess", .help = "each row ends with a guess for each unknown axis", .flag = &guess},
    };
    const struct command_spec spec = {
        "eval",
        "STORE --given A,B,C --print Q1,Q2,... [OPTIONS] < ROWS",
        about,
        "Give T, nb (or rho) and Yq. For an inversion, let p, e, s or h stand for T or the "
        "density,\n"
        "p and one of the others for both, or mu_l for Yq (0 is beta equilibrium).\n"
        "energy_density or mu_b may stand for the density too.\n"
        "A row that fails prints nan and its reason, and the exit status is then 1.\n\n"
        "  echo 10 0.01 0.3 | inveos eval eos.h5 --given T,nb,Yq --print p,e,cs2",
        1,
        1,
        specs,
        COUNT_OF(specs),
        selection_print_help};
    if (!parse_arguments(&spec, argc, argv, &operands, &exit_status))
        return exit_status;
    inveos_error error;
    char *columns = selection_own_columns(printed);
    inveos_status status = columns ? open_store(argv[0], &open, columns, &evaluation.store, &error)
                                   : FAIL_MEMORY(&error);
    free(columns);
    if (status >= 0)
        status = plan(&evaluation, given, printed, guess, &error);
    if (status >= 0)
        status = evaluate_rows(&evaluation, &error);
    inveos_query_free(evaluation.query);
    inveos_close(evaluation.store);
    return status < 0                ? report_error(&error)
           : evaluation.failures > 0 ? EXIT_FINDINGS
                                     : EXIT_SUCCESS;
}
