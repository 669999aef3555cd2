/* inveos eval */
#include "api/handle.h"
#include "cli/selection.h"
#include "support/text.h"

enum { MAX_GIVEN = 8, CAVEATS = INVEOS_CLAMPED + 1 };

struct evaluation {
    inveos_store *store;
    inveos_query *query;
    struct selection given, printed;
    size_t guess_count;
    size_t failures, caveats[CAVEATS];
};

/* Reads the given values, and then the guesses if they were announced. */
static bool read_row(const struct evaluation *evaluation, struct text *text, double *values)
{
    const size_t given = evaluation->given.numeric_count, count = given + evaluation->guess_count;
    for (size_t k = 0; k < count; k++)
        if (!text_number(text,
                         k < given
                             ? inveos_quantity_name(evaluation->store, evaluation->given.numeric[k])
                             : "a guess",
                         &values[k]))
            return false;
    return !text_more(text) ||
           TEXT_FAIL(text, "the row has more than the %zu values expected", count);
}

static void evaluate_row(struct evaluation *evaluation, struct text *text)
{
    double values[2 * MAX_GIVEN] = {0}, results[LIMIT_WANTED];
    inveos_status status = INVEOS_BAD_INPUT;
    if (read_row(evaluation, text, values)) {
        status = inveos_query_point(evaluation->query, values,
                                    values + evaluation->given.numeric_count, results);
        if (status < 0)
            text_record(text, status, "%s: %s", inveos_status_name(status),
                        inveos_status_message(status));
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
    evaluation->guess_count = guess ? (size_t)evaluation->query->guess_count : 0;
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
